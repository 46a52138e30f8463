/* What each name in the text stands for, as the resolvers found it. It is kept only for an editor,
 * which sets `names` in the Sources; without that, every function here does nothing.
 *
 * For an editor the frontends also resolve a text with syntax errors as far as they can, but they
 * report only what they would have reported otherwise. */
#ifndef SETL_NAME_INDEX_H
#define SETL_NAME_INDEX_H

#include "frontend/core/source.h"
#include "frontend/support/table.h"

typedef enum {
    ENTITY_VARIABLE,
    ENTITY_PARAMETER,
    ENTITY_CONSTANT,
    ENTITY_SELECTOR,
    ENTITY_ROUTINE,
    ENTITY_OPERATOR,
    ENTITY_REFINEMENT,
    ENTITY_LABEL,
    ENTITY_NODE, /* of an `iff` */
    ENTITY_MACRO,
    ENTITY_PACKAGE,
    ENTITY_PROGRAM,
    ENTITY_FILE, /* that an `#include` names */
} EntityKind;

typedef struct Sight Sight;

/* One thing with a name. */
typedef struct {
    const char *name;
    EntityKind kind;
    Span origin;      /* the `span` of its Variable or Routine, which tells it from all others */
    Span declaration; /* where its name is first written; or the start of its file */
    Span definition;  /* the same, unless it has a body elsewhere */
    Span header;      /* of a routine or macro */
    Sight *home;      /* NULL for a label or node */
    Sight *members;   /* of a program or package */
    bool is_bound;    /* it is private to one classic former, quantifier or pattern */
    bool is_pasted;   /* somewhere a macro makes its name, which is then written nowhere */
} Entity;

typedef LIST(Entity *) EntityList;

/* The names of one scope. Those of `outer`, and of the packages that are `used`, come next. */
struct Sight {
    Span extent; /* where it is the innermost, but for those within it; empty if nowhere */
    Sight *outer;
    LIST(Sight *) used;
    Entity *owner; /* a routine, program or package; may be NULL */
    bool is_routine;
    EntityList entities;
    Table by_name;
};

typedef struct {
    Span span;
    Entity *entity;
} Mention;

/* A name that repeats an earlier one, as after `end`. */
typedef struct {
    Span span, original;
} Echo;

/* The whole text of a routine, refinement, program or package. */
typedef struct {
    Entity *entity;
    Span name, extent;
} Section;

/* The lists are in no order, and may have repetitions. */
typedef struct NameIndex {
    LIST(Mention) mentions;
    LIST(Echo) echoes;
    LIST(Section) sections;
    LIST(Sight *) sights;
    LIST(uint32_t) classic_sources;
    Sight *macros; /* NULL if there are none */
    Table by_origin;
    bool fits_neither_dialect;
} NameIndex;

/* The entity of this origin and name, which is made if there is none; `written` is then its
 * declaration. `home` may be NULL. */
Entity *names_declare(Sources *sources, Sight *home, EntityKind kind, const char *name, Span origin,
                      Span written);

/* Notes the body of an entity that was declared earlier, which gives it a second origin. */
void names_define(Sources *sources, Entity *entity, Span origin, Span written);

Entity *names_find(const Sources *sources, const char *name, Span origin);

/* These pass over a NULL entity. */
void names_mention(Sources *sources, Entity *entity, Span written);
void names_section(Sources *sources, Entity *entity, Span name, Span extent);

void names_echo(Sources *sources, Span written, Span original);
Sight *names_sight(Sources *sources, Sight *outer);

/* Where in the sources these bytes are; no place if they are in none. Unlike a token's span, this
 * leads into the body of a macro. */
Span names_written(const Sources *sources, const char *text, size_t length);

#endif

/* Gives each name its meaning, and so turns the parser's tree into that of ast.h. */
#ifndef SETL_STANDARD_RESOLVER_H
#define SETL_STANDARD_RESOLVER_H

#include "frontend/core/ast_walk.h"
#include "frontend/core/session.h"
#include "frontend/standard/syntax/syntax.h"

typedef struct Scope Scope;

typedef enum {
    MEANS_VARIABLE,
    MEANS_CONSTANT,
    MEANS_SELECTOR, /* its key is held as a constant's value is */
    MEANS_ROUTINE,
    MEANS_REFINEMENT,
} MeaningKind;

typedef struct {
    MeaningKind kind;
    const char *name;
    Span span;
    Variable *variable;
    Definition *definition;
    const Refinement *refinement;
    bool is_used;
    Entity *entity; /* in the index of names, or NULL */
} Meaning;

typedef struct {
    Expr *value;
    const Definition *definition;
} Lambda;

typedef struct {
    Expr *value;
    Variable *inner;
} Capture;

/* Scopes nest so: a body's own names, those of its program or package body, those of that body's
 * interface. The packages that a part uses are looked in last. */
struct Scope {
    const char *name; /* of a program or package */
    Scope *outer;
    Table meanings;
    LIST(Scope *) used;
    Sight *sight; /* in the index of names, or NULL */

    /* Of a body. */
    Routine *routine;
    LIST(Lambda) lambdas;
    Scope *enclosing; /* if it is a lambda's */
    LIST(Capture) captures;
};

typedef struct {
    Visitor visitor;
    Arena *arena;
    Program *program;
    Diagnostics *diagnostics;
    Scope *scope; /* the innermost, where undeclared names go */
    Routine *routine;
    const Session *session; /* NULL unless at the prompt */
    Table lambdas_at;       /* how many at each place */
    unsigned depth;
    bool is_too_deep;
    bool has_called; /* some initialiser so far can run a routine, which could read any constant */
} Resolver;

/* Resolves the parts and makes the module of them. */
void resolve_parts(Program *program, PartList parts, const Session *session,
                   Diagnostics *diagnostics);

const char *public_symbol(Arena *arena, const Package *package, const char *name);

/* guests.c: translates a classic part, which sees what `scope` uses. Its routines become those of
 * `package`, in `public`, unless those are NULL. */
void resolve_guest(Resolver *r, const Part *part, const Scope *scope, Scope *public,
                   Package *package);

/* indexing.c: these do nothing unless there is an index of names. */
void index_declaration(Resolver *r, const Scope *scope, Meaning *meaning, const Token *name);
void index_use(Resolver *r, Entity *entity, const Token *name);
void index_routine(Resolver *r, Entity *entity, const Definition *definition);
void index_body(Resolver *r, const Scope *scope, const Definition *definition);
void index_part(Resolver *r, const Scope *scope, const Part *part);
void index_used_package(Resolver *r, const Scope *user, const Scope *package, const Token *name);

/* scopes.c */

__attribute__((format(printf, 3, 4))) void report(Resolver *r, Span span, const char *format, ...);
Scope *new_scope(Resolver *r, Scope *outer);

/* Adds a name to a scope, or, with an error, to none if it is there already. */
Meaning *declare(Resolver *r, Scope *scope, const Token *name, MeaningKind kind);
Meaning *declare_undeclared(Resolver *r, const Reference *name);

/* NULL if the name means nothing yet. */
Meaning *look_up(Resolver *r, const Word *word, Span span);

/* The program or package that a name stands for before a '.', or NULL; and a name of its own. */
const Scope *look_up_qualifier(Resolver *r, const Word *word, Span span);
Meaning *look_up_member(const Scope *scope, const Word *word);

/* "; did you mean ...?" from the routines in sight, or from a scope's names; or nothing. */
const char *suggest_routine(const Resolver *r, const char *typed);
const char *suggest_member(const Resolver *r, const Scope *scope, const char *typed);

const char *describe_meaning(const Meaning *meaning);

/* expressions.c */

Resolver resolver_new(Program *program, Diagnostics *diagnostics);
void resolve_value(Resolver *r, Expr *expr);
void resolve_statements(Resolver *r, StmtList statements);

/* `purpose` is NULL for an assignment, or else says what needs the target. */
void resolve_target(Resolver *r, Expr *expr, const char *purpose);
void resolve_updated(Resolver *r, Expr *expr, const char *purpose); /* one that is read, too */

/* What a name, plain or qualified, stands for. NULL if it is something else or means nothing yet.
 */
Meaning *meaning_of(Resolver *r, Expr *expr);

/* The program or package before the '.', or NULL; and the error for a name that it lacks. */
const Scope *qualifier_of(Resolver *r, const Reference *field);
void refuse_member(Resolver *r, const Reference *field);

/* calls.c: each gives the resolved call. `call` is an application, or has no arguments. */

Expr *call_builtin(Resolver *r, const Reference *call, const Word *word);
Expr *call_routine(Resolver *r, const Reference *call, const Meaning *meaning);
Expr *routine_as_value(Resolver *r, const Reference *reference);
Expr *refuse_call(Resolver *r, const Reference *call, Expr *callee);
const Meaning *find_operator(Resolver *r, const Reference *use);

/* lambdas.c */
Expr *postpone_lambda(Resolver *r, Reference *lambda);
/* Those of the body that has just been resolved. */
void resolve_lambdas(Resolver *r);
/* A name of the body itself, which a lambda captures if it is one of a body around it; or NULL. */
Meaning *look_up_local(Resolver *r, Scope *scope, const Word *word, Span span);

/* bodies.c */

/* Declares the body's names in `scope`, as variables of `owner`, or as globals if that is NULL. */
void declare_body(Resolver *r, Scope *scope, const Body *body, Routine *owner);

/* Resolves the body, in the resolver's scope and routine, and appends it to that routine. */
void resolve_body(Resolver *r, const Body *body);

void add_parameters(Resolver *r, Scope *scope, const Definition *definition);
void resolve_definition(Resolver *r, Scope *outer, const Definition *definition);

#endif

/* What inference knows about a value: its possible kinds, the range of its integers, and the types
 * of its items and members. Types are interned, so equal ones are the same pointer.
 *
 * A type may be recursive, so whatever descends through items or members must limit its depth. */
#ifndef SETL_TYPES_H
#define SETL_TYPES_H

#include <stdio.h>

#include "frontend/core/builtins.h"
#include "frontend/support/arena.h"

/* Kinds that only the IR has. Booleans are told apart so that branches can be decided. */
enum {
    TY_ABSENT = 1 << 13,
    TY_CURSOR = 1 << 14,
    TY_PLACE = 1 << 15,
    TY_CONTAINER = TY_TUPLE | TY_SET | TY_STRING,
    MAY_BE_FALSE = 1,
    MAY_BE_TRUE = 2,
    EMPTY_LENGTH = 1 << 0,
    CHARACTER_LENGTH = 1 << 1,
    SHORT_LENGTHS = UINT8_MAX,
    TYPE_MAX_WIDTH = 64, /* a longer tuple is a table, not a record */
};

/* INT64_MIN and INT64_MAX stand for no bound. It is empty if low > high. */
typedef struct {
    int64_t low, high;
} Range;

typedef struct Shapes Shapes;
typedef struct Texts Texts;

typedef struct Type Type;
struct Type {
    uint32_t kinds;
    uint8_t truths : 7;
    bool has_long_strings : 1; /* that do not fit in a word */
    uint8_t lengths;           /* a bit for each length of its other strings */
    uint8_t width;             /* if not 0, its tuples are records, and none is longer */
    uint8_t depth;
    Range range;
    /* Each is NULL if nothing is known; read them through the functions below. */
    const Texts *texts;
    const Shapes *shapes;
    const Type *member;
};

/* Every value of these kinds. No kinds is the type of what never happens. */
const Type *type_of_kinds(uint32_t kinds);
const Type *type_of_range(Range range);
const Type *type_of_truths(unsigned truths);
const Type *type_of_short_strings(unsigned lengths);
const Type *type_of_text(const char *bytes, size_t length);
const Type *type_of_list(const Type *item);
const Type *type_of_record(const Type *const *parts, size_t width);
const Type *type_of_set(const Type *member);

/* From the result column of the table of built-ins. */
const Type *type_of_column(uint32_t column);

const Type *type_join(const Type *a, const Type *b);

/* Like a join, but pushes each bound that grew to the next of a few, so that growth ends. */
const Type *type_widen(const Type *old, const Type *new);

/* A wider type if it has so many different tuples within it that each join would be slow. */
const Type *type_bounded(const Type *type);

/* The values of `type` that are of these kinds, or that if integers are in this range. */
const Type *type_only(const Type *type, uint32_t kinds);
const Type *type_within(const Type *type, Range range);
const Type *type_with_om(const Type *type);

/* The values of `type` that may be of `other`, judged without looking inside sets, or inside
 * any tuples but pairs of integers. */
const Type *type_meet(const Type *type, const Type *other);

/* Without the string that is all of `other`, if there is one. */
const Type *type_without_text(const Type *type, const Type *other);

/* Without the tuples whose item at `index`, or whose length, cannot be so. */
const Type *type_having_part(const Type *type, size_t index, const Type *part);
const Type *type_having_length(const Type *type, Range length);

/* The tuples of `type`, in as many variants as their tags and widths keep apart. */
size_t type_variant_count(const Type *type);
const Type *type_variant(const Type *type, size_t index);

/* Of the tuples or sets in `type`. A hole is an item; `index` counts from 0, and may be past the
 * end. */
const Type *type_item(const Type *type);
const Type *type_member(const Type *type);
const Type *type_part(const Type *type, size_t index);

static inline bool type_may_be(const Type *type, uint32_t kinds)
{
    return type->kinds & kinds;
}

static inline bool type_is(const Type *type, uint32_t kinds)
{
    return type->kinds && !(type->kinds & ~kinds);
}

/* Is it one integer, and which? */
bool type_is_constant(const Type *type, int64_t *n);

/* The bytes of the one string that it is, or NULL. */
const char *type_constant_text(const Type *type, size_t *length);

Range type_string_lengths(const Type *type);

/* Is none of its strings longer than a character? */
static inline bool type_has_only_characters(const Type *type)
{
    return !type->has_long_strings && !(type->lengths & ~(EMPTY_LENGTH | CHARACTER_LENGTH));
}

/* Are all its sets masks of integers? A plain one has no negative member. */
bool type_has_only_masks(const Type *type);
bool type_has_only_plain_masks(const Type *type);

/* Are all its sets maps? */
bool type_has_only_maps(const Type *type);

/* Is it recursive, or does it hold something that is? */
bool type_leads_to_knot(const Type *type);

/* May it be an Object whose holders must be counted? */
bool type_is_counted(const Type *type);

/* In the user's terms: "set of integer 1..9", "[integer, string] or om". */
void type_print(const Type *type, FILE *out);
const char *type_text(const Type *type, Arena *arena);

#endif

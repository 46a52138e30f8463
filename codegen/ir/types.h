/* What inference knows about a value: its possible kinds, the range of its integers, and the types
 * of its items and members. Types are interned, so equal ones are the same pointer. */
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
    TYPE_MAX_WIDTH = 6,
};

/* INT64_MIN and INT64_MAX stand for no bound. It is empty if low > high. */
typedef struct {
    int64_t low, high;
} Range;

typedef struct Type Type;
struct Type {
    uint32_t kinds;
    uint8_t truths;
    bool has_long_strings; /* that do not fit in a word */
    uint8_t width; /* if not 0, no tuple is longer, and `parts` has the type at each index */
    uint8_t depth;
    Range range;
    const Type *item; /* NULL for anything; read these through type_item and type_member */
    const Type *member;
    const Type *parts[TYPE_MAX_WIDTH];
};

/* Every value of these kinds. No kinds is the type of what never happens. */
const Type *type_of_kinds(uint32_t kinds);
const Type *type_of_range(Range range);
const Type *type_of_truths(unsigned truths);
const Type *type_of_short_string(void);
const Type *type_of_list(const Type *item);
const Type *type_of_record(const Type *const *parts, size_t width);
const Type *type_of_set(const Type *member);

/* From the result column of the table of built-ins. */
const Type *type_of_column(uint32_t column);

const Type *type_join(const Type *a, const Type *b);

/* Like a join, but pushes each bound that grew to the next of a few, so that growth ends. */
const Type *type_widen(const Type *old, const Type *new);

/* The values of `type` that are of these kinds, or that if integers are in this range. */
const Type *type_only(const Type *type, uint32_t kinds);
const Type *type_within(const Type *type, Range range);
const Type *type_with_om(const Type *type);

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

/* Are all its sets masks of integers? A plain one has no negative member. */
bool type_has_only_masks(const Type *type);
bool type_has_only_plain_masks(const Type *type);

/* Are all its sets maps? */
bool type_has_only_maps(const Type *type);

/* May it be an Object whose holders must be counted? */
bool type_is_counted(const Type *type);

/* In the user's terms: "set of integer 1..9", "[integer, string] or om". */
void type_print(const Type *type, FILE *out);
const char *type_text(const Type *type, Arena *arena);

#endif

/* The tuples of a type, as a union of shapes. Only the files that make types include this.
 *
 * A shape is a record, with a type at each index, or a list, with one for all its items. A record
 * whose first item is one constant has that as its tag. A union has one shape for each key, which
 * is a width and a tag, so a join merges `['add', a, b]` with its like and with nothing else.
 *
 * Recursive data would nest for ever. So shapes that keep getting deeper are tied into a knot: all
 * those of one key, at any depth, become one, and its parts point back into the knot. */
#ifndef SETL_SHAPES_H
#define SETL_SHAPES_H

#include "codegen/ir/types.h"

enum { MAX_SHAPES = 64 };

typedef struct Shape {
    uint32_t visit; /* the last search that met it */
    uint8_t depth;  /* down to the knots, which count as 0 */
    bool may_be_packed, leads_to_knot;
    const Type *tag; /* NULL if it has none */
    uint32_t width;  /* 0 for a list */
    uint16_t is_knotted, is_stub;
    const Type *parts[];
} Shape;

/* Interned, in the order of their keys. NULL stands for any tuple. */
struct Shapes {
    const Type *item, **parts; /* the joins over all the shapes, once asked for */
    uint8_t width, depth;
    bool may_be_packed, leads_to_knot;
    size_t count;
    const Shape *items[];
};

/* A union in the making. There is room to overshoot. */
typedef union {
    Shapes all;
    char room[sizeof(Shapes) + 2 * sizeof(Shape *) * MAX_SHAPES];
} ShapesDraft;

static inline size_t shape_part_count(const Shape *shape)
{
    return shape->width ? shape->width : 1;
}

/* types.c */
const Type *type_with_contents(const Type *type, const Shapes *shapes, const Type *member);
const Type *type_of_shapes(const Shapes *shapes);
const Type *type_combine(const Type *a, const Type *b, bool widens);
const Type *type_as_part(const Type *type); /* cut down to the depth that a part may have */

/* shapes.c */
int shape_order(const Shape *a, const Shape *b);
size_t shape_position(const Shapes *shapes, const Shape *shape); /* where its key is, or would be */
const Shape *shape_like(const Shape *model, const Type *const *parts);
const Shape *shape_combine(const Shape *a, const Shape *b, bool widens);
const Shapes *shapes_finish(ShapesDraft *draft); /* which are in order already */
const Shapes *shapes_combine(const Shapes *a, const Shapes *b, bool widens);
const Shapes *shapes_map(const Shapes *shapes, const Type *(*change)(const Type *, int), int how);

/* Stands for all shapes of its key while a knot is tied. It counts as knotted, and has no parts. */
const Shape *shape_stub(const Shape *shape);

/* knots.c: a type with all that either has, whose shapes are all knotted. */
const Type *type_tie(const Type *a, const Type *b, bool widens);
bool shapes_need_tying(const Shapes *a, const Shapes *b, bool widens);

/* inclusion.c. False if that cannot be shown, or if `outer` leads to no knot. */
bool knot_includes(const Type *outer, const Type *inner);

#endif

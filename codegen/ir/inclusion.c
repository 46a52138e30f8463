/* Whether a recursive type has all the values of another. A join must then give it back as it is,
 * or inference would go on finding new ways to write the same type. */
#include "codegen/ir/range.h"
#include "codegen/ir/shapes.h"
#include "codegen/ir/texts.h"

enum { MAX_PAIRS = 4 * MAX_SHAPES };

/* A pair that comes up again is taken to hold, since any that fails makes the whole test fail. */
typedef struct {
    struct {
        const void *outer, *inner;
    } items[MAX_PAIRS];
    size_t count;
} Pairs;

typedef struct {
    Pairs shapes, unions;
} Assumed;

static bool has_pair(const Pairs *pairs, const void *outer, const void *inner)
{
    for (size_t i = 0; i < pairs->count; i++)
        if (pairs->items[i].outer == outer && pairs->items[i].inner == inner)
            return true;
    return false;
}

/* False if there is no room. */
static bool add_pair(Pairs *pairs, const void *outer, const void *inner)
{
    if (pairs->count == MAX_PAIRS)
        return false;
    pairs->items[pairs->count].outer = outer;
    pairs->items[pairs->count++].inner = inner;
    return true;
}

static bool includes(Assumed *assumed, const Type *outer, const Type *inner);

/* That of the same key; or else the one without a tag; or else the list. */
static const Shape *counterpart(const Shapes *shapes, const Shape *shape)
{
    const Shape *const keys[] = {shape, &(Shape){.width = shape->width}, &(Shape){0}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        size_t at = shape_position(shapes, keys[i]);
        if (at < shapes->count && !shape_order(shapes->items[at], keys[i]))
            return shapes->items[at];
    }
    return NULL;
}

static bool shape_includes(Assumed *assumed, const Shape *outer, const Shape *inner)
{
    if (outer == inner || has_pair(&assumed->shapes, outer, inner))
        return true;
    if (!outer || !add_pair(&assumed->shapes, outer, inner))
        return false;
    for (size_t i = 0; i < shape_part_count(inner); i++)
        if (!includes(assumed, outer->parts[outer->width ? i : 0], inner->parts[i]))
            return false;
    return true;
}

static bool includes_scalars(const Type *outer, const Type *inner)
{
    if (inner->kinds & ~TY_PACKED & ~outer->kinds || inner->truths & ~outer->truths ||
        !range_is_inside(inner->range, outer->range))
        return false;
    return !type_may_be(inner, TY_STRING) ||
           (outer->has_long_strings >= inner->has_long_strings &&
            !(inner->lengths & ~outer->lengths) &&
            texts_join(outer->texts, inner->texts) == outer->texts);
}

static bool includes(Assumed *assumed, const Type *outer, const Type *inner)
{
    if (outer == inner)
        return true;
    if (!includes_scalars(outer, inner))
        return false;
    if (outer->member && type_may_be(inner, TY_SET) &&
        (!inner->member || !includes(assumed, outer->member, inner->member)))
        return false;
    if (!outer->shapes || !inner->shapes)
        return !outer->shapes || !type_may_be(inner, TY_TUPLE);
    if (inner->shapes == outer->shapes || has_pair(&assumed->unions, outer->shapes, inner->shapes))
        return true;
    add_pair(&assumed->unions, outer->shapes, inner->shapes);
    for (size_t i = 0; i < inner->shapes->count; i++) {
        const Shape *shape = inner->shapes->items[i];
        if (!shape_includes(assumed, counterpart(outer->shapes, shape), shape))
            return false;
    }
    return true;
}

bool type_leads_to_knot(const Type *type)
{
    while (type && !(type->shapes && type->shapes->leads_to_knot))
        type = type->member;
    return type;
}

bool knot_includes(const Type *outer, const Type *inner)
{
    Assumed assumed;
    assumed.shapes.count = assumed.unions.count = 0;
    return type_leads_to_knot(outer) && includes(&assumed, outer, inner);
}

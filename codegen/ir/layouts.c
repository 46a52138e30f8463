#include "codegen/ir/layouts.h"

#include "codegen/ir/range.h"

const Type *type_held_by(Layout layout)
{
    switch (layout) {
    case LAYOUT_BOOLEANS:
        return type_of_kinds(TY_BOOLEAN);
    case LAYOUT_INT8:
        return type_of_range((Range){INT8_MIN, INT8_MAX});
    case LAYOUT_INT32:
        return type_of_range((Range){INT32_MIN, INT32_MAX});
    case LAYOUT_REALS:
        return type_join(type_of_kinds(TY_REAL), type_held_by(LAYOUT_INT32));
    default:
        return type_of_kinds(TY_ANY);
    }
}

bool type_is_mixture(const Type *type)
{
    return (type->kinds & ~TY_OM) == (TY_REAL | TY_SMALL) &&
           range_is_inside(type->range, (Range){INT32_MIN, INT32_MAX});
}

bool type_is_mostly_packed_pair(const Type *type)
{
    const Type *item = type_item(type);
    return type_is(type, TY_TUPLE | TY_OM) && type_may_be(type, TY_PACKED) && type->width == 2 &&
           type_is(item, TY_INTEGER | TY_OM) &&
           !range_has((Range){-2 * RANGE_IN_PAIR.low, -8 * RANGE_IN_PAIR.low}, item->range.high);
}

unsigned layouts_holding(const Type *item)
{
    unsigned layouts = layout_bit(LAYOUT_WORDS);
    for (Layout layout = LAYOUT_WORDS + 1; layout < LAYOUT_COUNT; layout++) {
        const Type *held = type_held_by(layout);
        if (type_within(type_only(item, held->kinds), held->range)->kinds)
            layouts |= layout_bit(layout);
    }
    return layouts;
}

/* A record's part that may be om may be missing from its end. */
unsigned possible_layouts(const Type *tuple)
{
    unsigned layouts = layouts_holding(tuple->width ? type_part(tuple, 0) : type_item(tuple));
    for (size_t i = 1; i < tuple->width; i++)
        if (!type_may_be(type_part(tuple, i), TY_OM))
            layouts &= layouts_holding(type_part(tuple, i));
    return layouts;
}

/* A type never loses an item that its tuple has had, and only our own code lays records side by
 * side. What comes from other modules has no known shape. */
static bool may_be_flat_item(const IrModule *module, const Type *item)
{
    const Type *flat = module->flat_item;
    if (!type_may_be(item, TY_TUPLE) || !item->shapes || !flat)
        return type_may_be(item, TY_TUPLE) && !item->shapes;
    for (size_t i = 0; i < flat->width; i++)
        if (!type_may_be(type_part(item, i), type_part(flat, i)->kinds))
            return false;
    return true;
}

unsigned layouts_to_meet(const IrModule *module, const Type *tuple)
{
    return possible_layouts(tuple) |
           (may_be_flat_item(module, type_item(tuple)) ? layout_bit(LAYOUT_RECORDS) : 0);
}

void note_flat_item(IrModule *module, const Type *record)
{
    module->flat_item = module->flat_item ? type_join(module->flat_item, record) : record;
}

/* Most integers that nothing bounds turn out to be modest. So do those from input. */
Layout likely_layout_for(const Type *item)
{
    uint32_t kinds = item->kinds & ~TY_OM;
    if (kinds == TY_BOOLEAN)
        return LAYOUT_BOOLEANS;
    if (kinds == TY_REAL || type_is_mixture(item))
        return LAYOUT_REALS;
    return kinds & TY_SMALL && !(kinds & ~TY_NUMBER) ? LAYOUT_INT32 : LAYOUT_WORDS;
}

/* A literal is made in words, unless it has only reals. */
Layout likely_layout(const Type *tuple)
{
    for (size_t i = 0; i < tuple->width; i++)
        if ((type_part(tuple, i)->kinds & ~TY_OM) != TY_REAL)
            return LAYOUT_WORDS;
    return tuple->width ? LAYOUT_REALS : likely_layout_for(type_item(tuple));
}

const char *layout_name(Layout layout)
{
    static const char *const names[] = {
#define LAYOUT(id, shift, name) [LAYOUT_##id] = (name),
        TUPLE_LAYOUTS
#undef LAYOUT
    };
    return names[layout];
}

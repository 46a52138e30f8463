/* From codes to leaves and keys. */
#include <assert.h>

#include "runtime/set/board_keys.h"
#include "runtime/set/from_members.h"
#include "runtime/set/integer_rows.h"
#include "runtime/set/key_shapes.h"
#include "runtime/set/symbol_keys.h"
#include "runtime/value/tuple_storage.h"

/* The number that a code's digits make up to this one. The estimate is at most one too low. */
static ALWAYS_INLINE uint64_t leading_digits(uint64_t number, const KeyDigit *last)
{
    uint64_t estimate = (uint64_t)((__uint128_t)number * last->reciprocal >> 64);
    return estimate + (number - estimate * last->weight >= last->weight);
}

static ALWAYS_INLINE Value leaf_of(const KeyField *field, uint64_t digit)
{
    Value leaf = field->low + (digit << field->shift);
    return leaf == TAG_LETTERS ? SETL_EMPTY_SET : leaf;
}

static ALWAYS_INLINE void code_leaves(const KeyLayout *layout, size_t count, Value code,
                                      Value *leaves)
{
    uint64_t before = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        const KeyDigit *digit = &layout->digits[i];
        uint64_t through = i + 1 < count ? leading_digits(code >> 1, digit) : code >> 1;
        leaves[i] = leaf_of(&digit->field, through - before * digit->field.span);
        before = through;
    }
}

void setl_code_leaves(const KeyLayout *layout, Value code, Value *leaves)
{
    code_leaves(layout, layout->shape.leaf_count, code, leaves);
}

static ALWAYS_INLINE Value decode_nested_pair(const KeyLayout *layout, Value code, size_t first,
                                              size_t second)
{
    Value leaves[4];
    code_leaves(layout, first + second, code, leaves);
    if (layout->region.leaves)
        setl_boards_from_integers(&layout->region, leaves);
    return setl_pair(first == 1 ? leaves[0] : tuple_of(2, leaves),
                     second == 1 ? leaves[first] : tuple_of(2, leaves + first));
}

/* In the raw layout that the program's code expects; or 0 if there is none that holds them. */
static Value raw_row_of(const KeyShape *shape, const Value *items)
{
    Layout held_as = (Layout)shape->held_as;
    if (held_as != LAYOUT_INT8 && held_as != LAYOUT_INT32)
        return 0;
    for (size_t i = 0; i < shape->leaf_count; i++)
        if (!setl_layout_holds(held_as, items[i]))
            return 0;
    Tuple *row = new_tuple(held_as, shape->leaf_count);
    for (; row->length < shape->leaf_count; row->length++)
        setl_item_store(row->items, held_as, row->length, items[row->length]);
    return setl_from_object(row);
}

static OUT_OF_LINE Value decode_any_shape(const KeyLayout *layout, Value code)
{
#define SHAPE(shape, first, second)   \
    if (layout->signature == (shape)) \
        return decode_nested_pair(layout, code, first, second);
    NESTED_PAIRS
    PAIRS_WITH_BOARDS
#undef SHAPE
    Value leaves[KEY_FIELDS_MAX];
    assert(layout->shape.leaf_count > 0);
    code_leaves(layout, layout->shape.leaf_count, code, leaves);
    if (layout->shape.is_of_sets)
        return setl_set_from_integers(leaves, layout->shape.leaf_count,
                                      layout->shape.has_wide_sets ? USED_AS_BITS : USED_AS_SET);
    if (layout->region.leaves)
        setl_boards_from_integers(&layout->region, leaves);
    leaves_from_stand_ins(layout->symbol_leaves, leaves);
    for (uint64_t left = layout->symbol_leaves; left; left &= left - 1)
        setl_retain(leaves[__builtin_ctzll(left)]);
    if (!layout->shape.nodes[0])
        return leaves[0];
    if (!shape_is_row(&layout->shape))
        return setl_key_of_leaves(&layout->shape, leaves);
    Value raw = layout->row_length != NO_ROW ? raw_row_of(&layout->shape, leaves) : 0;
    return raw ? raw : tuple_of(layout->shape.leaf_count, leaves);
}

static OUT_OF_LINE Value decode_like_items(const KeyLayout *layout, Value code)
{
    KeyField field = layout->digits[0].field;
    size_t count = layout->shape.leaf_count;
    Tuple *row = new_tuple(LAYOUT_WORDS, count);
    row->length = (uint32_t)count;
    for (uint64_t digits = code >> 1; count--; digits >>= layout->row_bits)
        row->items[count] = field.low + ((digits & (field.span - 1)) << field.shift);
    return setl_from_object(row);
}

Value setl_key_decode(const KeyLayout *layout, Value code)
{
    if (layout->row_bits)
        return (layout->row_length == NO_ROW ? decode_like_items : setl_integer_row_decode)(layout,
                                                                                            code);
    if (layout->signature != PAIR_SIGNATURE)
        return decode_any_shape(layout, code);
    Value leaves[2];
    code_leaves(layout, 2, code, leaves);
    return tuple_of(2, leaves);
}

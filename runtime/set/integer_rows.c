#include "runtime/set/integer_rows.h"

#include "runtime/set/member.h"
#include "runtime/value/tuple_storage.h"

/* FOR_EACH_ITEM does STEP for each offset, the last first. It has no loop for the first so many. */
enum { UNROLLED = 16 };
#define STEP_CASE(length)   \
    case length:            \
        STEP((length) - 1); \
        __attribute__((fallthrough));
#define FOUR_CASES(n) STEP_CASE(n) STEP_CASE((n) - 1) STEP_CASE((n) - 2) STEP_CASE((n) - 3)
#define UNROLLED_CASES FOUR_CASES(16) FOUR_CASES(12) FOUR_CASES(8) FOUR_CASES(4)
#define FOR_EACH_ITEM(length)                        \
    switch (length) {                                \
    default:                                         \
        for (size_t at = (length); at-- > UNROLLED;) \
            STEP(at);                                \
        __attribute__((fallthrough));                \
        UNROLLED_CASES;                              \
    case 0:                                          \
        break;                                       \
    }

void setl_integer_rows_prepare(KeyLayout *layout)
{
    size_t length = layout->shape.leaf_count;
    if (length < ROW_ITEMS_MIN || !shape_is_row(&layout->shape) || layout->shape.is_of_sets ||
        layout->region.leaves)
        return;
    for (size_t i = 0; i < length; i++)
        if (!setl_is_small(layout->digits[i].field.low))
            return;
    for (size_t i = 0; i < length; i++)
        layout->digits[i].least = setl_small_value(layout->digits[i].field.low);
    layout->row_length = (uint32_t)length;
    if (layout->row_bits == plain_row_bits(length) && layout->digits[0].least == 0)
        layout->plain_length = (uint32_t)length;
}

/* Items are loaded singly, since one has mostly just been stored, and a wider load would stall. */
static ALWAYS_INLINE bool add_digit(uint64_t *code, const KeyDigit *digits, const void *items,
                                    Layout held_as, size_t at)
{
    uint64_t digit = held_as == LAYOUT_INT32
                         ? (uint64_t)(((const int32_t *)items)[at] - digits[at].least)
                     : held_as == LAYOUT_INT8
                         ? (uint64_t)(((const int8_t *)items)[at] - digits[at].least)
                         : key_digit(setl_item_load(items, held_as, at), digits[at].field.low, 1);
    if (UNLIKELY(digit >= digits[at].field.span))
        return false;
    *code += digit * digits[at].weight;
    return true;
}

static ALWAYS_INLINE Value encode_in(const KeyLayout *layout, const Tuple *row, Layout held_as)
{
    uint64_t code = 0;
#define STEP(at)                                                    \
    if (!add_digit(&code, layout->digits, row->items, held_as, at)) \
    return NO_CODE
    FOR_EACH_ITEM(row->length)
#undef STEP
    return setl_small((int64_t)code);
}

static OUT_OF_LINE Value encode_in_any_layout(const KeyLayout *layout, const Tuple *row)
{
    uint64_t code = 0;
    for (size_t at = 0; at < row->length; at++)
        if (!add_digit(&code, layout->digits, row->items, setl_layout_of(row), at))
            return NO_CODE;
    return setl_small((int64_t)code);
}

Value setl_integer_row_encode(const KeyLayout *layout, Value key)
{
    const Tuple *row = (const Tuple *)setl_object(key);
    if (UNLIKELY(!setl_is_object_of(key, KIND_TUPLE) || row->length != layout->row_length))
        return NO_CODE;
    Layout held_as = setl_layout_of(row);
    return held_as == LAYOUT_INT32   ? encode_in(layout, row, LAYOUT_INT32)
           : held_as == LAYOUT_WORDS ? encode_in(layout, row, LAYOUT_WORDS)
           : held_as == LAYOUT_INT8  ? encode_in(layout, row, LAYOUT_INT8)
                                     : encode_in_any_layout(layout, row);
}

/* Stores the last item that `digits` has left, and takes it off. Gives the bits by which the item
 * overflows the layout. */
static ALWAYS_INLINE uint64_t put_item(void *items, Layout held_as, size_t at, uint64_t *digits,
                                       KeyDigit like, unsigned bits)
{
    int64_t item = like.least + (int64_t)(*digits & (like.field.span - 1));
    *digits >>= bits;
    if (held_as == LAYOUT_INT32)
        ((int32_t *)items)[at] = (int32_t)item;
    else if (held_as == LAYOUT_INT8)
        ((int8_t *)items)[at] = (int8_t)item;
    else
        ((Value *)items)[at] = setl_small(item);
    return held_as == LAYOUT_INT8 ? (uint64_t)(item - INT8_MIN) & ~(uint64_t)UINT8_MAX : 0;
}

/* 0 if an item does not fit a byte. */
static ALWAYS_INLINE Value decode_in(const KeyLayout *layout, Value code, Layout held_as)
{
    size_t length = layout->row_length;
    Tuple *row = new_tuple(held_as, length);
    row->length = (uint32_t)length;
    void *items = row->items;
    KeyDigit like = layout->digits[0];
    uint64_t digits = code >> 1, overflow = 0;
    unsigned bits = layout->row_bits;
#define STEP(at) overflow |= put_item(items, held_as, at, &digits, like, bits)
    FOR_EACH_ITEM(length)
#undef STEP
    if (overflow)
        setl_tuple_free(row);
    return overflow ? 0 : setl_from_object(row);
}

static bool holds_field(Layout held_as, KeyField field)
{
    return setl_layout_holds(held_as, field.low) &&
           setl_layout_holds(held_as, field.low + 2 * (field.span - 1));
}

Value setl_integer_row_decode(const KeyLayout *layout, Value code)
{
    Layout held_as = (Layout)layout->shape.held_as;
    if (held_as == LAYOUT_INT32 && holds_field(LAYOUT_INT32, layout->digits[0].field))
        return decode_in(layout, code, LAYOUT_INT32);
    Value bytes = held_as == LAYOUT_INT8 ? decode_in(layout, code, LAYOUT_INT8) : 0;
    return bytes ? bytes : decode_in(layout, code, LAYOUT_WORDS);
}

/* From keys to their leaves and their codes, and from one layout to another. */
#include "runtime/set/key_layout.h"

#include <assert.h>

#include "runtime/core/memory.h"
#include "runtime/set/board_keys.h"
#include "runtime/set/grids.h"
#include "runtime/set/integer_rows.h"
#include "runtime/set/key_shapes.h"
#include "runtime/set/set_keys.h"
#include "runtime/set/symbol_keys.h"
#include "runtime/value/tuple_storage.h"

static ALWAYS_INLINE bool is_tuple(Value v)
{
    return setl_is_object_of(v, KIND_TUPLE) || setl_is_packed_tuple(v);
}

static bool add_nodes(KeyShape *shape, Value v)
{
    size_t length = is_tuple(v) ? setl_tuple_length(v) : 0;
    if (shape->node_count == KEY_NODES_MAX || length > KEY_FIELDS_MAX)
        return false;
    shape->nodes[shape->node_count++] = (uint8_t)length;
    for (size_t i = 0; i < length; i++)
        if (!add_nodes(shape, setl_tuple_item(v, i)))
            return false;
    return length > 0 || ++shape->leaf_count <= KEY_FIELDS_MAX;
}

bool setl_key_shape(Value key, KeyShape *shape)
{
    if (is_set_key(key)) {
        uint8_t count = (uint8_t)count_of(key);
        *shape =
            (KeyShape){count, count + 1, true, is_wide_of_integers(key), LAYOUT_WORDS, {count}};
        return true;
    }
    shape->held_as = (uint8_t)(setl_is_object_of(key, KIND_TUPLE) ? layout_of(key) : LAYOUT_WORDS);
    shape->leaf_count = shape->node_count = 0;
    shape->is_of_sets = shape->has_wide_sets = false;
    return add_nodes(shape, key) && (shape->nodes[0] > 0 || setl_is_object_of(key, KIND_SET));
}

/* Where a walk of a shape has got to. */
typedef struct {
    const uint8_t *node;
    Value *leaf;
} ShapeWalk;

/* Its items are integers, so it has another shape unless they are all leaves. */
static ALWAYS_INLINE ShapeWalk take_packed_apart(ShapeWalk at, Value tuple)
{
    size_t length = setl_tuple_length(tuple);
    if (at.node[0] != length || at.node[1] || at.node[2] || at.node[length])
        return (ShapeWalk){0};
    at.leaf[0] = setl_packed_item(tuple, 0);
    at.leaf[1] = setl_packed_item(tuple, 1);
    if (length > 2)
        at.leaf[2] = setl_packed_item(tuple, 2);
    return (ShapeWalk){at.node + 1 + length, at.leaf + length};
}

/* Gives no node if the tuple has another shape. */
static ShapeWalk take_apart(const uint8_t *nodes, Value *leaves, Value tuple)
{
    ShapeWalk at = {nodes, leaves};
    if (setl_is_packed_tuple(tuple))
        return take_packed_apart(at, tuple);
    size_t length = *at.node++;
    if (!setl_is_object_of(tuple, KIND_TUPLE) || setl_tuple_length(tuple) != length)
        return (ShapeWalk){0};
    for (size_t i = 0; i < length && at.node; i++) {
        Value item = setl_tuple_item(tuple, i);
        if (!*at.node) {
            at.node++;
            *at.leaf++ = item;
        } else {
            at = setl_is_packed_tuple(item) ? take_packed_apart(at, item)
                                            : take_apart(at.node, at.leaf, item);
        }
    }
    return at;
}

static ALWAYS_INLINE bool is_row_of_words(const KeyShape *shape, Value key)
{
    const Tuple *row = (const Tuple *)setl_object(key);
    return shape_is_row(shape) && setl_is_object_of(key, KIND_TUPLE) &&
           row->length == shape->leaf_count && setl_layout_of(row) == LAYOUT_WORDS;
}

bool setl_key_leaves(const KeyShape *shape, Value key, Value *leaves)
{
    const Tuple *row = (const Tuple *)setl_object(key);
    if (shape->is_of_sets)
        return set_key_leaves(key, shape->leaf_count, leaves);
    if (!shape->nodes[0]) {
        leaves[0] = key;
        return true;
    }
    if (is_row_of_words(shape, key)) {
        memcpy(leaves, row->items, row->length * sizeof *leaves);
        return true;
    }
    ShapeWalk end = take_apart(shape->nodes, leaves, key);
    assert(!end.node || end.leaf - leaves == shape->leaf_count);
    return end.node != NULL;
}

static Value put_together(ShapeWalk *at)
{
    size_t length = *at->node++;
    Value *items = at->leaf;
    /* An item has at least one leaf, so it can take the place of one that has been used. */
    for (size_t i = 0; i < length; i++) {
        if (at->node[0] == 2 && !at->node[1] && !at->node[2]) {
            items[i] = tuple_of(2, at->leaf);
            at->node += 3;
            at->leaf += 2;
        } else if (*at->node) {
            items[i] = put_together(at);
        } else {
            at->node++;
            items[i] = *at->leaf++;
        }
    }
    return tuple_of(length, items);
}

Value setl_key_of_leaves(const KeyShape *shape, Value *leaves)
{
    return put_together(&(ShapeWalk){shape->nodes, leaves});
}

static ALWAYS_INLINE Value code_of_so_many(const KeyDigit *digits, const void *items,
                                           Layout held_as, size_t count)
{
    uint64_t code = 0;
    for (size_t i = 0; i < count; i++) {
        const KeyField *field = &digits[i].field;
        unsigned shift = held_as == LAYOUT_WORDS ? (unsigned)field->shift : 1;
        Value leaf = setl_item_load(items, held_as, i);
        uint64_t digit = key_digit(leaf, field->low, shift);
        if (UNLIKELY(digit >= field->span)) {
            digit = key_digit(key_leaf_in(field->low, leaf), field->low, shift);
            if (digit >= field->span)
                return NO_CODE;
        }
        code += digit * digits[i].weight;
    }
    return setl_small((int64_t)code);
}

static ALWAYS_INLINE Value code_of_items(const KeyLayout *layout, const void *items, Layout held_as)
{
    return code_of_so_many(layout->digits, items, held_as, layout->shape.leaf_count);
}

static ALWAYS_INLINE Value code_of_leaves(const KeyLayout *layout, const Value *leaves)
{
    return code_of_items(layout, leaves, LAYOUT_WORDS);
}

/* False unless an item of two leaves is packed. */
static ALWAYS_INLINE bool split_item(Value item, size_t count, Value *leaves)
{
    leaves[0] = count == 1 ? item : pair_item(item, 0);
    if (count == 2)
        leaves[1] = pair_item(item, 1);
    return count == 1 || (uint8_t)item == TAG_PAIR;
}

/* 0 if it takes a walk to tell. */
static ALWAYS_INLINE Value encode_nested_pair(const KeyLayout *layout, Value key, size_t first,
                                              size_t second)
{
    const Tuple *pair = (const Tuple *)setl_object(key);
    Value leaves[4];
    if (!setl_is_object_of(key, KIND_TUPLE) || pair->length != 2 ||
        setl_layout_of(pair) != LAYOUT_WORDS || !split_item(pair->items[0], first, leaves) ||
        !split_item(pair->items[1], second, leaves + first))
        return 0;
    return code_of_so_many(layout->digits, leaves, LAYOUT_WORDS, first + second);
}

/* What a row of a matrix adds to the code; 0 if it takes a walk to tell. */
static ALWAYS_INLINE Value code_of_row(const KeyDigit *digits, Value row, size_t width)
{
    if (!is_tuple(row) || setl_tuple_length(row) != width)
        return 0;
    if (!setl_is_object(row)) {
        Value items[] = {setl_packed_item(row, 0), setl_packed_item(row, 1),
                         width > 2 ? setl_packed_item(row, 2) : 0};
        return code_of_so_many(digits, items, LAYOUT_WORDS, width > 2 ? 3 : 2);
    }
    const Tuple *tuple = (const Tuple *)setl_object(row);
    switch (setl_layout_of(tuple)) {
    case LAYOUT_WORDS:
        return code_of_so_many(digits, tuple->items, LAYOUT_WORDS, width);
    case LAYOUT_INT32:
        return code_of_so_many(digits, tuple->items, LAYOUT_INT32, width);
    case LAYOUT_INT8:
        return code_of_so_many(digits, tuple->items, LAYOUT_INT8, width);
    default:
        return 0;
    }
}

/* Likewise, for a layout with a `matrix_width`. */
static OUT_OF_LINE Value encode_matrix(const KeyLayout *layout, Value key)
{
    const Tuple *rows = (const Tuple *)setl_object(key);
    if (!setl_is_object_of(key, KIND_TUPLE) || rows->length != layout->shape.nodes[0] ||
        setl_layout_of(rows) != LAYOUT_WORDS)
        return 0;
    Value code = setl_small(0);
    for (size_t i = 0, width = layout->matrix_width; i < rows->length; i++) {
        Value part = code_of_row(layout->digits + i * width, rows->items[i], width);
        if (!setl_is_small(part))
            return 0;
        code += part - 1;
    }
    return code;
}

static OUT_OF_LINE Value encode_any_shape(const KeyLayout *layout, Value key)
{
    Value code = 0;
#define SHAPE(shape, first, second)   \
    if (layout->signature == (shape)) \
        code = encode_nested_pair(layout, key, first, second);
    NESTED_PAIRS
#undef SHAPE
    if (!code && layout->matrix_width)
        code = encode_matrix(layout, key);
    if (code)
        return code;
    Value leaves[KEY_FIELDS_MAX];
    return setl_key_leaves(&layout->shape, key, leaves) ? code_of_leaves(layout, leaves) : NO_CODE;
}

static OUT_OF_LINE Value encode_row(const KeyLayout *layout, Value key)
{
    const KeyShape *shape = &layout->shape;
    if (!shape_is_row(shape) || !is_tuple(key) || setl_tuple_length(key) != shape->leaf_count)
        return encode_any_shape(layout, key);
    if (!setl_is_object(key)) {
        Value items[] = {setl_packed_item(key, 0), setl_packed_item(key, 1),
                         shape->leaf_count > 2 ? setl_packed_item(key, 2) : 0};
        return code_of_leaves(layout, items);
    }
    const Tuple *tuple = (const Tuple *)setl_object(key);
    switch (setl_layout_of(tuple)) {
    case LAYOUT_WORDS:
        return code_of_leaves(layout, tuple->items);
    case LAYOUT_INT32:
        return code_of_items(layout, tuple->items, LAYOUT_INT32);
    case LAYOUT_INT8:
        return code_of_items(layout, tuple->items, LAYOUT_INT8);
    default:
        return encode_any_shape(layout, key);
    }
}

/* For a layout with `row_bits`. A word is in the field if it is so many steps from the start as
 * those bits can count, so all can be checked at once. */
static OUT_OF_LINE Value encode_like_items(const KeyLayout *layout, Value key)
{
    const Tuple *row = (const Tuple *)setl_object(key);
    if (!setl_is_object_of(key, KIND_TUPLE) || row->length != layout->shape.leaf_count)
        return NO_CODE;
    if (setl_layout_of(row) != LAYOUT_WORDS)
        return encode_row(layout, key);
    KeyField field = layout->digits[0].field;
    uint64_t twice = 0, all = 0;
    for (size_t i = 0; i < row->length; i++) {
        uint64_t distance = row->items[i] - field.low;
        all |= distance;
        twice = (twice << layout->row_bits) + (distance >> (field.shift - 1));
    }
    return all & ~((field.span - 1) << field.shift) ? NO_CODE : twice + 1;
}

static OUT_OF_LINE Value encode_with_boards(const KeyLayout *layout, Value key)
{
    Value leaves[KEY_FIELDS_MAX];
    return setl_key_leaves(&layout->shape, key, leaves) &&
                   setl_boards_to_integers(&layout->region, leaves)
               ? code_of_leaves(layout, leaves)
               : NO_CODE;
}

static ALWAYS_INLINE Value code_with_symbols(const KeyLayout *layout, const Value *leaves)
{
    Value code = setl_small(0);
    for (size_t i = 0; i < layout->shape.leaf_count; i++) {
        Value leaf = layout->symbol_leaves >> i & 1 ? stand_in_for(leaves[i]) : leaves[i];
        Value part = code_of_so_many(layout->digits + i, &leaf, LAYOUT_WORDS, 1);
        if (part == NO_CODE)
            return NO_CODE;
        code += part - 1;
    }
    return code;
}

static OUT_OF_LINE Value encode_with_symbols(const KeyLayout *layout, Value key)
{
    const Tuple *row = (const Tuple *)setl_object(key);
    if (!layout->region.leaves && is_row_of_words(&layout->shape, key))
        return code_with_symbols(layout, row->items);
    Value leaves[KEY_FIELDS_MAX];
    return setl_key_leaves(&layout->shape, key, leaves) &&
                   (!layout->region.leaves || setl_boards_to_integers(&layout->region, leaves))
               ? code_with_symbols(layout, leaves)
               : NO_CODE;
}

static OUT_OF_LINE Value encode_set(const KeyLayout *layout, Value key)
{
    Value leaves[SET_KEY_MEMBERS_MAX] = {0};
    if (layout->shape.leaf_count == 2)
        return set_key_leaves(key, 2, leaves)
                   ? code_of_so_many(layout->digits, leaves, LAYOUT_WORDS, 2)
                   : NO_CODE;
    return set_key_leaves(key, 3, leaves) ? code_of_so_many(layout->digits, leaves, LAYOUT_WORDS, 3)
                                          : NO_CODE;
}

Value setl_key_encode(const KeyLayout *layout, Value key)
{
    if (layout->row_length != NO_ROW)
        return setl_integer_row_encode(layout, key);
    if (layout->row_bits)
        return encode_like_items(layout, key);
    bool is_pair = (uint8_t)key == TAG_PAIR && layout->signature == PAIR_SIGNATURE;
    if (is_pair)
        return code_of_pair(layout, key);
    if (layout->shape.is_of_sets)
        return encode_set(layout, key);
    if (layout->symbol_leaves)
        return encode_with_symbols(layout, key);
    if (!layout->region.leaves)
        return encode_row(layout, key);
    Value code = setl_code_of_state(layout, key);
    return code ? code : encode_with_boards(layout, key);
}

static bool have_one_region(const KeyLayout *a, const KeyLayout *b)
{
    return a->region.leaves == b->region.leaves &&
           a->region.lists_places == b->region.lists_places &&
           (!a->region.leaves || a->region.lists_places ||
            !memcmp(a->region.words, b->region.words, sizeof a->region.words));
}

Value setl_key_recode(Recoder *recoder, Value stored)
{
    const KeyLayout *from = recoder->from, *to = recoder->to;
    if (!from)
        return setl_key_encode(to, stored);
    if (!to)
        return setl_key_decode(from, stored);
    if (!have_one_region(from, to) || from->symbol_leaves != to->symbol_leaves) {
        Value key = setl_key_decode(from, stored), code = setl_key_encode(to, key);
        setl_release(key);
        return code;
    }
    Value leaves[KEY_FIELDS_MAX];
    assert(from->shape.leaf_count > 0 && from->shape.leaf_count == to->shape.leaf_count);
    setl_code_leaves(from, stored, leaves);
    Value code = code_of_leaves(to, leaves);
    size_t last = from->shape.leaf_count - 1;
    while (last > 0 &&
           !memcmp(&from->digits[last].field, &to->digits[last].field, sizeof(KeyField)))
        last--;
    if (from->digits[last].field.shift == to->digits[last].field.shift) {
        uint64_t run = from->digits[last].field.span * from->digits[last].weight;
        recoder->run_start = stored - 2 * ((stored >> 1) % run);
        recoder->run_length = 2 * run;
        recoder->distance = code - stored;
    }
    return code;
}

static uint8_t matrix_width_of(const KeyShape *shape)
{
    size_t rows = shape->nodes[0], width = shape->nodes[1];
    if (shape->is_of_sets || shape->node_count != 1 + rows * (width + 1))
        return 0;
    for (size_t i = 1; i < shape->node_count; i++)
        if (shape->nodes[i] != ((i - 1) % (width + 1) ? 0 : width))
            return 0;
    return (uint8_t)width;
}

KeyLayout *setl_key_layout_new(const KeyShape *shape, const KeyField *fields)
{
    KeyLayout *layout = setl_bytes_new(key_layout_bytes(shape));
    *layout = (KeyLayout){
        .signature = EMPTY_SIGNATURE, .holders = 1, .row_length = NO_ROW, .shape = *shape};
    for (size_t i = 0; i < shape->node_count; i++)
        layout->signature = key_signature_with(layout->signature, shape->nodes[i]);
    if (shape->is_of_sets)
        layout->signature = shape->leaf_count == 2 ? EDGE_SIGNATURE : 0;
    layout->matrix_width = matrix_width_of(shape);
    layout->keeps_order = true;
    uint64_t weight = 1;
    for (size_t i = shape->leaf_count; i--; weight *= fields[i].span) {
        layout->digits[i] = (KeyDigit){fields[i], weight, .reciprocal = UINT64_MAX / weight};
        layout->keeps_order &= word_keeps_order(fields[i].low);
        layout->symbol_leaves |= (uint64_t)is_symbol_field(fields[i].low) << i;
    }
    return layout;
}

bool setl_key_layouts_agree(const KeyLayout *a, const KeyLayout *b)
{
    const KeyShape *shape = &a->shape;
    return a == b ||
           (shape->node_count == b->shape.node_count && shape->is_of_sets == b->shape.is_of_sets &&
            have_one_region(a, b) && memcmp(shape->nodes, b->shape.nodes, shape->node_count) == 0 &&
            memcmp(a->digits, b->digits, shape->leaf_count * sizeof(KeyDigit)) == 0);
}

void setl_key_layout_confirm(KeyLayout *layout, size_t count)
{
    if (layout && count > layout->suited)
        layout->suited = (uint32_t)count;
    setl_key_layout_release(layout);
}

void setl_key_layout_release(KeyLayout *layout)
{
    if (layout && --layout->holders == 0)
        setl_bytes_free(layout, key_layout_bytes(&layout->shape));
}

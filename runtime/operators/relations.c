/* The operators that compare. Unlike sets, they go by numeric value: 1 = 1.0, and NaN equals
 * nothing. */
#include <math.h>

#include "runtime/builtins.h"
#include "runtime/operators/text.h"
#include "runtime/set/set.h"
#include "runtime/value/big.h"
#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/fault.h"
#include "runtime/value/routine.h"
#include "runtime/value/string.h"
#include "runtime/value/text_hash.h"
#include "runtime/value/tuple.h"
#include "runtime/value/tuple_match.h"
#include "runtime/value/watch.h"

/* Bits, so that an operator is the set of outcomes that make it true. */
typedef enum { BELOW = 1, LEVEL = 2, ABOVE = 4, LEFT_IS_NAN = 8, RIGHT_IS_NAN = 16 } Relation;

/* The operation that is comparing, for its faults. */
typedef struct {
    const char *name;
    Value left;
    Value right;
} Comparison;

static bool equal_any(Value a, Value b);

/* Two such values are equal just if their words are. */
static inline bool is_plain_word(Value v)
{
    return !setl_is_object(v) && (v & 3) != TAG_REAL;
}

static inline bool are_equal(Value a, Value b)
{
    return is_plain_word(a) && is_plain_word(b) ? a == b : equal_any(a, b);
}

static inline bool is_tuple_in_words(Value v)
{
    return setl_is_object_of(v, KIND_TUPLE) && setl_layout_of(setl_as_tuple(v)) == LAYOUT_WORDS;
}

static __attribute__((noinline)) bool equal_in_any_layouts(const Tuple *a, const Tuple *b)
{
    return match_in_any_layouts(a, b, are_equal);
}

static inline bool equal_arrays(const Tuple *a, const Tuple *b)
{
    if (a->length != b->length)
        return false;
    return are_in_words(a, b) ? match_in_layouts(a, LAYOUT_WORDS, b, LAYOUT_WORDS, are_equal)
                              : equal_in_any_layouts(a, b);
}

/* One is packed. */
static bool equal_tuples(Value a, Value b)
{
    size_t length = setl_tuple_length(a);
    if (length != setl_tuple_length(b))
        return false;
    for (size_t i = 0; i < length; i++)
        if (!are_equal(setl_tuple_item(a, i), setl_tuple_item(b, i)))
            return false;
    return true;
}

static __attribute__((noinline)) bool equal_by_kind(Value a, Value b)
{
    Kind kind = setl_kind(a);
    if (kind == KIND_REAL || kind != setl_kind(b))
        return setl_is_number(a) && setl_is_number(b) &&
               setl_number_value(a) == setl_number_value(b);
    if (kind == KIND_TUPLE)
        return equal_tuples(a, b);
    if (kind == KIND_ROUTINE)
        return !setl_order_code(a, b) && equal_any(setl_captured_by(a), setl_captured_by(b));
    if (kind == KIND_USER)
        return setl_wrapper(a)->code == setl_wrapper(b)->code &&
               equal_any(setl_wrapper(a)->inner, setl_wrapper(b)->inner);
    return setl_same(a, b);
}

static bool equal_any(Value a, Value b)
{
    if (setl_is_object_of(a, KIND_TUPLE) && setl_is_object_of(b, KIND_TUPLE))
        return equal_arrays(setl_as_tuple(a), setl_as_tuple(b));
    if (setl_is_object_of(a, KIND_STRING))
        return setl_is_object_of(b, KIND_STRING) && setl_string_same(a, b);
    return equal_by_kind(a, b);
}

Value setl_equal(Value a, Value b)
{
    return setl_boolean(are_equal(a, b));
}

Value setl_not_equal(Value a, Value b)
{
    return setl_boolean(!are_equal(a, b));
}

/* A block has no branch, so the compiler makes vectors of it. */
static size_t offset_in_int32s(const int32_t *items, size_t count, int32_t wanted)
{
    enum { BLOCK = 8 };
    size_t offset = 0;
    for (int32_t found = 0; offset + BLOCK <= count; offset += BLOCK) {
        for (size_t i = 0; i < BLOCK; i++)
            found |= -(items[offset + i] == wanted);
        if (found)
            break;
    }
    while (offset < count && items[offset] != wanted)
        offset++;
    return offset;
}

/* Of a tuple of raw integers or booleans, if they make at least a word; else 0. */
static size_t plain_bytes_of(Value v)
{
    Layout layout =
        setl_is_object_of(v, KIND_TUPLE) ? setl_layout_of(setl_as_tuple(v)) : LAYOUT_WORDS;
    if (!setl_layout_is_raw(layout) || layout == LAYOUT_REALS)
        return 0;
    size_t bytes = setl_tuple_length(v) * setl_layout_bytes(layout);
    return bytes >= sizeof(Value) ? bytes : 0;
}

/* Most rows in the same layout differ from the wanted one in their length or at an end, and seeing
 * that takes no call. */
static size_t offset_by_ends(const Value *items, size_t count, Value wanted, size_t bytes)
{
    const Tuple *model = setl_as_tuple(wanted);
    const char *text = (const char *)model->items;
    size_t last = bytes - sizeof(Value), offset = 0;
    for (; offset < count; offset++) {
        const Tuple *item = setl_as_tuple(items[offset]);
        if (setl_is_object_of(items[offset], KIND_TUPLE) &&
            item->object.flags == model->object.flags &&
            (item->length != model->length ||
             (text_word((const char *)item->items) ^ text_word(text)) |
                 (text_word((const char *)item->items + last) ^ text_word(text + last))))
            continue;
        if (are_equal(items[offset], wanted))
            break;
    }
    return offset;
}

/* For a record, which is in words where the rows may not be. */
static size_t offset_of_record(const Value *items, size_t count, Value wanted)
{
    const Tuple *model = setl_as_tuple(wanted);
    for (size_t offset = 0; offset < count; offset++) {
        const Tuple *row = setl_as_tuple(items[offset]);
        bool is_in_int32s =
            setl_is_object_of(items[offset], KIND_TUPLE) && setl_layout_of(row) == LAYOUT_INT32;
        if (is_in_int32s ? row->length == model->length &&
                               match_in_layouts(row, LAYOUT_INT32, model, LAYOUT_WORDS, are_equal)
                         : are_equal(items[offset], wanted))
            return offset;
    }
    return count;
}

/* The length, if it is not there. */
static size_t offset_in_tuple(Value tuple, Value wanted)
{
    size_t length = setl_tuple_length(tuple), offset = 0;
    const Tuple *object = setl_as_tuple(tuple);
    if (setl_is_object(tuple) && setl_layout_of(object) == LAYOUT_INT32 &&
        setl_layout_holds(LAYOUT_INT32, wanted))
        return offset_in_int32s((const int32_t *)object->items, length,
                                (int32_t)setl_small_value(wanted));
    if (setl_is_object(tuple) && setl_layout_of(object) == LAYOUT_INT8 &&
        setl_layout_holds(LAYOUT_INT8, wanted)) {
        const char *bytes = (const char *)object->items;
        const char *found = memchr(bytes, (uint8_t)setl_small_value(wanted), length);
        return found ? (size_t)(found - bytes) : length;
    }
    /* Nothing but its own word equals a short string, a boolean or an atom. */
    if (is_tuple_in_words(tuple) && is_plain_word(wanted) && !setl_is_small(wanted) &&
        !setl_is_packed_tuple(wanted)) {
        while (offset < length && object->items[offset] != wanted)
            offset++;
        return offset;
    }
    if (is_tuple_in_words(tuple) && setl_is_object_of(wanted, KIND_STRING))
        return setl_string_offset_among(wanted, object->items, length);
    if (is_tuple_in_words(tuple) && plain_bytes_of(wanted))
        return offset_by_ends(object->items, length, wanted, plain_bytes_of(wanted));
    if (is_tuple_in_words(tuple) && is_tuple_in_words(wanted))
        return offset_of_record(object->items, length, wanted);
    if (is_tuple_in_words(tuple)) {
        while (offset < length && !are_equal(object->items[offset], wanted))
            offset++;
        return offset;
    }
    while (offset < length && !are_equal(setl_tuple_item(tuple, offset), wanted))
        offset++;
    return offset;
}

static __attribute__((noinline)) bool search_tuple(Value tuple, Value wanted)
{
    size_t length = setl_tuple_length(tuple);
    Value known = length >= INDEXED_SIZE_MIN ? setl_indexed_in_tuple(tuple, wanted) : SETL_OM;
    if (known != SETL_OM)
        return known == SETL_TRUE;
    size_t offset = offset_in_tuple(tuple, wanted);
    if (length >= INDEXED_SIZE_MIN)
        setl_tuple_was_scanned(offset + (offset < length));
    return offset < length;
}

static inline bool tuple_has(Value tuple, Value wanted)
{
    /* As with the path of a search. Only a real equals a small integer without being its word. */
    if (setl_is_small(wanted) && is_tuple_in_words(tuple) &&
        setl_as_tuple(tuple)->length < INDEXED_SIZE_MIN) {
        const Value *item = setl_as_tuple(tuple)->items, *end = item + setl_as_tuple(tuple)->length;
        while (item < end && *item != wanted && setl_is_small(*item))
            item++;
        if (item == end || *item == wanted)
            return item < end;
    }
    return search_tuple(tuple, wanted);
}

static inline bool is_member(const char *operation, Value wanted, Value collection)
{
    switch (setl_kind(collection)) {
    case KIND_SET:
        return wanted != SETL_OM && setl_set_has(collection, wanted);
    case KIND_TUPLE:
        return tuple_has(collection, wanted);
    case KIND_STRING:
        if (setl_kind(wanted) != KIND_STRING)
            setl_fault_operand(0, wanted, "`%s` can look only for a string in a string", operation);
        return setl_string_has(collection, wanted);
    default:
        setl_fault_operand(1, collection, "`%s` needs a set, tuple or string to look in",
                           operation);
    }
}

static __attribute__((noinline)) Value searched(Value wanted, Value collection, bool is_in)
{
    return setl_boolean(is_member(is_in ? "in" : "notin", wanted, collection) == is_in);
}

/* A tuple's recent tally answers with no frame and no call. */
static inline Value membership(Value wanted, Value collection, bool is_in)
{
    bool is_found;
    return setl_recent_search(collection, wanted, &is_found) &&
                   setl_is_object_of(collection, KIND_TUPLE)
               ? setl_boolean(is_found == is_in)
               : searched(wanted, collection, is_in);
}

Value setl_in(Value wanted, Value collection)
{
    return membership(wanted, collection, true);
}

Value setl_notin(Value wanted, Value collection)
{
    return membership(wanted, collection, false);
}

static inline Relation from_order(int order)
{
    return order < 0 ? BELOW : order ? ABOVE : LEVEL;
}

static Relation relate_reals(double a, double b)
{
    if (isunordered(a, b))
        return isnan(a) ? LEFT_IS_NAN : RIGHT_IS_NAN;
    return from_order((a > b) - (a < b));
}

static Relation relate_any(const Comparison *comparison, Value a, Value b);

static inline Relation relate_smalls(Value a, Value b)
{
    return from_order(((int64_t)a > (int64_t)b) - ((int64_t)a < (int64_t)b));
}

static inline Relation relate_items(const Comparison *comparison, Value a, Value b)
{
    if (setl_is_small(a & b))
        return relate_smalls(a, b);
    if (setl_is_short_string(a) && setl_is_short_string(b))
        return from_order((a > b) - (a < b));
    if ((a & 3) == TAG_REAL && (b & 3) == TAG_REAL)
        return relate_reals(setl_real_value(a), setl_real_value(b));
    return relate_any(comparison, a, b);
}

/* Of the first `count` items of two tuples in this layout. */
static inline Relation relate_arrays(const Comparison *comparison, const Tuple *a, const Tuple *b,
                                     Layout layout, size_t count)
{
    Relation relation = LEVEL;
    for (size_t i = 0; i < count && relation == LEVEL; i++)
        relation = relate_items(comparison, setl_item_load(a->items, layout, i),
                                setl_item_load(b->items, layout, i));
    return relation;
}

static Relation relate_tuples(const Comparison *comparison, Value a, Value b)
{
    if (!setl_is_object(a) && (a & 0xff) == (b & 0xff))
        return from_order((a > b) - (a < b));
    size_t left_length = setl_tuple_length(a), right_length = setl_tuple_length(b);
    size_t count = left_length < right_length ? left_length : right_length;
    const Tuple *left = setl_as_tuple(a), *right = setl_as_tuple(b);
    bool is_alike = setl_is_object(a | b) && setl_layout_of(left) == setl_layout_of(right);
    Relation relation = LEVEL;
    if (is_alike && setl_layout_of(left) == LAYOUT_WORDS)
        relation = relate_arrays(comparison, left, right, LAYOUT_WORDS, count);
    else if (is_alike && setl_layout_of(left) == LAYOUT_INT32)
        relation = relate_arrays(comparison, left, right, LAYOUT_INT32, count);
    else if (is_alike && setl_layout_of(left) == LAYOUT_INT8)
        relation = relate_arrays(comparison, left, right, LAYOUT_INT8, count);
    else
        for (size_t i = 0; i < count && relation == LEVEL; i++)
            relation = relate_items(comparison, setl_tuple_item(a, i), setl_tuple_item(b, i));
    return relation != LEVEL
               ? relation
               : from_order((left_length > right_length) - (left_length < right_length));
}

SETL_FAULTS static void fault_unordered(const Comparison *comparison, Value a, Value b)
{
    if (a != comparison->left || b != comparison->right)
        setl_fault("`%s` cannot order %s and %s: their items %s and %s have no order",
                   comparison->name, setl_brief(comparison->left), setl_brief(comparison->right),
                   setl_brief(a), setl_brief(b));
    if (setl_kind(a) == KIND_SET && setl_kind(b) == KIND_SET)
        setl_fault("`%s` does not apply to the sets %s and %s; `subset` and `incs` compare sets",
                   comparison->name, setl_brief(a), setl_brief(b));
    setl_fault_operands(comparison->name, a, b);
}

static __attribute__((noinline)) Relation relate_any(const Comparison *comparison, Value a, Value b)
{
    Kind kind = setl_kind(a);
    if (kind == setl_kind(b)) {
        if (kind == KIND_TUPLE)
            return relate_tuples(comparison, a, b);
        if (kind == KIND_INTEGER || kind == KIND_STRING || kind == KIND_BITS)
            return from_order(setl_order(a, b));
    }
    if (!setl_is_number(a) || !setl_is_number(b))
        fault_unordered(comparison, a, b);
    return relate_reals(setl_number_value(a), setl_number_value(b));
}

static inline Relation relate(const char *operation, Value a, Value b)
{
    Comparison comparison = {operation, a, b};
    if (setl_is_object_of(a, KIND_TUPLE) && setl_is_object_of(b, KIND_TUPLE))
        return relate_tuples(&comparison, a, b);
    return relate_items(&comparison, a, b);
}

Value setl_less_than(Value a, Value b)
{
    return setl_boolean(relate("<", a, b) & BELOW);
}

Value setl_at_most(Value a, Value b)
{
    return setl_boolean(relate("<=", a, b) & (BELOW | LEVEL));
}

Value setl_greater_than(Value a, Value b)
{
    return setl_boolean(relate(">", a, b) & ABOVE);
}

Value setl_at_least(Value a, Value b)
{
    return setl_boolean(relate(">=", a, b) & (ABOVE | LEVEL));
}

Value setl_max(Value a, Value b)
{
    return setl_retain(relate("max", a, b) & (BELOW | RIGHT_IS_NAN) ? b : a);
}

Value setl_min(Value a, Value b)
{
    return setl_retain(relate("min", a, b) & (ABOVE | RIGHT_IS_NAN) ? b : a);
}

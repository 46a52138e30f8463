/* Identity and the canonical order. Both recurse as deep as values nest, so their frames are kept
 * small: whatever needs a view is in a function that is not inlined. */
#include "runtime/value/compare.h"

#include "runtime/value/exotic.h"
#include "runtime/value/hooks.h"
#include "runtime/value/integer.h"
#include "runtime/value/routine.h"
#include "runtime/value/storage.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "runtime/value/tuple_match.h"

#define THREE_WAY(a, b) (((a) > (b)) - ((a) < (b)))

/* Orders as the reals do, with -0 before 0 and every NaN last. */
static int64_t real_rank(Value real)
{
    double number = setl_unsigned_nan(setl_real_value(real));
    int64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

static int order_reals(Value a, Value b)
{
    int order = THREE_WAY(real_rank(a), real_rank(b));
    return order
               ? order
               : THREE_WAY(setl_real_word(setl_real_value(a)), setl_real_word(setl_real_value(b)));
}

/* For tuples of one length, not both in words. */
__attribute__((noinline)) static int order_any_items(Value a, Value b)
{
    for (size_t i = 0; i < setl_tuple_length(a); i++) {
        int order = setl_order(setl_tuple_item(a, i), setl_tuple_item(b, i));
        if (order)
            return order;
    }
    return 0;
}

static int order_int32s(const int32_t *a, const int32_t *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return THREE_WAY(a[i], b[i]);
    return 0;
}

/* For tuples of raw reals, of one length. Zeros, NaNs and disguised integers are left to the rest.
 */
static int order_raw_reals(Value a, Value b)
{
    const Tuple *left = setl_as_tuple(a), *right = setl_as_tuple(b);
    size_t at = 0;
    while (at < left->length && setl_bits_at(left->items, at) == setl_bits_at(right->items, at))
        at++;
    if (at == left->length)
        return 0;
    int order = THREE_WAY(((const double *)left->items)[at], ((const double *)right->items)[at]);
    return order ? order : order_any_items(a, b);
}

/* Two words that are not Objects are the same only if they are one word. */
static inline bool are_same(Value a, Value b)
{
    return a == b || ((setl_is_object(a) || setl_is_object(b)) && setl_same(a, b));
}

__attribute__((noinline)) static bool same_in_any_layouts(const Tuple *a, const Tuple *b)
{
    if (setl_layout_of(a) == LAYOUT_REALS && setl_layout_of(b) == LAYOUT_REALS)
        return setl_items_are_identical(a, b);
    return match_in_any_layouts(a, b, are_same);
}

static inline bool same_items(const Tuple *a, const Tuple *b)
{
    if (a->length != b->length)
        return false;
    return are_in_words(a, b) ? match_in_layouts(a, LAYOUT_WORDS, b, LAYOUT_WORDS, are_same)
                              : same_in_any_layouts(a, b);
}

static bool packs_to(Value v, Value word)
{
    return setl_is_packed_tuple(word) && setl_is_object_of(v, KIND_TUPLE) &&
           setl_tuple_packed(setl_as_tuple(v)) == word;
}

bool setl_same(Value a, Value b)
{
    if (a == b)
        return true;
    if (!setl_is_object(a))
        return packs_to(b, a);
    if (!setl_is_object(b))
        return packs_to(a, b);
    Kind kind = setl_object(a)->kind;
    if (kind != setl_object(b)->kind)
        return false;
    switch (kind) {
    case KIND_STRING:
        return setl_string_same(a, b);
    case KIND_TUPLE:
        return same_items(setl_as_tuple(a), setl_as_tuple(b));
    case KIND_SET:
        return setl_set_kind.same(a, b);
    default:
        return setl_order(a, b) == 0;
    }
}

static inline int order_items(const Value *a, const Value *b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (a[i] == b[i])
            continue;
        if (setl_is_small(a[i] & b[i]))
            return THREE_WAY((int64_t)a[i], (int64_t)b[i]);
        int order = setl_order(a[i], b[i]);
        if (order)
            return order;
    }
    return 0;
}

static int order_tuples(Value a, Value b)
{
    size_t length = setl_tuple_length(a);
    if (length != setl_tuple_length(b))
        return THREE_WAY(length, setl_tuple_length(b));
    if (!setl_is_object(a | b))
        return setl_is_object(a) || setl_is_object(b) ? order_any_items(a, b) : THREE_WAY(a, b);
    const Tuple *left = setl_as_tuple(a), *right = setl_as_tuple(b);
    if (are_in_words(left, right))
        return order_items(left->items, right->items, length);
    if (setl_layout_of(left) == LAYOUT_INT32 && setl_layout_of(right) == LAYOUT_INT32)
        return order_int32s((const int32_t *)left->items, (const int32_t *)right->items, length);
    if (setl_layout_of(left) == LAYOUT_REALS && setl_layout_of(right) == LAYOUT_REALS)
        return order_raw_reals(a, b);
    return order_any_items(a, b);
}

int setl_order_code(Value a, Value b)
{
    const SetlRoutine *left = (const SetlRoutine *)setl_object(a);
    const SetlRoutine *right = (const SetlRoutine *)setl_object(b);
    if (left->order != right->order)
        return THREE_WAY(left->order, right->order);
    /* They come from different modules. */
    int order = strcmp(left->name, right->name);
    return order || left->order & ORDER_OF_LAMBDA ? order : THREE_WAY(a, b);
}

static int order_routines(Value a, Value b)
{
    int order = setl_order_code(a, b);
    return order ? order : setl_order(setl_captured_by(a), setl_captured_by(b));
}

static int order_wrappers(const Wrapper *a, const Wrapper *b)
{
    return a->code != b->code ? THREE_WAY(a->code, b->code) : setl_order(a->inner, b->inner);
}

int setl_order(Value a, Value b)
{
    if (setl_is_small(a & b) || a == b)
        return THREE_WAY((int64_t)a, (int64_t)b);
    Kind kind = setl_kind(a);
    if (kind != setl_kind(b))
        return THREE_WAY(kind, setl_kind(b));
    switch (kind) {
    case KIND_INTEGER:
        return setl_integer_compare(a, b);
    case KIND_REAL:
        return order_reals(a, b);
    case KIND_STRING:
        return (int)setl_string_order(a, b);
    case KIND_TUPLE:
        return order_tuples(a, b);
    case KIND_SET:
        return setl_set_kind.order(a, b);
    case KIND_ROUTINE:
        return order_routines(a, b);
    case KIND_BITS:
    case KIND_USER:
        return order_wrappers(setl_wrapper(a), setl_wrapper(b));
    default:
        return THREE_WAY(a, b);
    }
}

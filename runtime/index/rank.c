#include "runtime/index/rank.h"

#include <math.h>

#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

/* Tuples are looked into this deep. */
enum { DEPTH_MAX = 6 };

static Value hashed_rank(uint64_t hash)
{
    return setl_small((int64_t)(hash >> 3 | UINT64_C(1) << 61));
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    return setl_hash_word(hash + word);
}

static uint64_t bits_of(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static bool is_exact_real(double number)
{
    return fabs(number) < (double)EXACT_LIMIT && number == (double)(int64_t)number;
}

static Value rank_at(Value key, int depth)
{
    if (is_exact(key))
        return key;
    if (depth == DEPTH_MAX && (setl_kind(key) == KIND_TUPLE || setl_kind(key) == KIND_USER))
        return hashed_rank(0);
    switch (setl_kind(key)) {
    case KIND_INTEGER:
    case KIND_REAL: {
        double number = setl_number_value(key);
        return is_exact_real(number) ? setl_small((int64_t)number)
                                     : hashed_rank(setl_hash_word(bits_of(number)));
    }
    case KIND_TUPLE: {
        uint64_t hash = 0;
        for (size_t i = 0, length = setl_tuple_length(key); i < length; i++)
            hash = mix(hash, rank_at(setl_tuple_item(key, i), depth + 1));
        return hashed_rank(hash);
    }
    case KIND_USER:
        return hashed_rank(mix(0, rank_at(setl_wrapper(key)->inner, depth + 1)));
    default:
        return hashed_rank(setl_hash(key));
    }
}

Value setl_rank_in_general(Value key)
{
    return rank_at(key, 0);
}

Value setl_rank_of_several(size_t count, const Value *parts)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++)
        hash = mix(hash, equality_rank(parts[i]));
    return hashed_rank(hash);
}

/* A shape is written two bits at a time, after a leading 1. */
enum { SHAPE_CLOSE, SHAPE_NUMBER, SHAPE_STRING, SHAPE_OPEN };

static uint64_t append(uint64_t shape, unsigned symbol)
{
    return shape && !(shape >> 62) ? shape << 2 | symbol : 0;
}

static uint64_t append_shape(uint64_t shape, Value key, bool *has_real)
{
    switch (setl_kind(key)) {
    case KIND_REAL:
        *has_real = true;
        return isnan(setl_real_value(key)) ? 0 : append(shape, SHAPE_NUMBER);
    case KIND_INTEGER:
        return append(shape, SHAPE_NUMBER);
    case KIND_STRING:
        return append(shape, SHAPE_STRING);
    case KIND_TUPLE:
        shape = append(shape, SHAPE_OPEN);
        for (size_t i = 0, length = setl_tuple_length(key); shape && i < length; i++)
            shape = append_shape(shape, setl_tuple_item(key, i), has_real);
        return append(shape, SHAPE_CLOSE);
    default:
        return 0;
    }
}

uint64_t setl_shape(Value key, bool *has_real)
{
    return setl_is_small(key) ? append(1, SHAPE_NUMBER) : append_shape(1, key, has_real);
}

static uint64_t number_rank(double number)
{
    uint64_t bits = bits_of(number + 0.0); /* which makes -0.0 positive */
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* The first bytes, and then the length of a short string, which keeps those apart. */
static uint64_t string_rank(Value string)
{
    StringView view;
    setl_string_view(string, &view);
    uint64_t rank = 0;
    for (size_t i = 0; i < SHORT_STRING_MAX; i++)
        rank = rank << 8 | (i < view.length ? (unsigned char)view.bytes[i] : 0);
    return rank << 8 | (view.length <= SHORT_STRING_MAX ? view.length : UINT8_MAX);
}

uint64_t setl_order_rank(Value key)
{
    /* A larger one is cut short when it meets a real, where C would round it. */
    if (is_exact_integer(key))
        return number_rank((double)setl_small_value(key));
    while (setl_kind(key) == KIND_TUPLE) {
        if (!setl_tuple_length(key))
            return 0;
        key = setl_tuple_item(key, 0);
    }
    return setl_kind(key) == KIND_STRING ? string_rank(key) : number_rank(setl_number_value(key));
}

static Value normal_form(Value v, int depth);

/* The tuple itself is kept for as long as its items are their own normal forms. */
static Value normal_tuple(Value tuple, int depth)
{
    Value result = setl_retain(tuple);
    for (size_t i = 0, length = setl_tuple_length(tuple); i < length; i++) {
        Value item = setl_tuple_item(tuple, i), normal = normal_form(item, depth + 1);
        if (!normal) {
            setl_release(result);
            return 0;
        }
        if (normal == item)
            setl_release(normal);
        else
            result = setl_tuple_put(result, i, normal);
    }
    return result;
}

static Value normal_form(Value v, int depth)
{
    switch (setl_kind(v)) {
    case KIND_REAL: {
        double number = setl_real_value(v);
        if (is_exact_real(number))
            return setl_small((int64_t)number);
        return fabs(number) < (double)EXACT_LIMIT ? setl_retain(v) : 0;
    }
    case KIND_TUPLE:
        if (!setl_is_object(v))
            return v;
        return depth < DEPTH_MAX ? normal_tuple(v, depth) : 0;
    case KIND_USER:
        return 0;
    default:
        return setl_retain(v);
    }
}

Value setl_normal_form(Value v)
{
    return normal_form(v, 0);
}

#include "runtime/set/rankings.h"

#include <math.h>

/* A ranking has a hexadecimal digit for each part: one of these, or a tuple's length above them. */
enum { RANKED_INTEGER = 1, RANKED_REAL, RANKED_STRING, DIGIT_BITS = 4 };

static uint64_t with_digit(uint64_t ranking, size_t digit)
{
    bool fits = ranking && !(ranking >> (64 - DIGIT_BITS) | digit >> DIGIT_BITS);
    return fits ? ranking << DIGIT_BITS | digit : 0;
}

/* A set tells -0.0 from 0.0, and has a place for NaN. */
static bool is_ranked_real(double number)
{
    return !isnan(number) && !(number == 0 && signbit(number));
}

/* Gives 0 if there is none. */
static uint64_t with_value(uint64_t ranking, Value v)
{
    switch (setl_kind(v)) {
    case KIND_INTEGER:
        return with_digit(ranking, RANKED_INTEGER);
    case KIND_REAL:
        return is_ranked_real(setl_real_value(v)) ? with_digit(ranking, RANKED_REAL) : 0;
    case KIND_STRING:
        return with_digit(ranking, RANKED_STRING);
    case KIND_TUPLE:
        ranking = with_digit(ranking, RANKED_STRING + 1 + setl_tuple_length(v));
        for (size_t i = 0; ranking && i < setl_tuple_length(v); i++)
            ranking = with_value(ranking, setl_tuple_item(v, i));
        return ranking;
    default:
        return 0;
    }
}

/* An item that is empty can be compared with any list. */
enum { LIST_DEPTH_MAX = 4, EMPTY_LIST = 1 << DIGIT_BITS };

/* For a value whose numbers or strings are of one kind, and all as deep in tuples: a digit for the
 * depth, and one for the kind. Otherwise 0. */
static uint64_t ranking_of_list(Value v, uint64_t depth)
{
    if (setl_kind(v) != KIND_TUPLE) {
        uint64_t kind = with_value(1, v) % (1 << DIGIT_BITS);
        return kind ? depth << DIGIT_BITS | kind : 0;
    }
    if (!depth && !setl_tuple_length(v))
        return EMPTY_LIST;
    size_t length = depth < LIST_DEPTH_MAX ? setl_tuple_length(v) : 0;
    uint64_t common = length ? ranking_of_list(setl_tuple_item(v, 0), depth + 1) : 0;
    for (size_t i = 1; common && i < length; i++)
        common = ranking_of_list(setl_tuple_item(v, i), depth + 1) == common ? common : 0;
    return common;
}

static uint64_t ranking_by_front(Value v)
{
    size_t length = setl_kind(v) == KIND_TUPLE ? setl_tuple_length(v) : 0;
    uint64_t ranking = length && setl_kind(setl_tuple_item(v, 0)) != KIND_TUPLE;
    for (size_t i = 0; ranking && i < length; i++) {
        uint64_t item = ranking_of_list(setl_tuple_item(v, i), 0);
        ranking =
            item ? with_digit(with_digit(ranking, item >> DIGIT_BITS), item % (1 << DIGIT_BITS))
                 : 0;
    }
    return ranking;
}

/* Of two by fronts, or 0. */
static uint64_t common_ranking(uint64_t a, uint64_t b)
{
    if (a == b || a <= 1 || b <= 1)
        return a == b ? a : 0;
    uint8_t low = (uint8_t)a < (uint8_t)b ? (uint8_t)a : (uint8_t)b;
    uint8_t high = (uint8_t)(a ^ b ^ low);
    uint64_t front = low == high || low == EMPTY_LIST ? common_ranking(a >> 8, b >> 8) : 0;
    return front ? front << 8 | high : 0;
}

static uint64_t ranking_by_first(Value v)
{
    size_t length = setl_kind(v) == KIND_TUPLE ? setl_tuple_length(v) : 0;
    return length ? with_value(with_digit(1, length), setl_tuple_item(v, 0)) : 0;
}

uint64_t setl_ranking_with(uint64_t so_far, Value v, RankingSort sort)
{
    uint64_t ranking = sort == RANKED_WHOLLY     ? with_value(1, v)
                       : sort == RANKED_BY_FRONT ? ranking_by_front(v)
                                                 : ranking_by_first(v);
    if (so_far != RANKING_NOT_ASKED && so_far != ranking)
        ranking = sort == RANKED_BY_FRONT ? common_ranking(so_far, ranking) : 0;
    return ranking ? ranking : RANKING_NONE;
}

enum { COMPARED_DEPTH_MAX = 64 };

static int sure_order(Value a, Value b, int depth)
{
    if (setl_kind(a) != KIND_TUPLE || setl_kind(b) != KIND_TUPLE) {
        uint64_t ranking = setl_kind(a) == setl_kind(b) ? with_value(1, a) : 0;
        return ranking && with_value(1, b) ? ORDER_OF(setl_order(a, b), 0) : ORDER_UNSURE;
    }
    size_t a_length = setl_tuple_length(a), b_length = setl_tuple_length(b);
    int order = depth == COMPARED_DEPTH_MAX ? ORDER_UNSURE : 0;
    for (size_t i = 0; !order && i < a_length && i < b_length; i++)
        order = sure_order(setl_tuple_item(a, i), setl_tuple_item(b, i), depth + 1);
    return order ? order : ORDER_OF(a_length, b_length);
}

int setl_sure_order(Value a, Value b)
{
    return sure_order(a, b, 0);
}

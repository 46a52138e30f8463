#include "runtime/set/extremes.h"

#include <math.h>

#include "runtime/builtins.h"
#include "runtime/set/wide.h"

Value setl_asked_for_extreme;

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

uint64_t setl_ranking_with(uint64_t so_far, Value v, RankingSort sort)
{
    uint64_t ranking = sort == RANKED_WHOLLY ? with_value(1, v) : ranking_by_front(v);
    if (so_far != RANKING_NOT_ASKED && so_far != ranking)
        ranking = sort == RANKED_WHOLLY ? 0 : common_ranking(so_far, ranking);
    return ranking ? ranking : RANKING_NONE;
}

static bool is_ranked(Set *set)
{
    if (form_of(set) == FORM_QUEUE)
        return setl_queue_is_ranked(set, RANKED_WHOLLY);
    return is_bits(set) ||
           (form_of(set) == FORM_WORDS && setl_kind(set->head.members[0]) != KIND_ATOM);
}

Value setl_test_ranked(Value v)
{
    if (!setl_is_object_of(v, KIND_SET))
        return setl_boolean(setl_kind(v) == KIND_SET);
    if (is_ranked(as_set(v)))
        return SETL_TRUE;
    setl_asked_for_extreme = ~v;
    return SETL_FALSE;
}

/* For two that have one ranking by their fronts. */
static bool have_one_front(Value a, Value b)
{
    for (size_t i = 0; i < setl_tuple_length(a); i++) {
        Value item = setl_tuple_item(a, i);
        if (setl_kind(item) == KIND_TUPLE)
            return true;
        if (!member_same(item, setl_tuple_item(b, i)))
            return false;
    }
    return true;
}

typedef struct {
    bool is_greatest;
    Value best;
} Contest;

static bool contend(Value member, void *context)
{
    Contest *contest = context;
    if (contest->best && !have_one_front(member, contest->best))
        return false;
    if (!contest->best ||
        (setl_less_than(contest->best, member) == SETL_TRUE) == contest->is_greatest)
        contest->best = member;
    return true;
}

Value setl_extreme_at_hand(Value v, bool is_greatest)
{
    if (!setl_is_object_of(v, KIND_SET) || is_bits(as_set(v)))
        return SETL_OM;
    if (is_ranked(as_set(v)))
        return is_greatest ? setl_last_member(v) : setl_arb(v);
    if (!has_form(v, FORM_QUEUE) || !setl_queue_is_ranked(as_set(v), RANKED_BY_FRONT))
        return SETL_OM;
    Contest contest = {is_greatest, 0};
    setl_queue_read_end(as_set(v), is_greatest, contend, &contest);
    return setl_retain(contest.best);
}

static bool keep_only(Value member, void *kept)
{
    *(Value *)kept = setl_retain(member);
    return false;
}

static int highest_bit(uint64_t word)
{
    return 63 - __builtin_clzll(word);
}

static Value last_of_bitset(const Bitset *bits)
{
    int64_t at = bits->size - 1;
    while (!bits->words[at])
        at--;
    return setl_small((bits->base + at) * 64 + highest_bit(bits->words[at]));
}

static bool keep_later(Value member, void *context)
{
    Value *last = context;
    if (*last == SETL_OM || member_before(*last, member)) {
        setl_release(*last);
        *last = setl_retain(member);
    }
    return true;
}

Value setl_last_member(Value set)
{
    if (set == SETL_EMPTY_SET)
        return SETL_OM;
    if (!setl_is_object(set))
        return mask_is_in_order(set) ? mask_member(set, UINT64_C(1) << highest_bit(set))
                                     : mask_member_at(set, mask_count(set) - 1);
    if (has_form(set, FORM_WIDE))
        return setl_wide_last(set);
    const SetHead *head = &as_set(set)->head;
    if (head->ordered == head->count)
        return setl_retain(head->members[head->count - 1]);
    if (has_form(set, FORM_BITSET))
        return last_of_bitset(&as_set(set)->bits);
    Value last = SETL_OM;
    if (has_form(set, FORM_QUEUE)) {
        setl_queue_read_end(as_set(set), true, keep_only, &last);
        return last;
    }
    setl_asked_for_extreme = ~set;
    if (has_form(set, FORM_HASHED))
        return setl_table_last(&as_set(set)->keyed.table);
    setl_set_each(set, keep_later, &last);
    return last;
}

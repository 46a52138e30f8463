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

uint64_t setl_ranking_of(Value v)
{
    uint64_t ranking = with_value(1, v);
    return ranking ? ranking : RANKING_NONE;
}

static bool is_ranked(Set *set)
{
    if (form_of(set) == FORM_QUEUE)
        return setl_queue_is_ranked(set);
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

Value setl_extreme_at_hand(Value v, bool is_greatest)
{
    if (!setl_is_object_of(v, KIND_SET) || is_bits(as_set(v)) || !is_ranked(as_set(v)))
        return SETL_OM;
    return is_greatest ? setl_last_member(v) : setl_arb(v);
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
    if (has_form(set, FORM_QUEUE))
        return setl_retain(setl_queue_last(as_set(set)));
    setl_asked_for_extreme = ~set;
    if (has_form(set, FORM_HASHED))
        return setl_table_last(&as_set(set)->keyed.table);
    Value last = SETL_OM;
    setl_set_each(set, keep_later, &last);
    return last;
}

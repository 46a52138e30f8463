#include "runtime/set/extremes.h"

#include "runtime/builtins.h"
#include "runtime/set/rankings.h"
#include "runtime/set/wide.h"

Value setl_asked_for_extreme;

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
    RankingSort sort;
    bool is_greatest;
    Value best; /* 0 at first, and om if only a scan can tell */
    size_t seen;
} Contest;

static bool contend(Value member, void *context)
{
    Contest *contest = context;
    Value best = contest->best;
    contest->seen++;
    if (!best) {
        contest->best = member;
        return true;
    }
    if (contest->sort == RANKED_BY_FRONT
            ? !have_one_front(member, best)
            : !member_same(setl_tuple_item(member, 0), setl_tuple_item(best, 0)))
        return false;
    int order = setl_sure_order(member, best);
    contest->best = order == ORDER_UNSURE                 ? SETL_OM
                    : (order > 0) == contest->is_greatest ? member
                                                          : best;
    return order != ORDER_UNSURE;
}

Value setl_extreme_at_hand(Value v, bool is_greatest)
{
    if (!setl_is_object_of(v, KIND_SET) || is_bits(as_set(v)) || !is_ranked(as_set(v)))
        return SETL_OM;
    return is_greatest ? setl_last_member(v) : setl_arb(v);
}

/* A scan for the least compares each member with one that has the least first item. One for the
 * greatest may compare any two. */
Value setl_extreme_among_ties(Value v, bool is_greatest, size_t *seen)
{
    Set *set = as_set(v);
    if (!setl_is_object_of(v, KIND_SET) || form_of(set) != FORM_QUEUE)
        return SETL_OM;
    Contest contest = {.sort = RANKED_BY_FRONT, .is_greatest = is_greatest};
    if (!setl_queue_is_ranked(set, contest.sort))
        contest.sort = RANKED_BY_FIRST;
    if ((is_greatest && contest.sort == RANKED_BY_FIRST) ||
        !setl_queue_is_ranked(set, contest.sort))
        return SETL_OM;
    setl_queue_read_end(set, is_greatest, contend, &contest);
    *seen = contest.seen;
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
        return setl_retain(mask_is_in_order(set) ? mask_member(set, UINT64_C(1) << highest_bit(set))
                                                 : mask_member_at(set, mask_count(set) - 1));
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

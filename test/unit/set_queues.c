/* Queues deeper than those of set_properties.c, the abridged values that they are sorted by, and
 * when a set becomes one. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "runtime/builtins.h"
#include "runtime/index/index.h"
#include "runtime/set/abridge.h"
#include "runtime/set/extremes.h"
#include "test/unit/set_members.h"

enum { UNIVERSE = 12000 };

static int order_values(const void *a, const void *b)
{
    return setl_order(*(const Value *)a, *(const Value *)b);
}

/* Abridging */

static Value edge_integer(void)
{
    int64_t n = (INT64_C(1) << below(63)) + (int64_t)below(3) - 1;
    return setl_integer(below(2) ? n : -n);
}

static Value edge_real(void)
{
    static const double reals[] = {-INFINITY, -1e300, -1, -0.0, 0, 1e-300, 1, INFINITY, NAN, -NAN};
    return setl_real(reals[below(COUNT_OF(reals))]);
}

static Value nested_value(int depth)
{
    static Source *const sources[] = {edge_integer, edge_integer, digit, digit,      edge_real,
                                      truth,        atom,         word,  short_word, few_letters};
    if (!depth || !below(3))
        return sources[below(COUNT_OF(sources))]();
    Value items[80];
    size_t count = below(depth > 1 || below(4) ? 4 : COUNT_OF(items));
    for (size_t i = 0; i < count; i++)
        items[i] = i + 1 < count && !below(20) ? SETL_OM : nested_value(depth - 1);
    return below(2) ? tuple_of(count, items) : setl_set_of(count, items);
}

static void check_abridging(void)
{
    static Value values[UNIVERSE];
    for (size_t i = 0; i < UNIVERSE; i++)
        values[i] = nested_value((int)below(4));
    qsort(values, UNIVERSE, sizeof *values, order_values);
    for (size_t i = 1; i < UNIVERSE; i++) {
        uint64_t earlier = setl_abridged(values[i - 1]), later = setl_abridged(values[i]);
        assert(setl_same(values[i - 1], values[i]) ? earlier == later : earlier <= later);
    }
    members_release(values, UNIVERSE);

    Value couples[2];
    for (int i = 0; i < 2; i++)
        couples[i] = setl_set_of(2, (Value[]){setl_small(60000), setl_small(60001 + i)});
    assert(setl_abridged(couples[0]) < setl_abridged(couples[1]));
    members_release(couples, 2);
}

/* Members that rise with their numbers */

typedef Value Numbered(int64_t n);

static Value sparse(int64_t n)
{
    return setl_small((n - 100) * 100003);
}

static Value timed(int64_t n)
{
    return setl_pair(setl_real((double)(n >> 3)), setl_small(n));
}

/* All their keys tie. */
static Value long_text(int64_t n)
{
    char text[40];
    snprintf(text, sizeof text, "one long beginning %06d", (int)n);
    return setl_string_from_c(text);
}

/* Keys lack the last bits of these. */
static Value four_bits(int64_t n)
{
    Value members[] = {setl_small(n / 600), setl_small(20 + n / 50 % 12),
                       setl_small(40 + n / 5 % 10), setl_small(55 + n % 5)};
    return setl_set_of(COUNT_OF(members), members);
}

static Value take_first(Value set, Numbered *numbered, bool *present)
{
    size_t first = 0;
    while (!present[first])
        first++;
    present[first] = false;
    Value expected = numbered((int64_t)first);
    assert(setl_same(setl_set_member(set, 0), expected));
    set = below(2) ? setl_set_less_first(set) : setl_set_take_out(set, expected);
    setl_release(expected);
    return set;
}

static Value change_any(Value set, Numbered *numbered, bool *present, bool adds)
{
    size_t n = below(UNIVERSE);
    Value member = numbered((int64_t)n);
    assert(below(4) || setl_set_has(set, member) == present[n]);
    present[n] = adds;
    set = adds ? setl_set_with(set, setl_retain(member)) : setl_set_take_out(set, member);
    setl_release(member);
    return set;
}

static void check_growing_and_shrinking(Numbered *numbered)
{
    static bool present[UNIVERSE];
    Value set = SETL_EMPTY_SET;
    unsigned height = 0;
    for (int step = 0; step < UNIVERSE || set != SETL_EMPTY_SET; step++) {
        for (int i = step < UNIVERSE ? 3 : 0; i > 0; i--)
            set = change_any(set, numbered, present, true);
        set = take_first(set, numbered, present);
        if (!below(4))
            set = change_any(set, numbered, present, false);
        if (has_form(set, FORM_QUEUE) && as_set(set)->queue.tree.height > height)
            height = as_set(set)->queue.tree.height;
    }
    assert(height >= 2 && !memchr(present, true, sizeof present));
}

/* Changing form */

static Value shuffled_set(int64_t count, Numbered *numbered)
{
    Value set = SETL_EMPTY_SET;
    for (int64_t i = 0; i <= count; i++)
        set = setl_set_with(set, numbered(i * 7919 % (count + 1)));
    return set;
}

static Value queue_of(int64_t count, Numbered *numbered)
{
    return setl_set_less_first(shuffled_set(count, numbered));
}

/* Pairs that begin with reals become a map only when they are applied. */
static Value timed_map_of(int64_t count)
{
    Value set = shuffled_set(count, timed);
    setl_release(setl_image(set, setl_real(1)));
    return set;
}

static void check_searched_for_itself(void)
{
    enum { COUNT = 100 };
    Value set = SETL_EMPTY_SET;
    for (int64_t i = 0; i <= COUNT; i++)
        set = setl_set_with(set, setl_set_progression(1000 - i, 1000, COUNT));
    set = setl_set_less_first(set);
    assert(has_form(set, FORM_QUEUE) && count_of(set) == COUNT && !setl_set_has(set, set));
    setl_release(set);
}

static void check_debt(void)
{
    enum { COUNT = 500 };
    Value searched = queue_of(COUNT, sparse);
    assert(has_form(searched, FORM_QUEUE));
    for (int64_t i = 0; i < 4 * (int64_t)COUNT; i++)
        assert(setl_set_has(searched, sparse(i)) == (i > 0 && i <= COUNT));
    assert(has_form(searched, FORM_HASHED));

    int taken = 0;
    for (; !has_form(searched, FORM_QUEUE); taken++)
        searched = setl_set_with(setl_set_less_first(searched), sparse(COUNT + 1 + taken));
    assert(taken > 10 * COUNT && taken < 20 * COUNT);
    setl_release(searched);
}

static void check_large_map_waits(void)
{
    Value map = setl_set_less_first(timed_map_of(1000));
    assert(is_map(as_set(map)));
    for (int i = 0; i < 40; i++)
        map = setl_set_less_first(map);
    assert(has_form(map, FORM_QUEUE));
    setl_release(map);
}

static void check_ranking(void)
{
    Value set = timed_map_of(19);
    setl_queue_fund = 4;
    assert(setl_test_ranked(set) == SETL_FALSE);
    set = setl_set_take_out(set, timed(19));
    assert(has_form(set, FORM_QUEUE) && setl_test_ranked(set) == SETL_TRUE);
    assert(setl_same(setl_last_member(set), timed(18)));
    set = setl_set_with(set, timed(100));
    assert(setl_test_ranked(set) == SETL_TRUE);
    set = setl_set_with(set, setl_pair(setl_real(NAN), setl_small(1)));
    assert(has_form(set, FORM_QUEUE) && setl_test_ranked(set) == SETL_FALSE);
    setl_release(set);
}

static void check_ranking_by_front(void)
{
    Value set = SETL_EMPTY_SET;
    setl_queue_fund = INT32_MAX;
    for (int64_t i = 0; i < 100; i++) {
        Value path[] = {setl_small(100 - i), setl_small(0), setl_small(0), setl_small(0)};
        set = setl_set_with(set, setl_pair(setl_small(i / 40), setl_tuple_of(1 + i % 4, path)));
    }
    set = setl_set_less_first(set);
    assert(has_form(set, FORM_QUEUE) && setl_test_ranked(set) == SETL_FALSE);
    size_t seen;
    for (int is_greatest = 0; is_greatest < 2; is_greatest++) {
        Value end = setl_extreme_among_ties(set, is_greatest, &seen);
        assert(setl_tuple_item(setl_tuple_item(end, 1), 0) == setl_small(is_greatest ? 20 : 61));
        assert(seen == (is_greatest ? 21 : 40));
        setl_release(end);
    }
    set = setl_set_with(set, setl_pair(setl_small(1), setl_small(1)));
    assert(setl_extreme_among_ties(set, true, &seen) == SETL_OM);
    Value least = setl_extreme_among_ties(set, false, &seen);
    assert(setl_tuple_item(setl_tuple_item(least, 1), 0) == setl_small(61));
    setl_release(least);
    set = setl_set_with(set, setl_pair(setl_small(0), setl_small(1)));
    assert(setl_extreme_among_ties(set, false, &seen) == SETL_OM);
    setl_release(set);
}

/* The rows are too long to be ranked wholly, and all tie on their first items. */
static void check_ties_earn_index(void)
{
    enum { COUNT = 1000, LENGTH = 14, ASKINGS = 20 };
    Value set = SETL_EMPTY_SET, items[LENGTH];
    setl_queue_fund = INT32_MAX;
    for (int64_t i = 0; i < COUNT; i++) {
        for (size_t at = 0; at < LENGTH; at++)
            items[at] = setl_small(at ? i * 7919 % COUNT : 0);
        set = setl_set_with(set, setl_tuple_of(LENGTH, items));
    }
    set = setl_set_less_first(set);
    assert(has_form(set, FORM_QUEUE) && setl_extreme_at_hand(set, false) == SETL_OM);
    for (int i = 0; i < ASKINGS; i++) {
        Value least = setl_extreme(set, setl_small(VIEW_MEMBERS), SETL_FALSE);
        assert(setl_tuple_item(least, 1) == setl_small(1));
        setl_release(least);
    }
    assert(setl_is_watched(set) && has_form(set, FORM_QUEUE));
    setl_drop_all_indexes();
    setl_release(set);
}

static void check_applied_map_stays(void)
{
    enum { COUNT = 1000 };
    setl_queue_fund = 0;
    Value map = setl_set_less_first(timed_map_of(COUNT));
    int changes = 0;
    while (count_of(map) > 1) {
        map = setl_set_less_first(map);
        changes += has_form(map, FORM_QUEUE);
        setl_release(setl_image(map, setl_real(1)));
    }
    assert(changes == 1);
    setl_release(map);
}

int main(void)
{
    setl_memory_start();
    choose_members(false);
    round_number = 1;
    check_abridging();
    check_large_map_waits();
    check_ranking();
    check_debt();
    Numbered *const sources[] = {sparse, timed, long_text, four_bits};
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        check_growing_and_shrinking(sources[i]);
    check_searched_for_itself();
    check_ranking_by_front();
    check_ties_earn_index();
    check_applied_map_stays();
    return 0;
}

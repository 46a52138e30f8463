/* When sets are numbered and when they stop being so. set_properties.c checks what they hold. */
#include <assert.h>
#include <stdio.h>

#include "runtime/builtins.h"
#include "runtime/set/map.h"
#include "runtime/set/numbering.h"

enum { HOT = 20000 };

typedef Value Source(int n);

static Value name(int n)
{
    char text[32];
    return setl_string(text, (size_t)snprintf(text, sizeof text, "a long name %d", n));
}

static Value short_name(int n)
{
    char text[16];
    return setl_string(text, (size_t)snprintf(text, sizeof text, "n%d", n));
}

static Value fact(int n)
{
    return setl_pair(name(n % 2), setl_small(n));
}

static Value state(int n)
{
    return setl_set_of(2, (Value[]){name(n), name(n + 1)});
}

static Value long_text(int n)
{
    char text[4096] = {(char)n};
    return setl_string(text, sizeof text);
}

static Value sparse_integer(int n)
{
    return setl_small(n * INT64_C(100000));
}

static Value set_of(Source *source, int first, int count)
{
    Value set = SETL_EMPTY_SET;
    for (int n = first; n < first + count; n++)
        set = setl_set_with(set, source(n));
    return set;
}

static void meet(Value a, Value b, int times, int common)
{
    while (times-- > 0)
        assert(setl_common_count(a, b) == setl_small(common));
}

static bool is_numbered_after(Source *source, int count, int times)
{
    setl_numbering_start_over(false);
    Value a = set_of(source, 0, count), b = set_of(source, count / 2, count);
    meet(a, b, times, count - count / 2);
    bool are_numbered = numbers_line_up(a, b);
    members_release((Value[]){a, b}, 2);
    return are_numbered;
}

static void check_start(void)
{
    assert(!is_numbered_after(name, 8, 100) && is_numbered_after(name, 8, HOT));
    assert(is_numbered_after(short_name, 8, HOT) && is_numbered_after(state, 8, HOT));
    assert(is_numbered_after(name, 3000, 200));
    assert(!is_numbered_after(name, UNIVERSE_MAX, 20));
    assert(!is_numbered_after(long_text, 8, HOT) && !is_numbered_after(sparse_integer, 8, HOT));
}

/* Members that never recur are hardly ever numbered, and do not spoil it for those that do. */
static void check_losses(void)
{
    setl_numbering_start_over(false);
    Value a = set_of(name, 0, 8), b = set_of(name, 4, 8);
    int numbered = 0;
    for (int round = 0; round < HOT; round++) {
        Value fresh = setl_set_union(set_of(state, 8 * round, 4), set_of(state, 8 * round + 4, 4));
        numbered += is_numbered(fresh);
        setl_release(fresh);
        meet(a, b, 1, 4);
        meet(a, b, round % 2, 4);
    }
    assert(numbered > 0 && numbered < HOT / 10);
    assert(numbers_line_up(a, b) && universe_of(a)->count == 12);
    members_release((Value[]){a, b}, 2);
}

/* As a search makes its states, with no algebra. */
static bool copies_are_numbered(Source *source, int kinds)
{
    setl_numbering_start_over(false);
    Value start = set_of(source, 0, 8), now = setl_retain(start);
    for (int n = 8; n < 10 * HOT; n++) {
        Value leaving = source((n - 8) % kinds);
        Value next = setl_set_less(setl_retain(now), leaving);
        next = setl_set_with(next, source(n % kinds));
        assert(count_of(next) == 8 && setl_set_hash(next));
        members_release((Value[]){leaving, now}, 2);
        now = next;
    }
    bool is_numbered_now = is_numbered(now);
    assert(!is_numbered(start));
    members_release((Value[]){start, now}, 2);
    return is_numbered_now;
}

static void check_wear(void)
{
    setl_numbering_start_over(false);
    Value a = set_of(short_name, 0, 8), b = set_of(short_name, 4, 8);
    meet(a, b, HOT, 4);
    assert(is_numbered(a));
    for (int i = 0; i < 100 * HOT; i++)
        assert(setl_set_has(a, short_name(7)));
    assert(has_form(a, FORM_WORDS));
    b = setl_set_with(b, short_name(0));
    assert(has_form(b, FORM_WORDS));
    members_release((Value[]){a, b}, 2);
}

static void check_twin(void)
{
    setl_numbering_start_over(true);
    Value map = set_of(fact, 0, 20), part = set_of(fact, 0, 3);
    assert(is_map(as_set(map)) && setl_set_is_subset(part, map));
    assert(is_map(as_set(map)) && is_numbered(part) && universe_of(part)->holders == 3);
    Value first = fact(0);
    map = setl_set_less(map, first);
    assert(universe_of(part)->holders == 2 && !setl_set_is_subset(part, map));
    members_release((Value[]){map, part, first}, 3);
}

/* A member on loan outlives the change, and a universe lets go of its own with its last set. */
static void check_holders(void)
{
    setl_numbering_start_over(true);
    Value a = set_of(name, 0, 3), b = set_of(name, 0, 4), lent = setl_set_member(b, 0);
    Value admitted = setl_retain(setl_set_member(a, 0));
    meet(a, b, 1, 3);
    assert(is_numbered(b) && setl_object(lent)->holders == 1 && setl_same(lent, admitted));
    setl_numbering_start_over(false);
    members_release((Value[]){a, b}, 2);
    assert(setl_object(admitted)->holders == 1);
    setl_release(admitted);
}

static void check_limits(void)
{
    setl_numbering_start_over(true);
    Value all = set_of(name, 0, 2), other = set_of(name, 0, 3);
    meet(all, other, 1, 2);
    for (int n = 2; n < UNIVERSE_MAX; n++)
        all = setl_set_with(all, name(n));
    assert(is_numbered(all) && count_of(all) == UNIVERSE_MAX);
    Value a = set_of(name, 1, 2), b = set_of(name, 2, 2);
    meet(a, b, 1, 1);
    assert(numbers_line_up(a, b) && universe_of(a)->count == 3);
    all = setl_set_with(all, name(UNIVERSE_MAX));
    assert(!is_numbered(all) && count_of(all) == UNIVERSE_MAX + 1);
    meet(other, a, 1, 2);
    assert(numbers_line_up(other, a) && numbers_line_up(a, b));
    members_release((Value[]){all, other, a, b}, 4);
}

static Value result_of_round(int members)
{
    setl_numbering_start_over(true);
    return setl_set_intersection(set_of(name, 0, members), set_of(name, 0, 2));
}

/* A job that keeps a small result from each round would keep each round's universe. */
static void check_memory_of_universes(void)
{
    enum { ROUNDS = 1000, MEMBERS = 400 };
    Value kept[ROUNDS];
    size_t pinned = 0;
    for (int round = 0; round < ROUNDS; round++) {
        kept[round] = result_of_round(MEMBERS);
        pinned += is_numbered(kept[round]) ? universe_of(kept[round])->count : 0;
    }
    assert(is_numbered(kept[0]) && pinned < ROUNDS * MEMBERS / 2);
    members_release(kept, ROUNDS);
    Value next = result_of_round(MEMBERS);
    assert(is_numbered(next));
    setl_release(next);
}

/* As a constant meets the sets of each round. */
static void check_moves(void)
{
    enum { ROUNDS = 100, MEMBERS = 10 };
    Value constant = set_of(name, 0, MEMBERS);
    for (int round = 0; round < ROUNDS; round++) {
        setl_numbering_start_over(true);
        Value a = set_of(name, 0, 3), b = set_of(name, 1, 3);
        meet(a, b, 1, 2);
        meet(a, constant, 1, 3);
        assert(round > 10 || numbers_line_up(a, constant));
        members_release((Value[]){a, b}, 2);
    }
    Value retired = as_set(constant)->numbered.retired;
    assert(is_numbered(constant) && setl_tuple_length(retired) < 20 * MEMBERS);
    assert(setl_kind(setl_tuple_item(retired, 0)) == KIND_STRING);
    setl_release(constant);
}

int main(void)
{
    setl_memory_start();
    check_start();
    check_losses();
    assert(copies_are_numbered(name, 20) && !copies_are_numbered(short_name, 20));
    assert(!copies_are_numbered(name, INT32_MAX));
    check_wear();
    check_twin();
    check_holders();
    check_limits();
    check_memory_of_universes();
    check_moves();
    setl_numbering_start_over(false);
    puts("numbering agrees");
    return 0;
}

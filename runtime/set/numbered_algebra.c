/* Combining and counting two numbered sets of one universe. */
#include "runtime/builtins.h"
#include "runtime/set/algebra.h"
#include "runtime/set/numbering.h"

static int64_t cost_of_rests(Value a, Value b)
{
    enum { COST_OF_CALL = 10, COST_OF_MEMBER = 2 };
    size_t walked = has_bits(a) && has_bits(b) ? 0 : count_of(count_of(a) < count_of(b) ? a : b);
    return COST_OF_CALL + COST_OF_MEMBER * (int64_t)walked;
}

/* Consumes the first. */
static OUT_OF_LINE Value combine_rests(Keep keep, Value a, Value b)
{
    return (keep == UNION          ? setl_set_union
            : keep == INTERSECTION ? setl_set_intersection
            : keep == DIFFERENCE   ? setl_set_difference
                                   : setl_set_symmetric_difference)(a, setl_retain(b));
}

/* The sum of the terms of the bits of `now`, given that of the bits of `before`. */
static ALWAYS_INLINE uint64_t revised_sum(uint64_t sum, const uint32_t *terms, uint64_t before,
                                          uint64_t now)
{
    for (uint64_t changed = before ^ now; changed; changed &= changed - 1) {
        uint64_t term = terms[__builtin_ctzll(changed)];
        sum += now & changed & -changed ? term : -term;
    }
    return sum;
}

/* A set that was hashed and is changed a little, as a state is in a search, will be hashed again.
 */
static ALWAYS_INLINE bool keeps_sum(Keep keep, const Set *set, const Set *other)
{
    enum { LEAST_RATIO = 6 };
    return set->numbered.sum && keep != INTERSECTION && other->numbered.rest == SETL_EMPTY_SET &&
           other->head.count * LEAST_RATIO <= set->head.count;
}

/* The set itself if it has one holder, or else a new one that has all but its low bits. */
static ALWAYS_INLINE Set *cell_for_result(Set *old)
{
    if (old->head.object.holders == 1) {
        numbered_forget_members(old);
        old->hash = 0;
        return old;
    }
    Set *set = set_new(FORM_NUMBERED);
    set->numbered.universe = universe_retain(old->numbered.universe);
    set->numbered.rest = setl_retain(old->numbered.rest);
    set->numbered.retired = 0;
    return set;
}

/* The rests come first, since memory may run out there. */
static ALWAYS_INLINE Value combine(Keep keep, Set *old, Set *other)
{
    const Numbers *left = &old->numbered, *right = &other->numbered;
    Universe *universe = left->universe;
    universe->gain += gain_of_merge(universe, old->head.count, other->head.count);
    uint64_t sum = keeps_sum(keep, old, other) ? left->sum : 0;
    for (size_t at = 0; sum && at < NUMBERED_WORDS; at++)
        sum = revised_sum(sum, universe->terms + at * 64, left->low[at],
                          COMBINE_BITS(keep, left->low[at], right->low[at]));
    Set *set = cell_for_result(old);
    Numbers *result = &set->numbered;
    size_t count = 0;
    if ((result->rest | right->rest) != SETL_EMPTY_SET) {
        universe->gain -= cost_of_rests(result->rest, right->rest);
        result->rest = combine_rests(keep, result->rest, right->rest);
        count = count_of(result->rest);
    }
#pragma GCC unroll 4
    for (int at = 0; at < NUMBERED_WORDS; at++) {
        result->low[at] = COMBINE_BITS(keep, left->low[at], right->low[at]);
        count += (size_t)__builtin_popcountll(result->low[at]);
    }
    result->sum = sum;
    set->head.count = (uint32_t)count;
    old->head.object.holders -= set != old;
    setl_release(setl_from_object(other));
    return keep == UNION ? setl_from_object(set) : numbered_settle(set);
}

Value setl_numbered_combine(Keep keep, Value a, Value b)
{
    if (keep == DIFFERENCE)
        return combine(DIFFERENCE, as_set(a), as_set(b));
    bool swaps = count_of(a) < count_of(b);
    Set *larger = as_set(swaps ? b : a), *smaller = as_set(swaps ? a : b);
    return keep == UNION          ? combine(UNION, larger, smaller)
           : keep == INTERSECTION ? combine(INTERSECTION, smaller, larger)
                                  : combine(SYMMETRIC_DIFFERENCE, larger, smaller);
}

size_t setl_numbered_common(Value a, Value b)
{
    const Numbers *left = &as_set(a)->numbered, *right = &as_set(b)->numbered;
    left->universe->gain += gain_of_merge(left->universe, count_of(a), count_of(b));
    size_t count = 0;
#pragma GCC unroll 4
    for (int at = 0; at < NUMBERED_WORDS; at++)
        count += (size_t)__builtin_popcountll(left->low[at] & right->low[at]);
    if (left->rest == SETL_EMPTY_SET || right->rest == SETL_EMPTY_SET)
        return count;
    left->universe->gain -= cost_of_rests(left->rest, right->rest);
    return count + (size_t)setl_small_value(setl_common_count(left->rest, right->rest));
}

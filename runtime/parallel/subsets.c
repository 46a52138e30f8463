/* Numbers the rounds of a loop over `pow s` or `k npow s`. Subsets stand in order of size, and
 * those of one size as their members do. */
#include "runtime/parallel/subsets.h"

#include "runtime/abi/support.h"
#include "runtime/builtins.h"
#include "runtime/parallel/rounds.h"

typedef struct {
    Value set;
    uint64_t count;       /* of its members */
    uint64_t least, most; /* sizes */
} Family;

static Family family_of(Value left, Value right)
{
    bool set_is_left = setl_kind(left) == KIND_SET;
    Value set = set_is_left ? left : right, size = set_is_left ? right : left;
    uint64_t count = setl_set_count(set);
    if (size == SETL_OM)
        return (Family){set, count, 0, count};
    return (Family){set, count, (uint64_t)setl_small_value(size), (uint64_t)setl_small_value(size)};
}

/* Or else more than MOST_ROUNDS. */
static uint64_t binomial(uint64_t count, uint64_t size)
{
    unsigned __int128 ways = size <= count;
    for (uint64_t i = 0; ways && i < size && i < count - size && ways <= MOST_ROUNDS; i++)
        ways = ways * (count - i) / (i + 1);
    return ways <= MOST_ROUNDS ? (uint64_t)ways : MOST_ROUNDS + 1;
}

/* Of the subsets that are smaller than this. */
static uint64_t count_below(const Family *family, uint64_t size)
{
    uint64_t total = 0;
    for (uint64_t smaller = family->least; smaller < size && total <= MOST_ROUNDS; smaller++)
        total += binomial(family->count, smaller);
    return total;
}

/* A tuple of them in order. */
static Value members_of(Value set)
{
    Value iterable = setl_iterable(setl_retain(set));
    uint64_t extent = setl_walk_extent(iterable);
    Value members = setl_walk_rest(iterable, extent, extent, setl_small(LIST_ELEMENTS));
    setl_release(iterable);
    return members;
}

/* From 1; om comes before the first. */
static uint64_t number_of(const Family *family, Value subset)
{
    if (subset == SETL_OM)
        return 0;
    uint64_t wanted = setl_set_count(subset), number = count_below(family, wanted) + 1;
    Value members = members_of(family->set);
    for (uint64_t i = 0; wanted; i++)
        if (setl_set_has(subset, setl_tuple_item(members, i)))
            wanted--;
        else
            number += binomial(family->count - i - 1, wanted - 1);
    setl_release(members);
    return number;
}

static Value subset_numbered(const Family *family, uint64_t number)
{
    uint64_t wanted = family->least, before = number - 1;
    for (; before >= binomial(family->count, wanted); wanted++)
        before -= binomial(family->count, wanted);
    Value members = members_of(family->set), subset = SETL_EMPTY_SET;
    for (uint64_t i = 0; wanted; i++) {
        uint64_t with_it = binomial(family->count - i - 1, wanted - 1);
        if (before < with_it) {
            subset = setl_set_with(subset, setl_retain(setl_tuple_item(members, i)));
            wanted--;
        } else {
            before -= with_it;
        }
    }
    setl_release(members);
    return subset;
}

SetlPace setl_pace_of_subsets(Value latest, Value left, Value right)
{
    Family family = family_of(left, right);
    uint64_t total = count_below(&family, family.most + 1);
    if (total > MOST_ROUNDS)
        return (SetlPace){0};
    uint64_t done = number_of(&family, latest);
    return (SetlPace){.done = done, .left = total - done};
}

Value setl_subset_ahead(Value latest, Value rounds, Value left, Value right)
{
    if (rounds == setl_small(0))
        return setl_retain(latest);
    Family family = family_of(left, right);
    return subset_numbered(&family,
                           number_of(&family, latest) + (uint64_t)setl_small_value(rounds));
}

/* `pow` and `npow`, whole or a subset at a time.
 *
 * Subsets stand in order of size, and those of one size as their members do. So the next is found
 * as in counting: the last member that can move up does, and those after it follow close behind. */
#include "runtime/builtins.h"
#include "runtime/set/form.h"
#include "runtime/set/operands.h"
#include "runtime/value/integer.h"

/* Masks in order */

static uint64_t lowest_bits(uint64_t bits, size_t count)
{
    uint64_t rest = bits, lowest = bits & -bits, run = (lowest << count) - lowest;
    if ((bits & run) == run) /* as for any part of a range */
        return run;
    while (count-- > 0)
        rest &= rest - 1;
    return bits ^ rest;
}

static uint64_t highest_bit(uint64_t bits)
{
    return UINT64_C(1) << (63 - __builtin_clzll(bits));
}

/* Or 0. */
static ALWAYS_INLINE uint64_t next_bits(uint64_t all, uint64_t chosen)
{
    uint64_t movable = chosen == all ? 0 : chosen & (highest_bit(all ^ chosen) - 1);
    if (!movable)
        return 0;
    uint64_t mover = highest_bit(movable), staying = movable ^ mover;
    size_t moving = (size_t)__builtin_popcountll(chosen ^ staying);
    return staying | lowest_bits(all & -(mover << 1), moving);
}

static Value next_submask(Value mask, Value subset)
{
    uint64_t chosen = 0;
    /* A part of a signed mask may be a plain one. */
    if (subset != SETL_EMPTY_SET)
        chosen = mask_bits(subset) << (mask_tag(subset) == mask_tag(mask) ? 0 : -MASK_LOWEST);
    uint64_t next = next_bits(mask_bits(mask), chosen);
    return next ? mask_from_bits(mask_tag(mask), next) : SETL_OM;
}

/* Any set */

/* A set's members in order, borrowed. They stay where they are while nothing searches the set. */
typedef struct {
    Value set;
    size_t count;
    const Value *members;
    Value spelled[MASK_WIDTH];
} Listing;

static ALWAYS_INLINE void list_members(Value set, Listing *listing)
{
    listing->set = set;
    listing->members = listing->spelled;
    listing->count = setl_is_object(set) ? count_of(set) : mask_spell(set, listing->spelled);
    if (!setl_is_object(set))
        return;
    const SetHead *head = &as_set(set)->head;
    listing->members = head->ordered == head->count ? head->members : NULL;
}

static ALWAYS_INLINE Value listed(const Listing *listing, size_t index)
{
    return listing->members ? listing->members[index] : setl_set_member(listing->set, index);
}

static size_t index_of(const Listing *listing, Value member)
{
    size_t low = 0;
    for (size_t count = listing->count, half; (half = count / 2) > 0; count -= half)
        low += member_before(member, listed(listing, low + half)) ? 0 : half;
    return low;
}

/* Where the members of the last subset stood among all. A walk goes on from that one, but walks
 * may nest, so these are only guesses. */
static uint32_t last_places[MASK_WIDTH];

/* Of the member at `at` of a subset. */
static inline size_t place_of(const Listing *all, const Listing *subset, size_t at)
{
    Value member = listed(subset, at);
    size_t guess = last_places[at % MASK_WIDTH];
    return guess < all->count && listed(all, guess) == member ? guess : index_of(all, member);
}

/* The set of the first `kept` members of `old`, and then those of `all` from `start`. */
static ALWAYS_INLINE Value spliced(const Listing *old, size_t kept, const Listing *all,
                                   size_t start, size_t size)
{
    Set *array = setl_array_new(size);
    Value *members = array->head.members;
    for (size_t i = 0; i < kept; i++)
        members[i] = setl_retain(listed(old, i));
    for (size_t i = kept; i < size; i++, start++) {
        last_places[i % MASK_WIDTH] = (uint32_t)start;
        members[i] = setl_retain(listed(all, start));
    }
    return size && has_form(all->set, FORM_WORDS) ? setl_array_finish_words(array, size)
                                                  : setl_array_finish(array, size);
}

/* Each gives om if there is none. */

static Value first_subset(Value set, size_t size)
{
    if (size > count_of(set))
        return SETL_OM;
    if ((set & 15) == TAG_MASK)
        return lowest_bits(mask_bits(set), size) | TAG_MASK;
    Listing all;
    list_members(set, &all);
    return spliced(&all, 0, &all, 0, size);
}

static OUT_OF_LINE Value next_by_listing(Value set, Value subset)
{
    Listing all, old;
    list_members(set, &all);
    list_members(subset, &old);
    for (size_t at = old.count; at-- > 0;) {
        size_t place = place_of(&all, &old, at);
        if (place < all.count - old.count + at)
            return spliced(&old, at, &all, place + 1, old.count);
    }
    return SETL_OM;
}

static OUT_OF_LINE Value next_in_general(Value set, Value subset)
{
    return !setl_is_object(set) && mask_is_in_order(set) ? next_submask(set, subset)
                                                         : next_by_listing(set, subset);
}

static ALWAYS_INLINE Value next_of_same_size(Value set, Value subset)
{
    if ((set & 15) != TAG_MASK)
        return next_in_general(set, subset);
    uint64_t next = next_bits(set ^ TAG_MASK, subset ^ TAG_MASK);
    return next ? next | TAG_MASK : SETL_OM;
}

static Value next_subset(Value set, Value subset)
{
    Value next = next_of_same_size(set, subset);
    return next != SETL_OM ? next : first_subset(set, count_of(subset) + 1);
}

/* The operators */

/* Checks the operands of `npow`. */
static size_t size_wanted(Value left, Value right)
{
    bool set_is_left = is_set(left);
    Value wanted = set_is_left ? right : left;
    if (!is_set(set_is_left ? left : right) || setl_kind(wanted) != KIND_INTEGER)
        setl_fault_operands("npow", left, right);
    if (setl_number_value(wanted) < 0)
        setl_fault_operand(set_is_left, wanted, "npow needs a size that is not negative");
    return setl_is_small(wanted) ? (size_t)setl_small_value(wanted) : SIZE_MAX;
}

Value setl_next_of_pow(Value set, Value subset)
{
    require_set(0, set, "pow");
    return subset == SETL_OM ? SETL_EMPTY_SET : next_subset(set, subset);
}

static OUT_OF_LINE Value first_of_npow(Value left, Value right)
{
    size_t size = size_wanted(left, right);
    return first_subset(is_set(left) ? left : right, size);
}

Value setl_next_of_npow(Value left, Value right, Value subset)
{
    if (subset == SETL_OM)
        return first_of_npow(left, right);
    return next_of_same_size(is_set(right) ? right : left, subset);
}

/* The set of `count` subsets in a row, of which the first has `size` members. */
static Value subsets_from(Value set, size_t size, size_t count)
{
    Set *subsets = setl_array_new(count);
    Value *members = subsets->head.members;
    members[0] = first_subset(set, size);
    for (size_t i = 1; i < count; i++)
        members[i] = next_subset(set, members[i - 1]);
    return setl_array_finish(subsets, count);
}

Value setl_pow(Value set)
{
    require_set(0, set, "pow");
    size_t count = count_of(set);
    if (count >= 64 || UINT64_C(1) << count > SET_COUNT_MAX)
        setl_fault("pow of %zu members would have 2 ** %zu, and a set can have at most %d", count,
                   count, SET_COUNT_MAX);
    return subsets_from(set, 0, (size_t)1 << count);
}

/* The number of ways to choose `size` <= `count` members, or more than SET_COUNT_MAX. */
static uint64_t binomial(size_t count, size_t size)
{
    uint64_t ways = 1;
    for (size_t i = 0; i < size && i < count - size && ways <= SET_COUNT_MAX; i++)
        ways = ways * (count - i) / (i + 1);
    return ways;
}

Value setl_npow(Value left, Value right)
{
    size_t size = size_wanted(left, right);
    Value set = is_set(left) ? left : right;
    size_t count = count_of(set);
    if (size > count)
        return SETL_EMPTY_SET;
    uint64_t ways = binomial(count, size);
    if (ways > SET_COUNT_MAX)
        setl_fault("%zu members have more subsets of size %zu than the %d that a set can hold",
                   count, size, SET_COUNT_MAX);
    return subsets_from(set, size, ways);
}

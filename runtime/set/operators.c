/* The built-in operators on plain sets. */
#include "runtime/builtins.h"
#include "runtime/set/form.h"
#include "runtime/set/operands.h"
#include "runtime/value/integer.h"

Value setl_less(Value set, Value member)
{
    require_set(0, set, "less");
    return setl_set_less(set, member);
}

Value setl_subset(Value part, Value whole)
{
    require_set(0, part, "subset");
    require_set(1, whole, "subset");
    return setl_boolean(setl_set_is_subset(part, whole));
}

Value setl_incs(Value whole, Value part)
{
    require_set(0, whole, "incs");
    require_set(1, part, "incs");
    return setl_boolean(setl_set_is_subset(part, whole));
}

Value setl_arb(Value set)
{
    require_set(0, set, "arb");
    return set == SETL_EMPTY_SET ? SETL_OM : setl_retain(setl_set_member(set, 0));
}

/* The number of ways to choose `size` <= `count` members, or more than SET_COUNT_MAX. */
static uint64_t binomial(size_t count, size_t size)
{
    uint64_t ways = 1;
    for (size_t i = 0; i < size && i < count - size && ways <= SET_COUNT_MAX; i++)
        ways = ways * (count - i) / (i + 1);
    return ways;
}

static Value subset_at(Value set, const uint32_t *choice, size_t size)
{
    Set *subset = setl_array_new(size);
    for (size_t i = 0; i < size; i++)
        subset->head.members[i] = setl_retain(setl_set_member(set, choice[i]));
    return setl_array_finish(subset, size);
}

/* `bits` has the bit of each member of the mask. */
static Value submask_at(Value mask, const uint64_t *bits, const uint32_t *choice, size_t size)
{
    uint64_t chosen = 0;
    for (size_t i = 0; i < size; i++)
        chosen |= bits[choice[i]];
    return mask_from_bits(mask_tag(mask), chosen);
}

/* Steps to the next rising sequence of indexes below `count`. False after the last. */
static bool next_choice(uint32_t *choice, size_t size, size_t count)
{
    size_t moving = size;
    while (moving > 0 && choice[moving - 1] == count - size + moving - 1)
        moving--;
    if (moving == 0)
        return false;
    choice[moving - 1]++;
    for (size_t i = moving; i < size; i++)
        choice[i] = choice[i - 1] + 1;
    return true;
}

/* Writes the subsets of one size, which come out in canonical order, and returns their end. */
static Value *write_subsets(Value set, size_t size, Value *out)
{
    size_t bytes = (size + 1) * sizeof(uint32_t);
    uint32_t *choice = setl_bytes_new(bytes);
    for (size_t i = 0; i < size; i++)
        choice[i] = (uint32_t)i;
    bool is_mask = !setl_is_object(set);
    uint64_t bits[MASK_WIDTH] = {0};
    for (uint64_t left = is_mask ? mask_bits(set) : 0, i = 0; left; left &= left - 1)
        bits[i++] = left & -left;
    do
        *out++ = is_mask ? submask_at(set, bits, choice, size) : subset_at(set, choice, size);
    while (next_choice(choice, size, count_of(set)));
    setl_bytes_free(choice, bytes);
    return out;
}

Value setl_pow(Value set)
{
    require_set(0, set, "pow");
    size_t count = count_of(set);
    if (count >= 64 || UINT64_C(1) << count > SET_COUNT_MAX)
        setl_fault("pow of %zu members would have 2 ** %zu, and a set can have at most %d", count,
                   count, SET_COUNT_MAX);
    Set *subsets = setl_array_new((size_t)1 << count);
    Value *out = subsets->head.members;
    for (size_t size = 0; size <= count; size++)
        out = write_subsets(set, size, out);
    return setl_array_finish(subsets, (size_t)1 << count);
}

Value setl_npow(Value left, Value right)
{
    bool set_is_left = is_set(left);
    Value set = set_is_left ? left : right, wanted = set_is_left ? right : left;
    if (!is_set(set) || setl_kind(wanted) != KIND_INTEGER)
        setl_fault_operands("npow", left, right);
    if (setl_number_value(wanted) < 0)
        setl_fault_operand(set_is_left, wanted, "npow needs a size that is not negative");
    size_t count = count_of(set), size = (size_t)setl_small_value(wanted);
    if (!setl_is_small(wanted) || size > count)
        return SETL_EMPTY_SET;
    uint64_t ways = binomial(count, size);
    if (ways > SET_COUNT_MAX)
        setl_fault("%zu members have more subsets of size %zu than the %d that a set can hold",
                   count, size, SET_COUNT_MAX);
    Set *subsets = setl_array_new(ways);
    write_subsets(set, size, subsets->head.members);
    return setl_array_finish(subsets, ways);
}

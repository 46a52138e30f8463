/* Sorting. Words of one lane sort as numbers, and most masks as their keys. Anything else is first
 * sorted in the same way by a key that abridges it, and those that tie are then merged. */
#include "runtime/set/sort.h"

#include "runtime/arch/sort_loops.h"
#include "runtime/core/memory.h"
#include "runtime/set/families.h"
#include "runtime/set/sort_keys.h"

enum { FEW_VALUES = 6 };

static void sort_numbers(uint64_t *numbers, size_t count, uint64_t bias)
{
    uint64_t *spare = count > SORTED_AT_ONCE ? setl_bytes_new(count * sizeof *spare) : NULL;
    setl_words_sort(numbers, count, bias, spare);
    if (spare)
        setl_bytes_free(spare, count * sizeof *spare);
}

static void insert_values(Value *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        Value value = values[i];
        size_t at = i;
        for (; at > 0 && member_before(value, values[at - 1]); at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
}

/* `spare` has room for half the values. */
static void merge_values(Value *values, Value *spare, size_t count)
{
    if (count <= FEW_VALUES) {
        insert_values(values, count);
        return;
    }
    size_t half = count / 2;
    merge_values(values, spare, half);
    merge_values(values + half, spare, count - half);
    memcpy(spare, values, half * sizeof *spare);
    size_t left = 0, right = half, out = 0;
    while (left < half && right < count)
        values[out++] = member_before(values[right], spare[left]) ? values[right++] : spare[left++];
    memcpy(values + out, spare + left, (half - left) * sizeof *spare);
}

static void sort_values(Value *members, size_t count)
{
    size_t bytes = count * sizeof(Value);
    int index_bits = bit_length(count);
    uint64_t *keys = setl_bytes_new(bytes);
    setl_write_sort_keys(keys, members, count, index_bits);
    sort_numbers(keys, count, 0);

    Value *spare = memcpy(setl_block_new(bytes), members, bytes);
    for (size_t i = 0; i < count; i++)
        members[i] = spare[keys[i] & ((UINT64_C(1) << index_bits) - 1)];
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && (keys[start] ^ keys[end]) >> index_bits == 0)
            end++;
        merge_values(members + start, spare, end - start);
    }
    setl_block_free(spare, bytes);
    setl_bytes_free(keys, bytes);
}

static bool is_sorted(const Value *members, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (member_before(members[i], members[i - 1]))
            return false;
    return true;
}

static void sort_family(Value *masks, size_t count, Family family)
{
    setl_masks_to_keys(masks, count, family.shift);
    sort_numbers(masks, count, 0);
    setl_keys_to_masks(masks, count, family.shift, family.tag);
}

void setl_members_sort(Value *members, size_t count)
{
    if (is_sorted(members, count))
        return;
    Family family = family_of(members, count);
    if (family.has_exact_keys)
        sort_family(members, count, family);
    else if (members_share_lane(members, count))
        sort_numbers(members, count, member_bias(members[0]));
    else if (count <= FEW_VALUES)
        insert_values(members, count);
    else
        sort_values(members, count);
}

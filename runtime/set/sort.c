/* Sorting. Words of one lane are dealt into buckets by their leading bits. Anything else is first
 * sorted in the same way by a key that abridges it, and those that tie are then merged. */
#include "runtime/set/sort.h"

#include <limits.h>

#include "runtime/core/memory.h"
#include "runtime/set/member.h"
#include "runtime/set/sort_keys.h"

enum { FEW_WORDS = 20, RANKED_WORDS = 16, FEW_VALUES = 6, BUCKET_BITS_MAX = 11 };

static void insert_words(uint64_t *words, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint64_t word = words[i];
        size_t at = i;
        for (; at > 0 && words[at - 1] > word; at--)
            words[at] = words[at - 1];
        words[at] = word;
    }
}

/* Leaves every word within FEW_WORDS of its place. The buckets divide only the range in use, so
 * bits that all words share cost nothing. */
static void deal_words(uint64_t *words, uint64_t *spare, size_t count)
{
    uint64_t low = words[0], high = words[0];
    for (size_t i = 1; i < count; i++) {
        low = words[i] < low ? words[i] : low;
        high = words[i] > high ? words[i] : high;
    }
    if (low == high)
        return;
    int bits = bit_length(count) < BUCKET_BITS_MAX ? bit_length(count) : BUCKET_BITS_MAX;
    int shift = bit_length(high - low) > bits ? bit_length(high - low) - bits : 0;
    size_t buckets = ((high - low) >> shift) + 1;

    uint32_t ends[(1 << BUCKET_BITS_MAX) + 1];
    memset(ends, 0, (buckets + 1) * sizeof *ends);
    for (size_t i = 0; i < count; i++)
        ends[((words[i] - low) >> shift) + 1]++;
    for (size_t b = 1; b < buckets; b++)
        ends[b] += ends[b - 1];
    for (size_t i = 0; i < count; i++)
        spare[ends[(words[i] - low) >> shift]++] = words[i];
    memcpy(words, spare, count * sizeof *words);

    for (size_t b = 0, start = 0; b < buckets; start = ends[b++])
        if (ends[b] - start > FEW_WORDS)
            deal_words(words + start, spare, ends[b] - start);
}

/* Each word goes to the first free place from its rank, so no branch depends on the words. */
static void rank_words(uint64_t *words, size_t count)
{
    uint64_t given[RANKED_WORDS];
    for (size_t i = 0; i < RANKED_WORDS; i++)
        given[i] = i < count ? words[i] : UINT64_MAX;
    unsigned vacant = UINT_MAX;
    for (size_t i = 0; i < count; i++) {
        unsigned rank = 0;
#pragma GCC unroll 16
        for (size_t j = 0; j < RANKED_WORDS; j++)
            rank += given[j] < given[i];
        unsigned place = rank + (unsigned)__builtin_ctz(vacant >> rank);
        vacant &= ~(1U << place);
        words[place] = given[i];
    }
}

static void sort_numbers(uint64_t *numbers, size_t count)
{
    if (count > RANKED_WORDS / 4 && count <= RANKED_WORDS) {
        rank_words(numbers, count);
        return;
    }
    if (count > FEW_WORDS) {
        uint64_t *spare = setl_bytes_new(count * sizeof *spare);
        deal_words(numbers, spare, count);
        setl_bytes_free(spare, count * sizeof *spare);
    }
    insert_words(numbers, count);
}

static void sort_words(Value *words, size_t count)
{
    uint64_t bias = member_bias(words[0]);
    for (size_t i = 0; i < count; i++)
        words[i] ^= bias;
    sort_numbers(words, count);
    for (size_t i = 0; i < count; i++)
        words[i] ^= bias;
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
    sort_numbers(keys, count);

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

void setl_members_sort(Value *members, size_t count)
{
    if (is_sorted(members, count))
        return;
    if (members_share_lane(members, count))
        sort_words(members, count);
    else if (count <= FEW_VALUES)
        insert_values(members, count);
    else
        sort_values(members, count);
}

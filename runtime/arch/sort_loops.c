/* With vectors, a quicksort ends in networks. Without, words are dealt into buckets by their
 * leading bits. */
#include "runtime/arch/sort_loops.h"

#include <limits.h>
#include <string.h>

#include "runtime/arch/networks.h"

enum { FEW_WORDS = 20, RANKED_WORDS = 16, BUCKET_BITS_MAX = 11 };

static int bits_in(uint64_t n)
{
    return 64 - __builtin_clzll(n);
}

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
    int bits = bits_in(count) < BUCKET_BITS_MAX ? bits_in(count) : BUCKET_BITS_MAX;
    int shift = bits_in(high - low) > bits ? bits_in(high - low) - bits : 0;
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

static void flip(uint64_t *words, size_t count, uint64_t bias)
{
    for (size_t i = 0; bias && i < count; i++)
        words[i] ^= bias;
}

static void sort_singly(uint64_t *words, size_t count, uint64_t bias, uint64_t *spare)
{
    uint64_t own_spare[SORTED_AT_ONCE];
    flip(words, count, bias);
    if (count > FEW_WORDS)
        deal_words(words, count > SORTED_AT_ONCE ? spare : own_spare, count);
    (count > RANKED_WORDS / 4 && count <= RANKED_WORDS ? rank_words : insert_words)(words, count);
    flip(words, count, bias);
}

#ifdef MAY_HAVE_AVX512
/* Where the vector with this number begins, or else where the words end. */
INLINE_AVX512 size_t start_of(size_t vector, size_t count)
{
    return vector * LANES < count ? vector * LANES : count;
}

/* Fills `size` vectors, which is a power of two, and sorts them with the bias applied. */
INLINE_AVX512 void load_sorted(__m512i *vectors, size_t size, const uint64_t *words, size_t count,
                               uint64_t bias, uint64_t filler)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++)
        vectors[i] =
            sorted_lanes(load_some(words + start_of(i, count), count - start_of(i, count), filler) ^
                         in_all_lanes(bias));
#pragma GCC unroll 4
    for (size_t i = 0; i + 2 <= size; i += 2)
        merge_halves(vectors + i, 1);
#pragma GCC unroll 2
    for (size_t i = 0; i + 4 <= size; i += 4)
        merge_halves(vectors + i, 2);
    if (size == 8)
        merge_halves(vectors, 4);
}

INLINE_AVX512 size_t sort_in(size_t size, const uint64_t *words, size_t count, uint64_t bias,
                             uint64_t *out, bool drops_repeats)
{
    __m512i vectors[SORTED_AT_ONCE / LANES];
    load_sorted(vectors, size, words, count, bias, drops_repeats ? words[0] : ~bias);
    uint64_t *next = out;
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++)
        if (drops_repeats)
            next = store_distinct(next, vectors[i], i ? vectors[i - 1] : none_earlier(vectors[0]),
                                  bias);
        else
            store_some(out + start_of(i, count), count - start_of(i, count),
                       vectors[i] ^ in_all_lanes(bias));
    return (size_t)(next - out);
}

INLINE_AVX512 size_t sort_by_network(const uint64_t *words, size_t count, uint64_t bias,
                                     uint64_t *out, bool drops_repeats)
{
    return count <= 8    ? sort_in(1, words, count, bias, out, drops_repeats)
           : count <= 16 ? sort_in(2, words, count, bias, out, drops_repeats)
           : count <= 32 ? sort_in(4, words, count, bias, out, drops_repeats)
                         : sort_in(8, words, count, bias, out, drops_repeats);
}

WITH_AVX512 static size_t distinct_by_network(const uint64_t *words, size_t count, uint64_t bias,
                                              uint64_t *out)
{
    return sort_by_network(words, count, bias, out, true);
}

/* The middle one of some that are evenly spaced, with the bias applied. */
INLINE_AVX512 __m512i pivot_of(const uint64_t *words, size_t count, uint64_t bias)
{
    __m512i sample;
    for (size_t i = 0; i < LANES; i++)
        sample[i] = (int64_t)(words[(2 * i + 1) * count / (2 * (size_t)LANES)] ^ bias);
    return _mm512_permutexvar_epi64(in_all_lanes(LANES / 2), sorted_lanes(sample));
}

typedef struct {
    size_t lesser, greater; /* any between those are the pivot */
} Parts;

/* The lesser words close up behind those that have been read, and the greater wait in `spare`. */
INLINE_AVX512 Parts partition(uint64_t *words, size_t count, uint64_t bias, uint64_t *spare)
{
    __m512i pivot = pivot_of(words, count, bias);
    uint64_t *lesser = words, *greater = spare, middle = (uint64_t)pivot[0] ^ bias;
    for (size_t at = 0; at < count; at += LANES) {
        __m512i some = load_some(words + at, count - at, middle), keys = some ^ in_all_lanes(bias);
        lesser = store_chosen(lesser, _mm512_cmplt_epu64_mask(keys, pivot), some);
        greater = store_chosen(greater, _mm512_cmpgt_epu64_mask(keys, pivot), some);
    }
    Parts parts = {(size_t)(lesser - words), (size_t)(greater - spare)};
    for (size_t at = parts.lesser; at < count - parts.greater; at++)
        words[at] = middle;
    memcpy(words + count - parts.greater, spare, parts.greater * sizeof *spare);
    return parts;
}

/* If the pivots are bad too often, the rest is dealt. */
WITH_AVX512 static void sort_vectors(uint64_t *words, size_t count, uint64_t bias, uint64_t *spare,
                                     int depth)
{
    for (; count > SORTED_AT_ONCE && depth > 0; depth--) {
        Parts parts = partition(words, count, bias, spare);
        sort_vectors(words + count - parts.greater, parts.greater, bias, spare, depth - 1);
        count = parts.lesser;
    }
    if (count > SORTED_AT_ONCE)
        sort_singly(words, count, bias, spare);
    else
        sort_by_network(words, count, bias, words, false);
}
#endif

void setl_words_sort(uint64_t *words, size_t count, uint64_t bias, uint64_t *spare)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        sort_vectors(words, count, bias, spare, 2 * bits_in(count | 1));
        return;
    }
#endif
    sort_singly(words, count, bias, spare);
}

static __attribute__((noinline)) size_t distinct_singly(const uint64_t *words, size_t count,
                                                        uint64_t bias, uint64_t *out)
{
    sort_singly(memmove(out, words, count * sizeof *words), count, bias, NULL);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++) {
        out[distinct] = out[i];
        distinct += out[distinct] != out[distinct - 1];
    }
    return distinct;
}

size_t setl_words_sort_distinct(const uint64_t *words, size_t count, uint64_t bias, uint64_t *out)
{
    RETURN_IF_AVX512(distinct_by_network(words, count, bias, out));
    return distinct_singly(words, count, bias, out);
}

/* Bitonic networks on vectors of unsigned words. No branch depends on the words. */
#ifndef SETL_ARCH_NETWORKS_H
#define SETL_ARCH_NETWORKS_H

#include "runtime/arch/avx512.h"

#ifdef MAY_HAVE_AVX512

/* Each lane's word goes to the lane whose number differs in these bits. */
INLINE_AVX512 __m512i swapped(__m512i words, int bits)
{
    return _mm512_permutexvar_epi64(lane_numbers() ^ bits, words);
}

/* Of each two such lanes, the higher gets the greater word. */
INLINE_AVX512 __m512i exchanged(__m512i words, int bits)
{
    __mmask8 higher = bits >= 4 ? 0xf0 : bits >= 2 ? 0xcc : 0xaa;
    __m512i others = swapped(words, bits);
    return _mm512_mask_max_epu64(_mm512_min_epu64(words, others), higher, words, others);
}

INLINE_AVX512 __m512i sorted_lanes(__m512i words)
{
    words = exchanged(exchanged(exchanged(words, 1), 3), 1);
    return exchanged(exchanged(exchanged(words, 7), 2), 1);
}

INLINE_AVX512 void put_in_order(__m512i *low, __m512i *high, __m512i a, __m512i b)
{
    *low = _mm512_min_epu64(a, b);
    *high = _mm512_max_epu64(a, b);
}

/* Makes one sorted run of two that each have `half` vectors. The second is taken backwards, and the
 * greater words stay so: that leaves them bitonic all the same. */
INLINE_AVX512 void merge_halves(__m512i *vectors, size_t half)
{
    __m512i backwards[LANES / 2];
#pragma GCC unroll 4
    for (size_t i = 0; i < half; i++)
        backwards[i] = swapped(vectors[2 * half - 1 - i], 7);
#pragma GCC unroll 4
    for (size_t i = 0; i < half; i++)
        put_in_order(&vectors[i], &vectors[half + i], vectors[i], backwards[i]);
#pragma GCC unroll 2
    for (size_t gap = LANES / 4; gap; gap /= 2)
#pragma GCC unroll 8
        for (size_t i = 0; i < 2 * half; i++)
            if (gap < half && !(i & gap))
                put_in_order(&vectors[i], &vectors[i + gap], vectors[i], vectors[i + gap]);
#pragma GCC unroll 8
    for (size_t i = 0; i < 2 * half; i++)
        vectors[i] = exchanged(exchanged(exchanged(vectors[i], 4), 2), 1);
}

/* Writes the sorted words that differ from the one before, which for the first is the last of
 * `earlier`. Gives where they end. */
INLINE_AVX512 uint64_t *store_distinct(uint64_t *out, __m512i words, __m512i earlier, uint64_t bias)
{
    __m512i before = _mm512_alignr_epi64(words, earlier, LANES - 1);
    return store_chosen(out, _mm512_cmpneq_epi64_mask(words, before), words ^ in_all_lanes(bias));
}

/* What may stand as `earlier` for the first words. */
INLINE_AVX512 __m512i none_earlier(__m512i first)
{
    return ~swapped(first, 7);
}

#endif

#endif

#include "runtime/arch/word_loops.h"

/* Indices are written a few at a time, there or not, so that sparse bits mispredict no branch. */
static inline uint32_t *spell_bits(uint64_t bits, uint32_t first, uint32_t *indices)
{
    uint32_t *end = indices + __builtin_popcountll(bits);
    do {
#pragma GCC unroll 8
        for (size_t i = 0; i < PICK_SLACK; i++, bits &= bits - 1)
            *indices++ = first + (uint32_t)(bits ? __builtin_ctzll(bits) : 64);
    } while (bits);
    return end;
}

#ifdef __x86_64__
#include <immintrin.h>

enum { VECTOR_WORDS = 4, STEP = 4 * VECTOR_WORDS };

#define WITH_AVX2 __attribute__((target("avx2,bmi")))

WITH_AVX2 static inline __m256i vector_at(const uint64_t *words)
{
    return _mm256_loadu_si256((const __m256i *)words);
}

/* Each of these does whole steps, and gives the number of words done. */

WITH_AVX2 static size_t fill_vectors(uint64_t *words, size_t count, uint64_t word)
{
    size_t at = 0;
    for (; at + STEP <= count; at += STEP)
#pragma GCC unroll 4
        for (size_t i = 0; i < STEP; i += VECTOR_WORDS)
            _mm256_storeu_si256((__m256i *)(words + at + i), _mm256_set1_epi64x((int64_t)word));
    return at;
}

WITH_AVX2 static inline __m256i same_words(const uint64_t *words, uint64_t word)
{
    return _mm256_cmpeq_epi64(vector_at(words), _mm256_set1_epi64x((int64_t)word));
}

/* Two bytes for each of a step's words. Those of the four vectors take turns in each half. */
WITH_AVX2 static inline __m256i same_in_step(const uint64_t *words, uint64_t word)
{
    return _mm256_packs_epi16(
        _mm256_packs_epi32(same_words(words, word), same_words(words + 4, word)),
        _mm256_packs_epi32(same_words(words + 8, word), same_words(words + 12, word)));
}

/* A bit for each of the words of two steps. */
WITH_AVX2 static inline uint32_t differing_in_steps(const uint64_t *words, uint64_t word)
{
    __m256i bytes = _mm256_packs_epi16(same_in_step(words, word), same_in_step(words + STEP, word));
    __m128i low = _mm256_castsi256_si128(bytes), high = _mm256_extracti128_si256(bytes, 1);
    return ~((uint32_t)_mm_movemask_epi8(_mm_unpacklo_epi16(low, high)) |
             (uint32_t)_mm_movemask_epi8(_mm_unpackhi_epi16(low, high)) << STEP);
}

WITH_AVX2 static size_t compare_vectors(const uint64_t *words, size_t count, uint64_t word,
                                        uint64_t *differing)
{
    uint64_t bits = 0;
    size_t at = 0;
    for (; at + 2 * STEP <= count; at += 2 * STEP)
        bits |= (uint64_t)differing_in_steps(words + at, word) << at;
    for (; at + VECTOR_WORDS <= count; at += VECTOR_WORDS)
        bits |= (uint64_t)(_mm256_movemask_pd((__m256d)same_words(words + at, word)) ^ 15) << at;
    *differing = bits;
    return at;
}

WITH_AVX2 static size_t pick_by_vectors(const uint64_t *words, size_t count, uint64_t word,
                                        const uint32_t *end, uint32_t **next)
{
    size_t at = 0;
    uint32_t *indices = *next;
    for (; at + 4 * STEP <= count && indices < end; at += 4 * STEP) {
        uint64_t bits = differing_in_steps(words + at, word) |
                        (uint64_t)differing_in_steps(words + at + 2 * STEP, word) << 2 * STEP;
        indices = spell_bits(bits, (uint32_t)at, indices);
    }
    *next = indices;
    return at;
}

WITH_AVX2 static size_t pass_tagged_vectors(const uint64_t *words, size_t count)
{
    size_t at = 0;
    for (; at + STEP <= count; at += STEP) {
        __m256i borrows = _mm256_setzero_si256();
#pragma GCC unroll 4
        for (size_t i = 0; i < STEP; i += VECTOR_WORDS)
            borrows |= (vector_at(words + at + i) & 15) - 1;
        if (_mm256_movemask_pd((__m256d)borrows))
            break;
    }
    return at;
}

#define BY_VECTORS(call) \
    (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") ? (call) : 0)
#else
#define BY_VECTORS(call) 0
#endif

void setl_words_fill(uint64_t *words, size_t count, uint64_t word)
{
    for (size_t at = BY_VECTORS(fill_vectors(words, count, word)); at < count; at++)
        words[at] = word;
}

uint64_t setl_words_differing(const uint64_t *words, size_t count, uint64_t word)
{
    uint64_t bits = 0;
    for (size_t at = BY_VECTORS(compare_vectors(words, count, word, &bits)); at < count; at++)
        bits |= (uint64_t)(words[at] != word) << at;
    return bits;
}

void setl_words_pick(const uint64_t *words, size_t count, uint64_t word, size_t wanted,
                     uint32_t *indices)
{
    uint32_t *next = indices;
    for (size_t at = BY_VECTORS(pick_by_vectors(words, count, word, indices + wanted, &next));
         next < indices + wanted; at += 64)
        next = spell_bits(setl_words_differing(words + at, count - at < 64 ? count - at : 64, word),
                          (uint32_t)at, next);
}

size_t setl_words_tagged(const uint64_t *words, size_t count)
{
    return BY_VECTORS(pass_tagged_vectors(words, count));
}

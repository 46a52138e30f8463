#include "runtime/arch/word_loops.h"

enum { VECTOR_WORDS = 4, STEP = 4 * VECTOR_WORDS };

#ifdef __x86_64__
#include <immintrin.h>

#define WITH_AVX2 __attribute__((target("avx2,bmi")))

WITH_AVX2 static inline __m256i vector_at(const uint64_t *words)
{
    return _mm256_loadu_si256((const __m256i *)words);
}

/* Each of these gives the number of words done. */

/* The last step overlaps the one before. */
WITH_AVX2 static size_t fill_vectors(uint64_t *words, size_t count, uint64_t word)
{
    __m256i all = _mm256_set1_epi64x((int64_t)word);
    for (size_t at = 0; at < count; at += STEP) {
        uint64_t *step = words + (at + STEP <= count ? at : count - STEP);
#pragma GCC unroll 4
        for (size_t i = 0; i < STEP; i += VECTOR_WORDS)
            _mm256_storeu_si256((__m256i *)(step + i), all);
    }
    return count;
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
        bits |= (uint64_t)differing_in_steps(words + at, word) << at % 64;
    for (; at + VECTOR_WORDS <= count; at += VECTOR_WORDS)
        bits |= (uint64_t)(_mm256_movemask_pd((__m256d)same_words(words + at, word)) ^ 15)
                << at % 64;
    *differing = bits;
    return at;
}

/* It stops at a step that has such a word. The last step overlaps likewise. */
WITH_AVX2 static size_t pass_tagged_vectors(const uint64_t *words, size_t count)
{
    for (size_t at = 0; at < count; at += STEP) {
        const uint64_t *step = words + (at + STEP <= count ? at : count - STEP);
        __m256i borrows = _mm256_setzero_si256();
#pragma GCC unroll 4
        for (size_t i = 0; i < STEP; i += VECTOR_WORDS)
            borrows |= (vector_at(step + i) & 15) - 1;
        if (_mm256_movemask_pd((__m256d)borrows))
            return (size_t)(step - words);
    }
    return count;
}

/* These two do all the words, of which there are at least a step, and give their answers. */

WITH_AVX2 static bool search_vectors(const uint64_t *words, size_t count, uint64_t word)
{
    __m256i same = _mm256_setzero_si256();
    for (size_t at = 0; at < count; at += STEP) {
        const uint64_t *step = words + (at + STEP <= count ? at : count - STEP);
#pragma GCC unroll 4
        for (size_t i = 0; i < STEP; i += VECTOR_WORDS)
            same |= same_words(step + i, word);
    }
    return _mm256_movemask_pd((__m256d)same);
}

WITH_AVX2 static bool copy_vectors(uint64_t *copy, const uint64_t *words, size_t count)
{
    __m256i borrows = _mm256_setzero_si256();
    for (size_t at = 0; at < count; at += STEP) {
        size_t start = at + STEP <= count ? at : count - STEP;
#pragma GCC unroll 4
        for (size_t i = 0; i < STEP; i += VECTOR_WORDS) {
            __m256i some = vector_at(words + start + i);
            _mm256_storeu_si256((__m256i *)(copy + start + i), some);
            borrows |= (some & 15) - 1;
        }
    }
    return _mm256_movemask_pd((__m256d)borrows);
}

WITH_AVX2 static size_t rank_by_vectors(const int64_t *words, size_t count, uint64_t *ranks)
{
    for (size_t at = 0; at < count; at += RANK_STEP) {
        __m256i low = vector_at((const uint64_t *)words + at), low_ranks = {0},
                high = vector_at((const uint64_t *)words + at + VECTOR_WORDS), high_ranks = {0};
        for (size_t i = 0; i < count; i++) {
            __m256i other = _mm256_set1_epi64x(words[i]);
            low_ranks -= _mm256_cmpgt_epi64(low, other);
            high_ranks -= _mm256_cmpgt_epi64(high, other);
        }
        _mm256_storeu_si256((__m256i *)(ranks + at), low_ranks);
        _mm256_storeu_si256((__m256i *)(ranks + at + VECTOR_WORDS), high_ranks);
    }
    return count;
}

#define BY_VECTORS(call) \
    (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") ? (call) : 0)
#else
#define BY_VECTORS(call) 0
#endif

void setl_words_fill(uint64_t *words, size_t count, uint64_t word)
{
#pragma GCC unroll 8
    for (size_t at = count < STEP ? 0 : BY_VECTORS(fill_vectors(words, count, word)); at < count;
         at++)
        words[at] = word;
}

uint64_t setl_words_other_than(const uint64_t *words, size_t count, uint64_t word)
{
    uint64_t bits = 0;
    for (size_t at = BY_VECTORS(compare_vectors(words, count, word, &bits)); at < count; at++)
        bits |= (uint64_t)(words[at] != word) << at % 64;
    return bits;
}

bool setl_words_have(const uint64_t *words, size_t count, uint64_t word)
{
    if (count >= STEP && BY_VECTORS(true))
        return BY_VECTORS(search_vectors(words, count, word));
    bool is_found = false;
    for (size_t at = 0; at < count; at++)
        is_found |= words[at] == word;
    return is_found;
}

bool setl_words_have_untagged(const uint64_t *words, size_t count)
{
    for (size_t at = count < STEP ? 0 : BY_VECTORS(pass_tagged_vectors(words, count)); at < count;
         at++)
        if (!(words[at] & 15))
            return true;
    return false;
}

bool setl_words_copy_noting_untagged(uint64_t *copy, const uint64_t *words, size_t count)
{
    if (count >= STEP && BY_VECTORS(true))
        return BY_VECTORS(copy_vectors(copy, words, count));
    bool has_untagged = false;
    for (size_t at = 0; at < count; at++)
        has_untagged |= !((copy[at] = words[at]) & 15);
    return has_untagged;
}

void setl_words_rank(const int64_t *words, size_t count, uint64_t *ranks)
{
    size_t at = count <= VECTOR_WORDS ? 0 : BY_VECTORS(rank_by_vectors(words, count, ranks));
    for (; at < count; at++) {
        size_t rank = 0;
        for (size_t i = 0; i < count; i++)
            rank += words[i] < words[at];
        ranks[at] = rank;
    }
}

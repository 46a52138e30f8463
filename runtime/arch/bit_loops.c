/* Combining runs of bitset words. */
#include "runtime/arch/bit_loops.h"

#include "runtime/arch/avx512.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

static inline size_t combine_words(Keep keep, uint64_t *left, const uint64_t *right, size_t size)
{
    size_t common = 0;
    for (size_t i = 0; i < size; i++) {
        common += (size_t)__builtin_popcountll(left[i] & right[i]);
        left[i] = COMBINE_BITS(keep, left[i], right[i]);
    }
    return common;
}

#ifdef __x86_64__
enum { VECTOR_WORDS = 4 };

/* The number of bits in each word, by looking up each half of each byte. */
__attribute__((target("avx2"))) static inline __m256i count_bits(__m256i words)
{
    __m256i counts =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    __m256i half = _mm256_set1_epi8(15);
    __m256i low = _mm256_shuffle_epi8(counts, words & half);
    __m256i high = _mm256_shuffle_epi8(counts, _mm256_srli_epi16(words, 4) & half);
    return _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}

__attribute__((target("avx2,popcnt"))) static size_t
combine_vectors(Keep keep, uint64_t *left, const uint64_t *right, size_t size)
{
    __m256i common = _mm256_setzero_si256();
    size_t i = 0;
    for (; i + VECTOR_WORDS <= size; i += VECTOR_WORDS) {
        __m256i a = _mm256_loadu_si256((const __m256i *)(left + i));
        __m256i b = _mm256_loadu_si256((const __m256i *)(right + i));
        common += count_bits(a & b);
        _mm256_storeu_si256((__m256i *)(left + i), COMBINE_BITS(keep, a, b));
    }
    return (size_t)(common[0] + common[1] + common[2] + common[3]) +
           combine_words(keep, left + i, right + i, size - i);
}
#endif

size_t setl_bits_combine(Keep keep, uint64_t *left, const uint64_t *right, size_t size)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return combine_vectors(keep, left, right, size);
#endif
    return combine_words(keep, left, right, size);
}

#ifdef MAY_HAVE_AVX512
WITH_AVX512 static size_t common_in_vectors(const uint64_t *left, const uint64_t *right,
                                            size_t size, size_t enough)
{
    enum { WORDS_BETWEEN_LOOKS = 8 * LANES };
    size_t whole = size / LANES * LANES, common = 0, at = 0;
    __m512i counts = _mm512_setzero_si512();
    if (whole < size)
        counts = _mm512_popcnt_epi64(load_some(left + whole, size - whole, 0) &
                                     load_some(right + whole, size - whole, 0));
    do {
        for (size_t end = at + WORDS_BETWEEN_LOOKS; at < end && at < whole; at += LANES)
            counts +=
                _mm512_popcnt_epi64(_mm512_loadu_si512(left + at) & _mm512_loadu_si512(right + at));
        common = (size_t)_mm512_reduce_add_epi64(counts);
    } while (at < whole && common < enough);
    return common;
}
#endif

size_t setl_bits_common(const uint64_t *left, const uint64_t *right, size_t size, size_t enough)
{
    RETURN_IF_AVX512(common_in_vectors(left, right, size, enough));
    size_t common = 0;
    for (size_t at = 0; at < size && common < enough; at++)
        common += (size_t)__builtin_popcountll(left[at] & right[at]);
    return common;
}

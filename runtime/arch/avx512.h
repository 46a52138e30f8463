/* What the loops with AVX-512 share. Each has a portable twin, which a sanitized build always
 * takes, so that the tests reach both. */
#ifndef SETL_ARCH_AVX512_H
#define SETL_ARCH_AVX512_H

#if defined(__x86_64__) && !defined(SETL_MALLOC)
#define MAY_HAVE_AVX512

#include <immintrin.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WITH_AVX512                                                                    \
    __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl,avx512vbmi,avx512vbmi2," \
                          "avx512vpopcntdq,bmi,bmi2,popcnt")))
#define INLINE_AVX512 WITH_AVX512 static inline __attribute__((always_inline))

enum { LANES = 8, PAGE_BYTES = 4096 };

/* A processor with these two has all the above. */
static inline bool has_avx512(void)
{
    return __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512vpopcntdq");
}

INLINE_AVX512 __mmask8 first_lanes(size_t count)
{
    return (__mmask8)_bzhi_u32(UINT8_MAX, count < LANES ? (unsigned)count : LANES);
}

INLINE_AVX512 __m512i in_all_lanes(uint64_t word)
{
    return _mm512_set1_epi64((int64_t)word);
}

INLINE_AVX512 __m512i lane_numbers(void)
{
    return _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
}

/* May a vector from here reach a page that so many words do not? If that page has never been
 * touched, its masked lanes cost as much as hundreds of instructions. The two below then take the
 * vector that ends where the words do. So the address must be among those, or at their end. */
INLINE_AVX512 bool overhangs(const uint64_t *words, size_t count)
{
    uintptr_t offset = ((uintptr_t)words - 1) % PAGE_BYTES;
    return __builtin_expect(offset >= PAGE_BYTES - sizeof(__m512i), 0) && count < LANES;
}

/* Up to LANES words. Any other lanes have the filler. */
INLINE_AVX512 __m512i load_some(const uint64_t *words, size_t count, uint64_t filler)
{
    if (!overhangs(words, count))
        return _mm512_mask_loadu_epi64(in_all_lanes(filler), first_lanes(count), words);
    __m512i last = _mm512_mask_loadu_epi64(in_all_lanes(filler), ~first_lanes(LANES - count),
                                           words + count - LANES);
    return _mm512_permutexvar_epi64(lane_numbers() - in_all_lanes(count), last);
}

INLINE_AVX512 void store_some(uint64_t *out, size_t count, __m512i words)
{
    if (!overhangs(out, count))
        _mm512_mask_storeu_epi64(out, first_lanes(count), words);
    else
        _mm512_mask_storeu_epi64(
            out + count - LANES, ~first_lanes(LANES - count),
            _mm512_permutexvar_epi64(lane_numbers() + in_all_lanes(count), words));
}

/* Writes the chosen lanes side by side, and gives where they end. */
INLINE_AVX512 uint64_t *store_chosen(uint64_t *out, __mmask8 chosen, __m512i words)
{
    size_t count = (size_t)__builtin_popcount(chosen);
    store_some(out, count, _mm512_mask_compress_epi64(words, chosen, words));
    return out + count;
}

#define RETURN_IF_AVX512(call) \
    if (has_avx512())          \
    return call
#else
#define RETURN_IF_AVX512(call) (void)0
#endif

#endif

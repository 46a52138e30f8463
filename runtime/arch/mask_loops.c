#include "runtime/arch/mask_loops.h"

#include "runtime/arch/avx512.h"

/* As value.h tags them: a mask of integers, and one of characters. */
enum { INTEGERS_BITS = 7, INTEGERS_TAG = 4, LETTERS_BITS = 0x3f, LETTERS_TAG = 8 };

static Picked pick_words(const MaskTest *test, const uint64_t *words, size_t count, uint64_t *out)
{
    Picked picked = {0, true};
    for (size_t i = 0; i < count; i++) {
        uint64_t word = out[picked.count] = words[i];
        bool is_mask =
            ((word & INTEGERS_BITS) == INTEGERS_TAG) | ((word & LETTERS_BITS) == LETTERS_TAG);
        int bits = __builtin_popcountll(word & test->counted[mask_sort(word)]);
        picked.count += (test->passing >> bits & 1) | !is_mask;
        picked.are_all_masks &= is_mask;
    }
    return picked;
}

#ifdef MAY_HAVE_AVX512
WITH_AVX512 static inline __mmask8 lack_tag(__mmask8 lanes, __m512i words, int64_t bits,
                                            int64_t tag)
{
    return _mm512_mask_cmpneq_epi64_mask(lanes, words & bits, _mm512_set1_epi64(tag));
}

WITH_AVX512 static Picked pick_vectors(const MaskTest *test, const uint64_t *words, size_t count,
                                       uint64_t *out)
{
    /* Word by word, since one load of them all would wait for the caller's stores. */
    __m512i counted = _mm512_setzero_si512();
#pragma GCC unroll 4
    for (unsigned sort = 1; sort < MASK_SORTS; sort++)
        counted =
            _mm512_mask_set1_epi64(counted, (__mmask8)(0x11 << sort), (int64_t)test->counted[sort]);
    __m512i passing = _mm512_set1_epi64((int64_t)test->passing);
    size_t kept = 0;
    unsigned all_others = 0;
    for (size_t at = 0; at < count; at += PICK_STEP) {
        size_t left = count - at < PICK_STEP ? count - at : PICK_STEP;
        __mmask8 lanes = (__mmask8)((1U << left) - 1);
        __m512i some = load_some(words + at, left, 0);
        __m512i bits = some & _mm512_permutexvar_epi64(_mm512_srli_epi64(some, 2), counted);
        __m512i verdicts = _mm512_srlv_epi64(passing, _mm512_popcnt_epi64(bits));
        __mmask8 others = lack_tag(lack_tag(lanes, some, INTEGERS_BITS, INTEGERS_TAG), some,
                                   LETTERS_BITS, LETTERS_TAG);
        verdicts = _mm512_mask_set1_epi64(verdicts, others, 1);
        __mmask8 keeps = _mm512_mask_test_epi64_mask(lanes, verdicts, _mm512_set1_epi64(1));
        _mm512_storeu_si512(out + kept, _mm512_mask_compress_epi64(some, keeps, some));
        kept += (size_t)__builtin_popcount(keeps);
        all_others |= others;
    }
    return (Picked){kept, !all_others};
}
#endif

Picked setl_masks_pick(const MaskTest *test, const uint64_t *words, size_t count, uint64_t *out)
{
#ifdef MAY_HAVE_AVX512
    if (count > PICK_STEP && has_avx512())
        return pick_vectors(test, words, count, out);
#endif
    return pick_words(test, words, count, out);
}

#ifdef MAY_HAVE_AVX512
INLINE_AVX512 __m512i reversed_lanes(__m512i words)
{
    const __m512i nibbles = _mm512_set4_epi64(0x0f070b030d050901, 0x0e060a020c040800,
                                              0x0f070b030d050901, 0x0e060a020c040800);
    const __m512i backwards = _mm512_set4_epi64(0x08090a0b0c0d0e0f, 0x0001020304050607,
                                                0x08090a0b0c0d0e0f, 0x0001020304050607);
    const __m512i low = _mm512_set1_epi8(0x0f);
    words = _mm512_shuffle_epi8(words, backwards);
    return _mm512_slli_epi64(_mm512_shuffle_epi8(nibbles, words & low), 4) |
           _mm512_shuffle_epi8(nibbles, _mm512_srli_epi64(words, 4) & low);
}

WITH_AVX512 static void vectors_to_keys(uint64_t *words, size_t count, unsigned shift)
{
    for (size_t at = 0; at < count; at += LANES) {
        __m512i masks = load_some(words + at, count - at, 0);
        __m512i sizes = _mm512_popcnt_epi64(_mm512_srli_epi64(masks, MASK_TAG_WIDTH));
        __m512i lacking = ~reversed_lanes(_mm512_srlv_epi64(masks, in_all_lanes(shift)));
        store_some(words + at, count - at, _mm512_shrdi_epi64(lacking, sizes, KEY_COUNT_WIDTH));
    }
}

WITH_AVX512 static void vectors_to_masks(uint64_t *words, size_t count, unsigned shift,
                                         uint64_t tag)
{
    for (size_t at = 0; at < count; at += LANES) {
        __m512i keys = load_some(words + at, count - at, 0);
        __m512i bits = _mm512_sllv_epi64(reversed_lanes(_mm512_slli_epi64(~keys, KEY_COUNT_WIDTH)),
                                         in_all_lanes(shift));
        store_some(words + at, count - at,
                   _mm512_mask_or_epi64(in_all_lanes(EMPTY_MASK),
                                        _mm512_test_epi64_mask(bits, bits), bits,
                                        in_all_lanes(tag)));
    }
}
#endif

void setl_masks_to_keys(uint64_t *words, size_t count, unsigned shift)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        vectors_to_keys(words, count, shift);
        return;
    }
#endif
    for (size_t i = 0; i < count; i++)
        words[i] = mask_key(words[i], shift);
}

void setl_keys_to_masks(uint64_t *words, size_t count, unsigned shift, uint64_t tag)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        vectors_to_masks(words, count, shift, tag);
        return;
    }
#endif
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = reversed_bits(~words[i] << KEY_COUNT_WIDTH) << shift;
        words[i] = bits ? bits | tag : EMPTY_MASK;
    }
}

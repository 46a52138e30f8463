#include "runtime/arch/short_runs.h"

#include "runtime/arch/avx512.h"

#ifdef MAY_HAVE_AVX512
/* A run that fits so many vectors is taken whole, so that no branch depends on its length. */
enum { RUN_VECTORS = 4, HELD_WORDS = RUN_VECTORS * LANES };

typedef struct {
    __m512i vectors[RUN_VECTORS];
} Held;

INLINE_AVX512 __mmask8 lanes_of(size_t vector, size_t count)
{
    return (__mmask8)(_bzhi_u32(UINT32_MAX, (unsigned)count) >> vector * LANES);
}

/* As overhangs, for all the vectors. */
static inline bool nears_end_of_page(const uint64_t *words)
{
    return __builtin_expect((uintptr_t)words % PAGE_BYTES > PAGE_BYTES - sizeof(Held), 0);
}

INLINE_AVX512 Held hold(WordRun run, uint64_t filler)
{
    Held held;
#pragma GCC unroll 4
    for (size_t i = 0; i < RUN_VECTORS; i++)
        held.vectors[i] = _mm512_mask_loadu_epi64(in_all_lanes(filler), lanes_of(i, run.count),
                                                  run.words + i * LANES);
    return held;
}

WITH_AVX512 static unsigned absent_by_vectors(WordRun few, WordRun run)
{
    Held held = hold(run, run.words[0]);
    unsigned absent = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < FEW_WORDS_MAX; at++) {
        __m512i word = in_all_lanes(few.words[at < few.count ? at : 0]);
        __m512i least =
            _mm512_min_epu64(_mm512_min_epu64(held.vectors[0] ^ word, held.vectors[1] ^ word),
                             _mm512_min_epu64(held.vectors[2] ^ word, held.vectors[3] ^ word));
        absent |= (unsigned)!_mm512_testn_epi64_mask(least, least) << at;
    }
    return _bzhi_u32(absent, (unsigned)few.count);
}

/* Each lane gets the middle one of its own word, the one before it, and the new one. */
WITH_AVX512 static void insert_by_vectors(const uint64_t *few, unsigned chosen, uint64_t *words,
                                          size_t count, uint64_t bias)
{
    Held held = hold((WordRun){words, count}, ~bias);
#pragma GCC unroll 4
    for (size_t i = 0; i < RUN_VECTORS; i++)
        held.vectors[i] ^= in_all_lanes(bias);
    for (; chosen; chosen &= chosen - 1, count++) {
        __m512i word = in_all_lanes(few[__builtin_ctz(chosen)] ^ bias);
        __m512i earlier = _mm512_setzero_si512();
#pragma GCC unroll 4
        for (size_t i = 0; i < RUN_VECTORS; i++) {
            __m512i own = held.vectors[i], before = _mm512_alignr_epi64(own, earlier, LANES - 1);
            held.vectors[i] = _mm512_min_epu64(own, _mm512_max_epu64(before, word));
            earlier = own;
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < RUN_VECTORS; i++)
        _mm512_mask_storeu_epi64(words + i * LANES, lanes_of(i, count),
                                 held.vectors[i] ^ in_all_lanes(bias));
}
#endif

static bool has(WordRun run, uint64_t word, uint64_t bias)
{
    size_t low = 0;
    for (size_t half, count = run.count; (half = count / 2) > 0; count -= half)
        low += (run.words[low + half - 1] ^ bias) < (word ^ bias) ? half : 0;
    return run.words[low] == word;
}

unsigned setl_few_absent(WordRun few, WordRun run, uint64_t bias)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512() && run.count <= HELD_WORDS && !nears_end_of_page(run.words))
        return absent_by_vectors(few, run);
#endif
    unsigned absent = 0;
    for (size_t at = 0; at < few.count; at++)
        absent |= (unsigned)!has(run, few.words[at], bias) << at;
    return absent;
}

void setl_few_insert(const uint64_t *few, unsigned chosen, uint64_t *words, size_t count,
                     uint64_t bias)
{
    size_t left = (size_t)__builtin_popcount(chosen);
#ifdef MAY_HAVE_AVX512
    if (has_avx512() && count + left <= HELD_WORDS && !nears_end_of_page(words)) {
        insert_by_vectors(few, chosen, words, count, bias);
        return;
    }
#endif
    for (size_t at = FEW_WORDS_MAX; at-- > 0;) {
        if (!(chosen >> at & 1))
            continue;
        for (; count && (words[count - 1] ^ bias) > (few[at] ^ bias); count--)
            words[count - 1 + left] = words[count - 1];
        words[count - 1 + left--] = few[at];
    }
}

#include "runtime/arch/run_loops.h"

#include <string.h>

#include "runtime/arch/networks.h"

typedef enum { WRITES_COMMON, WRITES_APART, ONLY_COUNTS } Job;

static inline __attribute__((always_inline)) size_t compare_singly(Job job, WordRun a, WordRun b,
                                                                   uint64_t bias, uint64_t *out,
                                                                   size_t enough)
{
    size_t i = 0, j = 0, count = 0;
    while (i < a.count && j < b.count && count < enough) {
        uint64_t x = a.words[i] ^ bias, y = b.words[j] ^ bias;
        if (job != ONLY_COUNTS)
            out[count] = x ^ bias;
        count += job == WRITES_APART ? x < y : x == y;
        i += x <= y;
        j += y <= x;
    }
    for (; job == WRITES_APART && i < a.count; i++)
        out[count++] = a.words[i];
    return count;
}

static size_t unite_singly(WordRun a, WordRun b, uint64_t bias, uint64_t *out)
{
    size_t i = 0, j = 0, count = 0;
    while (i < a.count && j < b.count) {
        uint64_t x = a.words[i] ^ bias, y = b.words[j] ^ bias;
        out[count++] = (x < y ? x : y) ^ bias;
        i += x <= y;
        j += y <= x;
    }
    size_t left = a.count - i + b.count - j;
    memcpy(out + count, i < a.count ? a.words + i : b.words + j, left * sizeof *out);
    return count + left;
}

#ifdef MAY_HAVE_AVX512
INLINE_AVX512 uint64_t word_or_last(WordRun run, size_t at)
{
    return run.words[at < run.count ? at : run.count - 1];
}

/* Past the end of the run, its last word is repeated. */
INLINE_AVX512 __m512i load_from(WordRun run, size_t at)
{
    at = at < run.count ? at : run.count;
    return load_some(run.words + at, run.count - at, run.words[run.count - 1]);
}

/* Those of the lanes whose words are not among the others. */
INLINE_AVX512 __mmask8 lanes_apart(__mmask8 lanes, __m512i words, __m512i others)
{
#pragma GCC unroll 8
    for (int bits = 0; bits < LANES; bits++)
        lanes = _mm512_mask_cmpneq_epi64_mask(lanes, words, bits ? swapped(others, bits) : others);
    return lanes;
}

/* Each vector of `a` meets two of `b` at a time, so short runs take no branch on their words. */
INLINE_AVX512 size_t compare_vectors(Job job, WordRun a, WordRun b, uint64_t bias, uint64_t *out,
                                     size_t enough)
{
    enum { STEP = 2 * LANES };
    size_t count = 0;
    for (size_t i = 0, j = 0; i < a.count && count < enough; i += LANES) {
        __m512i words = load_from(a, i);
        __mmask8 lanes = first_lanes(a.count - i), apart = lanes;
        uint64_t last = word_or_last(a, i + LANES - 1) ^ bias;
        for (;; j += STEP) {
            apart &= lanes_apart(lanes, words, load_from(b, j)) &
                     lanes_apart(lanes, words, load_from(b, j + LANES));
            if (j + STEP >= b.count || (b.words[j + STEP] ^ bias) > last)
                break;
        }
        __mmask8 chosen = job == WRITES_APART ? apart : lanes & ~apart;
        if (job != ONLY_COUNTS)
            store_chosen(out + count, chosen, words);
        count += (size_t)__builtin_popcount(chosen);
    }
    return count;
}

WITH_AVX512 static size_t write_by_vectors(bool is_common, WordRun a, WordRun b, uint64_t bias,
                                           uint64_t *out)
{
    return compare_vectors(is_common ? WRITES_COMMON : WRITES_APART, a, b, bias, out, SIZE_MAX);
}

WITH_AVX512 static size_t count_by_vectors(WordRun a, WordRun b, uint64_t bias, size_t enough)
{
    return compare_vectors(ONLY_COUNTS, a, b, bias, NULL, enough);
}

/* The greatest words so far wait, and meet the next from whichever run is behind. */
WITH_AVX512 static size_t unite_vectors(WordRun a, WordRun b, uint64_t bias, uint64_t *out)
{
    __m512i flip = in_all_lanes(bias), both[2] = {load_from(a, 0) ^ flip, load_from(b, 0) ^ flip};
    merge_halves(both, 1);
    uint64_t *next = store_distinct(out, both[0], none_earlier(both[0]), bias);
    for (size_t i = LANES, j = LANES; i < a.count || j < b.count;) {
        bool takes_a =
            (j >= b.count) |
            ((i < a.count) & ((word_or_last(a, i) ^ bias) < (word_or_last(b, j) ^ bias)));
        __m512i earlier = both[0];
        both[0] = load_from(takes_a ? a : b, takes_a ? i : j) ^ flip;
        i += takes_a ? LANES : 0;
        j += takes_a ? 0 : LANES;
        merge_halves(both, 1);
        next = store_distinct(next, both[0], earlier, bias);
    }
    return (size_t)(store_distinct(next, both[1], both[0], bias) - out);
}
#endif

size_t setl_runs_unite(WordRun a, WordRun b, uint64_t bias, uint64_t *out)
{
    RETURN_IF_AVX512(unite_vectors(a, b, bias, out));
    return unite_singly(a, b, bias, out);
}

size_t setl_runs_common(WordRun a, WordRun b, uint64_t bias, uint64_t *out)
{
    RETURN_IF_AVX512(write_by_vectors(true, a, b, bias, out));
    return compare_singly(WRITES_COMMON, a, b, bias, out, SIZE_MAX);
}

size_t setl_runs_apart(WordRun a, WordRun b, uint64_t bias, uint64_t *out)
{
    RETURN_IF_AVX512(write_by_vectors(false, a, b, bias, out));
    return compare_singly(WRITES_APART, a, b, bias, out, SIZE_MAX);
}

size_t setl_runs_count_common(WordRun a, WordRun b, uint64_t bias, size_t enough)
{
    RETURN_IF_AVX512(count_by_vectors(a, b, bias, enough));
    return compare_singly(ONLY_COUNTS, a, b, bias, NULL, enough);
}

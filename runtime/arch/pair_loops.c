#include "runtime/arch/pair_loops.h"

#include "runtime/arch/avx512.h"

/* Bits 2i and 2i + 1 of the two masks compare the words of pair i with those of the next. */
typedef struct {
    unsigned by_first, by_second; /* bit 2i is clear once some pair in that place has not risen */
} Rising;

static inline Rising note_steps(Rising so_far, unsigned less, unsigned at_most)
{
    return (Rising){so_far.by_first & (less | (at_most & less >> 1)),
                    so_far.by_second & (less >> 1 | (at_most >> 1 & less))};
}

#ifdef MAY_HAVE_AVX512
INLINE_AVX512 void sum_up(PairSurvey *survey, int side, __m512i low, __m512i high, __m512i common)
{
    __mmask8 lanes = side ? 0xaa : 0x55;
    survey->bounds[side] = (WordBounds){_mm512_mask_reduce_min_epi64(lanes, low),
                                        _mm512_mask_reduce_max_epi64(lanes, high)};
    survey->are_odd[side] = !_mm512_mask_testn_epi64_mask(lanes, common, in_all_lanes(1));
}

/* For more pairs than a vector has. The last step goes over some of them again. */
WITH_AVX512 static PairSurvey survey_vectors(const uint64_t *words, size_t count)
{
    enum { FIRST_WORDS = 0x55 };
    __m512i low = _mm512_loadu_si512(words), high = low, common = low;
    Rising rising = {FIRST_WORDS, FIRST_WORDS};
    for (size_t at = 0, last = 2 * count - 2 - LANES; at < last + LANES; at += LANES) {
        const uint64_t *here = words + (at < last ? at : last);
        __m512i these = _mm512_loadu_si512(here), next = _mm512_loadu_si512(here + 2);
        low = _mm512_min_epi64(low, next);
        high = _mm512_max_epi64(high, next);
        common &= next;
        rising = note_steps(rising, _mm512_cmplt_epi64_mask(these, next),
                            _mm512_cmple_epi64_mask(these, next));
    }
    PairSurvey survey = {.rise = rising.by_first == FIRST_WORDS || rising.by_second == FIRST_WORDS};
    sum_up(&survey, 0, low, high, common);
    sum_up(&survey, 1, low, high, common);
    return survey;
}

/* Up to a vector of words take no branch on how many they are. */
WITH_AVX512 static void write_vectors(uint64_t *out, uint64_t first, const uint64_t *words,
                                      size_t count)
{
    enum { SECOND_WORDS = 0xaa, HALF = LANES / 2 };
    __m512i halves = lane_numbers() >> 1, firsts = in_all_lanes(first);
    for (size_t at = 0; at < count; at += LANES) {
        __m512i some = load_some(words + at, count - at, 0);
        size_t middle = at + HALF < count ? at + HALF : count;
        store_some(out + 2 * at, 2 * (count - at),
                   _mm512_mask_permutexvar_epi64(firsts, SECOND_WORDS, halves, some));
        store_some(out + 2 * middle, 2 * (count - middle),
                   _mm512_mask_permutexvar_epi64(firsts, SECOND_WORDS, halves + HALF, some));
    }
}
#endif

static inline void note_word(PairSurvey *survey, int side, int64_t word)
{
    WordBounds *bounds = &survey->bounds[side];
    bounds->low = word < bounds->low ? word : bounds->low;
    bounds->high = word > bounds->high ? word : bounds->high;
    survey->are_odd[side] &= word & 1;
}

static PairSurvey survey_singly(const int64_t *words, size_t count)
{
    PairSurvey survey = {.bounds = {{words[0], words[0]}, {words[1], words[1]}},
                         .are_odd = {words[0] & 1, words[1] & 1}};
    Rising rising = {1, 1};
    for (const int64_t *pair = words + 2; pair < words + 2 * count; pair += 2) {
        note_word(&survey, 0, pair[0]);
        note_word(&survey, 1, pair[1]);
        rising = note_steps(rising, (pair[-2] < pair[0]) | (pair[-1] < pair[1]) << 1,
                            (pair[-2] <= pair[0]) | (pair[-1] <= pair[1]) << 1);
    }
    survey.rise = rising.by_first || rising.by_second;
    return survey;
}

PairSurvey setl_pairs_survey(const uint64_t *words, size_t count)
{
    enum { FEW = 8 };
    if (count > FEW) {
        RETURN_IF_AVX512(survey_vectors(words, count));
    }
    return survey_singly((const int64_t *)words, count);
}

void setl_pairs_write(uint64_t *out, uint64_t first, const uint64_t *words, size_t count)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        write_vectors(out, first, words, count);
        return;
    }
#endif
    for (size_t i = 0; i < count; i++) {
        out[2 * i] = first;
        out[2 * i + 1] = words[i];
    }
}

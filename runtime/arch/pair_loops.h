/* Loops over pairs of words that lie side by side, with AVX-512 where the processor has it. */
#ifndef SETL_ARCH_PAIR_LOOPS_H
#define SETL_ARCH_PAIR_LOOPS_H

#include <stdbool.h>

#include "runtime/arch/spelling.h"

typedef struct {
    WordBounds bounds[2]; /* of the first words, and of the second */
    bool are_odd[2];
    /* Each pair comes after the last, as signed words: all by their first word and then the second,
     * or all the other way round. So the second words of those with one first word rise too. */
    bool rise;
} PairSurvey;

/* There is at least one pair. */
PairSurvey setl_pairs_survey(const uint64_t *words, size_t count);

/* Writes a pair of `first` with each of the `count` words, of which there are some. */
void setl_pairs_write(uint64_t *out, uint64_t first, const uint64_t *words, size_t count);

#endif

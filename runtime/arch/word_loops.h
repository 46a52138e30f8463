/* The loops over the slots of a direct table, with AVX2 where the processor has it. */
#ifndef SETL_ARCH_WORD_LOOPS_H
#define SETL_ARCH_WORD_LOOPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void setl_words_fill(uint64_t *words, size_t count, uint64_t word);

/* Bit i says whether words[i] is not `word`. There are at most 64. */
uint64_t setl_words_other_than(const uint64_t *words, size_t count, uint64_t word);

bool setl_words_have(const uint64_t *words, size_t count, uint64_t word);

/* Has any of them none of the low four bits set? */
bool setl_words_have_untagged(const uint64_t *words, size_t count);

/* Likewise, and copies them. */
bool setl_words_copy_noting_untagged(uint64_t *copy, const uint64_t *words, size_t count);

enum { RANK_STEP = 8 };

/* For each word, how many are less. Both arrays have room up to a multiple of RANK_STEP. */
void setl_words_rank(const int64_t *words, size_t count, uint64_t *ranks);

#endif

/* The loops over the slots of a direct table, with AVX2 where the processor has it. */
#ifndef SETL_ARCH_WORD_LOOPS_H
#define SETL_ARCH_WORD_LOOPS_H

#include <stddef.h>
#include <stdint.h>

void setl_words_fill(uint64_t *words, size_t count, uint64_t word);

/* Bit i says whether words[i] differs from `word`. There are at most 64. */
uint64_t setl_words_differing(const uint64_t *words, size_t count, uint64_t word);

enum { PICK_SLACK = 8 };

/* Writes the indices of the words that differ from `word`, of which there are just `wanted`. It may
 * write PICK_SLACK more. */
void setl_words_pick(const uint64_t *words, size_t count, uint64_t word, size_t wanted,
                     uint32_t *indices);

/* How many words at the start surely have one of the low four bits set. It may be a few too few. */
size_t setl_words_tagged(const uint64_t *words, size_t count);

#endif

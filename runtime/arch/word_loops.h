/* The loops over the slots of a direct table, with AVX2 where the processor has it. */
#ifndef SETL_ARCH_WORD_LOOPS_H
#define SETL_ARCH_WORD_LOOPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void setl_words_fill(uint64_t *words, size_t count, uint64_t word);

/* Sets a bit for each of the words that is not `word`, and clears the others. */
void setl_words_mark_others(const uint64_t *words, size_t count, uint64_t word, uint64_t *bits);

/* Has any of them none of the low four bits set? */
bool setl_words_have_untagged(const uint64_t *words, size_t count);

#endif

/* Sorting words, with AVX-512 where the processor has it. They order as unsigned numbers after an
 * exclusive or with `bias`. */
#ifndef SETL_ARCH_SORT_LOOPS_H
#define SETL_ARCH_SORT_LOOPS_H

#include <stddef.h>
#include <stdint.h>

/* So many words are sorted with no spare room. */
enum { SORTED_AT_ONCE = 64 };

/* Beyond those, `spare` has room for them all. */
void setl_words_sort(uint64_t *words, size_t count, uint64_t bias, uint64_t *spare);

/* For 1 to SORTED_AT_ONCE words. Writes the distinct ones, perhaps in place, and gives how many. */
size_t setl_words_sort_distinct(const uint64_t *words, size_t count, uint64_t bias, uint64_t *out);

#endif

/* Searching and shifting the short rows of a tree's node, with AVX-512 where the processor has it.
 * No branch then depends on the words. */
#ifndef SETL_ARCH_ROW_LOOPS_H
#define SETL_ARCH_ROW_LOOPS_H

#include <stddef.h>
#include <stdint.h>

enum { ROW_WORDS = 24 };

/* The first `count` of each row are in use, and those keys never fall. */
typedef struct {
    uint64_t keys[ROW_WORDS], items[ROW_WORDS];
    size_t count;
} Rows;

size_t setl_rows_count_below(const Rows *rows, uint64_t key);

/* There must be room. */
void setl_rows_insert(Rows *rows, size_t at, uint64_t key, uint64_t item);

void setl_rows_remove(Rows *rows, size_t at);

#endif

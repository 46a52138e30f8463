/* A set is *plain* if its words mean the same in every process: it holds no Object, and no mask of
 * letters. It travels as its memory, so the receiver hashes and sorts nothing. */
#ifndef SETL_PARALLEL_PLAIN_SETS_H
#define SETL_PARALLEL_PLAIN_SETS_H

#include "runtime/value/value.h"

/* Each process gives characters their bits as it meets them. */
static inline bool setl_is_plain_word(Value word)
{
    return !setl_is_object(word) & !setl_is_letters(word);
}

bool setl_are_plain_words(const Value *words, size_t count);

typedef struct {
    const void *bytes;
    size_t length;
} Span;

/* The cell, layout and block of a set, and those of the set of its codes. */
enum { MOST_SPANS = 6 };

/* Lists the memory of a set Object. Gives how many spans that is, or 0 unless it is plain. */
size_t setl_plain_spans(Value set, Span spans[MOST_SPANS]);

/* Makes the set again from those, each filled up to a word, and moves `words` past them. */
Value setl_plain_set(const uint64_t **words);

#endif

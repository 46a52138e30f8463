/* Cuts classic source text into words and signs. */
#ifndef SETL_CLASSIC_LEXER_H
#define SETL_CLASSIC_LEXER_H

#include "frontend/classic/syntax/words.h"
#include "frontend/core/source.h"

typedef struct Word Word;

struct Word {
    WordKind kind;
    bool is_dotted; /* the period is part of the span */
    Span span;
    Symbol *symbol;   /* if it is spelt with letters */
    const char *text; /* a literal's digits or characters */
    uint32_t length;
    /* Of a `(`, its `)`. Of an `if` that begins a conditional expression, its `else`. */
    Word *partner;
};

static inline Span word_without_period(const Word *word)
{
    return (Span){word->span.source, word->span.begin, word->span.end - word->is_dotted};
}

/* The words in an array, between two WORD_EOFs; the result points past the first of those.
 * Whatever is malformed becomes a WORD_BAD, which the parser reports when it gets there. */
Word *classic_scan(Sources *sources, uint32_t index, Symbols *symbols);

#endif

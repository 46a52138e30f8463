/* The tokens and the vocabulary of each dialect, in one form. */
#ifndef SETL_LSP_DIALECTS_H
#define SETL_LSP_DIALECTS_H

#include "frontend/core/options.h"

typedef enum {
    LEXEME_NAME,
    LEXEME_RESERVED,
    LEXEME_NUMBER,
    LEXEME_STRING,
    LEXEME_UNCLOSED, /* a string or a comment */
    LEXEME_SIGN,
} LexemeKind;

/* A token, before any preprocessing. */
typedef struct {
    LexemeKind kind;
    Span span;        /* without a classic word's period */
    const char *word; /* its usual spelling; empty for a literal */
    bool is_dotted;
    bool is_in_directive;
} Lexeme;

typedef LIST(Lexeme) Lexemes;

Lexemes standard_lexemes(Sources *sources, uint32_t source, const FrontendOptions *options);
Lexemes classic_lexemes(Sources *sources, uint32_t source);

/* A word that the language has. */
typedef struct {
    const char *word;
    bool is_builtin;
    bool needs_period;
} KnownWord;

typedef LIST(KnownWord) KnownWords;

KnownWords standard_words(Arena *arena);
KnownWords classic_known_words(Arena *arena);

#endif

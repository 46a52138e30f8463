/* Macros: defining them, expanding them, and the conditions of `#if` that test them. */
#ifndef SETL_STANDARD_MACROS_H
#define SETL_STANDARD_MACROS_H

#include "frontend/standard/syntax/token.h"

/* The tokens from `at` up to, but not including, `end`. */
typedef struct {
    const Token *at, *end;
} TokenRun;

typedef struct {
    Arena *arena;
    Vocabulary *vocabulary;
    Diagnostics *diagnostics;
    Table defined;
    size_t tokens_made; /* these two are limited, since a few lines can ask for any amount */
    unsigned depth;
    bool gave_up;
    uint32_t stretches; /* how many have been numbered */
} Macros;

static inline TokenRun token_run(TokenList tokens)
{
    return (TokenRun){tokens.items, tokens.count ? tokens.items + tokens.count : tokens.items};
}

/* Defines `__FILE__`, `__LINE__` and their kin. */
void macros_predefine(Macros *macros);

/* `line` is what follows `#define`, and starts with a word. */
void macro_define(Macros *macros, TokenRun line);
void macro_undefine(Macros *macros, const Token *name);
bool macro_is_defined(const Macros *macros, const Token *name);

/* Appends the tokens, expanded, to `out`. */
void macros_expand(Macros *macros, TokenRun tokens, TokenList *out);

/* Counts tokens against the limit. False, after one error, once it is passed. */
bool macros_afford(Macros *macros, size_t tokens, Span span);

/* The truth of what follows an `#if` or `#elif`; false after an error. */
bool condition_holds(Macros *macros, const Token *directive, TokenRun line);

#endif

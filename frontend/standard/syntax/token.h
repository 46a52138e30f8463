/* Tokens, and the vocabulary in which each word and sign is stored once. */
#ifndef SETL_STANDARD_TOKEN_H
#define SETL_STANDARD_TOKEN_H

#include "frontend/core/name_index.h"
#include "frontend/core/options.h"
#include "frontend/support/table.h"

typedef enum {
    TOKEN_EOF,
    TOKEN_INVALID, /* reported only if the parser gets to it */
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_BUILTIN, /* a word or sign that has no role but to name built-ins */
    TOKEN_UNUSED,
    TOKEN_FOREIGN,
#define KEYWORD(id, text) TOKEN_##id,
#define SIGN(id, text) TOKEN_##id,
#include "frontend/standard/syntax/tokens.def"
} TokenKind;

/* How a routine is called, which the parser must know before it meets the definition. */
typedef enum { CALLED_PROC, CALLED_PREFIX, CALLED_INFIX, CALLED_COMMAND } Calling;

typedef struct {
    const char *text; /* in lower case, unless names are case-sensitive */
    TokenKind kind;
    BuiltinId prefix, infix;
    BuiltinId named; /* a procedure or a value */
    Calling calling; /* of a name, in the file being parsed */
    bool misused;    /* it is reserved, and was reported as having been taken for a name */
} Word;

typedef struct {
    const char *text; /* as written; it does not end in a zero */
    Word *word;       /* NULL unless it is a word or a sign */
    Span span;
    uint32_t length;
    uint32_t stretch; /* see below */
    TokenKind kind : 8;
    bool starts_line;
    bool after_blank;
    bool stays_unexpanded; /* it names a macro, but came out of that same macro */
} Token;

/* A token from a macro's argument keeps its own span, and those that stood together there share a
 * `stretch` of any other number than these. A token from the body has an empty span at the start of
 * the macro's use, except that the last spans all of it. */
enum { STRETCH_PLAIN, STRETCH_MACRO_BODY };

typedef LIST(Token) TokenList;

enum { ASCII_CODES = 128 };

typedef struct {
    Arena *arena;
    LetterCase keyword_case, identifier_case;
    Table reserved;
    Table spellings; /* every word met so far, as it was written */
    Table names;
    Word *single_signs[ASCII_CODES];
} Vocabulary;

Vocabulary *vocabulary_new(Arena *arena, const FrontendOptions *options);

/* The reserved word or the name that is written so. NULL if its letter case is not allowed. */
Word *vocabulary_word(Vocabulary *vocabulary, const char *text, size_t length);

/* The longest sign that `text` starts with, or NULL. */
Word *vocabulary_sign(const Vocabulary *vocabulary, const char *text);

/* How a keyword or sign is usually written. */
const char *token_kind_text(TokenKind kind);

static inline Span token_written(const Sources *sources, const Token *token)
{
    return names_written(sources, token->text, token->length);
}

bool token_is_word(const Token *token);
bool token_spells(const Token *token, const char *text); /* letter for letter */

/* Whether two tokens are the same, but for the letter case of words. */
bool token_matches(const Token *a, const Token *b);

#endif

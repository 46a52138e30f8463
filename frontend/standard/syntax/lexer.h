/* Cuts text into tokens, and reads the values of literals. */
#ifndef SETL_STANDARD_LEXER_H
#define SETL_STANDARD_LEXER_H

#include "frontend/standard/syntax/token.h"

/* The tokens of a source, ending in TOKEN_EOF. It never fails: what is no token is TOKEN_INVALID.
 */
TokenList lex_source(Vocabulary *vocabulary, const Sources *sources, uint32_t index);

/* The tokens of a text that the preprocessor made, each with the given span. No TOKEN_EOF follows.
 */
TokenList lex_text(Vocabulary *vocabulary, const char *text, Span span);

/* Why a token is TOKEN_INVALID. */
const char *lex_problem(const Vocabulary *vocabulary, const Token *token);

/* The value of a TOKEN_NUMBER or TOKEN_STRING. If it is malformed, NULL and a message. */
Expr *lex_literal(Arena *arena, const Token *token, const char **problem);

#endif

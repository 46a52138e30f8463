/* The C preprocessor, working on SETL's own tokens. */
#ifndef SETL_STANDARD_PREPROCESSOR_H
#define SETL_STANDARD_PREPROCESSOR_H

#include "frontend/standard/syntax/token.h"

/* The tokens of a source with its directives obeyed and its macros expanded, ending in TOKEN_EOF.
 */
TokenList preprocess(Vocabulary *vocabulary, uint32_t source, const FrontendOptions *options,
                     Diagnostics *diagnostics);

/* Whether a directive starts at this token of the lexer's. It ends with its line. */
bool starts_directive(const Token *token);

#endif

/* What to write in place of a name that means nothing. */
#ifndef SETL_STANDARD_SUGGESTIONS_H
#define SETL_STANDARD_SUGGESTIONS_H

#include "frontend/support/spelling.h"

/* The end of a message, or nothing: how SETL says what another language says by this name, or else
 * the nearest spelling among the built-ins and the candidates offered so far. */
const char *suggest_builtin(Arena *arena, Spelling *spelling);

/* Likewise, if a bundled package is called so or has this name; otherwise NULL. */
const char *suggest_package(Arena *arena, const char *name);

#endif

/* What to write in place of a name that means nothing. */
#ifndef SETL_STANDARD_SUGGESTIONS_H
#define SETL_STANDARD_SUGGESTIONS_H

#include "frontend/support/spelling.h"

/* The end of a message, or nothing: how SETL says what another language says by this name, or else
 * the nearest spelling among the built-ins and the candidates offered so far. */
const char *suggest_builtin(Arena *arena, Spelling *spelling);

#endif

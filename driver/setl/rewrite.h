/* Changes what a user's file holds, so that no failure and no kill can lose it. */
#ifndef SETL_REWRITE_H
#define SETL_REWRITE_H

#include "frontend/core/source.h"

/* The file holds `old` now. Its links, owner and permissions stay. Gives NULL, or what went wrong.
 */
const char *rewrite_file(Arena *arena, const char *path, Chars old, Chars new);

#endif

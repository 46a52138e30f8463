/* The packages that come with the compiler, whose sources are part of it.
 *
 * They are ordinary SETL, with two privileges. They may call the rows of builtins/packages.def.
 * And if a body has `open_f` beside a routine `f` that gives a tuple, a loop over a call of `f`
 * calls `open_f` instead, and then the body's `next_row` for each item. */
#ifndef SETL_STANDARD_BUNDLED_H
#define SETL_STANDARD_BUNDLED_H

#include "frontend/core/options.h"
#include "frontend/standard/syntax/syntax.h"

bool bundled_has(const char *name);
const char *bundled_name(size_t index); /* NULL after the last */

/* Adds the source of such a package, and gives its index. */
uint32_t bundled_load(Sources *sources, const char *name);

bool bundled_is(const Sources *sources, uint32_t index);

/* Its tokens, which no macro or choice of letter case affects. */
TokenList bundled_tokens(Vocabulary *vocabulary, Sources *sources, uint32_t index);

void bundled_link_readers(const Part *body);

#endif

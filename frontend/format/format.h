/* `setl --format`: gives a source of either dialect the one style, by changing only white space.
 *
 * Lines are never joined, and an expression is broken only where its author broke it. All else is
 * settled here: indentation, the blanks between tokens, blank lines, and where statements start a
 * line. The parsers supply the shape of the text, so there is no second grammar. */
#ifndef SETL_FORMAT_H
#define SETL_FORMAT_H

#include "frontend/core/options.h"

/* The source at `index`, formatted, with an LF at each line's end and a zero after the last. If it
 * does not parse, `bytes` is NULL and `diagnostics` say why. Like the parsers, this needs the deep
 * stack. */
Chars format_source(Sources *sources, uint32_t index, const FrontendOptions *options,
                    Diagnostics *diagnostics);

/* Likewise, where the source was decoded from `saved`: the result is encoded as those are. */
Chars format_saved(Sources *sources, uint32_t index, Chars saved, const FrontendOptions *options,
                   Diagnostics *diagnostics);

#endif

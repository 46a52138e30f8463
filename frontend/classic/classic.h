/* The classic dialect: the language of the SETL Newsletters, spelled out in the common tree. */
#ifndef SETL_CLASSIC_H
#define SETL_CLASSIC_H

#include "frontend/core/options.h"

/* Parses and resolves the source at `index`. NULL if there were errors. `*parsed_up_to` is the
 * offset of the first syntax error, or UINT32_MAX if the file parses. */
Program *classic_compile(Sources *sources, uint32_t index, const FrontendOptions *options,
                         Diagnostics *diagnostics, uint32_t *parsed_up_to);

/* Writes a Graphviz graph for each `iff` and `ifx` of the source at `index`. False, with nothing
 * written, if there were errors. */
bool classic_draw(Sources *sources, uint32_t index, Diagnostics *diagnostics, FILE *out);

#endif

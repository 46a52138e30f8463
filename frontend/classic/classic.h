/* The classic dialect: the language of the SETL Newsletters, spelled out in the common tree. */
#ifndef SETL_CLASSIC_H
#define SETL_CLASSIC_H

#include "frontend/core/guest.h"
#include "frontend/core/marks.h"

/* NULL unless the source at `index` parses. `*parsed_up_to` is the offset of the first syntax
 * error, or UINT32_MAX. `session` is NULL except at the prompt. */
Guest *classic_parse(Sources *sources, uint32_t index, struct Session *session,
                     Diagnostics *diagnostics, uint32_t *parsed_up_to);

/* Parses for the formatter. Gives the words, up to a WORD_EOF, or NULL if there were errors. */
const struct Word *classic_mark(Sources *sources, uint32_t index, Marks *marks);

/* Likewise, but after an error it gives as much as did parse. */
Guest *classic_salvage(Sources *sources, uint32_t index, struct Session *session,
                       Diagnostics *diagnostics, uint32_t *parsed_up_to);

/* At the prompt, after the guest has been translated. */
void classic_finish(Guest *guest, Program *program);

/* Writes a Graphviz graph for each `iff` and `ifx` of the source at `index`. False, with nothing
 * written, if there were errors. */
bool classic_draw(Sources *sources, uint32_t index, Diagnostics *diagnostics, FILE *out);

#endif

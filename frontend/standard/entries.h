/* The standard dialect at the prompt; see frontend/core/session.h. */
#ifndef SETL_STANDARD_ENTRIES_H
#define SETL_STANDARD_ENTRIES_H

#include "frontend/core/session.h"
#include "frontend/standard/parser/parser.h"

/* Before an entry is parsed: a name that it defines as a procedure is an operator no more. */
void forget_redefined_operators(TokenList tokens);

/* Whether this is the end of the text, or a comment that is still open there. */
bool runs_to_the_end(const Token *token);

/* Parses an entry that is one expression, as a program. */
Part *parse_shown_expression(Parser *p, const Token *first, const Session *session);

/* The packages of all entries, and one program. Parts from `first_new` on are the new entry's; what
 * the others would run has already run. */
PartList merge_entries(Parser *p, Session *session, PartList parts, uint32_t first_new);

/* After the merged parts are resolved. */
void finish_entry(Session *session, Program *program, PartList parts, Diagnostics *diagnostics);

/* Keeps a part of an earlier entry from running again. */
void drop_what_has_run(Part *part);

/* Gives a symbol to each global and routine of the parts. */
void name_lasting(Program *program, PartList parts);

#endif

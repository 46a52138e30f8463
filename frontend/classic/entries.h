/* The classic dialect at the prompt; see frontend/core/session.h. */
#ifndef SETL_CLASSIC_ENTRIES_H
#define SETL_CLASSIC_ENTRIES_H

#include "frontend/classic/syntax/syntax.h"

/* Parses the earlier entries for their routines, and then the new one. */
void classic_parse_entries(Syntax *syntax);

/* After translation. */
void classic_finish_entry(const Syntax *syntax, Program *program);

#endif

/* `help` at the prompt. */
#ifndef SETL_PROMPT_HELP_H
#define SETL_PROMPT_HELP_H

#include "driver/setl/prompt/workspace.h"

/* The answer, if the entry is `help` or `help topic`; else NULL. The word is not reserved: where
 * the user has a `help`, an entry that could mean that one does. */
const char *help_for_entry(Workspace *workspace, Arena *arena, const char *entry);

#endif

/* What lasts from one entry at the prompt to the next: definitions, variables, routine values. */
#ifndef SETL_PROMPT_WORKSPACE_H
#define SETL_PROMPT_WORKSPACE_H

#include "driver/setl/options/options.h"
#include "driver/setl/prompt/editor.h"
#include "frontend/core/session.h"

typedef struct {
    Arena *arena;
    const RunOptions *options;
    Dialect dialect;
    LIST(Source) definitions; /* the entries that later ones are compiled with */
    Table symbols;            /* to the Value or SetlRoutine that each names */
    Table names;              /* of variables and routines, for completion */
    uint32_t module_count;
} Workspace;

/* One attempt to make sense of an entry. It has an arena of its own, that of its sources. */
typedef struct {
    Sources sources;
    Diagnostics diagnostics;
    Session session;
    Program *program; /* NULL if there were errors */
} Reading;

Reading *workspace_read(const Workspace *workspace, const Source *entry, bool as_expression);
void reading_free(Reading *reading);

/* Consumes a reading that has a program, keeps what it defines, and gives the routine that runs its
 * statements. NULL, after a message, if it cannot be compiled. */
const SetlRoutine *workspace_load(Workspace *workspace, Reading *reading);

/* A WordSource, whose context is the workspace: its names and its dialect's. */
void workspace_words(void *context, Arena *arena, Words *words);

#endif

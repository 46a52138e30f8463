/* Entries at the prompt.
 *
 * Each entry is compiled as a whole program: its own statements, and the definitions of the earlier
 * entries, where the latest of each name counts. So routines may be defined in any order, and are
 * optimised together. Only variables, and routines that are held as values, outlive an entry: they
 * are imported from the prompt, which owns them. */
#ifndef SETL_SESSION_H
#define SETL_SESSION_H

#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"
#include "frontend/support/table.h"

/* The prompt copies the SetlRoutine that the module exports into the one that it imports. */
typedef struct {
    const char *imported, *exported;
} RoutineValue;

typedef struct Session {
    uint32_t entry;       /* the source to run; those before it are earlier entries */
    bool is_expression;   /* read it as an expression, and show the value */
    const char *prefix;   /* for the symbols that it exports */
    const Table *symbols; /* keyed by the symbols that earlier entries imported */

    /* Filled in by the frontend. */
    bool parses;
    bool is_incomplete;   /* it would parse further if more were typed */
    bool lacks_semicolon; /* its last statement does */
    bool defines;         /* later entries need it among their sources */
    bool is_classic;
    LIST(RoutineValue) routine_values;
    LIST(uint32_t) with_directives; /* the entries read so far that have some */
} Session;

/* A dialect's frontend gives a symbol to each variable and routine that has a name at
 * the top level. `package` is NULL for the main program's. */
void session_name_variable(Arena *arena, Variable *variable, const char *package);
void session_name_routine(Arena *arena, Routine *routine, const char *package);

/* Whether an earlier entry had this variable of the main program. */
bool session_has_variable(Arena *arena, const Session *session, const char *name);

/* After resolving. A new definition may break a routine of an earlier entry, by changing a number
 * of parameters, say. That must not stop the entry, so the routine faults if it is called. */
void session_defer_errors(const Session *session, Program *program, Diagnostics *diagnostics);

/* Makes the main program's last statement, an expression, show its value. */
void session_show_value(Program *program);

/* Imports what outlives the entry, and checks the use of variables in between. */
void session_finish(Session *session, Program *program, Diagnostics *diagnostics);

#endif

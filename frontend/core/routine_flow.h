/* Where routine values can go, and so which subscriptings may be calls. */
#ifndef SETL_ROUTINE_FLOW_H
#define SETL_ROUTINE_FLOW_H

#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"

/* Turns each `f(a, b)` whose `f` may be a routine into an EXPR_CALL_VALUE that may select, so that
 * a BI_APPLY never calls. Notes in a call through a value the routines that it can reach, if
 * they are few, and warns of one in the main program that can reach none. */
void trace_routine_values(Program *program, Diagnostics *diagnostics);

#endif

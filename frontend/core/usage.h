/* Warnings about how variables are used, in either dialect. */
#ifndef SETL_USAGE_H
#define SETL_USAGE_H

#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"

/* Warns of a variable that is read but never assigned, and of a routine that updates a variable of
 * its own where the main program's was probably meant.
 *
 * `f(x)`, where `f` is never assigned, is most likely a misspelt call. It is sure to fault, so it
 * is replaced by a fault whose message says that, which is seen even where warnings are not. */
void check_usage(Program *program, Diagnostics *diagnostics);

#endif

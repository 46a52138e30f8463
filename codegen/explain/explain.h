/* Reports to the user: warnings, and the remarks of --explain. */
#ifndef SETL_EXPLAIN_H
#define SETL_EXPLAIN_H

#include "codegen/ir/ir.h"
#include "frontend/core/diagnostics.h"

/* These need fresh types. */
void warn_of_sure_faults(IrModule *module, Diagnostics *diagnostics);
void warn_of_mixed_numbers(IrModule *module, Diagnostics *diagnostics);

/* Needs ownership too. `without_inlining` is the same program, for the types of the routines that
 * were inlined. */
void explain(IrModule *module, const IrModule *without_inlining, Diagnostics *diagnostics);

/* The source text in backquotes, or `otherwise` if there is none or too much. */
const char *quoted_source(IrModule *module, Span span, const char *otherwise);

/* Remarks on each update in a loop that may copy its container. */
void explain_copies(Function *function);

/* Remarks on the layouts of tuples, and on each store that widens one. */
void explain_layouts(Function *function);

/* Remarks on how each variable's sets are held, where the types show that. */
void explain_set_layouts(Function *function);

#endif

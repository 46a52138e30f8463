/* The parts of --explain. */
#ifndef SETL_EXPLAIN_H
#define SETL_EXPLAIN_H

#include "codegen/ir/ir.h"

/* The source text in backquotes, or `otherwise` if there is none or too much. */
const char *quoted_source(IrModule *module, Span span, const char *otherwise);

/* Remarks on each update in a loop that may copy its container. */
void explain_copies(Function *function);

#endif

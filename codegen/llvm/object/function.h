/* Lowering a function's blocks. */
#ifndef SETL_FUNCTION_H
#define SETL_FUNCTION_H

#include "codegen/llvm/lower/lower.h"

void lower_function(Lowering *lw, const Function *function);

/* Hot code for the nest of loops around `header`, which it starts at. */
void lower_loop_entry(Lowering *lw, const Function *function, const Block *header);

#endif

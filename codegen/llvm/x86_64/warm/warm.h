/* The machine code of warm code: LLVM's IR with all its fast paths, optimised just enough.
 *
 * Our own passes have done all that needs to know SETL, so LLVM gains such code little but good use
 * of the registers. This gets nearly as far in a twentieth of the time, in these steps:
 *
 *   read.c       makes a graph of nodes that are close to machine instructions
 *   numbering.c  folds them (fold.c), computes equal ones once, and decides repeated tests
 *   flow.c       straightens the blocks
 *   selection.c  gives each node the operands of its instruction, and hoists invariants
 *   lives.c      orders the blocks, with the cold ones last, and finds where values live
 *   emit.c       writes the code, and gives out registers as it goes
 */
#ifndef SETL_WARM_H
#define SETL_WARM_H

#include <stdbool.h>

#include "codegen/llvm/x86_64/assembler/assembler.h"

/* The code needs the extensions of x86-64-v3. */
bool warm_code_runs_here(void);

FunctionAssembler assemble_warm_function;

#endif

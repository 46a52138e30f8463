/* Type inference. It gives a type to each instruction, use and slot. */
#ifndef SETL_INFER_H
#define SETL_INFER_H

#include "codegen/ir/ir.h"

/* Gives the functions that it typed afresh, in scratch memory: all that had stale types, and some
 * of their neighbours. */
FunctionList infer_types(IrModule *module);

#endif

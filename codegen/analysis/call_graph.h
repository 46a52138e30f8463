/* Who calls whom. */
#ifndef SETL_CALL_GRAPH_H
#define SETL_CALL_GRAPH_H

#include "codegen/ir/ir.h"

/* Drops the functions that nothing can call, and lists each one's callees. Gives callees_first. */
FunctionList prune_functions(IrModule *module);

/* The functions, each after those that it calls but for recursion, in scratch memory. */
FunctionList callees_first(IrModule *module);

#endif

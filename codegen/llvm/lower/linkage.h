/* How the units of one module reach each other's code and data. */
#ifndef SETL_LINKAGE_H
#define SETL_LINKAGE_H

#include "codegen/llvm/lower/lower.h"

/* Where the module is compiled whole, hides a symbol from all other modules. */
void keep_within_module(const Lowering *lw, LLVMValueRef global);

/* Lets the unit call it directly: it is one of its own, or of another piece. */
LLVMValueRef declare_function(Lowering *lw, const Function *function);

/* The address of a constant that only this unit sees. */
LLVMValueRef private_constant(Lowering *lw, LLVMValueRef value);

/* Loads one of these constants, from a table that only this unit sees. */
LLVMValueRef item_among(Lowering *lw, LLVMValueRef *items, size_t count, LLVMValueRef index);

#endif

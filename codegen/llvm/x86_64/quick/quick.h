/* The machine code of quick code, in one pass over LLVM's instructions. It is little but calls,
 * loads and stores, and mostly runs once. Intrinsics and vectors are left to LLVM. */
#ifndef SETL_QUICK_H
#define SETL_QUICK_H

#include "codegen/llvm/x86_64/assembler/assembler.h"

FunctionAssembler assemble_quick_function;

#endif

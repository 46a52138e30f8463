/* Makes an object file of a unit of quick code, in one pass over LLVM's instructions.
 *
 * Quick code is little but calls, loads and stores, and mostly runs once. LLVM's code generator
 * takes ten times as long over it, even at its fastest. */
#ifndef SETL_ASSEMBLER_H
#define SETL_ASSEMBLER_H

#include <llvm-c/Core.h>

/* An instruction's line is its site, and these go into `code_map`. NULL if the module has something
 * that is left to LLVM, such as an intrinsic or a vector. */
LLVMMemoryBufferRef assemble_module(LLVMModuleRef llvm, LLVMValueRef code_map);

#endif

/* Makes an object file of a module of LLVM's IR, without LLVM's code generator. That takes ten
 * times as long over quick code, even at its fastest, and twenty times as long over warm code. */
#ifndef SETL_ASSEMBLER_H
#define SETL_ASSEMBLER_H

#include <llvm-c/Core.h>

struct Assembly;
typedef void FunctionAssembler(struct Assembly *a, LLVMValueRef function);

/* An instruction's line is its site, and these go into `code_map`. The code starts after `gap`
 * bytes. NULL if the module has something that is left to LLVM. */
LLVMMemoryBufferRef assemble_module(LLVMModuleRef llvm, LLVMValueRef code_map, uint32_t gap,
                                    FunctionAssembler *assemble_function);

#endif

/* Machine code for a module, whole or in units that the JIT asks for one at a time. */
#ifndef SETL_UNIT_H
#define SETL_UNIT_H

#include <llvm-c/Core.h>

#include "codegen/llvm/lower/protocol.h"

typedef enum { OUTPUT_OBJECT, OUTPUT_ASSEMBLY, OUTPUT_LLVM } UnitOutput;

/* The caller disposes of the buffer. Code is position-independent and embeds no address. */
LLVMMemoryBufferRef unit_compile(const IrModule *module, const Unit *unit, UnitOutput output);

#endif

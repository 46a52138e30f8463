/* Machine code for some of a module's functions. */
#ifndef SETL_UNIT_H
#define SETL_UNIT_H

#include <llvm-c/Core.h>

#include "codegen/llvm/lower/protocol.h"

typedef enum { OUTPUT_OBJECT, OUTPUT_ASSEMBLY, OUTPUT_LLVM } UnitOutput;

/* The caller disposes of the buffer. Code is position-independent and embeds no address.
 * Several threads may compile pieces at once. */
LLVMMemoryBufferRef unit_compile(const IrModule *module, const Unit *unit, UnitOutput output);

/* The same object in a fraction of the time, or else NULL. It serves nearly all quick and warm
 * code. */
LLVMMemoryBufferRef unit_assemble(const IrModule *module, const Unit *unit);

#endif

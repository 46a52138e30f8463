/* Makes one relocatable ELF file of several that LLVM wrote. Its C API has no linker for objects,
 * and neither `setlc -c` nor the JIT may need an outside one. */
#ifndef SETL_ELF_JOIN_H
#define SETL_ELF_JOIN_H

#include <llvm-c/Core.h>

/* Disposes of the objects. Symbols that are hidden become local to the result. */
LLVMMemoryBufferRef elf_join(LLVMMemoryBufferRef *objects, size_t count);

#endif

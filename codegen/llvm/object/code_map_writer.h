/* Turns an object file's line table into the SetlCodeMap that the runtime reads. */
#ifndef SETL_CODE_MAP_WRITER_H
#define SETL_CODE_MAP_WRITER_H

#include <llvm-c/Core.h>
#include <stdbool.h>

/* Consumes the object and gives it back with that map filled in. Each row of its line table has a
 * site as its discriminator. Unless `keeps_dwarf`, the debugging sections are emptied. */
LLVMMemoryBufferRef code_map_fill(LLVMMemoryBufferRef object, bool keeps_dwarf);

#endif

/* The placeholder for a unit's SetlCodeMap, which is filled in once there is an object file. */
#ifndef SETL_EMPTY_CODE_MAP_H
#define SETL_EMPTY_CODE_MAP_H

#include <llvm-c/Core.h>

/* Every function of a unit is in this section, so that one address locates them all. */
#define CODE_SECTION ".text"

/* Adds an empty SetlCodeMap named `symbol`. `next`, which may be NULL, names that of the next
 * piece. */
LLVMValueRef code_map_declare(LLVMModuleRef llvm, const char *symbol, const char *next);

#endif

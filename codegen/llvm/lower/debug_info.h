/* Source positions in LLVM code: DWARF for debuggers, and from it the table of addresses and sites
 * that faults and the profiler read. Lowering calls these as it goes. */
#ifndef SETL_DEBUG_INFO_H
#define SETL_DEBUG_INFO_H

#include <llvm-c/Core.h>

#include "codegen/ir/ir.h"
#include "codegen/llvm/lower/protocol.h"

typedef struct DebugInfo DebugInfo;

/* With `lines_are_sites`, the positions are for our own assembler, and no DWARF is made of them. */
DebugInfo *debug_info_begin(LLVMModuleRef llvm, const IrModule *module, const Unit *unit,
                            bool lines_are_sites);

/* The unit's SetlCodeMap, a global named by unit_code_map_symbol. */
LLVMValueRef debug_info_code_map(DebugInfo *info);

/* Starts a function that holds SETL code. Until the next, positions and locals are its own. */
void debug_info_function(DebugInfo *info, LLVMValueRef function, const char *name, Span span);

/* Gives what `builder` emits from now on the position of `site`, which may be 0. A call at site 0
 * is left out of the chain of calls. */
void debug_info_locate(DebugInfo *info, LLVMBuilderRef builder, uint32_t site);

/* With -g: `slot`, an alloca at the builder's position, holds this local's Value. */
void debug_info_local(DebugInfo *info, LLVMBuilderRef builder, const Variable *local,
                      LLVMValueRef slot);

/* With -g: this global's Value is at `offset` bytes into the LLVM global `roots`. */
void debug_info_global(DebugInfo *info, const Variable *global, LLVMValueRef roots, size_t offset);

/* After the last function, and before LLVM's passes. */
void debug_info_finish(DebugInfo *info);

void debug_info_free(DebugInfo *info);

#endif

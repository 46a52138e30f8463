/* Machine code for a whole module, made in pieces on all cores. */
#ifndef SETL_PIECES_H
#define SETL_PIECES_H

#include "codegen/llvm/object/unit.h"

/* As unit_compile, for a unit of TIER_WHOLE whose functions are left to this. The pieces depend on
 * the module alone, so the result is the same whatever the number of cores. No thread outlives it.
 */
LLVMMemoryBufferRef pieces_compile(const IrModule *module, const Unit *unit, UnitOutput output);

#endif

#ifndef SETL_CELLS_H
#define SETL_CELLS_H

#include "codegen/llvm/lower/lower.h"

/* Of the cell for a tuple with room for so many words. */
size_t granules_for_items(size_t count);

/* Not cleared, and without a header. */
LLVMValueRef allocate_cell(Lowering *lw, size_t granules);

void lower_dismantling(Lowering *lw, const Inst *inst);

#endif

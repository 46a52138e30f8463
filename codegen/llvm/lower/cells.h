#ifndef SETL_CELLS_H
#define SETL_CELLS_H

#include "codegen/llvm/lower/lower.h"

/* Of the cell for a tuple with room for so many words. */
size_t granules_for_items(size_t count);

/* Not cleared, and without a header. */
LLVMValueRef allocate_cell(Lowering *lw, size_t granules);
LLVMValueRef allocate_cell_of(Lowering *lw, LLVMValueRef granules);

/* A copy of an array whose items all lie in its cell, or else it goes to `otherwise`. No item is
 * retained, so none may be counted. */
LLVMValueRef copy_of_cell(Lowering *lw, LLVMValueRef array, LLVMBasicBlockRef otherwise);

void lower_dismantling(Lowering *lw, const Inst *inst);

#endif

#ifndef SETL_CELLS_H
#define SETL_CELLS_H

#include "codegen/llvm/lower/lower.h"
#include "runtime/value/layout.h"

/* Of the cell for a tuple with room for so many words, or so many bytes. */
size_t granules_for_items(size_t count);
LLVMValueRef granules_for_bytes(Lowering *lw, LLVMValueRef item_bytes);

/* Not cleared, and without a header. */
LLVMValueRef allocate_cell(Lowering *lw, size_t granules);
LLVMValueRef allocate_cell_of(Lowering *lw, LLVMValueRef granules);

/* For a tuple with one holder, whose items lie in its cell. */
void store_tuple_head(Lowering *lw, LLVMValueRef cell, Layout layout, LLVMValueRef granules,
                      LLVMValueRef length, LLVMValueRef capacity);

/* Gives back the cell of an array that has died, if that is all there is to do. Otherwise it goes
 * to `otherwise`. A flat one is known to have no counted item. */
void free_cell_of_array(Lowering *lw, LLVMValueRef array, bool is_flat,
                        LLVMBasicBlockRef otherwise);

/* Is nobody to be told when a container is copied? */
LLVMValueRef copies_go_unnoticed(Lowering *lw);

/* A copy of an array whose items all lie in its cell, or else it goes to `otherwise`. No item is
 * retained, so none may be counted. */
LLVMValueRef copy_of_cell(Lowering *lw, LLVMValueRef array, LLVMBasicBlockRef otherwise);

void lower_dismantling(Lowering *lw, const Inst *inst);

#endif

/* What the paths that read and update arrays share. The array is the first operand, and an index
 * the second. */
#ifndef SETL_TUPLE_PATHS_H
#define SETL_TUPLE_PATHS_H

#include "codegen/llvm/lower/arrays.h"
#include "codegen/llvm/paths/path.h"

static inline bool may_index_array(const Path *p)
{
    return may_have(p, 0, AS_ARRAY) && may_have(p, 1, AS_SMALL);
}

/* The first gives the word, and the second the array to read. */
LLVMValueRef guard_is_array(Path *p);
Array guard_array(Path *p);

/* For an instruction whose element is a view. */
const OpenView *guard_row(Path *p);

/* tuple_updates.c: the array for a path that stores the operand at `index`; that it has room for
 * one more; a change of its length by one; and the loss of the room of its first item. */
Array guard_array_for(Path *p, size_t index);
void guard_room(Path *p, Array array);
void set_length(Lowering *lw, Array array, LLVMOpcode by_one);
void skip_first(Lowering *lw, Array array, LLVMValueRef item_bytes);

/* The offset of the item at the index. */
LLVMValueRef guard_offset(Path *p, Array array);
LLVMValueRef offset_from_end(Lowering *lw, Array array, uint64_t back);

#endif

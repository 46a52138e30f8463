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

/* The offset of the item at the index. */
LLVMValueRef guard_offset(Path *p, Array array);
LLVMValueRef offset_from_end(Lowering *lw, Array array, uint64_t back);

#endif

/* The rows of maps in generated code. map_view_plan.h says what they are. */
#ifndef SETL_MAP_ROWS_H
#define SETL_MAP_ROWS_H

#include "codegen/llvm/paths/map_view_plan.h"

/* At the start of a function's code. */
void add_row(Lowering *lw, PlannedRow *row);

/* Before its loop. */
void find_row(Lowering *lw, const PlannedView *view, const PlannedRow *row);

/* Was the view open then? */
LLVMValueRef row_is_open(Lowering *lw, const PlannedRow *row);

/* The slot for a key that has been gathered or guarded. It goes to `outside` if the row has none.
 */
LLVMValueRef slot_in_row(Lowering *lw, const PlannedView *view, const PlannedRow *row,
                         const Key *key, LLVMBasicBlockRef outside);

#endif

/* Keys that are lists of integers, such as counts or a board. One whose type shows its length is
 * coded in line if the container has the plain layout (key_layout.h), and any other by a call. */
#ifndef SETL_ROW_KEYS_H
#define SETL_ROW_KEYS_H

#include "codegen/llvm/paths/keys.h"

bool is_row_key(const Use *use);

/* As gather_leaves and guard_code. */
void gather_row(Path *p, Key *key);
Code guard_row_code(Path *p, const Key *key, LLVMValueRef layout, LLVMBasicBlockRef misfit);

/* A copy of a row with one item changed need not be made if it is only looked up, by the very next
 * instruction: its code is the row's, with another digit. That path is taken only where the store
 * could not fault, and otherwise the copy is made after all, before the runtime looks it up.
 *
 * Gives the path by which `inst` does without the store before it; or NULL. */
const FastPath *path_without_copy(const Lowering *lw, const Inst *inst);

#endif

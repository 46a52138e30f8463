/* Pairs of small integers as the bits of a wide mask; runtime/set/board.h has their places. */
#ifndef SETL_PATHS_BOARDS_H
#define SETL_PATHS_BOARDS_H

#include "codegen/llvm/paths/masks.h"

/* Are these pairs of integers, some of which may be on the board? */
bool may_be_squares(const Type *type);

/* Are the members of such a set unlikely to be any others? */
bool is_likely_board(const Type *set);

/* Is the operand such a pair? Emits nothing. */
bool may_be_square(const Path *p, size_t index);

/* Misses unless the operand is a board, and gives its Object. */
LLVMValueRef guard_board(Path *p, size_t index);

/* Misses unless the operand is on the board, and gives its place. */
LLVMValueRef guard_square(Path *p, size_t index);

/* The packed pair at a place. */
LLVMValueRef square_at(Lowering *lw, LLVMValueRef place);

#endif

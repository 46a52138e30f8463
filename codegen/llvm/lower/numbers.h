/* Numbers that are mostly real, but may be 32-bit integers or om. They are held as the layout of
 * reals holds them (runtime/value/layout.h), so they pass to and from a tuple as they are. What is
 * disguised is a NaN: arithmetic can take them all for reals, and look again only if it gets one.
 */
#ifndef SETL_LOWER_NUMBERS_H
#define SETL_LOWER_NUMBERS_H

#include "codegen/llvm/lower/lower.h"

/* Is the value held as REPR_NUMBER? */
bool is_held_as_number(const Inst *value);

LLVMValueRef is_disguised(Lowering *lw, LLVMValueRef number);
LLVMValueRef disguised(Lowering *lw, LLVMValueRef word);
LLVMValueRef undisguised(Lowering *lw, LLVMValueRef number);

/* A word of the same kind as the value, which serves tests that take all reals alike. */
LLVMValueRef word_of_like_kind(Lowering *lw, LLVMValueRef value, Repr repr);

/* Gives a word of this type as REPR_NUMBER, with no branch. `is_held` says whether that was
 * possible: not for a boxed real, and for om only if it `takes_om`. */
LLVMValueRef number_of_word(Lowering *lw, LLVMValueRef word, const Type *type, bool takes_om,
                            LLVMValueRef *is_held);

#endif

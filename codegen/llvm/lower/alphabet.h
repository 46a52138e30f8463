/* Reading the places of characters in masks, which runtime/set/alphabet.h describes. */
#ifndef SETL_LOWER_ALPHABET_H
#define SETL_LOWER_ALPHABET_H

#include "codegen/llvm/lower/lower.h"

/* The bit in a mask for the character with this code, or 0. */
LLVMValueRef bit_of_letter(Lowering *lw, LLVMValueRef code);

/* The character that the lowest of some bits of a mask stands for. */
LLVMValueRef first_letter(Lowering *lw, LLVMValueRef bits);

/* Whether the members of a mask of characters rise with its bits. */
LLVMValueRef has_no_strays(Lowering *lw, LLVMValueRef mask);

/* Goes to `other` unless this very word was seeded. */
LLVMValueRef bit_of_symbol(Lowering *lw, LLVMValueRef word, LLVMBasicBlockRef other);

/* Each gives the ordinal of a string among those that were seeded, or else at least their count.
 * The first sends an Object that may equal a symbol to `unsure`. The second is as first_letter. */
LLVMValueRef ordinal_of_word(Lowering *lw, LLVMValueRef word, LLVMBasicBlockRef unsure);
LLVMValueRef first_ordinal(Lowering *lw, LLVMValueRef bits);

#endif

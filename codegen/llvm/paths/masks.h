/* What the paths on masks of integers, masks of characters and wide masks share. */
#ifndef SETL_PATHS_MASKS_H
#define SETL_PATHS_MASKS_H

#include "codegen/builtins/algebra.h"
#include "codegen/llvm/paths/path.h"

/* On words or on vectors. */
LLVMValueRef combined_bits(Lowering *lw, Keep keep, LLVMValueRef a, LLVMValueRef b);

enum { MASK_TAG_BITS = 15 };

LLVMValueRef without_tag(Lowering *lw, LLVMValueRef mask);

/* A signed mask that has lost its last negative member becomes a plain one. */
LLVMValueRef canonical_mask(Lowering *lw, LLVMValueRef mask);

/* Ends the path of an operation that gives no set, with the word of the bits that it keeps. */
bool yield_measure(Path *p, LLVMValueRef bits);

/* A bit among some words, by the word's index and address and its own position. */
typedef struct {
    LLVMValueRef index, address, bit;
} BitPlace;

/* Of a set Object. */
LLVMValueRef is_wide(Lowering *lw, LLVMValueRef set);
LLVMValueRef base_of(Lowering *lw, LLVMValueRef set);

/* The cell of a wide mask, which then needs its head and all its words. */
LLVMValueRef new_wide_cell(Lowering *lw);
void store_wide_head(Lowering *lw, LLVMValueRef cell, LLVMValueRef count, LLVMValueRef base);

/* In the word at `index` of a wide mask, at the low bits of `position`. */
BitPlace wide_bit(Lowering *lw, LLVMValueRef set, LLVMValueRef index, LLVMValueRef position);

/* Where the set Object has the bit for a small integer. Goes to `other` if it is no wide
 * mask of integers, and to `outside` if it has no such bit. */
BitPlace find_wide_bit(Lowering *lw, LLVMValueRef set, LLVMValueRef integer,
                       LLVMBasicBlockRef other, LLVMBasicBlockRef outside);

/* Of an operation on two sets: is it a measure in a loop, against a set that may well be a wide
 * mask and is read before the loop? Then wide_algebra serves masks too, with fewer tests. */
bool measures_against_wide(const Path *p);

/* Of a `with` or a `less`: do the types show a wide mask's base, so that wide_update applies? */
bool has_known_frame(const Path *p);

/* Is an operand sure to be a set, short of a fault? Only then do the rarer paths repay their code.
 */
static inline bool is_surely_set(const Path *p, size_t index)
{
    return !p->inst->assumes && type_is(p->operands[index].type, TY_SET | TY_OM) &&
           type_may_be(p->operands[index].type, TY_SET);
}

#endif

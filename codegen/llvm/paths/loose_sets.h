/* The instructions on the words of loose sets; codegen/ir/frames.h lists their steps. */
#ifndef SETL_PATHS_LOOSE_SETS_H
#define SETL_PATHS_LOOSE_SETS_H

#include "codegen/ir/frames.h"
#include "codegen/llvm/paths/masks.h"

void lower_bit_step(Lowering *lw, const Inst *inst);

/* frame_moves.c */
void lower_bits_of_set(Lowering *lw, const Inst *inst);
void lower_set_of_bits(Lowering *lw, const Inst *inst);

static inline SetFrame frame_of(const Inst *inst)
{
    return (SetFrame){.word = inst->word};
}

static inline LLVMValueRef bare_operand(Lowering *lw, const Inst *inst, size_t index)
{
    return value_as(lw, ir_operand(inst, index), REPR_WORD);
}

/* Of the first `count` operands: all their bits in one word, and how many they have. */
LLVMValueRef union_of_operands(Lowering *lw, const Inst *inst, size_t count);
LLVMValueRef bits_in_operands(Lowering *lw, const Inst *inst);

#endif

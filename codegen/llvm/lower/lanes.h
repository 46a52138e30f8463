/* The values of a batch, in vectors; analysis/lanes.h says what a batch is. Integers are plain, not
 * doubled. Lanes go up with the counter, whichever way that runs. */
#ifndef SETL_LOWER_LANES_H
#define SETL_LOWER_LANES_H

#include "codegen/analysis/lanes.h"
#include "codegen/llvm/lower/lower.h"

/* Numbers of either kind as reals, and the lanes in which they are integers. */
typedef struct {
    LLVMValueRef reals, integers;
} Mixture;

typedef struct {
    Lowering *lw;
    const Batch *batch;
    unsigned width;
    LLVMValueRef *vectors;   /* as for the accesses */
    Mixture *mixtures;       /* likewise, where that is known without a look at the vector */
    LLVMValueRef active;     /* the lanes that run the block in hand */
    LLVMValueRef failed;     /* those that give the batch up */
    LLVMValueRef is_allowed; /* all that it takes in is as required */
} Vectors;

static inline LLVMValueRef *vector_of(const Vectors *v, const Inst *inst)
{
    return &v->vectors[inst->id - v->batch->views->first_id];
}

LLVMValueRef splat(const Vectors *v, LLVMValueRef scalar);
LLVMValueRef splat_of(const Vectors *v, int64_t n);
LLVMValueRef splat_truth(const Vectors *v, bool truth);

/* `first`, and one more in each further lane. */
LLVMValueRef counting_from(const Vectors *v, LLVMValueRef first);
LLVMValueRef reversed(const Vectors *v, LLVMValueRef vector);

/* Each lane changes places with the one whose number differs in these bits. */
LLVMValueRef exchanged(const Vectors *v, LLVMValueRef vector, unsigned flipped);

/* Each gives the batch up: where an active lane holds, or is out of range; or unless it holds. */
void give_up_where(Vectors *v, LLVMValueRef lanes);
void give_up_outside(Vectors *v, LLVMValueRef integers, Range range);
void give_up_unless(Vectors *v, LLVMValueRef condition);

LLVMValueRef taken_in(Vectors *v, const Inst *value, LaneKind kind);
LLVMValueRef operand_vector(Vectors *v, const Inst *user, size_t index);

/* An operand that is any number, as the layout of reals holds it; and back, as `kind`. */
LLVMValueRef operand_among_reals(Vectors *v, const Inst *user, size_t index);
LLVMValueRef from_among_reals(Vectors *v, LLVMValueRef numbers, LaneKind kind);

/* Gives the batch up unless they are packed pairs. */
LLVMValueRef as_pairs(Vectors *v, LLVMValueRef words);

/* For a built-in of lanes.def, or to make a pair or select from one. */
LLVMValueRef operate_on_lanes(Vectors *v, const Inst *inst);

#endif

/* Filters, partitions and merges with no branch on their test, which the processor often cannot
 * foresee. */
#ifndef SETL_PICKS_H
#define SETL_PICKS_H

#include "codegen/llvm/lower/lower.h"

typedef struct {
    const Inst *append;   /* NULL if it has none */
    const Inst *steps[3]; /* what else it does, up to a NULL */
    const Block *last;
} PickArm;

/* A branch whose arms meet again at once. Each at most appends what is at hand, and counts. */
typedef struct {
    PickArm arms[2];
} Pick;

bool find_pick(const Block *block, Pick *pick);

/* Does the work of both arms. An item is stored past the end of its tuple, and counted in only if
 * its arm is the one to be taken. Tuples stay where they are, so what is left is to choose the
 * values for the phis. If a tuple has no room, or it or an item is not as expected, this changes
 * nothing and goes to `otherwise`. */
void lower_arms_of_pick(Lowering *lw, const Pick *pick, LLVMValueRef test,
                        LLVMBasicBlockRef otherwise);

#endif

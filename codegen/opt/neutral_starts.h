/* A sum or extreme of integers that starts from om can start from a *neutral* integer instead, one
 * that its first step does not mind: 0, or an end of the small integers. Its typed loop then needs
 * no first round apart, which costs a short loop as much as two. real_phis.c keeps the flag that
 * says whether there has been a step.
 *
 * That is valid since the step gives its other operand, as it would have from om. An extreme may
 * lie beyond the end, so it still asks the flag if it meets a big integer. */
#ifndef SETL_NEUTRAL_STARTS_H
#define SETL_NEUTRAL_STARTS_H

#include "codegen/ir/ir.h"

/* For the first operand of this step; NULL unless it has one, and gains from it. */
Inst *neutral_start_for(const Inst *step);

/* Is this operand a sum, to which the neutral start is as good as om? */
bool adds_to_neutral(const Inst *user, size_t index, const Inst *neutral);

/* `is_first` is true just while `total` is still `neutral`, for want of a step. */
typedef struct {
    Inst *is_first, *total;
    const Inst *neutral;
} FirstTest;

/* Takes the test off the usual way, if all that it does is to choose an extreme's first operand. */
void skip_first_test(FirstTest test, const InstList *users);

#endif

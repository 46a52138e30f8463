/* Branches that the processor cannot foresee, and that only choose between values at hand. */
#ifndef SETL_TOSS_UPS_H
#define SETL_TOSS_UPS_H

#include "codegen/ir/cfg.h"

/* Does the block end in one? Its successors then compute a little that cannot fail, and jump to one
 * block. So both can run, and that block's phis can be given a choice. */
bool ends_in_toss_up(const Block *block);

/* Its operands are small whichever way a branch before it goes. */
bool is_plain_sum(const Inst *inst);

/* The last block on the way from such a successor to that one. */
const Block *end_of_arm(const Block *arm);

/* Does it seek the place of the best item, as by `if t(i) < t(best) then best := i`? Gives the
 * successor that keeps the place, as most rounds do; else NULL. */
const Block *arm_that_keeps_best(const Block *block);

#endif

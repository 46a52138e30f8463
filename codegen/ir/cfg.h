/* The shape of a function's control flow, and which values are live where. */
#ifndef SETL_CFG_H
#define SETL_CFG_H

#include "codegen/ir/ir.h"

/* Drops unreachable blocks, numbers the rest and their instructions, and finds dominators and
 * loops. The order is reverse postorder, but with each loop's blocks together. What it finds holds
 * until an edge changes. */
void cfg_analyse(Function *function);
void cfg_analyse_blocks(Function *function); /* instructions keep their ids */

static inline bool cfg_dominates(const Block *a, const Block *b)
{
    return a->entered <= b->entered && b->left <= a->left;
}

/* Does `a` run before `b` on every path to it? For instructions that cfg_analyse numbered. */
static inline bool cfg_precedes(const Inst *a, const Inst *b)
{
    return a->block == b->block ? a->id < b->id : cfg_dominates(a->block, b->block);
}

bool cfg_loop_has(const NaturalLoop *loop, const Block *block);

/* Does some edge lead back to this block? Also true where such a cycle is no natural loop. */
bool cfg_is_cycle_head(const Block *block);

/* For each block by id, the values that are live on entry, not counting its phis, in order of id.
 * Only those that `is_wanted` accepts are followed. */
InstList *cfg_live_in(const Function *function, Arena *arena, bool (*is_wanted)(const Inst *value));

#endif

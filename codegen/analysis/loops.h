/* How each loop is entered and left, and what its rounds do. Inner loops count as part of it.
 *
 * A loop here is a natural loop of cfg.h, and need not be one of the source: code that never gets
 * to a second round is no loop, and belongs to the loop around it. */
#ifndef SETL_LOOPS_H
#define SETL_LOOPS_H

#include "codegen/ir/cfg.h"

typedef struct {
    NaturalLoop *loop;
    Block *entry;          /* as loop_entry gives it */
    bool runs_to_end;      /* its only way out is the second edge of its header */
    bool is_silent;        /* it has no effect, and cannot fault */
    bool reads_state;      /* what it computes depends on more than operands: a global, a setting */
    uint32_t outside_uses; /* of the values that it makes */
} LoopFacts;

/* For each loop, at the id of its header. In scratch memory, and found in one pass. */
LoopFacts *analyse_loops(const Function *function);

/* Has it no effect, and can it not fault? */
bool ir_is_silent(const Inst *inst);

/* The block outside the loop that enters it; NULL if there are several. */
Block *loop_entry(const NaturalLoop *loop);

/* An instruction that stands for the loop's place in the source. */
const Inst *loop_place(const NaturalLoop *loop);

/* Has it no loop inside, but such as will hardly ever run? A fold has one for what it has put off.
 */
bool loop_is_innermost_but_for_cold(const NaturalLoop *loop);

/* Does every round that is followed by another pass through this block of the loop? */
bool loop_always_runs(const NaturalLoop *loop, const Block *block);

/* Has it one value for all rounds? */
static inline bool loop_is_invariant(const NaturalLoop *loop, const Inst *value)
{
    return ir_is_constant(value) || !cfg_loop_has(loop, value->block);
}

/* Does the loop carry it from round to round? */
static inline bool loop_carries(const NaturalLoop *loop, const Inst *value)
{
    return value->op == IR_PHI && value->block == loop->header;
}

/* What a carried value is in the first round. The loop must have an entry. */
static inline Inst *loop_initial(const LoopFacts *facts, const Inst *carried)
{
    return ir_operand(carried, ir_predecessor_index(carried->block, facts->entry));
}

void loop_set_initial(const LoopFacts *facts, Inst *carried, Inst *value);

/* What a carried value is in the next round; NULL if that depends on how this one ends. */
Inst *loop_next(const LoopFacts *facts, const Inst *carried);

#endif

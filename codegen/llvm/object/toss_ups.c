/* Which of two items is the greater is anyone's guess, as between the children in a heap. But not
 * if the loop keeps the winner for its next round: that soon always wins, and a choice would make
 * each round wait for the last. */
#include "codegen/llvm/object/toss_ups.h"

#include "codegen/analysis/loops.h"
#include "codegen/builtins/effects.h"

enum { MAX_STEPS_IN_ARM = 2, MAX_PHIS = 2 };

static bool is_item(const Inst *value, const NaturalLoop *loop)
{
    return !loop_is_invariant(loop, value) && (value->op == IR_PART || ir_container_of(value));
}

/* Records that are compared item by item give their outcome through phis. */
static bool orders_two_items(const Inst *test, const NaturalLoop *loop, int phis)
{
    for (size_t i = 0; test->op == IR_PHI && phis && i < test->uses.count; i++)
        if (orders_two_items(ir_operand(test, i), loop, phis - 1))
            return true;
    unsigned holds_if = test->op == IR_BUILTIN ? descriptor_of(test->builtin)->holds_if : 0;
    return holds_if && holds_if != IF_EQUAL && holds_if != IF_UNEQUAL && !test->is_cold &&
           is_item(ir_operand(test, 0), loop) && is_item(ir_operand(test, 1), loop);
}

bool is_plain_sum(const Inst *inst)
{
    return (ir_is_builtin(inst, BI_ADD) || ir_is_builtin(inst, BI_ACCUMULATE) ||
            ir_is_builtin(inst, BI_SUBTRACT)) &&
           !inst->assumes && type_is(inst->type, TY_SMALL) &&
           type_is(ir_operand(inst, 0)->type, TY_SMALL) &&
           type_is(ir_operand(inst, 1)->type, TY_SMALL);
}

const Block *end_of_arm(const Block *arm)
{
    for (const Block *next;
         (next = arm->successors[0])->first->op == IR_JUMP && next->id > arm->id;)
        arm = next;
    return arm;
}

static bool is_short_arm(const Block *arm, const NaturalLoop *loop)
{
    int steps = 0;
    for (const Inst *inst = arm->first; inst != arm->last; inst = inst->next)
        if (++steps > MAX_STEPS_IN_ARM || !is_plain_sum(inst))
            return false;
    return arm->last->op == IR_JUMP && arm->predecessors.count == 1 && arm->loop == loop &&
           end_of_arm(arm)->successors[0]->loop == loop;
}

/* From the last round, perhaps by way of a typed version. */
static bool is_kept(const Inst *value, const NaturalLoop *loop)
{
    if (value->op != IR_PHI || loop_carries(loop, value))
        return value->op == IR_PHI;
    FOR_EACH (use, value->uses)
        if (use.value->op != IR_PHI)
            return false;
    return true;
}

/* As in `min/` of records, once a tie has been ruled out. The rival does not depend on the best so
 * far, and in a short list it wins too often to be foreseen. */
static bool picks_winner(const Block *block)
{
    const Inst *before =
        block->predecessors.count == 1 ? block->predecessors.items[0]->last : block->last;
    const Inst *decided = before->op == IR_BRANCH ? ir_operand(before, 0) : before;
    decided = ir_is_builtin(decided, BI_NOT) ? ir_operand(decided, 0) : decided;
    return block->first == block->last && ir_is_builtin(decided, BI_OR) &&
           ir_operand(decided, 0) == ir_operand(block->last, 0);
}

/* The kinds of all three, if they are the same whichever way the branch goes; or else none. */
static uint32_t common_kinds(const Inst *phi, const Inst *first, const Inst *second)
{
    uint32_t kinds = phi->type->kinds;
    return first->type->kinds == kinds && second->type->kinds == kinds ? kinds : 0;
}

bool ends_in_toss_up(const Block *block)
{
    const NaturalLoop *loop = block->loop;
    Block *const *arms = block->successors;
    if (!loop || block->last->op != IR_BRANCH)
        return false;
    bool is_contest = picks_winner(block);
    if ((!is_contest && !orders_two_items(ir_operand(block->last, 0), loop, MAX_PHIS)) ||
        !is_short_arm(arms[0], loop) || !is_short_arm(arms[1], loop))
        return false;
    const Block *ends[] = {end_of_arm(arms[0]), end_of_arm(arms[1])},
                *join = ends[0]->successors[0];
    if (ends[1]->successors[0] != join)
        return false;
    FOR_EACH_PHI (phi, join) {
        const Inst *first = ir_operand(phi, ir_predecessor_index(join, ends[0])),
                   *second = ir_operand(phi, ir_predecessor_index(join, ends[1]));
        uint32_t kinds = common_kinds(phi, first, second);
        bool can_choose =
            is_contest
                ? kinds == TY_SMALL || kinds == TY_REAL || kinds == TY_BOOLEAN || kinds == TY_STRING
                : kinds == TY_SMALL && !is_kept(first, loop) && !is_kept(second, loop);
        if (first != second && !can_choose)
            return false;
    }
    return true;
}

static bool is_fetched_by(const Inst *value, const Inst *index, const NaturalLoop *loop, int depth)
{
    if (!depth || loop_is_invariant(loop, value) || value->op == IR_PHI)
        return false;
    FOR_EACH (use, value->uses)
        if ((use.value == index && use_at == 1 && ir_builtin_has(value, SELECTS)) ||
            is_fetched_by(use.value, index, loop, depth - 1))
            return true;
    return false;
}

const Block *arm_that_keeps_best(const Block *block)
{
    enum { DEPTH = 6 };
    const NaturalLoop *loop = block->loop;
    Block *const *arms = block->successors;
    if (!loop || block->last->op != IR_BRANCH || arms[0]->last->op != IR_JUMP ||
        arms[1]->last->op != IR_JUMP)
        return NULL;
    const Block *ends[] = {end_of_arm(arms[0]), end_of_arm(arms[1])},
                *join = ends[0]->successors[0];
    if (ends[1]->successors[0] != join || ends[0] == ends[1])
        return NULL;
    const Inst *test = ir_operand(block->last, 0);
    FOR_EACH_PHI (phi, join)
        for (size_t i = 0; i < 2; i++) {
            const Inst *kept = ir_operand(phi, ir_predecessor_index(join, ends[i])),
                       *rival = ir_operand(phi, ir_predecessor_index(join, ends[!i]));
            if (kept != rival && loop_carries(loop, kept) &&
                is_fetched_by(test, kept, loop, DEPTH) &&
                !is_fetched_by(rival, kept, loop, DEPTH) && is_fetched_by(test, rival, loop, DEPTH))
                return arms[i];
        }
    return NULL;
}

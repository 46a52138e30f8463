#include "codegen/opt/neutral_starts.h"

#include "codegen/analysis/loops.h"
#include "codegen/ir/range.h"
#include "codegen/ir/rewrites.h"

static bool is_extreme(const Inst *step)
{
    return ir_is_builtin(step, BI_MIN) || ir_is_builtin(step, BI_MAX);
}

/* The nearest that leaves any of these small integers as it is. */
static int64_t neutral_for(const Inst *step, const Type *type)
{
    Range range = range_meet(type->range, RANGE_SMALL);
    return step->builtin == BI_MIN ? range.high : step->builtin == BI_MAX ? range.low : 0;
}

static bool is_neutral(const Inst *start, const Inst *step)
{
    int64_t n = setl_small_value(start->word),
            nearest = neutral_for(step, ir_operand_type(step, 1));
    return step->builtin == BI_MIN ? n >= nearest : step->builtin == BI_MAX ? n <= nearest : !n;
}

static bool takes_integer(const Inst *step)
{
    return (is_extreme(step) || ir_is_builtin(step, BI_ACCUMULATE)) && !step->is_cold &&
           type_is(ir_operand_type(step, 1), TY_INTEGER) &&
           type_may_be(ir_operand_type(step, 1), TY_SMALL);
}

Inst *neutral_start_for(const Inst *step)
{
    const NaturalLoop *loop = step->block->loop;
    if (!loop || !takes_integer(step) || !loop_carries(loop, ir_operand(step, 0)) ||
        !type_may_be(ir_operand(step, 0)->type, TY_OM) || !loop_is_innermost_but_for_cold(loop))
        return NULL;
    return ir_small(step->block->function->module, neutral_for(step, ir_operand_type(step, 1)));
}

bool adds_to_neutral(const Inst *user, size_t index, const Inst *neutral)
{
    bool is_sum = !index && takes_integer(user) && !is_extreme(user) && is_neutral(neutral, user);
    if (is_sum)
        note_rewrite(REWRITE_NEUTRAL_START, user);
    return is_sum;
}

/* Of a branch whose arms give just `x` and the extreme of the total and `x`; or NULL. */
static Inst *extreme_after(FirstTest test, const InstList *users)
{
    const Inst *branch = test.is_first->next;
    if (branch->op != IR_BRANCH || ir_operand(branch, 0) != test.is_first ||
        users[test.is_first->id].count != 1)
        return NULL;
    const Block *first = branch->block->successors[0], *later = branch->block->successors[1],
                *join = first->successors[0];
    Inst *step = later->first;
    if (first->first->op != IR_JUMP || !is_extreme(step) || !takes_integer(step) ||
        step->next->op != IR_JUMP || later->successors[0] != join ||
        first->predecessors.count > 1 || later->predecessors.count > 1 ||
        ir_operand(step, 0) != test.total || !is_neutral(test.neutral, step))
        return NULL;
    FOR_EACH_PHI (phi, join) {
        const Inst *if_first = ir_operand(phi, ir_predecessor_index(join, first)),
                   *if_later = ir_operand(phi, ir_predecessor_index(join, later));
        if (if_later == step ? if_first != ir_operand(step, 1) : !ir_same_value(if_first, if_later))
            return NULL;
    }
    return step;
}

/* The test that remains is cold, so a typed loop leaves it to the general one. */
void skip_first_test(FirstTest test, const InstList *users)
{
    Inst *step = extreme_after(test, users);
    if (!step)
        return;
    note_rewrite(REWRITE_NEUTRAL_START, step);
    Block *before = test.is_first->block, *big = ir_split_before(test.is_first);
    Function *function = before->function;
    Block *small = ir_block_new(function);
    Inst *fits =
        ir_append(before, ir_inst_new(function, IR_FITS, 0, 1, &step->uses.items[1].value));
    fits->expected = type_of_kinds(TY_SMALL);
    fits->type = type_of_kinds(TY_BOOLEAN);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, 0, 1, &fits), small, big);
    ir_jump(small, step->block);
    test.is_first->is_cold = true;
}

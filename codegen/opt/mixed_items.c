/* Arithmetic with a real makes a real of an integer first, and so does `/`. Sums and differences of
 * a few 32-bit integers are exact as reals, and never -0.0. So an item may be made real at once if
 * it only goes by such sums to such arithmetic. A fault would show the difference, and so would a
 * sum with an integer that turns out to be large. So such a user must be where the general body
 * fetches the item again. */
#include "codegen/opt/mixed_items.h"

#include "codegen/analysis/loops.h"
#include "codegen/builtins/effects.h"
#include "codegen/ir/range.h"

enum { MAX_DEPTH = 9 };

typedef struct {
    const NaturalLoop *loop;
    const Plan *plan;
    const InstList *users;
    const Inst *fetch;
} Item;

static bool is_sum(const Inst *inst)
{
    return ir_is_builtin(inst, BI_ADD) || ir_is_builtin(inst, BI_SUBTRACT);
}

static bool is_real_or_modest(const Item *item, Use use, int depth)
{
    const Inst *value = use.value;
    if (type_is(use.type, TY_REAL | TY_SMALL) &&
        range_is_inside(use.type->range, (Range){INT32_MIN, INT32_MAX}))
        return true;
    if (loop_is_invariant(item->loop, value))
        return false;
    const Type *expected = item->plan->items[value->id];
    return expected ? type_may_be(expected, TY_REAL)
                    : depth && is_sum(value) &&
                          is_real_or_modest(item, value->uses.items[0], depth - 1) &&
                          is_real_or_modest(item, value->uses.items[1], depth - 1);
}

static bool makes_real_of(const Inst *user, size_t index)
{
    if (user->builtin == BI_DIVIDE)
        return type_is(user->type, TY_REAL);
    if (user->uses.count == 1)
        return descriptor_of(user->builtin)->paths[0].id == PATH_NUMBER_FUNCTION;
    bool is_arithmetic =
        is_sum(user) || user->builtin == BI_ACCUMULATE || user->builtin == BI_MULTIPLY;
    return (is_arithmetic || descriptor_of(user->builtin)->holds_if) &&
           type_is(ir_operand_type(user, !index), TY_REAL);
}

/* Nothing between them is a point at which the general body could take over. */
static bool follows_closely(const Inst *fetch, const Inst *user)
{
    const Inst *inst = fetch;
    while (inst != user && inst->op == IR_BUILTIN && ir_is_repeatable(inst) &&
           !builtin_has(inst->builtin, UPDATES_FIRST) &&
           (ir_builtin_has(inst, SELECTS) || !type_may_be(inst->type, TY_CONTAINER)))
        inst = inst->next;
    return inst == user;
}

static bool cannot_fault_on_number(const Inst *user, size_t index)
{
    return user->uses.count == 2 && type_is(ir_operand_type(user, !index), TY_NUMBER);
}

static bool is_wanted_as_real(const Item *item, const Inst *value, int depth)
{
    FOR_EACH (user, item->users[value->id]) {
        if (user->op != IR_BUILTIN || user->uses.count > 2 ||
            !cfg_loop_has(item->loop, user->block))
            return false;
        size_t index = ir_operand(user, 0) != value;
        bool ends_way = makes_real_of(user, index);
        if (!(ends_way && cannot_fault_on_number(user, index)) &&
            !follows_closely(item->fetch, user))
            return false;
        if (!ends_way &&
            !(depth && is_sum(user) &&
              is_real_or_modest(item, user->uses.items[!index], MAX_DEPTH) &&
              item->users[user->id].count == 1 && is_wanted_as_real(item, user, depth - 1)))
            return false;
    }
    return true;
}

void admit_integers(const NaturalLoop *loop, const Plan *plan, const InstList *users)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (plan->items[inst->id] == type_of_kinds(TY_REAL) &&
                type_may_be(inst->type, TY_SMALL) && inst->op != IR_ENTRY &&
                !ir_is_builtin(inst, BI_COMPONENT) && !ir_operand_type(inst, 0)->width &&
                is_wanted_as_real(&(Item){loop, plan, users, inst}, inst, MAX_DEPTH))
                plan->items[inst->id] = type_of_kinds(TY_REAL | TY_SMALL);
}

#include "codegen/analysis/formers.h"

#include "codegen/analysis/induction.h"

static bool is_addition(const Inst *inst)
{
    return (ir_is_builtin(inst, BI_PUSH) ||
            (ir_is_builtin(inst, BI_WITH) && type_is(inst->type, TY_SET))) &&
           !type_may_be(ir_operand_type(inst, 1), TY_OM);
}

TotalFinder former_finder(const Function *function, const InstList *users)
{
    return total_finder(function, users, is_addition);
}

bool find_former(const TotalFinder *finder, const LoopFacts *facts, Inst *phi, Former *former)
{
    *former = (Former){0};
    if (!facts->entry || !facts->runs_to_end || !is_empty_collection(loop_initial(facts, phi)) ||
        !find_total(finder, facts, phi, &former->total) || former->total.updates.count != 1)
        return false;
    former->add = former->total.updates.items[0];
    FOR_EACH (user, finder->users[phi->id])
        if (!cfg_loop_has(facts->loop, user->block))
            PUSH(phi->block->function->module->scratch, former->consumers, user);
    return true;
}

/* As the member of `{[x, y] in s | ...}` does. */
static bool rebuilds(const Inst *literal, const Inst *whole)
{
    if (literal->op != IR_TUPLE || !type_is(whole->type, TY_TUPLE) ||
        whole->type->width != literal->uses.count)
        return false;
    FOR_EACH (item, literal->uses)
        if (!ir_is_builtin(item.value, BI_COMPONENT) || ir_operand(item.value, 0) != whole ||
            !ir_is_word(ir_operand(item.value, 1), setl_small(item_at + 1)))
            return false;
    return literal->uses.count > 0;
}

/* Is it greater in each round than in the last? */
static bool rises(const Walk *walk, const Inst *value)
{
    const Inst *element = walk->element;
    if (element && element->op == IR_ENTRY)
        return value->op == IR_RESULT && ir_operand(value, 0) == element;
    return element && type_is(ir_operand_type(element, 0), TY_SET) &&
           (value == element || rebuilds(value, element));
}

/* A tuple does. A set does if it picks from another, or from the keys of a map: the loop itself
 * walks those, and adds each at most once. */
bool former_keeps_sequence(const TotalFinder *finder, const Former *former)
{
    const LoopFacts *facts = former->total.facts;
    Walk walk;
    return former->add->builtin == BI_PUSH ||
           (find_walk(facts, finder->users, &walk) && rises(&walk, ir_operand(former->add, 1)) &&
            former->add->block->loop == facts->loop);
}

bool has_few_possible_members(const Type *set)
{
    enum { FEW = 1 << 16 };
    const Type *member = type_member(set);
    return type_is(set, TY_SET) && type_is(member, TY_SMALL) &&
           member->range.high - member->range.low < FEW;
}

#include "codegen/builder/watch.h"

#include "codegen/builtins/effects.h"
#include "codegen/ir/cfg.h"

enum { MAX_STEPS = 100 };

Inst *insert_access(Inst *next, Op op, uint32_t index, Inst *operand)
{
    Inst *inst = ir_inst_new(next->block->function, op, 0, operand != NULL, &operand);
    inst->index = index;
    return ir_insert_before(next, inst);
}

Inst *keep_variable_before(Inst *next, uint32_t variable)
{
    return insert_access(next, IR_KEEP, 0, insert_access(next, IR_GET, variable, NULL));
}

/* Is `value` what the variable holds when `user` runs? */
static bool is_current(const Inst *value, uint32_t variable, const Inst *user)
{
    if (value->op != IR_GET || value->index != variable)
        return false;
    for (int steps = MAX_STEPS; steps && user && user != value; steps--, user = user->previous)
        if (user->op == IR_SET && user->index == variable)
            return false;
    return user == value;
}

static bool is_updated_at_once(const Inst *set)
{
    const Inst *value = ir_operand(set, 0);
    const Inst *update = value->op == IR_RESULT ? ir_operand(value, 0) : value;
    bool is_one_step = update->op == IR_BUILTIN || update->op == IR_PUT || update->op == IR_TUPLE;
    if (!is_one_step || update->block != set->block || ir_after_results(update) != set)
        return false;
    FOR_EACH (use, update->uses)
        if (ir_consumes(update, use_at) && is_current(use.value, set->index, update))
            return true;
    return false;
}

/* A value that is taken from a slot replaces one that was handed to a callee. */
static void watch_assignment(Inst *set, uint32_t slot)
{
    Inst *value = ir_operand(set, 0);
    bool comes_back = value->op == IR_TAKE_GLOBAL;
    if (!comes_back && !is_updated_at_once(set))
        keep_variable_before(set, set->index);
    if (!comes_back || value->index != slot)
        insert_access(set, IR_LEND_GLOBAL, slot, value);
}

void watch_variables(Function *function, Watches watches)
{
    if (!watches.count)
        return;
    const Watch **watch_of =
        NEW_ARRAY(function->module->scratch, const Watch *, function->variable_count);
    for (uint32_t i = 0; i < watches.count; i++)
        watch_of[watches.items[i].variable] = &watches.items[i];
    /* Loops that were inlined after a body's locals were watched do not keep those. */
    bool keeps_all = !function->watch_count ||
                     function->module->globals.items[watches.items[0].slot].role == GLOBAL_WATCHES;
    cfg_analyse(function);
    FOR_EACH (block, function->blocks) {
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_SET && watch_of[inst->index])
                watch_assignment(inst, watch_of[inst->index]->slot);
        /* A loop may have no way out but a fault. */
        if (cfg_is_cycle_head(block))
            FOR_EACH (watch, watches) {
                Inst *keep = keep_variable_before(ir_first_after_phis(block), watch.variable);
                keep->index = keeps_all ? KEEPS_ALL_WATCHED : 0;
                keep->word = watch.slot + 1;
            }
    }
}

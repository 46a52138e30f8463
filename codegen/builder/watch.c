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

/* It spans only the watched variables, since a routine may have thousands, and as many tries. */
typedef struct {
    uint32_t first, count;
    const Watch **watches;
} WatchTable;

static WatchTable table_of(Arena *scratch, Watches watches)
{
    uint32_t first = UINT32_MAX, last = 0;
    FOR_EACH (watch, watches) {
        first = watch.variable < first ? watch.variable : first;
        last = watch.variable > last ? watch.variable : last;
    }
    WatchTable table = {first, last - first + 1,
                        NEW_ARRAY(scratch, const Watch *, last - first + 1)};
    FOR_EACH (watch, watches)
        table.watches[watch.variable - first] = &watches.items[watch_at];
    return table;
}

static const Watch *watch_on_target(WatchTable table, const Inst *inst)
{
    uint32_t at = inst->index - table.first;
    return inst->op == IR_SET && at < table.count ? table.watches[at] : NULL;
}

void watch_variables(Function *function, Watches watches)
{
    if (!watches.count)
        return;
    WatchTable table = table_of(function->module->scratch, watches);
    /* Loops that were inlined after a body's locals were watched do not keep those. */
    bool keeps_all = !function->watch_count ||
                     function->module->globals.items[watches.items[0].slot].role == GLOBAL_WATCHES;
    cfg_analyse(function);
    FOR_EACH (block, function->blocks) {
        FOR_EACH_INST (inst, block)
            if (watch_on_target(table, inst))
                watch_assignment(inst, watch_on_target(table, inst)->slot);
        /* A loop may have no way out but a fault. */
        if (cfg_is_cycle_head(block))
            FOR_EACH (watch, watches) {
                Inst *keep = keep_variable_before(ir_first_after_phis(block), watch.variable);
                keep->index = keeps_all ? KEEPS_ALL_WATCHED : 0;
                keep->word = watch.slot + 1;
            }
    }
}

/* Removes instructions whose results nobody needs, unless they may fault or have an effect. */
#include "codegen/opt/passes.h"

static void mark(const Inst *inst, bool *is_needed)
{
    if (ir_is_constant(inst) || is_needed[inst->id])
        return;
    is_needed[inst->id] = true;
    FOR_EACH (use, inst->uses)
        mark(use.value, is_needed);
}

/* A runaway loop must still run out of memory, even if nothing reads what it piles up. */
static bool piles_up(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || !inst->named || !inst->block->loop ||
        !type_is_counted(inst->type))
        return false;
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && use.value->op == IR_PHI && use.value->named == inst->named)
            return true;
    return false;
}

void remove_dead_code(Function *function)
{
    bool *is_needed = NEW_ARRAY(function->module->scratch, bool, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!ir_is_removable(inst) || piles_up(inst))
                mark(inst, is_needed);
    /* A result stays with its instruction, since someone must release it. */
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!is_needed[inst->op == IR_RESULT ? ir_operand(inst, 0)->id : inst->id])
                ir_remove(inst);
}

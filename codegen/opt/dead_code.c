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

void remove_dead_code(Function *function)
{
    bool *is_needed = NEW_ARRAY(function->module->scratch, bool, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!ir_is_removable(inst))
                mark(inst, is_needed);
    /* A result stays with its instruction, since someone must release it. */
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!is_needed[inst->op == IR_RESULT ? ir_operand(inst, 0)->id : inst->id])
                ir_remove(inst);
}

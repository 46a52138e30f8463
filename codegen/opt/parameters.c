/* Decides which parameters are owned. One that the routine may update, itself or through a part of
 * it, must arrive with its count, or the update would copy. All others are borrowed, at no cost.
 * A part owns all of its own, so that each value dies just where it did in the whole routine.
 * Either choice is valid for any parameter, since callers and callee both follow it. */
#include "codegen/opt/passes.h"

static bool updates_operand(const Inst *inst, size_t index)
{
    if (inst->op != IR_BUILTIN)
        return inst->op == IR_PUT_GLOBAL || (inst->op == IR_CALL && ir_consumes(inst, index)) ||
               (inst->op == IR_CALL_VALUE && index > 0) || (inst->op == IR_DETACH && index == 0);
    /* With a number on the other side, only a string can grow. */
    if (builtin_has(inst->builtin, REUSES_EITHER))
        return !type_is(ir_operand_type(inst, !index), TY_NUMBER) ||
               type_is(ir_operand_type(inst, index), TY_STRING);
    return !builtin_has(inst->builtin, PREPARES_WALK) && ir_consumes(inst, index) &&
           (index == 0 || builtin_passing(inst->builtin, index) == PASS_RW);
}

/* Would an update of the result be one of this operand, or of a part of it? */
static bool flows_into_result(const Inst *inst, size_t index)
{
    if (inst->op == IR_BUILTIN && index == 0 && !ir_consumes(inst, 0))
        return builtin_store_of(inst->builtin) || descriptor_of(inst->builtin)->gives_element;
    return ir_consumes(inst, index) && inst->op != IR_CALL;
}

static bool mark_updated_operands(const Inst *inst, bool *is_updated)
{
    bool changed = false;
    FOR_EACH (use, inst->uses) {
        if (ir_is_constant(use.value) || is_updated[use.value->id] ||
            !type_may_be(use.type, TY_CONTAINER))
            continue;
        if (updates_operand(inst, use_at) ||
            (is_updated[inst->id] && flows_into_result(inst, use_at)))
            changed = is_updated[use.value->id] = true;
    }
    return changed;
}

static bool update_function(Function *function, bool *is_updated)
{
    bool changed = false;
    for (size_t id = function->blocks.count; id--;)
        for (const Inst *inst = function->blocks.items[id]->last; inst; inst = inst->previous) {
            changed |= mark_updated_operands(inst, is_updated);
            if (inst->op == IR_PARAMETER)
                function->parameters.items[inst->index].is_owned =
                    is_updated[inst->id] || function->is_part;
        }
    return changed;
}

void choose_owned_parameters(IrModule *module)
{
    FunctionList order = callees_first(module);
    bool **is_updated = NEW_ARRAY(module->scratch, bool *, module->functions.count);
    FOR_EACH (function, order)
        is_updated[function->id] = NEW_ARRAY(module->scratch, bool, function->inst_count);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (function, order)
            changed |= update_function(function, is_updated[function->id]);
    }
}

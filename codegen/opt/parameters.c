/* Decides which parameters are owned. One that the routine may update, itself or through a part of
 * it, must arrive with its count, or the update would copy. So does one that is built into a new
 * record, if callers have done with it. All others are borrowed, at no cost.
 * A part owns all of its own, so that each value dies just where it did in the whole routine.
 * Either choice is valid for any parameter, since callers and callee both follow it. */
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

enum { MAX_JOINS = 2, MAX_ARMS = 4 };

static bool updates_operand(const Inst *inst, size_t index)
{
    if (inst->op != IR_BUILTIN)
        return inst->op == IR_PUT_GLOBAL || (inst->op == IR_CALL && ir_consumes(inst, index)) ||
               (inst->op == IR_CALL_VALUE && index > 0) || (inst->op == IR_DETACH && index == 0);
    /* With a number on the other side, only a string can grow. */
    if (builtin_has(inst->builtin, REUSES_EITHER))
        return !type_is(ir_operand_type(inst, !index), TY_NUMBER) ||
               type_is(ir_operand_type(inst, index), TY_STRING);
    Passing passing = builtin_passing(inst->builtin, index);
    return !builtin_has(inst->builtin, PREPARES_WALK) && ir_consumes(inst, index) &&
           (index == 0 || passing == PASS_RW || passing == PASS_TAKE_REST);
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
        for (const Inst *inst = function->blocks.items[id]->last; inst; inst = ir_previous(inst)) {
            changed |= mark_updated_operands(inst, is_updated);
            if (inst->op == IR_PARAMETER)
                function->parameters.items[inst->index].is_owned = is_updated[inst->id];
        }
    return changed;
}

/* The record that it is an item of, or else itself. */
static const Inst *whole_of(const Inst *value)
{
    size_t index;
    const Inst *record = ir_record_of(value, &index);
    return record ? record : value;
}

/* A guess, since liveness is not known yet, nor whether the caller owns its own parameters. */
static bool is_given_away(const Inst *call, size_t index, const InstList *users)
{
    const Inst *value = ir_operand(call, index), *whole = whole_of(value);
    if (ir_is_constant(whole) || ir_container_of(whole) || whole->op == IR_PEEK_GLOBAL ||
        (call->block->loop && !cfg_loop_has(call->block->loop, whole->block)))
        return false;
    FOR_EACH (user, users[value->id])
        if (user != call && cfg_precedes(call, user))
            return false;
    FOR_EACH (user, users[whole->id])
        if (user != call && cfg_precedes(call, user) && whole_of(user) != whole)
            return false;
    return true;
}

/* For each parameter: how many calls give their argument away, less how many do not. A routine has
 * nothing to give itself unless others give it something. */
static void count_gifts(Function *function, int64_t **gifts)
{
    const InstList *users = NULL;
    InstList calls = ir_calls(function);
    FOR_EACH (inst, calls)
        for (size_t i = 0; inst->op == IR_CALL && i < inst->uses.count; i++) {
            if (ir_is_constant(ir_operand(inst, i)) || !ir_operand_type(inst, i)->width)
                continue;
            users = users ? users : list_users(function);
            gifts[inst->callee->id][i] +=
                is_given_away(inst, i, users) ? inst->callee != function : -2;
        }
}

/* The item may have come by way of a few branches, as one of two subtrees does. */
static void mark_source(const Inst *item, const int64_t *gifts, bool *is_updated, int joins)
{
    const Inst *parameter = whole_of(item);
    if (parameter->op == IR_PARAMETER && gifts[parameter->index] > 0)
        is_updated[parameter->id] = true;
    if (item->op == IR_PHI && joins && item->uses.count <= MAX_ARMS)
        FOR_EACH (use, item->uses)
            mark_source(use.value, gifts, is_updated, joins - 1);
}

static void mark_rebuilt(const Function *function, const int64_t *gifts, bool *is_updated)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            for (size_t i = 0; inst->op == IR_TUPLE && i < inst->uses.count; i++)
                if (type_may_be(ir_operand_type(inst, i), TY_TUPLE))
                    mark_source(ir_operand(inst, i), gifts, is_updated, MAX_JOINS);
}

static void mark_all_rebuilt(const IrModule *module, FunctionList functions, bool **is_updated)
{
    int64_t **gifts = NEW_ARRAY(module->scratch, int64_t *, module->functions.count);
    FOR_EACH (function, module->functions)
        gifts[function->id] = NEW_ARRAY(module->scratch, int64_t, function->parameters.count);
    FOR_EACH (function, functions)
        count_gifts(function, gifts);
    FOR_EACH (function, functions)
        if (is_updated[function->id])
            mark_rebuilt(function, gifts[function->id], is_updated[function->id]);
}

/* Only a container is the better for being owned. */
static bool has_choice(const Function *function)
{
    FOR_EACH (parameter, function->parameters)
        if (type_may_be(parameter.type, TY_CONTAINER))
            return !function->is_part;
    return false;
}

void choose_owned_parameters(IrModule *module)
{
    FunctionList all = callees_first(module), order = {0};
    FOR_EACH (function, all) {
        for (size_t i = 0; i < function->parameters.count; i++)
            function->parameters.items[i].is_owned = function->is_part;
        if (has_choice(function))
            PUSH(module->scratch, order, function);
    }
    bool **is_updated = NEW_ARRAY(module->scratch, bool *, module->functions.count);
    FOR_EACH (function, order)
        is_updated[function->id] = NEW_ARRAY(module->scratch, bool, function->inst_count);
    if (module->options.optimise && order.count)
        mark_all_rebuilt(module, all, is_updated);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (function, order)
            changed |= update_function(function, is_updated[function->id]);
    }
}

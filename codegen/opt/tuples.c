/* Keeps off the heap the tuples that are only made to be taken apart, after a join or a return.
 * Both passes move the making next to the taking apart, where `simplify` cancels the two.
 *
 * That is valid since making a tuple has no effect and cannot fault. A join must have literals of
 * one width on all its edges, and a routine must not be open, so that all its calls can be changed.
 */
#include "codegen/opt/passes.h"

static bool is_short_literal(const Inst *value)
{
    return value->op == IR_TUPLE && value->uses.count && value->uses.count <= TYPE_MAX_WIDTH;
}

static bool joins_literals(const Inst *phi)
{
    FOR_EACH (use, phi->uses)
        if (!is_short_literal(use.value) || use.value->uses.count != ir_operand(phi, 0)->uses.count)
            return false;
    return true;
}

static void split_phi(Function *function, Inst *phi)
{
    const Inst *model = ir_operand(phi, 0);
    note_rewrite(REWRITE_SPLIT_TUPLE_PHI, model);
    Inst *tuple = ir_inst_new(function, IR_TUPLE, model->site, 0, NULL);
    for (size_t i = 0; i < model->uses.count; i++) {
        Inst *part = ir_insert_before(phi, ir_inst_new(function, IR_PHI, 0, 0, NULL));
        FOR_EACH (use, phi->uses)
            ir_add_operand(function, part, ir_operand(use.value, i));
        ir_add_operand(function, tuple, part);
    }
    ir_replace(phi, ir_insert_before(ir_first_after_phis(phi->block), tuple));
}

void split_tuple_phis(Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_PHI (phi, block) {
            ir_resolve_operands(phi);
            if (joins_literals(phi))
                split_phi(function, phi);
        }
    ir_resolve(function);
}

static Inst *return_of(const Function *function)
{
    FOR_EACH (block, function->blocks)
        if (block->last->op == IR_RETURN)
            return block->last;
    return NULL;
}

/* Returns the items instead, the first in the tuple's stead. Gives how many there are, or 0. */
static uint32_t unpack_return(Function *function)
{
    Inst *end = function->is_open ? NULL : return_of(function);
    if (!end || !is_short_literal(ir_operand(end, 0)))
        return 0;
    const Inst *tuple = ir_operand(end, 0);
    note_rewrite(REWRITE_UNPACK_RETURN, tuple);
    ir_set_operand(end, 0, ir_operand(tuple, 0));
    for (size_t i = 1; i < tuple->uses.count; i++) {
        ir_add_operand(function, end, ir_operand(tuple, i));
        PUSH(function->module->arena, function->results, (Slot){.type = type_of_kinds(TY_ANY)});
    }
    function->further_items = tuple->uses.count - 1;
    return tuple->uses.count;
}

/* The old call becomes the tuple, so its users stay as they are. */
static void repack_after(Inst *old, uint32_t width)
{
    Function *function = old->block->function;
    Inst *call = ir_insert_before(old, ir_inst_new(function, IR_CALL, old->site, 0, NULL));
    call->callee = old->callee;
    FOR_EACH (use, old->uses)
        ir_add_operand(function, call, use.value);
    while (old->next->op == IR_RESULT) {
        Inst *result = old->next;
        ir_remove(result);
        ir_set_operand(ir_insert_before(old, result), 0, call);
    }
    old->op = IR_TUPLE;
    old->uses.count = 0;
    ir_add_operand(function, old, call);
    for (uint32_t i = 1; i < width; i++) {
        Inst *result = ir_insert_before(old, ir_inst_new(function, IR_RESULT, old->site, 1, &call));
        result->index = call->callee->results.count - width + i;
        ir_add_operand(function, old, result);
    }
}

static void note_destructured(const Function *function, bool *is_destructured)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_builtin(inst, BI_COMPONENT) && ir_operand(inst, 0)->op == IR_CALL)
                is_destructured[ir_operand(inst, 0)->callee->id] = true;
}

void unpack_returns(IrModule *module)
{
    bool *is_destructured = NEW_ARRAY(module->scratch, bool, module->functions.count);
    uint32_t *widths = NEW_ARRAY(module->scratch, uint32_t, module->functions.count);
    FOR_EACH (function, module->functions)
        note_destructured(function, is_destructured);
    FOR_EACH (function, module->functions)
        widths[function->id] = is_destructured[function->id] ? unpack_return(function) : 0;
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            for (Inst *inst = block->first; inst; inst = inst->next)
                if (inst->op == IR_CALL && widths[inst->callee->id])
                    repack_after(inst, widths[inst->callee->id]);
}

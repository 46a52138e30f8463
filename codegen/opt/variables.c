/* Out of SSA form, for passes that rearrange blocks. build_ssa is the way back. */
#include "codegen/opt/passes.h"

/* The phi becomes the read of a variable that each predecessor sets last. */
static void demote_phi(Function *function, Inst *phi)
{
    phi->index = function->variable_count++;
    FOR_EACH (use, phi->uses)
        ir_insert_before(phi->block->predecessors.items[use_at]->last,
                         ir_new_set(function, phi->index, use.value));
    phi->op = IR_GET;
    phi->uses.count = 0;
}

static bool follows_marked(const Block *block, const bool *is_marked)
{
    FOR_EACH (predecessor, block->predecessors)
        if (is_marked[predecessor->id])
            return true;
    return false;
}

static void demote_operands(Inst *inst, const bool *is_marked, uint32_t *variables)
{
    Function *function = inst->block->function;
    FOR_EACH (use, inst->uses) {
        Inst *value = use.value;
        Inst *user = inst->op == IR_PHI ? inst->block->predecessors.items[use_at]->last : inst;
        if (ir_is_constant(value) || !is_marked[value->block->id] || value->block == user->block)
            continue;
        if (!variables[value->id]) {
            variables[value->id] = ++function->variable_count;
            ir_insert_before(ir_after_results(value),
                             ir_new_set(function, variables[value->id] - 1, value));
        }
        Inst *get = ir_new_get(function, variables[value->id] - 1, value->type);
        inst->uses.items[use_at].value = ir_insert_before(user, get);
    }
}

void demote_to_variables(Function *function, const bool *is_marked)
{
    FOR_EACH (block, function->blocks)
        if (is_marked[block->id] || follows_marked(block, is_marked))
            FOR_EACH_PHI (phi, block)
                demote_phi(function, phi);

    /* By id, one more than the value's variable. */
    uint32_t *variables = NEW_ARRAY(function->module->scratch, uint32_t, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            demote_operands(inst, is_marked, variables);
}

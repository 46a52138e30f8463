/* A number that comes from input is nearly always a small integer. Where one is passed to a routine
 * that does much work, the call is made twice over, behind a test; specialisation then gives the
 * likely call a typed copy of the routine. Either call is right for any argument, so this is always
 * valid. */
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

static bool comes_from_input(Use argument)
{
    const Inst *source =
        argument.value->op == IR_RESULT ? ir_operand(argument.value, 0) : argument.value;
    bool is_read = source->op == IR_BUILTIN && builtins[source->builtin].effects & FX_WRITES;
    return type_may_be(argument.type, TY_SMALL) && type_may_be(argument.type, TY_REAL) &&
           (is_read || ir_is_builtin(source, BI_UNSTR) ||
            type_is(argument.type, TY_NUMBER | TY_OM));
}

static bool is_worth_dispatching(const Inst *inst)
{
    if (inst->op != IR_CALL || inst->callee == inst->block->function ||
        (!inst->callee->loops.count && !inst->callee->callees.count))
        return false;
    FOR_EACH (use, inst->uses)
        if (comes_from_input(use))
            return true;
    return false;
}

static void dispatch(Function *function, const Inst *call)
{
    Block *general = call->block, *test = general->predecessors.items[0];
    Block *likely = ir_clone_block(general);
    note_rewrite(REWRITE_DISPATCH, call);
    ir_reopen_block(test);
    FOR_EACH (use, call->uses) {
        if (!comes_from_input(use))
            continue;
        Inst *value = use.value;
        if (value->block == general)
            value = ir_append(test, ir_new_get(function, value->index, value->type));
        Inst *fits = ir_append(test, ir_inst_new(function, IR_FITS, 0, 1, &value));
        fits->expected = type_of_range(RANGE_ROOMY);
        Block *next = ir_block_new(function);
        ir_end_block(test, ir_inst_new(function, IR_BRANCH, 0, 1, &fits), next, general);
        test = next;
    }
    ir_jump(test, likely);
}

void dispatch_on_input(Function *function)
{
    Arena *scratch = function->module->scratch;
    InstList calls = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (is_worth_dispatching(inst))
                PUSH(scratch, calls, inst);
    if (!calls.count)
        return;

    bool *is_marked = NEW_ARRAY(scratch, bool, function->blocks.count + 2 * calls.count);
    for (size_t i = calls.count;
         i--;) /* so that each split moves only what follows up to the next */
        is_marked[ir_isolate(calls.items[i], calls.items[i])->id] = true;
    demote_to_variables(function, is_marked);
    FOR_EACH (call, calls)
        dispatch(function, call);
    build_ssa(function);
    function->has_stale_types = true;
}

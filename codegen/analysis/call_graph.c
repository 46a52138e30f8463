#include "codegen/analysis/call_graph.h"

static bool is_call(const Inst *inst)
{
    return inst->op == IR_CALL || inst->op == IR_TRIAL;
}

static void visit(Function *function, bool *is_seen, FunctionList *order)
{
    if (is_seen[function->id])
        return;
    is_seen[function->id] = true;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (is_call(inst))
                visit(inst->callee, is_seen, order);
    PUSH(function->module->scratch, *order, function);
}

FunctionList callees_first(IrModule *module)
{
    bool *is_seen = NEW_ARRAY(module->scratch, bool, module->functions.count);
    FunctionList order = {0};
    FOR_EACH (function, module->functions)
        if (function->is_open)
            visit(function, is_seen, &order);
    return order;
}

static void list_callees(Function *function, const Function **last_caller)
{
    function->callees.count = 0;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (is_call(inst) && last_caller[inst->callee->id] != function) {
                last_caller[inst->callee->id] = function;
                PUSH(function->module->arena, function->callees, inst->callee->id);
            }
}

void prune_functions(IrModule *module)
{
    bool *is_used = NEW_ARRAY(module->scratch, bool, module->functions.count);
    FunctionList used = callees_first(module);
    FOR_EACH (function, used)
        is_used[function->id] = true;

    uint32_t count = 0;
    FOR_EACH (function, module->functions)
        if (is_used[function_at]) {
            function->id = count;
            module->functions.items[count++] = function;
        }
    module->functions.count = count;

    const Function **last_caller = NEW_ARRAY(module->scratch, const Function *, count);
    FOR_EACH (function, module->functions)
        list_callees(function, last_caller);
}

#include "codegen/analysis/call_graph.h"

static void list_callees(Function *function, const Function **last_caller)
{
    InstList calls = ir_calls(function);
    function->callees.count = 0;
    FOR_EACH (call, calls)
        if (last_caller[call->callee->id] != function) {
            last_caller[call->callee->id] = function;
            PUSH(function->module->arena, function->callees, call->callee->id);
        }
}

static void visit(Function *function, const Function **last_caller, bool *is_seen,
                  FunctionList *order)
{
    if (is_seen[function->id])
        return;
    is_seen[function->id] = true;
    list_callees(function, last_caller);
    FOR_EACH (callee, function->callees)
        visit(function->module->functions.items[callee], last_caller, is_seen, order);
    PUSH(function->module->scratch, *order, function);
}

FunctionList callees_first(IrModule *module)
{
    bool *is_seen = NEW_ARRAY(module->scratch, bool, module->functions.count);
    const Function **last_caller =
        NEW_ARRAY(module->scratch, const Function *, module->functions.count);
    FunctionList order = {0};
    FOR_EACH (function, module->functions)
        if (function->is_open || function->task_role == RUNS_TASK)
            visit(function, last_caller, is_seen, &order);
    return order;
}

FunctionList prune_functions(IrModule *module)
{
    uint32_t *new_ids = NEW_ARRAY(module->scratch, uint32_t, module->functions.count);
    bool *is_used = NEW_ARRAY(module->scratch, bool, module->functions.count);
    FunctionList used = callees_first(module);
    FOR_EACH (function, used)
        is_used[function->id] = true;

    uint32_t count = 0;
    FOR_EACH (function, module->functions)
        if (is_used[function_at]) {
            function->id = new_ids[function_at] = count;
            module->functions.items[count++] = function;
        }
    module->functions.count = count;
    FOR_EACH (function, used)
        FOR_EACH (callee, function->callees)
            function->callees.items[callee_at] = new_ids[callee];
    return used;
}

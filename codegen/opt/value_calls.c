/* Where the whole program shows which routines a value may be, a call through it becomes a test for
 * each and a plain call. Arguments, results and captured values are then typed, and small routines
 * are inlined.
 *
 * That is valid since routine_flow.h lists every target, and the builder has made sure that the
 * value is a routine. A target that the call does not suit is left to the call through the value.
 */
#include "codegen/opt/value_calls.h"

#include "codegen/analysis/heat.h"
#include "codegen/builder/closure.h"
#include "codegen/opt/passes.h"

enum { MAX_CHOICES = 1000 }; /* tests that a module may gain */

static Inst *append(Block *block, Op op, uint32_t site, size_t count, Inst *const *operands)
{
    return ir_append(block, ir_inst_new(block->function, op, site, count, operands));
}

static Inst *call_plainly(Block *block, const Inst *call, Function *callee)
{
    Function *function = block->function;
    IrModule *module = function->module;
    Inst *direct = ir_inst_new(function, IR_CALL, call->site, 0, NULL), *captured = NULL;
    direct->callee = callee;
    if (callee->routine->captures)
        captured = append(block, IR_CAPTURED, 0,
                          OPERANDS(ir_operand(call, 0), ir_routine(module, callee->routine)));
    for (uint32_t i = 1; i <= callee->routine->captures; i++) {
        Inst *part = append(block, IR_BUILTIN, call->site, OPERANDS(captured, ir_small(module, i)));
        part->builtin = BI_COMPONENT;
        ir_add_operand(function, direct, part);
    }
    for (uint32_t i = 1; i < call->uses.count; i++)
        ir_add_operand(function, direct, ir_operand(call, i));
    return ir_append(block, direct);
}

static FunctionList suitable_targets(IrModule *module, const Inst *call)
{
    FunctionList suitable = {0};
    FOR_EACH (routine, *call->targets) {
        Function *callee = module->of_routine[routine->index];
        if (callee && takes_plainly(callee, call->uses.count - 1))
            PUSH(module->scratch, suitable, callee);
    }
    return suitable;
}

/* Goes on in the first block that it gives if the value runs `callee`, and else in `*block`. */
static Block *test_for(Block **block, Inst *value, const Function *callee)
{
    Function *function = (*block)->function;
    Inst *test =
        append(*block, IR_RUNS, 0, OPERANDS(value, ir_routine(function->module, callee->routine)));
    Block *chosen = ir_block_new(function), *other = ir_block_new(function);
    ir_end_block(*block, ir_inst_new(function, IR_BRANCH, 0, 1, &test), chosen, other);
    *block = other;
    return chosen;
}

static void choose_callee(Inst *call, FunctionList callees)
{
    Function *function = call->block->function;
    bool has_others = callees.count < call->targets->count;
    note_rewrite(call->targets->count == 1 ? REWRITE_ONLY_CALLEE : REWRITE_CHOOSE_CALLEE, call);
    Block *block = call->block, *after = ir_split_before(call);
    Inst *result = ir_insert_before(call, ir_inst_new(function, IR_PHI, 0, 0, NULL));
    FOR_EACH (callee, callees) {
        bool is_last = !has_others && callee_at + 1 == callees.count;
        Block *chosen = is_last ? block : test_for(&block, ir_operand(call, 0), callee);
        ir_add_operand(function, result, call_plainly(chosen, call, callee));
        ir_jump(chosen, after);
    }
    if (has_others) {
        Inst *rest = append(block, IR_CALL_VALUE, call->site, 0, NULL);
        FOR_EACH (use, call->uses)
            ir_add_operand(function, rest, use.value);
        ir_add_operand(function, result, rest);
        ir_jump(block, after);
    }
    ir_replace(call, result);
}

static InstList calls_with_targets(IrModule *module, uint32_t most)
{
    InstList calls = {0};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (inst->op == IR_CALL_VALUE && inst->targets && inst->targets->count <= most)
                    PUSH(module->scratch, calls, inst);
    return sorted_hottest_first(module, calls);
}

bool call_known_targets(IrModule *module, uint32_t most)
{
    estimate_heat(module);
    bool *has_changed = NEW_ARRAY(module->scratch, bool, module->functions.count), has_any = false;
    InstList calls = calls_with_targets(module, most);
    uint32_t choices = 0;
    FOR_EACH (call, calls) {
        FunctionList callees = suitable_targets(module, call);
        if (callees.count > 1 && choices >= MAX_CHOICES) {
            remark_on_budget(call, "calls through values");
        } else if (callees.count) {
            has_any = has_changed[call->block->function->id] = true;
            choices += callees.count - 1;
            choose_callee(call, callees);
        }
    }
    FOR_EACH (function, module->functions)
        if (has_changed[function->id]) {
            ir_resolve(function);
            tidy_flow(function);
        }
    return has_any;
}

typedef struct {
    bool *is_seen; /* by function */
    FunctionList values;
    bool calls_value;
} Reach;

static void reach_from(Reach *reach, Function *function)
{
    IrModule *module = function->module;
    if (reach->is_seen[function->id])
        return;
    reach->is_seen[function->id] = true;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            reach->calls_value |= inst->op == IR_CALL_VALUE;
            if (inst->op == IR_CALL || inst->op == IR_TRIAL)
                reach_from(reach, inst->callee);
            FOR_EACH (use, inst->uses)
                if (use.value->op == IR_ROUTINE && module->of_routine[use.value->index])
                    PUSH(module->scratch, reach->values, module->of_routine[use.value->index]);
        }
}

/* Other modules, C and later entries at the prompt may call any value that they are given. */
static bool has_outsiders(const IrModule *module)
{
    const Program *program = module->program;
    FOR_EACH (global, program->globals)
        if (global->linkage != LINK_PRIVATE)
            return true;
    FOR_EACH (routine, program->routines)
        if (routine != program->main && routine->linkage != LINK_PRIVATE)
            return true;
    return module->options.recoverable;
}

void close_routines(IrModule *module)
{
    Reach reach = {NEW_ARRAY(module->scratch, bool, module->functions.count),
                   .calls_value = has_outsiders(module)};
    FOR_EACH (function, module->functions) {
        function->is_open &= function->routine->linkage == LINK_EXPORTED;
        if (function->is_open)
            reach_from(&reach, function);
    }
    FOR_EACH (value, reach.values) {
        if (reach.calls_value)
            reach_from(&reach, value);
        value->is_open |= reach.calls_value;
        value->is_sealed = !value->is_open;
    }
}

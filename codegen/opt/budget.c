/* Chooses the functions that get fast paths and LLVM's optimiser, where all code is made before it
 * runs. Those cost some thirty times as much as plain calls to the runtime, so they go to the
 * hottest functions first. */
#include "codegen/analysis/heat.h"
#include "codegen/opt/passes.h"

/* LLVM takes as long over an instruction as it saves in some 30,000 runs of it. */
enum { LEAST_WORTHWHILE_RUNS = 10000 };

/* In instructions. */
enum {
    FUNCTION_COST = 20,
    LOOP_COST = 30,
    WIDE_JOIN = 32,        /* predecessors; LLVM is slow on the phis of such a block */
    SMALL_PROGRAM = 6000,  /* so much is optimised even if it cannot be hot, unless it is */
    LARGE_PROGRAM = 60000, /* part of one so large, where it would only be a lottery */
    BASE_BUDGET = 30000,
    BUDGET_SHARE = 32, /* and one more for so many in the program */
};

static Span hottest_place(const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (block->heat == function->heat && inst->site &&
                !function->module->sites.items[inst->site].caller)
                return ir_site_span(function->module, inst->site);
    return function->routine->span;
}

static uint32_t cost_of(const Function *function)
{
    uint32_t cost = ir_size(function) + FUNCTION_COST + function->loops.count * LOOP_COST;
    FOR_EACH (block, function->blocks)
        if (function->is_part && block->predecessors.count > WIDE_JOIN)
            cost += block->predecessors.count * (ir_first_after_phis(block)->id - block->first->id);
    return cost;
}

static bool may_repay(const Function *function)
{
    FOR_EACH (block, function->blocks)
        if (block->heat >= (block->is_heat_guessed ? LEAST_GUESSED_HEAT : LEAST_WORTHWHILE_RUNS))
            return true;
    return false;
}

void budget_optimisation(IrModule *module)
{
    estimate_heat(module);
    uint64_t size = 0, spent = 0;
    uint32_t *sizes = NEW_ARRAY(module->scratch, uint32_t, module->functions.count);
    FOR_EACH (function, module->functions)
        size += sizes[function->id] = module->options.has_budget ? cost_of(function) : 0;
    FunctionList order = hottest_functions_first(module);
    FOR_EACH (function, order) {
        if (function->task_role) /* those have a budget of their own */
            continue;
        bool can_be_hot = may_repay(function);
        uint64_t limit = can_be_hot             ? BASE_BUDGET + size / BUDGET_SHARE
                         : size < LARGE_PROGRAM ? SMALL_PROGRAM
                                                : 0;
        function->is_plain = !module->options.optimise ||
                             (module->options.has_budget && spent + sizes[function->id] > limit);
        if (!function->is_plain)
            spent += sizes[function->id];
        else if (can_be_hot && module->options.optimise)
            ir_remark(module, hottest_place(function),
                      "the budget for optimising ran out on hotter code than this; -O3 lifts it");
    }
}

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
    BARE_FOR_ONE = 4,
    WIDE_JOIN = 32,        /* predecessors; LLVM is slow on the phis of such a block */
    SMALL_PROGRAM = 6000,  /* so much is optimised even if it cannot be hot, unless it is */
    LARGE_PROGRAM = 20000, /* part of one so large, where it would only be a lottery */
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

/* It becomes an instruction or two of the machine's, with no guard. */
static bool is_bare(const Inst *inst)
{
    const Inst *step = inst->op == IR_BRANCH ? ir_operand(inst, 0) : inst;
    FOR_EACH (use, step->uses)
        if (use.type->kinds != TY_SMALL)
            return false;
    return step->op == IR_BUILTIN && type_is(step->type, TY_SMALL | TY_BOOLEAN) &&
           !ir_may_fault(step);
}

static uint32_t size_for_llvm(const Function *function)
{
    uint32_t bare = 0;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            bare += is_bare(inst);
    return ir_size(function) - bare + bare / BARE_FOR_ONE;
}

static uint32_t phis_after_first(const Block *block)
{
    return block->first->op == IR_PHI ? ir_first_after_phis(block)->id - block->first->id - 1 : 0;
}

static uint32_t cost_of(const Function *function)
{
    uint32_t cost = size_for_llvm(function) + FUNCTION_COST + function->loops.count * LOOP_COST;
    FOR_EACH (block, function->blocks)
        if (function->is_part && block->predecessors.count > WIDE_JOIN)
            cost += block->predecessors.count * phis_after_first(block);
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

#include "codegen/analysis/heat.h"

#include <math.h>
#include <stdlib.h>

#include "codegen/analysis/call_graph.h"
#include "codegen/ir/cfg.h"

/* UNKNOWN rounds count as the GUESS. */
static const float GUESS = LEAST_GUESSED_HEAT, UNKNOWN = -1, HOTTEST = 1e30F;

/* Does it go back to a loop that has offered its rounds to be split? */
static bool ends_offer(const Block *block)
{
    FOR_EACH_INST (inst, block)
        if (ir_is_builtin(inst, BI_NEXT_OFFER))
            return true;
    return false;
}

/* It only leads back into an innermost loop that was left to make an offer, or after a strip. */
static bool only_resumes_inner(const NaturalLoop *loop)
{
    const Inst *end = loop->header->last;
    if (end->op == IR_BRANCH)
        return ir_operand(end, 0)->op == IR_IS_DUE;
    FOR_EACH (from, loop->header->predecessors)
        if (end->op == IR_JUMP && from->id > loop->header->id && ends_offer(from))
            return true;
    return false;
}

static const Use *before_resuming(const NaturalLoop *outer, const Use *start);

/* The value of a loop's phi in the first round; NULL if `value` is no such phi. */
static const Use *first_value(const NaturalLoop *loop, const Inst *value)
{
    if (value->op == IR_PHI && value->block == loop->header)
        FOR_EACH (from, loop->header->predecessors)
            if (from->id < loop->header->id)
                return before_resuming(loop->parent, &value->uses.items[from_at]);
    return NULL;
}

static const Use *before_resuming(const NaturalLoop *outer, const Use *start)
{
    const Use *first = outer && only_resumes_inner(outer) ? first_value(outer, start->value) : NULL;
    return first ? first : start;
}

/* A bound on a range is taken for its size only if it is small, or exact. */
static float rounds_of_count(const NaturalLoop *loop, const Inst *test)
{
    const Use *first = first_value(loop, ir_operand(test, 0));
    const Type *last = ir_operand_type(test, 1);
    if (!first || !type_is(first->type, TY_SMALL) || !type_is(last, TY_SMALL))
        return UNKNOWN;
    Range from = first->type->range, to = last->range;
    float rounds = fmaxf(
        1, (float)(ir_is_builtin(test, BI_AT_MOST) ? to.high - from.low : from.high - to.low) + 1);
    return (from.low == from.high && to.low == to.high) || rounds <= GUESS ? rounds : UNKNOWN;
}

/* Does each round add a constant to the counter? */
static bool counts_steadily(const Inst *counter)
{
    if (counter->op != IR_PHI)
        return false;
    FOR_EACH (use, counter->uses) {
        const Inst *next = use.value;
        const Block *from = counter->block->predecessors.items[use_at];
        if (from->id >= counter->block->id && !ends_offer(from) &&
            !(ir_is_builtin(next, BI_ADD) && ir_operand(next, 0) == counter &&
              ir_is_constant(ir_operand(next, 1))))
            return false;
    }
    return true;
}

static float rounds_of_walk(const NaturalLoop *loop, const Inst *more)
{
    const Use *first = first_value(loop, ir_operand(more, 0));
    if (!first || first->value->op != IR_EXTENT)
        return UNKNOWN;
    const Type *iterable = ir_operand_type(first->value, 0);
    return type_is(iterable, TY_TUPLE) && iterable->width ? (float)iterable->width : UNKNOWN;
}

/* A typed loop runs the rounds of the general one around it. */
static float rounds_of(const NaturalLoop *loop)
{
    if ((loop->parent && loop->parent->header->last->op == IR_SPECULATE) ||
        only_resumes_inner(loop))
        return 1;
    const Block *testing = loop->header;
    if (testing->last->op == IR_SPECULATE)
        testing = testing->successors[1];
    if (testing->last->op != IR_BRANCH || cfg_loop_has(loop, testing->successors[1]))
        return UNKNOWN;
    const Inst *test = ir_operand(testing->last, 0);
    if (test->op == IR_MORE)
        return rounds_of_walk(loop, test);
    bool is_bound = ir_is_builtin(test, BI_AT_MOST) || ir_is_builtin(test, BI_AT_LEAST);
    return is_bound && counts_steadily(ir_operand(test, 0)) ? rounds_of_count(loop, test) : UNKNOWN;
}

typedef struct {
    float times;
    bool is_guessed;
} Heat;

static Heat heat_of(const Block *block)
{
    return (Heat){block->heat, block->is_heat_guessed};
}

static Heat repeated(Heat heat, float rounds)
{
    return (Heat){fminf(heat.times * (rounds == UNKNOWN ? GUESS : rounds), HOTTEST),
                  heat.is_guessed || rounds == UNKNOWN};
}

static void heat_blocks(Function *function, Heat calls)
{
    calls = repeated(calls, function->is_irreducible ? UNKNOWN : 1);
    function->heat = calls.times;
    FOR_EACH_BLOCK (block, function) {
        const NaturalLoop *loop = block->loop;
        Heat heat = loop ? heat_of(loop->header) : calls;
        if (loop && loop->header == block)
            heat = repeated(loop->parent ? heat_of(loop->parent->header) : calls, rounds_of(loop));
        block->heat = heat.times;
        block->is_heat_guessed = heat.is_guessed;
        function->heat = fmaxf(function->heat, block->heat);
    }
}

static void heat_callees(Function *function, Heat *heats)
{
    InstList calls = ir_calls(function);
    FOR_EACH (call, calls) {
        heats[call->callee->id].times += call->block->heat;
        heats[call->callee->id].is_guessed |= call->block->is_heat_guessed;
    }
}

/* Marks those that are called by a function that they lead to. Each cycle has one. */
static bool *find_recursive(const IrModule *module, FunctionList order)
{
    bool *is_done = NEW_ARRAY(module->scratch, bool, module->functions.count);
    bool *is_recursive = NEW_ARRAY(module->scratch, bool, module->functions.count);
    FOR_EACH (function, order) {
        FOR_EACH (callee, function->callees)
            is_recursive[callee] |= !is_done[callee];
        is_done[function->id] = true;
    }
    return is_recursive;
}

void estimate_heat(IrModule *module)
{
    FunctionList order = prune_functions(module);
    const bool *is_recursive = find_recursive(module, order);
    Heat *calls = NEW_ARRAY(module->scratch, Heat, module->functions.count);
    for (uint32_t i = order.count; i--;) {
        Function *function = order.items[i];
        if (function->task_role) { /* it runs in place of code that is counted */
            heat_blocks(function, (Heat){GUESS, true});
            continue;
        }
        Heat own = calls[function->id];
        if (function->is_open)
            own = (Heat){own.times + (function->id ? GUESS * GUESS : 1),
                         own.is_guessed || function->id};
        heat_blocks(function,
                    is_recursive[function->id] ? repeated(repeated(own, UNKNOWN), UNKNOWN) : own);
        heat_callees(function, calls);
    }
}

typedef struct {
    float heat;
    uint64_t rank; /* among those that are as hot */
    void *item;
} Ranked;

static int by_heat(const void *left, const void *right)
{
    const Ranked *a = left, *b = right;
    if (a->heat != b->heat)
        return a->heat > b->heat ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

FunctionList hottest_functions_first(const IrModule *module)
{
    Ranked *all = NEW_ARRAY(module->scratch, Ranked, module->functions.count);
    FOR_EACH (function, module->functions)
        all[function_at] =
            (Ranked){function->heat, (uint64_t)function->inst_count << 32 | function_at, function};
    qsort(all, module->functions.count, sizeof *all, by_heat);
    FunctionList sorted = {0};
    for (uint32_t i = 0; i < module->functions.count; i++)
        PUSH(module->scratch, sorted, all[i].item);
    return sorted;
}

InstList sorted_hottest_first(IrModule *module, InstList insts)
{
    Ranked *all = NEW_ARRAY(module->scratch, Ranked, insts.count);
    FOR_EACH (inst, insts)
        all[inst_at] = (Ranked){inst->block->heat, inst_at, inst};
    qsort(all, insts.count, sizeof *all, by_heat);
    InstList sorted = {0};
    for (uint32_t i = 0; i < insts.count; i++)
        PUSH(module->scratch, sorted, all[i].item);
    return sorted;
}

void remark_on_budget(const Inst *inst, const char *purpose)
{
    IrModule *module = inst->block->function->module;
    if (module->options.explain && inst->block->heat >= LEAST_GUESSED_HEAT)
        ir_remark(module, ir_site_span(module, inst->site),
                  arena_format(module->arena, "the budget for %s ran out before this", purpose));
}

/* A later test of a chain on small integers is jumped over. */
static uint32_t work_of_block(const Block *block)
{
    const Inst *test = block->first;
    bool is_skipped = test->next == block->last && ir_is_builtin(test, BI_EQUAL) &&
                      test->uses.items[0].type->kinds == TY_SMALL && block->predecessors.count == 1;
    return is_skipped ? 0 : block->last->id - block->first->id + 1;
}

/* Compiling costs by size. So ordinary code counts at its size, and only that with many arms less.
 */
uint32_t work_of_one_pass(const Function *function, const NaturalLoop *loop, Arena *arena)
{
    enum { LONGEST_PATHS = 3 };
    BlockList blocks = loop ? loop->blocks : function->blocks;
    uint32_t first = blocks.items[0]->id, size = loop ? 0 : ir_size(function), longest = 1;
    uint32_t *reached = NEW_ARRAY(arena, uint32_t, blocks.items[blocks.count - 1]->id - first + 1);
    FOR_EACH (block, blocks) {
        uint32_t *path = &reached[block->id - first];
        FOR_EACH (from, block->predecessors)
            if (from->id >= first && from->id < block->id && reached[from->id - first] > *path)
                *path = reached[from->id - first];
        if (!loop || block->loop == loop)
            *path += work_of_block(block);
        if (loop && block->loop == loop)
            size += block->last->id - block->first->id + 1;
        longest = *path > longest ? *path : longest;
    }
    return size < LONGEST_PATHS * longest ? size : LONGEST_PATHS * longest;
}

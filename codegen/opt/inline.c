/* Inlines small routines, so that each copy is typed by its own arguments; and of recursive ones,
 * the base cases, and a few levels in themselves.
 *
 * That is valid for any direct call: arguments are values, what is copied back comes out as
 * results, and each copied site notes the call, so a fault still shows the chain of calls. */
#include "codegen/analysis/heat.h"
#include "codegen/builtins/queries.h"
#include "codegen/opt/fronts.h"
#include "codegen/opt/records.h"

enum {
    ALWAYS_SIZE = 12,  /* no larger than the call that it saves */
    HOT_SIZE = 70,     /* where the call may run often */
    RECORD_WORTH = 24, /* more, for each record that may then stay in registers */
    MAX_RECORDS = 16,
    UNFOLDED_SIZE = 150, /* of a routine with levels of its own recursion in it */
    MAX_LEVELS = 3,
    UNFOLDING_BUDGET = 3000, /* for the program */
    MAX_GROWTH = 1500,       /* of a caller */
    GROWTH_SHARE = 32,       /* and one more for so many of its instructions */
    MAX_DEPTH = 8,           /* each instruction has a site for each call that it was inlined at */
};

static void redirect_results(Inst *call, const Inst *end)
{
    while (call->next->op == IR_RESULT)
        ir_replace(call->next, ir_operand(end, call->next->index));
    ir_replace(call, ir_operand(end, 0));
}

static bool is_call_of(const Inst *inst, const Function *function)
{
    return inst->op == IR_CALL && inst->callee == function;
}

static bool calls_part(const Inst *inst)
{
    return inst->op == IR_CALL && inst->callee->is_part;
}

static void inline_call(Inst *call, const Function *callee)
{
    Function *caller = call->block->function;
    Block *before = call->block, *after = ir_split_before(call);
    uint32_t first_copy = caller->blocks.count;
    ir_clone_blocks(caller, &callee->blocks);
    ir_jump(before, caller->blocks.items[first_copy]);

    for (uint32_t id = first_copy; id < caller->blocks.count; id++) {
        Block *block = caller->blocks.items[id];
        FOR_EACH_INST (inst, block) {
            bool is_unseen = calls_part(inst) && !inst->site; /* its frame now stands for `call` */
            inst->site =
                is_unseen ? call->site : ir_inlined_site(caller->module, inst->site, call->site);
            if (inst->op == IR_PARAMETER)
                ir_replace(inst, ir_operand(call, inst->index));
        }
        if (block->last->op == IR_RETURN) {
            redirect_results(call, block->last);
            ir_remove(block->last);
            ir_jump(block, after);
        }
    }
}

typedef struct {
    uint32_t size;
    uint32_t plans_size;   /* part of that, which must not cost a query of a few members a call */
    uint32_t records;      /* that it makes, once it is unrolled */
    bool can_inline;       /* it has been visited, returns, and does not call itself */
    const Function *front; /* see front_of; or NULL */
} Candidate;

static bool has_return(const Function *function)
{
    FOR_EACH (block, function->blocks)
        if (block->last->op == IR_RETURN)
            return true;
    return false;
}

/* That of the code that only a large container's query runs, and of the tests that lead there. */
static uint32_t size_of_plans(const Function *function)
{
    enum { TESTS_SIZE = 4 };
    bool *is_planned = NEW_ARRAY(function->module->scratch, bool, function->blocks.count);
    uint32_t size = 0;
    FOR_EACH (block, function->blocks) {
        uint32_t own = 0;
        bool is_within = block->dominator && is_planned[block->dominator->id];
        is_planned[block->id] = is_within || ir_begins_walk_of_few(block);
        FOR_EACH_INST (inst, block) {
            is_planned[block->id] |= ir_consults_index(inst) && !ir_is_builtin(inst, BI_SCANNED);
            own++;
        }
        size += is_planned[block->id] ? own + (is_within ? 0 : TESTS_SIZE) : 0;
    }
    return size;
}

static Candidate assess(const Function *function)
{
    Candidate candidate = {ir_size(function), size_of_plans(function),
                           .can_inline = has_return(function)};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            candidate.can_inline &= !is_call_of(inst, function) &&
                                    ir_depth_of_inlining(function->module, inst->site) < MAX_DEPTH;
    return candidate;
}

static bool has_nest(const Function *function)
{
    FOR_EACH (loop, function->loops)
        if (loop->has_inner)
            return true;
    return false;
}

/* Its loop may then be fused with the walk. */
static bool is_walked_at_once(const Inst *call)
{
    return ir_is_builtin(call->next, BI_ITERABLE) && ir_operand(call->next, 0) == call;
}

static bool is_worth_it(const Inst *call, Candidate callee)
{
    bool may_run_often = call->block->loop || call->block->function->id != 0;
    /* Outside a loop, a routine with loops of its own gains nothing, and is compiled apart. So is
     * one with a nest in the program's outermost loop, whose task would have a second copy. */
    const NaturalLoop *loop = call->block->loop;
    bool is_outermost = loop && !loop->parent && call->block->function->id == 0;
    bool gains = is_walked_at_once(call) ||
                 (loop ? !is_outermost || !has_nest(call->callee) : !call->callee->loops.count);
    uint32_t hot_size = HOT_SIZE + callee.plans_size + callee.records * RECORD_WORTH;
    return callee.can_inline && callee.size <= (may_run_often && gains ? hot_size : ALWAYS_SIZE);
}

/* By id: whether the call is to be inlined. The hottest come first. */
static const bool *choose_calls(const Function *caller, InstList calls, const Candidate *candidates)
{
    IrModule *module = caller->module;
    bool *is_chosen = NEW_ARRAY(module->scratch, bool, caller->inst_count);
    InstList sorted = sorted_hottest_first(module, calls);
    uint32_t growth = 0;
    FOR_EACH (call, sorted) {
        is_chosen[call->id] = growth < MAX_GROWTH + caller->inst_count / GROWTH_SHARE;
        if (is_chosen[call->id])
            growth += candidates[call->callee->id].size;
        else
            remark_on_budget(call, "inlining");
    }
    return is_chosen;
}

/* From the last call back, so that splitting a long block moves each instruction once. */
static bool inline_into(Function *caller, const Candidate *candidates)
{
    InstList all = ir_calls(caller), calls = {0};
    FOR_EACH (inst, all)
        if (inst->op == IR_CALL && is_worth_it(inst, candidates[inst->callee->id]))
            PUSH(caller->module->scratch, calls, inst);
    if (!calls.count)
        return false;
    const bool *is_chosen = choose_calls(caller, calls, candidates);
    while (calls.count) {
        Inst *call = calls.items[--calls.count];
        if (is_chosen[call->id]) {
            note_rewrite(REWRITE_INLINE, call);
            inline_call(call, call->callee);
        }
    }
    ir_resolve(caller);
    tidy_flow(caller);
    return true;
}

/* The call that is left is the same call, so it keeps its site. */
static void inline_front(Inst *call, const Function *front)
{
    Function *caller = call->block->function;
    uint32_t first_copy = caller->blocks.count + 1;
    note_rewrite(REWRITE_INLINE_BASE_CASE, call);
    inline_call(call, front);
    for (uint32_t id = first_copy; id < caller->blocks.count; id++)
        FOR_EACH_INST (inst, caller->blocks.items[id])
            if (inst->op == IR_CALL)
                inst->site = call->site;
}

static void inline_fronts(Function *caller, const Candidate *candidates)
{
    enum { MAX_FRONTS = 16 };
    InstList all = ir_calls(caller), calls = {0};
    FOR_EACH (inst, all)
        if (inst->op == IR_CALL && candidates[inst->callee->id].front &&
            (inst->block->loop || inst->callee == caller))
            PUSH(caller->module->scratch, calls, inst);
    if (!calls.count || calls.count > MAX_FRONTS)
        return;
    FOR_EACH (call, calls)
        inline_front(call, candidates[call->callee->id].front);
    ir_resolve(caller);
    tidy_flow(caller);
}

/* Does it put what its own calls give into nodes, or have that done? The cells that it takes apart
 * are only reused a level at a time. */
static bool may_rebuild_tree(const Function *function)
{
    bool *is_given = NEW_ARRAY(function->module->scratch, bool, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            bool takes_one = false;
            FOR_EACH (use, inst->uses)
                takes_one |= !ir_is_constant(use.value) && is_given[use.value->id];
            is_given[inst->id] = is_call_of(inst, function) || (inst->op == IR_PHI && takes_one);
            if (takes_one && !is_given[inst->id] &&
                (inst->op == IR_TUPLE || inst->op == IR_CALL ||
                 ir_builtin_has(inst, STORES | APPENDS)))
                return true;
        }
    return false;
}

static InstList calls_to_itself(Function *function)
{
    InstList all = ir_calls(function), calls = {0};
    FOR_EACH (inst, all)
        if (is_call_of(inst, function))
            PUSH(function->module->scratch, calls, inst);
    return calls;
}

/* In a small recursive routine with no loop, the calls are much of the work. */
static void unfold(Function *function, size_t *spent)
{
    InstList calls = calls_to_itself(function);
    if (!calls.count || function->loops.count || function->is_irreducible ||
        !has_return(function) || may_rebuild_tree(function))
        return;
    size_t size = ir_size(function), total = size * (1 + calls.count);
    if (total > UNFOLDED_SIZE)
        return;
    if (*spent >= UNFOLDING_BUDGET) {
        remark_on_budget(calls.items[0], "inlining recursions");
        return;
    }
    const Function *level = ir_clone_function(function);
    for (int levels = 0; levels < MAX_LEVELS && total <= UNFOLDED_SIZE; levels++) {
        *spent += size * calls.count;
        FOR_EACH (call, calls) {
            note_rewrite(REWRITE_UNFOLD, call);
            inline_call(call, level);
        }
        ir_resolve(function);
        tidy_flow(function);
        calls = calls_to_itself(function);
        total += size * calls.count;
    }
}

/* A slot that is peeked at must not change within a function. */
static bool is_straight_and_local(const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_op_has(inst, OP_READS_SLOT | OP_WRITES_SLOT))
                return false;
    return !function->loops.count && !function->is_irreducible && !function->is_part;
}

/* Its selections from records, and its literals, will mostly cancel with those of its caller. */
static Candidate assess_unrolled(const Function *function)
{
    Candidate candidate = assess(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            candidate.size -= is_free_on_records(inst);
            candidate.records += is_record_literal(inst) && candidate.records < MAX_RECORDS;
        }
    return candidate;
}

void inline_unrolled_calls(IrModule *module)
{
    estimate_heat(module);
    Candidate *candidates = NEW_ARRAY(module->scratch, Candidate, module->functions.count);
    FunctionList order = callees_first(module);
    FOR_EACH (function, order) {
        function->has_stale_types |= inline_into(function, candidates);
        if (is_straight_and_local(function))
            candidates[function->id] = assess_unrolled(function);
    }
}

void inline_split_routines(IrModule *module)
{
    bool *is_split = NEW_ARRAY(module->scratch, bool, module->program->routines.count), any = false;
    FOR_EACH (function, module->functions)
        if (function->is_part && function->routine != module->program->main)
            any = is_split[function->routine->index] = true;
    if (!any)
        return;
    estimate_heat(module);
    Candidate *candidates = NEW_ARRAY(module->scratch, Candidate, module->functions.count);
    FunctionList order = callees_first(module);
    FOR_EACH (function, order) {
        inline_into(function, candidates);
        if (is_split[function->routine->index] && !function->is_part)
            candidates[function->id] = assess(function);
    }
}

void inline_calls(IrModule *module)
{
    estimate_heat(module);
    Candidate *candidates = NEW_ARRAY(module->scratch, Candidate, module->functions.count);
    FunctionList order = callees_first(module);
    size_t unfolded = 0;
    FOR_EACH (function, order) {
        inline_into(function, candidates);
        Candidate *candidate = &candidates[function->id];
        const Function *front = candidate->front = front_of(function);
        unfold(function, &unfolded);
        inline_fronts(function, candidates);
        *candidate = assess(function);
        candidate->front = front;
    }
}

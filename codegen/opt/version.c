/* Gives each innermost loop of plain computation a typed version.
 *
 * In the general loop any operation may call the runtime, and any sum may be big. In the copy, such
 * operations are speculative: they assume small integers or reals, indices in range and tuples with
 * one holder. So its values are raw, it makes no calls, and LLVM can hoist its checks.
 *
 *     header: phis -> tests on entry -> typed loop <-+
 *        ^  \               |               | guard  |
 *        |   +--------> general body <------+        |   both leave by the same exits
 *        +------------------+
 *
 * When an assumption fails, the general body takes over from the last point at which something was
 * changed, repeating the harmless work since. The next round tries the typed loop again.
 *
 * A cold loop inside is not copied, nor is a branch with cold code: the way to it leads into the
 * general body. So what that does to the types of the loop's values does not count.
 *
 * That is valid since a speculative instruction that fails does nothing, and the work that is
 * repeated has no effect and uses up no operand. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/loops.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/speculation.h"
#include "codegen/ir/layouts.h"
#include "codegen/opt/loop_plans.h"
#include "codegen/opt/passes.h"
#include "runtime/set/slot_walk.h"

enum { MAX_LOOP_SIZE = 400, MAX_GROWTH = 3000, WORK_PER_HEAVY = 4 };

typedef struct {
    Function *function;
    Arena *scratch;
    uint32_t first_new_id;
    Plan blank_plans[MAX_PLANS];
    Inst **hoisted; /* by id: an invariant's copy, for the plan in hand */
} Versioner;

/* What runs before a typed version: tests, and then the loop's invariant work. */
typedef struct {
    InstList tests, invariants;
} Prologue;

typedef struct {
    LoopPlans plans;
    Prologue prologues[MAX_PLANS];
    BlockList blocks;
    const Inst *sited; /* stands for the loop in the source */
} Candidate;

/* Heavy work under a condition, such as collecting what a search finds, may well be rare. */
static bool is_plain_computation(const NaturalLoop *loop, uint32_t *size)
{
    uint32_t certain = 0, heavy = 0;
    *size = 0;
    if (!loop_is_innermost_but_for_cold(loop))
        return false;
    FOR_EACH (block, loop->blocks) {
        if (block->loop != loop)
            continue;
        bool is_certain = loop_always_runs(loop, block);
        FOR_EACH_INST (inst, block) {
            if ((is_heavy(inst) && is_certain) || (block == loop->header && inst->is_cold))
                return false;
            heavy += is_heavy(inst);
            certain += is_certain && inst->op == IR_BUILTIN;
            ++*size;
        }
    }
    return *size <= MAX_LOOP_SIZE && certain >= heavy * WORK_PER_HEAVY;
}

static bool is_speculative(const Versioner *v, const Inst *inst)
{
    return inst->id < v->first_new_id && (v->blank_plans[FOR_INTEGERS].assumptions[inst->id] ||
                                          v->blank_plans[FOR_REALS].assumptions[inst->id]);
}

/* As a key mostly is. The ways out of a typed loop then need not keep its items. */
static bool is_record_of_words(const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (type_is_counted(use.type))
            return false;
    return inst->op == IR_TUPLE && inst->uses.count && ir_builtin_has(inst->next, SELECTS) &&
           ir_operand(inst->next, 1) == inst;
}

/* Work that costs little and changes nothing, so that the general body can do it again. */
static bool is_harmless(const Versioner *v, const Inst *inst)
{
    if (inst->op == IR_PHI || inst->op == IR_RESULT || inst->op == IR_ITEM ||
        inst->op == IR_PLACE || is_record_of_words(inst))
        return true;
    if (is_on_numbers(v->blank_plans[FOR_INTEGERS].assumptions[inst->id]) &&
        is_on_numbers(v->blank_plans[FOR_REALS].assumptions[inst->id]))
        return true;
    /* Keeping an operand for a second try would make its update copy it. */
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && type_is_counted(type_only(use.type, TY_CONTAINER)))
            return false;
    return ir_is_repeatable(inst);
}

static bool is_copied(const NaturalLoop *loop, const Block *block)
{
    bool has_cold_code = false;
    FOR_EACH_INST (inst, block)
        has_cold_code |= inst->is_cold;
    return block->loop == loop && !(has_cold_code && !loop_always_runs(loop, block));
}

/* Splits blocks so that the general body can resume at the start of one. */
static void split_at_changes(const Versioner *v, Candidate *candidate)
{
    Block *header = candidate->plans.loop->header;
    candidate->sited = ir_sited_from(header);
    BlockList copied = {0};
    FOR_EACH (block, candidate->plans.loop->blocks)
        if (is_copied(candidate->plans.loop, block))
            PUSH(v->scratch, copied, block);
    FOR_EACH (block, copied) {
        Inst *resume = block == header ? ir_first_after_phis(header) : NULL;
        PUSH(v->scratch, candidate->blocks, block);
        FOR_EACH_INST (inst, block) {
            if (resume && (is_speculative(v, inst) || (inst == resume && inst->block == header))) {
                Block *head = resume->block, *tail = ir_split_before(resume);
                ir_jump(head, tail);
                PUSH(v->scratch, candidate->blocks, tail);
                resume = NULL;
            }
            if (inst->next && !is_harmless(v, inst))
                resume = ir_after_results(inst);
        }
    }
}

static void assume(Inst *inst, const Plan *plan, const Inst *original)
{
    inst->assumes = plan->assumptions[original->id];
    const Type *item = plan->items[original->id];
    if (item)
        inst->expected = item;
    if (item && type_is_mixture(item))
        note_rewrite(REWRITE_MIXED_ITEM, original);
}

void guard_speculation(Inst *inst, Block *resume)
{
    Function *function = resume->function;
    Block *before = inst->block, *after = ir_split_before(inst), *failed = ir_block_new(function);
    ir_end_block(before, ir_inst_new(function, IR_GUARD, 0, 0, NULL), after, failed);
    ir_jump(failed, resume);
}

/* Returns the header of the typed copy. */
static Block *copy_body(const Versioner *v, const Candidate *candidate, const Plan *plan)
{
    Copies copies = ir_clone_blocks(v->function, &candidate->blocks);
    FOR_EACH (block, candidate->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->id < v->first_new_id && plan->assumptions[inst->id]) {
                assume(copies.insts[inst->id], plan, inst);
                guard_speculation(copies.insts[inst->id], block);
            }
    return copies.blocks[candidate->plans.loop->header->id];
}

/* A first round apart settles the types of sums that start from om or 0. */
static Block *copy_loop(const Versioner *v, const Candidate *candidate, const Plan *plan)
{
    Block *header = copy_body(v, candidate, plan);
    if (!plan->is_peeled)
        return header;
    note_rewrite(REWRITE_PEEL_ROUND, candidate->sited);
    Block *first_round = copy_body(v, candidate, plan);
    ir_send_back_edges_to(first_round, header);
    return first_round;
}

static Inst *new_test(Function *function, EntryTest test)
{
    Op op = test.is_map ? IR_HAS_SLOTS : test.expected ? IR_FITS : IR_BUILTIN;
    Inst *inst = ir_inst_new(function, op, 0, 1, &test.value);
    if (test.is_map)
        inst->index = SLOTS_BY_KEY;
    if (op == IR_BUILTIN) {
        inst->builtin = BI_HOLDS_REALS;
        ir_add_operand(function, inst, test.index ? test.index : ir_small(function->module, 1));
    }
    inst->expected = test.expected;
    inst->type = type_of_kinds(TY_BOOLEAN);
    return inst;
}

/* It has no effect, and the loop would do it first thing, or else it is cheap and cannot fail. */
static bool can_hoist(const Versioner *v, const NaturalLoop *loop, const Plan *plan,
                      const Inst *inst)
{
    if (inst->op != IR_BUILTIN || inst->is_cold || !is_harmless(v, inst) || !ir_is_repeatable(inst))
        return false;
    bool is_on_words = true;
    FOR_EACH (use, inst->uses) {
        if (!loop_is_invariant(loop, use.value) && !v->hoisted[use.value->id])
            return false;
        is_on_words &= !type_may_be(use.type, TY_CONTAINER);
    }
    bool is_shareable = !type_may_be(inst->type, TY_CONTAINER) || ir_container_of(inst) ||
                        !type_is_counted(inst->type);
    if (plan->assumptions[inst->id])
        return is_shareable && loop_always_runs(loop, inst->block);
    return is_shareable && !ir_may_fault(inst) &&
           (is_on_words || inst->builtin == BI_SIZE || inst->builtin == BI_COMPONENT);
}

static Inst *hoisted_copy(const Versioner *v, const NaturalLoop *loop, const Plan *plan,
                          const Inst *inst)
{
    Inst *copy = ir_builtin_new(v->function, inst->builtin, inst->site, 0, NULL);
    copy->index = inst->index;
    copy->type = inst->type;
    assume(copy, plan, inst);
    FOR_EACH (use, inst->uses)
        ir_add_operand(v->function, copy,
                       loop_is_invariant(loop, use.value) ? use.value : v->hoisted[use.value->id]);
    note_rewrite(REWRITE_HOIST_INVARIANT, inst);
    return copy;
}

/* Sharing equal values then takes the originals out of the typed loop. A peeled round does as much.
 */
static void copy_invariants(Versioner *v, const NaturalLoop *loop, const Plan *plan,
                            Prologue *prologue)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            bool is_hoisted = !plan->is_peeled && can_hoist(v, loop, plan, inst);
            v->hoisted[inst->id] = is_hoisted ? hoisted_copy(v, loop, plan, inst) : NULL;
            if (is_hoisted)
                PUSH(v->scratch, prologue->invariants, v->hoisted[inst->id]);
        }
}

static void make_prologues(Versioner *v, Candidate *candidate)
{
    for (size_t i = 0; i < candidate->plans.count; i++) {
        const Plan *plan = &candidate->plans.plans[i];
        FOR_EACH (test, plan->tests)
            PUSH(v->scratch, candidate->prologues[i].tests, new_test(v->function, test));
        copy_invariants(v, candidate->plans.loop, plan, &candidate->prologues[i]);
    }
}

/* They wait in the header, so that their operands become variables if they need to. */
static void park_prologues(const Candidate *candidate)
{
    Inst *end = candidate->plans.loop->header->last;
    for (size_t i = 0; i < candidate->plans.count; i++) {
        FOR_EACH (test, candidate->prologues[i].tests)
            ir_insert_before(end, test);
        FOR_EACH (invariant, candidate->prologues[i].invariants)
            ir_insert_before(end, invariant);
    }
}

static void unpark_prologues(const Candidate *candidate)
{
    for (size_t i = 0; i < candidate->plans.count; i++) {
        FOR_EACH (test, candidate->prologues[i].tests)
            ir_remove(test);
        FOR_EACH (invariant, candidate->prologues[i].invariants)
            ir_remove(invariant);
    }
}

static Block *do_invariants(const Prologue *prologue, Block *typed, Block *general)
{
    Block *first = ir_block_new(typed->function);
    FOR_EACH (invariant, prologue->invariants)
        ir_append(first, invariant);
    ir_jump(first, typed);
    FOR_EACH (invariant, prologue->invariants)
        if (invariant->assumes)
            guard_speculation(invariant, general);
    return first;
}

static Block *branch_by(Inst *test, Block *if_true, Block *if_false)
{
    Block *block = ir_block_new(if_true->function);
    ir_append(block, test);
    ir_end_block(block, ir_inst_new(block->function, IR_BRANCH, 0, 1, &test), if_true, if_false);
    return block;
}

/* The version for integers needs all its tuples to hold no reals. That for reals takes integers
 * too, so one tuple of reals is enough. */
static Block *test_entry(const Prologue *prologue, bool is_for_reals, Block *typed,
                         Block *otherwise)
{
    Block *first = NULL;
    FOR_EACH (test, prologue->tests)
        if (test->op == IR_BUILTIN)
            first = is_for_reals ? branch_by(test, typed, first ? first : otherwise)
                                 : branch_by(test, otherwise, first ? first : typed);
    first = first ? first : typed;
    FOR_EACH (test, prologue->tests)
        if (test->op != IR_BUILTIN)
            first = branch_by(test, first, otherwise);
    return first;
}

/* The general body needs no fast paths, unless it may well run often. */
static void mark_cold(const Versioner *v, const Candidate *candidate)
{
    if (candidate->plans.may_often_fail)
        return;
    FOR_EACH (block, candidate->blocks)
        FOR_EACH_INST (inst, block)
            inst->is_cold |= is_speculative(v, inst);
}

static void add_versions(const Versioner *v, const Candidate *candidate)
{
    Function *function = v->function;
    const LoopPlans *plans = &candidate->plans;
    Block *header = plans->loop->header, *general = header->successors[0], *typed[MAX_PLANS];
    unpark_prologues(candidate);
    for (size_t i = 0; i < plans->count; i++) {
        note_rewrite(i == FOR_REALS ? REWRITE_REAL_LOOP : REWRITE_TYPED_LOOP, candidate->sited);
        typed[i] = copy_loop(v, candidate, &plans->plans[i]);
    }
    Block *first = general;
    for (size_t i = plans->count; i--;) {
        const Prologue *prologue = &candidate->prologues[i];
        first =
            test_entry(prologue, i == FOR_REALS, do_invariants(prologue, typed[i], general), first);
    }
    mark_cold(v, candidate);
    ir_reopen_block(header);
    ir_end_block(header, ir_inst_new(function, IR_SPECULATE, 0, 0, NULL), first, general);
}

typedef LIST(Candidate *) Candidates;

/* It surely runs few rounds in all, and in a large program such copies add up. */
static bool is_not_worth_copying(const NaturalLoop *loop)
{
    enum { MANY_FUNCTIONS = 100 };
    const Function *function = loop->header->function;
    return loop->header->heat < LEAST_GUESSED_HEAT &&
           (function->is_part || function->module->functions.count > MANY_FUNCTIONS);
}

static Candidates find_candidates(Versioner *v)
{
    const InstList *users = list_users(v->function);
    Candidates candidates = {0};
    InstList tests = {0};
    FOR_EACH (loop, v->function->loops)
        PUSH(v->scratch, tests, loop->header->last);
    tests = sorted_hottest_first(v->function->module, tests);
    uint32_t growth = 0, size;
    FOR_EACH (test, tests) {
        NaturalLoop *loop = test->block->loop;
        if (is_not_worth_copying(loop) || !is_plain_computation(loop, &size))
            continue;
        if (growth >= MAX_GROWTH) {
            remark_on_budget(test, "typed loops");
            continue;
        }
        Candidate *candidate = NEW(v->scratch, Candidate);
        candidate->plans.loop = loop;
        memcpy(candidate->plans.plans, v->blank_plans, sizeof v->blank_plans);
        if (plan_loop(&candidate->plans, users)) {
            growth += size;
            PUSH(v->scratch, candidates, candidate);
        }
    }
    return candidates;
}

static Versioner new_versioner(Function *function)
{
    Arena *scratch = function->module->scratch;
    uint32_t count = function->inst_count;
    Versioner v = {function, scratch, count, .hoisted = NEW_ARRAY(scratch, Inst *, count)};
    for (size_t i = 0; i < MAX_PLANS; i++)
        v.blank_plans[i] = (Plan){.assumptions = NEW_ARRAY(scratch, Assumption, count),
                                  .items = NEW_ARRAY(scratch, const Type *, count)};
    return v;
}

void version_loops(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    Versioner v = new_versioner(function);
    Candidates candidates = find_candidates(&v);
    if (!candidates.count)
        return;

    FOR_EACH (candidate, candidates)
        make_prologues(&v, candidate);
    FOR_EACH (candidate, candidates) {
        split_at_changes(&v, candidate);
        park_prologues(candidate);
    }
    bool *is_marked = NEW_ARRAY(v.scratch, bool, function->blocks.count);
    FOR_EACH (candidate, candidates) {
        FOR_EACH (block, candidate->plans.loop->blocks)
            is_marked[block->id] = true;
        FOR_EACH (block, candidate->blocks)
            is_marked[block->id] = true;
    }
    demote_to_variables(function, is_marked);
    FOR_EACH (candidate, candidates)
        add_versions(&v, candidate);
    build_ssa(function);
    /* The ways out of a typed loop would otherwise force its keys onto the heap. */
    split_tuple_phis(function);
    function->has_stale_types = true;
}

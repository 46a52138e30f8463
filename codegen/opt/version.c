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
 * That is valid since a speculative instruction that fails does nothing, and the work that is
 * repeated has no effect and uses up no operand. */
#include "codegen/builtins/speculation.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

enum { MAX_LOOP_SIZE = 400, MAX_GROWTH = 3000, MAX_PLANS = 2, WORK_PER_HEAVY = 4 };

typedef struct {
    Inst *value;
    const Type *expected;
    Inst *fits;
} EntryTest;

/* One typed version of a loop. */
typedef struct {
    Assumption *assumptions; /* by id */
    LIST(EntryTest) tests;
    bool is_peeled;
} Plan;

typedef struct {
    Function *function;
    Arena *scratch;
    uint32_t first_new_id;
    Assumption *assumptions[MAX_PLANS];
} Versioner;

typedef struct {
    NaturalLoop *loop;
    Plan plans[MAX_PLANS];
    size_t plan_count;
    BlockList blocks;
} Candidate;

static bool runs_every_round(const NaturalLoop *loop, const Block *block)
{
    FOR_EACH (latch, loop->header->predecessors)
        if (cfg_loop_has(loop, latch) && !cfg_dominates(block, latch))
            return false;
    return true;
}

/* Heavy work under a condition, such as collecting what a search finds, may well be rare. */
static bool is_plain_computation(const NaturalLoop *loop, uint32_t *size)
{
    uint32_t certain = 0, heavy = 0;
    *size = 0;
    FOR_EACH (block, loop->blocks) {
        bool is_certain = runs_every_round(loop, block);
        FOR_EACH_INST (inst, block) {
            if ((is_heavy(inst) && is_certain) || (block == loop->header && inst->is_cold))
                return false;
            heavy += is_heavy(inst);
            certain += is_certain && inst->op == IR_BUILTIN;
            ++*size;
        }
    }
    return !loop->has_inner && *size <= MAX_LOOP_SIZE && certain >= heavy * WORK_PER_HEAVY;
}

static void add_test(Versioner *v, Plan *plan, Inst *value, const Type *expected)
{
    FOR_EACH (test, plan->tests)
        if (test.value == value)
            return;
    PUSH(v->scratch, plan->tests, (EntryTest){value, expected, NULL});
}

/* What the loop carries round, or takes from outside, is tested once, before it. */
static void plan_test(Versioner *v, const NaturalLoop *loop, Plan *plan, const Inst *inst,
                      size_t index)
{
    Use use = inst->uses.items[index];
    bool is_carried = use.value->op == IR_PHI && use.value->block == loop->header;
    if (ir_is_constant(use.value) || (!is_carried && cfg_loop_has(loop, use.value->block)))
        return;
    uint32_t kind = kind_expected(inst, plan->assumptions[inst->id], index, is_carried);
    const Type *type = use.value->type;
    if (!type_may_be(type, kind) ||
        (!is_carried && !type_is(type, TY_INTEGER) && !runs_every_round(loop, inst->block)))
        return;
    /* A modulus may well be close to the limit. */
    bool wants_room = kind == TY_SMALL && !is_carried && !builtin_has(inst->builtin, TAKES_MODULUS);
    const Type *expected = wants_room ? type_of_range(RANGE_ROOMY) : type_of_kinds(kind);
    if (type_is(type, kind) && range_is_inside(type->range, expected->range))
        return;
    add_test(v, plan, use.value, expected);
    plan->is_peeled |= is_carried && !type_is(type, TY_INTEGER);
}

/* Gives how many instructions are speculative, and not as in the plan before. Appending
 * alone does not repay a copy of the loop. */
static size_t make_plan(Versioner *v, const NaturalLoop *loop, Plan *plan, size_t number)
{
    size_t count = 0;
    plan->assumptions = v->assumptions[number];
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            Assumption assumption = choose_assumption(inst, plan->assumptions, number == 1);
            plan->assumptions[inst->id] = assumption;
            plan->is_peeled |= assumption == ASSUME_TUPLE || assumption == ASSUME_INLINE;
            Assumption before = number ? v->assumptions[0][inst->id] : ASSUME_NOTHING;
            count += assumption != before && !ir_builtin_has(inst, APPENDS);
            for (size_t i = 0; assumption && i < inst->uses.count; i++)
                plan_test(v, loop, plan, inst, i);
        }
    return count;
}

static bool is_speculative(const Versioner *v, const Inst *inst)
{
    return inst->id < v->first_new_id &&
           (v->assumptions[0][inst->id] || v->assumptions[1][inst->id]);
}

/* Work that costs little and changes nothing, so that the general body can do it again. */
static bool is_harmless(const Versioner *v, const Inst *inst)
{
    Assumption assumption = v->assumptions[0][inst->id];
    if (assumption == ASSUME_SMALL || assumption == ASSUME_REAL || inst->op == IR_PHI ||
        inst->op == IR_RESULT || inst->op == IR_ITEM || inst->op == IR_PLACE)
        return true;
    /* Keeping an operand for a second try would make its update copy it. */
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && type_is_counted(type_only(use.type, TY_CONTAINER)))
            return false;
    return ir_is_repeatable(inst);
}

/* Splits blocks so that the general body can resume at the start of one. */
static void split_at_changes(const Versioner *v, Candidate *candidate)
{
    Block *header = candidate->loop->header;
    FOR_EACH (block, candidate->loop->blocks) {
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

static void guard(Inst *inst, Assumption assumption, Block *resume)
{
    Function *function = resume->function;
    Block *before = inst->block, *after = ir_split_before(inst), *failed = ir_block_new(function);
    inst->assumes = assumption;
    ir_end_block(before, ir_inst_new(function, IR_GUARD, 0, 0, NULL), after, failed);
    ir_jump(failed, resume);
}

/* Stands for the loop's place in the source. */
static const Inst *first_sited(const Candidate *candidate)
{
    FOR_EACH (block, candidate->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->site)
                return inst;
    return candidate->loop->header->last;
}

/* Returns the header of the typed copy. */
static Block *copy_body(const Versioner *v, const Candidate *candidate, const Plan *plan)
{
    Copies copies = ir_clone_blocks(v->function, &candidate->blocks);
    FOR_EACH (block, candidate->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->id < v->first_new_id && plan->assumptions[inst->id])
                guard(copies.insts[inst->id], plan->assumptions[inst->id], block);
    return copies.blocks[candidate->loop->header->id];
}

/* A first round apart settles the types of sums that start from om or 0, and makes the checks that
 * are the same in every round, so that LLVM finds them redundant in the others. */
static Block *copy_loop(const Versioner *v, const Candidate *candidate, const Plan *plan)
{
    Block *header = copy_body(v, candidate, plan);
    if (!plan->is_peeled)
        return header;
    note_rewrite(REWRITE_PEEL_ROUND, first_sited(candidate));
    Block *first_round = copy_body(v, candidate, plan);
    FOR_EACH (latch, first_round->predecessors) {
        latch->successors[latch->successors[1] == first_round] = header;
        PUSH(v->function->module->arena, header->predecessors, latch);
    }
    first_round->predecessors.count = 0;
    return first_round;
}

/* The tests wait in the header, so that their operands become variables if they need to. */
static void make_tests(Candidate *candidate)
{
    Block *header = candidate->loop->header;
    for (Plan *plan = candidate->plans; plan < candidate->plans + candidate->plan_count; plan++)
        for (EntryTest *test = plan->tests.items; test < plan->tests.items + plan->tests.count;
             test++) {
            test->fits = ir_insert_before(
                header->last, ir_inst_new(header->function, IR_FITS, 0, 1, &test->value));
            test->fits->expected = test->expected;
        }
}

static Block *test_entry(Function *function, const Plan *plan, Block *typed, Block *otherwise)
{
    FOR_EACH (test, plan->tests) {
        Block *block = ir_block_new(function);
        ir_remove(test.fits);
        ir_append(block, test.fits);
        ir_end_block(block, ir_inst_new(function, IR_BRANCH, 0, 1, &test.fits), typed, otherwise);
        typed = block;
    }
    return typed;
}

static bool may_often_fail(const Versioner *v, const Candidate *candidate)
{
    FOR_EACH (block, candidate->blocks)
        FOR_EACH_INST (inst, block)
            if (is_speculative(v, inst) && is_only_a_guess(inst, v->assumptions[0][inst->id]))
                return true;
    return false;
}

/* The general body needs no fast paths, unless it may well run often. */
static void mark_cold(const Versioner *v, const Candidate *candidate)
{
    if (may_often_fail(v, candidate))
        return;
    FOR_EACH (block, candidate->blocks)
        FOR_EACH_INST (inst, block)
            inst->is_cold |= is_speculative(v, inst);
}

static void add_versions(const Versioner *v, const Candidate *candidate)
{
    Function *function = v->function;
    Block *header = candidate->loop->header, *general = header->successors[0], *typed[MAX_PLANS];
    for (size_t i = 0; i < candidate->plan_count; i++) {
        note_rewrite(i ? REWRITE_REAL_LOOP : REWRITE_TYPED_LOOP, first_sited(candidate));
        typed[i] = copy_loop(v, candidate, &candidate->plans[i]);
    }
    Block *first = general;
    for (size_t i = candidate->plan_count; i--;)
        first = test_entry(function, &candidate->plans[i], typed[i], first);
    mark_cold(v, candidate);
    ir_reopen_block(header);
    ir_end_block(header, ir_inst_new(function, IR_SPECULATE, 0, 0, NULL), first, general);
}

static void drop_tests_of_carried(const NaturalLoop *loop, Plan *plan)
{
    uint32_t kept = 0;
    FOR_EACH (test, plan->tests)
        if (test.value->block != loop->header || type_is(test.value->type, TY_INTEGER))
            plan->tests.items[kept++] = test;
    plan->tests.count = kept;
}

/* A second version, for reals, is of use only if the tests on entry can tell the two apart. */
static bool plan_loop(Versioner *v, Candidate *candidate)
{
    if (!make_plan(v, candidate->loop, &candidate->plans[0], 0))
        return false;
    bool differs = make_plan(v, candidate->loop, &candidate->plans[1], 1);
    candidate->plan_count = 1;
    FOR_EACH (test, candidate->plans[0].tests)
        FOR_EACH (other, candidate->plans[1].tests)
            if (differs && other.value == test.value &&
                other.expected->kinds != test.expected->kinds)
                candidate->plan_count = 2;
    if (candidate->plan_count == 1 && candidate->plans[0].is_peeled)
        drop_tests_of_carried(candidate->loop, &candidate->plans[0]);
    return true;
}

void version_loops(Function *function)
{
    Arena *scratch = function->module->scratch;
    Versioner v = {function,
                   scratch,
                   function->inst_count,
                   {NEW_ARRAY(scratch, Assumption, function->inst_count),
                    NEW_ARRAY(scratch, Assumption, function->inst_count)}};
    LIST(Candidate *) candidates = {0};
    uint32_t growth = 0, size;
    FOR_EACH (loop, function->loops) {
        Candidate *candidate = NEW(scratch, Candidate);
        candidate->loop = loop;
        if (!function->is_irreducible && growth < MAX_GROWTH && is_plain_computation(loop, &size) &&
            plan_loop(&v, candidate)) {
            growth += size;
            PUSH(scratch, candidates, candidate);
        }
    }
    if (!candidates.count)
        return;

    FOR_EACH (candidate, candidates) {
        split_at_changes(&v, candidate);
        make_tests(candidate);
    }
    bool *is_marked = NEW_ARRAY(scratch, bool, function->blocks.count);
    FOR_EACH (candidate, candidates)
        FOR_EACH (block, candidate->blocks)
            is_marked[block->id] = true;
    demote_to_variables(function, is_marked);
    FOR_EACH (candidate, candidates)
        add_versions(&v, candidate);
    build_ssa(function);
    function->has_stale_types = true;
}

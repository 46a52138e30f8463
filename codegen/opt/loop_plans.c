/* Plans are guesses: a wrong one costs time, and never changes a result. */
#include "codegen/opt/loop_plans.h"

#include "codegen/analysis/loops.h"
#include "codegen/builtins/effects.h"
#include "codegen/builtins/speculation.h"
#include "codegen/ir/layouts.h"
#include "codegen/ir/range.h"

static void add_test(const NaturalLoop *loop, Plan *plan, EntryTest wanted)
{
    FOR_EACH (test, plan->tests)
        if (test.value == wanted.value)
            return;
    PUSH(loop->header->function->module->scratch, plan->tests, wanted);
}

/* What the loop carries can then go round undecoded. */
static void test_mixture(const NaturalLoop *loop, Plan *plan, const Inst *user, Inst *value)
{
    const Type *expected = type_held_by(LAYOUT_REALS);
    if (builtin_has(user->builtin, STARTS_FROM_OM))
        expected = type_with_om(expected);
    if (loop_carries(loop, value) && type_meet(value->type, expected) != value->type)
        add_test(loop, plan, (EntryTest){value, .expected = expected});
}

/* What the loop carries round, or takes from outside, is tested once, before it. */
static void test_operand(const NaturalLoop *loop, Plan *plan, const Inst *inst, size_t index)
{
    Use use = inst->uses.items[index];
    bool is_carried = loop_carries(loop, use.value);
    if (ir_is_constant(use.value) || (!is_carried && !loop_is_invariant(loop, use.value)))
        return;
    if (plan->assumptions[inst->id] == ASSUME_NUMBER) {
        test_mixture(loop, plan, inst, use.value);
        return;
    }
    uint32_t kind = kind_expected(inst, plan->assumptions[inst->id], index, is_carried);
    const Type *type = use.value->type;
    if (!type_may_be(type, kind) ||
        (!is_carried && !type_is(type, TY_INTEGER) && !loop_always_runs(loop, inst->block)))
        return;
    /* A modulus may well be close to the limit. */
    bool wants_room = kind == TY_SMALL && !is_carried && !builtin_has(inst->builtin, TAKES_MODULUS);
    const Type *expected = wants_room ? type_of_range(RANGE_ROOMY) : type_of_kinds(kind);
    if (type_is(type, kind) && range_is_inside(type->range, expected->range))
        return;
    if (is_carried && !index && kind == TY_SMALL && builtin_has(inst->builtin, STARTS_FROM_OM) &&
        type_may_be(type, TY_OM))
        expected = type_with_om(expected);
    add_test(loop, plan, (EntryTest){use.value, .expected = expected});
    plan->is_peeled |= is_carried && !type_is(type, TY_INTEGER);
}

/* An item that may be either kind of number is taken for that of the tuple that it comes from. */
static void test_source(const NaturalLoop *loop, Plan *plan, const Inst *fetch)
{
    if (!type_may_be(fetch->type, TY_REAL) || !type_may_be(fetch->type, TY_SMALL) ||
        varies_in_kind(fetch, fetch->type, loop) || !type_may_be(plan->items[fetch->id], TY_NUMBER))
        return;
    Inst *tuple = ir_operand(fetch, 0);
    while (!loop_is_invariant(loop, tuple) && !loop_carries(loop, tuple) && tuple->op != IR_PHI &&
           tuple->uses.count && type_may_be(ir_operand_type(tuple, 0), TY_TUPLE))
        tuple = ir_operand(tuple, 0);
    /* The fields of a record may differ in kind. */
    Inst *index = fetches_fixed_field(fetch, loop) ? ir_operand(fetch, 1) : NULL;
    if (!ir_is_constant(tuple) && (loop_is_invariant(loop, tuple) || loop_carries(loop, tuple)))
        add_test(loop, plan, (EntryTest){tuple, .index = index});
}

static bool fetches_item(const Inst *inst, const Plan *plan)
{
    if (inst->op == IR_ITEM || inst->op == IR_ENTRY)
        return !inst->has_flat_entries && type_is(ir_operand_type(inst, 0), TY_TUPLE);
    return plan->assumptions[inst->id] == ASSUME_TUPLE && ir_builtin_has(inst, SELECTS);
}

/* A phi learns from the end of the round, so that takes a second pass. */
static void choose_assumptions(const NaturalLoop *loop, const Guesses *guesses)
{
    for (int pass = 0; pass < 2; pass++)
        FOR_EACH (block, loop->blocks)
            FOR_EACH_INST (inst, block)
                if (pass || inst->op != IR_PHI || block != loop->header)
                    guesses->chosen[inst->id] = choose_assumption(inst, guesses);
}

/* An item that is destructured and at once taken for a number is tested as it is fetched, which
 * costs nothing if the record is packed or raw. Users in later blocks may be for some variants
 * only. */
static const Type *choose_component_type(const Inst *component, InstList users,
                                         const Guesses *guesses)
{
    InstList at_once = {0};
    FOR_EACH (user, users)
        if (user->block == component->block)
            PUSH(component->block->function->module->scratch, at_once, user);
    const Type *type = choose_item_type(component, at_once, guesses);
    return type && type_is(type, TY_NUMBER) && type_may_be(component->type, TY_REAL) ? type : NULL;
}

/* As is the list of what a fold has put off. */
static bool is_only_changed_when_cold(const NaturalLoop *loop, const Inst *carried,
                                      const Inst *value, int depth)
{
    if (value->op != IR_PHI || !depth)
        return value->is_cold || ir_is_word(value, SETL_OM);
    FOR_EACH (use, value->uses)
        if (use.value != carried &&
            (value != carried || !loop_is_invariant(loop, use.value) ||
             ir_is_constant(use.value)) &&
            !is_only_changed_when_cold(loop, carried, use.value, depth - 1))
            return false;
    return cfg_loop_has(loop, value->block);
}

static void test_rare_values(const NaturalLoop *loop, Plan *plan)
{
    enum { DEPTH = 4 };
    FOR_EACH_PHI (phi, loop->header)
        if (type_may_be(phi->type, TY_OM) && type_is(phi->type, TY_OM | TY_TUPLE) &&
            is_only_changed_when_cold(loop, phi, phi, DEPTH))
            add_test(loop, plan, (EntryTest){phi, .expected = type_of_kinds(TY_OM)});
}

static void make_plan(const NaturalLoop *loop, Plan *plan, bool prefers_reals,
                      const InstList *users)
{
    Guesses guesses = {loop, plan->assumptions, prefers_reals};
    choose_assumptions(loop, &guesses);
    test_rare_values(loop, plan);
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op == IR_PHI)
                plan->assumptions[inst->id] = ASSUME_NOTHING;
            for (size_t i = 0; plan->assumptions[inst->id] && i < inst->uses.count; i++)
                test_operand(loop, plan, inst, i);
            if (fetches_item(inst, plan))
                plan->items[inst->id] = choose_item_type(inst, users[inst->id], &guesses);
            if (plan->items[inst->id]) {
                plan->assumptions[inst->id] = ASSUME_TUPLE;
                test_source(loop, plan, inst);
            } else if (ir_is_builtin(inst, BI_COMPONENT) && plan->assumptions[inst->id]) {
                plan->items[inst->id] = choose_component_type(inst, users[inst->id], &guesses);
            }
        }
}

/* Appending alone repays a copy only of a loop that runs again and again. */
static bool assumes_anything(const LoopPlans *plans)
{
    bool is_repeated = plans->loop->parent || plans->loop->header->function->id != 0;
    FOR_EACH (block, plans->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (plans->plans[FOR_INTEGERS].assumptions[inst->id] &&
                (!ir_builtin_has(inst, APPENDS) ||
                 (is_repeated && likely_layout(inst->type) != LAYOUT_WORDS)))
                return true;
    return false;
}

static bool differ(const LoopPlans *plans)
{
    const Plan *first = &plans->plans[FOR_INTEGERS], *second = &plans->plans[FOR_REALS];
    FOR_EACH (block, plans->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (first->assumptions[inst->id] != second->assumptions[inst->id] ||
                first->items[inst->id] != second->items[inst->id])
                return true;
    return false;
}

/* A version for reals is of use only if the tests on entry can lead to it. */
static bool can_tell_apart(const LoopPlans *plans)
{
    FOR_EACH (test, plans->plans[FOR_INTEGERS].tests)
        if (!test.expected ||
            ((test.expected->kinds & ~TY_OM) == TY_SMALL && type_may_be(test.value->type, TY_REAL)))
            return true;
    return false;
}

/* Where the first plan takes a tuple's items for no kind, the second must ask first. */
static void share_tests_of_sources(LoopPlans *plans)
{
    FOR_EACH (test, plans->plans[FOR_REALS].tests)
        if (!test.expected)
            add_test(plans->loop, &plans->plans[FOR_INTEGERS], test);
}

/* With one plan, there is nothing to choose by a tuple, and the peeled round tests the rest. */
static void drop_needless_tests(const NaturalLoop *loop, Plan *plan)
{
    uint32_t kept = 0;
    FOR_EACH (test, plan->tests)
        if (test.expected && (!plan->is_peeled || !loop_carries(loop, test.value) ||
                              type_is(test.value->type, TY_INTEGER) ||
                              type_is_mixture(test.expected) || type_is(test.expected, TY_OM)))
            plan->tests.items[kept++] = test;
    plan->tests.count = kept;
}

/* The loop around it still needs the tuple that this one starts from, so a first update copies. */
static bool starts_with_copy(const NaturalLoop *loop, const Inst *inst)
{
    const Block *entry = ir_is_builtin(inst, BI_UNSHARE) ? loop_entry(loop) : NULL;
    const Inst *tuple = entry ? ir_operand(inst, 0) : NULL;
    return entry && loop->parent && loop_carries(loop, tuple) &&
           loop_is_invariant(loop->parent,
                             ir_operand(tuple, ir_predecessor_index(loop->header, entry)));
}

/* As in `count := []; for x in t loop count(x) +:= 1`, which meets holes and the end at first. */
static bool fetches_from_new_tuple(const NaturalLoop *loop, const Inst *inst)
{
    const Block *entry = ir_builtin_has(inst, SELECTS) ? loop_entry(loop) : NULL;
    const Inst *tuple = entry ? ir_operand(inst, 0) : NULL;
    if (!entry || !loop_carries(loop, tuple) || !ir_builtin_has(inst->next, STARTS_FROM_OM))
        return false;
    const Type *first = ir_operand_type(tuple, ir_predecessor_index(loop->header, entry));
    return type_is(first, TY_TUPLE) && !type_item(first)->kinds;
}

static bool rests_on_guesses(const LoopPlans *plans)
{
    FOR_EACH (block, plans->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_only_a_guess(inst, plans->plans[FOR_INTEGERS].assumptions[inst->id]) ||
                starts_with_copy(plans->loop, inst) || fetches_from_new_tuple(plans->loop, inst))
                return true;
    return false;
}

/* With a hashed table, every round would begin in the typed loop only to leave it. A field's name
 * is found in either sort. */
static void test_updated_maps(const NaturalLoop *loop, Plan *plan)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (plan->assumptions[inst->id] != ASSUME_INLINE || !loop_always_runs(loop, block) ||
                (inst->op != IR_PLACE && !ir_builtin_has(inst, SELECTS | STORES)) ||
                type_may_be(ir_operand_type(inst, 1), TY_STRING))
                continue;
            Inst *map = ir_operand(inst, 0);
            map = ir_is_builtin(map, BI_UNSHARE) ? ir_operand(map, 0) : map;
            if (loop_carries(loop, map) && type_is(map->type, TY_SET))
                add_test(loop, plan, (EntryTest){map, .is_map = true});
        }
}

bool plan_loop(LoopPlans *plans, const InstList *users)
{
    make_plan(plans->loop, &plans->plans[FOR_INTEGERS], false, users);
    if (!assumes_anything(plans))
        return false;
    make_plan(plans->loop, &plans->plans[FOR_REALS], true, users);
    share_tests_of_sources(plans);
    plans->count = differ(plans) && can_tell_apart(plans) ? MAX_PLANS : 1;
    if (plans->count == 1)
        drop_needless_tests(plans->loop, &plans->plans[FOR_INTEGERS]);
    for (size_t i = 0; i < plans->count; i++)
        test_updated_maps(plans->loop, &plans->plans[i]);
    plans->may_often_fail = plans->count > 1 || rests_on_guesses(plans);
    return true;
}

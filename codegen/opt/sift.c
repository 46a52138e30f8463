/* Has a loop walk only the elements that pass its first tests, where those can be made on all at
 * once: on the bits of a mask, or on a run of masks. Such tests are otherwise mispredicted often.
 *
 *     for x in s | x > k and x + d notin t      for c in family | c * t = {}
 *
 * runtime/set/sift.h has the built-ins. They give om unless they are sure that no test faults, and
 * the loop then walks what it did. It keeps its tests either way, so this is valid if all else that
 * a failing round runs is silent. A loop that only gathers or counts those that pass needs no round
 * at all. A short range is walked as a mask, so that it can be sifted. */
#include "runtime/set/sift.h"
#include "codegen/analysis/filters.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/sift_tests.h"

enum { MOST_SIFTS = 4, DEEPEST_OPERAND = 3 };

typedef struct {
    Stepping stepping;
    Walk walk;
    Counter counter; /* if it has a value, the walk is yet to be made from this */
    Inst *element;
    InstList before; /* new instructions: operands, and then the sifts */
    InstList sifts;  /* whose first operands are yet to be set */
    Inst *result;    /* the set that the loop fills, or its count, if that is all that it does */
} Plan;

/* Planning */

static Inst *new_builtin(Function *function, BuiltinId builtin, uint32_t site, const Type *type,
                         size_t count, Inst *const *operands)
{
    Inst *inst = ir_builtin_new(function, builtin, site, count, operands);
    inst->type = type;
    return inst;
}

/* Is it quick, and the same in each round? */
static bool can_be_copied(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || !ir_is_repeatable(inst) || inst->uses.count > 2)
        return false;
    if (ir_container_of(inst))
        return type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM);
    FOR_EACH (use, inst->uses)
        if (type_is_counted(use.type))
            return false;
    return !type_is_counted(inst->type);
}

/* The value as it can be had before the loop; or NULL. */
static Inst *before_loop(Plan *plan, Inst *value, int depth)
{
    if (loop_is_invariant(plan->stepping.facts->loop, value))
        return value;
    Inst *operands[2];
    if (!depth || !can_be_copied(value))
        return NULL;
    FOR_EACH (use, value->uses)
        if (!(operands[use_at] = before_loop(plan, use.value, depth - 1)))
            return NULL;
    Function *function = value->block->function;
    Inst *copy =
        new_builtin(function, value->builtin, value->site, NULL, value->uses.count, operands);
    copy->index = value->index;
    copy->expected = value->expected;
    copy->block = value->block;          /* rules find the module by it; the copy is placed later */
    copy->type = rule_for_builtin(copy); /* the loop's tests may have narrowed the original's */
    bool is_removable = ir_is_removable(copy);
    copy->block = NULL;
    if (!is_removable)
        return NULL;
    PUSH(function->module->scratch, plan->before, copy);
    return copy;
}

static bool is_silent_but_for(const RoundFilter *filter, const Sift *sift)
{
    FOR_EACH_INST (inst, filter->block)
        if (inst != filter->condition && inst != sift->parts[0] && inst != sift->parts[1] &&
            !ir_is_silent(inst))
            return false;
    return true;
}

static bool add_sift(Plan *plan, const RoundFilter *filter, Sift sift)
{
    Function *function = filter->block->function;
    IrModule *module = function->module;
    if (!is_silent_but_for(filter, &sift))
        return false;
    Inst *empty = ir_word(module, SETL_EMPTY_SET), *how = ir_small(module, sift.how);
    Inst *other = sift.other ? before_loop(plan, sift.other, DEEPEST_OPERAND) : empty;
    Inst *number =
        sift.number ? before_loop(plan, sift.number, DEEPEST_OPERAND) : ir_small(module, 0);
    if (!other || !number)
        return false;
    uint32_t site = filter->condition->site;
    Inst *inst =
        sift.builtin == BI_SIFT_BY_BOUND
            ? new_builtin(function, sift.builtin, site, NULL, OPERANDS(empty, number, how))
            : new_builtin(function, sift.builtin, site, NULL, OPERANDS(empty, other, number, how));
    PUSH(module->scratch, plan->before, inst);
    PUSH(module->scratch, plan->sifts, inst);
    return true;
}

static void find_result(Plan *plan, const RoundFilter *last, bool walks_set)
{
    Inst *update = only_update_after(plan->stepping, last);
    if (!update || update == plan->stepping.step || update->uses.count != 2)
        return;
    Inst *total = ir_operand(update, 0), *first = loop_initial(plan->stepping.facts, total);
    bool fills = update->builtin == BI_WITH && ir_operand(update, 1) == plan->element &&
                 ir_is_word(first, SETL_EMPTY_SET) && walks_set;
    bool counts = (update->builtin == BI_ADD || update->builtin == BI_ACCUMULATE) &&
                  ir_is_word(ir_operand(update, 1), setl_small(1)) &&
                  type_is(first->type, TY_INTEGER);
    plan->result = fills || counts ? total : NULL;
}

static void plan_for_mask(Plan *plan)
{
    RoundFilter filter, last;
    const Block *block = first_block_of_round(plan->stepping.facts);
    for (; plan->sifts.count < MOST_SIFTS && find_filter(plan->stepping, block, &filter);
         block = filter.passed) {
        Sift sift = {0};
        if (!match_test_of_member(&filter, plan->element, &sift) || !add_sift(plan, &filter, sift))
            break;
        last = filter;
    }
    if (plan->sifts.count)
        find_result(plan, &last, true);
}

/* Integers and points are what sets hold as bits. Only a lone test is made on those. */
static void plan_for_bits(Plan *plan)
{
    const LoopFacts *facts = plan->stepping.facts;
    const Type *member = plan->element->type;
    bool is_point =
        type_is(member, TY_TUPLE) && member->width == 2 && type_is(type_item(member), TY_INTEGER);
    RoundFilter filter;
    if (plan->sifts.count > 1 || !facts->runs_to_end ||
        !(is_point || type_is(member, TY_INTEGER)) ||
        !find_filter(plan->stepping, first_block_of_round(facts), &filter))
        return;
    const Inst *test = filter.condition;
    if (!ir_is_membership(test) || ir_operand(test, 0) != plan->element ||
        !type_is(ir_operand(test, 1)->type, TY_SET | TY_OM))
        return;
    unsigned how = filter.passes_if == (test->builtin == BI_MEMBER) ? 0 : SIFT_OUTSIDE;
    Sift sift = {BI_SIFT_BY_SET, ir_operand(test, 1), NULL, how | SIFT_ANY_BITS, {plan->element}};
    plan->before.count = plan->sifts.count = 0;
    if (add_sift(plan, &filter, sift))
        find_result(plan, &filter, true);
}

/* Most elements pass such a test, so copying them would only repay as the loop's result. */
static bool is_lenient(Sift sift)
{
    unsigned relation = sift.how & ANY_RELATION;
    if (sift.how & SIFT_BY_MEMBER)
        return relation == IF_EQUAL;
    return sift.how & (SIFT_OWN_REST | SIFT_OTHER_REST) && relation == IF_UNEQUAL;
}

static void plan_for_sets(Plan *plan, bool is_set)
{
    const LoopFacts *facts = plan->stepping.facts;
    RoundFilter filter;
    Sift sift = {0};
    if (!find_filter(plan->stepping, first_block_of_round(facts), &filter) ||
        !match_test_of_set(&filter, plan->element, &sift))
        return;
    find_result(plan, &filter, is_set);
    if (is_lenient(sift) && !plan->result)
        return;
    sift.how |= !cfg_loop_has(facts->loop, filter.passed) ? SIFT_FIRST
                : facts->runs_to_end                      ? 0
                                                          : SIFT_MAY_LEAVE;
    add_sift(plan, &filter, sift);
}

static bool is_short_range(const LoopFacts *facts, const InstList *users, const Counter *counter)
{
    const Type *bounds = type_join(counter->first->type, counter->last->type);
    FOR_EACH (user, users[counter->value->id])
        if (!cfg_loop_has(facts->loop, user->block))
            return false;
    return counter->step == 1 && type_is(bounds, TY_SMALL) &&
           range_is_inside(bounds->range, (Range){0, MASK_WIDTH - 1}) &&
           users[loop_next(facts, counter->value)->id].count == 1 &&
           users[counter->test->id].count == 1;
}

static bool has_sift_by_set(const Plan *plan)
{
    FOR_EACH (sift, plan->sifts)
        if (sift->builtin == BI_SIFT_BY_SET)
            return true;
    return false;
}

static bool make_plan(const LoopFacts *facts, const InstList *users, Plan *plan)
{
    Walk *walk = &plan->walk;
    if (find_any_walk(facts, users, walk) && walk->element && walk->element->op == IR_ITEM) {
        const Type *source = ir_operand_type(walk->extent, 0);
        plan->stepping = (Stepping){facts, walk->cursor, walk->advance};
        plan->element = walk->element;
        if (is_likely_mask(source, false))
            plan_for_mask(plan);
        else if (is_likely_mask(walk->element->type, true))
            plan_for_sets(plan, type_is(source, TY_SET));
        if (type_is(source, TY_SET) && type_is_counted(source))
            plan_for_bits(plan);
        return plan->sifts.count;
    }
    if (!find_counter(facts, &plan->counter) || !is_short_range(facts, users, &plan->counter))
        return false;
    plan->element = plan->counter.value;
    plan->stepping = (Stepping){facts, plan->element, loop_next(facts, plan->element)};
    plan_for_mask(plan);
    return has_sift_by_set(plan);
}

/* Changing the loop */

static void turn_into(Inst *inst, Op op, size_t count, Inst *const *operands)
{
    inst->op = op;
    inst->builtin = BI_NONE;
    inst->type = type_of_kinds(ir_kinds_without_inference(op));
    inst->uses.count = 0;
    for (size_t i = 0; i < count; i++)
        ir_add_operand(inst->block->function, inst, operands[i]);
}

/* The extent is left to be set. */
static void walk_instead_of_counting(Plan *plan, Block *entry)
{
    const Counter *counter = &plan->counter;
    Block *header = counter->value->block;
    Function *function = header->function;
    Inst *range =
        new_builtin(function, BI_SET_RANGE, counter->test->site,
                    type_of_set(type_of_range((Range){0, MASK_WIDTH - 1})),
                    OPERANDS(counter->first, ir_small(function->module, 1), counter->last));
    ir_insert_before(entry->last, range);
    Inst *cursor = ir_inst_new(function, IR_PHI, 0, 0, NULL),
         *advance = (Inst *)plan->stepping.step;
    cursor->type = type_of_kinds(TY_CURSOR);
    ir_insert_before(counter->value, cursor);
    turn_into(advance, IR_ADVANCE, OPERANDS(range, cursor));
    turn_into(counter->test, IR_MORE, OPERANDS(cursor));
    while (cursor->uses.count < header->predecessors.count)
        ir_add_operand(function, cursor, advance);
    Inst *element = ir_inst_new(function, IR_ITEM, range->site, OPERANDS(range, cursor, cursor));
    element->type = type_member(range->type);
    ir_insert_before(ir_first_after_phis(header->successors[0]), element);
    ir_replace(counter->value, element);
    plan->walk =
        (Walk){.iterable = range, .cursor = cursor, .advance = advance, .element = element};
    note_rewrite(REWRITE_RANGE_AS_MASK, range);
}

/* Gives what the last sift does. */
static Inst *put_sifts(const Plan *plan, Block *entry)
{
    Inst *source = plan->walk.iterable;
    FOR_EACH (inst, plan->before)
        ir_insert_before(entry->last, inst);
    FOR_EACH (sift, plan->sifts) {
        ir_set_operand(sift, 0, source);
        sift->type = type_with_om(source->type);
        source = sift;
        note_rewrite(sift->builtin == BI_SIFT_SETS ? REWRITE_SIFT_SETS : REWRITE_SIFT_MASK, sift);
    }
    return source;
}

/* Gives the block where the two ways meet. It comes first from that for om. */
static Block *branch_on_om(Block *entry, Inst *value)
{
    Function *function = entry->function;
    Block *join = ir_split_before(entry->last);
    Inst *is_om =
        ir_append(entry, new_builtin(function, BI_IS_OM, 0, type_of_kinds(TY_BOOLEAN), 1, &value));
    Block *ways[] = {ir_block_new(function), ir_block_new(function)};
    ir_end_block(entry, ir_inst_new(function, IR_BRANCH, 0, 1, &is_om), ways[0], ways[1]);
    ir_jump(ways[0], join);
    ir_jump(ways[1], join);
    return join;
}

static Inst *put_choice(Block *join, const Type *type, Inst *if_om, Inst *otherwise)
{
    Inst *phi = ir_inst_new(join->function, IR_PHI, 0, OPERANDS(if_om, otherwise));
    phi->type = type;
    return ir_insert_before(join->first, phi);
}

static Inst *put_count(Block *join, Inst *initial, Inst *sifted)
{
    Inst *end = join->predecessors.items[1]->last;
    const Type *integer = type_of_kinds(TY_INTEGER);
    Inst *size = new_builtin(join->function, BI_SIZE, sifted->site, integer, 1, &sifted);
    ir_insert_before(end, size);
    return ir_insert_before(
        end, new_builtin(join->function, BI_ADD, sifted->site, integer, OPERANDS(initial, size)));
}

static void sift_loop(Plan *plan)
{
    Block *header = plan->stepping.facts->loop->header, *entry = plan->stepping.facts->entry;
    Function *function = header->function;
    entry = ir_split_edge(entry, entry->successors[1] == header);
    if (!plan->walk.element)
        walk_instead_of_counting(plan, entry);
    const Walk *walk = &plan->walk;
    Inst *sifted = put_sifts(plan, entry), *empty = ir_word(function->module, SETL_EMPTY_SET);
    Block *join = branch_on_om(entry, sifted);
    size_t first = ir_predecessor_index(header, join);
    Inst *iterable =
        put_choice(join, walk->iterable->type, walk->iterable, plan->result ? empty : sifted);
    if (plan->result) {
        note_rewrite(REWRITE_SIFT_AS_RESULT, sifted);
        Inst *initial = ir_operand(plan->result, first);
        Inst *done = initial->type->kinds & TY_SET ? sifted : put_count(join, initial, sifted);
        ir_set_operand(plan->result, first, put_choice(join, plan->result->type, initial, done));
    }
    Inst *extent = ir_insert_before(
        join->last, ir_inst_new(function, IR_EXTENT, walk->element->site, 1, &iterable));
    ir_set_operand(walk->cursor, first, extent);
    ir_set_operand(walk->advance, 0, iterable);
    ir_set_operand(walk->element, 0, iterable);
    ir_set_operand(walk->element, 1, extent);
}

void sift_walks(Function *function)
{
    if (!function->loops.count || function->is_irreducible || function->is_watched)
        return;
    const LoopFacts *facts = analyse_loops(function);
    const InstList *users = list_users(function);
    LIST(Plan) plans = {0};
    FOR_EACH (loop, function->loops) {
        Plan plan = {0};
        if (make_plan(&facts[loop->header->id], users, &plan))
            PUSH(function->module->scratch, plans, plan);
    }
    if (!plans.count)
        return;
    FOR_EACH (plan, plans)
        sift_loop(&plan);
    ir_resolve(function);
    tidy_flow(function);
    function->has_stale_types = true;
}

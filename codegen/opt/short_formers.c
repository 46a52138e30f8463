/* Makes records of formers that have a few items, as in `[u(i) + v(i) : i in [1..#u]]`.
 *
 * How long such a tuple is may depend on how long it was last time round, so inference has to find
 * both at once. While it works, a former that adds one item in each of its rounds says how many it
 * has. Once the loops are unrolled, the additions to a literal are written into the literal, which
 * is valid if none adds om or follows one, or if they are all that a former does. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/rules.h"
#include "codegen/opt/catching.h"
#include "codegen/opt/records.h"

/* The `index` of a trim that only counts. */
enum { TRIMS_NOTHING = 1 };

/* What adds an item to an empty tuple in every round, if nothing else changes that. */
static Inst *only_addition(const LoopFacts *facts, const Inst *tuple)
{
    if (!facts->entry || !facts->runs_to_end)
        return NULL;
    const Inst *start = loop_initial(facts, tuple);
    Inst *next = loop_next(facts, tuple);
    bool adds = next && (ir_builtin_has(next, APPENDS) || ir_is_builtin(next, BI_CLASSIC_WITH) ||
                         ir_is_builtin(next, BI_STORE));
    return start->op == IR_TUPLE && !start->uses.count && adds && ir_operand(next, 0) == tuple
               ? next
               : NULL;
}

static bool add_count(Inst *trim, const LoopFacts *facts, const InstList *users)
{
    Function *function = facts->entry->function;
    Walk walk;
    Counter counter;
    if (find_any_walk(facts, users, &walk)) {
        ir_add_operand(function, trim, walk.iterable);
        trim->builtin = BI_TRIM_WALKED;
    } else if (find_counter(facts, &counter)) {
        ir_add_operand(function, trim, counter.step > 0 ? counter.first : counter.last);
        ir_add_operand(function, trim, counter.step > 0 ? counter.last : counter.first);
        trim->builtin = BI_TRIM_COUNTED;
    }
    return trim->builtin != BI_TRIM;
}

static void count_former(Inst *trim, const LoopFacts *all, const InstList *users)
{
    const Inst *tuple = ir_operand(trim, 0);
    if (tuple->op != IR_PHI || !tuple->block->loop || tuple->block->loop->header != tuple->block)
        return;
    const LoopFacts *facts = &all[tuple->block->id];
    const Inst *addition = only_addition(facts, tuple);
    if (addition && addition->builtin == BI_PUSH && !cfg_loop_has(facts->loop, trim->block))
        add_count(trim, facts, users);
}

/* Is it `t(i) := x` for each i from 1, with nothing in the loop that looks at t? */
static bool fills_unseen(const LoopFacts *facts, const InstList *users, const Inst *store)
{
    Counter counter;
    FOR_EACH (user, users[ir_operand(store, 0)->id])
        if (user != store && cfg_loop_has(facts->loop, user->block))
            return false;
    return find_counter(facts, &counter) && counter.step > 0 &&
           ir_is_word(counter.first, setl_small(1)) && ir_operand(store, 1) == counter.value &&
           ir_operand(store, 2) != ir_operand(store, 0) && users[store->id].count == 1;
}

/* A loop that is written out with `with` or with stores is given the trim that a former has,
 * unless that would consume what a handler may see. */
static void count_filling(const LoopFacts *facts, const InstList *users, Inst *tuple)
{
    Inst *addition = only_addition(facts, tuple);
    Block *after = facts->loop->header->successors[1];
    if (!addition || addition->builtin == BI_PUSH || after->predecessors.count != 1 ||
        after->first->op == IR_PHI || ir_is_watch(addition->next) ||
        (addition->builtin == BI_STORE && !fills_unseen(facts, users, addition)))
        return;
    Inst *trim = ir_builtin_new(after->function, BI_TRIM, addition->site, 1, &tuple);
    if (!add_count(trim, facts, users))
        return;
    trim->named = tuple->named;
    ir_insert_before(after->first, trim);
    FOR_EACH (user, users[tuple->id])
        FOR_EACH (use, user->uses)
            if (use.value == tuple && !cfg_loop_has(facts->loop, block_of_use(user, use_at)))
                ir_set_operand(user, use_at, trim);
    if (addition->builtin != BI_STORE) {
        trim->index = TRIMS_NOTHING;
        return;
    }
    note_rewrite(REWRITE_FILL, addition);
    addition->builtin = BI_PUSH;
    addition->uses.items[1] = addition->uses.items[2];
    addition->uses.count = 2;
}

void count_formers(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    const InstList *users = list_users(function);
    const LoopFacts *all = analyse_loops(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_builtin(inst, BI_TRIM))
                count_former(inst, all, users);
    FOR_EACH (loop, function->loops)
        FOR_EACH_PHI (phi, loop->header)
            count_filling(&all[loop->header->id], users, phi);
}

/* A former whose loop is not unrolled makes a record all the same. */
static void keep_known_width(Inst *trim)
{
    Function *function = trim->block->function;
    Inst *copy = ir_inst_new(function, IR_BUILTIN, trim->site, 0, NULL);
    PUSH(function->module->arena, copy->uses, trim->uses.items[0]);
    copy->builtin = BI_TRIM;
    copy->type = ir_operand_type(trim, 0);
    trim->builtin = BI_KNOWN;
    trim->expected = trim->type;
    ir_set_operand(trim, 0, ir_insert_before(trim, copy));
}

void forget_counts(Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_builtin(inst, BI_TRIM_WALKED) || ir_is_builtin(inst, BI_TRIM_COUNTED)) {
                bool is_idle = inst->index == TRIMS_NOTHING ||
                               !type_may_be(type_item(ir_operand_type(inst, 0)), TY_OM);
                function->has_stale_types |= inst->type->width != 0;
                inst->index = 0;
                inst->builtin = BI_TRIM;
                inst->uses.count = 1;
                if (inst->type->width && ir_operand(inst, 0)->op == IR_PHI)
                    keep_known_width(inst);
                else if (is_idle)
                    ir_replace(inst, ir_operand(inst, 0));
            }
    ir_resolve(function);
}

static bool is_full_literal(const Inst *value)
{
    return value->op == IR_TUPLE &&
           (!value->uses.count ||
            !type_may_be(ir_operand_type(value, value->uses.count - 1), TY_OM));
}

static void make_literal(Inst *inst, const Inst *front, size_t count, const Use *more)
{
    Function *function = inst->block->function;
    Use *back = arena_copy(function->module->scratch, more, count * sizeof *more);
    if (front->uses.count + count > MAX_SHORT_FORMER)
        return;
    note_rewrite(REWRITE_JOIN_LITERALS, inst);
    inst->op = IR_TUPLE;
    inst->builtin = BI_NONE;
    inst->uses.count = 0;
    FOR_EACH (use, front->uses)
        PUSH(function->module->arena, inst->uses, use);
    for (size_t i = 0; i < count; i++)
        PUSH(function->module->arena, inst->uses, back[i]);
    function->has_stale_types = true;
}

/* An om that is pushed keeps its place until the trim, as it does in a literal. */
static void spell_out_pushes(Inst *trim, const uint32_t *use_counts)
{
    Use items[MAX_SHORT_FORMER], *first = items + MAX_SHORT_FORMER;
    const Inst *front = ir_operand(trim, 0);
    for (; ir_is_builtin(front, BI_PUSH) && use_counts[front->id] == 1 && first > items;
         front = ir_operand(front, 0))
        *--first = front->uses.items[1];
    if (is_full_literal(front) && use_counts[front->id] == 1)
        make_literal(trim, front, (size_t)(items + MAX_SHORT_FORMER - first), first);
}

static bool are_short_literals(const Inst *join, const uint32_t *use_counts)
{
    const Inst *front = ir_operand(join, 0), *back = ir_operand(join, 1);
    return front->op == IR_TUPLE && back->op == IR_TUPLE && use_counts[front->id] == 1 &&
           front->uses.count && front->uses.count + back->uses.count <= MAX_SHORT_FORMER;
}

static Inst *cold_copy(Block *block, const Inst *literal)
{
    Inst *copy = ir_inst_new(block->function, IR_TUPLE, literal->site, 0, NULL);
    FOR_EACH (item, literal->uses)
        ir_add_operand(block->function, copy, item.value);
    copy->is_cold = true;
    return ir_append(block, copy);
}

static Inst *cold_builtin(Block *block, BuiltinId builtin, Inst *first, Inst *second)
{
    Inst *inst = ir_builtin_new(block->function, builtin, first->site, OPERANDS(first, second));
    inst->is_cold = true;
    return ir_append(block, inst);
}

/* The first literal may end in om, and would then be shorter. That case is joined as it was, and
 * taken apart again. */
static void join_after_test(Inst *join)
{
    Function *function = join->block->function;
    const Inst *front = ir_operand(join, 0), *back = ir_operand(join, 1);
    Inst *last = ir_operand(front, front->uses.count - 1);
    Inst *test = ir_insert_before(join, ir_builtin_new(function, BI_IS_OM, join->site, 1, &last));
    test->type = type_of_kinds(TY_BOOLEAN);
    Block *before = join->block, *after = ir_split_before(join);
    Block *shorter = ir_block_new(function), *full = ir_block_new(function);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, 0, 1, &test), shorter, full);
    Inst *cold_front = cold_copy(shorter, front);
    Inst *joined = cold_builtin(shorter, BI_ADD, cold_front, cold_copy(shorter, back));
    Inst *items[MAX_SHORT_FORMER];
    uint32_t count = front->uses.count + back->uses.count;
    for (uint32_t i = 0; i < count; i++) {
        Inst *own =
            i < front->uses.count ? ir_operand(front, i) : ir_operand(back, i - front->uses.count);
        Inst *moved =
            cold_builtin(shorter, BI_COMPONENT, joined, ir_small(function->module, i + 1));
        items[i] = ir_insert_before(join, ir_inst_new(function, IR_PHI, 0, OPERANDS(moved, own)));
    }
    ir_jump(shorter, after);
    ir_jump(full, after);
    note_rewrite(REWRITE_JOIN_LITERALS, join);
    join->op = IR_TUPLE;
    join->builtin = BI_NONE;
    join->uses.count = 0;
    for (uint32_t i = 0; i < count; i++)
        ir_add_operand(function, join, items[i]);
    function->has_stale_types = true;
}

static void join_onto_literal(Inst *inst, const uint32_t *use_counts)
{
    Inst *front = ir_operand(inst, 0);
    if (inst->builtin == BI_TRIM && ir_is_builtin(front, BI_PUSH)) {
        spell_out_pushes(inst, use_counts);
        return;
    }
    if (front->op == IR_TUPLE && inst->builtin == BI_TRIM)
        ir_replace(inst, front);
    if (!is_full_literal(front) || use_counts[front->id] != 1 || inst->uses.count != 2)
        return;
    const Inst *back = ir_operand(inst, 1);
    if (ir_builtin_has(inst, APPENDS) && !type_may_be(ir_operand_type(inst, 1), TY_OM))
        make_literal(inst, front, 1, &inst->uses.items[1]);
    else if (inst->builtin == BI_ADD && back->op == IR_TUPLE && back->uses.count)
        make_literal(inst, front, back->uses.count, back->uses.items);
}

void join_literals(Function *function)
{
    const uint32_t *use_counts = ir_count_uses(function);
    InstList doubtful = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            ir_resolve_operands(inst);
            if (inst->op == IR_BUILTIN && inst->uses.count)
                join_onto_literal(inst, use_counts);
            if (ir_is_builtin(inst, BI_ADD) && block->heat >= LEAST_GUESSED_HEAT &&
                are_short_literals(inst, use_counts))
                PUSH(function->module->scratch, doubtful, inst);
        }
    ir_resolve(function);
    for (size_t i = doubtful.count; i--;)
        join_after_test(doubtful.items[i]);
    if (doubtful.count)
        cfg_analyse(function);
    function->has_stale_types |= spell_out_rearrangements(function, false);
    if (!function->has_stale_types)
        return;
    update_literals(function);
    remove_dead_code(function);
}

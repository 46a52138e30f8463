/* Makes the loop that stands for a series. Its phis are the counter, and a *slot* for each value
 * that is handed on at one cut. A slot is om while it has none, so each round is told the types of
 * its own. What needs no call is worked out again in each round, and so needs no order. */
#include "codegen/parallel/series.h"

#include "codegen/analysis/uses.h"
#include "codegen/ir/range.h"
#include "codegen/parallel/remarks.h"

enum { DEEPEST_REPEAT = 6 };

typedef struct {
    const Survey *survey;
    Series *series;
    const uint32_t *rounds; /* from rounds_of_blocks */
    bool *is_held;          /* by id */
    LIST(const Type *) slots;
    const Inst *obstacle; /* a value that cannot be handed on */
    Assembler a;
    Block *header;
    Inst *next; /* the counter of the next round */
    uint32_t round;
    Inst **copies;   /* by id, in that round */
    InstList doubts; /* the KNOWN of each import in each round */
} Modeller;

static Arena *scratch_of(const Modeller *m)
{
    return m->series->function->module->scratch;
}

static bool is_in_series(const Modeller *m, const Inst *value)
{
    return !ir_is_constant(value) && m->rounds[value->block->id];
}

/* Slots */

/* Marks the phis and updates that lead to `value`, and lists what they start from. */
static void trace_versions(const Modeller *m, Inst *value, bool *is_version, InstList *starts)
{
    if (ir_is_constant(value) || is_version[value->id])
        return;
    is_version[value->id] = true;
    if (!is_in_series(m, value))
        PUSH(scratch_of(m), *starts, value);
    else if (value->op == IR_PHI || updates_container(value))
        FOR_EACH (use, value->uses)
            if (value->op == IR_PHI || !use_at)
                trace_versions(m, use.value, is_version, starts);
}

static bool leads_to_call(const Modeller *m, const InstList *users, Inst *start)
{
    InstList reached = {0};
    PUSH(scratch_of(m), reached, start);
    FOR_EACH (value, reached)
        FOR_EACH (user, users[value->id]) {
            if (!is_in_series(m, user) || ir_is_among(reached, user))
                continue;
            if (touches_of_call(m->survey, user))
                return true;
            PUSH(scratch_of(m), reached, user);
        }
    return false;
}

/* A container that the series only updates is handed on from the start, so that it is not copied.
 */
static void hold_containers(const Modeller *m)
{
    const Series *series = m->series;
    InstList after = series->cuts.items[rounds_of_series(series)].live, starts = {0};
    bool *is_version = NEW_ARRAY(scratch_of(m), bool, series->function->inst_count);
    FOR_EACH (value, after)
        if (is_in_series(m, value))
            trace_versions(m, value, is_version, &starts);
    const InstList *users = starts.count ? list_users(series->function) : NULL;
    FOR_EACH (start, starts)
        m->is_held[start->id] = type_may_be(start->type, TY_CONTAINER) &&
                                !ir_is_among(after, start) && !leads_to_call(m, users, start);
}

/* A former may be handed on unfinished, and a task prepares anew what it is given to walk. */
static bool can_pass(const Modeller *m, const Inst *value)
{
    return !is_unfinished(value) || ir_is_builtin(value, BI_PUSH) ||
           (!m->is_held[value->id] && ir_builtin_has(value, PREPARES_WALK));
}

static void give_slot(const Modeller *m, InstList *held, Inst *value)
{
    FOR_EACH (other, *held)
        if (!other) {
            held->items[other_at] = value;
            return;
        }
    PUSH(scratch_of(m), *held, value);
}

/* A value keeps the slot that it had before. */
static void fill_slots(Modeller *m, Cut *cut, InstList before)
{
    FOR_EACH (value, before)
        PUSH(scratch_of(m), cut->held, value && ir_is_among(cut->live, value) ? value : NULL);
    FOR_EACH (value, cut->live) {
        m->is_held[value->id] |= is_in_series(m, value);
        if (m->is_held[value->id] && !ir_is_among(cut->held, value))
            give_slot(m, &cut->held, value);
    }
    FOR_EACH (value, cut->held) {
        if (value_at == m->slots.count)
            PUSH(scratch_of(m), m->slots, type_of_kinds(TY_OM));
        if (value)
            m->slots.items[value_at] = type_join(m->slots.items[value_at], value->type);
        if (value && !can_pass(m, value))
            m->obstacle = value;
    }
}

static void fill_all_slots(Modeller *m)
{
    Cut *cuts = m->series->cuts.items;
    for (uint32_t i = 0; i < m->series->cuts.count; i++)
        fill_slots(m, &cuts[i], i ? cuts[i - 1].held : (InstList){0});
    FOR_EACH (exit, m->series->exits)
        fill_slots(m, &m->series->exits.items[exit_at], cuts[exit.round].held);
}

/* An instruction that needs more than values from before its round; NULL if there is none. */
static const Inst *find_obstacle(const Modeller *m)
{
    FOR_EACH (block, m->series->function->blocks)
        for (const Inst *inst = block->first; inst && m->rounds[block_at]; inst = inst->next) {
            if (is_query_step(inst) && !inst->uses.count)
                return inst;
            FOR_EACH (use, inst->uses)
                if (!ir_is_constant(use.value) && !is_in_series(m, use.value) &&
                    !can_pass(m, use.value))
                    return inst;
        }
    return m->obstacle;
}

/* Operands */

static Inst *stand_in_for(Modeller *m, Inst *value)
{
    Series *series = m->series;
    FOR_EACH (import, series->imports)
        if (import.value == value) {
            series->imports.items[import_at].last_round = m->round;
            return import.stand_in;
        }
    Block *entry = m->a.function->blocks.items[0];
    Inst *stand_in = ir_builtin_has(value, PREPARES_WALK)
                         ? ir_builtin_new(m->a.function, value->builtin, 0, 0, NULL)
                         : ir_inst_new(m->a.function, IR_PARAMETER, 0, 0, NULL);
    stand_in->type = value->type;
    PUSH(scratch_of(m), series->imports, (Import){value, stand_in, m->round});
    return ir_insert_before(entry->last, stand_in);
}

static bool can_repeat(const Modeller *m, const Inst *value, int depth)
{
    if (!is_in_series(m, value))
        return ir_is_constant(value) || !m->is_held[value->id];
    bool is_pure =
        value->op == IR_BUILTIN
            ? !has_effect(m->survey, value) && !is_query_step(value) && value->next->op != IR_RESULT
            : ir_is_repeatable(value) || value->op == IR_TUPLE || value->op == IR_NEW_SET;
    if (!depth || !is_pure || is_unfinished(value))
        return false;
    FOR_EACH (use, value->uses)
        if (!can_repeat(m, use.value, depth - 1))
            return false;
    return true;
}

static Inst *slot_of(const Modeller *m, const Inst *value)
{
    Inst *phi = m->header->first->next->next;
    for (uint32_t slot = 0; held_in(&m->series->cuts.items[m->round], slot) != value; slot++)
        phi = phi->next;
    return phi;
}

static Inst *copy_of(Modeller *m, Inst *value);

static Inst *repeat(Modeller *m, const Inst *value)
{
    InstList operands = {0};
    FOR_EACH (use, value->uses)
        PUSH(scratch_of(m), operands, copy_of(m, use.value));
    Inst *copy = put_copy(&m->a, value);
    FOR_EACH (operand, operands)
        PUSH(m->a.function->module->arena, copy->uses,
             (Use){operand, ir_operand_type(value, operand_at), false});
    return copy;
}

/* What comes from before the round is made ready in the open block, which leads to it. */
static Inst *copy_of(Modeller *m, Inst *value)
{
    if (ir_is_constant(value))
        return value;
    Inst **copy = &m->copies[value->id];
    if (*copy)
        return *copy;
    if (is_in_series(m, value) && can_repeat(m, value, DEEPEST_REPEAT))
        return *copy = repeat(m, value);
    bool is_held = m->is_held[value->id];
    *copy = put_known(&m->a, is_held ? slot_of(m, value) : stand_in_for(m, value), value->type);
    (*copy)->named = value->named;
    if (!is_held)
        PUSH(scratch_of(m), m->doubts, *copy);
    return *copy;
}

/* The others may be given as om, at a cut after their last round. */
static void trust_lasting_imports(const Modeller *m)
{
    FOR_EACH (doubt, m->doubts)
        FOR_EACH (import, m->series->imports)
            if (import.stand_in == ir_operand(doubt, 0) &&
                is_given_at(&import, rounds_of_series(m->series) - 2))
                ir_replace(doubt, import.stand_in);
    ir_resolve(m->a.function);
}

/* Rounds */

static void copy_operands(Modeller *m, const Inst *inst)
{
    Inst *copy = m->copies[inst->id];
    FOR_EACH (use, inst->uses)
        PUSH(m->a.function->module->arena, copy->uses,
             (Use){copy_of(m, use.value), use.type, false});
    /* Nothing else keeps it for a handler, as a loop's own variable would. */
    if (inst->op == IR_KEEP && inst->uses.count && !ir_is_constant(ir_operand(inst, 0)) &&
        m->is_held[ir_operand(inst, 0)->id])
        copy->word = 0;
}

/* Gives a block that goes on to the next round. A value that only passes through stays where it is.
 */
static Block *hand_on(Modeller *m, const Cut *cut, uint32_t way)
{
    Assembler a = {m->a.function, ir_block_new(m->a.function)};
    Inst *counter = m->header->first, *phi = counter->next;
    ir_add_operand(a.function, counter, m->next);
    ir_add_operand(a.function, phi, way ? small_in(&a, way) : phi);
    for (uint32_t slot = 0; slot < m->slots.count; slot++) {
        Inst *value = held_in(cut, slot), *copy = value ? m->copies[value->id] : om_in(&a);
        phi = phi->next;
        ir_add_operand(a.function, phi, copy ? copy : phi);
    }
    put_jump(&a, m->header);
    return a.block;
}

static Block *end_round_at(Modeller *m, const Block *block)
{
    FOR_EACH (exit, m->series->exits)
        if (exit.block == block)
            return hand_on(m, &exit, exit_at + 1);
    return hand_on(m, &m->series->cuts.items[m->round + 1], 0);
}

static void copy_edges(Modeller *m, const Block *block, Block *const *blocks)
{
    Arena *arena = m->a.function->module->arena;
    Block *copy = blocks[block->id];
    FOR_EACH (from, block->predecessors)
        if (blocks[from->id])
            PUSH(arena, copy->predecessors, blocks[from->id]);
    for (size_t i = 0; i < 2 && block->successors[i]; i++) {
        const Block *to = block->successors[i];
        copy->successors[i] = blocks[to->id] ? blocks[to->id] : end_round_at(m, to);
        if (!blocks[to->id])
            PUSH(arena, copy->successors[i]->predecessors, copy);
    }
}

static void copy_round(Modeller *m)
{
    const Function *function = m->series->function;
    Block **blocks = NEW_ARRAY(scratch_of(m), Block *, function->blocks.count);
    BlockList own = {0};
    m->copies = NEW_ARRAY(scratch_of(m), Inst *, function->inst_count);
    FOR_EACH (block, function->blocks)
        if (m->rounds[block_at] == m->round + 1)
            PUSH(scratch_of(m), own, block);
    FOR_EACH (block, own) {
        Assembler a = {m->a.function, blocks[block->id] = ir_block_new(m->a.function)};
        a.block->heat = block->heat;
        FOR_EACH_INST (inst, block)
            m->copies[inst->id] = put_copy(&a, inst);
    }
    FOR_EACH (block, own)
        FOR_EACH_INST (inst, block)
            copy_operands(m, inst);
    FOR_EACH (block, own)
        copy_edges(m, block, blocks);
    put_jump(&m->a, blocks[m->series->cuts.items[m->round].block->id]);
}

static Inst *put_phi(Assembler *a, Inst *first, const Type *type)
{
    Inst *phi = put(a, IR_PHI, 0, 1, &first);
    phi->type = type;
    return phi;
}

static Inst *put_test(Assembler *a, BuiltinId builtin, Inst *counter, uint32_t bound)
{
    return put_builtin(a, builtin, OPERANDS(counter, small_in(a, bound)));
}

static void put_loop(Modeller *m)
{
    Assembler *a = &m->a;
    uint32_t rounds = rounds_of_series(m->series);
    m->header = put_label(a);
    Block *after = ir_block_new(a->function);
    ir_end_block(after, ir_inst_new(a->function, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
    Inst *counter = put_phi(a, small_in(a, 0), type_of_range((Range){0, rounds}));
    put_phi(a, small_in(a, 0), type_of_range((Range){0, m->series->exits.count}));
    FOR_EACH (type, m->slots) {
        Inst *first = held_in(&m->series->cuts.items[0], type_at);
        put_phi(a, first ? stand_in_for(m, first) : om_in(a), type);
    }
    put_require(a, put_test(a, BI_AT_MOST, counter, rounds - 1), after);
    m->header->last->site = m->series->site;
    m->next = put_builtin(a, BI_ADD, OPERANDS(counter, small_in(a, 1)));
    m->next->type = counter->type;
    for (; m->round + 1 < rounds; m->round++) {
        Block *later = ir_block_new(a->function);
        put_require(a, put_test(a, BI_EQUAL, counter, m->round), later);
        copy_round(m);
        a->block = later;
    }
    copy_round(m);
}

void make_model(const Survey *survey, Series *series, const InstList *live_in)
{
    Function *function = series->function;
    Arena *scratch = function->module->scratch;
    Modeller m = {survey, series, rounds_of_blocks(series),
                  .is_held = NEW_ARRAY(scratch, bool, function->inst_count)};
    FOR_EACH (cut, series->cuts)
        series->cuts.items[cut_at].live = live_in[cut.block->id];
    FOR_EACH (exit, series->exits)
        series->exits.items[exit_at].live = live_in[exit.block->id];
    hold_containers(&m);
    fill_all_slots(&m);
    const Inst *obstacle = find_obstacle(&m);
    if (obstacle) {
        remark_on_uncut(series, obstacle);
        return;
    }
    m.a = begin_function(function, NO_TASK);
    function->module->functions.count--;
    m.a.function->is_watched = function->is_watched;
    put_loop(&m);
    trust_lasting_imports(&m);
    cfg_analyse(m.a.function);
    FOR_EACH (block, m.a.function->blocks)
        block->heat = block->heat ? block->heat : series->cuts.items[0].block->heat;
    series->model = m.header->loop;
}

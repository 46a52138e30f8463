/* Has a series offer its rounds at each cut: at the first if the scheduler has asked for that, and
 * at a later one if the clock has moved since. The last only tells how long the others took.
 *
 * A split is followed by a *ladder*, with a rung for each later cut and exit, which goes on there
 * if that is where the merging has ended. So the code gets no loop, and nothing lives longer than
 * it did but what a task needs. */
#include "codegen/parallel/series.h"

typedef struct {
    const Series *series;
    const uint32_t *variables; /* by id: one more than that of a value that is held; else 0 */
    uint32_t first_result;     /* a variable for each phi of the model */
    Assembler a;
    Inst *began;
} Offerer;

/* Values that are held become variables */

static void demote_value(Inst *value, uint32_t *variables)
{
    Function *function = value->block->function;
    variables[value->id] = ++function->variable_count;
    Inst *next = value->op == IR_PHI || value->op == IR_PARAMETER ? value : ir_after_results(value);
    while (next->op == IR_PHI || next->op == IR_PARAMETER)
        next = next->next;
    ir_insert_before(next, ir_new_set(function, function->variable_count - 1, value));
}

static void demote_values(InstList held, uint32_t *variables)
{
    FOR_EACH (value, held)
        if (value && !variables[value->id])
            demote_value(value, variables);
}

static void demote_operands(Inst *inst, const uint32_t *variables)
{
    FOR_EACH (use, inst->uses) {
        Inst *user = inst->op == IR_PHI ? inst->block->predecessors.items[use_at]->last : inst;
        if (ir_is_constant(use.value) || !variables[use.value->id] ||
            use.value->block == user->block)
            continue;
        Inst *get =
            ir_new_get(user->block->function, variables[use.value->id] - 1, use.value->type);
        inst->uses.items[use_at].value = ir_insert_before(user, get);
    }
}

static const uint32_t *demote_held(SeriesList all)
{
    Function *function = all.items[0]->function;
    uint32_t *variables = NEW_ARRAY(function->module->scratch, uint32_t, function->inst_count);
    FOR_EACH (series, all) {
        if (!series->outline)
            continue;
        FOR_EACH (cut, series->cuts)
            demote_values(cut.held, variables);
        FOR_EACH (exit, series->exits)
            demote_values(exit.held, variables);
    }
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            demote_operands(inst, variables);
    return variables;
}

static Inst *current(Offerer *o, Inst *value)
{
    uint32_t variable = o->variables[value->id];
    return variable ? ir_append(o->a.block, ir_new_get(o->a.function, variable - 1, value->type))
                    : value;
}

/* Offers */

static const Import *import_of(const Series *series, const Inst *stand_in)
{
    FOR_EACH (import, series->imports)
        if (import.stand_in == stand_in)
            return &series->imports.items[import_at];
    return NULL;
}

/* Holding a container for longer might have an update copy it. */
static bool can_split_at(const Series *series, uint32_t cut)
{
    FOR_EACH (import, series->imports)
        if (is_given_at(&import, cut) && type_is_counted(import.value->type) &&
            type_may_be(import.value->type, TY_CONTAINER) &&
            !ir_builtin_has(import.value, PREPARES_WALK) &&
            !ir_is_among(series->cuts.items[cut].live, import.value))
            return false;
    return cut + 1 < rounds_of_series(series);
}

static Inst *argument_for(Offerer *o, uint32_t cut, const Inst *argument)
{
    const Import *import = import_of(o->series, argument);
    if (import)
        return is_given_at(import, cut) ? current(o, import->value) : om_in(&o->a);
    uint32_t phi = argument->id - o->series->model->header->first->id;
    if (phi < SERIES_FIRST_SLOT)
        return small_in(&o->a, phi == SERIES_COUNTER ? cut : 0);
    Inst *held = held_in(&o->series->cuts.items[cut], phi - SERIES_FIRST_SLOT);
    return held ? current(o, held) : om_in(&o->a);
}

static void put_split(Offerer *o, uint32_t cut, Inst *left)
{
    const Outline *outline = o->series->outline;
    InstList arguments = {0};
    FOR_EACH (argument, outline->arguments)
        PUSH(o->a.function->module->scratch, arguments, argument_for(o, cut, argument));
    Inst *result = put_merging(&o->a, outline, left, arguments);
    for (uint32_t i = 0; i < outline->results.count; i++)
        put_set(&o->a, o->first_result + i, result = result->next);
}

/* When splitting is forced, the tasks take turns at the cut where they first offer. */
static Inst *put_is_due(Offerer *o, uint32_t cut)
{
    uint32_t task = o->series->outline->number;
    bool is_forced = o->a.function->module->options.splits_always;
    if (is_forced ? cut >= task % (rounds_of_series(o->series) - 1) : !cut)
        return put(&o->a, IR_IS_IMPATIENT, task, 0, NULL);
    return put(&o->a, IR_HAS_LASTED, task, 1, &o->began);
}

static void put_offer(Offerer *o, uint32_t cut, Block *round, Block *rung)
{
    Assembler *a = &o->a;
    uint32_t task = o->series->outline->number;
    if (!cut)
        o->began = put(a, IR_CLOCK, task, 0, NULL);
    put_require(a, put_is_due(o, cut), round);
    Inst *last = small_in(a, rounds_of_series(o->series) - 1);
    Inst *left = put_builtin(
        a, BI_OFFER_COUNT,
        OPERANDS(put(a, IR_TASK, task, 0, NULL), o->began, small_in(a, 0), small_in(a, cut), last));
    if (!can_split_at(o->series, cut)) {
        put_jump(a, round);
        return;
    }
    put_require(a, put_builtin(a, BI_GREATER_THAN, OPERANDS(left, small_in(a, 0))), round);
    put_split(o, cut, left);
    put_jump(a, rung);
}

/* Goes on in a new block if the merger has left that number in the phi. Gives the next rung. */
static Block *put_rung(Offerer *o, uint32_t phi, uint32_t number)
{
    Assembler *a = &o->a;
    Block *next = ir_block_new(a->function);
    Inst *result = put_get(a, o->first_result + phi);
    put_require(a, put_builtin(a, BI_EQUAL, OPERANDS(result, small_in(a, number))), next);
    return next;
}

static void resume_at(Offerer *o, const Cut *cut, Block *block)
{
    Assembler *a = &o->a;
    uint32_t first_slot = o->first_result + SERIES_FIRST_SLOT;
    FOR_EACH (value, cut->held)
        if (value)
            put_set(a, o->variables[value->id] - 1,
                    put_known(a, put_get(a, first_slot + value_at), value->type));
    put_jump(a, block);
}

/* A round that has taken an exit counts as done, so its exits come before the next cut. */
static void add_offers_and_ladder(const Series *series, const uint32_t *variables)
{
    Function *function = series->function;
    Offerer o = {series, variables, .first_result = function->variable_count, .a = {function}};
    function->variable_count += series->outline->results.count;
    Block *rung = ir_block_new(function);
    const Cut *cut = series->cuts.items;
    for (uint32_t round = 0; round < rounds_of_series(series); round++, cut++) {
        Block *body = ir_split_before(cut->block->first);
        o.a.block = cut->block;
        put_offer(&o, round, body, rung);
        o.a.block = rung;
        rung = put_rung(&o, SERIES_COUNTER, round);
        resume_at(&o, cut, body);
        FOR_EACH (exit, series->exits)
            if (exit.round == round) {
                o.a.block = rung;
                rung = put_rung(&o, SERIES_WAY, exit_at + 1);
                resume_at(&o, &exit, exit.block);
            }
    }
    o.a.block = rung;
    resume_at(&o, cut, cut->block);
    function->has_stale_types = true;
}

void add_series_offers(SeriesList all)
{
    Function *function = all.items[0]->function;
    FOR_EACH (series, all)
        FOR_EACH (known, series->vouched)
            if (!series->outline)
                ir_replace(known, ir_operand(known, 0));
    ir_resolve(function);
    const uint32_t *variables = demote_held(all);
    const Outline *first = NULL;
    FOR_EACH (series, all)
        if (series->outline) {
            add_offers_and_ladder(series, variables);
            first = first ? first : series->outline;
        }
    build_ssa(function);
    if (first && function->task_role == OFFERS_TASK)
        adopt_twin(function, first->number);
}

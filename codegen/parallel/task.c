/* Copies the unordered side of a loop into a function that runs any range of its rounds. */
#include <math.h>

#include "codegen/ir/range.h"
#include "codegen/parallel/outline.h"

typedef struct {
    Outline *outline;
    const Slices *slices;
    Assembler a;
    Block *start; /* has what the task is given, and stays open to the last */
    Inst *first, *count, *captured;
    InstList given; /* for each capture */
    Inst *last, *extent, *elements, *keys;
    Inst **copies;       /* by place */
    uint32_t *variables; /* by place, of phis */
    Block **blocks;
    uint32_t log, round;      /* variables */
    uint32_t first_contender; /* a variable for each event: the latest that it has noted */
    Block *finish, *recall, *leave;
    bool is_light;
} Tasker;

static IrModule *module_of(const Tasker *t)
{
    return t->slices->survey->module;
}

static uint32_t new_slot(const Tasker *t)
{
    static const Variable unnamed;
    IrModule *module = module_of(t);
    PUSH(module->arena, module->globals,
         (Global){&unnamed, {.type = type_of_kinds(TY_ANY)}, .role = GLOBAL_PASSES});
    PUSH(module->arena, module->tasks.items[t->outline->number].slots, module->globals.count - 1);
    return module->globals.count - 1;
}

/* A tuple may come from another machine in a form that cannot be walked. */
static Inst *capture(Tasker *t, Inst *value, Listing listing)
{
    Outline *outline = t->outline;
    Assembler start = {t->a.function, t->start};
    if (listing == LIST_NOTHING && ir_is_constant(value))
        return value;
    if (listing == LIST_NOTHING && value->op == IR_EXTENT)
        return put(&start, IR_EXTENT, 0, OPERANDS(capture(t, ir_operand(value, 0), LIST_NOTHING)));
    FOR_EACH (known, outline->captures)
        if (known.value == value && known.listing == listing)
            return t->given.items[known_at];
    uint32_t slot = new_slot(t);
    Inst *given = put(&start, IR_PEEK_GLOBAL, slot, 0, NULL);
    if (listing == LIST_NOTHING ? ir_builtin_has(value, PREPARES_WALK) : listing != LIST_START)
        given = put_builtin(&start, BI_ITERABLE, 1, &given);
    PUSH(module_of(t)->scratch, outline->captures, (Capture){value, listing, slot});
    PUSH(module_of(t)->scratch, t->given, given);
    return given;
}

static Inst *copy_of(Tasker *t, Inst *value)
{
    return is_inside(t->slices, value) ? t->copies[place_in(t->slices, value)]
                                       : capture(t, value, LIST_NOTHING);
}

static void note(Tasker *t, Inst *value)
{
    Inst *longer = put_builtin(&t->a, BI_PUSH, OPERANDS(put_get(&t->a, t->log), value));
    longer->logs = true;
    put_set(&t->a, t->log, longer);
}

static void note_event(Tasker *t, uint32_t number)
{
    if (numbers_events(t->outline))
        note(t, small_in(&t->a, number));
}

/* Starting */

/* What the counter is in the rounds, as against after them. */
static const Type *type_of_last(const Rounds *rounds)
{
    const Type *counter = type_only(rounds->driver->type, TY_SMALL);
    const Type *bound = ir_operand_type(rounds->test, 1);
    if (!type_is(bound, TY_INTEGER))
        return counter;
    return type_within(counter, rounds->step > 0 ? (Range){INT64_MIN, bound->range.high}
                                                 : (Range){bound->range.low, INT64_MAX});
}

static Inst *start_stepper(Tasker *t, const Carried *carried)
{
    const Rounds *rounds = &t->slices->rounds;
    Assembler *a = &t->a;
    Inst *start = put_stepped(a, capture(t, carried->phi, LIST_NOTHING), t->first, carried->step);
    if (carried->phi != rounds->driver)
        return put_known(a, start, carried->phi->type);
    start = put_known(a, start, type_only(carried->phi->type, TY_SMALL));
    Inst *further = put_builtin(a, BI_SUBTRACT, OPERANDS(t->count, small_in(a, 1)));
    t->last = put_known(a, put_stepped(a, start, further, carried->step), type_of_last(rounds));
    return start;
}

static Inst *start_walk(Tasker *t)
{
    const Rounds *rounds = &t->slices->rounds;
    Assembler *a = &t->a;
    const Type *cursor = type_of_kinds(TY_CURSOR);
    t->elements = rounds->element ? capture(t, rounds->driver, LIST_ELEMENTS) : NULL;
    t->keys = key_of_round(rounds) ? capture(t, rounds->driver, LIST_KEYS) : NULL;
    if (!rounds->element)
        t->elements = put(a, IR_TUPLE, 0, 0, NULL);
    else
        t->extent = put_typed(a, BI_CURSOR, cursor,
                              OPERANDS(capture(t, rounds->driver, LIST_START), t->first, t->count));
    Inst *zero = small_in(a, 0);
    return put_typed(a, BI_CURSOR, cursor, OPERANDS(zero, zero, t->count));
}

static Inst *start_subsets(Tasker *t)
{
    const Rounds *rounds = &t->slices->rounds;
    Inst *latest = capture(t, rounds->driver, LIST_NOTHING);
    Inst *left = copy_of(t, rounds->operands[0]), *right = copy_of(t, rounds->operands[1]);
    return put_typed(&t->a, BI_SUBSET_AHEAD, rounds->driver->type,
                     OPERANDS(latest, t->first, left, right));
}

static Inst *start_total(Tasker *t, const Carried *carried)
{
    if (carried->kinds == TY_SET)
        return ir_word(module_of(t), SETL_EMPTY_SET);
    if (type_may_be(carried->phi->type, TY_OM))
        return om_in(&t->a);
    if (carried->kinds == TY_REAL)
        return ir_real(module_of(t), carried->combine == BI_MAX ? -INFINITY : INFINITY);
    if (is_extreme(carried->combine))
        return capture(t, carried->phi, LIST_NOTHING);
    return small_in(&t->a, carried->combine == BI_MULTIPLY);
}

/* Its place among the task's slots, which the captures come first in. */
static Inst *slot_of_cache(Tasker *t, const Carried *cache)
{
    uint32_t slot = 0;
    while (t->outline->captures.items[slot].value != cache->phi)
        slot++;
    return small_in(&t->a, slot);
}

static Inst *start_cache(Tasker *t, const Carried *cache)
{
    Inst *first = capture(t, cache->phi, LIST_NOTHING);
    return put_typed(&t->a, BI_TASK_RECALL, cache->phi->type,
                     OPERANDS(slot_of_cache(t, cache), first));
}

static Inst *start_carried(Tasker *t, const Carried *carried)
{
    switch (carried->kind) {
    case CARRIED_CURSOR:
        return start_walk(t);
    case CARRIED_SUBSET:
        return start_subsets(t);
    case CARRIED_STEPPER:
        return start_stepper(t, carried);
    case CARRIED_TOTAL:
        return start_total(t, carried);
    case CARRIED_CACHE:
        return start_cache(t, carried);
    default:
        return om_in(&t->a);
    }
}

static void begin(Tasker *t)
{
    const Slices *s = t->slices;
    Assembler *a = &t->a;
    const Type *rounds = type_of_range((Range){0, MOST_ROUNDS});
    t->start = a->block;
    Inst *first = put_parameter(a), *count = put_parameter(a);
    t->captured = put_parameter(a);
    put_builtin(a, BI_TASK_ENTER,
                OPERANDS(put(a, IR_TASK, t->outline->number, 0, NULL), t->captured));
    a->block = ir_block_new(a->function);
    t->first = put_known(a, first, rounds);
    t->count = put_known(a, count, rounds);
    t->log = new_variable(a, put(a, IR_TUPLE, 0, 0, NULL));
    t->round = new_variable(a, small_in(a, 0));
    t->first_contender = a->function->variable_count;
    FOR_EACH (event, s->events) {
        bool is_real = event.contender && type_is(event.contender->type, TY_REAL);
        new_variable(a, is_real ? ir_real(module_of(t), NAN) : om_in(a));
    }
    FOR_EACH (carried, s->carried)
        t->variables[place_in(s, carried.phi)] = new_variable(a, start_carried(t, &carried));
    FOR_EACH (block, s->rounds.loop->blocks) {
        t->blocks[block_at] = ir_block_new(a->function);
        FOR_EACH_PHI (phi, block)
            if (block_at)
                t->variables[place_in(s, phi)] = new_variable(a, NULL);
    }
    put_jump(a, t->blocks[0]);
}

/* Rounds */

static void fetch_rows(Tasker *t, const Inst *key)
{
    const Slices *s = t->slices;
    FOR_EACH (rows, s->carried) {
        if (rows.kind != CARRIED_ROWS || rows.key != key)
            continue;
        Inst *row = put_builtin(&t->a, BI_APPLY,
                                OPERANDS(capture(t, rows.phi, LIST_NOTHING), copy_of(t, rows.key)));
        row->site = rows.store->site;
        t->copies[place_in(s, rows.phi)] = row;
    }
}

static Inst *copy_walk_step(Tasker *t, const Inst *inst)
{
    const Rounds *rounds = &t->slices->rounds;
    Inst *cursor = copy_of(t, rounds->driver);
    if (inst == rounds->advance)
        return put(&t->a, IR_ADVANCE, 0, OPERANDS(t->elements, cursor));
    Inst *list = inst == rounds->element ? t->elements : t->keys;
    return put(&t->a, IR_ITEM, 0, OPERANDS(list, t->extent, cursor));
}

/* A version of a container of rows stands for the row in it. */
static Inst *copy_row_access(Tasker *t, const Inst *inst)
{
    bool stores = inst->builtin == BI_STORE && inst->op != IR_DETACH;
    return copy_of(t, ir_operand(inst, stores ? 2 : 0));
}

static Inst *copy_inst(Tasker *t, const Inst *inst)
{
    const Slices *s = t->slices;
    const Rounds *rounds = &s->rounds;
    if (inst->op == IR_PHI)
        return put_get(&t->a, t->variables[place_in(s, inst)]);
    if (inst == rounds->element || inst == rounds->advance || inst == key_of_round(rounds))
        return copy_walk_step(t, inst);
    if (inst == rounds->test && rounds->drive == BY_COUNTER)
        return put_builtin(&t->a, rounds->step > 0 ? BI_AT_MOST : BI_AT_LEAST,
                           OPERANDS(copy_of(t, rounds->driver), t->last));
    if (inst->uses.count && has_role(s, ir_operand(inst, 0), ROLE_ROW))
        return copy_row_access(t, inst);
    Inst *copy = put_copy(&t->a, inst);
    FOR_EACH (use, inst->uses)
        ir_add_operand(t->a.function, copy, copy_of(t, use.value));
    return copy;
}

/* Goes to `after` if the event would do nothing. */
static void put_threshold(Tasker *t, const Event *event, uint32_t variable, Block *after)
{
    Assembler *a = &t->a;
    Block *contends = ir_block_new(a->function), *compare = ir_block_new(a->function);
    Inst *contender = copy_of(t, event->contender), *earlier = put_get(a, variable);
    put_branch(a, put_builtin(a, BI_IS_OM, 1, &earlier), contends, compare);
    a->block = compare;
    put_branch(a, put_builtin(a, event->loses, OPERANDS(contender, earlier)), after, contends);
    a->block = contends;
    put_set(a, variable, contender);
}

static const Event *note_event_at(Tasker *t, const Block *block, size_t edge)
{
    FOR_EACH (event, t->slices->events) {
        if (event.block != block || event.edge != edge)
            continue;
        Block *after = ir_block_new(t->a.function);
        if (event.contender)
            put_threshold(t, &event, t->first_contender + event_at, after);
        note_event(t, event_at);
        FOR_EACH (input, event.inputs)
            note(t, copy_of(t, input));
        put_jump(&t->a, after);
        t->a.block = after;
        return &t->slices->events.items[event_at];
    }
    return NULL;
}

static void end_round(Tasker *t)
{
    const Slices *s = t->slices;
    Assembler *a = &t->a;
    uint32_t number = s->events.count;
    FOR_EACH (rows, s->carried) {
        if (rows.kind != CARRIED_ROWS)
            continue;
        note_event(t, number++);
        note(t, copy_of(t, rows.key));
        note(t, put_get(a, t->variables[place_in(s, rows.phi)]));
    }
    put_set(a, t->round, put_builtin(a, BI_ADD, OPERANDS(put_get(a, t->round), small_in(a, 1))));
    if (s->rounds.drive == BY_SUBSETS)
        put_require(a, put_builtin(a, BI_LESS_THAN, OPERANDS(put_get(a, t->round), t->count)),
                    t->finish);
    if (t->is_light)
        put_jump(a, t->blocks[0]);
    else
        put_branch(a, put(a, IR_IS_RECALLED, 0, 0, NULL), t->recall, t->blocks[0]);
}

/* `from` is NULL for the way round an ordered region. */
static void go_to(Tasker *t, const Block *from, const Block *to)
{
    const Slices *s = t->slices;
    FOR_EACH_PHI (phi, to) {
        if (is_ordered(s, phi))
            continue;
        Inst *operand =
            from ? ir_operand(phi, ir_predecessor_index(to, from)) : operand_from_region(s, phi);
        put_set(&t->a, t->variables[place_in(s, phi)], copy_of(t, operand));
    }
    if (to == s->rounds.loop->header)
        end_round(t);
    else
        put_jump(&t->a, t->blocks[block_place_in(s, to)]);
}

static void copy_edge(Tasker *t, const Block *from, size_t edge)
{
    const NaturalLoop *loop = t->slices->rounds.loop;
    const Block *to = from->successors[edge];
    if (!cfg_loop_has(loop, to)) {
        put_jump(&t->a, from == loop->header ? t->finish : t->leave);
        return;
    }
    if (from == loop->header)
        fetch_rows(t, t->slices->rounds.driver);
    const Event *event = note_event_at(t, from, edge);
    if (event && event->region.count)
        go_to(t, NULL, event->next);
    else
        go_to(t, from, to);
}

static void copy_block(Tasker *t, const Block *block)
{
    const Slices *s = t->slices;
    t->a.block = t->blocks[block_place_in(s, block)];
    for (const Inst *inst = block->first; inst != block->last; inst = inst->next) {
        if (is_ordered(s, inst) || has_role(s, inst, ROLE_IDLE))
            continue;
        t->copies[place_in(s, inst)] = copy_inst(t, inst);
        if (inst != s->rounds.driver)
            fetch_rows(t, inst);
    }
    const Event *event = note_event_at(t, block, AT_END_OF_BLOCK);
    if (event && (event->region.count || is_ordered(s, block->last))) {
        go_to(t, NULL, event->next);
    } else if (!block->successors[1]) {
        copy_edge(t, block, 0);
    } else {
        Block *arms[] = {ir_block_new(t->a.function), ir_block_new(t->a.function)};
        put_branch(&t->a, copy_of(t, ir_operand(block->last, 0)), arms[0], arms[1]);
        t->a.block->last->site = block->last->site;
        for (size_t i = 0; i < 2; i++) {
            t->a.block = arms[i];
            copy_edge(t, block, i);
        }
    }
}

/* Ending */

static void return_one(Assembler *a, Inst *partial)
{
    put_return(a, (InstList){.items = &partial, .count = 1});
}

/* Between two rounds. One that does not start from a constant is of a loop around this one. */
static void keep_caches(Tasker *t, Block *block)
{
    const Slices *s = t->slices;
    t->a.block = block;
    FOR_EACH (cache, s->carried) {
        if (cache.kind != CARRIED_CACHE)
            continue;
        Value outlives_run = setl_boolean(!ir_is_constant(initial_of(&s->rounds, cache.phi)));
        put_builtin(&t->a, BI_TASK_KEEP,
                    OPERANDS(slot_of_cache(t, &cache),
                             put_get(&t->a, t->variables[place_in(s, cache.phi)]),
                             ir_word(module_of(t), outlives_run)));
    }
}

static void return_partial(Tasker *t, Block *block, Inst *rounds)
{
    Assembler *a = &t->a;
    a->block = block;
    rounds = rounds ? rounds : put_get(a, t->round);
    Inst *empty = put(a, IR_TUPLE, 0, 0, NULL);
    Inst *partial = put_builtin(a, BI_TASK_NOTE, OPERANDS(empty, put_get(a, t->log)));
    FOR_EACH (total, t->slices->carried)
        if (total.kind == CARRIED_TOTAL)
            partial = put_builtin(
                a, BI_TASK_NOTE,
                OPERANDS(partial, put_get(a, t->variables[place_in(t->slices, total.phi)])));
    return_one(a, put_builtin(a, BI_TASK_NOTE, OPERANDS(partial, rounds)));
}

/* A round that leaves must not count, and may have noted events. So the rounds before it run again.
 * A total's variable still has the value that the round began with. */
static void return_on_leaving(Tasker *t)
{
    Assembler *a = &t->a;
    if (t->outline->event_count) {
        Block *none_before = ir_block_new(a->function);
        a->block = t->leave;
        Inst *before = put_get(a, t->round);
        put_require(a, put_builtin(a, BI_GREATER_THAN, OPERANDS(before, small_in(a, 0))),
                    none_before);
        Inst *again = put(a, IR_CALL, 0, OPERANDS(t->first, before, t->captured));
        again->callee = a->function;
        return_one(a, again);
        a->block = none_before;
        put_set(a, t->log, put(a, IR_TUPLE, 0, 0, NULL));
        t->leave = none_before;
    }
    return_partial(t, t->leave, NULL);
}

static void list_globals_read(const Tasker *t)
{
    const Slices *s = t->slices;
    Touches task = new_touches(s->survey);
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (!is_ordered(s, inst))
                add_globals_read(s, inst, task.reads);
    FOR_EACH_GLOBAL(global, s->survey, task.reads)
    PUSH(module_of(t)->arena, module_of(t)->tasks.items[t->outline->number].slots, global);
}

Function *outline_task(Outline *outline, bool is_light)
{
    const Slices *s = outline->slices;
    const NaturalLoop *loop = s->rounds.loop;
    Arena *scratch = s->survey->module->scratch;
    Tasker t = {outline,
                s,
                begin_function(loop->header->function, RUNS_TASK),
                .copies = NEW_ARRAY(scratch, Inst *, size_of_loop(loop)),
                .variables = NEW_ARRAY(scratch, uint32_t, size_of_loop(loop)),
                .blocks = NEW_ARRAY(scratch, Block *, loop->blocks.count),
                .is_light = is_light};
    Function *function = t.a.function;
    outline->event_count = s->events.count;
    FOR_EACH (carried, s->carried)
        outline->event_count += carried.kind == CARRIED_ROWS;
    begin(&t);
    t.finish = ir_block_new(function);
    t.recall = ir_block_new(function);
    t.leave = ir_block_new(function);
    FOR_EACH (block, loop->blocks)
        if (!block_is_ordered(s, block))
            copy_block(&t, block);
    keep_caches(&t, t.finish);
    keep_caches(&t, t.recall);
    return_partial(&t, t.finish, t.count);
    return_partial(&t, t.recall, NULL);
    return_on_leaving(&t);
    ir_jump(t.start, function->blocks.items[1]);
    list_globals_read(&t);
    build_ssa(function);
    return function;
}

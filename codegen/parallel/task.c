/* Copies the unordered side of a loop into a function that runs any range of its rounds. */
#include "codegen/parallel/tasker.h"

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

/* Rounds */

static Inst *copy_walk_step(Tasker *t, const Inst *inst)
{
    const Rounds *rounds = &t->slices->rounds;
    Inst *cursor = task_copy_of(t, rounds->driver);
    if (inst == rounds->advance)
        return put(&t->a, IR_ADVANCE, 0, OPERANDS(t->elements, cursor));
    Inst *list = inst == rounds->element ? t->elements : t->keys;
    return put(&t->a, IR_ITEM, 0, OPERANDS(list, t->extent, cursor));
}

/* A version of a container of rows stands for the row in it. */
static Inst *copy_row_access(Tasker *t, const Inst *inst)
{
    bool stores = inst->builtin == BI_STORE && inst->op != IR_DETACH;
    return task_copy_of(t, ir_operand(inst, stores ? 2 : 0));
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
                           OPERANDS(task_copy_of(t, rounds->driver), t->last));
    if (inst->uses.count && has_role(s, ir_operand(inst, 0), ROLE_ROW))
        return copy_row_access(t, inst);
    if (ir_is_builtin(inst, BI_KNOWN) && inst->index == IS_VOUCHED && may_fault_in_order(s))
        return task_copy_of(t, ir_operand(inst, 0));
    Inst *copy = put_copy(&t->a, inst);
    FOR_EACH (use, inst->uses)
        ir_add_operand(t->a.function, copy, task_copy_of(t, use.value));
    return copy;
}

/* Goes to `after` if the event would do nothing. */
static void put_threshold(Tasker *t, const Event *event, uint32_t variable, Block *after)
{
    Assembler *a = &t->a;
    Block *contends = ir_block_new(a->function), *compare = ir_block_new(a->function);
    Inst *contender = task_copy_of(t, event->contender), *earlier = put_get(a, variable);
    put_branch(a, put_builtin(a, BI_IS_OM, 1, &earlier), contends, compare);
    a->block = compare;
    put_branch(a, put_builtin(a, event->loses, OPERANDS(contender, earlier)), after, contends);
    a->block = contends;
    put_set(a, variable, contender);
}

/* Gives the event, which has no block if there is none. */
static Event note_event_at(Tasker *t, const Block *block, size_t edge)
{
    FOR_EACH (event, t->slices->events) {
        if (event.block != block || event.edge != edge)
            continue;
        Block *after = ir_block_new(t->a.function);
        if (event.contender)
            put_threshold(t, &event, t->first_contender + event_at, after);
        note_event(t, event_at);
        FOR_EACH (input, event.inputs)
            note(t, task_copy_of(t, input));
        put_jump(&t->a, after);
        t->a.block = after;
        return event;
    }
    return (Event){0};
}

static void end_round(Tasker *t, bool is_last)
{
    const Slices *s = t->slices;
    Assembler *a = &t->a;
    uint32_t number = s->events.count;
    FOR_EACH (rows, s->carried) {
        if (rows.kind != CARRIED_ROWS)
            continue;
        note_event(t, number++);
        note(t, t->row_keys[rows_at]);
        note(t, put_get(a, t->variables[place_in(s, rows.phi)]));
    }
    put_set(a, t->round, put_builtin(a, BI_ADD, OPERANDS(put_get(a, t->round), small_in(a, 1))));
    if (s->rounds.drive == BY_SUBSETS || s->rounds.drive == BY_STRIDE)
        put_require(a, put_builtin(a, BI_LESS_THAN, OPERANDS(put_get(a, t->round), t->count)),
                    t->finish);
    if (is_last)
        put_jump(a, t->recall);
    else if (t->is_light)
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
        put_set(&t->a, t->variables[place_in(s, phi)], task_copy_of(t, operand));
    }
    if (to == s->rounds.loop->header)
        end_round(t, from && is_exit(s, from));
    else
        put_jump(&t->a, t->blocks[block_place_in(s, to)]);
}

static void copy_edge(Tasker *t, const Block *from, size_t edge)
{
    const NaturalLoop *loop = t->slices->rounds.loop;
    const Block *to = from->successors[edge];
    if (!cfg_loop_has(loop, to)) {
        put_jump(&t->a, from == loop->header && !t->slices->rounds.stride ? t->finish : t->leave);
        return;
    }
    if (from == loop->header && !t->slices->rounds.start)
        fetch_rows(t, t->slices->rounds.driver);
    Event event = note_event_at(t, from, edge);
    if (event.region.count)
        go_to(t, NULL, event.next);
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
    if (block == s->rounds.loop->header && s->rounds.start)
        fetch_rows(t, s->rounds.driver);
    Event event = note_event_at(t, block, AT_END_OF_BLOCK);
    if (event.block && (event.region.count || is_ordered(s, block->last))) {
        go_to(t, NULL, event.next);
    } else if (!block->successors[1]) {
        copy_edge(t, block, 0);
    } else {
        Block *arms[] = {ir_block_new(t->a.function), ir_block_new(t->a.function)};
        put_branch(&t->a, task_copy_of(t, ir_operand(block->last, 0)), arms[0], arms[1]);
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
                .row_keys = NEW_ARRAY(scratch, Inst *, s->carried.count),
                .blocks = NEW_ARRAY(scratch, Block *, loop->blocks.count),
                .is_light = is_light};
    Function *function = t.a.function;
    outline->event_count = s->events.count;
    FOR_EACH (carried, s->carried)
        outline->event_count += carried.kind == CARRIED_ROWS;
    begin_task(&t);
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

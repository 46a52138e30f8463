/* Copies the ordered side of a loop into a function that replays the events of each partial. */
#include "codegen/ir/range.h"
#include "codegen/parallel/outline.h"

typedef struct {
    Outline *outline;
    const Slices *slices;
    Assembler a;
    InstList parameters; /* for the outline's arguments */
    Inst *split;
    uint32_t first_variable; /* then one for each place in the loop */
    Inst **inputs;           /* by place, for the event in hand */
    Block **blocks;          /* likewise */
    Block *next_event;
} Merger;

static Arena *scratch_of(const Merger *m)
{
    return m->slices->survey->module->scratch;
}

/* The value as the serial loop has it at the head of the round that makes the offer. */
static Inst *argument(Merger *m, Inst *value)
{
    if (ir_is_constant(value))
        return value;
    FOR_EACH (known, m->outline->arguments)
        if (known == value)
            return m->parameters.items[known_at];
    PUSH(scratch_of(m), m->outline->arguments, value);
    PUSH(scratch_of(m), m->parameters, put_parameter(&m->a));
    return m->parameters.items[m->parameters.count - 1];
}

static uint32_t variable_of(const Merger *m, const Inst *value)
{
    return m->first_variable + m->slices->webs[place_in(m->slices, value)];
}

static Inst *operand_for(Merger *m, Inst *value)
{
    if (!is_inside(m->slices, value))
        return argument(m, value);
    return is_ordered(m->slices, value) ? put_get(&m->a, variable_of(m, value))
                                        : m->inputs[place_in(m->slices, value)];
}

static Inst *read_next(Merger *m, const Type *type)
{
    return put_typed(&m->a, BI_SPLIT_READ, type, 1, &m->split);
}

/* So that an interrupt or a sample of the profiler finds the loop. */
static uint32_t site_of_task(const Merger *m)
{
    return m->slices->survey->module->tasks.items[m->outline->number].site;
}

/* Beginning */

static Inst *list_rest_of_walk(Merger *m, const Capture *capture)
{
    Listing listing = capture->listing;
    const Rounds *rounds = &m->slices->rounds;
    const Inst *element = listing == LIST_KEYS ? key_of_round(rounds) : rounds->element;
    Inst *extent = rounds->is_reversed ? rounds->driver : ir_operand(rounds->element, 1);
    unsigned how = listing | (key_of_round(rounds) ? LIST_OF_ENTRIES : 0) |
                   (rounds->is_reversed ? LIST_BACKWARDS : 0) | capture->slot * LIST_NUMBER;
    const Type *type = listing == LIST_START ? type_of_range((Range){0, MOST_ROUNDS})
                                             : type_of_list(element->type);
    return put_typed(&m->a, BI_WALK_REST, type,
                     OPERANDS(argument(m, rounds->iterable), argument(m, extent),
                              argument(m, rounds->driver), small_in(&m->a, how)));
}

static void begin_split(Merger *m)
{
    Assembler *a = &m->a;
    Inst *left = put_parameter(a);
    InstList lent = {0};
    FOR_EACH (capture, m->outline->captures)
        PUSH(scratch_of(m), lent,
             capture.listing == LIST_NOTHING ? argument(m, capture.value)
                                             : list_rest_of_walk(m, &capture));
    FOR_EACH (capture, m->outline->captures)
        put(a, IR_LEND_GLOBAL, capture.slot, 1, &lent.items[capture_at]);
    Inst *task = put(a, IR_TASK, m->outline->number, 0, NULL);
    m->split = put_typed(a, BI_SPLIT_BEGIN, type_of_kinds(TY_CURSOR), OPERANDS(task, left));
    m->split->site = site_of_task(m);
    FOR_EACH (value, lent)
        put(a, IR_KEEP, 0, 1, &value);
}

static bool is_kept_up(const Carried *carried)
{
    return carried->kind == CARRIED_ORDERED || carried->kind == CARRIED_TOTAL ||
           carried->kind == CARRIED_ROWS;
}

static void start_variables(Merger *m)
{
    const Slices *s = m->slices;
    m->first_variable = m->a.function->variable_count;
    m->a.function->variable_count += size_of_loop(s->rounds.loop);
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_ordered(s, inst) && ir_has_result(inst))
                put_set(&m->a, variable_of(m, inst), om_in(&m->a));
    FOR_EACH (carried, s->carried)
        if (is_kept_up(&carried))
            put_set(&m->a, variable_of(m, carried.phi), argument(m, carried.phi));
}

/* Events */

/* What a slot is lent must outlive the call, or for a handler all further events. Counts are upper
 * bounds, so the latter is simply given one. */
static void keep_lent(Merger *m, const Inst *lend)
{
    Inst *value = ir_operand(lend, 0);
    if (lend->op != IR_LEND_GLOBAL || !is_ordered(m->slices, lend) || is_ordered(m->slices, value))
        return;
    bool is_for_handler = !borrower_of(m->slices->survey, lend);
    put(&m->a, is_for_handler ? IR_RETAIN : IR_KEEP, 0, OPERANDS(operand_for(m, value)));
}

static void copy_with_results(Merger *m, const Inst *inst)
{
    Inst **operands = NEW_ARRAY(scratch_of(m), Inst *, inst->uses.count);
    FOR_EACH (use, inst->uses)
        operands[use_at] = operand_for(m, use.value);
    Inst *copy = put_copy(&m->a, inst);
    for (size_t i = 0; i < inst->uses.count; i++)
        ir_add_operand(m->a.function, copy, operands[i]);
    for (const Inst *result = inst->next; result->op == IR_RESULT; result = result->next)
        ir_add_operand(m->a.function, put_copy(&m->a, result), copy);
    for (const Inst *end = ir_after_results(inst); inst != end;
         inst = inst->next, copy = copy->next)
        if (ir_has_result(inst))
            put_set(&m->a, variable_of(m, inst), copy);
}

static void copy_instructions(Merger *m, const Block *block)
{
    for (const Inst *inst = ir_first_after_phis(block); inst != block->last; inst = inst->next)
        if (is_ordered(m->slices, inst) && inst->op != IR_RESULT)
            copy_with_results(m, inst);
    FOR_EACH_INST (inst, block)
        if (inst->uses.count)
            keep_lent(m, inst);
}

static void copy_edge(Merger *m, const Block *from, const Block *to)
{
    const Slices *s = m->slices;
    InstList phis = {0}, values = {0};
    FOR_EACH_PHI (phi, to) {
        Inst *operand = ir_operand(phi, ir_predecessor_index(to, from));
        if (is_ordered(s, phi) && !in_same_web(s, phi, operand)) {
            PUSH(scratch_of(m), phis, phi);
            PUSH(scratch_of(m), values, operand_for(m, operand));
        }
    }
    FOR_EACH (phi, phis)
        put_set(&m->a, variable_of(m, phi), values.items[phi_at]);
    put_jump(&m->a, block_is_ordered(s, to) ? m->blocks[block_place_in(s, to)] : m->next_event);
}

static void copy_edges(Merger *m, const Block *block)
{
    if (!block->successors[1]) {
        copy_edge(m, block, block->successors[0]);
        return;
    }
    Block *arms[] = {ir_block_new(m->a.function), ir_block_new(m->a.function)};
    put_branch(&m->a, operand_for(m, ir_operand(block->last, 0)), arms[0], arms[1]);
    m->a.block->last->site = block->last->site;
    for (size_t i = 0; i < 2; i++) {
        m->a.block = arms[i];
        copy_edge(m, block, block->successors[i]);
    }
}

static void replay(Merger *m, const Event *event)
{
    const Slices *s = m->slices;
    FOR_EACH (input, event->inputs)
        m->inputs[place_in(s, input)] = read_next(m, input->type);
    FOR_EACH (block, event->region)
        m->blocks[block_place_in(s, block)] = ir_block_new(m->a.function);
    if (event->edge != AT_END_OF_BLOCK) {
        copy_edge(m, event->block, event->block->successors[event->edge]);
    } else {
        copy_instructions(m, event->block);
        if (event->follows_edges)
            copy_edges(m, event->block);
        else
            put_jump(&m->a, m->next_event);
    }
    FOR_EACH (block, event->region) {
        m->a.block = m->blocks[block_place_in(s, block)];
        copy_instructions(m, block);
        copy_edges(m, block);
    }
}

static Inst *is_not_om(Assembler *a, Inst *value)
{
    return put_builtin(a, BI_NOT, OPERANDS(put_builtin(a, BI_IS_OM, 1, &value)));
}

static void store_row(Merger *m, const Carried *rows)
{
    Assembler *a = &m->a;
    uint32_t variable = variable_of(m, rows->phi);
    Inst *key = read_next(m, rows->key == rows->source ? rows->key->type : type_of_kinds(TY_SMALL));
    const Type *type = rows->phi->type;
    const Type *element = type_join(type_item(type), type_part(type_member(type), 1));
    Inst *row = read_next(m, type_with_om(type_join(element, ir_operand_type(rows->store, 2))));
    if (rows->skips_om)
        put_require(a, is_not_om(a, row), m->next_event);
    Inst *stored = put_builtin(a, BI_STORE, OPERANDS(put_get(a, variable), key, row));
    stored->site = rows->store->site;
    put_set(a, variable, stored);
    put_jump(a, m->next_event);
}

/* Goes on with the event of this number, and gives the block for the later ones, if there are any.
 */
static Block *pick_event(Merger *m, Inst *picked, uint32_t number)
{
    if (number + 1 == m->outline->event_count)
        return NULL;
    Block *later = ir_block_new(m->a.function);
    put_require(&m->a, put_builtin(&m->a, BI_EQUAL, OPERANDS(picked, small_in(&m->a, number))),
                later);
    return later;
}

/* Goes on when the partial has no more. */
static void replay_events(Merger *m)
{
    Assembler *a = &m->a;
    Block *after = ir_block_new(a->function);
    m->next_event = put_label(a);
    put_require(a, put_builtin(a, BI_SPLIT_HAS_EVENT, 1, &m->split), after);
    Inst *picked = numbers_events(m->outline) ? read_next(m, type_of_kinds(TY_SMALL)) : NULL;
    uint32_t number = 0;
    FOR_EACH (event, m->slices->events) {
        Block *later = pick_event(m, picked, number++);
        replay(m, &event);
        a->block = later;
    }
    FOR_EACH (rows, m->slices->carried)
        if (rows.kind == CARRIED_ROWS) {
            Block *later = pick_event(m, picked, number++);
            store_row(m, &rows);
            a->block = later;
        }
    a->block = after;
}

/* Totals, and the end */

static void set_total(Merger *m, const Carried *total, Inst *value, Block *after)
{
    put_set(&m->a, variable_of(m, total->phi), value);
    if (total->watch)
        put(&m->a, IR_LEND_GLOBAL, total->watch->index, 1, &value);
    put_jump(&m->a, after);
}

static void merge_total(Merger *m, const Carried *total)
{
    Assembler *a = &m->a;
    Block *first = ir_block_new(a->function), *after = ir_block_new(a->function);
    const Type *type =
        total->combine == BI_ADD ? total->phi->type : type_of_kinds(total->kinds | TY_OM);
    Inst *part = read_next(m, type);
    Inst *so_far = put_get(a, variable_of(m, total->phi));
    put_require(a, is_not_om(a, part), after);
    put_require(a, is_not_om(a, so_far), first);
    Inst *both = put_builtin(a, total->combine, OPERANDS(so_far, part));
    both->is_cold = true;
    if (total->combine == BI_ADD_COUNTS) {
        both->expected = total->phi->type;
        both->site = total->store->site;
    }
    set_total(m, total, both, after);
    a->block = first;
    set_total(m, total, part, after);
    a->block = after;
}

static Inst *final_value(Merger *m, const Carried *carried, Inst *done)
{
    if (is_kept_up(carried))
        return put_get(&m->a, variable_of(m, carried->phi));
    Inst *start = argument(m, carried->phi);
    const Inst *stride = m->slices->rounds.stride;
    if (carried->kind == CARRIED_STEPPER && !carried->step)
        return put_stridden(&m->a, stride, start, done, argument(m, ir_operand(stride, 1)));
    if (carried->kind == CARRIED_STEPPER)
        return put_stepped(&m->a, start, done, carried->step);
    Inst *const *operands = m->slices->rounds.operands;
    if (carried->kind == CARRIED_SUBSET) {
        Inst *left = argument(m, operands[0]), *right = argument(m, operands[1]);
        return put_typed(&m->a, BI_SUBSET_AHEAD, carried->phi->type,
                         OPERANDS(start, done, left, right));
    }
    return put_typed(&m->a, BI_WALK_SKIP, type_of_kinds(TY_CURSOR),
                     OPERANDS(argument(m, m->slices->rounds.iterable), start, done));
}

static void end_split(Merger *m)
{
    Inst *done = put_builtin(&m->a, BI_SPLIT_END, 1, &m->split);
    InstList results = {0};
    PUSH(scratch_of(m), results, om_in(&m->a));
    FOR_EACH (carried, m->slices->carried)
        if (carried.kind != CARRIED_CACHE) {
            PUSH(scratch_of(m), results, final_value(m, &carried, done));
            PUSH(scratch_of(m), m->outline->results, carried.phi);
        }
    put_return(&m->a, results);
}

void outline_merger(Outline *outline)
{
    const Slices *s = outline->slices;
    const NaturalLoop *loop = s->rounds.loop;
    Arena *scratch = s->survey->module->scratch;
    Merger m = {outline, s, begin_function(loop->header->function, MERGES_TASK),
                .inputs = NEW_ARRAY(scratch, Inst *, size_of_loop(loop)),
                .blocks = NEW_ARRAY(scratch, Block *, loop->blocks.count)};
    Assembler *a = &m.a;
    outline->merger = a->function;
    a->function->is_watched = loop->header->function->is_watched;
    begin_split(&m);
    start_variables(&m);
    Block *next_partial = put_label(a), *end = ir_block_new(a->function);
    Inst *has_partial = put_builtin(a, BI_SPLIT_NEXT, 1, &m.split);
    has_partial->site = site_of_task(&m);
    put_require(a, has_partial, end);
    if (outline->event_count)
        replay_events(&m);
    FOR_EACH (total, s->carried)
        if (total.kind == CARRIED_TOTAL)
            merge_total(&m, &total);
    if (s->way) {
        Inst *way = put_get(a, variable_of(&m, s->way));
        put_require(a, put_builtin(a, BI_EQUAL, OPERANDS(way, small_in(a, 0))), end);
    }
    put_jump(a, next_partial);
    a->block = end;
    end_split(&m);
    build_ssa(a->function);
}

Inst *put_merging(Assembler *a, const Outline *outline, Inst *left, InstList arguments)
{
    Inst *call = put(a, IR_CALL, 0, 1, &left);
    call->callee = outline->merger;
    FOR_EACH (argument, arguments)
        ir_add_operand(a->function, call, argument);
    for (uint32_t i = 0; i < outline->results.count; i++)
        put(a, IR_RESULT, i + 1, 1, &call);
    return call;
}

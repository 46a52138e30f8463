/* The values that a task starts from: those that it is given, and its own of what the loop carries.
 */
#include <math.h>

#include "codegen/ir/range.h"
#include "codegen/parallel/tasker.h"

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

Inst *task_copy_of(Tasker *t, Inst *value)
{
    return is_inside(t->slices, value) ? t->copies[place_in(t->slices, value)]
                                       : capture(t, value, LIST_NOTHING);
}

/* At the start of a chunk */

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
    Inst *start = capture(t, carried->phi, LIST_NOTHING);
    start = carried->step ? put_stepped(a, start, t->first, carried->step)
                          : put_stridden(a, rounds->stride, start, t->first,
                                         task_copy_of(t, ir_operand(rounds->stride, 1)));
    if (carried->phi != rounds->driver || !carried->step)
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
    Inst *left = task_copy_of(t, rounds->operands[0]),
         *right = task_copy_of(t, rounds->operands[1]);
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

void begin_task(Tasker *t)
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

/* Between two rounds. One that does not start from a constant is of a loop around this one. */
void keep_caches(Tasker *t, Block *block)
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

/* At the start of a round */

static void require_test(Tasker *t, BuiltinId builtin, Inst *value, int64_t bound)
{
    put_require(&t->a, put_builtin(&t->a, builtin, OPERANDS(value, small_in(&t->a, bound))),
                t->leave);
}

/* Works it out ahead of its place in the round. A factor of 0 would give all rounds one key. */
static Inst *put_key(Tasker *t, Inst *key, const Inst *source)
{
    if (key == source || !is_inside(t->slices, key))
        return task_copy_of(t, key);
    InstList operands = {0};
    FOR_EACH (use, key->uses) {
        Inst *operand = put_key(t, use.value, source);
        if (key->builtin == BI_MULTIPLY && is_same_in_all_rounds(t->slices->rounds.loop, use.value))
            require_test(t, BI_NOT_EQUAL, operand, 0);
        PUSH(module_of(t)->scratch, operands, operand);
    }
    Inst *copy = put_copy(&t->a, key);
    FOR_EACH (operand, operands)
        ir_add_operand(t->a.function, copy, operand);
    return copy;
}

/* A round whose key might be another's too is left to the serial loop. */
static Inst *put_own_key(Tasker *t, const Carried *rows)
{
    Inst *key = put_key(t, rows->key, rows->source);
    if (rows->key != rows->source) {
        Inst *is_integer = put(&t->a, IR_FITS, 0, 1, &key);
        is_integer->expected = type_of_kinds(TY_SMALL);
        put_require(&t->a, is_integer, t->leave);
    }
    if (type_is(rows->phi->type, TY_TUPLE))
        require_test(t, BI_AT_LEAST, key, 1);
    return key;
}

void fetch_rows(Tasker *t, const Inst *source)
{
    const Slices *s = t->slices;
    FOR_EACH (rows, s->carried) {
        if (rows.kind != CARRIED_ROWS || rows.source != source)
            continue;
        Inst *key = t->row_keys[rows_at] = put_own_key(t, &rows);
        Inst *row = put_builtin(&t->a, BI_APPLY, OPERANDS(capture(t, rows.phi, LIST_NOTHING), key));
        row->site = rows.store->site;
        t->copies[place_in(s, rows.phi)] = row;
    }
}

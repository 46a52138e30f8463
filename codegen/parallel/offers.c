/* An offer is made between two rounds, and gives a state that the loop has between two later ones.
 * So the loop simply goes on from its header.
 *
 * An innermost loop is left and entered again for that, so that it keeps its one counter and makes
 * no call, as its typed version needs. Any other gets a further way back to its header.
 *
 * A light loop would be slowed by a look at the clock in each round, and could not be vectorised.
 * So it stays as it is but for its bound, and runs a strip of its rounds at a time. */
#include "codegen/parallel/offers.h"

#include <stdlib.h>

typedef struct {
    const Rounds *rounds;
    const Outline *outline;
    Assembler a;
    Inst *began, *first;
    InstList state; /* for each phi that the header had */
} Offerer;

/* Opens a new block on the edge. */
static Assembler open_edge(Block *from, const Block *to)
{
    Block *between = ir_split_edge(from, from->successors[1] == to);
    ir_split_before(between->last);
    return (Assembler){from->function, between};
}

/* The block that open_edge left with the jump. */
static Block *newest_block(const Assembler *a)
{
    return a->function->blocks.items[a->function->blocks.count - 1];
}

static Assembler open_entry(const Rounds *rounds)
{
    Block *header = rounds->loop->header;
    return open_edge(header->predecessors.items[rounds->entry], header);
}

void tell_of_ending(const Rounds *rounds, uint32_t task)
{
    FOR_EACH (block, rounds->loop->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++) {
            if (cfg_loop_has(rounds->loop, block->successors[i]))
                continue;
            Assembler a = open_edge(block, block->successors[i]);
            put_builtin(&a, BI_LOOP_ENDED, OPERANDS(put(&a, IR_TASK, task, 0, NULL)));
            put_jump(&a, newest_block(&a));
        }
}

static Inst *now(const Offerer *o, Inst *value)
{
    const Inst *phi = o->rounds->loop->header->first;
    FOR_EACH (current, o->state) {
        if (phi == value)
            return current;
        phi = phi->next;
    }
    return value;
}

/* The number of the round in which a counter with a stride has this value. */
static Inst *put_round_of(Offerer *o, Inst *value)
{
    const Inst *stride = o->rounds->stride;
    bool subtracts = stride->builtin == BI_SUBTRACT;
    return put_builtin(&o->a, BI_STRIDES,
                       OPERANDS(subtracts ? value : o->first, subtracts ? o->first : value,
                                ir_operand(stride, 1)));
}

/* Gives the rounds that are to be split, which is 0 if the offer is refused. */
static Inst *put_offer(Offerer *o)
{
    const Rounds *rounds = o->rounds;
    Assembler *a = &o->a;
    Inst *task = put(a, IR_TASK, o->outline->number, 0, NULL), *driver = now(o, rounds->driver);
    if (rounds->drive == BY_SUBSETS)
        return put_builtin(
            a, BI_OFFER_SUBSETS,
            OPERANDS(task, o->began, driver, rounds->operands[0], rounds->operands[1]));
    if (rounds->drive == BY_STRIDE) {
        Inst *done = put_round_of(o, driver), *last = put_round_of(o, ir_operand(rounds->test, 1));
        return put_builtin(a, BI_OFFER_COUNT, OPERANDS(task, o->began, small_in(a, 0), done, last));
    }
    if (rounds->drive == BY_WALK)
        return put_builtin(a, BI_OFFER_WALK,
                           OPERANDS(task, o->began, o->first, driver, rounds->iterable));
    return put_builtin(a, BI_OFFER_COUNT,
                       OPERANDS(task, o->began, o->first, driver, ir_operand(rounds->test, 1)));
}

/* Gives the state after it. */
static InstList put_split(Offerer *o, Inst *left)
{
    Assembler *a = &o->a;
    const Outline *outline = o->outline;
    InstList arguments = {0}, after = {0};
    FOR_EACH (argument, outline->arguments)
        PUSH(a->function->module->scratch, arguments, now(o, argument));
    Inst *result = put_merging(a, outline, left, arguments);
    FOR_EACH (carried, outline->slices->carried) {
        Inst *value = o->state.items[carried_at];
        if (carried.kind != CARRIED_CACHE) {
            result = result->next;
            value =
                carried.kind == CARRIED_CURSOR ? result : put_known(a, result, carried.phi->type);
        }
        PUSH(a->function->module->scratch, after, value);
    }
    return after;
}

/* `to` has a phi for each of the values, from its first on. */
static void jump_with(Assembler *a, Block *to, InstList values)
{
    Inst *phi = to->first;
    FOR_EACH (value, values) {
        ir_add_operand(a->function, phi, value);
        phi = phi->next;
    }
    put_jump(a, to);
}

/* A block with an empty phi for each that the header had. */
static Block *new_join(const Offerer *o, InstList *phis)
{
    Assembler join = {o->a.function, ir_block_new(o->a.function)};
    FOR_EACH_PHI (phi, o->rounds->loop->header)
        if (phis->count < o->state.count)
            PUSH(join.function->module->scratch, *phis, put_copy(&join, phi));
    return join.block;
}

/* Makes the offer, and goes on with the state that follows, whether it is taken or not. */
static void offer_and_merge(Offerer *o)
{
    Assembler *a = &o->a;
    Inst *left = put_offer(o);
    if (!o->outline->merger)
        return;
    InstList joined = {0};
    Block *join = new_join(o, &joined), *refused = ir_block_new(a->function);
    put_require(a, put_builtin(a, BI_GREATER_THAN, OPERANDS(left, small_in(a, 0))), refused);
    jump_with(a, join, put_split(o, left));
    a->block = refused;
    jump_with(a, join, o->state);
    a->block = join;
    o->state = joined;
}

static void enter_with(const Offerer *o, InstList values)
{
    Inst *phi = o->rounds->loop->header->first;
    FOR_EACH (value, values) {
        ir_set_operand(phi, o->rounds->entry, value);
        phi = phi->next;
    }
}

static Inst *add_phi(Block *block, Inst *first)
{
    Inst *phi = ir_inst_new(block->function, IR_PHI, 0, 1, &first);
    phi->type = first->type;
    return block->last && block->last->op != IR_PHI
               ? ir_insert_before(ir_first_after_phis(block), phi)
               : ir_append(block, phi);
}

static void take_state_from_header(Offerer *o)
{
    Inst *phi = o->rounds->loop->header->first;
    for (uint32_t i = 0; i < o->state.count; i++, phi = phi->next)
        o->state.items[i] = phi;
}

/* Ends the open block by going to `again`, after an offer. */
static void resume_after_offer(Offerer *o, Block *again, Inst *due)
{
    offer_and_merge(o);
    Inst *task = put(&o->a, IR_TASK, o->outline->number, 0, NULL);
    ir_add_operand(o->a.function, due,
                   put_typed(&o->a, BI_NEXT_OFFER, type_of_kinds(TY_CURSOR), 1, &task));
    jump_with(&o->a, again, o->state);
}

/* Goes on in a new block that the state can come back to. Gives its phi for the next deadline. */
static Inst *put_way_back_in(Offerer *o, Inst *first_due)
{
    InstList entering = {0};
    Block *again = new_join(o, &entering);
    jump_with(&o->a, again, o->state);
    o->a.block = again;
    o->state = entering;
    return add_phi(again, first_due);
}

static Inst *add_deadline_to_header(Offerer *o, Inst *first_due)
{
    Block *header = o->rounds->loop->header;
    Inst *due = add_phi(header, first_due);
    while (due->uses.count < header->predecessors.count)
        ir_add_operand(o->a.function, due, due);
    ir_set_operand(due, 0, due);
    ir_set_operand(due, o->rounds->entry, first_due);
    return due;
}

static void offer_in_each_round(Offerer *o, Inst *first_due, Block *enter)
{
    Assembler *a = &o->a;
    const NaturalLoop *loop = o->rounds->loop;
    Inst *due = loop_is_innermost_but_for_cold(loop) ? put_way_back_in(o, first_due)
                                                     : add_deadline_to_header(o, first_due);
    put_jump(a, enter);
    enter_with(o, o->state);
    take_state_from_header(o);
    if (o->rounds->start) {
        a->block = o->rounds->start;
        ir_split_before(a->block->first);
    } else {
        *a = open_edge(loop->header, loop->header->successors[o->rounds->body]);
    }
    put_require(a, put(a, IR_IS_DUE, o->outline->number, 1, &due), newest_block(a));
    resume_after_offer(o, due->block, due);
}

/* Strips */

bool can_run_in_strips(const Rounds *rounds, const InstList *users)
{
    enum { LONGEST_STEP = 1 << 30 };
    if (rounds->drive == BY_STRIDE)
        return false;
    if (rounds->drive == BY_COUNTER)
        return loop_is_invariant(rounds->loop, ir_operand(rounds->test, 1)) &&
               type_is(ir_operand_type(rounds->test, 1), TY_INTEGER) &&
               users[rounds->test->id].count == 1 && llabs(rounds->step) < LONGEST_STEP;
    FOR_EACH (user, users[rounds->driver->id])
        if (!cfg_loop_has(rounds->loop, user->block))
            return false;
    return rounds->drive == BY_WALK && !rounds->is_reversed && users[rounds->test->id].count == 1;
}

/* Has the loop end after a strip, and gives the true bound or the cursor there. */
static Inst *shorten(Offerer *o, uint32_t strip)
{
    const Rounds *rounds = o->rounds;
    Assembler *a = &o->a;
    Inst *driver = now(o, rounds->driver);
    enter_with(o, o->state);
    if (rounds->drive == BY_COUNTER) {
        Inst *last = ir_operand(rounds->test, 1);
        Inst *far = put_builtin(a, BI_ADD, OPERANDS(driver, small_in(a, strip * rounds->step)));
        ir_set_operand(rounds->test, 1,
                       put_builtin(a, rounds->step > 0 ? BI_MIN : BI_MAX, OPERANDS(far, last)));
        return last;
    }
    Inst *end = put(a, IR_STRIP_END, strip, OPERANDS(rounds->iterable, driver));
    ir_set_operand(rounds->driver, rounds->entry, put(a, IR_LESS_CURSOR, 0, OPERANDS(driver, end)));
    if (rounds->element)
        ir_set_operand(rounds->element, 1,
                       put(a, IR_LESS_CURSOR, 0, OPERANDS(ir_operand(rounds->element, 1), end)));
    return end;
}

static void offer_in_each_strip(Offerer *o, Inst *first_due, Block *enter, uint32_t strip)
{
    const Rounds *rounds = o->rounds;
    Assembler *a = &o->a;
    Inst *due = put_way_back_in(o, first_due);
    Block *start = ir_block_new(a->function), *header = rounds->loop->header;
    InstList entering = o->state;
    put_require(a, put(a, IR_IS_DUE, o->outline->number, 1, &due), start);
    resume_after_offer(o, due->block, due);

    a->block = start;
    o->state = entering;
    Inst *limit = shorten(o, strip);
    put_jump(a, enter);

    take_state_from_header(o);
    *a = open_edge(header, header->successors[1]);
    put_require(a,
                rounds->drive == BY_WALK
                    ? put(a, IR_MORE, 0, 1, &limit)
                    : put_builtin(a, rounds->test->builtin, OPERANDS(rounds->driver, limit)),
                newest_block(a));
    FOR_EACH (value, o->state)
        if (value == rounds->driver && rounds->drive == BY_WALK)
            o->state.items[value_at] = limit;
    ir_add_operand(a->function, due, due);
    jump_with(a, due->block, o->state);
}

void add_offers(const Rounds *rounds, const Outline *outline, uint32_t strip)
{
    Function *function = rounds->loop->header->function;
    Offerer o = {rounds, outline, open_entry(rounds), .first = initial_of(rounds, rounds->driver)};
    Block *enter = newest_block(&o.a);
    FOR_EACH_PHI (phi, rounds->loop->header)
        PUSH(function->module->scratch, o.state, initial_of(rounds, phi));
    o.began = put(&o.a, IR_CLOCK, outline->number, 0, NULL);
    Inst *first_due = put(&o.a, IR_DEADLINE, outline->number, 1, &o.began);
    if (strip)
        offer_in_each_strip(&o, first_due, enter, strip);
    else
        offer_in_each_round(&o, first_due, enter);
    function->has_stale_types = true;
}

/* An offer is made between two rounds, and gives a state that the loop has between two later ones.
 * So the loop simply goes on from its header.
 *
 * An innermost loop is left and entered again for that, so that it keeps its one counter and makes
 * no call, as its typed version needs. Any other gets a further way back to its header. */
#include "codegen/parallel/offers.h"

#include "runtime/parallel/task.h"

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
    size_t index = 0;
    FOR_EACH_PHI (phi, o->rounds->loop->header) {
        if (phi == value)
            return o->state.items[index];
        index++;
    }
    return value;
}

/* Gives the rounds that are to be split, which is 0 if the offer is refused. */
static Inst *put_offer(Offerer *o)
{
    const Rounds *rounds = o->rounds;
    Assembler *a = &o->a;
    Inst *task = put(a, IR_TASK, o->outline->number, 0, NULL), *driver = now(o, rounds->driver);
    if (!rounds->step)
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
    Inst *call = put(a, IR_CALL, 0, 1, &left), *result = call;
    call->callee = outline->merger;
    FOR_EACH (argument, outline->arguments)
        ir_add_operand(a->function, call, now(o, argument));
    for (uint32_t i = 0; i < outline->results.count; i++)
        put(a, IR_RESULT, i + 1, 1, &call);
    InstList after = {0};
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

static Inst *put_length(Offerer *o)
{
    const Rounds *rounds = o->rounds;
    if (!rounds->step)
        return put(&o->a, IR_WALK_LENGTH, 0, OPERANDS(rounds->iterable, o->first));
    Inst *last = ir_operand(rounds->test, 1);
    return rounds->step > 0 ? put_builtin(&o->a, BI_SUBTRACT, OPERANDS(last, o->first))
                            : put_builtin(&o->a, BI_SUBTRACT, OPERANDS(o->first, last));
}

static void offer_once(Offerer *o, Block *enter, uint32_t work)
{
    enum { LEAST_WORK = 8000000 };
    Assembler *a = &o->a;
    bool is_forced = a->function->module->options.splits_always;
    InstList entering = {0}, initial = o->state;
    Block *join = new_join(o, &entering), *few = ir_block_new(a->function);
    Inst *many = small_in(a, is_forced ? 1 : LEAST_WORK / (work + 1));
    Inst *is_long = put_builtin(a, BI_AT_LEAST, OPERANDS(put_length(o), many));
    put_require(a, is_long, few);
    o->began = put(a, IR_CLOCK, 0, 0, NULL);
    offer_and_merge(o);
    jump_with(a, join, o->state);
    a->block = few;
    jump_with(a, join, initial);
    ir_jump(join, enter);
    enter_with(o, entering);
}

static Inst *add_phi(Block *block, Inst *first)
{
    Inst *phi = ir_inst_new(block->function, IR_PHI, 0, 1, &first);
    phi->type = first->type;
    return block->last && block->last->op != IR_PHI
               ? ir_insert_before(ir_first_after_phis(block), phi)
               : ir_append(block, phi);
}

static void offer_when_due(Offerer *o, Block *enter)
{
    Assembler *a = &o->a;
    Block *header = o->rounds->loop->header, *again = header;
    o->began = put(a, IR_CLOCK, 0, 0, NULL);
    Inst *first_due = put(a, IR_DEADLINE, o->outline->number, 1, &o->began), *due;
    if (o->rounds->loop->has_inner) {
        put_jump(a, enter);
        due = add_phi(header, first_due);
        while (due->uses.count < header->predecessors.count)
            ir_add_operand(a->function, due, due);
        ir_set_operand(due, 0, due);
        ir_set_operand(due, o->rounds->entry, first_due);
    } else {
        InstList entering = {0};
        again = new_join(o, &entering);
        jump_with(a, again, o->state);
        due = add_phi(again, first_due);
        ir_jump(again, enter);
        enter_with(o, entering);
    }
    Inst *phi = header->first;
    for (uint32_t i = 0; i < o->state.count; i++, phi = phi->next)
        o->state.items[i] = phi;

    *a = open_edge(header, header->successors[0]);
    put_require(a, put(a, IR_IS_DUE, 0, 1, &due), newest_block(a));
    offer_and_merge(o);
    Inst *later = put_typed(a, BI_NEXT_OFFER, type_of_kinds(TY_CURSOR), 0, NULL);
    ir_add_operand(a->function, due, later);
    jump_with(a, again, o->state);
}

void add_offers(const Rounds *rounds, const Outline *outline)
{
    Function *function = rounds->loop->header->function;
    const Task *task = &function->module->tasks.items[outline->number];
    Offerer o = {rounds, outline, open_entry(rounds), .first = initial_of(rounds, rounds->driver)};
    Block *enter = newest_block(&o.a);
    FOR_EACH_PHI (phi, rounds->loop->header)
        PUSH(function->module->scratch, o.state, initial_of(rounds, phi));
    if (task->flags & TASK_IS_TIGHT)
        offer_once(&o, enter, task->work);
    else
        offer_when_due(&o, enter);
    function->has_stale_types = true;
}

/* Finds the events that only keep a record, as in `if d < best then best := d; at := i; end if`. A
 * task leaves such an event out where `d` does not beat one that the task has noted before.
 *
 * That is valid if the event does nothing when its comparison fails, if it otherwise makes `d` the
 * record, and if nothing else changes the record. After an event the record is then at least as
 * good as its `d`, or is a NaN, which nothing beats. So the comparison would fail for what is left
 * out. Every `d` must be of one kind, since huge integers and reals are not ordered as one. */
#include "codegen/builtins/descriptor.h"
#include "codegen/parallel/slices.h"

enum { MOST_STEPS = 64 };

typedef struct {
    const Slices *slices;
    const Inst *comparison, *contender, *record;
    int steps; /* left before giving up */
} Check;

/* What is known on one way through the event. */
typedef struct {
    bool is_quiet;   /* it may be the way of an event that is left out */
    bool is_beaten;  /* the record is, or there is none yet */
    bool is_settled; /* it is at least as good as the contender */
} Way;

static bool is_record(const Check *c, const Inst *value)
{
    return in_same_web(c->slices, value, c->record);
}

static bool asks_if_no_record(const Check *c, const Inst *test)
{
    bool compares = ir_is_builtin(test, BI_EQUAL) || ir_is_builtin(test, BI_NOT_EQUAL);
    return (ir_is_builtin(test, BI_IS_OM) ||
            (compares && ir_is_word(ir_operand(test, 1), SETL_OM))) &&
           is_record(c, ir_operand(test, 0));
}

static bool check_block(Check *c, const Block *block, Way way);

static bool check_edge(Check *c, const Block *from, const Block *to, Way way)
{
    FOR_EACH_PHI (phi, to) {
        const Inst *operand = ir_operand(phi, ir_predecessor_index(to, from));
        if (!is_ordered(c->slices, phi) || in_same_web(c->slices, phi, operand))
            continue;
        if (way.is_quiet || (is_record(c, phi) && (operand != c->contender || !way.is_beaten)))
            return false;
        way.is_settled |= is_record(c, phi);
    }
    return block_is_ordered(c->slices, to) ? check_block(c, to, way) : way.is_settled;
}

static Way way_after(const Check *c, const Inst *condition, bool holds, Way way)
{
    bool is_comparison = condition == c->comparison;
    if (!is_comparison && !asks_if_no_record(c, condition))
        return way;
    if (holds != ir_is_builtin(condition, BI_NOT_EQUAL))
        return (Way){.is_beaten = true};
    way.is_settled |= is_comparison;
    return way;
}

static bool check_block(Check *c, const Block *block, Way way)
{
    if (--c->steps < 0)
        return false;
    for (const Inst *inst = ir_first_after_phis(block); inst != block->last; inst = inst->next)
        if (way.is_quiet && is_ordered(c->slices, inst) && inst != c->comparison &&
            !asks_if_no_record(c, inst))
            return false;
    if (!block->successors[1])
        return check_edge(c, block, block->successors[0], way);
    const Inst *condition = ir_operand(block->last, 0);
    return check_edge(c, block, block->successors[0], way_after(c, condition, true, way)) &&
           check_edge(c, block, block->successors[1], way_after(c, condition, false, way));
}

static bool is_in_event_alone(const Slices *s, const Event *event, const Block *block)
{
    FOR_EACH (other, s->events)
        if (&s->events.items[other_at] != event && event_passes(&other, block))
            return false;
    return event_passes(event, block);
}

static bool changes_only_in(const Check *c, const Event *event)
{
    const Slices *s = c->slices;
    bool is_carried = false;
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (!is_record(c, inst))
                continue;
            if (inst->op != IR_PHI)
                return false;
            is_carried |= block == s->rounds.loop->header;
            FOR_EACH (from, block->predecessors)
                if (cfg_loop_has(s->rounds.loop, from) &&
                    !is_record(c, ir_operand(inst, from_at)) && !is_in_event_alone(s, event, from))
                    return false;
        }
    return is_carried;
}

/* The comparison that holds just when this does not, NaN apart, with the contender first. */
static BuiltinId opposite_of(const Inst *comparison, size_t contender)
{
    unsigned holds_if = descriptor_of(comparison->builtin)->holds_if;
    bool wins_if_less = !!(holds_if & IF_LESS) == !contender;
    if (holds_if & IF_EQUAL)
        return wins_if_less ? BI_GREATER_THAN : BI_LESS_THAN;
    return wins_if_less ? BI_AT_LEAST : BI_AT_MOST;
}

static void try_comparison(const Slices *s, Event *event, const Inst *comparison)
{
    unsigned order = comparison->op == IR_BUILTIN
                         ? descriptor_of(comparison->builtin)->holds_if & IF_UNEQUAL
                         : 0;
    if ((order != IF_LESS && order != IF_GREATER) || !is_ordered(s, comparison))
        return;
    size_t place = is_ordered(s, ir_operand(comparison, 0));
    Inst *contender = ir_operand(comparison, place);
    Check check = {s, comparison, contender, ir_operand(comparison, !place), MOST_STEPS};
    if (!is_inside(s, contender) || is_ordered(s, contender) ||
        (!type_is(contender->type, TY_INTEGER) && !type_is(contender->type, TY_REAL)) ||
        !changes_only_in(&check, event) ||
        !check_block(&check, event->block, (Way){.is_quiet = true}))
        return;
    event->contender = contender;
    event->loses = opposite_of(comparison, place);
}

void find_threshold(const Slices *s, Event *event)
{
    if (event->edge != AT_END_OF_BLOCK || !is_ordered(s, event->block->last))
        return;
    try_comparison(s, event, ir_operand(event->block->last, 0));
    FOR_EACH (block, event->region)
        if (!event->contender && block->successors[1])
            try_comparison(s, event, ir_operand(block->last, 0));
}

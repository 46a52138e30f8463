/* Lists the places where a round comes to ordered code, and what that needs from the task. */
#include "codegen/parallel/slices.h"

typedef struct {
    Slices *slices;
    Event event;
    bool has_work;
    const Inst *stray; /* an instruction that needs a place or a cursor from another event */
} Lister;

static Arena *scratch_of(const Lister *l)
{
    return l->slices->survey->module->scratch;
}

static bool region_has(const Event *event, const Block *block)
{
    FOR_EACH (other, event->region)
        if (other == block)
            return true;
    return false;
}

bool event_passes(const Event *event, const Block *block)
{
    return region_has(event, block) || (block == event->block && event->edge == AT_END_OF_BLOCK);
}

static bool is_made_in(const Event *event, const Inst *value)
{
    return region_has(event, value->block) ||
           (value->block == event->block && event->edge == AT_END_OF_BLOCK && value->op != IR_PHI);
}

static void note_operand(Lister *l, const Inst *user, Inst *value)
{
    if (!is_inside(l->slices, value))
        return;
    if (is_ordered(l->slices, value)) {
        if (type_may_be(value->type, TY_CURSOR | TY_PLACE) && !is_made_in(&l->event, value))
            l->stray = user;
        return;
    }
    FOR_EACH (input, l->event.inputs)
        if (input == value)
            return;
    PUSH(scratch_of(l), l->event.inputs, value);
}

static void note_instructions(Lister *l, const Block *block)
{
    FOR_EACH_INST (inst, block) {
        if (inst->op == IR_PHI || !is_ordered(l->slices, inst))
            continue;
        l->has_work = true;
        FOR_EACH (use, inst->uses)
            note_operand(l, inst, use.value);
    }
}

static void follow_edge(Lister *l, const Block *from, Block *to)
{
    const Slices *s = l->slices;
    if (!to || !cfg_loop_has(s->rounds.loop, to))
        return;
    FOR_EACH_PHI (phi, to) {
        Inst *operand = ir_operand(phi, ir_predecessor_index(to, from));
        if (is_ordered(s, phi) && !in_same_web(s, phi, operand)) {
            l->has_work = true;
            note_operand(l, phi, operand);
        }
    }
    if (!block_is_ordered(s, to)) {
        l->event.next = to;
    } else if (!region_has(&l->event, to)) {
        PUSH(scratch_of(l), l->event.region, to);
        note_instructions(l, to);
        follow_edge(l, to, to->successors[0]);
        follow_edge(l, to, to->successors[1]);
    }
}

static bool add_event(Slices *s, const Block *block, size_t edge)
{
    bool follows_edges =
        edge != AT_END_OF_BLOCK || !block->successors[1] || is_ordered(s, block->last);
    Lister l = {s, .event = {block, edge, .follows_edges = follows_edges}};
    if (edge == AT_END_OF_BLOCK)
        note_instructions(&l, block);
    for (size_t i = 0; i < 2 && follows_edges; i++)
        if (edge == i || edge == AT_END_OF_BLOCK)
            follow_edge(&l, block, block->successors[i]);
    if (l.has_work)
        PUSH(scratch_of(&l), s->events, l.event);
    return !l.stray || refuse(s, l.stray, "updates an element in several steps");
}

bool find_events(Slices *s)
{
    s->events.count = 0;
    FOR_EACH (block, s->rounds.loop->blocks) {
        if (block_is_ordered(s, block))
            continue;
        if (!add_event(s, block, AT_END_OF_BLOCK))
            return false;
        if (block->successors[1] && !is_ordered(s, block->last) &&
            (!add_event(s, block, 0) || !add_event(s, block, 1)))
            return false;
    }
    for (uint32_t i = 0; i < s->events.count; i++)
        find_threshold(s, &s->events.items[i]);
    return true;
}

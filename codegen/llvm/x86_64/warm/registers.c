/* Gives out registers within a block. The value that loses its own is the one needed last. */
#include <assert.h>

#include "codegen/llvm/x86_64/warm/emitter.h"

void hold(Emitter *e, Register reg, Node *value, bool is_stored)
{
    e->now.values[reg] = value;
    e->now.taken |= ONLY(reg);
    e->now.stored = is_stored ? e->now.stored | ONLY(reg) : e->now.stored & ~ONLY(reg);
    e->ever_taken |= ONLY(reg);
    value->life->reg = reg;
}

void let_go(Emitter *e, Register reg)
{
    e->now.values[reg]->life->reg = NO_REGISTER;
    e->now.taken &= ~ONLY(reg);
}

void spill(Emitter *e, Register reg)
{
    assert(reg != NO_REGISTER);
    Node *value = e->now.values[reg];
    if (!(e->now.stored & ONLY(reg)))
        make_move(e, (Move){slot_of(e, value), spot_in(reg), value->yield});
    let_go(e, reg);
}

static Register wanted_by(const Node *value)
{
    enum { FURTHEST = 4 };
    for (int step = 0; step < FURTHEST && value && !is_constant_node(value); step++) {
        if (value->life->wanted != NO_REGISTER)
            return value->life->wanted;
        value = value->life->feeds;
    }
    return NO_REGISTER;
}

Register best_register(const Node *value, RegisterSet free)
{
    bool lasts = !is_constant_node(value) && value->life->outlives_call;
    if (lasts && (free & KEPT_BY_CALLS))
        free &= KEPT_BY_CALLS;
    Register wanted = wanted_by(value);
    if (wanted != NO_REGISTER && (free & ONLY(wanted)))
        return wanted;
    if (free & ~KEPT_BY_CALLS)
        free &= ~KEPT_BY_CALLS;
    return free ? __builtin_ctz(free) : NO_REGISTER;
}

/* By the order of the code, and round the loop in hand for a value that comes from before it. */
static uint32_t distance_to_use(const Emitter *e, const Node *value)
{
    enum { FAR = 1 << 24 };
    Life *life = value->life;
    while (life->passed < life->uses.count && life->uses.items[life->passed] <= e->position)
        life->passed++;
    uint32_t next = life->passed < life->uses.count ? life->uses.items[life->passed] : FAR;
    const NodeLoop *loop = e->block->loop;
    const BlockLife *head = loop ? life_of_block(loop->header) : NULL;
    if (!head || next < head->end || e->position >= head->end)
        return next - e->position;
    uint32_t last = life->passed ? life->uses.items[life->passed - 1] : 0;
    if (last >= head->start && lives_into(loop->header, value))
        return head->end - e->position + last - head->start;
    return FAR + next;
}

static Register least_needed(const Emitter *e, RegisterSet candidates)
{
    Register best = NO_REGISTER;
    uint64_t furthest = 0;
    FOR_EACH_REGISTER (reg, candidates) {
        uint64_t distance = distance_to_use(e, e->now.values[reg]) + UINT64_C(1);
        distance *= e->now.stored & ONLY(reg) ? 2 : 1;
        if (distance > furthest)
            best = reg, furthest = distance;
    }
    return best;
}

static Register pin(Emitter *e, Register reg)
{
    e->pinned |= ONLY(reg);
    e->ever_taken |= ONLY(reg);
    return reg;
}

static RegisterSet free_for(const Emitter *e, const Node *value)
{
    return bank_of(value) & ~e->now.taken & ~e->pinned;
}

Register take_register(Emitter *e, const Node *value)
{
    Register reg = best_register(value, free_for(e, value));
    if (reg == NO_REGISTER)
        spill(e, reg = least_needed(e, bank_of(value) & ~e->pinned));
    return pin(e, reg);
}

Register in_register(Emitter *e, Node *value)
{
    if (register_of(value) != NO_REGISTER)
        return pin(e, value->life->reg);
    Register reg = take_register(e, value);
    make_move(e, (Move){spot_in(reg), spot_of(e, value), value->yield});
    if (!is_constant_node(value))
        hold(e, reg, value, true);
    return reg;
}

/* A value that is soon needed again is worth a register that is free. */
Source source_for(Emitter *e, Node *value)
{
    enum { SOON = 16 };
    if (value->op == N_NUMBER || value->op == N_DATUM)
        return (Source){x86_memory(RIP, 0), value};
    if (is_constant_node(value) || value->life->reg != NO_REGISTER ||
        (!dies_here(e, value) && free_for(e, value) && distance_to_use(e, value) < SOON))
        return from_register(in_register(e, value));
    return (Source){x86_memory(RBP, slot_of(e, value).offset), NULL};
}

void vacate(Emitter *e, Register reg, RegisterSet avoided)
{
    if (!(e->now.taken & ONLY(reg)))
        return;
    Node *value = e->now.values[reg];
    Register other = best_register(value, free_for(e, value) & ~avoided);
    if (other == NO_REGISTER) {
        spill(e, reg);
        return;
    }
    make_move(e, (Move){spot_in(other), spot_in(reg), value->yield});
    let_go(e, reg);
    hold(e, other, value, e->now.stored & ONLY(reg));
}

void let_dying_go(Emitter *e)
{
    FOR_EACH (operand, e->node->in)
        if (dies_here(e, operand) && operand->life->reg != NO_REGISTER)
            let_go(e, operand->life->reg);
}

Register result_register(Emitter *e)
{
    let_dying_go(e);
    e->pinned &= e->now.taken;
    Register reg = take_register(e, e->node);
    hold(e, reg, e->node, false);
    return reg;
}

Register result_register_with(Emitter *e, Node *first)
{
    Register reg = register_of(first);
    if (reg != NO_REGISTER && dies_here(e, first)) {
        let_go(e, pin(e, reg));
    } else {
        if (reg != NO_REGISTER)
            pin(e, reg);
        reg = take_register(e, e->node);
        make_move(e, (Move){spot_in(reg), spot_of(e, first), first->yield});
    }
    hold(e, reg, e->node, false);
    return reg;
}

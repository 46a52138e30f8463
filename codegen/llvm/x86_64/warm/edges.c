/* Where values are when a block with several predecessors starts, and the moves that put them
 * there.
 */
#include <stdlib.h>

#include "codegen/llvm/x86_64/warm/emitter.h"

static bool is_phi_of(const Node *value, const NodeBlock *block)
{
    return value->op == N_PHI && value->block == block;
}

static void settle(Emitter *e, Registers *entry, Register reg, Node *value, bool is_stored)
{
    entry->values[reg] = value;
    entry->taken |= ONLY(reg);
    entry->stored |= is_stored ? ONLY(reg) : 0;
    e->ever_taken |= ONLY(reg);
    if (value->op == N_PHI || is_stored)
        value->life->wanted = reg;
}

/* Tries `likely` first. */
static Register find_in(const Registers *registers, const Node *value, Register likely)
{
    if (likely != NO_REGISTER && (registers->taken & ONLY(likely)) &&
        registers->values[likely] == value)
        return likely;
    FOR_EACH_REGISTER (reg, registers->taken)
        if (registers->values[reg] == value)
            return reg;
    return NO_REGISTER;
}

/* Joins */

static bool is_stored_on_every_way(const NodeBlock *block, const Node *value)
{
    const Registers *before = life_of_block(block->dominator)->exit;
    Register reg = before ? find_in(before, value, value->life->reg) : NO_REGISTER;
    return before && (reg == NO_REGISTER || (before->stored & ONLY(reg)));
}

/* Values stay where they are, and so does a phi's operand if it can. */
static void settle_join(Emitter *e, const NodeBlock *block, uint32_t way, Registers *entry)
{
    FOR_EACH_REGISTER (reg, e->now.taken) {
        Node *value = e->now.values[reg];
        Register wanted = value->life->wanted;
        if (lives_into(block, value))
            settle(e, entry, reg, value, is_stored_on_every_way(block, value));
        value->life->wanted = wanted;
    }
    Nodes homeless = {0};
    FOR_EACH (phi, block->phis) {
        const Node *operand = input(phi, way);
        Register reg = register_of(operand);
        if (reg != NO_REGISTER && !(entry->taken & ONLY(reg)))
            settle(e, entry, reg, phi, false);
        else if (reg != NO_REGISTER || operand->op != N_PHI ||
                 operand->life->slot != phi->life->slot)
            PUSH(e->g->arena, homeless, phi);
    }
    FOR_EACH (phi, homeless) {
        Register reg = best_register(phi, bank_of(phi) & ~entry->taken);
        if (reg != NO_REGISTER)
            settle(e, entry, reg, phi, false);
    }
}

/* Loops */

/* What the hot blocks of a loop need, but for those of inner loops. */
typedef struct {
    Nodes used;       /* of the values at its head, each with a weight */
    uint32_t room[2]; /* for such words, and others */
    bool has_call;
} Needs;

static void weigh_operands(Emitter *e, const NodeBlock *head, const Node *node, Needs *needs)
{
    enum { READ_AND_WRITTEN = 3 };
    FOR_EACH (value, node->in) {
        if (is_constant_node(value) || !(is_phi_of(value, head) || lives_into(head, value)))
            continue;
        if (value->mark != e->g->marks) {
            value->mark = e->g->marks;
            value->life->weight = 0;
            PUSH(e->g->arena, needs->used, value);
        }
        value->life->weight += is_phi_of(value, head) ? READ_AND_WRITTEN : 1;
    }
}

static int heaviest_first(const void *left, const void *right)
{
    const Life *a = (*(Node *const *)left)->life, *b = (*(Node *const *)right)->life;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static Needs needs_of_loop(Emitter *e, const NodeLoop *loop)
{
    enum { LEAST_PRESSURE = 2, MOST_PRESSURE = 7 };
    Needs needs = {.has_call = loop->has_inner};
    uint32_t pressure[2] = {LEAST_PRESSURE, LEAST_PRESSURE};
    e->g->marks++;
    FOR_EACH (block, loop->blocks) {
        if (block->coldness != loop->header->coldness)
            continue;
        const BlockLife *life = life_of_block(block);
        needs.has_call |= life->has_call;
        for (size_t bank = 0; bank < 2; bank++)
            if (life->pressure[bank] > pressure[bank])
                pressure[bank] =
                    life->pressure[bank] < MOST_PRESSURE ? life->pressure[bank] : MOST_PRESSURE;
        FOR_EACH (node, block->nodes)
            weigh_operands(e, loop->header, node, &needs);
    }
    needs.room[0] = __builtin_popcount(FOR_WORDS) - pressure[0];
    needs.room[1] = __builtin_popcount(FOR_VECTORS) - pressure[1];
    if (needs.used.count)
        qsort(needs.used.items, needs.used.count, sizeof(Node *), heaviest_first);
    return needs;
}

/* RAX and RDX stay free for the instructions that insist on them. Where there are calls, a value
 * that lives past them has one of the registers that they keep, or else only a phi has any. */
static RegisterSet suitable(const Needs *needs, const Node *value, const NodeBlock *head,
                            const Registers *entry)
{
    RegisterSet free = bank_of(value) & ~(entry->taken | ONLY(RAX) | ONLY(RDX));
    if (!needs->has_call)
        return free;
    if (!is_phi_of(value, head))
        return free & KEPT_BY_CALLS;
    return value->life->outlives_call && (free & KEPT_BY_CALLS) ? free & KEPT_BY_CALLS : free;
}

static void settle_in_loop(Emitter *e, Needs *needs, const NodeBlock *head, Node *value,
                           Register now, Registers *entry)
{
    RegisterSet free = suitable(needs, value, head, entry);
    if (!free || !needs->room[!is_word(value)])
        return;
    needs->room[!is_word(value)]--;
    if (now != NO_REGISTER && (free & ONLY(now)))
        free = ONLY(now);
    else if (free & ~e->now.taken)
        free &= ~e->now.taken;
    settle(e, entry, best_register(value, free), value, !is_phi_of(value, head));
}

/* What the loop uses most gets a register. All that it does not change is stored before it. */
static void settle_loop(Emitter *e, const NodeBlock *head, uint32_t way, Registers *entry)
{
    Needs needs = needs_of_loop(e, head->loop);
    FOR_EACH (value, needs.used)
        settle_in_loop(e, &needs, head, value,
                       register_of(is_phi_of(value, head) ? input(value, way) : value), entry);
    FOR_EACH (phi, head->phis)
        if (phi->mark != e->g->marks && !needs.has_call &&
            register_of(input(phi, way)) != NO_REGISTER)
            settle_in_loop(e, &needs, head, phi, register_of(input(phi, way)), entry);
    FOR_EACH_REGISTER (reg, e->now.taken & ~entry->taken & KEPT_BY_CALLS) {
        Node *value = e->now.values[reg];
        if (value->mark != e->g->marks && lives_into(head, value) && !head->loop->has_inner)
            settle_in_loop(e, &needs, head, value, reg, entry);
    }
}

static void plan_moves(Emitter *e, const NodeBlock *to, uint32_t way, const Registers *entry)
{
    FOR_EACH (phi, to->phis) {
        Register reg = find_in(entry, phi, phi->life->wanted);
        plan_move(e, reg == NO_REGISTER ? slot_of(e, phi) : spot_in(reg),
                  spot_of(e, input(phi, way)), phi->yield);
    }
    FOR_EACH_REGISTER (reg, entry->taken)
        if (!is_phi_of(entry->values[reg], to))
            plan_move(e, spot_in(reg), spot_of(e, entry->values[reg]), entry->values[reg]->yield);
    FOR_EACH_REGISTER (reg, e->now.taken & ~e->now.stored) {
        Node *value = e->now.values[reg];
        if (!lives_into(to, value))
            continue;
        Register there = find_in(entry, value, reg);
        if (there == NO_REGISTER || (entry->stored & ONLY(there)))
            plan_move(e, slot_of(e, value), spot_in(reg), value->yield);
    }
}

void plan_edge(Emitter *e, NodeBlock *to)
{
    BlockLife *life = life_of_block(to);
    uint32_t way = position_among(to->predecessors, e->block);
    if (!life->entry) {
        life->entry = NEW(e->g->arena, Registers);
        (is_loop_head(to) ? settle_loop : settle_join)(e, to, way, life->entry);
    }
    plan_moves(e, to, way, life->entry);
}

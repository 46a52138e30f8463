/* Writes a function's blocks in their order. */
#include "codegen/llvm/x86_64/warm/emitter.h"

static void take_up_registers(Emitter *e, const NodeBlock *block)
{
    const Registers *entry = life_of_block(block)->entry;
    FOR_EACH_REGISTER (reg, e->now.taken)
        let_go(e, reg);
    FOR_EACH_REGISTER (reg, entry->taken) {
        Node *value = entry->values[reg];
        if (lives_into(block, value) || (value->op == N_PHI && value->block == block))
            hold(e, reg, value, entry->stored & ONLY(reg));
    }
}

/* A value that dies as an argument had best be computed in that register. */
static void note_wishes(const Node *call)
{
    Passing passing = {0};
    for (uint32_t i = 1; i < call->in.count; i++) {
        const Node *value = input(call, i);
        Passage passage = next_passage(&passing, !is_word(value));
        if (passage.way == AS_WORD && !is_constant_node(value) && value->life->last_user == call &&
            !value->life->is_shared)
            value->life->wanted = x86_argument_registers[passage.index];
    }
}

static void find_last_users(const NodeBlock *block)
{
    const uint64_t *live_out = life_of_block(block)->live_out;
    FOR_EACH (node, block->nodes)
        FOR_EACH (operand, node->in)
            if (!is_constant_node(operand))
                operand->life->last_user = is_among(live_out, operand) ? NULL : node;
    FOR_EACH (node, block->nodes)
        if (node->op == N_CALL)
            note_wishes(node);
}

static void hand_registers_on(Emitter *e, const NodeBlock *block)
{
    Registers *exit = life_of_block(block)->exit = arena_copy(e->g->arena, &e->now, sizeof e->now);
    FOR_EACH (successor, block->successors)
        life_of_block(successor)->entry = exit;
}

static void emit_end(Emitter *e, NodeBlock *block, const Node *end)
{
    if (end->op == N_RETURN) {
        emit_return(e, end);
    } else if (end->op == N_TRAP) {
        x86_trap(e->code);
    } else if (end->op == N_JUMP) {
        plan_edge(e, e->otherwise = block->successors.items[0]);
        make_planned_moves(e);
    } else if (end->op == N_SWITCH) {
        emit_switch(e, block);
        hand_registers_on(e, block);
    } else {
        emit_test(e, end);
        hand_registers_on(e, block);
        e->condition = end->condition;
        e->taken = block->successors.items[0];
        e->otherwise = block->successors.items[1];
    }
}

static void emit_node(Emitter *e, Node *node)
{
    e->node = node;
    e->pinned = 0;
    go_on_at_site(e->g->assembly, node->site);
    if (node == e->block->end)
        emit_end(e, e->block, node);
    else if (node->op == N_CALL)
        emit_call(e, node);
    else
        emit_operation(e, node);
    let_dying_go(e);
    if (node->yield && !node->uses && node->life->reg != NO_REGISTER)
        let_go(e, node->life->reg);
    e->position++;
}

/* An edge that needs no moves needs no code. */
static bool is_passed_over(Emitter *e, NodeBlock *block)
{
    if (block->nodes.count > 1 || block->end->op != N_JUMP || block->predecessors.count != 1)
        return false;
    plan_edge(e, block->successors.items[0]);
    bool is_idle = !e->moves.count;
    e->moves.count = 0;
    if (is_idle)
        forward_block(e, block, block->successors.items[0]);
    return is_idle;
}

static void emit_block(Emitter *e, NodeBlock *block)
{
    e->block = block;
    e->position = life_of_block(block)->start;
    e->in_flags = NULL;
    if (block->id)
        take_up_registers(e, block);
    if (is_passed_over(e, block))
        return;
    begin_block_code(e, block);
    find_last_users(block);
    FOR_EACH (node, block->nodes)
        emit_node(e, node);
}

uint32_t emit_function(Graph *g)
{
    Emitter e = {g, .code = g->assembly->code};
    go_on_at_site(g->assembly, 0);
    uint32_t body = begin_frame(&e);
    receive_parameters(&e, g->blocks.items[0]);
    FOR_EACH (block, g->blocks)
        emit_block(&e, block);
    begin_block_code(&e, NULL);
    go_on_at_site(g->assembly, 0);
    write_pool(&e);
    return finish_frame(&e, body);
}

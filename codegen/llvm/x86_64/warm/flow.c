/* Straightens the blocks that fast paths leave behind. A count of uses may be too high here, but
 * never too low. A block that is done away with keeps no edge. */
#include "codegen/llvm/x86_64/warm/graph.h"

enum {
    LONGEST_JUNCTION = 3, /* in nodes, each of which is copied for every way in */
    LONGEST_ARM = 2,      /* of those that are run in any case, to save a branch */
    MOST_SELECTS = 2,
};

static NodeBlock *only_successor(const NodeBlock *block)
{
    return block->successors.count == 1 && block->end->op == N_JUMP ? block->successors.items[0]
                                                                    : NULL;
}

static void move_nodes(Graph *g, NodeBlock *from, NodeBlock *to)
{
    FOR_EACH (node, from->nodes) {
        node->block = to;
        PUSH(g->arena, to->nodes, node);
    }
    from->nodes.count = 0;
}

static void absorb_successors(Graph *g, NodeBlock *block)
{
    for (NodeBlock *next; (next = only_successor(block)) && next != block &&
                          next->predecessors.count == 1 && !next->phis.count;) {
        move_nodes(g, next, block);
        block->end = next->end;
        block->cases = next->cases;
        block->unlikely = next->unlikely;
        block->successors = next->successors;
        FOR_EACH (after, block->successors)
            after->predecessors.items[position_among(after->predecessors, next)] = block;
        next->successors = next->predecessors = (NodeBlocks){0};
    }
}

static void detach(NodeBlock *block)
{
    FOR_EACH (successor, block->successors)
        drop_predecessor(successor, block);
    block->successors.count = block->predecessors.count = 0;
}

/* For a block with nothing but a jump. */
static void bypass(Graph *g, NodeBlock *block, NodeBlock *to)
{
    uint32_t position = position_among(to->predecessors, block), kept = 0;
    FOR_EACH (from, block->predecessors) {
        if (position_among(from->successors, to) < from->successors.count) {
            block->predecessors.items[kept++] = from;
            continue;
        }
        from->successors.items[position_among(from->successors, block)] = to;
        PUSH(g->arena, to->predecessors, from);
        FOR_EACH (phi, to->phis)
            add_input(g, phi, input(phi, position));
    }
    block->predecessors.count = kept;
    if (!kept)
        detach(block);
}

static uint32_t uses_among(Nodes operands, const NodeBlock *block)
{
    uint32_t count = 0;
    FOR_EACH (operand, operands)
        count += operand->block == block;
    return count;
}

/* Whether its values serve only its own end, and the phis that it leads to. */
static bool keeps_values_to_itself(const NodeBlock *block)
{
    uint32_t all = 0, own = uses_among(block->end->in, block);
    FOR_EACH (phi, block->phis)
        all += phi->uses;
    FOR_EACH (node, block->nodes) {
        if (!is_pure_node(node))
            return false;
        all += node->uses;
        own += uses_among(node->in, block);
    }
    FOR_EACH (successor, block->successors) {
        uint32_t position = position_among(successor->predecessors, block);
        FOR_EACH (phi, successor->phis)
            own += input(phi, position)->block == block;
    }
    return own == all;
}

static bool gains_by_copying(const NodeBlock *block)
{
    if (block->end->op != N_BRANCH)
        return block->end->op == N_JUMP && !block->nodes.count;
    FOR_EACH (phi, block->phis)
        FOR_EACH (operand, phi->in)
            if (is_truth(phi) || operand->op == N_NUMBER)
                return true;
    return false;
}

/* It joins ways only to go on by what each brings. */
static bool is_junction(const NodeBlock *block)
{
    FOR_EACH (from, block->predecessors)
        if (from == block || dominates(block, from))
            return false;
    return block->phis.count && block->nodes.count <= LONGEST_JUNCTION && !is_loop_head(block) &&
           gains_by_copying(block) && keeps_values_to_itself(block);
}

/* While a junction is copied, each of its nodes has its copy as the next alike. */
static Node *copied(const NodeBlock *junction, Node *node)
{
    return node->block == junction ? node->next_alike : node;
}

static Node *copy_into(Graph *g, const NodeBlock *junction, const Node *node, NodeBlock *into)
{
    Node *copy = copy_node(g, node);
    copy->block = into;
    FOR_EACH (operand, node->in)
        add_input(g, copy, copied(junction, operand));
    return copy;
}

static void copy_junction(Graph *g, NodeBlock *junction, uint32_t way)
{
    NodeBlock *from = junction->predecessors.items[way];
    if (!only_successor(from))
        from = split_edge(g, from, position_among(from->successors, junction));
    FOR_EACH (phi, junction->phis)
        phi->next_alike = input(phi, way);
    FOR_EACH (node, junction->nodes)
        PUSH(g->arena, from->nodes, node->next_alike = copy_into(g, junction, node, from));
    from->end = copy_into(g, junction, junction->end, from);
    from->unlikely = junction->unlikely;
    from->successors.count = 0;
    FOR_EACH (successor, junction->successors) {
        uint32_t position = position_among(successor->predecessors, junction);
        add_edge(g, from, successor);
        FOR_EACH (phi, successor->phis)
            add_input(g, phi, copied(junction, input(phi, position)));
    }
}

static void dissolve(Graph *g, NodeBlock *junction)
{
    for (uint32_t way = 0; way < junction->predecessors.count; way++)
        copy_junction(g, junction, way);
    detach(junction);
}

static bool is_short_arm(const NodeBlock *arm)
{
    if (arm->predecessors.count != 1 || arm->phis.count || arm->nodes.count > LONGEST_ARM)
        return false;
    FOR_EACH (node, arm->nodes)
        if (!is_pure_node(node) || node->yield != GIVES_WORD)
            return false;
    return only_successor(arm);
}

static bool can_select(const NodeBlock *join, const uint32_t positions[2])
{
    uint32_t count = 0;
    FOR_EACH (phi, join->phis)
        if (input(phi, positions[0]) != input(phi, positions[1]))
            count += phi->yield == GIVES_WORD ? 1 : MOST_SELECTS + 1;
    return count <= MOST_SELECTS;
}

static void select_for_phi(Graph *g, NodeBlock *block, Node *phi, const uint32_t positions[2])
{
    if (input(phi, positions[0]) == input(phi, positions[1]))
        return;
    Node *choice =
        node_on(g, N_SELECT, GIVES_WORD, input(phi, positions[0]), input(phi, positions[1]));
    add_input(g, choice, input(block->end, 0));
    choice->condition = block->end->condition;
    choice->block = block;
    choice->site = block->end->site;
    choice->uses = 1;
    PUSH(g->arena, block->nodes, choice);
    phi->in.items[positions[0]] = phi->in.items[positions[1]] = choice;
}

/* A branch whose ways meet again at once may be one that the processor cannot foresee. */
static void select_instead(Graph *g, NodeBlock *block)
{
    NodeBlock *lasts[2], *joins[2];
    uint32_t positions[2];
    for (size_t i = 0; i < 2; i++) {
        NodeBlock *next = block->successors.items[i];
        lasts[i] = is_short_arm(next) ? next : block;
        joins[i] = lasts[i] == block ? next : only_successor(next);
    }
    if (joins[0] != joins[1])
        return;
    for (size_t i = 0; i < 2; i++)
        positions[i] = position_among(joins[0]->predecessors, lasts[i]);
    if (!can_select(joins[0], positions))
        return;
    for (size_t i = 0; i < 2; i++)
        if (lasts[i] != block)
            move_nodes(g, lasts[i], block);
    FOR_EACH (phi, joins[0]->phis)
        select_for_phi(g, block, phi, positions);
    NodeBlock *dropped = lasts[1] != block ? lasts[1] : lasts[0];
    end_with_jump(block, block->successors.items[dropped == block->successors.items[0]]);
    detach(dropped);
}

void straighten_flow(Graph *g)
{
    FOR_EACH (block, g->blocks) {
        absorb_successors(g, block);
        NodeBlock *next = only_successor(block);
        if (block_at && next && next != block && !block->phis.count && !block->nodes.count)
            bypass(g, block, next);
        else if (block->successors.count && is_junction(block))
            dissolve(g, block);
    }
    FOR_EACH (block, g->blocks)
        if (block->successors.count && block->end->op == N_BRANCH && !block->unlikely)
            select_instead(g, block);
}

static bool is_detour_to_call(const NodeBlock *block)
{
    const NodeBlock *next = only_successor(block);
    if (!next || next->predecessors.count < 2 || block->predecessors.count > 1)
        return false;
    FOR_EACH (node, block->nodes)
        if (node->op == N_CALL)
            return true;
    return false;
}

/* A call costs more than going out of line for it, and the other way then keeps its registers. */
static void guess_at_branch(NodeBlock *block)
{
    NodeBlock *const *ways = block->successors.items;
    if (block->end->op == N_BRANCH && !block->unlikely && ways[0]->loop == ways[1]->loop &&
        is_detour_to_call(ways[0]) != is_detour_to_call(ways[1]))
        block->unlikely = is_detour_to_call(ways[0]) ? 1 : 2;
}

void split_edges(Graph *g)
{
    FOR_EACH (block, g->blocks)
        absorb_successors(g, block);
    FOR_EACH (block, g->blocks) {
        if (!block->successors.count || block->end->op == N_JUMP)
            continue;
        guess_at_branch(block);
        FOR_EACH (successor, block->successors)
            if (successor->predecessors.count > 1)
                split_edge(g, block, successor_at);
    }
    order_blocks(g);
}

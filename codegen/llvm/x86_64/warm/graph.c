#include "codegen/llvm/x86_64/warm/graph.h"

#include <string.h>

Node *bare_node(Graph *g, Operation op, Yield yield)
{
    Node *node = NEW(g->arena, Node);
    node->op = op;
    node->yield = yield;
    node->site = g->site;
    node->in = (Nodes){node->first_operands, 0, COUNT_OF(node->first_operands)};
    g->node_count++;
    return node;
}

void add_input(Graph *g, Node *node, Node *operand)
{
    PUSH(g->arena, node->in, operand);
    operand->uses++;
}

Node *node_on(Graph *g, Operation op, Yield yield, Node *a, Node *b)
{
    Node *node = bare_node(g, op, yield);
    add_input(g, node, a);
    if (b)
        add_input(g, node, b);
    return node;
}

Node *copy_node(Graph *g, const Node *node)
{
    Node *copy = bare_node(g, node->op, node->yield);
    Nodes in = copy->in;
    *copy = *node;
    copy->in = in;
    copy->uses = 0;
    return copy;
}

Node *new_phi(Graph *g, NodeBlock *block, Yield yield)
{
    Node *phi = bare_node(g, N_PHI, yield);
    phi->block = block;
    PUSH(g->arena, block->phis, phi);
    return phi;
}

NodeTable new_node_table(Graph *g, uint32_t count)
{
    uint32_t size = 1U << (32 - __builtin_clz(count | 1));
    return (NodeTable){NEW_ARRAY(g->arena, Node *, size), size - 1};
}

static uint64_t mixed(uint64_t hash, uint64_t word)
{
    return (hash ^ hash >> 32 ^ word) * UINT64_C(0x9e3779b97f4a7c15);
}

static uint32_t hash_of(const Node *node)
{
    uint64_t hash = mixed(node->op + (node->version << 8), (uint64_t)node->number);
    if (node->op == N_SYMBOL)
        hash = mixed(hash, (uintptr_t)node->symbol);
    for (size_t i = 0; node->op == N_DATUM && i < LANES; i++)
        hash = mixed(hash, node->lanes[i]);
    FOR_EACH (operand, node->in)
        hash = mixed(hash, (uintptr_t)operand);
    return hash >> 32;
}

static bool are_alike(const Node *a, const Node *b)
{
    if (a->op != b->op || a->number != b->number || a->yield != b->yield || a->test != b->test ||
        a->condition != b->condition || a->bytes != b->bytes || a->opcode != b->opcode ||
        a->version != b->version || a->in.count != b->in.count)
        return false;
    FOR_EACH (operand, a->in)
        if (operand != input(b, operand_at))
            return false;
    return a->op == N_DATUM ? memcmp(a->lanes, b->lanes, VECTOR_BYTES) == 0
                            : a->op != N_SYMBOL || a->symbol == b->symbol;
}

Node **find_alike(const NodeTable *table, const Node *node)
{
    Node **link = &table->first[hash_of(node) & table->mask];
    while (*link && !are_alike(*link, node))
        link = &(*link)->next_alike;
    return link;
}

static Node *intern(Graph *g, const Node *constant)
{
    Node **link = find_alike(&g->constants, constant);
    if (!*link)
        *link = copy_node(g, constant);
    return *link;
}

Node *number_node(Graph *g, int64_t number)
{
    return intern(g, &(Node){N_NUMBER, GIVES_WORD, .number = number, .zeros = ~(uint64_t)number,
                             .ones = (uint64_t)number, .is_modest = number == (int32_t)number});
}

Node *address_node(Graph *g, Symbol *symbol, int64_t offset)
{
    return intern(
        g, &(Node){symbol ? N_SYMBOL : N_FRAME, GIVES_WORD, .number = offset, .symbol = symbol});
}

Node *datum_node(Graph *g, Yield yield, const uint64_t lanes[LANES])
{
    Node datum = {N_DATUM, yield, .lanes = arena_copy(g->arena, lanes, VECTOR_BYTES),
                  .is_modest = true};
    for (size_t i = 0; i < LANES; i++)
        datum.is_modest &= (int64_t)lanes[i] == (int32_t)lanes[i];
    return intern(g, &datum);
}

Node *zero_node(Graph *g, Yield yield)
{
    return yield == GIVES_WORD ? number_node(g, 0) : datum_node(g, yield, (uint64_t[LANES]){0});
}

int32_t take_room(Graph *g, uint32_t bytes, uint32_t alignment)
{
    give_up_unless(g->assembly, alignment <= SECTION_ALIGNMENT);
    g->frame_bytes = (g->frame_bytes + bytes + alignment - 1) & -alignment;
    return -(int32_t)g->frame_bytes;
}

NodeBlock *new_node_block(Graph *g)
{
    NodeBlock *block = NEW(g->arena, NodeBlock);
    PUSH(g->arena, g->blocks, block);
    return block;
}

uint32_t position_among(NodeBlocks blocks, const NodeBlock *block)
{
    uint32_t at = 0;
    while (at < blocks.count && blocks.items[at] != block)
        at++;
    return at;
}

void add_edge(Graph *g, NodeBlock *from, NodeBlock *to)
{
    PUSH(g->arena, from->successors, to);
    PUSH(g->arena, to->predecessors, from);
}

void drop_predecessor(NodeBlock *block, const NodeBlock *predecessor)
{
    uint32_t at = position_among(block->predecessors, predecessor);
    block->predecessors.items[at] = block->predecessors.items[--block->predecessors.count];
    FOR_EACH (phi, block->phis)
        phi->in.items[at] = phi->in.items[--phi->in.count];
}

void end_with_jump(NodeBlock *block, NodeBlock *successor)
{
    FOR_EACH (other, block->successors)
        if (other != successor)
            drop_predecessor(other, block);
    block->successors.items[0] = successor;
    block->successors.count = 1;
    block->end->op = N_JUMP;
    block->end->in.count = 0;
    block->unlikely = 0;
}

NodeBlock *split_edge(Graph *g, NodeBlock *from, uint32_t successor)
{
    NodeBlock *edge = new_node_block(g), *to = from->successors.items[successor];
    edge->end = bare_node(g, N_JUMP, GIVES_NOTHING);
    edge->depth = from->depth < to->depth ? from->depth : to->depth;
    PUSH(g->arena, edge->predecessors, from);
    PUSH(g->arena, edge->successors, to);
    to->predecessors.items[position_among(to->predecessors, from)] = edge;
    return from->successors.items[successor] = edge;
}

static bool is_needed_anyway(const Node *node)
{
    return node->op >= N_STORE || node->is_volatile;
}

static void mark_used(Graph *g, Node *node)
{
    node->mark = g->marks;
    node->uses = 0;
    for (uint32_t i = 0; i < node->in.count; i++) {
        Node *operand = node->in.items[i] = resolved(input(node, i));
        if (operand->mark != g->marks)
            mark_used(g, operand);
        operand->uses++;
    }
}

static void keep_marked(const Graph *g, Nodes *nodes)
{
    uint32_t count = 0;
    FOR_EACH (node, *nodes)
        if (node->mark == g->marks)
            nodes->items[count++] = node;
    nodes->count = count;
}

void remove_unused_nodes(Graph *g)
{
    g->marks++;
    FOR_EACH (block, g->blocks) {
        FOR_EACH (node, block->nodes)
            if (is_needed_anyway(node) && node->mark != g->marks)
                mark_used(g, node);
        mark_used(g, block->end);
    }
    FOR_EACH (block, g->blocks) {
        keep_marked(g, &block->phis);
        keep_marked(g, &block->nodes);
    }
}

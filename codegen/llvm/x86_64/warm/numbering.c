/* Adds each node again, in the order of the blocks, so that it is folded or meets an earlier twin.
 *
 * Memory has a version for each sort, which a store or a call renews. Two loads are twins only if
 * they read the same version. */
#include <string.h>

#include "codegen/llvm/x86_64/warm/graph.h"

typedef struct {
    uint32_t of_sort[MOST_SORTS];
} Versions;

static uint32_t sorts_changed_by(const Node *node)
{
    if (node->op != N_STORE && node->op != N_COUNT && node->op != N_CALL)
        return 0;
    return node->sort == ANY_SORT ? UINT32_MAX : 1U << node->sort | 1U << ANY_SORT;
}

void note_changes_in_loops(Graph *g)
{
    FOR_EACH (block, g->blocks) {
        uint32_t changed = 0;
        FOR_EACH (node, block->nodes)
            changed |= sorts_changed_by(node);
        for (NodeLoop *loop = block->loop; loop && changed; loop = loop->parent)
            loop->changed |= changed;
    }
}

static void renew(Graph *g, Versions *versions, uint32_t sorts)
{
    uint32_t version = ++g->marks;
    for (size_t sort = 0; sort < MOST_SORTS; sort++)
        if (sorts >> sort & 1)
            versions->of_sort[sort] = version;
}

static Versions *versions_at_start(Graph *g, const NodeBlock *block)
{
    Versions *versions = NEW(g->arena, Versions);
    const Versions *first = NULL;
    uint32_t differing = 0;
    FOR_EACH (from, block->predecessors) {
        const Versions *theirs = from->note;
        if (from->id >= block->id)
            differing |= dominates(block, from) ? block->loop->changed : UINT32_MAX;
        else if (!first)
            *versions = *(first = theirs);
        else
            for (size_t sort = 0; sort < MOST_SORTS; sort++)
                differing |= (uint32_t)(theirs->of_sort[sort] != first->of_sort[sort]) << sort;
    }
    if (differing || !first)
        renew(g, versions, first ? differing : UINT32_MAX);
    return versions;
}

/* The one value that a phi passes on, or NULL. */
static Node *sole_value(Node *phi)
{
    Node *sole = NULL;
    FOR_EACH (operand, phi->in) {
        Node *value = resolved(operand);
        if (value != phi && sole && value != sole)
            return NULL;
        sole = value == phi ? sole : value;
    }
    return sole;
}

static void remove_idle_phis(Graph *g)
{
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        FOR_EACH (block, g->blocks)
            FOR_EACH (phi, block->phis)
                if (!phi->same && (phi->same = sole_value(phi)))
                    has_changed = true;
    }
}

static void learn_from_operands(Node *phi)
{
    uint64_t zeros = UINT64_MAX, ones = UINT64_MAX;
    FOR_EACH (operand, phi->in) {
        zeros &= resolved(operand)->zeros;
        ones &= resolved(operand)->ones;
    }
    phi->zeros |= zeros;
    phi->ones |= ones;
}

static void decide(Node *truth, bool value, NodeBlock *block)
{
    if (is_constant_node(truth) || !is_truth(truth))
        return;
    truth->decided[value] = block;
    if (truth->op == N_XOR && is_number(input(truth, 1), 1)) {
        decide(input(truth, 0), !value, block);
    } else if (truth->op == (value ? N_AND : N_OR)) {
        decide(input(truth, 0), value, block);
        decide(input(truth, 1), value, block);
    }
}

static void note_branch_taken(NodeBlock *block)
{
    const NodeBlock *from = block->predecessors.count == 1 ? block->predecessors.items[0] : NULL;
    if (from && from->id < block->id && from->end->op == N_BRANCH)
        decide(input(from->end, 0),
               (from->successors.items[0] == block) == (from->end->condition == IF_NOT_EQUAL),
               block);
}

static void resolve_inputs(Node *node)
{
    for (uint32_t i = 0; i < node->in.count; i++)
        node->in.items[i] = resolved(input(node, i));
}

/* A load of what was just stored finds a twin that stands for the value. */
static void note_stored_word(Graph *g, const Node *store, uint32_t version)
{
    if (input(store, 0)->yield != GIVES_WORD || store->is_volatile || store->sort == ANY_SORT)
        return;
    Node *load = node_on(g, N_LOAD, GIVES_WORD, input(store, 1), NULL);
    load->bytes = store->bytes;
    load->version = version;
    load->block = g->block;
    load->same = input(store, 0);
    *find_alike(&g->numbered, load) = load;
}

static void number_nodes(Graph *g, NodeBlock *block, Versions *versions)
{
    Nodes nodes = block->nodes;
    block->nodes = (Nodes){NEW_ARRAY(g->arena, Node *, nodes.count), 0, nodes.count};
    FOR_EACH (node, nodes) {
        resolve_inputs(node);
        g->site = node->site;
        node->decided[false] = node->decided[true] = NULL;
        if (node->op == N_LOAD)
            node->version = versions->of_sort[node->sort];
        Node *simplest = add_node(g, node);
        node->same = simplest == node ? NULL : simplest;
        if (sorts_changed_by(node))
            renew(g, versions, sorts_changed_by(node));
        if (node->op == N_STORE)
            note_stored_word(g, node, versions->of_sort[node->sort]);
    }
}

static void fold_end(Graph *g, NodeBlock *block)
{
    Node *end = block->end;
    resolve_inputs(end);
    if (end->op == N_BRANCH) {
        const Node *truth = settle_truth(g, end);
        if (truth->op == N_NUMBER)
            end_with_jump(block,
                          block->successors.items[truth->number != (end->condition != IF_EQUAL)]);
    } else if (end->op == N_SWITCH && input(end, 0)->op == N_NUMBER) {
        uint32_t successor = 0;
        FOR_EACH (one, block->cases)
            successor = one.key == input(end, 0)->number ? one.successor : successor;
        end_with_jump(block, block->successors.items[successor]);
    }
}

/* Taking edges away only adds to what a block dominates. */
void number_values(Graph *g)
{
    order_blocks(g);
    remove_idle_phis(g);
    note_changes_in_loops(g);
    g->numbered = new_node_table(g, g->node_count);
    FOR_EACH (block, g->blocks) {
        g->block = block;
        FOR_EACH (phi, block->phis) {
            phi->decided[false] = phi->decided[true] = NULL;
            learn_from_operands(phi);
        }
        note_branch_taken(block);
        number_nodes(g, block, block->note = versions_at_start(g, block));
        fold_end(g, block);
    }
    g->numbered = (NodeTable){0};
    order_blocks(g);
    remove_idle_phis(g);
    remove_unused_nodes(g);
}

#include "codegen/llvm/x86_64/warm/lives.h"

#include <stdlib.h>

typedef struct {
    Graph *g;
    Nodes shared;
    uint32_t words; /* in a set */
    Nodes live;     /* at a point in the block in hand; each has its place here as its weight */
} Lives;

static int coldest_last(const void *left, const void *right)
{
    const NodeBlock *a = *(NodeBlock *const *)left, *b = *(NodeBlock *const *)right;
    if (a->coldness != b->coldness)
        return a->coldness < b->coldness ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

static void begin_life(Graph *g, Node *value)
{
    value->life = NEW(g->arena, Life);
    value->life->reg = value->life->wanted = NO_REGISTER;
    value->life->is_shared = value->op == N_PHI;
    value->life->uses.items = NEW_ARRAY(g->arena, uint32_t, value->uses);
}

static void note_use(Node *value, const NodeBlock *block, uint32_t position)
{
    if (is_constant_node(value))
        return;
    value->life->uses.items[value->life->uses.count++] = position;
    value->life->is_shared |= value->block != block;
}

static void note_uses_by_phis(const NodeBlock *block, uint32_t position)
{
    const NodeBlock *next = block->successors.items[0];
    uint32_t way = next->phis.count ? position_among(next->predecessors, block) : 0;
    FOR_EACH (phi, next->phis) {
        Node *value = input(phi, way);
        note_use(value, block, position);
        if (is_constant_node(value))
            continue;
        value->life->is_shared = true;
        if (!value->life->feeds && value != phi)
            value->life->feeds = phi;
    }
}

/* From here on, the end of a block is also the last of its nodes. */
static void number_positions(Graph *g)
{
    FOR_EACH (block, g->blocks) {
        block->id = block_at;
        block->note = NEW(g->arena, BlockLife);
        PUSH(g->arena, block->nodes, block->end);
        FOR_EACH (phi, block->phis)
            begin_life(g, phi);
        FOR_EACH (node, block->nodes)
            if (node->yield)
                begin_life(g, node);
    }
    uint32_t position = 0;
    FOR_EACH (block, g->blocks) {
        life_of_block(block)->start = position;
        FOR_EACH (node, block->nodes) {
            FOR_EACH (operand, node->in)
                note_use(operand, block, position);
            position++;
        }
        if (block->end->op == N_JUMP)
            note_uses_by_phis(block, position - 1);
        for (const NodeLoop *loop = block->loop; loop; loop = loop->parent)
            if (loop->header->coldness == block->coldness)
                life_of_block(loop->header)->end = position;
    }
}

static void list_shared(Lives *l, Nodes nodes)
{
    FOR_EACH (node, nodes)
        if (node->yield && node->life->is_shared) {
            node->life->index = l->shared.count;
            PUSH(l->g->arena, l->shared, node);
        }
}

static void add_to_set(uint64_t *set, const Node *value)
{
    set[value->life->index / WORD_BITS] |= UINT64_C(1) << value->life->index % WORD_BITS;
}

static void start_sets(Lives *l, const NodeBlock *block)
{
    BlockLife *life = life_of_block(block);
    life->live_in = NEW_ARRAY(l->g->arena, uint64_t, 2 * (size_t)l->words);
    life->live_out = life->live_in + l->words;
    FOR_EACH (node, block->nodes)
        FOR_EACH (operand, node->in)
            if (operand->block && operand->block != block)
                add_to_set(life->live_in, operand);
}

static void add_phi_operands(const NodeBlock *block)
{
    FOR_EACH (phi, block->phis)
        FOR_EACH (operand, phi->in)
            if (operand->block)
                add_to_set(life_of_block(block->predecessors.items[operand_at])->live_out, operand);
}

/* The bits of a word of a set that come before `index`. */
static uint64_t bits_before(uint32_t word, uint32_t index)
{
    return index < word * WORD_BITS ? 0 : low_bits(index - word * WORD_BITS);
}

static bool spread_back(const Lives *l, const NodeBlock *block)
{
    BlockLife *life = life_of_block(block);
    FOR_EACH (successor, block->successors)
        for (uint32_t i = 0; i < l->words; i++)
            life->live_out[i] |= life_of_block(successor)->live_in[i];
    uint64_t added = 0;
    for (uint32_t i = 0; i < l->words; i++) {
        uint64_t new = life->live_out[i] & ~life->live_in[i];
        if (new)
            new &= bits_before(i, life->first_shared) | ~bits_before(i, life->shared_end);
        life->live_in[i] |= new;
        added |= new;
    }
    return added;
}

static void find_live_sets(Lives *l, NodeBlocks reverse_postorder)
{
    FOR_EACH (block, l->g->blocks) {
        life_of_block(block)->first_shared = l->shared.count;
        list_shared(l, block->phis);
        list_shared(l, block->nodes);
        life_of_block(block)->shared_end = l->shared.count;
    }
    l->words = l->shared.count / WORD_BITS + 1;
    FOR_EACH (block, l->g->blocks)
        start_sets(l, block);
    FOR_EACH (block, l->g->blocks)
        add_phi_operands(block);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (uint32_t i = reverse_postorder.count; i--;)
            has_changed |= spread_back(l, reverse_postorder.items[i]);
    }
}

/* Calls and pressure */

static bool is_live(const Lives *l, const Node *value)
{
    return value->life->weight < l->live.count && l->live.items[value->life->weight] == value;
}

static void make_live(Lives *l, Node *value, const NodeBlock *block, uint32_t *pressure)
{
    if (is_constant_node(value) || is_live(l, value))
        return;
    value->life->weight = l->live.count;
    PUSH(l->g->arena, l->live, value);
    pressure[!is_word(value)] += value->block->loop == block->loop && value->op != N_PHI;
}

static void make_dead(Lives *l, const Node *value, uint32_t *pressure)
{
    Node *last = l->live.items[--l->live.count];
    l->live.items[last->life->weight = value->life->weight] = last;
    pressure[!is_word(value)]--;
}

static void note_call(Lives *l, const NodeBlock *block)
{
    life_of_block(block)->has_call = true;
    FOR_EACH (value, l->live)
        value->life->outlives_call |= block->coldness <= value->block->coldness;
}

static void walk_back(Lives *l, const NodeBlock *block)
{
    BlockLife *life = life_of_block(block);
    uint32_t pressure[2] = {0};
    l->live.count = 0;
    for (uint32_t i = 0; i < l->words; i++)
        for (uint64_t bits = life->live_out[i]; bits; bits &= bits - 1)
            make_live(l, l->shared.items[i * WORD_BITS + __builtin_ctzll(bits)], block, pressure);
    for (uint32_t i = block->nodes.count; i--;) {
        const Node *node = block->nodes.items[i];
        for (size_t bank = 0; bank < 2; bank++)
            if (pressure[bank] > life->pressure[bank])
                life->pressure[bank] = pressure[bank];
        if (node->yield && is_live(l, node))
            make_dead(l, node, pressure);
        if (node->op == N_CALL)
            note_call(l, block);
        FOR_EACH (operand, node->in)
            make_live(l, operand, block, pressure);
    }
}

/* Slots */

static bool live_at_once(const Node *a, const Node *b)
{
    return a->block == b->block || lives_into(a->block, b) || lives_into(b->block, a);
}

static bool can_share(const Slot *a, const Slot *b)
{
    enum { MOST_PAIRS = 1024 };
    if (a == b || a->phis.count * b->phis.count > MOST_PAIRS)
        return false;
    FOR_EACH (one, a->phis)
        FOR_EACH (other, b->phis)
            if (live_at_once(one, other))
                return false;
    return true;
}

static void share_slot(Graph *g, Slot *a, Slot *b)
{
    Slot *larger = a->phis.count < b->phis.count ? b : a, *smaller = larger == a ? b : a;
    FOR_EACH (phi, smaller->phis) {
        phi->life->slot = larger;
        PUSH(g->arena, larger->phis, phi);
    }
}

static void share_slots(Graph *g)
{
    FOR_EACH (block, g->blocks)
        FOR_EACH (phi, block->phis) {
            phi->life->slot = NEW(g->arena, Slot);
            PUSH(g->arena, phi->life->slot->phis, phi);
        }
    FOR_EACH (block, g->blocks)
        FOR_EACH (phi, block->phis)
            FOR_EACH (operand, phi->in)
                if (operand->op == N_PHI && can_share(phi->life->slot, operand->life->slot))
                    share_slot(g, phi->life->slot, operand->life->slot);
}

void find_lives(Graph *g)
{
    Lives l = {g, .shared = {NEW(g->arena, Node *), 0, 1}};
    NodeBlocks reverse_postorder = g->blocks;
    reverse_postorder.items =
        arena_copy(g->arena, g->blocks.items, g->blocks.count * sizeof(NodeBlock *));
    qsort(g->blocks.items, g->blocks.count, sizeof(NodeBlock *), coldest_last);
    number_positions(g);
    find_live_sets(&l, reverse_postorder);
    FOR_EACH (block, g->blocks)
        if (!block->coldness || (block->loop && block->loop->header->coldness == block->coldness))
            walk_back(&l, block);
    share_slots(g);
}

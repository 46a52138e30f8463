/* The order of the blocks, their dominators, their loops and how cold they are. */
#include "codegen/llvm/x86_64/warm/graph.h"

/* What is visited last comes next in the order: the first successor, and those that stay in the
 * loop, as far as that was known before. */
static void visit(Graph *g, NodeBlock *block, NodeBlocks *finished)
{
    block->mark = g->marks;
    for (int leaves = 1; leaves >= 0; leaves--)
        for (uint32_t i = block->successors.count; i--;) {
            NodeBlock *next = block->successors.items[i];
            if (next->mark != g->marks && (next->depth < block->depth) == leaves)
                visit(g, next, finished);
        }
    finished->items[finished->count++] = block;
}

static void sort_blocks(Graph *g)
{
    NodeBlocks finished = {.items = NEW_ARRAY(g->arena, NodeBlock *, g->blocks.count)};
    g->marks++;
    visit(g, g->blocks.items[0], &finished);
    FOR_EACH (block, g->blocks)
        if (block->mark != g->marks)
            FOR_EACH (successor, block->successors)
                if (successor->mark == g->marks)
                    drop_predecessor(successor, block);
    g->blocks.count = finished.count;
    FOR_EACH (block, finished) {
        block->id = finished.count - 1 - block_at;
        block->dominator = NULL;
        block->loop = NULL;
        block->dominated = 1;
        g->blocks.items[block->id] = block;
    }
}

static NodeBlock *common_dominator(NodeBlock *a, NodeBlock *b)
{
    while (a != b) {
        if (a->id > b->id)
            a = a->dominator;
        else
            b = b->dominator;
    }
    return a;
}

static bool improve_dominators(Graph *g)
{
    bool has_changed = false;
    for (uint32_t i = 1; i < g->blocks.count; i++) {
        NodeBlock *block = g->blocks.items[i], *common = NULL;
        FOR_EACH (from, block->predecessors)
            if (from->dominator || !from->id)
                common = common ? common_dominator(common, from) : from;
        has_changed |= block->dominator != common;
        block->dominator = common;
    }
    return has_changed;
}

static void number_dominator_tree(Graph *g)
{
    for (uint32_t i = g->blocks.count; i--;)
        if (g->blocks.items[i]->dominator)
            g->blocks.items[i]->dominator->dominated += g->blocks.items[i]->dominated;
    uint32_t *next = NEW_ARRAY(g->arena, uint32_t, g->blocks.count);
    FOR_EACH (block, g->blocks) {
        if (block->dominator) {
            block->entered = next[block->dominator->id];
            next[block->dominator->id] += block->dominated;
        }
        next[block->id] = block->entered + 1;
    }
}

/* Inner loops are found first, and then stand for their blocks. */
static void claim_for_loop(NodeLoop *loop, NodeBlock *block)
{
    if (block->loop) {
        NodeLoop *outermost = block->loop;
        while (outermost->parent)
            outermost = outermost->parent;
        if (outermost == loop)
            return;
        outermost->parent = loop;
        block = outermost->header;
    } else {
        block->loop = loop;
    }
    FOR_EACH (from, block->predecessors)
        claim_for_loop(loop, from);
}

static void find_loop(Graph *g, NodeBlock *header)
{
    FOR_EACH (from, header->predecessors) {
        if (!dominates(header, from))
            continue;
        if (!header->loop) {
            header->loop = NEW(g->arena, NodeLoop);
            header->loop->header = header;
        }
        claim_for_loop(header->loop, from);
    }
}

static uint32_t coldness_of(const NodeBlock *block)
{
    uint32_t least = block->id ? UINT32_MAX : 0;
    FOR_EACH (from, block->predecessors) {
        bool is_unlikely = from->unlikely >> (from->successors.items[0] != block) & 1;
        if (from->id < block->id && from->coldness + is_unlikely < least)
            least = from->coldness + is_unlikely;
    }
    return least;
}

static void place_in_loop(Graph *g, NodeBlock *block)
{
    NodeLoop *loop = block->loop;
    block->depth = !loop                   ? 0
                   : loop->header != block ? loop->header->depth
                   : loop->parent          ? loop->parent->header->depth + 1
                                           : 1;
    if (loop)
        PUSH(g->arena, loop->blocks, block);
    if (is_loop_head(block) && loop->parent)
        loop->parent->has_inner |= loop->parent->header->coldness == block->coldness;
}

void order_blocks(Graph *g)
{
    sort_blocks(g);
    while (improve_dominators(g))
        continue;
    number_dominator_tree(g);
    for (uint32_t i = g->blocks.count; i--;)
        find_loop(g, g->blocks.items[i]);
    FOR_EACH (block, g->blocks) {
        block->coldness = coldness_of(block);
        place_in_loop(g, block);
    }
}

bool loop_holds(const NodeLoop *loop, const NodeBlock *block)
{
    const NodeLoop *around = block->loop;
    while (around && around != loop)
        around = around->parent;
    return around;
}

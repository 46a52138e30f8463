#include "codegen/ir/cfg.h"

enum { UNSEEN = INT32_MAX };

/* The second successor goes first, so that a loop's body comes before what follows the loop. */
static void visit(Block *block, Block **postorder, uint32_t *count)
{
    arena_look_ahead(block, 1);
    block->id = 0;
    for (int i = 1; i >= 0; i--)
        if (block->successors[i] && block->successors[i]->id == UNSEEN)
            visit(block->successors[i], postorder, count);
    postorder[(*count)++] = block;
}

static void order_blocks(Function *function)
{
    Block **postorder = NEW_ARRAY(function->module->scratch, Block *, function->blocks.count);
    uint32_t count = 0;
    FOR_EACH_BLOCK (block, function)
        block->id = UNSEEN;
    visit(function->blocks.items[0], postorder, &count);
    FOR_EACH_BLOCK (block, function)
        while (block->id == UNSEEN && block->successors[0])
            ir_remove_edge(block, block->successors[0]);

    function->blocks.count = count;
    for (uint32_t id = 0; id < count; id++) {
        Block *block = function->blocks.items[id] = postorder[count - 1 - id];
        arena_look_ahead(block, 1);
        block->id = id;
        block->left = 0;
        block->dominator = block->first_dominated = NULL;
        block->loop = NULL;
    }
}

/* Of the predecessors that have a dominator so far. Blocks that are known to lie below the answer
 * are marked, so that a wide join passes each only once. */
static Block *common_dominator(const Block *join, uint32_t mark)
{
    Block *found = NULL;
    FOR_EACH (predecessor, join->predecessors) {
        Block *other = predecessor;
        if (!other->dominator && other->id)
            continue;
        found = found ? found : other;
        while (found != other && other->left != mark) {
            Block **lower = found->id > other->id ? &found : &other;
            (*lower)->left = mark;
            *lower = (*lower)->dominator;
        }
    }
    return found;
}

/* A round of Cooper, Harvey and Kennedy's iteration. Gives whether it changed anything. */
static bool refine_dominators(const Function *function)
{
    bool changed = false;
    FOR_EACH_BLOCK (block, function) {
        Block *found = common_dominator(block, block_at + 1);
        changed |= found != block->dominator;
        block->dominator = found;
    }
    return changed;
}

static void time_subtree(Block *block, uint32_t *clock)
{
    arena_look_ahead(block, 1);
    block->entered = (*clock)++;
    for (Block *child = block->first_dominated; child; child = child->next_dominated)
        time_subtree(child, clock);
    block->left = (*clock)++;
}

static void build_dominator_tree(const Function *function)
{
    uint32_t clock = 0;
    for (size_t id = function->blocks.count; --id;) {
        Block *block = function->blocks.items[id];
        arena_look_ahead(block, -1);
        block->next_dominated = block->dominator->first_dominated;
        block->dominator->first_dominated = block;
    }
    time_subtree(function->blocks.items[0], &clock);
}

static bool is_irreducible(const Function *function)
{
    FOR_EACH_BLOCK (block, function)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (block->successors[i]->id <= block->id &&
                !cfg_dominates(block->successors[i], block))
                return true;
    return false;
}

/* The first round ignores the edges that lead back, and is exact if each goes to a dominator. */
static void find_dominators(Function *function)
{
    refine_dominators(function);
    build_dominator_tree(function);
    if (!is_irreducible(function))
        return;
    do
        FOR_EACH_BLOCK (block, function) {
            block->left = 0;
            block->first_dominated = NULL;
        }
    while (refine_dominators(function));
    build_dominator_tree(function);
}

/* Adds what reaches `block` to the loop. Inner loops have been found already. */
static void claim(NaturalLoop *loop, Block *block)
{
    if (block->loop) {
        NaturalLoop *outermost = block->loop;
        while (outermost->parent)
            outermost = outermost->parent;
        if (outermost == loop)
            return;
        outermost->parent = loop;
        loop->has_inner = true;
        block = outermost->header;
    } else {
        block->loop = loop;
    }
    FOR_EACH (predecessor, block->predecessors)
        claim(loop, predecessor);
}

static void find_loop(Function *function, Block *header)
{
    arena_look_ahead(header, -1);
    FOR_EACH (latch, header->predecessors) {
        if (latch->id < header->id)
            continue;
        if (!cfg_dominates(header, latch)) {
            function->is_irreducible = true;
            continue;
        }
        if (!header->loop) {
            header->loop = NEW(function->module->arena, NaturalLoop);
            header->loop->header = header;
            PUSH(function->module->arena, function->loops, header->loop);
        }
        claim(header->loop, latch);
    }
}

/* A loop is found before the one around it. */
static void size_loops(const Function *function)
{
    FOR_EACH_BLOCK (block, function)
        if (block->loop)
            block->loop->blocks.capacity++;
    FOR_EACH (loop, function->loops)
        if (loop->parent)
            loop->parent->blocks.capacity += loop->blocks.capacity;
}

/* Moves each loop's blocks up to its header. Its list is then a stretch of the list of the loop
 * around it, so deep nests cost no more than others. */
static void gather_loops(Function *function)
{
    BlockList all = {.items = NEW_ARRAY(function->module->arena, Block *, function->blocks.count)};
    size_loops(function);
    FOR_EACH_BLOCK (block, function) {
        NaturalLoop *loop = block->loop;
        BlockList *list = loop ? &loop->blocks : &all;
        if (loop && block == loop->header) {
            BlockList *around = loop->parent ? &loop->parent->blocks : &all;
            list->items = around->items + around->count;
            around->count += list->capacity;
        }
        list->items[list->count++] = block;
    }
    FOR_EACH (block, all) {
        function->blocks.items[block_at] = block;
        block->id = block_at;
    }
}

static void number_instructions(Function *function)
{
    function->inst_count = function->calls.count = 0;
    function->has_listed_calls = true;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            inst->id = function->inst_count++;
            if (ir_is_direct_call(inst))
                PUSH(function->module->arena, function->calls, inst);
        }
}

void cfg_analyse_blocks(Function *function)
{
    function->has_listed_calls = false;
    order_blocks(function);
    find_dominators(function);
    function->loops.count = 0;
    function->is_irreducible = false;
    for (size_t id = function->blocks.count; id--;)
        find_loop(function, function->blocks.items[id]);
    if (function->loops.count)
        gather_loops(function);
}

void cfg_analyse(Function *function)
{
    cfg_analyse_blocks(function);
    number_instructions(function);
}

bool cfg_loop_has(const NaturalLoop *loop, const Block *block)
{
    return loop && block->loop && block->loop->blocks.items >= loop->blocks.items &&
           block->loop->blocks.items < loop->blocks.items + loop->blocks.count;
}

bool cfg_is_cycle_head(const Block *block)
{
    FOR_EACH (predecessor, block->predecessors)
        if (predecessor->id >= block->id)
            return true;
    return false;
}

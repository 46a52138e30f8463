/* Gives each node the operands of its instruction: the parts of an address, or those of a test.
 * What only served to compute these is then unused. */
#include "codegen/llvm/x86_64/warm/graph.h"

enum { LARGEST_SHIFT = 3 };

static bool is_by_number(const Node *node, Operation op)
{
    return node->op == op && input(node, 1)->op == N_NUMBER && !node->bytes;
}

static bool is_scaled(const Node *node)
{
    return is_by_number(node, N_SHIFT_LEFT) && input(node, 1)->ones <= LARGEST_SHIFT;
}

/* Takes a constant that is added to `part` into the offset. */
static Node *without_offset(Node *access, Node *part, unsigned shift)
{
    if (!is_by_number(part, N_ADD) || !input(part, 1)->is_modest)
        return part;
    int64_t offset = access->number + input(part, 1)->number * (1 << shift);
    if (offset != (int16_t)offset)
        return part;
    access->number = offset;
    return input(part, 0);
}

/* Adds the operands for `address`. */
static void spell_address(Graph *g, Node *access, Node *address)
{
    Node *base = without_offset(access, address, 0), *index = NULL;
    if (base->op == N_ADD && !base->bytes) {
        bool is_swapped = is_scaled(input(base, 0)) || input(base, 1)->op == N_FRAME;
        index = without_offset(access, input(base, !is_swapped), 0);
        base = without_offset(access, input(base, is_swapped), 0);
    } else if (is_scaled(base) && input(base, 1)->number == 1) {
        base = index = input(base, 0);
    }
    if (index && index != base && is_scaled(index)) {
        access->shift = input(index, 1)->number;
        index = without_offset(access, input(index, 0), access->shift);
    }
    add_input(g, access, base);
    if (index)
        add_input(g, access, index);
}

static void select_access(Graph *g, Node *node)
{
    Node *address = node->in.items[--node->in.count];
    spell_address(g, node, address);
    Node *value = input(node, 0);
    if (node->op == N_STORE && node->bytes && is_by_number(value, N_AND) &&
        input(value, 1)->ones == low_bits(8 * node->bytes) && value->uses == 1)
        node->in.items[0] = input(value, 0);
}

static bool is_only_for(const Node *operand, const Node *user)
{
    return operand->uses == 1 && operand->block == user->block;
}

/* A sum with a scaled term is one instruction. */
static void select_sum(Graph *g, Node *node)
{
    FOR_EACH (term, node->in) {
        bool is_worthwhile = is_scaled(term) && is_only_for(term, node);
        if (!is_worthwhile || (input(node, 1)->op == N_NUMBER &&
                               (input(term, 1)->number != 1 || input(node, 1)->number != 1)))
            continue;
        Node *sum = node_on(g, N_ADD, GIVES_WORD, input(node, 0), input(node, 1));
        node->op = N_ADDRESS;
        node->in.count = 0;
        spell_address(g, node, sum);
        return;
    }
}

/* An addition on 32 bits clears the rest by itself. */
static void select_masking(Node *node)
{
    const Node *sum = input(node, 0);
    if (is_number(input(node, 1), UINT32_MAX) && sum->op == N_ADD && !sum->bytes &&
        is_only_for(sum, node)) {
        node->op = N_ADD;
        node->bytes = sizeof(uint32_t);
        node->in.items[0] = input(sum, 0);
        node->in.items[1] = input(sum, 1);
    }
}

static void select_extension(Node *node)
{
    Node *load = input(node, 0);
    if (load->op == N_LOAD && load->uses == 1 && load->bytes == node->bytes) {
        load->opcode = x86_sign_extending(node->bytes);
        node->same = load;
    }
}

/* Compares bits under a mask with none, or one bit with itself. */
static void select_comparison(Node *node)
{
    Node *masked = input(node, 0), *wanted = input(node, 1);
    if (node->test != BY_COMPARING || node->condition != IF_EQUAL || masked->op != N_AND)
        return;
    if (wanted == input(masked, 1) && wanted->op == N_NUMBER &&
        __builtin_popcountll(wanted->ones) == 1)
        node->condition = IF_NOT_EQUAL;
    else if (!is_number(wanted, 0))
        return;
    node->test = BY_MASKING;
    node->in.items[0] = input(masked, 0);
    node->in.items[1] = input(masked, 1);
}

/* For a truth that is the lowest bit of a shifted word. */
static bool is_bit_of_word(const Node *truth)
{
    return is_by_number(truth, N_AND) && input(truth, 1)->number == 1 &&
           input(truth, 0)->op == N_SHIFT_RIGHT && input(input(truth, 0), 1)->op != N_NUMBER;
}

/* Testing again costs no more than testing a truth that was kept. */
static void select_test(Graph *g, Node *node)
{
    Node *truth = node->in.items[--node->in.count], *a = truth, *b = truth;
    Condition when_true = IF_NOT_EQUAL;
    node->test = BY_MASKING;
    if (truth->op == N_COMPARE) {
        node->test = truth->test;
        when_true = truth->condition;
        a = input(truth, 0), b = input(truth, 1);
    } else if (is_bit_of_word(truth)) {
        node->test = BY_BIT;
        when_true = IF_BELOW;
        a = input(input(truth, 0), 0), b = input(input(truth, 0), 1);
    } else if (truth->op == N_AND && (truth->uses == 1 || is_by_number(truth, N_AND))) {
        a = input(truth, 0), b = input(truth, 1);
    }
    node->condition = node->condition == IF_NOT_EQUAL ? when_true : x86_opposite(when_true);
    add_input(g, node, a);
    add_input(g, node, b);
}

static void select_instruction(Graph *g, Node *node)
{
    if (node->op == N_LOAD || node->op == N_STORE || node->op == N_PREFETCH)
        select_access(g, node);
    else if (node->op == N_SELECT || node->op == N_BRANCH)
        select_test(g, node);
    else if (node->op == N_COMPARE)
        select_comparison(node);
    else if (node->op == N_AND)
        select_masking(node);
}

static void select_negation(Graph *g, Node *node)
{
    const Node *truth = input(node, 0);
    if (!is_number(input(node, 1), 1) || truth->op != N_COMPARE || !is_only_for(truth, node))
        return;
    node->op = N_COMPARE;
    node->test = truth->test;
    node->condition = x86_opposite(truth->condition);
    node->in.count = 0;
    FOR_EACH (operand, truth->in)
        add_input(g, node, operand);
}

/* These change what a node gives, or hide a sum from an address, so they come last. */
static void combine_node(Graph *g, Node *node)
{
    if (node->op == N_SIGN_EXTEND)
        select_extension(node);
    else if (node->op == N_XOR)
        select_negation(g, node);
    else if (node->op == N_ADD && !node->bytes)
        select_sum(g, node);
}

static bool have_same_address(const Node *load, const Node *store)
{
    return load->number == store->number && load->shift == store->shift &&
           load->in.count + 1 == store->in.count && input(load, 0) == input(store, 1) &&
           last_input(load) == last_input(store);
}

/* A block that ends by loading a count, changing it, storing it, and asking if it is zero. */
static void select_counting(NodeBlock *block)
{
    enum { STEPS = 3 };
    Node *end = block->end;
    if (block->nodes.count < STEPS || end->op != N_BRANCH || end->test != BY_COMPARING ||
        (end->condition & ~1U) != IF_EQUAL || !is_number(input(end, 1), 0))
        return;
    Node *const *steps = block->nodes.items + block->nodes.count - STEPS;
    Node *load = steps[0], *sum = steps[1], *store = steps[2];
    if (load->op != N_LOAD || sum->op != N_ADD || store->op != N_STORE || input(end, 0) != sum ||
        input(store, 0) != sum || input(sum, 0) != load || input(sum, 1)->op != N_NUMBER ||
        load->uses != 1 || sum->uses != 2 || load->is_volatile || load->opcode ||
        !have_same_address(load, store))
        return;
    unsigned bytes = sum->bytes ? sum->bytes : WORD_BYTES;
    if (load->bytes != bytes || store->bytes != bytes || !(sum->bytes || input(sum, 1)->is_modest))
        return;
    store->op = N_COUNT;
    store->in.items[0] = input(sum, 1);
    end->test = BY_COUNTING;
    end->in.count = 0;
}

void select_instructions(Graph *g)
{
    FOR_EACH (block, g->blocks) {
        FOR_EACH (node, block->nodes)
            select_instruction(g, node);
        select_instruction(g, block->end);
    }
    remove_unused_nodes(g);
    FOR_EACH (block, g->blocks) {
        FOR_EACH (node, block->nodes)
            combine_node(g, node);
        select_counting(block);
    }
    remove_unused_nodes(g);
}

/* A place in the frame or in a global can be read wherever the code is. */
static bool can_run_anywhere(const Node *node)
{
    if (node->op != N_LOAD)
        return is_pure_node(node);
    const Node *base = input(node, 0);
    return node->in.count == 1 && !node->is_volatile &&
           (base->op == N_FRAME || base->op == N_SYMBOL);
}

static bool is_invariant(const Node *node, const NodeLoop *loop)
{
    if (node->op == N_LOAD && loop->changed >> node->sort & 1)
        return false;
    FOR_EACH (operand, node->in)
        if (operand->block && loop_holds(loop, operand->block))
            return false;
    return true;
}

/* Where the node is best computed: before all the loops that run it often with the same operands.
 */
static NodeBlock *earliest_block(const Node *node)
{
    NodeBlock *block = node->block;
    for (const NodeLoop *loop = block->loop;
         loop && loop->header->coldness == block->coldness &&
         loop->header->dominator->loop == loop->parent &&
         loop->header->dominator->end->op == N_JUMP && is_invariant(node, loop);
         loop = loop->parent)
        block = loop->header->dominator;
    return block;
}

void hoist_invariants(Graph *g)
{
    note_changes_in_loops(g);
    FOR_EACH (block, g->blocks) {
        uint32_t kept = 0;
        FOR_EACH (node, block->nodes) {
            if (can_run_anywhere(node))
                node->block = earliest_block(node);
            if (node->block == block)
                block->nodes.items[kept++] = node;
            else
                PUSH(g->arena, node->block->nodes, node);
        }
        block->nodes.count = kept;
    }
}

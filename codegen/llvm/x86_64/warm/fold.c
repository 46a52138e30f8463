/* Adds nodes, each in its simplest form. A constant operand comes second, and a comparison has an
 * even condition, so that equal values look alike. */
#include "codegen/llvm/x86_64/warm/graph.h"

Node *compute(Graph *g, Operation op, Node *a, Node *b)
{
    return add_node(g, node_on(g, op, GIVES_WORD, a, b));
}

Node *compute_by(Graph *g, Operation op, Node *a, int64_t b)
{
    return compute(g, op, a, number_node(g, b));
}

Node *test_nodes(Graph *g, Test test, Condition condition, Node *a, Node *b)
{
    Node *node = node_on(g, N_COMPARE, GIVES_WORD, a, b);
    node->test = test;
    node->condition = condition & ~1U;
    node = add_node(g, node);
    return condition & 1 ? compute_by(g, N_XOR, node, 1) : node;
}

Node *select_node(Graph *g, Node *truth, Node *then, Node *otherwise)
{
    Node *node = node_on(g, N_SELECT, then->yield, then, otherwise);
    add_input(g, node, truth);
    node->condition = IF_NOT_EQUAL;
    return add_node(g, node);
}

static bool has_constant(const Node *node, Operation op)
{
    return node->op == op && input(node, 1)->op == N_NUMBER;
}

static void swap_inputs(Node *node)
{
    Node *first = input(node, 0);
    node->in.items[0] = input(node, 1);
    node->in.items[1] = first;
}

static uint64_t evaluate(Operation op, uint64_t a, uint64_t b)
{
    switch (op) {
    case N_ADD:
        return a + b;
    case N_MULTIPLY:
        return a * b;
    case N_AND:
        return a & b;
    case N_OR:
        return a | b;
    case N_XOR:
        return a ^ b;
    case N_SUBTRACT:
        return a - b;
    case N_SHIFT_LEFT:
        return a << b % WORD_BITS;
    case N_SHIFT_RIGHT:
        return a >> b % WORD_BITS;
    default:
        return (uint64_t)((int64_t)a >> b % WORD_BITS);
    }
}

/* The lowest bits of a sum, difference or product depend only on those of its operands. */
static void learn_low_bits(Node *node, Operation op)
{
    const Node *a = input(node, 0), *b = input(node, 1);
    uint64_t known = (a->zeros | a->ones) & (b->zeros | b->ones), low = known & ~(known + 1);
    uint64_t bits = evaluate(op, a->ones, b->ones);
    node->ones |= bits & low;
    node->zeros |= ~bits & low;
    if (op == N_MULTIPLY)
        node->zeros |= (a->zeros & ~(a->zeros + 1)) | (b->zeros & ~(b->zeros + 1));
}

static void learn_bits(Node *node)
{
    const Node *a = input(node, 0), *b = input(node, 1);
    if (node->op == N_AND) {
        node->zeros |= a->zeros | b->zeros;
        node->ones |= a->ones & b->ones;
    } else if (node->op == N_OR) {
        node->zeros |= a->zeros & b->zeros;
        node->ones |= a->ones | b->ones;
    } else if (node->op == N_XOR) {
        node->zeros |= (a->zeros & b->zeros) | (a->ones & b->ones);
        node->ones |= (a->zeros & b->ones) | (a->ones & b->zeros);
    } else if (node->op < N_SHIFT_LEFT) {
        learn_low_bits(node, node->op);
    } else if (b->op == N_NUMBER) {
        node->zeros |= ~evaluate(node->op, ~a->zeros, b->ones);
        node->ones |= evaluate(node->op, a->ones, b->ones);
    }
}

/* A shift that undoes another, which lost nothing. */
static Node *fold_shift(Node *node, Node *a, int64_t count)
{
    bool is_left = node->op == N_SHIFT_LEFT;
    if (!has_constant(a, is_left ? N_SHIFT_SIGNED : N_SHIFT_LEFT) || input(a, 1)->number != count ||
        node->op == N_SHIFT_RIGHT)
        return node;
    bool is_exact = a->number || (is_left && !(low_bits(count) & ~input(a, 0)->zeros));
    return is_exact ? input(a, 0) : node;
}

static Node *fold_by_number(Graph *g, Node *node, Node *a, uint64_t b)
{
    Operation op = node->op;
    if (op == N_AND ? (a->zeros | b) == UINT64_MAX : b == (op == N_MULTIPLY))
        return a;
    if (op == N_SUBTRACT)
        return compute_by(g, N_ADD, a, (int64_t)-b);
    if (op == N_MULTIPLY && __builtin_popcountll(b) == 1)
        return compute_by(g, N_SHIFT_LEFT, a, __builtin_ctzll(b));
    if (op >= N_SHIFT_LEFT)
        return fold_shift(node, a, (int64_t)b);
    if (has_constant(a, op))
        return compute_by(g, op, input(a, 0), (int64_t)evaluate(op, input(a, 1)->ones, b));
    int64_t offset = (int64_t)((uint64_t)a->number + b);
    if (op == N_ADD && (a->op == N_SYMBOL || a->op == N_FRAME) && offset == (int32_t)offset)
        return address_node(g, a->symbol, offset);
    return node;
}

static Node *fold_arithmetic(Graph *g, Node *node)
{
    if (node->op <= N_XOR && input(node, 0)->op == N_NUMBER)
        swap_inputs(node);
    Node *a = input(node, 0), *b = input(node, 1);
    learn_bits(node);
    if ((node->zeros | node->ones) == UINT64_MAX)
        return number_node(g, (int64_t)node->ones);
    if (b->op == N_NUMBER)
        return fold_by_number(g, node, a, b->ones);
    if (a == b && (node->op == N_AND || node->op == N_OR))
        return a;
    return a == b && (node->op == N_XOR || node->op == N_SUBTRACT) ? number_node(g, 0) : node;
}

static bool holds(Condition condition, int64_t a, int64_t b)
{
    return condition == IF_BELOW       ? (uint64_t)a < (uint64_t)b
           : condition == IF_NOT_ABOVE ? (uint64_t)a <= (uint64_t)b
           : condition == IF_EQUAL     ? a == b
           : condition == IF_LESS      ? a < b
                                       : a <= b;
}

static Node *fold_equality(Graph *g, Node *node, Node *a, Node *b)
{
    if ((a->zeros & b->ones) || (a->ones & b->zeros))
        return number_node(g, false);
    if (has_constant(a, N_ADD) && has_constant(b, N_ADD) && input(a, 1) == input(b, 1))
        return test_nodes(g, BY_COMPARING, IF_EQUAL, input(a, 0), input(b, 0));
    if (b->op != N_NUMBER)
        return node;
    if (is_truth(a))
        return compute_by(g, N_XOR, a, !b->number);
    if (has_constant(a, N_ADD) && b->number) /* a sum tells for nothing whether it is zero */
        return test_nodes(g, BY_COMPARING, IF_EQUAL, input(a, 0),
                          number_node(g, (int64_t)(b->ones - input(a, 1)->ones)));
    if (has_constant(a, N_SELECT) && input(a, 0)->op == N_NUMBER) {
        bool is_direct = a->condition == IF_NOT_EQUAL;
        return select_node(g, input(a, 2), number_node(g, input(a, !is_direct) == b),
                           number_node(g, input(a, is_direct) == b));
    }
    return node;
}

/* What holds of b and a, if this does of a and b. */
static Condition mirrored(Condition condition)
{
    static const Condition conditions[] = {[IF_BELOW] = IF_ABOVE,
                                           [IF_NOT_ABOVE] = IF_NOT_BELOW,
                                           [IF_EQUAL] = IF_EQUAL,
                                           [IF_LESS] = IF_GREATER,
                                           [IF_NOT_GREATER] = IF_NOT_LESS};
    return conditions[condition];
}

static Node *fold_comparison(Graph *g, Node *node)
{
    Node *a = input(node, 0), *b = input(node, 1);
    Condition condition = node->condition;
    node->zeros = ~UINT64_C(1);
    if (node->test != BY_COMPARING)
        return node;
    if (a == b || (a->op == N_NUMBER && b->op == N_NUMBER))
        return number_node(g, holds(condition, a->number, b->number));
    if (a->op == N_NUMBER)
        return test_nodes(g, BY_COMPARING, mirrored(condition), b, a);
    if (condition == IF_EQUAL)
        return fold_equality(g, node, a, b);
    int64_t most = (int64_t)~a->zeros;
    if (b->op == N_NUMBER && most >= 0 &&
        holds(condition, most, b->number) == holds(condition, (int64_t)a->ones, b->number))
        return number_node(g, holds(condition, most, b->number));
    return node;
}

Node *settle_truth(Graph *g, Node *node)
{
    Node *truth = last_input(node);
    if (has_constant(truth, N_XOR) && input(truth, 1)->number == 1) {
        node->in.items[node->in.count - 1] = truth = input(truth, 0);
        node->condition = x86_opposite(node->condition);
    }
    for (int value = 0; value <= 1 && g->numbered.first && !is_constant_node(truth); value++)
        if (truth->decided[value] && dominates(truth->decided[value], g->block))
            return number_node(g, value);
    return truth;
}

static Node *fold_selection(Graph *g, Node *node)
{
    Node *truth = settle_truth(g, node);
    if (node->condition == IF_EQUAL)
        swap_inputs(node);
    node->condition = IF_NOT_EQUAL;
    Node *then = input(node, 0), *otherwise = input(node, 1);
    node->zeros |= then->zeros & otherwise->zeros;
    node->ones |= then->ones & otherwise->ones;
    if (truth->op == N_NUMBER || then == otherwise)
        return is_number(truth, 0) ? otherwise : then;
    if (is_number(otherwise, 0) && is_truth(then))
        return compute(g, N_AND, truth, then);
    if (is_number(then, 0) && is_truth(otherwise))
        return compute(g, N_AND, compute_by(g, N_XOR, truth, 1), otherwise);
    return node;
}

static Node *fold_extension(Graph *g, Node *node)
{
    Node *narrow = input(node, 0);
    unsigned unused = WORD_BITS - 8 * node->bytes;
    node->is_modest = true;
    if (narrow->op == N_NUMBER)
        return number_node(g, (int64_t)(narrow->ones << unused) >> unused);
    if (has_constant(narrow, N_AND) && input(narrow, 1)->ones == UINT64_MAX >> unused)
        node->in.items[0] = input(narrow, 0);
    return node;
}

static Node *fold(Graph *g, Node *node)
{
    if (node->op >= N_ADD && node->op <= N_SHIFT_SIGNED)
        return fold_arithmetic(g, node);
    if (node->op == N_CHECKED)
        learn_low_bits(node, node->test == BY_ADDING        ? N_ADD
                             : node->test == BY_SUBTRACTING ? N_SUBTRACT
                                                            : N_MULTIPLY);
    return node->op == N_COMPARE       ? fold_comparison(g, node)
           : node->op == N_SELECT      ? fold_selection(g, node)
           : node->op == N_SIGN_EXTEND ? fold_extension(g, node)
                                       : node;
}

/* Colder code does better to compute a value again than to keep it alive. */
static Node *earlier_twin(Graph *g, Node *node)
{
    if (!g->numbered.first || node->op > N_LOAD || node->is_volatile)
        return node;
    Node **link = find_alike(&g->numbered, node), *twin = *link;
    if (twin && twin->block->coldness < g->block->coldness && node->op != N_COMPARE)
        return node;
    if (twin && dominates(twin->block, g->block))
        return resolved(twin);
    node->next_alike = twin ? twin->next_alike : NULL;
    return *link = node;
}

Node *add_node(Graph *g, Node *node)
{
    Node *simplest = fold(g, node);
    if (simplest == node)
        simplest = earlier_twin(g, node);
    if (simplest == node) {
        node->block = g->block;
        PUSH(g->arena, g->block->nodes, node);
    }
    return simplest;
}

/* Binary operators and their levels.
 *
 * An expression is first read as a flat chain of operands and operators, and grouped afterwards.
 * That lets a stretch of it turn out to be something else without being read again: the lower
 * bound in `k+1 ≤ ∃i ≤ n | c`, or a whole range in `{e, x ∈ s}`. */
#include <stdlib.h>

#include "frontend/classic/parse/parser.h"

enum { COMPARISON_LEVEL = 1, FURTHEST_MOVE = 1000000 };

typedef enum {
    LINK_OPERAND,
    LINK_BINARY,
    LINK_PREFIX, /* `not`, or a quantifier up to its bar: either takes a following comparison */
} LinkKind;

typedef struct {
    LinkKind kind;
    const Word *op; /* NULL for an operand or a quantifier */
    Node *node;
    long level;
    Span span;
} Link;

typedef struct {
    LIST(Link) links;
    LIST(uint32_t) dividers; /* the links that no bound of a range can hold */
    uint32_t grouped;        /* the next link that grouping takes */
    bool was_faulted;
} Chain;

bool is_binary_word(const Word *word)
{
    return word->kind == WORD_NAME ? word->is_dotted
                                   : classic_words[word->kind].role >= ROLE_ARITHMETIC;
}

bool is_order_sign(const Word *word)
{
    WordKind kind = word->kind;
    return kind == WORD_LT || kind == WORD_LE || kind == WORD_GT || kind == WORD_GE;
}

static Role role_of(const Word *op)
{
    return classic_words[op->kind].role;
}

static bool touches(const Word *word, WordKind next)
{
    return word[1].kind == next && words_touch(word, word + 1);
}

static long move_size(const Word *number)
{
    long size = strtol(number->text, NULL, 10);
    return size < FURTHEST_MOVE ? size : FURTHEST_MOVE;
}

/* The operator of `$op` or `$3op`, or NULL. */
static const Word *lowered_operator(const Word *dollar)
{
    const Word *before = dollar + touches(dollar, WORD_INTEGER);
    return words_touch(before, before + 1) && is_binary_word(before + 1) ? before + 1 : NULL;
}

/* operator = ['$' [integer]] binary [[integer] '$'], all touching. Gives the word after it, or
 * NULL if `word` begins none. */
static const Word *scan_operator(const Word *word, Link *link)
{
    const Word *op = word->kind == WORD_DOLLAR ? lowered_operator(word) : word;
    if (!op || !is_binary_word(op))
        return NULL;
    *link = (Link){.kind = LINK_BINARY, .op = op, .level = role_of(op) == ROLE_COMPARISON};
    if (op != word)
        link->level -= op == word + 1 ? 1 : move_size(word + 1);

    const Word *last = op;
    if (touches(op, WORD_DOLLAR)) {
        link->level++;
        last = op + 1;
    } else if (touches(op, WORD_INTEGER) && touches(op + 1, WORD_DOLLAR) &&
               !lowered_operator(op + 2)) {
        link->level += move_size(op + 1);
        last = op + 2;
    }
    link->span = span_join(word->span, last->span);
    return last + 1;
}

const Word *fold_operator(const ClassicParser *p)
{
    Link link;
    const Word *after = scan_operator(look(p, 1), &link);
    return after && after->kind == WORD_COLON ? link.op : NULL;
}

static bool divides(const Link *link)
{
    return link->kind == LINK_PREFIX ||
           (link->kind == LINK_BINARY && role_of(link->op) >= ROLE_LOGIC);
}

static void add_link(ClassicParser *p, Chain *chain, Link link)
{
    if (divides(&link))
        PUSH(p->arena, chain->dividers, chain->links.count);
    PUSH(p->arena, chain->links, link);
}

/* The operands and operators beside the link at `index`, as far as the next divider. */
static const char *side_text(ClassicParser *p, const Chain *chain, uint32_t index, int step)
{
    const Link *links = chain->links.items;
    uint32_t near = index + step, far = near;
    while (far + step < chain->links.count && !divides(&links[far + step]))
        far += step;
    Span span = step < 0 ? span_join(links[far].span, links[near].span)
                         : span_join(links[near].span, links[far].span);
    return arena_format(p->arena, far == near ? "%s" : "(%s)", syntax_quote(p->syntax, span));
}

static void reject_comparison(ClassicParser *p, Chain *chain, const Word *op, const Node *operand)
{
    if (chain->was_faulted || operand->kind != NODE_BINARY || operand->parenthesised ||
        role_of(operand->binary.op) != ROLE_COMPARISON)
        return;
    chain->was_faulted = true;
    uint32_t index = 0;
    while (chain->links.items[index].op != operand->binary.op)
        index++;
    const char *comparison = word_text(p, operand->binary.op);
    syntax_error(p->syntax, operand->span,
                 "'%s' binds tighter than '%s', which would get a truth value; write '%s %s %s'",
                 comparison, word_text(p, op), side_text(p, chain, index, -1), comparison,
                 side_text(p, chain, index, 1));
}

static Node *binary_node(ClassicParser *p, Chain *chain, const Word *op, Node *left, Node *right)
{
    if (role_of(op) == ROLE_ARITHMETIC && !p->is_stuck && !p->is_muted) {
        reject_comparison(p, chain, op, left);
        reject_comparison(p, chain, op, right);
    }
    Node *node = new_node(p, NODE_BINARY, span_join(left->span, right->span));
    node->binary.op = op;
    node->binary.left = left;
    node->binary.right = right;
    if (op->kind == WORD_NAME)
        note_call(p, node);
    return node;
}

static Node *group(ClassicParser *p, Chain *chain, uint32_t end, long least_level);

static Node *group_operand(ClassicParser *p, Chain *chain, uint32_t end)
{
    const Link *link = &chain->links.items[chain->grouped++];
    if (link->kind == LINK_OPERAND)
        return link->node;
    Node *operand = group(p, chain, end, COMPARISON_LEVEL);
    if (link->op)
        return monadic_node(p, link->op, operand);
    link->node->quantifier.condition = operand;
    link->node->span = span_join(link->node->span, operand->span);
    return link->node;
}

static Node *group(ClassicParser *p, Chain *chain, uint32_t end, long least_level)
{
    if (!descend(p)) {
        p->depth--;
        chain->grouped = end;
        return new_node(p, NODE_ERROR, p->next->span);
    }
    Node *left = group_operand(p, chain, end);
    while (chain->grouped < end && chain->links.items[chain->grouped].level >= least_level) {
        const Link *link = &chain->links.items[chain->grouped++];
        left = binary_node(p, chain, link->op, left, group(p, chain, end, link->level + 1));
    }
    p->depth--;
    return left;
}

static Node *group_links(ClassicParser *p, Chain *chain, uint32_t first, uint32_t end)
{
    chain->grouped = first;
    return group(p, chain, end, INT32_MIN);
}

/* operand = name '|' pattern | monadic {'is' target} */
static Node *read_operand(ClassicParser *p)
{
    Node *node = read_monadic(p);
    if (is_bare_name(node) && !p->ending.at_bar && looks_at(p, WORD_BAR))
        return read_check(p, node);
    uint32_t depth = p->depth;
    while (pass_if(p, WORD_IS) && descend(p)) {
        Node *value = node, *target = read_postfix(p);
        note_assigned(p, target);
        node = new_node(p, NODE_IS, span_from(p, value->span));
        node->is.value = value;
        node->is.target = target;
    }
    p->depth = depth;
    return node;
}

static void add_quantifier(ClassicParser *p, Chain *chain, Node *first_bound)
{
    Node *head = read_quantifier(p, first_bound);
    add_link(p, chain, (Link){.kind = LINK_PREFIX, .node = head, .span = head->span});
}

static void add_operand(ClassicParser *p, Chain *chain)
{
    for (const Word *word; (word = look(p, 0))->kind == WORD_NOT || is_quantifier_sign(word);) {
        if (pass_if(p, WORD_NOT))
            add_link(p, chain, (Link){.kind = LINK_PREFIX, .op = word, .span = word->span});
        else
            add_quantifier(p, chain, NULL);
    }
    Node *operand = read_operand(p);
    add_link(p, chain, (Link){.kind = LINK_OPERAND, .node = operand, .span = operand->span});
}

/* Takes the links since the last divider off the chain, as one expression. */
static Node *cut_bound(ClassicParser *p, Chain *chain)
{
    uint32_t first =
        chain->dividers.count ? chain->dividers.items[chain->dividers.count - 1] + 1 : 0;
    Node *bound = group_links(p, chain, first, chain->links.count);
    chain->links.count = first;
    return bound;
}

static bool is_in_reach(const Link *link, Reach reach)
{
    if (reach == REACH_BOUND)
        return !divides(link);
    return reach == REACH_ALL || link->level >= COMPARISON_LEVEL;
}

/* Adds a binary operator, or the rest of a quantifier that the chain so far begins. */
static bool add_operator(ClassicParser *p, Chain *chain, Reach reach)
{
    const Word *word = look(p, 0);
    Link link;
    const Word *after = closes_tuple(p, word) ? NULL : scan_operator(word, &link);
    if (!after || !is_in_reach(&link, reach))
        return false;
    if (is_order_sign(word) && is_quantifier_sign(word + 1)) {
        add_quantifier(p, chain, cut_bound(p, chain));
    } else {
        p->next += after - word;
        mark_words(p, MARK_FOLLOWING, word + 1);
        add_link(p, chain, link);
    }
    return true;
}

Node *read_reaching(ClassicParser *p, Reach reach)
{
    Chain chain = {0};
    do
        add_operand(p, &chain);
    while (add_operator(p, &chain, reach));
    return group_links(p, &chain, 0, chain.links.count);
}

Node *read_expression(ClassicParser *p)
{
    Ending outer = p->ending;
    p->ending = (Ending){0};
    Node *node = read_reaching(p, REACH_ALL);
    p->ending = outer;
    return node;
}

/* Whether the chain, once it has its last operand, reads as a range. Fills in all but the bounds.
 */
static bool has_range_shape(const Chain *chain, Range *range)
{
    const Link *links = chain->links.items;
    const uint32_t *at = chain->dividers.items;
    if (chain->dividers.count == 1 && at[0] == 1 && links[1].kind == LINK_BINARY &&
        links[1].op->kind == WORD_IN && is_range_variable(links[0].node)) {
        range->variable = links[0].node;
        return true;
    }
    if (chain->dividers.count != 2 || at[1] != at[0] + 2 || links[at[0]].kind != LINK_BINARY ||
        !is_bare_name(links[at[0] + 1].node) ||
        !set_directions(range, links[at[0]].op, links[at[1]].op))
        return false;
    range->variable = links[at[0] + 1].node;
    return true;
}

Node *read_item_or_range(ClassicParser *p, Range *range)
{
    Ending outer = p->ending;
    Chain chain = {0};
    do {
        p->ending = (Ending){.at_bar = has_range_shape(&chain, range)};
        add_operand(p, &chain);
    } while (add_operator(p, &chain, REACH_ALL));
    p->ending = outer;

    uint32_t end = chain.links.count;
    *range = (Range){.span = span_from(p, chain.links.items[0].span)};
    if (!has_range_shape(&chain, range))
        return group_links(p, &chain, 0, end);

    const uint32_t *at = chain.dividers.items;
    if (chain.dividers.count == 1) {
        range->collection = group_links(p, &chain, at[0] + 1, end);
    } else {
        range->first = group_links(p, &chain, 0, at[0]);
        range->last = group_links(p, &chain, at[1] + 1, end);
    }
    /* As an expression, `x ∈ a + b` would add to a truth value. */
    bool is_simple = end == 2 * chain.dividers.count + 1;
    return is_simple ? group_links(p, &chain, 0, end) : NULL;
}

/* Ranges, and the lists of them in formers, quantifiers and loop headers. */
#include "frontend/classic/parse/parser.h"

bool is_quantifier_sign(const Word *word)
{
    return word->kind == WORD_FORALL || word->kind == WORD_EXISTS;
}

bool is_range_variable(const Node *node)
{
    if (node->kind != NODE_TUPLE)
        return is_bare_name(node) && node->word->kind == WORD_NAME;
    FOR_EACH (item, node->items) {
        if (item->kind != NODE_SKIP && !is_range_variable(item))
            return false;
    }
    return node->items.count && !node->parenthesised;
}

static bool points_down(const Word *sign)
{
    return sign->kind == WORD_GT || sign->kind == WORD_GE;
}

/* False unless both are signs of order that point the same way. */
bool set_directions(Range *range, const Word *first_sign, const Word *second_sign)
{
    if (!first_sign || !second_sign || !is_order_sign(first_sign) || !is_order_sign(second_sign))
        return false;
    range->descends = points_down(first_sign);
    range->omits_first = first_sign->kind == WORD_LT || first_sign->kind == WORD_GT;
    range->omits_last = second_sign->kind == WORD_LT || second_sign->kind == WORD_GT;
    return range->descends == points_down(second_sign);
}

static Node *read_bound(ClassicParser *p)
{
    Ending outer = p->ending;
    p->ending.at_bar = true;
    Node *bound = read_reaching(p, REACH_BOUND);
    p->ending = outer;
    return bound;
}

static bool at_bracketed_name(const ClassicParser *p)
{
    WordKind closer = look(p, 2)->kind;
    return is_plain_name(look(p, 1)) &&
           ((looks_at(p, WORD_LEFT_BRACE) && closer == WORD_RIGHT_BRACE) ||
            (looks_at(p, WORD_LEFT_BRACKET) && closer == WORD_RIGHT_BRACKET));
}

static void read_sign(ClassicParser *p, Range *range)
{
    if (!is_quantifier_sign(look(p, 0)))
        return;
    range->sign = pass_word(p);
    if (!range->sign->symbol)
        mark_words(p, MARK_LEADING, range->sign);
}

/* name | '[' name ']' | '{' name '}' */
static void read_simple_variable(ClassicParser *p, Range *range)
{
    const Word *bracket = at_bracketed_name(p) ? pass_word(p) : NULL;
    range->variable = name_node(p, require_name(p, "the variable of a range"));
    if (!bracket)
        return;
    pass_word(p);
    mark_words(p, MARK_BRACKETS, bracket);
    if (bracket->kind == WORD_LEFT_BRACE)
        range->braces = bracket;
}

static void take_as_variable(ClassicParser *p, Range *range, Node *written)
{
    if (written->kind == NODE_APPLY && written->apply.bracket == WORD_LEFT_PAREN &&
        written->apply.arguments.count == 1 && is_bare_name(written->apply.arguments.items[0])) {
        range->index = written->apply.arguments.items[0];
        written = written->apply.base;
    }
    range->variable = written;
    if (!is_range_variable(written))
        get_stuck(p, written->span, "the variable of a range is a name, or a tuple of names");
}

/* The rest of: bound order [sign] variable order bound */
static void read_arithmetic_range(ClassicParser *p, Range *range, Node *first)
{
    range->first = first;
    const Word *first_sign = look(p, 0);
    if (!is_order_sign(first_sign) || closes_tuple(p, first_sign))
        want(p, "a range, such as 'x ∈ s' or '1 ≤ i ≤ n'");
    pass_word(p);
    read_sign(p, range);
    read_simple_variable(p, range);

    const Word *second_sign = look(p, 0);
    if (!is_order_sign(second_sign))
        want(p, "the range's other bound, as in '1 ≤ i ≤ n'");
    else if (closes_tuple(p, second_sign))
        get_stuck(p, second_sign->span, "inside '< >' this closes the tuple; write 'gt' or 'ge'");
    else if (!set_directions(range, first_sign, second_sign))
        get_stuck(p, second_sign->span, "the two signs of a range must point the same way");
    pass_word(p);
    range->last = read_bound(p);
}

/* range = [sign] variable ['(' name ')'] '∈' bound | bound order [sign] variable order bound */
static Range read_range(ClassicParser *p, Node *first_bound)
{
    Range range = {.span = first_bound ? first_bound->span : p->next->span};
    if (!first_bound) {
        read_sign(p, &range);
        if (at_bracketed_name(p))
            read_simple_variable(p, &range);
        else
            first_bound = read_bound(p);
    }
    if (range.sign && is_order_sign(look(p, 0)))
        get_stuck(p, range.sign->span, "the sign stands before the variable: '1 ≤ %si ≤ n'",
                  range.sign->kind == WORD_FORALL ? "∀" : "∃");

    if (range.sign || range.variable || looks_at(p, WORD_IN)) {
        if (first_bound)
            take_as_variable(p, &range, first_bound);
        if (!pass_if(p, WORD_IN))
            want(p, "'∈' or 'in'");
        range.collection = read_bound(p);
    } else {
        read_arithmetic_range(p, &range, first_bound);
    }
    range.span = span_from(p, range.span);
    return range;
}

static Ranges read_ranges(ClassicParser *p, Node *first_bound)
{
    uint32_t depth = p->depth;
    Ranges list = {0};
    PUSH(p->arena, list.ranges, read_range(p, first_bound));
    while (pass_if(p, WORD_COMMA) && descend(p))
        PUSH(p->arena, list.ranges, read_range(p, NULL));
    p->depth = depth;
    return list;
}

static void reject_braces(ClassicParser *p, const Range *range)
{
    if (range->braces)
        syntax_error(p->syntax, range->braces->span,
                     "only a variable of a quantifier's leading '∃' ranges can collect; write '%s' "
                     "without braces",
                     syntax_quote(p->syntax, range->variable->span));
}

static void note_variables_assigned(ClassicParser *p, const Range *range)
{
    note_assigned(p, range->variable);
    if (range->index)
        note_assigned(p, range->index);
}

/* ranges ['|' condition], up to a closing bracket */
Ranges read_former_ranges(ClassicParser *p)
{
    Ranges list = read_ranges(p, NULL);
    FOR_EACH (range, list.ranges) {
        reject_braces(p, &range);
        if (range.sign && range.sign->kind == WORD_EXISTS)
            syntax_error(p->syntax, range.sign->span,
                         "this range runs over all its values; '∃' belongs after the '|'");
    }
    if (pass_if(p, WORD_BAR))
        list.condition = read_reaching(p, REACH_ALL);
    return list;
}

Ranges read_loop_ranges(ClassicParser *p)
{
    Ranges list = read_former_ranges(p);
    FOR_EACH (range, list.ranges) {
        note_variables_assigned(p, &range);
        if (range_at && range.sign && range.sign->kind == WORD_FORALL)
            syntax_error(p->syntax, range.sign->span,
                         "only the first range of a loop carries '%s'; leave this one out",
                         word_text(p, range.sign));
    }
    return list;
}

Node *read_quantifier(ClassicParser *p, Node *first_bound)
{
    Node *node = new_node(p, NODE_QUANTIFIER, first_bound ? first_bound->span : p->next->span);
    node->quantifier = read_ranges(p, first_bound);
    if (!pass_if(p, WORD_BAR))
        want(p, "'|' and the quantifier's condition");

    bool is_leading = true, collects = false;
    FOR_EACH (range, node->quantifier.ranges) {
        is_leading &= !range.sign || range.sign->kind == WORD_EXISTS;
        if (!is_leading)
            reject_braces(p, &range);
        else if (range.braces && collects)
            syntax_error(p->syntax, range.braces->span,
                         "only one variable of a quantifier can collect; to collect tuples, keep "
                         "the first braces and write '∃%s' here",
                         syntax_quote(p->syntax, range.variable->span));
        collects |= range.braces != NULL;
        if (is_leading && !p->pattern_depth)
            note_variables_assigned(p, &range);
    }
    return node;
}

/* Whether the next `(` holds `while`, or a first range with `∀`, and is no operand. */
bool starts_loop_header(const ClassicParser *p)
{
    const Word *opener = look(p, 0), *closer = opener->partner;
    if (opener->kind != WORD_LEFT_PAREN)
        return false;
    if (opener[1].kind == WORD_WHILE)
        return true;
    if (closer && (closer[1].kind == WORD_IN || closer[1].kind == WORD_OUT ||
                   closer[1].kind == WORD_QUESTION))
        return false;
    for (const Word *word = opener + 1; word != closer; word++) {
        if (word->kind == WORD_FORALL)
            return word == opener + 1 || is_order_sign(word - 1);
        if (word->kind == WORD_EOF || word->kind == WORD_SEMICOLON || word->kind == WORD_ASSIGN ||
            word->kind == WORD_PRINT || word->kind == WORD_RETURN || word->kind == WORD_IF)
            return false;
        if (word->kind == WORD_LEFT_PAREN && word->partner)
            word = word->partner;
    }
    return false;
}

/* What stands in brackets: sets, tuples, formers, folds, and the patterns that look like them. */
#include "frontend/classic/parse/parser.h"

/* name '|' pattern, from the bar on */
Node *read_check(ClassicParser *p, Node *subject)
{
    Node *node = new_node(p, NODE_CHECK, subject->span);
    node->check.subject = subject;
    pass_word(p);
    p->pattern_depth++;
    node->check.pattern = descend(p) ? read_reaching(p, REACH_ALL) : subject;
    p->depth--;
    p->pattern_depth--;
    node->span = span_from(p, subject->span);
    return node;
}

static bool at_indexed_name(const ClassicParser *p)
{
    return is_plain_name(look(p, 0)) && look(p, 1)->kind == WORD_LEFT_PAREN &&
           is_plain_name(look(p, 2)) && look(p, 3)->kind == WORD_RIGHT_PAREN &&
           look(p, 4)->kind == WORD_BAR;
}

static bool at_subpattern(const ClassicParser *p)
{
    return p->pattern_depth &&
           (looks_at(p, WORD_BAR) || (is_plain_name(look(p, 0)) && look(p, 1)->kind == WORD_BAR));
}

/* subpattern = [[name] '|'] pattern */
static Subpattern read_subpattern(ClassicParser *p)
{
    Subpattern part = {0};
    if (at_subpattern(p) && !looks_at(p, WORD_BAR))
        part.name = name_node(p, pass_word(p));
    pass_if(p, WORD_BAR);
    part.pattern = read_reaching(p, REACH_ALL);
    return part;
}

/* What every member or component must match: [name ['(' name ')']] '|' pattern */
static Subpattern *read_rest(ClassicParser *p, bool has_index)
{
    Subpattern *rest = NEW(p->arena, Subpattern);
    if (has_index && at_indexed_name(p)) {
        Node *name = name_node(p, look(p, 0)), *index = name_node(p, look(p, 2));
        p->next += 4;
        mark_words(p, MARK_FOLLOWING, p->next - 3);
        *rest = read_subpattern(p);
        rest->name = name;
        rest->index = index;
        return rest;
    }
    if (!at_subpattern(p))
        want(p, "'|' and a pattern");
    *rest = read_subpattern(p);
    return rest;
}

/* Reads the contents of the next bracket with `read`, and gives the node their whole span. */
static Node *read_bracketed(ClassicParser *p, Node *(*read)(ClassicParser *p))
{
    const Word *opener = pass_word(p);
    Ending outer = p->ending;
    p->ending = (Ending){.at_angle = opener->kind == WORD_LT};
    Node *node = read(p);
    p->ending = outer;
    require_closer(p, opener);
    node->span = span_from(p, opener->span);
    return node;
}

static Node *rest_pattern(ClassicParser *p, bool is_set, Subpattern *rest)
{
    Node *node = new_node(p, NODE_PATTERN, p->next->span);
    node->pattern.is_set = is_set;
    node->pattern.rest = rest;
    return node;
}

static Node *former(ClassicParser *p, bool is_set, Node *element, Ranges over)
{
    Node *node = new_node(p, NODE_FORMER, p->next->span);
    node->former.is_set = is_set;
    node->former.element = element;
    node->former.over = over;
    return node;
}

/* The items between braces. The last `over.ranges.count` of them read as ranges. */
typedef struct {
    NodeList items; /* NULL for one that can only be a range */
    Ranges over;
    Span only_range; /* the first of those */
} Contents;

static void read_set_item(ClassicParser *p, Contents *contents)
{
    Range range;
    Node *item = read_item_or_range(p, &range);
    PUSH(p->arena, contents->items, item);
    if (!item && !contents->only_range.end)
        contents->only_range = range.span;
    if (range.variable)
        PUSH(p->arena, contents->over.ranges, range);
    else
        contents->over.ranges.count = 0;
}

static Node *enumeration(ClassicParser *p, const Contents *contents)
{
    if (contents->only_range.end) {
        get_stuck(p, contents->only_range,
                  "this is a range, but a former has one element and then only ranges; to compare "
                  "with a whole expression, put that in parentheses");
        return new_node(p, NODE_ERROR, contents->only_range);
    }
    Node *node = new_node(p, NODE_SET, p->next->span);
    node->items = contents->items;
    return node;
}

/* items | element (',' | ':') ranges ['|' condition] | ranges ['|' condition] | subpattern */
static Node *read_set_contents(ClassicParser *p)
{
    if (at_subpattern(p))
        return rest_pattern(p, true, read_rest(p, false));
    if (looks_at(p, WORD_RIGHT_BRACE))
        return new_node(p, NODE_SET, p->next->span);

    Contents contents = {0};
    do
        read_set_item(p, &contents);
    while (pass_if(p, WORD_COMMA));
    if (contents.over.ranges.count > CLASSIC_MAX_NESTING)
        get_stuck(p, p->next->span, "this former has more than %d ranges", CLASSIC_MAX_NESTING);
    Node *first = contents.items.items[0];
    uint32_t count = contents.items.count, ranges = contents.over.ranges.count;

    if (count == 1 && first && pass_if(p, WORD_COLON))
        return former(p, true, first, read_former_ranges(p));
    if (count == 1 && first && first->kind == NODE_PATTERN)
        return rest_pattern(
            p, true, arena_copy(p->arena, &(Subpattern){.pattern = first}, sizeof(Subpattern)));
    if (!ranges || ranges + 1 < count)
        return enumeration(p, &contents);
    if (pass_if(p, WORD_BAR))
        contents.over.condition = read_expression(p);
    return former(p, true, ranges == count ? contents.over.ranges.items[0].variable : first,
                  contents.over);
}

Node *read_set(ClassicParser *p)
{
    return read_bracketed(p, read_set_contents);
}

static Node *read_tuple_item(ClassicParser *p)
{
    const Word *after = look(p, 1);
    if (looks_at(p, WORD_MINUS) && (after->kind == WORD_COMMA || closes_tuple(p, after)))
        return new_node(p, NODE_SKIP, pass_word(p)->span);
    return read_reaching(p, REACH_ALL);
}

static Node *read_leading_patterns(ClassicParser *p)
{
    Node *node = new_node(p, NODE_PATTERN, p->next->span);
    if (looks_at(p, WORD_BAR) && closes_tuple(p, look(p, 1))) {
        pass_word(p);
        return node;
    }
    do
        PUSH(p->arena, node->pattern.leading, read_subpattern(p));
    while (pass_if(p, WORD_COMMA));
    return node;
}

/* items | element ':' ranges ['|' condition] | subpatterns */
static Node *read_tuple_contents(ClassicParser *p)
{
    if (at_subpattern(p))
        return read_leading_patterns(p);
    Node *node = new_node(p, NODE_TUPLE, p->next->span);
    if (closes_tuple(p, look(p, 0)))
        return node;
    do
        PUSH(p->arena, node->items, read_tuple_item(p));
    while (pass_if(p, WORD_COMMA));
    if (node->items.count == 1 && pass_if(p, WORD_COLON))
        return former(p, false, node->items.items[0], read_former_ranges(p));
    return node;
}

static Node *read_components_pattern(ClassicParser *p)
{
    return rest_pattern(p, false, read_rest(p, true));
}

Node *read_tuple(ClassicParser *p)
{
    Node *node = read_bracketed(p, read_tuple_contents);
    if (node->kind == NODE_PATTERN && look(p, 1)->kind == WORD_LEFT_BRACKET &&
        pass_if(p, WORD_PLUS)) {
        node->pattern.rest = read_bracketed(p, read_components_pattern)->pattern.rest;
        node->span = span_from(p, node->span);
    }
    return node;
}

static Node *read_fold_ranges(ClassicParser *p)
{
    Node *node = new_node(p, NODE_FOLD, p->next->span);
    const Word *first = p->next;
    while (pass_word(p)->kind != WORD_COLON)
        continue;
    mark_words(p, MARK_FOLLOWING, first);
    node->fold.over = read_former_ranges(p);
    return node;
}

/* fold = '[' operator ':' ranges ['|' condition] ']' monadic */
Node *read_fold(ClassicParser *p)
{
    const Word *op = fold_operator(p);
    if (!op && p->pattern_depth)
        return read_bracketed(p, read_components_pattern);
    if (!op) {
        get_stuck(p, p->next->span,
                  "expected a fold such as '[+: x ∈ s] x' after '['; a tuple is written '<a, b>'");
        return new_node(p, NODE_ERROR, p->next->span);
    }
    Node *node = read_bracketed(p, read_fold_ranges);
    node->fold.op = op;
    node->fold.element = read_monadic(p);
    node->span = span_from(p, node->span);
    return node;
}

/* Ranges, and what runs over them: formers, folds, quantifiers and the headers of loops. */
#include "frontend/classic/translate/translator.h"

typedef enum { VARIABLES_OWN, VARIABLES_ORDINARY } Ownership;

static Expr *range_target(Translator *t, const Node *variable, Ownership ownership)
{
    if (variable->kind == NODE_SKIP)
        return ast_expr(t->arena, EXPR_SKIP, variable->span);
    if (variable->kind == NODE_TUPLE) {
        ExprList items = {0};
        FOR_EACH (item, variable->items)
            PUSH(t->arena, items, range_target(t, item, ownership));
        return ast_list(t->arena, EXPR_TUPLE, variable->span, items);
    }
    if (ownership == VARIABLES_OWN)
        return ast_read(t->arena, variable->span, bind_own_variable(t, variable));

    Expr *target = translate_target(t, variable);
    Symbol *symbol = variable->word->symbol;
    /* A variable that is bound again is no longer the one whose scope has ended. */
    if (target->kind == EXPR_VARIABLE && symbol->binding)
        bind_name(t, symbol, (Binding){.variable = target->variable});
    return target;
}

static Expr *bound(Translator *t, const Node *node, bool is_omitted, BuiltinId inward)
{
    Expr *value = translate_node(t, node);
    if (!is_omitted)
        return value;
    return ast_binary(t->arena, node->span, inward,
                      ast_unary(t->arena, node->span, BI_BOUND, value),
                      ast_integer(t->arena, node->span, 1));
}

static Expr *progression(Translator *t, const Range *range)
{
    Expr *expr = ast_expr(t->arena, EXPR_RANGE, range->span);
    bool descends = expr->range.descends = range->descends;
    expr->range.first = bound(t, range->first, range->omits_first, descends ? BI_SUBTRACT : BI_ADD);
    expr->range.last = bound(t, range->last, range->omits_last, descends ? BI_ADD : BI_SUBTRACT);
    return expr;
}

/* The caller unbinds the variables. */
static Loop *loop_over(Translator *t, const Range *ranges, uint32_t count, Ownership ownership)
{
    Loop *loop = NEW(t->arena, Loop);
    for (uint32_t i = 0; i < count; i++) {
        const Range *range = &ranges[i];
        Iterator iterator = {.span = range->span};
        iterator.collection =
            range->collection ? translate_node(t, range->collection) : progression(t, range);
        iterator.target = range_target(t, range->variable, ownership);
        if (range->index) {
            iterator.kind = ITERATE_ENTRIES;
            iterator.key = range_target(t, range->index, ownership);
        }
        PUSH(t->arena, loop->iterators, iterator);
    }
    return loop;
}

static Loop *filtered_loop(Translator *t, const Ranges *over, Ownership ownership)
{
    Loop *loop = loop_over(t, over->ranges.items, over->ranges.count, ownership);
    if (over->condition)
        loop->filter = translate_node(t, over->condition);
    return loop;
}

/* Enters `region`, which `quit` and `continue` then see as this loop. */
Loop *translate_header(Translator *t, const Header *header, Region *region)
{
    const Binding *mark = t->bindings;
    Loop *loop = filtered_loop(t, &header->over, VARIABLES_ORDINARY);
    unbind_down_to(t, mark);
    if (header->condition)
        loop->while_test = translate_node(t, header->condition);
    *region = (Region){.outer = t->region, .header = header, .loop = loop};
    t->region = region;
    loop->step = translate_body(t, &header->doing);
    loop->continue_steps = true;
    return loop;
}

Expr *translate_former(Translator *t, const Node *node)
{
    const Binding *mark = t->bindings;
    Expr *former = ast_expr(t->arena, EXPR_FORMER, node->span);
    former->former.loop = filtered_loop(t, &node->former.over, VARIABLES_OWN);
    former->former.element = translate_node(t, node->former.element);
    former->former.is_set = former->former.refuses_om = node->former.is_set;
    unbind_down_to(t, mark);
    return former;
}

/* A loop and not an EXPR_FOLD, since a tuple of the elements would lose those that are om. */
Expr *translate_fold(Translator *t, const Node *node)
{
    Span span = node->span;
    StmtList before = {0}, body = {0}, start = {0}, further = {0};
    Expr *total = into_temporary(t, ast_expr(t->arena, EXPR_OM, span), &before);
    Expr *is_first = into_temporary(t, ast_boolean(t->arena, span, true), &before);

    const Binding *mark = t->bindings;
    Loop *loop = filtered_loop(t, &node->fold.over, VARIABLES_OWN);
    Expr *written = translate_node(t, node->fold.element);
    Expr *element = into_temporary(t, written, &body);
    unbind_down_to(t, mark);

    add_assignment(t, &start, span, total, element);
    add_assignment(t, &start, span, is_first, ast_boolean(t->arena, span, false));
    Expr *step = combine(t, span, node->fold.op, total, element);
    add_assignment(t, &further, span, total, step);
    PUSH(t->arena, body, ast_branch(t->arena, span, is_first, start, further));
    Stmt *folding = ast_loop(t->arena, span, loop, body);
    folding->loop.fold = step->kind == EXPR_BUILTIN ? step->call.builtin : BI_NONE;
    folding->loop.element = written;
    folding->loop.total = total;
    PUSH(t->arena, before, folding);
    return after_statements(t, before, total);
}

/* The index just past the ranges from `first` on that share its sign. */
static uint32_t end_of_group(const Ranges *over, uint32_t first)
{
    const Range *ranges = over->ranges.items;
    uint32_t end = first + 1;
    while (end < over->ranges.count &&
           (!ranges[end].sign || ranges[end].sign->kind == ranges[first].sign->kind))
        end++;
    return end;
}

/* The quantifier's ranges from `first` on, and its condition. */
static Expr *quantify(Translator *t, const Node *node, uint32_t first, Ownership ownership)
{
    const Ranges *over = &node->quantifier;
    if (first == over->ranges.count)
        return translate_node(t, over->condition);
    const Range *group = &over->ranges.items[first];
    uint32_t end = end_of_group(over, first);
    Expr *expr = ast_expr(t->arena, EXPR_QUANTIFIER, node->span);
    expr->quantifier.which = group->sign->kind == WORD_EXISTS ? QUANTIFY_EXISTS : QUANTIFY_FORALL;
    expr->quantifier.loop = loop_over(t, group, end - first, ownership);
    expr->quantifier.condition = quantify(t, node, end, VARIABLES_OWN);
    return expr;
}

typedef struct {
    Translator *t;
    NodeList names;
} Variables;

static void add_variable(void *variables, const Word *name)
{
    Variables *v = variables;
    Node node = {.kind = NODE_NAME, .span = name->span, .word = name};
    PUSH(v->t->arena, v->names, arena_copy(v->t->arena, &node, sizeof node));
}

static NodeList variables_of(Translator *t, const Range *ranges, uint32_t count)
{
    Variables variables = {.t = t};
    for (uint32_t i = 0; i < count; i++) {
        syntax_visit_bases(ranges[i].variable, add_variable, &variables);
        if (ranges[i].index)
            syntax_visit_bases(ranges[i].index, add_variable, &variables);
    }
    return variables.names;
}

/* An inner range that is never reached would leave its variable as it was. */
static Expr *or_clear_witnesses(Translator *t, const Node *node, uint32_t leading, Expr *search)
{
    StmtList clear = {0};
    NodeList witnesses = variables_of(t, node->quantifier.ranges.items, leading);
    FOR_EACH (name, witnesses)
        add_assignment(t, &clear, name->span, translate_target(t, name),
                       ast_expr(t->arena, EXPR_OM, name->span));
    return ast_pair(t->arena, EXPR_OR, node->span, search,
                    after_statements(t, clear, ast_boolean(t->arena, node->span, false)));
}

/* The braced variable, with those after it whose ranges repeat the sign. */
static Expr *collected_member(Translator *t, const Range *braced, const Range *end)
{
    ExprList parts = {0};
    for (const Range *range = braced; range < end; range++) {
        if (range == braced || range->sign)
            PUSH(t->arena, parts, translate_node(t, range->variable));
    }
    return parts.count == 1 ? parts.items[0] : ast_list(t->arena, EXPR_TUPLE, braced->span, parts);
}

/* Runs over all solutions with variables of its own, and assigns the real ones at the end. */
static Expr *collect(Translator *t, const Node *node, uint32_t leading, const Range *braced)
{
    Span span = node->span;
    const Range *ranges = node->quantifier.ranges.items;
    StmtList all = {0}, body = {0}, remember = {0};
    Expr *set = into_temporary(t, ast_expr(t->arena, EXPR_SET, span), &all);
    Expr *found = into_temporary(t, ast_boolean(t->arena, span, false), &all);

    const Binding *mark = t->bindings;
    Loop *loop = loop_over(t, ranges, leading, VARIABLES_OWN);
    loop->filter = quantify(t, node, leading, VARIABLES_OWN);
    NodeList names = variables_of(t, ranges, leading);
    ExprList results = {0};
    FOR_EACH (name, names) {
        bool collects = name->word == braced->variable->word;
        Expr *result = collects ? set : into_temporary(t, ast_expr(t->arena, EXPR_OM, span), &all);
        if (!collects)
            add_assignment(t, &remember, span, result, translate_node(t, name));
        PUSH(t->arena, results, result);
    }
    add_assignment(t, &remember, span, found, ast_boolean(t->arena, span, true));
    PUSH(t->arena, body, ast_branch(t->arena, span, found, (StmtList){0}, remember));
    Expr *member = collected_member(t, braced, ranges + leading);
    add_assignment(t, &body, span, set, ast_binary(t->arena, span, BI_CLASSIC_WITH, set, member));
    unbind_down_to(t, mark);

    PUSH(t->arena, all, ast_loop(t->arena, span, loop, body));
    FOR_EACH (name, names)
        add_assignment(t, &all, span, translate_target(t, name), results.items[name_at]);
    return after_statements(t, all, found);
}

static Expr *evaluate_quantifier(Translator *t, const Node *node)
{
    const Ranges *over = &node->quantifier;
    const Range *ranges = over->ranges.items, *braced = NULL;
    uint32_t leading = ranges->sign->kind == WORD_EXISTS ? end_of_group(over, 0) : 0;
    for (uint32_t i = 0; i < leading && !braced; i++)
        braced = ranges[i].braces ? &ranges[i] : NULL;

    if (braced && t->subject)
        return misuse(t, braced->braces->span,
                      "a check cannot have effects, but a collecting quantifier assigns '%s'; "
                      "write the set as a former",
                      braced->variable->word->symbol->name);
    if (braced)
        return collect(t, node, leading, braced);
    if (!leading || t->subject)
        return quantify(t, node, 0, VARIABLES_OWN);

    const Binding *mark = t->bindings;
    Expr *search = quantify(t, node, 0, VARIABLES_ORDINARY);
    unbind_down_to(t, mark);
    return leading == 1 ? search : or_clear_witnesses(t, node, leading, search);
}

void watch_ended_variables(Translator *t, const Node *quantifier)
{
    const Ranges *over = &quantifier->quantifier;
    NodeList names = variables_of(t, over->ranges.items, over->ranges.count);
    FOR_EACH (name, names)
        bind_name(t, name->word->symbol, (Binding){.ended_quantifier = quantifier});
}

Expr *translate_quantifier(Translator *t, const Node *node)
{
    const Binding *mark = t->bindings;
    Expr *expr = evaluate_quantifier(t, node);
    unbind_down_to(t, mark);
    watch_ended_variables(t, node);
    return expr;
}

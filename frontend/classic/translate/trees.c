/* `iff` and `ifx` as labels and branches: each vertex of the flow graph is a label. */
#include "frontend/classic/translate/translator.h"

/* One translation of an `iff`; the definition that holds it may be translated several times. */
typedef struct Flow {
    const Iff *iff;
    Region region;
    StmtList code;
    Label *vertex_labels;
    Label **action_labels; /* by name, once some jump leads to its definition */
    LIST(const IffName *) actions;
    Label *end;
    Expr *result; /* of an `ifx`: its value, or as a target the number of the one chosen */
    bool is_target;
    ExprList targets;
} Flow;

static Label *vertex_label(const Flow *flow, const Vertex *vertex)
{
    return &flow->vertex_labels[vertex->index];
}

static Label *action_label(Translator *t, Flow *flow, const IffName *name)
{
    Label **label = &flow->action_labels[name->index];
    if (!*label) {
        *label = new_label(t, name->word->symbol->name, name->definition->span);
        PUSH(t->arena, flow->actions, name);
    }
    return *label;
}

Label *node_label(Translator *t, Flow *flow, const Word *name)
{
    if (name->kind == WORD_QUIT)
        return flow->end;
    const IffName *node = table_get(&flow->iff->by_name, name->symbol->name);
    if (!node || iff_is_subnode(node))
        return NULL;
    index_node(t, flow->iff, name);
    IffNodeKind kind = iff_reached_kind(node);
    if (kind == IFF_ACTION)
        return node->definition ? action_label(t, flow, node) : NULL;
    if (node->counts[kind] > 1)
        misuse(t, name->span,
               "'%s' stands as a %s %u times, so a jump cannot lead to it; give the one that is "
               "meant a name of its own",
               name->symbol->name, kind == IFF_TEST ? "test" : "composite node",
               node->counts[kind]);
    return vertex_label(flow, node->first[kind]);
}

static void go_to(Translator *t, Flow *flow, Label *label, Span span)
{
    add_jump(t, &flow->code, STMT_GOTO, label, span);
}

/* Runs a definition's statements, once for each round of `iteration` if there is one. */
static void run(Translator *t, Flow *flow, const Definition *definition, const Header *iteration)
{
    Region region = {.outer = t->region};
    Loop *header = iteration ? translate_header(t, iteration, &region) : NULL;
    StmtList body = definition ? translate_body(t, &definition->body) : (StmtList){0};
    t->region = region.outer;
    if (header)
        PUSH(t->arena, flow->code, ast_loop(t->arena, iteration->span, header, body));
    else if (definition)
        PUSH(t->arena, flow->code, ast_sequence(t->arena, definition->span, body));
}

static void give_value(Translator *t, Flow *flow, const Node *value)
{
    if (flow->is_target)
        PUSH(t->arena, flow->targets, translate_target(t, value));
    add_assignment(t, &flow->code, value->span, flow->result,
                   flow->is_target ? ast_integer(t->arena, value->span, flow->targets.count)
                                   : translate_node(t, value));
}

static void finish_action(Translator *t, Flow *flow, const Definition *definition)
{
    if (definition->value)
        give_value(t, flow, definition->value);
    if (definition->successor)
        translate_jump(t, definition->successor, &flow->code);
    else
        go_to(t, flow, flow->end, definition->span);
}

static void translate_action(Translator *t, Flow *flow, const Vertex *vertex)
{
    const IffNode *node = vertex->node;
    if (vertex->name && vertex->definition && !node->iteration) {
        go_to(t, flow, action_label(t, flow, vertex->name), node->span);
        return;
    }
    run(t, flow, vertex->definition, node->iteration);
    if (vertex->definition)
        finish_action(t, flow, vertex->definition);
    else if (vertex->jump)
        go_to(t, flow, vertex_label(flow, vertex->jump), node->span);
    else
        translate_jump(t, node->name, &flow->code);
}

static void translate_test(Translator *t, Flow *flow, const Vertex *vertex)
{
    Span span = vertex->node->span;
    run(t, flow, vertex->definition, NULL);
    StmtList then = {0}, otherwise = {0};
    add_jump(t, &then, STMT_GOTO, vertex_label(flow, &vertex->descendants[0]), span);
    add_jump(t, &otherwise, STMT_GOTO, vertex_label(flow, &vertex->descendants[1]), span);
    Expr *condition = translate_node(t, vertex->definition->value);
    PUSH(t->arena, flow->code, ast_branch(t->arena, span, condition, then, otherwise));
}

static void translate_vertex(Translator *t, Flow *flow, const Vertex *vertex)
{
    const IffNode *node = vertex->node;
    Label *label = vertex_label(flow, vertex);
    *label = (Label){node->name ? node->name->symbol->name : "node", node->span};
    add_jump(t, &flow->code, STMT_LABEL, label, node->span);
    switch (node->kind) {
    case IFF_TEST:
        translate_test(t, flow, vertex);
        break;
    case IFF_MULTI_TEST:
        go_to(t, flow, vertex_label(flow, vertex->jump), node->span);
        break;
    case IFF_COMPOSITE:
        run(t, flow, vertex->definition, node->iteration);
        go_to(t, flow, vertex_label(flow, vertex->descendants), node->span);
        break;
    case IFF_ACTION:
        translate_action(t, flow, vertex);
        break;
    }
}

Expr *translate_subnode(Translator *t, const Word *name, Definition *subnode)
{
    index_subnode(t, subnode, name);
    if (subnode->is_expanding)
        return misuse(t, name->span,
                      "the subnode '%s' is defined in terms of itself; use a variable or a routine",
                      name->symbol->name);
    subnode->is_expanding = subnode->was_expanded = true;
    StmtList before = translate_body(t, &subnode->body);
    Expr *value = translate_node(t, subnode->value);
    subnode->is_expanding = false;
    return ast_block(t->arena, name->span, before, value);
}

/* A subnode that nothing uses is translated only for its errors. */
static void check_unused_subnodes(Translator *t, const Iff *iff)
{
    FOR_EACH (name, iff->names) {
        if (iff_is_subnode(name) && !name->definition->was_expanded)
            translate_subnode(t, name->word, name->definition);
    }
}

static void translate_flow(Translator *t, Flow *flow)
{
    const Iff *iff = flow->iff;
    t->budget -= t->budget > iff->names.count ? iff->names.count : 0;
    flow->vertex_labels = NEW_ARRAY(t->arena, Label, iff->vertices.count);
    flow->action_labels = NEW_ARRAY(t->arena, Label *, iff->names.count);
    flow->end = new_label(t, "quit", iff->span);
    flow->region = (Region){.outer = t->region, .flow = flow};
    t->region = &flow->region;
    const Binding *mark = t->bindings;
    FOR_EACH (name, iff->names) {
        if (iff_is_subnode(name))
            bind_name(t, name->word->symbol, (Binding){.subnode = name->definition});
    }

    FOR_EACH (vertex, iff->vertices) {
        if (!go_deeper(t, vertex->node->span))
            break;
        translate_vertex(t, flow, vertex);
        t->depth--;
    }
    FOR_EACH (name, flow->actions) {
        add_jump(t, &flow->code, STMT_LABEL, flow->action_labels[name->index],
                 name->definition->span);
        run(t, flow, name->definition, NULL);
        finish_action(t, flow, name->definition);
    }
    add_jump(t, &flow->code, STMT_LABEL, flow->end, iff->span);

    check_unused_subnodes(t, iff);
    unbind_down_to(t, mark);
    t->region = flow->region.outer;
}

void translate_iff(Translator *t, const Iff *iff, StmtList *out)
{
    Flow flow = {.iff = iff};
    index_iff(t, iff);
    if (iff->vertices.count)
        translate_flow(t, &flow);
    PUSH(t->arena, *out, ast_sequence(t->arena, iff->span, flow.code));
}

/* If control leaves the `ifx` without choosing a target, the store goes to a temporary. */
static Expr *chosen_target(Translator *t, const Flow *flow)
{
    Span span = flow->iff->span;
    Expr *chosen = ast_read(t->arena, span, new_temporary(t, span));
    for (uint32_t number = flow->targets.count; number; number--) {
        Expr *is_it =
            ast_binary(t->arena, span, BI_EQUAL, flow->result, ast_integer(t->arena, span, number));
        chosen = ast_if(t->arena, span, is_it, flow->targets.items[number - 1], chosen);
    }
    return chosen;
}

Expr *translate_ifx(Translator *t, const Iff *ifx, bool is_target)
{
    index_iff(t, ifx);
    if (!ifx->vertices.count)
        return ast_expr(t->arena, EXPR_ERROR, ifx->span);
    Flow flow = {.iff = ifx, .is_target = is_target};
    flow.result = into_temporary(t, ast_expr(t->arena, EXPR_OM, ifx->span), &flow.code);
    translate_flow(t, &flow);
    return ast_block(t->arena, ifx->span, flow.code,
                     is_target ? chosen_target(t, &flow) : flow.result);
}

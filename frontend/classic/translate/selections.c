/* Images, components and slices, as values and as targets. */
#include "frontend/classic/translate/translator.h"
#include "runtime/classic/kind_codes.h"

/* The runtime tries 2^n shapes of tuple for n keys. */
enum { MOST_DIRECT_KEYS = 4 };

bool has_plain_keys(const Node *application)
{
    FOR_EACH (argument, application->apply.arguments) {
        if (argument->kind == NODE_OVER)
            return false;
    }
    return application->apply.bracket != WORD_LEFT_BRACKET && application->apply.arguments.count;
}

static Expr *selection(Translator *t, Span span, WordKind bracket, Expr *base, ExprList keys)
{
    bool is_round = bracket == WORD_LEFT_PAREN;
    if (keys.count == 1)
        return ast_binary(t->arena, span, is_round ? BI_CLASSIC_APPLY : BI_CLASSIC_IMAGE, base,
                          keys.items[0]);
    Span path = span_join(keys.items[0]->span, keys.items[keys.count - 1]->span);
    return ast_binary(t->arena, span, is_round ? BI_CLASSIC_APPLY_PATH : BI_CLASSIC_IMAGE_PATH,
                      base, ast_list(t->arena, EXPR_TUPLE, path, keys));
}

/* `written` tells which keys are sets of keys, and is NULL if none is. */
static Expr *narrow(Translator *t, Span span, const Node *written, Expr *image, ExprList keys)
{
    FOR_EACH (key, keys) {
        bool is_over = written && (written->apply.bracket == WORD_LEFT_BRACKET ||
                                   written->apply.arguments.items[key_at]->kind == NODE_OVER);
        image = ast_binary(t->arena, span, is_over ? BI_CLASSIC_IMAGE_OF_SET : BI_CLASSIC_IMAGE,
                           image, key);
    }
    return image;
}

static Expr *for_bracket(Translator *t, WordKind bracket, Expr *image)
{
    return bracket == WORD_LEFT_PAREN ? ast_unary(t->arena, image->span, BI_CLASSIC_ONLY, image)
                                      : image;
}

Expr *image_by_steps(Translator *t, const Node *application, Expr *base, ExprList keys)
{
    return for_bracket(t, application->apply.bracket,
                       narrow(t, application->span, application, base, keys));
}

/* Several keys travel as a tuple, which drops a last om. The runtime notices only if that leaves
 * fewer than two. */
static bool could_lose_last(ExprList keys)
{
    return keys.count > 2;
}

Expr *select_by_keys(Translator *t, Span span, WordKind bracket, Expr *base, ExprList keys)
{
    if (!could_lose_last(keys))
        return selection(t, span, bracket, base, keys);

    StmtList before = {0};
    base = settle(t, base, &before);
    keys = settle_all(t, keys, &before);
    Expr *last = keys.items[keys.count - 1];
    Expr *by_steps = for_bracket(t, bracket, narrow(t, span, NULL, base, keys));
    return after_statements(t, before,
                            ast_if(t->arena, span, ast_unary(t->arena, span, BI_IS_OM, last),
                                   by_steps, selection(t, span, bracket, base, keys)));
}

static Expr *place_by_keys(Translator *t, const Node *node, Expr *base, ExprList keys)
{
    if (could_lose_last(keys)) {
        keys = ast_exprs(t->arena, keys.items, keys.count);
        Expr **last = &keys.items[keys.count - 1];
        Span span = (*last)->span;
        const char *complaint =
            arena_format(t->arena, "`%s` is om, but nothing can be stored under om",
                         syntax_quote(t->syntax, span));
        *last = ast_pair(t->arena, EXPR_DEFAULT, span, *last, ast_fault(t->arena, span, complaint));
    }
    return selection(t, node->span, node->apply.bracket, base, keys);
}

Expr *translate_slice(Translator *t, const Node *slice, Expr *base)
{
    Expr *index = translate_node(t, slice->slice.index);
    Expr *count = slice->slice.count ? translate_node(t, slice->slice.count)
                                     : ast_expr(t->arena, EXPR_ABSENT, slice->span);
    return ast_builtin(t->arena, slice->span, BI_CLASSIC_SLICE,
                       EXPRS(t->arena, base, index, count));
}

static Expr *tuple_target(Translator *t, const Node *node)
{
    ExprList items = {0};
    FOR_EACH (item, node->items)
        PUSH(t->arena, items,
             item->kind == NODE_SKIP ? ast_expr(t->arena, EXPR_SKIP, item->span)
                                     : translate_target(t, item));
    return ast_list(t->arena, EXPR_TUPLE, node->span, items);
}

static Expr *conditional_target(Translator *t, const Node *node)
{
    Expr *condition = translate_node(t, node->conditional.condition);
    Expr *then = translate_target(t, node->conditional.then);
    return ast_if(t->arena, node->span, condition, then,
                  translate_target(t, node->conditional.otherwise));
}

/* The base is both read and stored, so whatever chooses it must be done beforehand. */
static Expr *part_target(Translator *t, const Node *node)
{
    const Node *written = node->kind == NODE_SLICE ? node->slice.base : node->apply.base;
    note_old_value_used(t, written);
    StmtList before = {0};
    Expr *base = translate_target(t, written);
    if (base->kind != EXPR_VARIABLE && base->kind != EXPR_BUILTIN)
        base = settle_target(t, base, &before);
    Expr *part = node->kind == NODE_SLICE
                     ? translate_slice(t, node, base)
                     : place_by_keys(t, node, base, translate_all(t, node->apply.arguments));
    return after_statements(t, before, part);
}

Expr *translate_target(Translator *t, const Node *node)
{
    if (node->kind == NODE_NAME)
        return translate_name_as_target(t, node);
    if (node->kind == NODE_SLICE || (node->kind == NODE_APPLY && has_plain_keys(node)))
        return part_target(t, node);
    if (node->kind == NODE_TUPLE && node->items.count)
        return tuple_target(t, node);
    if (node->kind == NODE_CONDITIONAL)
        return conditional_target(t, node);
    if (node->kind == NODE_IFX)
        return translate_ifx(t, node->ifx, true);
    return misuse(t, node->span,
                  "'%s' cannot be assigned; a target is a variable, a part of one, or a tuple of "
                  "targets",
                  syntax_quote(t->syntax, node->span));
}

static bool are_all_targets(const Translator *t, NodeList nodes);

static bool is_target(const Translator *t, const Node *node)
{
    switch (node->kind) {
    case NODE_NAME:
        return name_meaning(t, node->word) == MEANS_VARIABLE;
    case NODE_APPLY:
        return has_plain_keys(node) && is_target(t, node->apply.base);
    case NODE_SLICE:
        return is_target(t, node->slice.base);
    case NODE_TUPLE:
        return are_all_targets(t, node->items);
    case NODE_CONDITIONAL:
        return is_target(t, node->conditional.then) && is_target(t, node->conditional.otherwise);
    case NODE_IFX:
        return are_all_targets(t, node->ifx->values);
    default:
        return false;
    }
}

static bool are_all_targets(const Translator *t, NodeList nodes)
{
    FOR_EACH (node, nodes) {
        if (!is_target(t, node))
            return false;
    }
    return nodes.count;
}

/* `g(a)(b)` as an argument, which is a target only if no step of it turns out to be a call. */
typedef struct {
    StmtList before;
    Expr *place, *value, *is_place;
} Descent;

static bool is_round_application(const Node *node)
{
    return node->kind == NODE_APPLY && node->apply.bracket == WORD_LEFT_PAREN;
}

static Expr *has_parts(Translator *t, Expr *value)
{
    static const KindCode others[] = {CODE_SET, CODE_CSTRING, CODE_BSTRING};
    Expr *test = has_type(t, value->span, value, CODE_TUPLE);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        test = ast_pair(t->arena, EXPR_OR, value->span, test,
                        has_type(t, value->span, value, others[i]));
    return test;
}

static void descend_into(Translator *t, const Node *node, Descent *d)
{
    Span span = node->span;
    if (!is_round_application(node)) {
        d->place = d->value = settle_target(t, translate_target(t, node), &d->before);
        d->is_place = ast_boolean(t->arena, span, true);
        return;
    }
    descend_into(t, node->apply.base, d);
    ExprList keys = settle_all(t, translate_all(t, node->apply.arguments), &d->before);
    d->is_place = into_temporary(
        t, ast_pair(t->arena, EXPR_AND, span, d->is_place, has_parts(t, d->value)), &d->before);
    d->value = into_temporary(t, apply_value(t, span, d->value, keys), &d->before);
    d->place = place_by_keys(t, node, d->place, keys);
}

Expr *translate_copied_argument(Translator *t, const Node *node)
{
    if (node->parenthesised || !is_target(t, node))
        return as_mere_value(t, translate_node(t, node));
    if (!is_round_application(node) || !t->has_routine_values)
        return translate_target(t, node);
    Descent d = {0};
    descend_into(t, node, &d);
    return after_statements(t, d.before,
                            ast_if(t->arena, node->span, d.is_place, d.place, d.value));
}

bool is_direct_image(const Translator *t, const Node *node)
{
    return node->kind == NODE_APPLY && node->apply.bracket == WORD_LEFT_BRACE &&
           has_plain_keys(node) && node->apply.arguments.count <= MOST_DIRECT_KEYS &&
           is_target(t, node->apply.base);
}

Expr *on_image(Translator *t, Span span, BuiltinId builtin, Expr *element, Expr *set, ExprList keys)
{
    ExprList operands = EXPRS(t->arena, element, set);
    FOR_EACH (key, keys)
        PUSH(t->arena, operands, key);
    return ast_builtin(t->arena, span, builtin, operands);
}

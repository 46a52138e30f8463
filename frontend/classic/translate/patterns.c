/* The check operator. A pattern becomes plain tests and loops; only a boolean expression that can
 * fail is a trial, and not even that for the operands that it is most likely to meet. */
#include "frontend/classic/translate/translator.h"

static Expr *both(Translator *t, Expr *left, Expr *right)
{
    if (!left || !right)
        return left ? left : right;
    return ast_pair(t->arena, EXPR_AND, right->span, left, right);
}

static bool is_builtin(const Expr *expr, BuiltinId id)
{
    return expr->kind == EXPR_BUILTIN && expr->call.builtin == id;
}

/* Whether evaluating this can never fault. */
static bool is_safe(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_OM:
    case EXPR_BOOLEAN:
    case EXPR_INTEGER:
    case EXPR_REAL:
    case EXPR_STRING:
    case EXPR_VARIABLE:
    case EXPR_ROUTINE:
        return true;
    case EXPR_SET:
    case EXPR_TUPLE:
        return !expr->list.items.count;
    case EXPR_BUILTIN:
        FOR_EACH (operand, expr->call.arguments) {
            if (!is_safe(operand))
                return false;
        }
        return !builtins[expr->call.builtin].effects;
    default:
        return false;
    }
}

static Expr *has_size(Translator *t, Expr *value)
{
    Span span = value->span;
    Expr *test = ast_pair(t->arena, EXPR_OR, span, ast_unary(t->arena, span, BI_IS_SET, value),
                          ast_unary(t->arena, span, BI_IS_TUPLE, value));
    return ast_pair(t->arena, EXPR_OR, span, test, ast_unary(t->arena, span, BI_IS_STRING, value));
}

static bool are_safe_integers(Translator *t, ExprList operands, Expr **proviso);

/* Whether `expr` is sure to give an integer while `*proviso` holds, which this adds to. */
static bool is_safe_integer(Translator *t, Expr *expr, Expr **proviso)
{
    if (expr->kind == EXPR_VARIABLE) {
        *proviso = both(t, *proviso, ast_unary(t->arena, expr->span, BI_IS_INTEGER, expr));
        return true;
    }
    if (is_builtin(expr, BI_SIZE) && expr->call.arguments.items[0]->kind == EXPR_VARIABLE) {
        *proviso = both(t, *proviso, has_size(t, expr->call.arguments.items[0]));
        return true;
    }
    if (is_builtin(expr, BI_ADD) || is_builtin(expr, BI_SUBTRACT) ||
        is_builtin(expr, BI_CLASSIC_NEGATE) || is_builtin(expr, BI_ABS))
        return are_safe_integers(t, expr->call.arguments, proviso);
    return expr->kind == EXPR_INTEGER;
}

static bool are_safe_integers(Translator *t, ExprList operands, Expr **proviso)
{
    FOR_EACH (operand, operands) {
        if (!is_safe_integer(t, operand, proviso))
            return false;
    }
    return true;
}

static Expr *put_on_trial(Translator *t, Expr *test)
{
    Span span = test->span;
    bool is_boolean =
        test->kind == EXPR_BUILTIN && builtins[test->call.builtin].result == TY_BOOLEAN;
    if (is_safe(test))
        return is_boolean || test->kind == EXPR_BOOLEAN
                   ? test
                   : ast_binary(t->arena, span, BI_EQUAL, test, ast_boolean(t->arena, span, true));

    Expr *trial = ast_expr(t->arena, EXPR_TRIAL, span), *proviso = NULL;
    trial->trial = test;
    bool compares = is_builtin(test, BI_LESS_THAN) || is_builtin(test, BI_AT_MOST) ||
                    is_builtin(test, BI_GREATER_THAN) || is_builtin(test, BI_AT_LEAST) ||
                    is_builtin(test, BI_EQUAL) || is_builtin(test, BI_NOT_EQUAL);
    if (!compares || !are_safe_integers(t, test->call.arguments, &proviso))
        return trial;
    return proviso ? ast_if(t->arena, span, proviso, test, trial) : test;
}

static Expr *boolean_pattern(Translator *t, const Node *node)
{
    if (node->kind == NODE_NAME && node->word->symbol->predefined == PREDEFINED_TYPE &&
        name_meaning(t, node->word) == MEANS_PREDEFINED)
        return has_type(t, node->span, ast_read(t->arena, node->span, t->subject),
                        node->word->symbol->predefined_value);
    Expr *test = translate_node(t, node);
    if (node->kind == NODE_QUANTIFIER && !node->parenthesised)
        watch_ended_variables(t, node);
    bool never_fails =
        node->kind == NODE_CHECK && name_meaning(t, node->check.subject->word) == MEANS_VARIABLE;
    return never_fails ? test : put_on_trial(t, test);
}

static Expr *match(Translator *t, Variable *subject, const Node *pattern)
{
    Variable *outer = t->subject;
    const Binding *mark = t->bindings;
    t->subject = subject;
    Expr *test = translate_pattern(t, pattern);
    unbind_down_to(t, mark);
    t->subject = outer;
    return test;
}

static Variable *variable_for(Translator *t, const Node *name, Span span)
{
    return name ? bind_own_variable(t, name) : new_temporary(t, span);
}

/* Every member, or every component after the first `skipped`, matches. */
static Expr *match_rest(Translator *t, const Subpattern *rest, uint32_t skipped, Span span)
{
    Variable *member = variable_for(t, rest->name, span);
    Iterator iterator = {.target = ast_read(t->arena, span, member),
                         .collection = ast_read(t->arena, span, t->subject),
                         .span = span};
    if (rest->index || skipped) {
        iterator.kind = ITERATE_ENTRIES;
        iterator.key = ast_read(t->arena, span, variable_for(t, rest->index, span));
    }
    Expr *test = match(t, member, rest->pattern);
    if (skipped) {
        Expr *count = ast_integer(t->arena, span, skipped);
        test = ast_pair(t->arena, EXPR_OR, span,
                        ast_binary(t->arena, span, BI_AT_MOST, iterator.key, count), test);
    }
    Expr *all = ast_expr(t->arena, EXPR_QUANTIFIER, span);
    all->quantifier.which = QUANTIFY_FORALL;
    all->quantifier.loop = NEW(t->arena, Loop);
    all->quantifier.condition = test;
    PUSH(t->arena, all->quantifier.loop->iterators, iterator);
    return all;
}

static Expr *match_component(Translator *t, const Subpattern *part, uint32_t index)
{
    Span span = part->pattern->span;
    Variable *component = variable_for(t, part->name, span);
    Expr *value = ast_binary(t->arena, span, BI_COMPONENT, ast_read(t->arena, span, t->subject),
                             ast_integer(t->arena, span, index));
    return ast_block(t->arena, span, STMTS(t->arena, ast_store(t->arena, span, component, value)),
                     match(t, component, part->pattern));
}

static Expr *bracket_pattern(Translator *t, const Node *node)
{
    Span span = node->span;
    const Subpattern *rest = node->pattern.rest;
    uint32_t count = node->pattern.leading.count;
    Expr *subject = ast_read(t->arena, span, t->subject);
    Expr *test = ast_unary(t->arena, span, node->pattern.is_set ? BI_IS_SET : BI_IS_TUPLE, subject);
    if (count || !rest)
        test = both(t, test,
                    ast_binary(t->arena, span, rest ? BI_AT_LEAST : BI_EQUAL,
                               ast_unary(t->arena, span, BI_SIZE, subject),
                               ast_integer(t->arena, span, count)));

    const Binding *mark = t->bindings;
    FOR_EACH (part, node->pattern.leading)
        test = both(t, test, match_component(t, &part, part_at + 1));
    if (rest)
        test = both(t, test, match_rest(t, rest, count, span));
    unbind_down_to(t, mark);
    return test;
}

static Expr *joined_patterns(Translator *t, const Node *node)
{
    Expr *left = translate_pattern(t, node->binary.left);
    Expr *right = translate_pattern(t, node->binary.right);
    WordKind op = node->binary.op->kind;
    if (op == WORD_IMPLIES)
        left = ast_unary(t->arena, node->span, BI_NOT, left);
    return ast_pair(t->arena, op == WORD_AND ? EXPR_AND : EXPR_OR, node->span, left, right);
}

Expr *translate_pattern(Translator *t, const Node *node)
{
    if (!go_deeper(t, node->span))
        return ast_expr(t->arena, EXPR_ERROR, node->span);
    const Binding *mark = t->bindings;
    Expr *test;
    if (node->kind == NODE_PATTERN)
        test = bracket_pattern(t, node);
    else if (node->kind == NODE_BINARY && classic_words[node->binary.op->kind].role == ROLE_LOGIC)
        test = joined_patterns(t, node);
    else if (node->kind == NODE_MONADIC && node->monadic.op->kind == WORD_NOT)
        test = ast_unary(t->arena, node->span, BI_NOT, translate_pattern(t, node->monadic.operand));
    else
        test = boolean_pattern(t, node);
    if (node->parenthesised)
        unbind_down_to(t, mark);
    t->depth--;
    return test;
}

Expr *translate_check(Translator *t, const Node *node)
{
    StmtList before = {0};
    Expr *subject = translate_node(t, node->check.subject);
    subject = into_temporary(t, subject, &before);

    Region region = {.outer = t->region, .is_check = true};
    t->region = &region;
    Expr *test = match(t, subject->variable, node->check.pattern);
    t->region = region.outer;
    return ast_block(t->arena, node->span, before, test);
}

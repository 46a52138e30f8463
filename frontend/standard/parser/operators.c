/* Operators by precedence, with folds and assignments. */
#include <string.h>

#include "frontend/standard/parser/parser.h"

typedef enum {
    BINDS_NOT_AT_ALL,
    BINDS_IMPL,
    BINDS_OR,
    BINDS_AND,
    BINDS_COMPARISON,
    BINDS_USER,
    BINDS_DEFAULT,
    BINDS_NPOW,
    BINDS_WITH,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_POWER,
    BINDS_PREFIX,
} Binding;

static Expr *parse_binary(Parser *p, Binding lowest);

static Binding builtin_binding(BuiltinId id)
{
    static const Binding bindings[BI_COUNT] = {
        [BI_IMPL] = BINDS_IMPL,
        [BI_OR] = BINDS_OR,
        [BI_AND] = BINDS_AND,
        [BI_EQUAL] = BINDS_COMPARISON,
        [BI_NOT_EQUAL] = BINDS_COMPARISON,
        [BI_LESS_THAN] = BINDS_COMPARISON,
        [BI_AT_MOST] = BINDS_COMPARISON,
        [BI_GREATER_THAN] = BINDS_COMPARISON,
        [BI_AT_LEAST] = BINDS_COMPARISON,
        [BI_MEMBER] = BINDS_COMPARISON,
        [BI_NOT_MEMBER] = BINDS_COMPARISON,
        [BI_SUBSET] = BINDS_COMPARISON,
        [BI_INCS] = BINDS_COMPARISON,
        [BI_DEFAULT] = BINDS_DEFAULT,
        [BI_NPOW] = BINDS_NPOW,
        [BI_ADD] = BINDS_SUM,
        [BI_SUBTRACT] = BINDS_SUM,
        [BI_MAX] = BINDS_SUM,
        [BI_MIN] = BINDS_SUM,
        [BI_BIT_OR] = BINDS_SUM,
        [BI_BIT_XOR] = BINDS_SUM,
        [BI_MULTIPLY] = BINDS_PRODUCT,
        [BI_DIVIDE] = BINDS_PRODUCT,
        [BI_DIV] = BINDS_PRODUCT,
        [BI_MOD] = BINDS_PRODUCT,
        [BI_REM] = BINDS_PRODUCT,
        [BI_ATAN2] = BINDS_PRODUCT,
        [BI_BIT_AND] = BINDS_PRODUCT,
        [BI_POWER] = BINDS_POWER,
    };
    /* The rest are `with`, `less` and their kin. */
    return bindings[id] ? bindings[id] : BINDS_WITH;
}

static Binding binding_of(const Token *token)
{
    if (!token->word)
        return BINDS_NOT_AT_ALL;
    if (token->word->infix)
        return builtin_binding(token->word->infix);
    return token->word->calling == CALLED_INFIX ? BINDS_USER : BINDS_NOT_AT_ALL;
}

bool is_infix(const Token *token)
{
    return binding_of(token) != BINDS_NOT_AT_ALL;
}

/* A test takes a whole comparison as its operand: `not a = b` is `not (a = b)`. */
static bool is_test(BuiltinId id)
{
    return id == BI_NOT || id == BI_EVEN || id == BI_ODD || id == BI_FEXISTS || id == BI_LEXISTS ||
           id == BI_PEXISTS || !strncmp(builtins[id].name, "is_", strlen("is_"));
}

bool at_assignment(const Parser *p)
{
    return at(p, TOKEN_ASSIGN) || (is_infix(p->at) && peek(p, 1)->kind == TOKEN_ASSIGN);
}

static Expr *call_operator(Parser *p, Span span, const Token *op, ExprList operands)
{
    Reference *call = new_reference(p, REFER_OPERATOR, span, op);
    call->arguments = operands;
    return &call->expr;
}

/* Gives a fold or an assignment its operator. */
static Expr *combined_by(Parser *p, Expr *expr, Operator *place, const Token *op)
{
    place->builtin = op->word->infix;
    if (place->builtin)
        return expr;
    Reference *reference = new_reference(p, REFER_COMBINE, expr->span, op);
    reference->base = expr;
    return &reference->expr;
}

/* [ initial ] OP '/' operand, entered after the '/' */
static Expr *parse_fold(Parser *p, const Token *first, Expr *initial, const Token *op)
{
    Binding binding = binding_of(op);
    mark_token(p, MARK_FOLLOWING, op + 1);
    if (binding == BINDS_COMPARISON || binding == BINDS_POWER)
        mistake(p, span_since(p, op), "'%s' has no form that folds", op->word->text);
    Expr *collection = parse_binary(p, initial ? binding + 1 : BINDS_PREFIX);
    Expr *fold = ast_expr(p->arena, EXPR_FOLD, span_since(p, first));
    fold->fold.initial = initial;
    fold->fold.collection = collection;
    return combined_by(p, fold, &fold->fold.op, op);
}

static bool is_prefix(const Token *token)
{
    const Word *word = token->word;
    if (!word || (!word->prefix && word->calling != CALLED_PREFIX))
        return false;
    /* With no operand, a word such as `type` or `range` was more likely meant as a name. */
    bool is_misused = token->kind == TOKEN_BUILTIN && token_is_word(token) &&
                      word->prefix != BI_NOT && token[1].word && token[1].kind != TOKEN_UNUSED &&
                      !starts_operand(token + 1);
    return !is_misused;
}

static Expr *parse_prefixed(Parser *p)
{
    const Token *op = p->at;
    if (is_infix(op) && peek(p, 1)->kind == TOKEN_SLASH) {
        p->at += 2;
        return parse_fold(p, op, NULL, op);
    }
    if (!is_prefix(op))
        return parse_selections(p);
    advance(p);
    /* Both `abs(x)` and `not (a or b)` read well. */
    if (!token_is_word(op) || (at(p, TOKEN_OPEN_ROUND) && !p->at->after_blank))
        mark_token(p, MARK_LEADING, op);
    BuiltinId id = op->word->prefix;
    Expr *operand = parse_binary(p, id && is_test(id) ? BINDS_COMPARISON : BINDS_PREFIX);
    if (id)
        return ast_unary(p->arena, span_since(p, op), id, operand);
    return call_operator(p, span_since(p, op), op, EXPRS(p->arena, operand));
}

static Expr *apply_infix(Parser *p, Span span, const Token *op, Expr *left, Expr *right)
{
    switch (op->word->infix) {
    case BI_NONE:
        return call_operator(p, span, op, EXPRS(p->arena, left, right));
    case BI_AND:
        return ast_pair(p->arena, EXPR_AND, span, left, right);
    case BI_OR:
        return ast_pair(p->arena, EXPR_OR, span, left, right);
    case BI_DEFAULT:
        return ast_pair(p->arena, EXPR_DEFAULT, span, left, right);
    default:
        return ast_binary(p->arena, span, op->word->infix, left, right);
    }
}

static Expr *parse_infixes(Parser *p, const Token *first, Expr *left, Binding lowest)
{
    for (Binding binding; (binding = binding_of(p->at)) >= lowest && !at_assignment(p);) {
        const Token *op = advance(p);
        if (take(p, TOKEN_SLASH)) {
            left = parse_fold(p, first, left, op);
            continue;
        }
        Expr *right = parse_binary(p, binding == BINDS_POWER ? binding : binding + 1);
        left = apply_infix(p, span_since(p, first), op, left, right);
        if (binding == BINDS_COMPARISON && binding_of(p->at) == binding)
            mistake(p, p->at->span,
                    "comparisons do not chain; join them by 'and', or use brackets");
    }
    return left;
}

/* Takes the operators that bind at least as tightly as `lowest`. */
static Expr *parse_binary(Parser *p, Binding lowest)
{
    enter(p);
    const Token *first = p->at;
    Expr *expr = parse_infixes(p, first, parse_prefixed(p), lowest);
    leave(p);
    return expr;
}

Expr *parse_comparand(Parser *p)
{
    return parse_binary(p, BINDS_COMPARISON + 1);
}

/* target [ OP ] ':=' expr, entered after the target */
Expr *parse_assignment(Parser *p, const Token *first, Expr *target)
{
    const Token *op = at(p, TOKEN_ASSIGN) ? NULL : advance(p);
    advance(p);
    if (op)
        mark_token(p, MARK_LEADING, op);
    if (op && (op->kind == TOKEN_EQUAL || op->kind == TOKEN_IN))
        mistake(p, span_since(p, op), "'%s' has no form that assigns", op->word->text);
    enter(p);
    Expr *value = parse_expr(p);
    leave(p);
    Expr *assign = ast_assign(p->arena, span_since(p, first), target, value);
    return op ? combined_by(p, assign, &assign->assign.op, op) : assign;
}

Expr *finish_expr(Parser *p, const Token *first, Expr *left)
{
    left = parse_infixes(p, first, left, BINDS_IMPL);
    return at_assignment(p) ? parse_assignment(p, first, left) : left;
}

Expr *parse_expr(Parser *p)
{
    const Token *first = p->at;
    return finish_expr(p, first, parse_comparand(p));
}

ExprList parse_expr_list(Parser *p)
{
    ExprList list = {0};
    do
        PUSH(p->arena, list, parse_expr(p));
    while (take(p, TOKEN_COMMA));
    return list;
}

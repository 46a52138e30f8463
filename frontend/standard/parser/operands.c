/* Operands: literals, names and bracketed expressions, with the selections that follow them. */
#include "frontend/standard/parser/parser.h"
#include "frontend/standard/syntax/lexer.h"

Reference *new_reference(Parser *p, ReferenceKind kind, Span span, const Token *word)
{
    Reference *reference = NEW(p->arena, Reference);
    reference->expr.kind = EXPR_NAME;
    reference->expr.span = span;
    reference->kind = kind;
    if (word) {
        reference->word = word->word;
        reference->word_span = word->span;
        reference->token = word;
        reference->calling = word->word->calling;
    }
    return reference;
}

Expr *parse_error(Parser *p, const char *expected)
{
    Expr *error = ast_expr(p->arena, EXPR_ERROR, p->at->span);
    fail_expecting(p, expected);
    return error;
}

/* Whether a token starts something that needs no operator or keyword before it. */
static bool starts_item(const Token *token)
{
    switch (token->kind) {
    case TOKEN_NAME:
        return token->word->calling == CALLED_PROC;
    case TOKEN_BUILTIN:
        return token->word->named;
    case TOKEN_NUMBER:
    case TOKEN_STRING:
    case TOKEN_OM:
    case TOKEN_TRUE:
    case TOKEN_FALSE:
    case TOKEN_NARGS:
    case TOKEN_OPEN_ROUND:
    case TOKEN_OPEN_SQUARE:
    case TOKEN_OPEN_CURLY:
        return true;
    default:
        return false;
    }
}

bool starts_operand(const Token *token)
{
    switch (token->kind) {
    case TOKEN_CALL:
    case TOKEN_CASE:
    case TOKEN_EXISTS:
    case TOKEN_EXPR:
    case TOKEN_FORALL:
    case TOKEN_IF:
    case TOKEN_LAMBDA:
    case TOKEN_NOTEXISTS:
    case TOKEN_PROC:
    case TOKEN_ROUTINE:
        return true;
    default:
        if (is_infix(token) && token[1].kind == TOKEN_SLASH)
            return true;
        if (token->kind == TOKEN_NAME)
            return !is_infix(token);
        return starts_item(token) || (token->word && token->word->prefix);
    }
}

static Expr *parse_literal(Parser *p)
{
    const char *problem;
    const Token *token = advance(p);
    Expr *literal = lex_literal(p->arena, token, &problem);
    if (literal)
        return literal;
    mistake(p, token->span, "%s", problem);
    if (starts_item(p->at))
        lose(p);
    return ast_expr(p->arena, EXPR_ERROR, token->span);
}

static Expr *refer_to(Parser *p, const Token *name)
{
    return &new_reference(p, REFER_NAME, name->span, name)->expr;
}

/* command { item }, where the items have blanks between them */
static Expr *parse_command(Parser *p)
{
    const Token *name = advance(p);
    ExprList arguments = {0};
    while (starts_item(p->at)) {
        if (arguments.count && !p->at->after_blank)
            mistake(p, p->at->span, "a command's arguments need blanks between them");
        enter(p);
        PUSH(p->arena, arguments, parse_primary(p));
        leave(p);
    }
    Reference *call = new_reference(p, REFER_OPERATOR, span_since(p, name), name);
    call->arguments = arguments;
    return &call->expr;
}

/* After a '.', a reserved word is a plain name. */
static Expr *parse_field(Parser *p, const Token *first, Expr *base)
{
    if (!p->at->word || !token_is_word(p->at))
        return parse_error(p, "a name after '.'");
    const Token *name = advance(p);
    Reference *field = new_reference(p, REFER_FIELD, span_since(p, first), name);
    field->base = base;
    return &field->expr;
}

/* ( 'routine' | 'proc' | '(' 'routine' ')' ) name [ '.' name ], entered at the name */
static Expr *parse_routine_value(Parser *p, const Token *first)
{
    if (!at(p, TOKEN_NAME) && !at(p, TOKEN_BUILTIN))
        return parse_error(p, "the name of a procedure");
    const Token *name = advance(p);
    Expr *base = refer_to(p, name);
    if (take(p, TOKEN_DOT))
        base = parse_field(p, name, base);
    Reference *value = new_reference(p, REFER_ROUTINE, span_since(p, first), NULL);
    value->base = base;
    return &value->expr;
}

static bool take_spread(Parser *p)
{
    if (!at_spread(p))
        return false;
    p->at += 3;
    return true;
}

/* 'call' '(' expr { ',' expr } [ '(*)' ] ')' */
static Expr *parse_indirect_call(Parser *p)
{
    const Token *keyword = advance(p), *open = p->at;
    Expr *call = ast_expr(p->arena, EXPR_CALL_VALUE, keyword->span);
    mark_token(p, MARK_FOLLOWING, open);
    expect(p, TOKEN_OPEN_ROUND);
    call->call.callee = parse_expr(p);
    if (take(p, TOKEN_COMMA)) {
        call->call.arguments = parse_expr_list(p);
        call->call.spreads = take_spread(p);
    }
    expect_closer(p, TOKEN_CLOSE_ROUND, open);
    call->span = span_since(p, keyword);
    return call;
}

static Expr *parse_parenthesised(Parser *p)
{
    const Token *open = advance(p);
    if ((at(p, TOKEN_ROUTINE) || at(p, TOKEN_PROC)) && peek(p, 1)->kind == TOKEN_CLOSE_ROUND) {
        p->at += 2;
        return parse_routine_value(p, open);
    }
    Expr *inner = parse_expr(p);
    const Token *before = open > p->statement ? open - 1 : open;
    if (at(p, TOKEN_COMMA) && before->kind == TOKEN_BUILTIN && before->word->prefix)
        fail(p, p->at->span, "'%s' is an operator, and takes one operand", before->word->text);
    else if (at(p, TOKEN_COMMA))
        fail(p, p->at->span,
             "expected ')', found ','; a tuple takes square brackets, as in '[a, b]'");
    expect_closer(p, TOKEN_CLOSE_ROUND, open);
    inner->parenthesised = true;
    return inner;
}

/* A reserved word that stands where only a name would make sense. */
static bool is_misused(const Token *token)
{
    if (!token->word || !token_is_word(token) || token->kind == TOKEN_NAME)
        return false;
    TokenKind next = token[1].kind;
    if (token->word->misused || next == TOKEN_ASSIGN ||
        (token->word->prefix && token->word->prefix != BI_NOT))
        return true;
    if (token->kind == TOKEN_UNUSED || token->kind == TOKEN_ERROR)
        return next != TOKEN_NAME;
    return next == TOKEN_COMMA || next == TOKEN_CLOSE_ROUND || next == TOKEN_CLOSE_SQUARE ||
           next == TOKEN_IN;
}

static Expr *parse_word(Parser *p)
{
    const Token *token = p->at;
    if (token->kind == TOKEN_NAME && token->word->calling == CALLED_COMMAND)
        return parse_command(p);
    if (starts_item(token))
        return refer_to(p, advance(p));
    if (!is_misused(token))
        return parse_error(p, "an expression");
    refuse_reserved(p, advance(p));
    return refer_to(p, token);
}

Expr *parse_primary(Parser *p)
{
    const Token *token = p->at;
    if (peek(p, 1)->kind == TOKEN_ASSIGN && token->kind != TOKEN_BUILTIN && is_misused(token)) {
        refuse_reserved(p, advance(p));
        return refer_to(p, token);
    }
    switch (token->kind) {
    case TOKEN_NUMBER:
    case TOKEN_STRING:
        return parse_literal(p);
    case TOKEN_OM:
        return ast_expr(p->arena, EXPR_OM, advance(p)->span);
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        return ast_boolean(p->arena, advance(p)->span, token->kind == TOKEN_TRUE);
    case TOKEN_NARGS:
        advance(p);
        return p->may_return ? ast_expr(p->arena, EXPR_NARGS, token->span)
                             : ast_integer(p->arena, token->span, 0);
    case TOKEN_OPEN_ROUND:
        return parse_parenthesised(p);
    case TOKEN_OPEN_SQUARE:
    case TOKEN_OPEN_CURLY:
        return parse_collection(p);
    case TOKEN_EXISTS:
    case TOKEN_NOTEXISTS:
    case TOKEN_FORALL:
        return parse_quantifier(p);
    case TOKEN_IF:
        return parse_if_expr(p);
    case TOKEN_CASE:
        return parse_case_expr(p);
    case TOKEN_EXPR:
        return parse_expr_block(p);
    case TOKEN_LAMBDA:
        return is_misused(token) ? parse_word(p) : parse_lambda(p);
    case TOKEN_CALL:
        return parse_indirect_call(p);
    case TOKEN_ROUTINE:
    case TOKEN_PROC:
        return parse_routine_value(p, advance(p));
    default:
        return parse_word(p);
    }
}

/* [ expr ] '..' [ expr ] ')', entered after the '..' */
static Expr *parse_slice(Parser *p, const Token *first, const Token *open, Expr *base, Expr *from)
{
    Expr *absent = ast_expr(p->arena, EXPR_ABSENT, p->at[-1].span);
    Expr *to = from && at(p, TOKEN_CLOSE_ROUND) ? absent : parse_expr(p);
    expect_closer(p, TOKEN_CLOSE_ROUND, open);
    return ast_builtin(p->arena, span_since(p, first), BI_SLICE,
                       EXPRS(p->arena, base, from ? from : absent, to));
}

/* '(' [ expr { ',' expr } [ '(*)' ] ] ')', or a slice */
static Expr *parse_application(Parser *p, const Token *first, Expr *base)
{
    const Token *open = advance(p);
    mark_token(p, MARK_FOLLOWING, open);
    if (take(p, TOKEN_DOTS))
        return parse_slice(p, first, open, base, NULL);
    ExprList arguments = at(p, TOKEN_CLOSE_ROUND) ? (ExprList){0} : parse_expr_list(p);
    if (arguments.count == 1 && take(p, TOKEN_DOTS))
        return parse_slice(p, first, open, base, arguments.items[0]);
    if (arguments.count == 1 && at(p, TOKEN_COLON))
        fail(p, p->at->span, "expected ')', found ':'; a slice is written 't(i..j)'");
    bool spreads = take_spread(p);
    expect_closer(p, TOKEN_CLOSE_ROUND, open);

    Reference *application = new_reference(p, REFER_APPLY, span_since(p, first), NULL);
    application->base = base;
    application->arguments = arguments;
    application->spreads = spreads;
    return &application->expr;
}

/* '{' expr { ',' expr } '}' */
static Expr *parse_image(Parser *p, const Token *first, Expr *base)
{
    const Token *open = advance(p);
    mark_token(p, MARK_FOLLOWING, open);
    Expr *key = key_of(p->arena, parse_expr_list(p));
    expect_closer(p, TOKEN_CLOSE_CURLY, open);
    return ast_binary(p->arena, span_since(p, first), BI_IMAGE, base, key);
}

Expr *parse_selections(Parser *p)
{
    const Token *first = p->at;
    Expr *expr = parse_primary(p);
    for (;;) {
        if (at(p, TOKEN_OPEN_ROUND) && !at_spread(p))
            expr = parse_application(p, first, expr);
        else if (at(p, TOKEN_OPEN_CURLY))
            expr = parse_image(p, first, expr);
        else if (take(p, TOKEN_DOT))
            expr = parse_field(p, first, expr);
        else
            return expr;
    }
}

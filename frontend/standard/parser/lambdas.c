/* `lambda`, whose body is parsed as that of a routine. */
#include "frontend/standard/parser/parser.h"

static void parse_lambda_formals(Parser *p, Definition *definition)
{
    parse_formals(p, definition);
    FOR_EACH (formal, definition->formals)
        if (formal.mode != MODE_RD)
            complain(p, formal.name->span, "the parameters of a 'lambda' cannot be 'rw' or 'wr'");
}

/* '=>' expr */
static void parse_result(Parser *p, Body *body)
{
    Expr *result = parse_expr(p);
    Stmt *stmt = ast_stmt(p->arena, STMT_RETURN, result->span);
    stmt->expr = result;
    body->statements = STMTS(p->arena, stmt);
}

/* ';' body 'end' [ 'lambda' ] */
static void parse_lambda_body(Parser *p, const Token *keyword, Body *body)
{
    Construct construct;
    open_construct(p, &construct, keyword);
    add_to_body(p, body);
    if (!body->statements.count && at(p, TOKEN_END))
        parse_statements(p);
    close_expression(p, keyword);
}

/* 'lambda' [ '(' [ formal { ',' formal } ] ')' ] ( '=>' expr | ';' body 'end' [ 'lambda' ] ) */
Expr *parse_lambda(Parser *p)
{
    const Parser outer = *p;
    const Token *keyword = advance(p);
    Definition *definition = NEW(p->arena, Definition);
    definition->name = keyword;
    p->routine = definition->routine = ast_routine(p->program, "lambda", keyword->span);
    p->routine->title = p->routine->name; /* until it is resolved */
    p->may_return = true;
    p->construct = NULL;
    p->reach = NULL;
    p->refinement = NULL;
    p->jumps = NEW(p->arena, Jumps);
    enter(p);
    parse_lambda_formals(p, definition);
    if (take(p, TOKEN_ARROW))
        parse_result(p, &definition->body);
    else if (take(p, TOKEN_SEMICOLON))
        parse_lambda_body(p, keyword, &definition->body);
    else
        fail(p, p->at->span,
             "a closure is written 'lambda(x) => e', or 'lambda(x); ... end lambda'");
    leave(p);
    definition->extent = extent_since(p, keyword);
    bind_jumps(p);
    p->routine = outer.routine;
    p->may_return = outer.may_return;
    p->construct = outer.construct;
    p->reach = outer.reach;
    p->refinement = outer.refinement;
    p->jumps = outer.jumps;
    p->statement = outer.statement;
    Reference *lambda = new_reference(p, REFER_LAMBDA, span_since(p, keyword), NULL);
    lambda->definition = definition;
    return &lambda->expr;
}

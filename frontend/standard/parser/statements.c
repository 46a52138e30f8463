/* Lists of statements, and the statements that hold no others. */
#include "frontend/core/hosting.h"
#include "frontend/standard/parser/parser.h"

static bool is_being_assigned(const Token *token)
{
    return token_is_word(token) && token[1].kind == TOKEN_ASSIGN;
}

static bool closes_something(const Token *token)
{
    return token->kind == TOKEN_CLOSE_ROUND || token->kind == TOKEN_CLOSE_SQUARE ||
           token->kind == TOKEN_CLOSE_CURLY || token->kind == TOKEN_DO;
}

/* Whatever does not end a list of statements is taken for one, so that an error is reported. */
bool at_statement(const Parser *p)
{
    const Construct *construct = p->construct;
    if (is_being_assigned(p->at))
        return true;
    if (closes_something(p->at) || starts_clause(p->at))
        return !construct || construct->clause == TOKEN_EOF;
    switch (p->at->kind) {
    case TOKEN_NAME:
        return peek(p, 1)->kind != TOKEN_DOUBLE_COLON && !ends_at_catch(p);
    case TOKEN_OPEN_ROUND:
        return !construct || !construct->is_case || at_bracketed_loop(p);
    case TOKEN_COMMAND:
    case TOKEN_ELSE:
    case TOKEN_ELSEIF:
    case TOKEN_END:
    case TOKEN_EOF:
    case TOKEN_OP:
    case TOKEN_OTHERWISE:
    case TOKEN_PACKAGE:
    case TOKEN_PROC:
    case TOKEN_PROGRAM:
    case TOKEN_WHEN:
        return false;
    default:
        return true;
    }
}

static bool at_statement_end(const Parser *p)
{
    return at(p, TOKEN_SEMICOLON) || (p->at->starts_line && !starts_operand(p->at)) ||
           at(p, TOKEN_END);
}

static Stmt *parse_return(Parser *p)
{
    const Token *keyword = advance(p);
    if (!p->may_return)
        complain(p, keyword->span, "'return' is not inside a routine; 'stop' ends the program");
    Stmt *stmt = ast_stmt(p->arena, STMT_RETURN, keyword->span);
    if (!at_statement_end(p))
        stmt->expr = parse_expr(p);
    stmt->span = span_since(p, keyword);
    return stmt;
}

/* 'stop' [ e ]  |  'assert' e  |  'error' e */
static Stmt *parse_builtin_statement(Parser *p, BuiltinId id)
{
    const Token *keyword = advance(p);
    ExprList arguments = {0};
    if (builtin_least_arguments(id) || !at_statement_end(p))
        PUSH(p->arena, arguments, parse_expr(p));
    return ast_evaluate(p->arena, ast_builtin(p->arena, span_since(p, keyword), id, arguments));
}

static Stmt *parse_yield(Parser *p)
{
    const Token *keyword = advance(p);
    const Construct *block = p->construct;
    while (block && !block->yielded)
        block = block->outer;
    Expr *value = parse_expr(p);
    if (block)
        return ast_store(p->arena, span_since(p, keyword), block->yielded, value);
    complain(p, keyword->span, "'yield' is not inside an 'expr' block; a routine uses 'return'");
    return ast_evaluate(p->arena, value);
}

/* target ( 'from' | 'fromb' | 'frome' ) target, entered at the keyword */
static Stmt *parse_extraction(Parser *p, const Token *first, Expr *target, BuiltinId how)
{
    advance(p);
    Stmt *stmt = ast_stmt(p->arena, STMT_EXTRACT, first->span);
    stmt->extract.how = how;
    stmt->extract.target = target;
    stmt->extract.source = parse_expr(p);
    stmt->span = span_since(p, first);
    return stmt;
}

/* This slip alone does not make a file any less standard, so it is not counted as a mistake. */
static Stmt *parse_equals_for_assign(Parser *p, const Token *first, Expr *target)
{
    diagnose(p->diagnostics, SEVERITY_ERROR, advance(p)->span,
             "'=' compares; an assignment is written ':='");
    Expr *value = parse_expr(p);
    return ast_evaluate(p->arena, ast_assign(p->arena, span_since(p, first), target, value));
}

static Stmt *as_call_statement(Parser *p, const Token *first, Expr *expr)
{
    if (is_infix(p->at) && !cure_for_habit(p))
        fail(p, span_join(first->span, p->at->span),
             "an expression is not a statement; to update the left side, write '%s:='",
             p->at->word->text);
    else if (first->kind == TOKEN_NAME && p->at == first + 1 && !at_statement_end(p) &&
             !p->at->starts_line && !at(p, TOKEN_ELSE))
        fail_expecting(p, arena_format(p->arena, "':=', '(' or ';' after '%s'", first->word->text));
    else if (expr->kind == EXPR_NAME && !expr->parenthesised && !as_reference(expr, REFER_ROUTINE))
        ((Reference *)expr)->is_statement = true;
    else if (expr->kind != EXPR_CALL_VALUE)
        fail_expecting(p, "':='");
    return ast_evaluate(p->arena, expr);
}

/* An assignment, an extraction or a call. */
static Stmt *parse_action(Parser *p)
{
    const Token *first = p->at;
    bool is_word = first->kind == TOKEN_NAME || first->kind == TOKEN_CALL ||
                   (first->word && (first->word->named || first->word->misused));
    bool is_reserved = token_is_word(first) && first->word &&
                       (peek(p, 1)->kind == TOKEN_ASSIGN || peek(p, 2)->kind == TOKEN_ASSIGN);
    if (p->is_shaken && closes_something(first))
        lose(p);
    if (!is_word && !is_reserved && first->kind != TOKEN_OPEN_SQUARE)
        return ast_evaluate(p->arena, parse_error(p, "a statement"));

    Expr *expr = parse_selections(p);
    if (at_assignment(p))
        return ast_evaluate(p->arena, parse_assignment(p, first, expr));
    switch (p->at->kind) {
    case TOKEN_FROM:
        return parse_extraction(p, first, expr, BI_FROM);
    case TOKEN_FROMB:
        return parse_extraction(p, first, expr, BI_FROMB);
    case TOKEN_FROME:
        return parse_extraction(p, first, expr, BI_FROME);
    case TOKEN_EQUAL:
        return parse_equals_for_assign(p, first, expr);
    case TOKEN_COMMA:
        fail(p, p->at->span,
             "expected ':=', found ','; several targets are written '[a, b] := [1, 2]'");
        return ast_evaluate(p->arena, expr);
    default:
        return as_call_statement(p, first, expr);
    }
}

static Stmt *parse_simple_statement(Parser *p)
{
    const Token *first = p->at;
    switch (is_being_assigned(first) ? TOKEN_NAME : first->kind) {
    case TOKEN_PASS:
    case TOKEN_NULL:
        return ast_stmt(p->arena, STMT_BLOCK, advance(p)->span);
    case TOKEN_SEMICOLON:
        return ast_stmt(p->arena, STMT_BLOCK, first->span);
    case TOKEN_FAIL:
    case TOKEN_SUCCEED:
        return ast_evaluate(
            p->arena, ast_fault(p->arena, advance(p)->span, "backtracking is not implemented"));
    case TOKEN_ASSERT:
        return parse_builtin_statement(p, BI_ASSERT);
    case TOKEN_ERROR:
        return is_infix(first + 1) && first[2].kind == TOKEN_ASSIGN
                   ? parse_action(p)
                   : parse_builtin_statement(p, BI_THROW);
    case TOKEN_STOP:
        return parse_builtin_statement(p, BI_STOP);
    case TOKEN_RETURN:
        return parse_return(p);
    case TOKEN_YIELD:
        return parse_yield(p);
    case TOKEN_GO:
    case TOKEN_GOTO:
        return parse_goto(p);
    case TOKEN_QUIT:
    case TOKEN_CONTINUE:
        return parse_loop_jump(p);
    default:
        return parse_action(p);
    }
}

static Stmt *parse_misplaced_declaration(Parser *p)
{
    const Token *keyword = p->at;
    mistake(p, keyword->span, "'%s' must come before the first statement of its program or routine",
            keyword->word->text);
    parse_declaration(p, NEW(p->arena, Body));
    return ast_stmt(p->arena, STMT_BLOCK, keyword->span);
}

static Stmt *parse_statement(Parser *p)
{
    const Token *first = p->at;
    TokenKind kind = is_being_assigned(first) ? TOKEN_NAME : first->kind;
    if (kind == TOKEN_IF)
        return parse_if(p);
    if (at_try(p))
        return parse_try(p);
    if (at_catch(p))
        return parse_stray_catch(p);
    if (kind == TOKEN_CASE)
        return parse_case(p);
    if (kind == TOKEN_FOR || kind == TOKEN_WHILE || kind == TOKEN_UNTIL || kind == TOKEN_LOOP ||
        at_bracketed_loop(p))
        return parse_loop(p);
    if (kind == TOKEN_NAME && first[1].kind == TOKEN_COLON && first[2].kind != TOKEN_EQUAL)
        return parse_label(p);
    if (at_declaration(p))
        return parse_misplaced_declaration(p);
    Stmt *stmt = parse_simple_statement(p);
    expect_semicolon(p);
    return stmt;
}

/* The expression that a snippet ends in. As at the prompt, an assignment gives nothing, and
 * `x = 1;` is a mistyped one. */
static Stmt *parse_result(Parser *p)
{
    Expr *expr = parse_expr(p);
    if (take(p, TOKEN_SEMICOLON) && expr->kind == EXPR_BUILTIN && expr->call.builtin == BI_EQUAL)
        fail(p, expr->span, "'=' compares; an assignment is written ':='");
    if (!at(p, TOKEN_EOF))
        fail_expecting(p, "the end of the expression");
    p->hosting->result_parses = !p->mistakes;
    if (expr->kind == EXPR_ASSIGN && !expr->parenthesised)
        return ast_evaluate(p->arena, expr);
    p->hosting->result = ast_temporary(p->program, p->routine, expr->span);
    return ast_store(p->arena, expr->span, p->hosting->result, expr);
}

static Stmt *parse_in_snippet(Parser *p)
{
    Hosting *hosting = p->hosting;
    if (++hosting->statement_count == hosting->result_at)
        return parse_result(p);
    bool had_errors = p->diagnostics->error_count;
    Stmt *stmt = parse_statement(p);
    if (!had_errors && p->diagnostics->error_count)
        hosting->first_mistake_at = hosting->statement_count;
    return stmt;
}

void add_statements(Parser *p, StmtList *statements)
{
    const Token *outer = p->statement;
    enter(p);
    while (at_statement(p)) {
        const Token *first = p->statement = p->at;
        bool may_be_result = p->hosting && p->hosting->is_snippet && !p->construct;
        PUSH(p->arena, *statements, may_be_result ? parse_in_snippet(p) : parse_statement(p));
        mark_since(p, MARK_STATEMENT, first);
        recover(p, TOKEN_SEMICOLON);
    }
    leave(p);
    p->statement = outer;
}

StmtList parse_statements(Parser *p)
{
    StmtList statements = {0};
    const Token *first = p->at;
    add_statements(p, &statements);
    if (!statements.count && !p->is_shaken && !at(p, TOKEN_EOF))
        mistake(p, first->span,
                "expected a statement, found '%s'; one that does nothing is 'pass;'",
                first->word->text);
    return statements;
}

/* 'expr' S 'end' [ 'expr' ] */
Expr *parse_expr_block(Parser *p)
{
    const Token *opener = advance(p);
    Construct construct;
    open_construct(p, &construct, opener);
    construct.yielded = ast_temporary(p->program, p->routine, opener->span);
    Reach *outer = open_reach(p);
    Stmt *reset = ast_store(p->arena, opener->span, construct.yielded,
                            ast_expr(p->arena, EXPR_OM, opener->span));
    Stmt *body = ast_sequence(p->arena, opener->span, parse_statements(p));
    close_reach(p, outer);
    p->construct = construct.outer;
    close_expression(p, opener);
    Span span = span_since(p, opener);
    return ast_block(p->arena, span, STMTS(p->arena, reset, body),
                     ast_read(p->arena, span, construct.yielded));
}

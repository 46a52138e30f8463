/* `if` and `case`, as statements and as expressions. A `case` becomes the tests that it means. */
#include "frontend/standard/parser/parser.h"

typedef struct {
    Expr *condition, *value;
} Alternative;

typedef LIST(Alternative) Alternatives;

/* The head of a `case`. */
typedef struct {
    Variable *subject; /* NULL if the labels are conditions */
    Stmt *setup;       /* stores the subject */
    bool uses_when;
} Selection;

static Expr *nest(Parser *p, Span span, Alternatives alternatives, Expr *otherwise)
{
    while (alternatives.count) {
        Alternative last = alternatives.items[--alternatives.count];
        otherwise = ast_if(p->arena, span, last.condition, last.value, otherwise);
    }
    return otherwise;
}

static Expr *parse_last_alternative(Parser *p, TokenKind keyword)
{
    if (!take(p, keyword))
        fail_expecting(p, keyword == TOKEN_ELSE ? "'else', which an expression must have"
                                                : "'otherwise', which an expression must have");
    if (keyword == TOKEN_OTHERWISE)
        expect(p, TOKEN_ARROW);
    return parse_expr(p);
}

/* 'if' c 'then' e { 'elseif' c 'then' e } 'else' e 'end' [ 'if' ] */
Expr *parse_if_expr(Parser *p)
{
    const Token *opener = advance(p);
    Alternatives alternatives = {0};
    do {
        Expr *condition = parse_expr(p);
        expect(p, TOKEN_THEN);
        PUSH(p->arena, alternatives, (Alternative){condition, parse_expr(p)});
    } while (take(p, TOKEN_ELSEIF));
    Expr *otherwise = parse_last_alternative(p, TOKEN_ELSE);
    close_expression(p, opener);
    return nest(p, span_since(p, opener), alternatives, otherwise);
}

/* 'if' c 'then' S { 'elseif' c 'then' S } [ 'else' S ] 'end' */
Stmt *parse_if(Parser *p)
{
    const Token *opener = advance(p);
    Stmt *stmt = ast_stmt(p->arena, STMT_IF, opener->span);
    Construct construct;
    open_construct(p, &construct, opener);
    Reach *outer = open_reach(p);
    do {
        Expr *condition = parse_expr(p);
        if (!stmt->choice.arms.count)
            stmt->span = span_since(p, opener);
        expect(p, TOKEN_THEN);
        recover(p, TOKEN_THEN);
        PUSH(p->arena, stmt->choice.arms, (Arm){condition, parse_statements(p)});
    } while (take(p, TOKEN_ELSEIF));
    if (take(p, TOKEN_ELSE))
        stmt->choice.otherwise = parse_statements(p);
    close_reach(p, outer);
    close_construct(p);
    return stmt;
}

/* [ e ] followed by 'of', which is taken, or by 'when' */
static Selection parse_selection(Parser *p)
{
    Selection selection = {0};
    if (!at(p, TOKEN_OF) && !at(p, TOKEN_WHEN)) {
        Expr *subject = parse_expr(p);
        selection.subject = ast_temporary(p->program, p->routine, subject->span);
        selection.setup = ast_store(p->arena, subject->span, selection.subject, subject);
    }
    selection.uses_when = at(p, TOKEN_WHEN);
    if (!selection.uses_when && !take(p, TOKEN_OF))
        fail_expecting(p, "'of' or 'when'");
    return selection;
}

/* 'when' e { ',' e } '=>'  |  '(' e { ',' e } ')' ':' */
static Expr *parse_labels(Parser *p, Selection selection)
{
    const Token *open = p->at;
    expect(p, selection.uses_when ? TOKEN_WHEN : TOKEN_OPEN_ROUND);
    ExprList labels = parse_expr_list(p);
    if (!selection.uses_when)
        expect_closer(p, TOKEN_CLOSE_ROUND, open);
    if (at(p, TOKEN_COLON))
        mark_token(p, MARK_FOLLOWING, p->at);
    expect(p, selection.uses_when ? TOKEN_ARROW : TOKEN_COLON);

    Expr *any = NULL;
    FOR_EACH (test, labels) {
        if (selection.subject)
            test = ast_binary(p->arena, test->span, BI_EQUAL,
                              ast_read(p->arena, selection.subject->span, selection.subject), test);
        any = any ? ast_pair(p->arena, EXPR_OR, span_join(any->span, test->span), any, test) : test;
    }
    return any;
}

/*   'case' [ e ] 'of' labels e { ',' labels e } 'else' e 'end' [ 'case' ]
 * | 'case' [ e ] labels e { labels e } 'otherwise' '=>' e 'end' [ 'case' ] */
Expr *parse_case_expr(Parser *p)
{
    const Token *opener = advance(p);
    Selection selection = parse_selection(p);
    Alternatives alternatives = {0};
    do {
        const Token *first = p->at;
        Expr *condition = parse_labels(p, selection);
        PUSH(p->arena, alternatives, (Alternative){condition, parse_expr(p)});
        mark_since(p, MARK_CLAUSE, first);
    } while (selection.uses_when ? at(p, TOKEN_WHEN) : take(p, TOKEN_COMMA));
    const Token *last = p->at;
    Expr *otherwise = parse_last_alternative(p, selection.uses_when ? TOKEN_OTHERWISE : TOKEN_ELSE);
    mark_since(p, MARK_CLAUSE, last);
    close_expression(p, opener);

    Span span = span_since(p, opener);
    Expr *choice = nest(p, span, alternatives, otherwise);
    return selection.setup ? ast_block(p->arena, span, STMTS(p->arena, selection.setup), choice)
                           : choice;
}

static void parse_case_arms(Parser *p, Selection selection, Stmt *stmt)
{
    while (at(p, TOKEN_SEMICOLON))
        advance(p);
    do {
        const Token *first = p->at;
        Arm arm = {.condition = parse_labels(p, selection)};
        recover(p, selection.uses_when ? TOKEN_ARROW : TOKEN_COLON);
        add_statements(p, &arm.body);
        mark_since(p, MARK_STATEMENT, first);
        PUSH(p->arena, stmt->choice.arms, arm);
    } while (at(p, selection.uses_when ? TOKEN_WHEN : TOKEN_OPEN_ROUND));

    if (!at(p, TOKEN_ELSE) && !at(p, TOKEN_OTHERWISE))
        return;
    const Token *keyword = advance(p);
    bool has_arrow = take(p, TOKEN_ARROW);
    if (selection.uses_when && !(keyword->kind == TOKEN_OTHERWISE && has_arrow))
        mistake(p, keyword->span, "after 'when', the last arm starts 'otherwise =>'");
    if (!selection.uses_when && (keyword->kind != TOKEN_ELSE || has_arrow))
        mistake(p, keyword->span, "after 'of', the last arm starts 'else'");
    stmt->choice.otherwise = parse_statements(p);
    mark_since(p, MARK_STATEMENT, keyword);
}

/*   'case' [ e ] 'of' { labels S } [ 'else' S ] 'end'
 * | 'case' [ e ] { labels S } [ 'otherwise' '=>' S ] 'end' */
Stmt *parse_case(Parser *p)
{
    const Token *opener = advance(p);
    Construct construct;
    open_construct(p, &construct, opener);
    Selection selection = parse_selection(p);
    Stmt *stmt = ast_stmt(p->arena, STMT_IF, span_since(p, opener));
    construct.is_case = !selection.uses_when;
    Reach *outer = open_reach(p);
    parse_case_arms(p, selection, stmt);
    close_reach(p, outer);
    close_construct(p);
    return selection.setup
               ? ast_sequence(p->arena, stmt->span, STMTS(p->arena, selection.setup, stmt))
               : stmt;
}

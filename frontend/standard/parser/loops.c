/* Iterators, the clauses of a loop's head, and the three styles of loop. */
#include "frontend/standard/parser/parser.h"

/* Takes `f(k, ...)` or `f{k, ...}` apart into the iterator's collection and key. */
static void parse_map_selection(Parser *p, Iterator *iterator)
{
    Expr *selection = parse_selections(p);
    const Reference *application = as_reference(selection, REFER_APPLY);
    if (application && application->arguments.count && !application->spreads) {
        iterator->kind = ITERATE_ENTRIES;
        iterator->collection = application->base;
        iterator->key = key_of(p->arena, application->arguments);
    } else if (selection->kind == EXPR_BUILTIN && selection->call.builtin == BI_IMAGE) {
        iterator->kind = ITERATE_IMAGES;
        iterator->collection = selection->call.arguments.items[0];
        iterator->key = selection->call.arguments.items[1];
    } else {
        fail(p, selection->span,
             "expected 'f(x)' or 'f{x}' after '=' in an iterator; to count, write 'i in [1..n]'");
    }
}

/* part = target ( 'in' expr | '=' map '(' targets ')' | '=' map '{' targets '}' ) */
void parse_iterator_parts(Parser *p, Loop *loop)
{
    do {
        const Token *first = p->at;
        Iterator iterator = {.kind = ITERATE_MEMBERS, .target = parse_comparand(p)};
        if (take(p, TOKEN_IN))
            iterator.collection = parse_expr(p);
        else if (take(p, TOKEN_EQUAL))
            parse_map_selection(p, &iterator);
        else
            fail_expecting(p, loop->iterators.count ? "'in' (a condition follows '|', not ',')"
                                                    : "'in'");
        if (at(p, TOKEN_DOTS))
            fail(p, p->at->span, "a range needs square brackets, as in 'i in [1..n]'");
        iterator.span = span_since(p, first);
        PUSH(p->arena, loop->iterators, iterator);
    } while (take(p, TOKEN_COMMA));
}

/* parts [ '|' expr ] */
void parse_iterator(Parser *p, Loop *loop)
{
    parse_iterator_parts(p, loop);
    if (take(p, TOKEN_BAR))
        loop->filter = parse_expr(p);
}

bool starts_clause(const Token *token)
{
    switch (token->kind) {
    case TOKEN_INIT:
    case TOKEN_DOING:
    case TOKEN_WHILE:
    case TOKEN_STEP:
    case TOKEN_UNTIL:
    case TOKEN_TERM:
        return token[1].kind != TOKEN_ASSIGN;
    default:
        return false;
    }
}

/* `init` and `term` run outside the rounds, so no `goto` passes between them and the rest. */
static StmtList parse_clause(Parser *p, Construct *construct, TokenKind keyword)
{
    const Token *first = p->at;
    if (!take(p, keyword))
        return (StmtList){0};
    bool is_outside = keyword == TOKEN_INIT || keyword == TOKEN_TERM;
    Reach *outer = is_outside ? open_reach(p) : NULL;
    construct->clause = keyword;
    StmtList statements = parse_statements(p);
    construct->clause = TOKEN_EOF;
    if (is_outside)
        close_reach(p, outer);
    mark_since(p, MARK_CLAUSE, first);
    return statements;
}

static void parse_test(Parser *p, TokenKind keyword, Expr **test)
{
    const Token *first = p->at;
    if (take(p, keyword))
        *test = parse_expr(p);
    mark_since(p, MARK_CLAUSE, first);
}

/* [ 'init' S ] [ 'doing' S ] [ 'while' c ] [ 'step' S ] [ 'until' c ] [ 'term' S ] */
void parse_clauses(Parser *p, Construct *construct, Loop *loop)
{
    construct->loop = loop;
    loop->init = parse_clause(p, construct, TOKEN_INIT);
    loop->doing = parse_clause(p, construct, TOKEN_DOING);
    parse_test(p, TOKEN_WHILE, &loop->while_test);
    loop->step = parse_clause(p, construct, TOKEN_STEP);
    parse_test(p, TOKEN_UNTIL, &loop->until_test);
    loop->term = parse_clause(p, construct, TOKEN_TERM);
    if (starts_clause(p->at) && !at(p, TOKEN_WHILE) && !at(p, TOKEN_UNTIL))
        fail(p, p->at->span,
             "a loop's clauses go in the order init, doing, while, step, until, term");
}

bool at_bracketed_loop(const Parser *p)
{
    const Token *next = peek(p, 1);
    return at(p, TOKEN_OPEN_ROUND) &&
           (next->kind == TOKEN_FOR || next->kind == TOKEN_CLOSE_ROUND || starts_clause(next));
}

/* What follows the first token of a loop, up to its clauses. */
static void parse_opening(Parser *p, const Token *opener, Loop *loop)
{
    if (opener->kind == TOKEN_WHILE)
        loop->while_test = parse_expr(p);
    else if (opener->kind == TOKEN_UNTIL)
        loop->until_test = parse_expr(p);
    else if (opener->kind == TOKEN_FOR || take(p, TOKEN_FOR) || take(p, TOKEN_FORALL))
        parse_iterator(p, loop);
}

/* The clauses, in the styles that have them, and the token before the body. */
static void parse_rest_of_head(Parser *p, Construct *construct, Loop *loop)
{
    const Token *opener = construct->opener;
    if (opener->kind == TOKEN_OPEN_ROUND) {
        parse_clauses(p, construct, loop);
        expect_closer(p, TOKEN_CLOSE_ROUND, opener);
        recover(p, TOKEN_SEMICOLON);
    } else if (opener->kind == TOKEN_LOOP) {
        parse_clauses(p, construct, loop);
        if (!take(p, TOKEN_DO) && loop->iterators.count)
            expect(p, TOKEN_DO);
        recover(p, TOKEN_DO);
    } else {
        construct->loop = loop;
        expect(p, TOKEN_LOOP);
        recover(p, TOKEN_LOOP);
    }
}

/*   'for' iterator 'loop' S 'end'  |  ( 'while' | 'until' ) c 'loop' S 'end'
 * | 'loop' [ 'for' iterator ] clauses [ 'do' ] S 'end'
 * | '(' [ 'for' iterator ] clauses ')' S 'end' */
Stmt *parse_loop(Parser *p)
{
    const Token *opener = advance(p);
    Loop *loop = NEW(p->arena, Loop);
    Construct construct;
    open_construct(p, &construct, opener);
    parse_opening(p, opener, loop);
    Reach *outer = open_reach(p);
    parse_rest_of_head(p, &construct, loop);
    Span head = span_since(p, opener);
    StmtList body = parse_statements(p);
    close_reach(p, outer);
    close_construct(p);
    return ast_loop(p->arena, head, loop, body);
}

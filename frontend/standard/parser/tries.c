/* `try` and `catch`, which are keywords only where they cannot be read as names, and `error`. */
#include <string.h>
#include <strings.h>

#include "frontend/standard/parser/parser.h"

static bool spells_name(const Parser *p, const Token *token, const char *keyword)
{
    if (token->kind != TOKEN_NAME || token->word->calling != CALLED_PROC)
        return false;
    LetterCase wanted = p->vocabulary->keyword_case;
    if (wanted == CASE_ANY || wanted == CASE_UPPER)
        return token->length == strlen(keyword) &&
               !strncasecmp(token->text, keyword, token->length);
    return token_spells(token, keyword);
}

bool at_catch(const Parser *p)
{
    return spells_name(p, p->at, "catch") &&
           (peek(p, 1)->kind == TOKEN_ARROW ||
            (token_is_word(peek(p, 1)) && peek(p, 2)->kind == TOKEN_ARROW));
}

/* At '(': does it start a loop's header, and so no subscript or argument? */
static bool starts_bracketed_loop(const Token *open)
{
    TokenKind kind = open[1].kind;
    return kind == TOKEN_FOR || kind == TOKEN_WHILE || kind == TOKEN_UNTIL ||
           starts_clause(&open[1]);
}

/* A statement that starts with a name goes on with a sign, an operator that assigns, or `from`. */
bool at_try(const Parser *p)
{
    const Token *next = peek(p, 1);
    if (!spells_name(p, p->at, "try"))
        return false;
    if (next->kind == TOKEN_OPEN_ROUND)
        return starts_bracketed_loop(next);
    bool extracts =
        next->kind == TOKEN_FROM || next->kind == TOKEN_FROMB || next->kind == TOKEN_FROME;
    return next->kind == TOKEN_OPEN_SQUARE || next->kind == TOKEN_EOF ||
           (token_is_word(next) && !extracts && !is_infix(next));
}

static StmtList parse_sealed_statements(Parser *p)
{
    Reach *outer = open_reach(p);
    StmtList statements = parse_statements(p);
    close_reach(p, outer);
    return statements;
}

/* 'catch' [ name ] '=>' S. Gives the statement that takes the fault. */
static Stmt *parse_catch_header(Parser *p)
{
    const Token *keyword = advance(p);
    Expr *caught = ast_builtin(p->arena, keyword->span, BI_CAUGHT, (ExprList){0});
    const Token *name = at(p, TOKEN_ARROW) ? NULL : expect_name(p, "a name for the fault");
    expect(p, TOKEN_ARROW);
    if (!name)
        return ast_evaluate(p->arena, caught);
    Expr *target = &new_reference(p, REFER_NAME, name->span, name)->expr;
    return ast_evaluate(p->arena, ast_assign(p->arena, name->span, target, caught));
}

static void fail_without_catch(Parser *p, const Token *opener)
{
    if (p->is_shaken) {
        lose(p);
        return;
    }
    mistake(p, p->at->span, "expected 'catch problem =>' or 'catch =>'");
    diagnose(p->diagnostics, SEVERITY_NOTE, opener->span, "for this 'try'");
}

/* 'try' S 'catch' [ name ] '=>' S 'end' [ 'try' ] ';' */
Stmt *parse_try(Parser *p)
{
    const Token *opener = advance(p);
    Stmt *stmt = ast_stmt(p->arena, STMT_TRY, opener->span);
    Construct construct;
    open_construct(p, &construct, opener);
    construct.awaits_catch = true;
    stmt->attempt.body = parse_sealed_statements(p);
    construct.awaits_catch = false;
    if (at_catch(p)) {
        Stmt *taking = parse_catch_header(p);
        stmt->attempt.handler = STMTS(
            p->arena, taking, ast_sequence(p->arena, taking->span, parse_sealed_statements(p)));
    } else {
        fail_without_catch(p, opener);
    }
    close_construct(p);
    return stmt;
}

bool ends_at_catch(const Parser *p)
{
    const Construct *construct = at_catch(p) ? p->construct : NULL;
    while (construct && !construct->awaits_catch)
        construct = construct->outer;
    return construct;
}

Stmt *parse_stray_catch(Parser *p)
{
    mistake(p, p->at->span, "this 'catch' follows no 'try'; a 'try' has just one");
    return parse_catch_header(p);
}

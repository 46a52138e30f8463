/* Moving through the tokens, reporting syntax errors, and finding the way again after one. */
#include <string.h>

#include "frontend/standard/parser/parser.h"
#include "frontend/standard/syntax/lexer.h"

enum { LONGEST_QUOTE = 30 };

static const Token NOWHERE = {.text = "", .kind = TOKEN_EOF, .starts_line = true};

const Token *peek(const Parser *p, unsigned ahead)
{
    const Token *token = p->at;
    for (; ahead && token->kind != TOKEN_EOF; ahead--)
        token++;
    return token;
}

const Token *advance(Parser *p)
{
    return at(p, TOKEN_EOF) ? p->at : p->at++;
}

bool take(Parser *p, TokenKind kind)
{
    if (!at(p, kind))
        return false;
    advance(p);
    return true;
}

/* What starts or ends inside a macro's argument and goes beyond it is no one piece of the text, so
 * it gets just a place. */
Span span_since(const Parser *p, const Token *first)
{
    if (p->lost_at || p->at == first)
        return first->span;
    const Token *last = p->at - 1;
    bool meets_argument = first->stretch > STRETCH_MACRO_BODY || last->stretch > STRETCH_MACRO_BODY;
    if (meets_argument && first->stretch != last->stretch)
        return (Span){first->span.source, first->span.begin, first->span.begin};
    return span_join(first->span, last->span);
}

Span extent_since(const Parser *p, const Token *first)
{
    if (!p->lost_at)
        return span_since(p, first);
    Span stop = p->lost_at->span;
    if (p->lost_at->kind == TOKEN_EOF)
        stop.end = p->program->sources->all.items[stop.source]->length;
    else
        stop.end = stop.begin;
    return span_join(first->span, stop);
}

bool at_spread(const Parser *p)
{
    return at(p, TOKEN_OPEN_ROUND) && peek(p, 1)->kind == TOKEN_STAR &&
           peek(p, 2)->kind == TOKEN_CLOSE_ROUND;
}

void mark_since(Parser *p, MarkKind kind, const Token *first)
{
    if (!p->marks || p->mistakes || p->at == first)
        return;
    const Token *last = p->at - 1;
    bool is_plain = first->stretch == STRETCH_PLAIN && last->stretch == STRETCH_PLAIN;
    if (is_plain || kind == MARK_STATEMENT)
        PUSH(p->arena, *p->marks, (Mark){kind, first->span, last->span});
}

void mark_token(Parser *p, MarkKind kind, const Token *token)
{
    if (p->marks && !p->mistakes && token->stretch == STRETCH_PLAIN)
        PUSH(p->arena, *p->marks, (Mark){kind, token->span, token->span});
}

void lose(Parser *p)
{
    if (p->lost_at)
        return;
    p->mistakes++;
    p->first_lost = p->first_lost ? p->first_lost : p->at;
    p->lost_at = p->at;
    p->at = &NOWHERE;
    p->is_shaken = true;
    p->has_halted |= p->diagnostics->error_count >= MOST_ERRORS;
}

void fail(Parser *p, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!p->lost_at)
        diagnose_list(p->diagnostics, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    lose(p);
}

void mistake(Parser *p, Span span, const char *format, ...)
{
    if (p->lost_at)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(p->diagnostics, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    p->mistakes++;
}

void complain(Parser *p, Span span, const char *format, ...)
{
    if (p->is_shaken)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(p->diagnostics, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
}

static const char *describe(const Parser *p, const Token *token)
{
    if (token->kind == TOKEN_EOF)
        return "the end of the file";
    if (token->kind == TOKEN_STRING)
        return "a string";
    bool is_long = token->length > LONGEST_QUOTE;
    return arena_format(p->arena, "'%.*s%s'", is_long ? LONGEST_QUOTE : (int)token->length,
                        token->text, is_long ? "..." : "");
}

void fail_expecting(Parser *p, const char *what)
{
    if (p->lost_at)
        return;
    const Token *found = p->at;
    if (found->kind == TOKEN_INVALID) {
        fail(p, found->span, "%s", lex_problem(p->vocabulary, found));
        return;
    }
    const char *cure = cure_for_habit(p);
    fail(p, found->span, "expected %s, found %s%s%s", what, describe(p, found), cure ? "; " : "",
         cure ? cure : "");
}

static void fail_expecting_kind(Parser *p, TokenKind kind)
{
    if (!p->lost_at)
        fail_expecting(p, arena_format(p->arena, "'%s'", token_kind_text(kind)));
}

bool expect(Parser *p, TokenKind kind)
{
    if (take(p, kind))
        return true;
    fail_expecting_kind(p, kind);
    return false;
}

void expect_closer(Parser *p, TokenKind closer, const Token *opener)
{
    if (p->lost_at || take(p, closer))
        return;
    bool is_explained = at(p, TOKEN_INVALID) || cure_for_habit(p);
    fail_expecting_kind(p, closer);
    if (!is_explained)
        diagnose(p->diagnostics, SEVERITY_NOTE, opener->span, "to close this '%s'",
                 opener->word->text);
}

/* At the end of a line, the ';' is taken to be missing there, and parsing goes on. */
void expect_semicolon(Parser *p)
{
    if (p->lost_at || take(p, TOKEN_SEMICOLON))
        return;
    p->lacks_last_semicolon |= at(p, TOKEN_EOF);
    bool ends_here = p->at->starts_line || at(p, TOKEN_END) || at(p, TOKEN_ELSE);
    if (ends_here && (at(p, TOKEN_EOF) || token_is_word(p->at) || at(p, TOKEN_OPEN_SQUARE))) {
        Span gap = p->at[-1].span;
        gap.begin = gap.end++;
        mistake(p, gap, "expected ';' at the end of this statement");
    } else {
        fail_expecting_kind(p, TOKEN_SEMICOLON);
    }
}

void refuse_reserved(Parser *p, const Token *token)
{
    Word *word = token->word;
    if (word->misused || p->lost_at)
        return;
    word->misused = true;
    bool is_builtin = word->named || word->prefix || word->infix;
    mistake(p, token->span, RESERVED_MESSAGE, word->text, is_builtin ? " for a built-in" : "",
            word->text);
}

const Token *expect_name(Parser *p, const char *what)
{
    if (at(p, TOKEN_NAME))
        return advance(p);
    if (p->at->word && token_is_word(p->at) && !token_is_word(peek(p, 1))) {
        refuse_reserved(p, p->at);
        return advance(p);
    }
    fail_expecting(p, what);
    return NULL;
}

static bool is_landmark(const Token *token)
{
    switch (token->kind) {
    case TOKEN_CASE:
    case TOKEN_ELSE:
    case TOKEN_ELSEIF:
    case TOKEN_END:
    case TOKEN_FOR:
    case TOKEN_IF:
    case TOKEN_OTHERWISE:
    case TOKEN_PACKAGE:
    case TOKEN_PROC:
    case TOKEN_RETURN:
    case TOKEN_WHEN:
    case TOKEN_WHILE:
        return token->starts_line;
    default:
        return token->kind == TOKEN_EOF;
    }
}

/* An unclosed string has swallowed its line's ';'. */
static bool ends_statement(const Token *token)
{
    return token->kind == TOKEN_SEMICOLON || (token->kind == TOKEN_INVALID && token->length > 1 &&
                                              token->text[token->length - 1] == ';');
}

void recover(Parser *p, TokenKind wanted)
{
    if (!p->lost_at || p->has_halted)
        return;
    const Token *token = p->lost_at;
    if (token == p->statement && token->kind != TOKEN_EOF && !ends_statement(token))
        token++;
    while (!is_landmark(token) && token->kind != wanted && !ends_statement(token))
        token++;
    if (token->kind == TOKEN_EOF)
        return;
    p->at = token + (token->kind == wanted || ends_statement(token));
    p->lost_at = NULL;
}

void enter(Parser *p)
{
    if (++p->depth <= DEEPEST_NESTING)
        return;
    fail(p, p->at->span, "this is nested more than %d deep, which is the limit", DEEPEST_NESTING);
    p->has_halted = true;
}

void leave(Parser *p)
{
    p->depth--;
}

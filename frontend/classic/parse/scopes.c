/* Scopes and the three ways to end one; `if` statements and loops. */
#include <string.h>

#include "frontend/classic/parse/parser.h"

void open_scope(ClassicParser *p, Scope *scope, const Word *opener)
{
    *scope = (Scope){.outer = p->scope, .opener = opener};
    p->scope = scope;
}

void read_til(ClassicParser *p, Scope *scope)
{
    if (!pass_if(p, WORD_TIL))
        return;
    scope->til = require_name(p, "a label");
    require_semicolon(p);
    p->is_muted |= p->is_stuck;
    recover_past(p, WORD_SEMICOLON);
}

static bool is_at_label_of(const ClassicParser *p, const Scope *scope)
{
    return scope->til && is_label(p) && scope->til->symbol == p->next->symbol;
}

bool reaches_til_label(const ClassicParser *p)
{
    const Scope *scope = p->scope;
    while (scope && !is_at_label_of(p, scope))
        scope = scope->outer;
    return scope;
}

static bool are_same_word(const Word *a, const Word *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == WORD_NAME)
        return a->symbol == b->symbol;
    return a->length == b->length && (!a->length || memcmp(a->text, b->text, a->length) == 0);
}

/* The first of the next words that is not part of a repetition of those from `opener`. */
static Word *end_of_repetition(const ClassicParser *p, const Word *opener)
{
    Word *word = p->next;
    while (opener && word->kind != WORD_SEMICOLON && word->kind != WORD_EOF &&
           word != p->block_end && are_same_word(word, opener))
        word++, opener++;
    return word;
}

/* If the words up to the next `;` repeat those that opened `scope`, gives that `;`. */
static Word *repeats(const ClassicParser *p, const Scope *scope)
{
    const Word *starts[] = {scope->opener, scope->name, scope->name ? scope->opener + 1 : NULL};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        Word *end = end_of_repetition(p, starts[i]);
        if (end->kind == WORD_SEMICOLON || end == p->block_end)
            return end;
    }
    return NULL;
}

/* Passes the words that repeat a scope's, and tells the index of names what they stand for. */
static void pass_repetition(ClassicParser *p, const Scope *scope, const Word *end)
{
    for (; p->next < end; p->next++) {
        if (p->next->kind != WORD_NAME)
            continue;
        const Word *original = scope->opener;
        while (!are_same_word(original, p->next))
            original++;
        names_echo(p->syntax->sources, word_without_period(p->next), word_without_period(original));
    }
}

static const char *title(const ClassicParser *p, const Scope *scope)
{
    const Word *last = scope->name ? scope->name : scope->opener;
    if (scope->opener->kind == WORD_FORALL && scope->opener[1].kind == WORD_NAME)
        last++;
    return syntax_quote(p->syntax,
                        span_join(scope->name ? last->span : scope->opener->span, last->span));
}

static void note_opener(ClassicParser *p, const Scope *scope)
{
    diagnose(p->syntax->diagnostics, SEVERITY_NOTE, scope->opener->span, "'%s' begins here",
             title(p, scope));
}

static const Scope *outer_scope_named(const ClassicParser *p, const Scope *scope)
{
    do
        scope = scope->outer;
    while (scope && (scope->is_definition || !repeats(p, scope)));
    return scope;
}

static Span rest_of_statement(const ClassicParser *p, const Word *first)
{
    const Word *last = first;
    while (last[1].kind != WORD_SEMICOLON && last[1].kind != WORD_EOF && last + 1 != p->block_end)
        last++;
    return span_join(first->span, last->span);
}

/* Reads from `end` to just before the `;`, unless this `end` is that of an outer scope. */
void read_end_words(ClassicParser *p, const Scope *scope)
{
    const Word *keyword = pass_word(p);
    Word *end = repeats(p, scope);
    if (end) {
        pass_repetition(p, scope, end);
        mark_words(p, MARK_AS_WRITTEN, keyword + 1);
        return;
    }
    const Sources *sources = p->syntax->sources;
    const Word *stop = end_of_repetition(p, scope->name ? scope->name : scope->opener);
    if (stop->kind == WORD_EOF ||
        source_line(sources, stop->span) > source_line(sources, stop[-1].span)) {
        p->next += stop - p->next;
        return;
    }
    Span span = rest_of_statement(p, keyword);
    if (get_stuck(p, span, "'%s' does not match the open '%s'; close that with 'end %s;'",
                  syntax_quote(p->syntax, span), title(p, scope), title(p, scope)))
        note_opener(p, scope);
}

static void report_unclosed(ClassicParser *p, const Scope *scope)
{
    const char *cure =
        scope->til    ? arena_format(p->arena, "the label '%s:'", scope->til->symbol->name)
        : scope->name ? arena_format(p->arena, "'end %s;'", title(p, scope))
                      : arena_format(p->arena, "'end %s;' or one more ';'", title(p, scope));
    if (looks_at(p, WORD_EOF))
        object(p, scope->opener->span, "'%s' is never closed; it needs %s", title(p, scope), cure);
    else if (object(p, p->next->span, "expected %s, found '%s'", cure, word_text(p, p->next)))
        note_opener(p, scope);
}

static bool ends_outer_scope(ClassicParser *p, const Scope *scope)
{
    p->next++;
    bool is_outer = !repeats(p, scope) && outer_scope_named(p, scope);
    p->next--;
    return is_outer;
}

/* ';' | 'end' {word} ';' | nothing, before the label of a `til` */
void close_scope(ClassicParser *p, Scope *scope)
{
    p->scope = scope->outer;
    if (is_at_label_of(p, scope))
        names_echo(p->syntax->sources, scope->til->span, p->next->span);
    if (p->is_stuck || is_at_label_of(p, scope))
        return;
    if (!scope->til && !scope->name && (pass_if(p, WORD_SEMICOLON) || p->next == p->block_end))
        return;
    bool is_end = !scope->til && looks_at(p, WORD_END);
    if (is_end && !ends_outer_scope(p, scope)) {
        read_end_words(p, scope);
        require_semicolon(p);
        return;
    }
    report_unclosed(p, scope);
    p->is_muted |= !is_end;
}

/* What follows `quit` or `continue`: the opening words of a loop, or none for the innermost. */
const Header *read_loop_name(ClassicParser *p, const Word *keyword)
{
    for (const Scope *scope = p->scope; scope; scope = scope->outer) {
        Word *end = scope->loop ? repeats(p, scope) : NULL;
        if (end) {
            pass_repetition(p, scope, end);
            mark_words(p, MARK_AS_WRITTEN, keyword + 1);
            return scope->loop;
        }
    }
    if (looks_at(p, WORD_FORALL) || looks_at(p, WORD_WHILE)) {
        Span span = rest_of_statement(p, p->next);
        get_stuck(p, span, "no loop around this '%s' begins with '%s'", keyword->symbol->name,
                  syntax_quote(p->syntax, span));
        p->next++;
    } else if (looks_at(p, WORD_SEMICOLON) || p->next == p->block_end) {
        if (!p->is_muted)
            syntax_error(
                p->syntax, keyword->span, "'%s' is not inside a loop%s", keyword->symbol->name,
                p->iff_depth ? "; to leave an 'iff', end the definition without 'to'" : "");
    }
    return NULL;
}

void reject_stray_closer(ClassicParser *p)
{
    const Word *word = pass_word(p);
    if (word->kind == WORD_SEMICOLON) {
        object(p, word->span, "this ';' has no scope to close; leave it out");
        return;
    }
    if (word->kind == WORD_ELSE)
        get_stuck(p, word->span, "this 'else' has no open 'if'; one more ';' before it closes one");
    else
        get_stuck(p, word->span, "this '%s' has no scope to close", word_text(p, word));
    p->is_muted = true;
    recover_past(p, WORD_SEMICOLON);
}

/* Statements up to the `)` of `opener`, and if `value` is given, perhaps a last `= e`. */
void read_enclosed(ClassicParser *p, const Word *opener, Body *body, Node **value)
{
    Body *outer_body = p->body;
    const Word *outer_end = p->block_end;
    p->body = body;
    p->block_end = opener->partner;
    read_statements(p, &body->statements);
    if (value && pass_if(p, WORD_ASSIGN)) {
        *value = read_expression(p);
        require_semicolon(p);
    }
    p->body = outer_body;
    p->block_end = outer_end;
}

/* header = '(' ranges ['|' condition] ')' | '(' 'while' condition ['doing' statements] ')'
 * `scope` is NULL for the header of a node, which `quit` and `continue` do not see. */
Header *read_loop_header(ClassicParser *p, Scope *scope)
{
    Header *header = NEW(p->arena, Header);
    const Word *opener = pass_word(p);
    Ending outer = p->ending;
    p->ending = (Ending){0};
    const Word *keyword = pass_if(p, WORD_WHILE);
    if (keyword) {
        header->condition = read_expression(p);
    } else {
        header->over = read_loop_ranges(p);
        keyword = header->over.ranges.items[0].sign;
    }
    p->ending = outer;

    if (scope) {
        open_scope(p, scope, keyword ? keyword : opener);
        scope->loop = header;
    }
    if (header->condition && pass_if(p, WORD_DOING))
        read_enclosed(p, opener, &header->doing, NULL);
    require_closer(p, opener);
    if (p->is_stuck)
        *header = (Header){.condition = new_node(p, NODE_ERROR, opener->span)};
    if (p->is_stuck && opener->partner && opener->partner >= p->next) {
        p->is_stuck = false;
        p->next = opener->partner + 1;
    }
    header->span = span_from(p, opener->span);
    return header;
}

void read_loop(ClassicParser *p, Statement *statement)
{
    Scope scope;
    statement->kind = STATEMENT_LOOP;
    statement->loop.header = read_loop_header(p, &scope);
    recover_past(p, WORD_SEMICOLON);

    Body *outer = p->body;
    p->body = &statement->loop.body;
    read_til(p, &scope);
    read_statements(p, &p->body->statements);
    p->body = outer;
    close_scope(p, &scope);
}

static bool passes_else_if(ClassicParser *p)
{
    bool found = looks_at(p, WORD_ELSE) && look(p, 1)->kind == WORD_IF && !look(p, 1)->partner;
    p->next += found;
    return found;
}

/* 'if' condition 'then' block {'else' 'if' condition 'then' block} ['else' block] */
void read_if(ClassicParser *p, Statement *statement)
{
    Scope scope;
    open_scope(p, &scope, p->next);
    statement->kind = STATEMENT_IF;
    do {
        pass_word(p);
        Branch branch = {.condition = read_expression(p)};
        if (p->is_stuck)
            branch.condition = new_node(p, NODE_ERROR, scope.opener->span);
        require(p, WORD_THEN);
        recover_past(p, WORD_THEN);
        read_til(p, &scope);
        read_statements(p, &branch.block);
        PUSH(p->arena, statement->choice.branches, branch);
    } while (!scope.til && passes_else_if(p));

    if (!scope.til && pass_if(p, WORD_ELSE)) {
        read_til(p, &scope);
        read_statements(p, &statement->choice.otherwise);
    }
    close_scope(p, &scope);
}

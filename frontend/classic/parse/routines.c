/* The top level of a file: the main program's statements, and the routines among them. */
#include <string.h>

#include "frontend/classic/parse/parser.h"

static bool starts_routine(const Word *word)
{
    return word->kind == WORD_DEFINE || word->kind == WORD_DEFINEF;
}

/* An operator may be used before its definition, and `op. x` parses otherwise than `t. x`. */
static uint32_t find_monadic_operators(const Word *words)
{
    uint32_t count = 0;
    for (const Word *word = words; word->kind != WORD_EOF; word++, count++) {
        if (starts_routine(word) && word[1].kind == WORD_NAME && word[1].is_dotted)
            word[1].symbol->is_monadic = true;
    }
    return count;
}

static void read_parameter(ClassicParser *p)
{
    const Word *word = require_name(p, "a parameter");
    if (!word)
        return;
    Name *name = unit_name(p->arena, p->unit, word->symbol, word->span);
    if (name->is_parameter)
        syntax_error(p->syntax, word->span, "there is already a parameter '%s'",
                     word->symbol->name);
    name->is_parameter = true;
    PUSH(p->arena, p->unit->parameters, name);
}

static void read_parameter_list(ClassicParser *p)
{
    const Word *opener = pass_if(p, WORD_LEFT_PAREN);
    if (!opener)
        return;
    if (!opener[-1].is_dotted)
        mark_words(p, MARK_FOLLOWING, opener);
    if (!looks_at(p, WORD_RIGHT_PAREN)) {
        do
            read_parameter(p);
        while (pass_if(p, WORD_COMMA));
    }
    require_closer(p, opener);
}

static const Word *read_operator_name(ClassicParser *p)
{
    if (looks_at(p, WORD_NAME))
        return pass_word(p);
    if (look(p, 0)->symbol)
        return require_name(p, "the name of an operator");
    want(p, "the name of an operator");
    return NULL;
}

/* name ['(' parameters ')'] | operator parameter | parameter operator parameter */
static void read_signature(ClassicParser *p)
{
    Unit *unit = p->unit;
    if (look(p, 1)->is_dotted) {
        unit->notation = NOTATION_BINARY;
        read_parameter(p);
    } else if (look(p, 0)->is_dotted) {
        unit->notation = NOTATION_MONADIC;
    } else {
        unit->name = require_name(p, "the name of a routine");
        read_parameter_list(p);
        return;
    }
    unit->name = read_operator_name(p);
    if (unit->notation == NOTATION_MONADIC && looks_at(p, WORD_LEFT_PAREN) &&
        p->next->partner == p->next + 2)
        read_parameter_list(p);
    else
        read_parameter(p);
}

static void enter_routine(ClassicParser *p, Unit *unit)
{
    Unit **known = &unit->name->symbol->routines[unit->notation];
    /* An entry at the prompt may replace the routine of an earlier one. */
    if (*known && (*known)->name->span.source == unit->name->span.source) {
        syntax_error(p->syntax, unit->name->span, "'%s' is defined twice",
                     word_text(p, unit->name));
        diagnose(p->syntax->diagnostics, SEVERITY_NOTE, (*known)->name->span,
                 "the first definition");
        return;
    }
    *known = unit;
    PUSH(p->arena, p->syntax->routines, unit);
}

static void enter_unit(ClassicParser *p, Unit *unit)
{
    p->unit = unit;
    p->body = &unit->body;
}

/* routine = ('define' | 'definef') signature ';' statements 'end' {word} ';' */
static void read_routine(ClassicParser *p)
{
    Unit *unit = NEW(p->arena, Unit);
    enter_unit(p, unit);
    p->is_muted = false;
    Scope scope;
    open_scope(p, &scope, pass_word(p));
    unit->is_function = scope.opener->kind == WORD_DEFINEF;
    read_signature(p);
    unit->header = span_from(p, scope.opener->span);
    require_semicolon(p);
    recover_past(p, WORD_SEMICOLON);
    scope.name = unit->name;
    if (unit->name)
        enter_routine(p, unit);
    else
        p->is_muted = true;

    read_statements(p, &unit->body.statements);
    while (looks_at(p, WORD_SEMICOLON) || looks_at(p, WORD_ELSE)) {
        reject_stray_closer(p);
        read_statements(p, &unit->body.statements);
    }
    close_scope(p, &scope);
    mark_words(p, MARK_STATEMENT, scope.opener);
    recover_past(p, WORD_SEMICOLON);
    unit->extent = span_from(p, scope.opener->span);
    enter_unit(p, p->syntax->main);
}

static ClassicParser start_parser(Syntax *syntax, uint32_t index)
{
    ClassicParser p = {syntax, syntax->sources->arena,
                       .next = classic_scan(syntax->sources, index, &syntax->symbols)};
    syntax->words = p.next;
    syntax->word_count += find_monadic_operators(p.next);
    enter_unit(&p, syntax->main);
    return p;
}

/* { 'use' name { ',' name } ';' }. No statement starts with two plain names, so `use` is not
 * reserved. */
static void read_uses(ClassicParser *p)
{
    while (is_plain_name(p->next) && !strcmp(p->next->symbol->name, "use") &&
           is_plain_name(look(p, 1))) {
        p->statement_start = pass_word(p);
        do {
            const Word *name = require_name(p, "the name of a package");
            if (name)
                PUSH(p->arena, p->syntax->guest.uses, name->span);
        } while (pass_if(p, WORD_COMMA));
        require_semicolon(p);
        mark_words(p, MARK_STATEMENT, p->statement_start);
        recover_past(p, WORD_SEMICOLON);
    }
}

void classic_parse_program(Syntax *syntax, uint32_t index)
{
    ClassicParser p = start_parser(syntax, index);
    read_uses(&p);
    for (;;) {
        read_statements(&p, &syntax->main->body.statements);
        if (looks_at(&p, WORD_EOF))
            return;
        if (starts_routine(p.next))
            read_routine(&p);
        else
            reject_stray_closer(&p);
    }
}

void classic_parse_expression(Syntax *syntax, uint32_t index)
{
    ClassicParser p = start_parser(syntax, index);
    p.statement_start = p.next;
    Node *value = read_expression(&p);
    pass_if(&p, WORD_SEMICOLON);
    if (!looks_at(&p, WORD_EOF))
        want(&p, "the end of the expression");
    Statement *statement = NEW(p.arena, Statement);
    *statement = (Statement){.kind = STATEMENT_VALUE, .span = value->span, .result = value};
    PUSH(p.arena, syntax->main->body.statements, statement);
}

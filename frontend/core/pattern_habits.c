/* A literal is checked if it can reach a place that takes a pattern: directly, in a pair or a sum,
 * through variables, or as an argument. A subscript counts as such a place, since keys that look
 * like these mistakes are rare. */
#include "frontend/core/pattern_habits.h"

#include <string.h>

#include "frontend/core/ast_walk.h"
#include "frontend/support/table.h"

/* What is stored into a variable. */
typedef struct {
    ExprList values;
    bool is_followed;
} Stores;

typedef struct {
    Visitor visitor;
    Program *program;
    Stores *globals, **locals; /* by routine */
    ExprList patterns;
    bool has_suspects, sets_magic;
} Survey;

static const struct {
    char letter;
    const char *cure, *cure_in_brackets;
} escapes[] = {
    {'d', "a digit is '[0-9]'", "the digits are '0-9'"},
    {'D', "all but a digit is '[^0-9]'", "all but a digit is '[^0-9]'"},
    {'s', NULL, "white space is '[:space:]'"},
    {'S', NULL, "all but white space is '[^[:space:]]'"},
    {'w', NULL, "the characters of words are '[:alnum:]_'"},
    {'W', NULL, "all but the characters of words is '[^[:alnum:]_]'"},
    {'A', "the start is '^'", NULL},
    {'z', "the end is '$'", NULL},
    {'Z', "the end is '$'", NULL},
    {'p', "a class is written like '[[:alpha:]]'", "a class is written like '[:alpha:]'"},
};

static const char *cure_for_escape(char letter, bool in_brackets)
{
    for (size_t i = 0; i < COUNT_OF(escapes); i++)
        if (escapes[i].letter == letter)
            return in_brackets ? escapes[i].cure_in_brackets : escapes[i].cure;
    return letter && strchr("fnrtvx", letter) ? "put the character itself in the string" : NULL;
}

/* At a '[': just past the ']' that closes it, or NULL. */
static const char *after_brackets(const char *at)
{
    at += 1 + (at[1] == '^');
    for (at += *at == ']'; *at && *at != ']'; at++) {
        const char *close = at[0] == '[' && at[1] == ':' ? strstr(at + 2, ":]") : NULL;
        at = close ? close + 1 : at;
    }
    return *at ? at + 1 : NULL;
}

static const char *flaw_in_brackets(Arena *arena, const char *at, const char *end)
{
    for (; at < end; at++) {
        const char *cure = *at == '\\' ? cure_for_escape(*++at, true) : NULL;
        if (cure)
            return arena_format(
                arena, "in a pattern's brackets, '\\%c' matches a backslash or the letter '%c'; %s",
                *at, *at, cure);
    }
    return NULL;
}

/* What is wrong with the piece of a pattern at `*text`, which moves past that. */
static const char *flaw_in_piece(Arena *arena, const char **text)
{
    const char *at = *text, *end = *at == '[' ? after_brackets(at) : NULL;
    *text = end ? end : at + 1 + (at[0] == '\\' && at[1]);
    if (end)
        return flaw_in_brackets(arena, at, end);
    const char *cure = *at == '\\' ? cure_for_escape(at[1], false) : NULL;
    if (cure)
        return arena_format(arena, "in a pattern, '\\%c' matches just the letter '%c'; %s", at[1],
                            at[1], cure);
    if ((at[0] == '*' || at[0] == '+') && at[1] == '?')
        return arena_format(arena,
                            "in a pattern, '%.2s' still takes the longest match; say what it "
                            "may not pass, as in '[^,]*'",
                            at);
    if (at[0] == '(' && at[1] == '?' && at[2] && strchr(":=!<i", at[2]))
        return "a pattern has no groups that start '(?'; write plain '( )'";
    return NULL;
}

static const char *flaw_in(Arena *arena, const Expr *literal)
{
    const char *text = literal->text.bytes, *flaw = NULL;
    size_t length = literal->text.length;
    if (!length || (!memchr(text, '\\', length) && !memchr(text, '?', length)))
        return NULL;
    for (text = arena_copy(arena, text, length); *text && !flaw;)
        flaw = flaw_in_piece(arena, &text);
    return flaw;
}

static Stores *stores_of(const Survey *survey, const Variable *variable)
{
    const Routine *owner = variable->owner;
    return &(owner ? survey->locals[owner->index] : survey->globals)[variable->index];
}

static void note_store(Survey *survey, const Variable *variable, Expr *value)
{
    PUSH(survey->program->arena, stores_of(survey, variable)->values, value);
}

static void note_builtin(Survey *survey, const Expr *expr)
{
    BuiltinId id = expr->call.builtin;
    ExprList arguments = expr->call.arguments;
    bool is_slice = id == BI_SLICE;
    bool takes_pattern = is_slice || id == BI_APPLY || id == BI_MARK || id == BI_GMARK ||
                         id == BI_SUB || id == BI_GSUB || id == BI_SPLIT;
    for (uint32_t i = 1; takes_pattern && i < arguments.count && i <= 1U + is_slice; i++)
        PUSH(survey->program->arena, survey->patterns, arguments.items[i]);
    survey->sets_magic |= id == BI_SET_MAGIC || id == BI_MAGIC;
}

static void survey_expr(Visitor *visitor, Expr *expr)
{
    Survey *survey = (Survey *)visitor;
    if (expr->kind == EXPR_BUILTIN) {
        note_builtin(survey, expr);
    } else if (expr->kind == EXPR_ASSIGN && expr->assign.target->kind == EXPR_VARIABLE) {
        note_store(survey, expr->assign.target->variable, expr->assign.value);
    } else if (expr->kind == EXPR_CALL || expr->kind == EXPR_CLOSURE) {
        const Routine *callee = expr->call.routine;
        for (uint32_t i = 0; i < expr->call.arguments.count && i < callee->parameters.count; i++)
            note_store(survey, callee->parameters.items[i].variable, expr->call.arguments.items[i]);
    }
    ast_walk_expr(visitor, expr);
}

/* Adds to the patterns whatever this one is made of. */
static void follow(Survey *survey, const Expr *pattern)
{
    ExprList parts = {0};
    if (pattern->kind == EXPR_VARIABLE && !stores_of(survey, pattern->variable)->is_followed) {
        stores_of(survey, pattern->variable)->is_followed = true;
        parts = stores_of(survey, pattern->variable)->values;
    } else if (pattern->kind == EXPR_TUPLE && pattern->list.items.count == 2) {
        parts = pattern->list.items;
    } else if (pattern->kind == EXPR_BUILTIN && pattern->call.builtin == BI_ADD) {
        parts = pattern->call.arguments;
    }
    FOR_EACH (part, parts)
        PUSH(survey->program->arena, survey->patterns, part);
}

static void find_suspects(Visitor *visitor, Expr *expr)
{
    Survey *survey = (Survey *)visitor;
    survey->has_suspects |= expr->kind == EXPR_STRING && flaw_in(survey->program->arena, expr);
    ast_walk_expr(visitor, expr);
}

void check_patterns(Program *program, Diagnostics *diagnostics)
{
    Arena *arena = program->arena;
    Survey survey = {.visitor.expr = find_suspects, .program = program};
    FOR_EACH (routine, program->routines)
        ast_walk_stmts(&survey.visitor, routine->body);
    if (!survey.has_suspects)
        return;

    survey.visitor.expr = survey_expr;
    survey.globals = NEW_ARRAY(arena, Stores, program->globals.count);
    survey.locals = NEW_ARRAY(arena, Stores *, program->routines.count);
    FOR_EACH (routine, program->routines)
        survey.locals[routine->index] = NEW_ARRAY(arena, Stores, routine->locals.count);
    FOR_EACH (routine, program->routines)
        ast_walk_stmts(&survey.visitor, routine->body);
    Table warned = {0};
    FOR_EACH (pattern, survey.patterns) {
        follow(&survey, pattern);
        const char *flaw = pattern->kind == EXPR_STRING ? flaw_in(arena, pattern) : NULL;
        const char *place = (const char *)&pattern->span;
        if (!flaw || survey.sets_magic || table_find(&warned, place, sizeof(Span)))
            continue;
        table_store(arena, &warned, place, sizeof(Span), pattern);
        diagnose(diagnostics, SEVERITY_WARNING, pattern->span, "%s", flaw);
    }
}

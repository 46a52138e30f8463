/* Translates the routines and the main program, and holds the limits on how far that may go. */
#include "frontend/classic/translate/translator.h"
#include "frontend/core/session.h"

enum { MAX_DEPTH = 100000, BASE_BUDGET = 200000, BUDGET_PER_WORD = 20, MOST_SUGGESTIONS = 50 };

Expr *misuse(Translator *t, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (t->budget >= 0)
        diagnose_list(t->syntax->diagnostics, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    return ast_expr(t->arena, EXPR_ERROR, span);
}

bool go_deeper(Translator *t, Span span)
{
    if (t->budget > 0 && t->depth < MAX_DEPTH) {
        t->budget--;
        t->depth++;
        return true;
    }
    if (t->budget)
        misuse(t, span, "this expression has more than %d operators in a row; split it", MAX_DEPTH);
    else
        misuse(t, span, "subnodes and repeated nodes make this too large; move one into a routine");
    t->budget = -1;
    return false;
}

static void declare_routine(Translator *t, Unit *unit)
{
    const char *name = unit->name->symbol->name;
    if (unit->notation != NOTATION_CALL)
        name = arena_format(t->arena, "%s.", name);
    unit->routine = ast_routine(t->program, name, unit->name->span);
    unit->routine->is_classic = true;
    FOR_EACH (parameter, unit->parameters) {
        reject_routine_name(t, parameter->symbol, parameter->span);
        parameter->is_stored = true;
        parameter->variable =
            ast_parameter(t->program, unit->routine, parameter->symbol->name, parameter->span,
                          parameter->is_copied_back ? MODE_RW : MODE_RD);
    }
}

static StmtList translate_unit(Translator *t, Unit *unit)
{
    t->unit = unit;
    return translate_body(t, &unit->body);
}

static void translate_main(Translator *t)
{
    Routine *main = t->syntax->main->routine;
    Span span = main->span;
    StmtList body = translate_unit(t, t->syntax->main);
    Expr *start = ast_builtin(t->arena, span, BI_CLASSIC_START, (ExprList){0});
    if (main == t->program->main)
        PUSH(t->arena, main->body, ast_evaluate(t->arena, start));
    for (uint32_t operands = 1; operands <= 2; operands++) {
        const Name *set = table_get(&t->unit->names, operands == 1 ? "alias1" : "alias2");
        bool lasts = set && t->syntax->session &&
                     session_has_variable(t->arena, t->syntax->session, set->symbol->name);
        if (set && set->variable && !lasts)
            PUSH(t->arena, main->body,
                 ast_store(t->arena, span, set->variable, ast_expr(t->arena, EXPR_SET, span)));
    }
    FOR_EACH (statement, body)
        PUSH(t->arena, main->body, statement);
}

Offers classic_translate(Syntax *syntax, Program *program, Routine *start, Offers given)
{
    Translator t = {
        .syntax = syntax,
        .arena = syntax->sources->arena,
        .program = program,
        .has_routine_values = given.count || start != program->main, /* they may be handed in */
        .suggestions_left = MOST_SUGGESTIONS,
        .budget = BASE_BUDGET + (int64_t)BUDGET_PER_WORD * syntax->word_count,
    };
    start->is_classic = true;
    syntax->main->routine = start;
    index_units(&t);
    accept_offers(&t, given);
    find_copied_parameters(&t);
    FOR_EACH (unit, syntax->routines)
        declare_routine(&t, unit);

    /* Routines go first: whichever of the main program's variables they leave alone are local. */
    FOR_EACH (unit, syntax->routines)
        unit->routine->body = translate_unit(&t, unit);
    translate_main(&t);
    index_externals(&t);
    check_callees(&t);
    check_effects(&t);
    return own_offers(&t);
}

/* Joins an entry at the prompt to the routines and variables of the entries before it. */
#include "frontend/classic/entries.h"

#include <string.h>

#include "frontend/classic/translate/translator.h"
#include "frontend/core/session.h"

/* Counts the facts, besides routines, on which the translation of later entries depends. */
static uint32_t lasting_facts(const Syntax *syntax)
{
    uint32_t count = syntax->mentions_vardef + syntax->makes_bits + syntax->guest.uses.count;
    FOR_EACH (unit, syntax->routines)
        count += unit->name->symbol->value_uses > 0;
    return count;
}

static void drop_replaced_routines(Syntax *syntax)
{
    uint32_t kept = 0;
    FOR_EACH (unit, syntax->routines) {
        syntax->session->defines |= unit->name->span.source == syntax->session->entry;
        if (unit->name->symbol->routines[unit->notation] == unit)
            syntax->routines.items[kept++] = unit;
    }
    syntax->routines.count = kept;
}

/* A name that an earlier entry assigned stays a variable, even if it is also predefined. */
static void recall_variables(Syntax *syntax)
{
    Arena *arena = syntax->sources->arena;
    Span entry = {.source = syntax->session->entry};
    FOR_EACH (symbol, syntax->symbols.all)
        if (session_has_variable(arena, syntax->session, symbol->name))
            unit_name(arena, syntax->main, symbol, entry)->is_assigned = true;
}

/* Whether the parser stopped at the end of the text, or at a comment that is still open there. */
static bool stopped_at_end(const Syntax *syntax)
{
    const Source *source = syntax->sources->all.items[syntax->session->entry];
    if (syntax->parsed_up_to == UINT32_MAX)
        return false;
    return syntax->parsed_up_to >= source->length ||
           strncmp(source->text + syntax->parsed_up_to, "/*", 2) == 0;
}

void classic_parse_entries(Syntax *syntax)
{
    Session *session = syntax->session;
    for (uint32_t earlier = 0; earlier < session->entry; earlier++) {
        classic_parse_program(syntax, earlier);
        syntax->main = NEW(syntax->sources->arena, Unit);
    }
    uint32_t facts = lasting_facts(syntax);
    if (session->is_expression)
        classic_parse_expression(syntax, session->entry);
    else
        classic_parse_program(syntax, session->entry);
    session->is_classic = true;
    session->parses = syntax->parsed_up_to == UINT32_MAX;
    session->is_incomplete = stopped_at_end(syntax);
    session->lacks_semicolon = syntax->lacks_last_semicolon;
    session->defines = !session->is_expression && lasting_facts(syntax) != facts;
    drop_replaced_routines(syntax);
    recall_variables(syntax);
}

void classic_finish_entry(const Syntax *syntax, Program *program)
{
    session_defer_errors(syntax->session, program, syntax->diagnostics);
    if (syntax->diagnostics->error_count)
        return;
    FOR_EACH (symbol, syntax->symbols.all) {
        const Name *name = table_get(&syntax->main->names, symbol->name);
        if (name && name->variable && !name->is_offered)
            session_name_variable(program->arena, name->variable, NULL);
    }
    FOR_EACH (unit, syntax->routines)
        if (routine_named(unit->name->symbol) == unit)
            session_name_routine(program->arena, unit->routine, NULL);
    if (syntax->session->is_expression)
        session_show_value(program);
}

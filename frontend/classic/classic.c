/* Runs the stages of the classic dialect's frontend. */
#include "frontend/classic/classic.h"

#include <stdlib.h>
#include <string.h>

#include "frontend/classic/entries.h"
#include "frontend/classic/translate/translator.h"

/* A message and the notes after it. */
typedef struct {
    const Diagnostic *first;
    uint32_t count;
} Report;

static int compare_reports(const void *a, const void *b)
{
    const Diagnostic *left = ((const Report *)a)->first, *right = ((const Report *)b)->first;
    if (left->span.begin != right->span.begin)
        return left->span.begin < right->span.begin ? -1 : 1;
    return left < right ? -1 : left > right;
}

static bool says_the_same(const Diagnostic *a, const Diagnostic *b)
{
    return a->span.begin == b->span.begin && strcmp(a->message, b->message) == 0;
}

/* Routines are translated before the main program, and a node's definition once for each use.
 * This puts the messages from `start` on in the order of the text, and drops repetitions. */
static void tidy_messages(Arena *arena, Diagnostics *diagnostics, uint32_t start)
{
    uint32_t count = diagnostics->all.count - start;
    if (count < 2)
        return;
    const Diagnostic *all = arena_copy(arena, diagnostics->all.items + start, count * sizeof *all);
    Report *reports = NEW_ARRAY(arena, Report, count);
    uint32_t report_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || all[i].severity != SEVERITY_NOTE)
            reports[report_count++].first = &all[i];
        reports[report_count - 1].count++;
    }
    qsort(reports, report_count, sizeof *reports, compare_reports);

    diagnostics->all.count = start;
    for (uint32_t i = 0; i < report_count; i++) {
        if (i && says_the_same(reports[i].first, reports[i - 1].first)) {
            diagnostics->error_count -= reports[i].first->severity == SEVERITY_ERROR;
            continue;
        }
        for (uint32_t k = 0; k < reports[i].count; k++)
            PUSH(arena, diagnostics->all, reports[i].first[k]);
    }
}

static Syntax *new_syntax(Sources *sources, Diagnostics *diagnostics)
{
    Syntax *syntax = NEW(sources->arena, Syntax);
    *syntax = (Syntax){.sources = sources,
                       .diagnostics = diagnostics,
                       .main = NEW(sources->arena, Unit),
                       .parsed_up_to = UINT32_MAX};
    classic_symbols_start(&syntax->symbols, sources->arena);
    return syntax;
}

static Offers translate(Guest *guest, Program *program, Routine *start, Offers given)
{
    Syntax *syntax = (Syntax *)guest;
    syntax->diagnostics = guest->diagnostics;
    uint32_t earlier_messages = syntax->diagnostics->all.count;
    Offers own = classic_translate(syntax, program, start, given);
    tidy_messages(program->arena, syntax->diagnostics, earlier_messages);
    return own;
}

Guest *classic_salvage(Sources *sources, uint32_t index, struct Session *session,
                       Diagnostics *diagnostics, uint32_t *parsed_up_to)
{
    Syntax *syntax = new_syntax(sources, diagnostics);
    uint32_t earlier_messages = diagnostics->all.count;
    syntax->session = session;
    if (session)
        classic_parse_entries(syntax);
    else
        classic_parse_program(syntax, index);
    tidy_messages(sources->arena, diagnostics, earlier_messages);
    syntax->guest.source = index;
    syntax->guest.has_routines = syntax->routines.count;
    syntax->guest.has_statements = syntax->main->body.statements.count;
    syntax->guest.translate = translate;
    syntax->guest.diagnostics = diagnostics;
    *parsed_up_to = syntax->parsed_up_to;
    return &syntax->guest;
}

Guest *classic_parse(Sources *sources, uint32_t index, struct Session *session,
                     Diagnostics *diagnostics, uint32_t *parsed_up_to)
{
    Guest *guest = classic_salvage(sources, index, session, diagnostics, parsed_up_to);
    return *parsed_up_to == UINT32_MAX ? guest : NULL;
}

const Word *classic_mark(Sources *sources, uint32_t index, Marks *marks)
{
    Diagnostics unheard = {.sources = sources};
    Syntax *syntax = new_syntax(sources, &unheard);
    syntax->marks = marks;
    classic_parse_program(syntax, index);
    return unheard.error_count ? NULL : syntax->words;
}

void classic_finish(Guest *guest, Program *program)
{
    classic_finish_entry((const Syntax *)guest, program);
}

/* What a package would supply is not known here, so only a file that uses none is checked. */
bool classic_draw(Sources *sources, uint32_t index, Diagnostics *diagnostics, FILE *out)
{
    uint32_t parsed_up_to;
    Guest *guest = classic_parse(sources, index, NULL, diagnostics, &parsed_up_to);
    if (!guest)
        return false;
    Program *program = ast_program(sources, "main", (Span){.source = index});
    if (!guest->uses.count)
        translate(guest, program, program->main, (Offers){0});
    if (diagnostics->error_count)
        return false;
    Syntax *syntax = (Syntax *)guest;
    FOR_EACH (iff, syntax->iffs)
        iff_draw(syntax, iff, out);
    return true;
}

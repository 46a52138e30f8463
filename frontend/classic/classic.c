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

static Program *compile(Syntax *syntax, uint32_t index)
{
    Diagnostics *diagnostics = syntax->diagnostics;
    uint32_t earlier_messages = diagnostics->all.count, earlier_errors = diagnostics->error_count;
    if (syntax->session)
        classic_parse_entries(syntax);
    else
        classic_parse_program(syntax, index);
    bool parses = syntax->parsed_up_to == UINT32_MAX;
    Program *program = parses ? classic_translate(syntax, index) : NULL;
    tidy_messages(syntax->sources->arena, diagnostics, earlier_messages);
    if (program && syntax->session)
        classic_finish_entry(syntax, program);
    return diagnostics->error_count == earlier_errors ? program : NULL;
}

/* The other options are about the preprocessor and letter case, which it has no use for. */
Program *classic_compile(Sources *sources, uint32_t index, const FrontendOptions *options,
                         Diagnostics *diagnostics, uint32_t *parsed_up_to)
{
    Syntax *syntax = new_syntax(sources, diagnostics);
    syntax->session = options->session;
    Program *program = compile(syntax, index);
    *parsed_up_to = syntax->parsed_up_to;
    return program;
}

bool classic_draw(Sources *sources, uint32_t index, Diagnostics *diagnostics, FILE *out)
{
    Syntax *syntax = new_syntax(sources, diagnostics);
    if (!compile(syntax, index))
        return false;
    FOR_EACH (iff, syntax->iffs)
        iff_draw(syntax, iff, out);
    return true;
}

/* Tells which dialect a file is in, and runs that dialect's frontend. */
#include "frontend/frontend.h"

#include <string.h>
#include <strings.h>

#include "frontend/classic/classic.h"
#include "frontend/core/assertions.h"
#include "frontend/core/ast_build.h"
#include "frontend/core/copy_back.h"
#include "frontend/core/hosting.h"
#include "frontend/core/name_index.h"
#include "frontend/core/routine_flow.h"
#include "frontend/core/session.h"
#include "frontend/core/usage.h"
#include "frontend/standard/standard.h"

/* One dialect's reading of a file. */
typedef struct {
    Program *program;
    Diagnostics diagnostics;
    NameIndex names;
} Attempt;

static bool take_text(const char **text, const char *wanted)
{
    for (size_t blank; (blank = source_blank_length(*text));)
        *text += blank;
    if (strncasecmp(*text, wanted, strlen(wanted)) != 0)
        return false;
    *text += strlen(wanted);
    return true;
}

Dialect stated_dialect(const Source *source)
{
    const char *text = source->text;
    if (take_text(&text, "#!"))
        text += strcspn(text, "\n");
    bool opens_comment = take_text(&text, "/*") || take_text(&text, "--");
    if (!opens_comment || !take_text(&text, "dialect") || !take_text(&text, ":"))
        return DIALECT_DETECT;
    if (take_text(&text, "classic"))
        return DIALECT_CLASSIC;
    return take_text(&text, "standard") ? DIALECT_STANDARD : DIALECT_DETECT;
}

static void name_dialect(Attempt *attempt, const char *chosen, const char *other)
{
    attempt->names.fits_neither_dialect = true;
    diagnose(&attempt->diagnostics, SEVERITY_NOTE, (Span){0},
             "this file was read as %s SETL; --dialect=%s reads it otherwise", chosen, other);
}

/* A file that neither uses packages nor is one needs nothing of the standard frontend. */
static Program *translate_classic(Sources *sources, Guest *guest, const FrontendOptions *options)
{
    Diagnostics *diagnostics = guest->diagnostics;
    bool may_be_linked_to = options->separate_packages || options->has_no_main;
    bool is_package =
        options->as_package || (may_be_linked_to && guest->has_routines && !guest->has_statements);
    Program *program = ast_program(sources, "main", (Span){.source = guest->source});
    if (is_package || guest->uses.count)
        standard_host(program, guest, is_package, options, diagnostics);
    else
        guest->translate(guest, program, program->main, (Offers){0});
    if (options->session && program->main->body.count)
        classic_finish(guest, program);
    return diagnostics->error_count ? NULL : program;
}

static Program *compile_classic(Sources *sources, uint32_t index, const FrontendOptions *options,
                                Diagnostics *diagnostics, uint32_t *parsed_up_to)
{
    Guest *guest = classic_salvage(sources, index, options->session, diagnostics, parsed_up_to);
    if (*parsed_up_to == UINT32_MAX)
        return translate_classic(sources, guest, options);
    guest->diagnostics = diagnostics_unheard(sources);
    if (sources->names)
        translate_classic(sources, guest, options);
    return NULL;
}

static Guest *read_guest(Sources *sources, uint32_t index, Diagnostics *diagnostics)
{
    uint32_t parsed_up_to;
    if (stated_dialect(sources->all.items[index]) == DIALECT_STANDARD)
        return NULL;
    return classic_parse(sources, index, NULL, diagnostics, &parsed_up_to);
}

static Attempt read_source(Sources *sources, uint32_t index, const FrontendOptions *options)
{
    Dialect dialect =
        options->dialect ? options->dialect : stated_dialect(sources->all.items[index]);
    Attempt standard = {.diagnostics.sources = sources}, classic = standard;
    StandardFit fit = {0};
    if (dialect != DIALECT_CLASSIC) {
        sources->names = sources->names ? &standard.names : NULL;
        standard.program = standard_compile(sources, index, options, &standard.diagnostics, &fit);
        if (dialect == DIALECT_STANDARD || fit.is_standard)
            return standard;
    }
    uint32_t classic_up_to;
    sources->names = sources->names ? &classic.names : NULL;
    classic.program =
        compile_classic(sources, index, options, &classic.diagnostics, &classic_up_to);
    if (dialect == DIALECT_CLASSIC || classic_up_to == UINT32_MAX)
        return classic;
    if (classic_up_to >= fit.parsed_up_to) {
        name_dialect(&classic, "classic", "standard");
        return classic;
    }
    name_dialect(&standard, "standard", "classic");
    return standard;
}

static void complete(Program *program, Diagnostics *diagnostics)
{
    trace_routine_values(program, diagnostics);
    spell_out_assertions(program);
    FOR_EACH (found, diagnostics->all)
        if (found.severity == SEVERITY_WARNING && found.span.end)
            PUSH(program->arena, program->warnings, found);
}

Program *frontend_compile(Sources *sources, uint32_t index, const FrontendOptions *options,
                          Diagnostics *diagnostics)
{
    FrontendOptions joined = *options;
    joined.read_guest = read_guest;
    NameIndex *names = sources->names;
    Attempt attempt = read_source(sources, index, &joined);
    sources->names = names;
    if (names)
        *names = attempt.names;
    diagnostics_sort(&attempt.diagnostics);
    FOR_EACH (found, attempt.diagnostics.all)
        diagnose(diagnostics, found.severity, found.span, "%s", found.message);
    if (attempt.program && !check_copy_back(attempt.program, options->session, diagnostics))
        return NULL;
    if (attempt.program && options->hosting)
        hosting_finish(options->hosting, attempt.program, diagnostics);
    if (options->hosting && diagnostics->error_count)
        return NULL;
    if (attempt.program && options->session)
        session_finish(options->session, attempt.program, diagnostics);
    else if (attempt.program)
        check_usage(attempt.program, diagnostics);
    if (attempt.program)
        complete(attempt.program, diagnostics);
    return attempt.program;
}

/* The stages of the standard dialect, in order. */
#include "frontend/standard/standard.h"

#include "frontend/standard/entries.h"
#include "frontend/standard/files.h"
#include "frontend/standard/resolver/resolver.h"

static Parser new_parser(Program *program, const FrontendOptions *options, Diagnostics *diagnostics)
{
    return (Parser){
        .arena = program->arena,
        .program = program,
        .vocabulary = vocabulary_new(program->arena, options),
        .diagnostics = diagnostics,
        .is_at_prompt = options->session,
    };
}

/* After errors that leave the tree in doubt, names are resolved for an editor's sake alone. */
static void resolve_for_index(Program *program, PartList parts)
{
    if (!program->sources->names || !parts.count)
        return;
    Diagnostics *unheard = diagnostics_unheard(program->sources);
    FOR_EACH (part, parts)
        if (part->guest)
            part->guest->diagnostics = unheard;
    resolve_parts(program, parts, NULL, unheard);
}

void standard_host(Program *program, Guest *guest, bool is_package, const FrontendOptions *options,
                   Diagnostics *diagnostics)
{
    Parser parser = new_parser(program, options, diagnostics);
    uint32_t earlier_errors = diagnostics->error_count;
    PartList parts = parse_for_guest(&parser, guest, is_package, options);
    if (diagnostics->error_count != earlier_errors) {
        resolve_for_index(program, parts);
        return;
    }
    resolve_parts(program, parts, options->session, diagnostics);
    if (options->session)
        name_lasting(program, parts);
}

Program *standard_compile(Sources *sources, uint32_t index, const FrontendOptions *options,
                          Diagnostics *diagnostics, StandardFit *fit)
{
    Program *program = ast_program(sources, "main program", (Span){index, 0, 1});
    Parser parser = new_parser(program, options, diagnostics);
    PartList parts = parse_with_packages(&parser, index, options);

    const Token *lost = parser.first_lost;
    fit->is_standard = !parser.mistakes;
    fit->parsed_up_to = lost && lost->span.source == index ? lost->span.end : UINT32_MAX;
    if (options->session) {
        options->session->parses = !parser.mistakes;
        options->session->lacks_semicolon = parser.lacks_last_semicolon;
        options->session->is_incomplete = lost && runs_to_the_end(lost);
    }
    /* After slips that skipped no tokens the tree is whole, and may show further errors. */
    bool is_whole =
        parts.count && !parser.is_shaken && !options->session && parser.diagnostics == diagnostics;
    if (diagnostics->error_count && !is_whole) {
        resolve_for_index(program, parts);
        return NULL;
    }
    resolve_parts(program, parts, options->session, diagnostics);
    if (options->session)
        finish_entry(options->session, program, parts, diagnostics);
    return diagnostics->error_count ? NULL : program;
}

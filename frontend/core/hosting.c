#include "frontend/core/hosting.h"

#include "frontend/core/ast_build.h"

static void export_routine(Program *program, Routine *routine)
{
    routine->linkage = LINK_EXPORTED;
    routine->symbol = arena_format(program->arena, "hosted.routine%u", routine->index);
}

static bool is_declared(const Hosting *hosting, const Variable *global)
{
    FOR_EACH (span, hosting->declarations)
        if (global->name && span.source == global->span.source && span.begin == global->span.begin)
            return true;
    return false;
}

static void offer_program(Hosting *hosting, Program *program)
{
    FOR_EACH (routine, hosting->routines)
        export_routine(program, routine);
    FOR_EACH (global, program->globals) {
        if (!is_declared(hosting, global))
            continue;
        global->linkage = LINK_EXPORTED;
        global->symbol = arena_format(program->arena, "hosted.variable%u", global->index);
        PUSH(program->arena, hosting->variables, global);
    }
}

static void offer_packages(Hosting *hosting, const Program *program)
{
    FOR_EACH (package, program->packages) {
        if (package->linkage != LINK_EXPORTED)
            continue;
        FOR_EACH (routine, package->routines)
            PUSH(program->arena, hosting->routines, routine);
        FOR_EACH (global, package->globals)
            PUSH(program->arena, hosting->variables, global);
    }
}

/* A main routine runs only once, so an empty one takes its place. Each run starts afresh. */
static void make_snippet(Hosting *hosting, Program *program)
{
    Arena *arena = program->arena;
    Routine *snippet = hosting->snippet = program->main;
    program->main = ast_routine(program, snippet->name, snippet->span);
    export_routine(program, program->main);
    export_routine(program, snippet);
    snippet->has_effects = true;
    StmtList body = {0};
    FOR_EACH (global, program->globals)
        PUSH(arena, body, ast_store(arena, (Span){0}, global, ast_expr(arena, EXPR_OM, (Span){0})));
    FOR_EACH (statement, snippet->body)
        PUSH(arena, body, statement);
    snippet->body = body;
}

static const char *objection(const Hosting *hosting, const Program *program)
{
    if (program->main->linkage == LINK_IMPORTED)
        return "this package has no body";
    if (hosting->is_snippet && program->package)
        return "there is only a package here; put it in a file, and load or use that";
    if (!hosting->has_inputs_and_outputs && (hosting->inputs.count || hosting->outputs.count))
        return "only the standard dialect takes and gives values by name";
    return NULL;
}

void hosting_finish(Hosting *hosting, Program *program, Diagnostics *diagnostics)
{
    if (objection(hosting, program))
        diagnose(diagnostics, SEVERITY_ERROR, program->main->span, "%s",
                 objection(hosting, program));
    else if (hosting->is_snippet)
        make_snippet(hosting, program);
    else if (program->package)
        offer_packages(hosting, program);
    else
        offer_program(hosting, program);
}

/* Turns the program that a dialect's frontend made of an entry into a module of the prompt. */
#include "frontend/core/session.h"

#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"
#include "frontend/core/usage.h"

void session_name_variable(Arena *arena, Variable *variable, const char *package)
{
    variable->symbol =
        arena_format(arena, "variable.%s.%s", package ? package : "", variable->name);
}

void session_name_routine(Arena *arena, Routine *routine, const char *package)
{
    routine->symbol = arena_format(arena, "routine.%s.%s", package ? package : "", routine->name);
}

bool session_has_variable(Arena *arena, const Session *session, const char *name)
{
    Variable variable = {.name = name};
    session_name_variable(arena, &variable, NULL);
    return table_get(session->symbols, variable.symbol);
}

static Routine *routine_around(const Program *program, Span span)
{
    Routine *nearest = NULL;
    FOR_EACH (routine, program->routines)
        if (routine != program->main && !routine->title && routine->span.source == span.source &&
            routine->span.begin <= span.begin &&
            (!nearest || routine->span.begin > nearest->span.begin))
            nearest = routine;
    return nearest;
}

/* The error may lie in one of its lambdas. */
static void make_faulty(Program *program, Routine *broken, Diagnostic error)
{
    Arena *arena = program->arena;
    FOR_EACH (routine, program->routines)
        if (routine == broken ||
            (routine->title && routine_around(program, routine->span) == broken))
            routine->body =
                STMTS(arena, ast_evaluate(arena, ast_fault(arena, error.span, error.message)));
}

void session_defer_errors(const Session *session, Program *program, Diagnostics *diagnostics)
{
    Diagnostics kept = {.sources = diagnostics->sources};
    Routine *broken = NULL;
    FOR_EACH (found, diagnostics->all) {
        bool is_earlier_error =
            found.severity == SEVERITY_ERROR && found.span.source < session->entry;
        if (found.severity != SEVERITY_NOTE)
            broken = is_earlier_error ? routine_around(program, found.span) : NULL;
        if (!broken)
            diagnose(&kept, found.severity, found.span, "%s", found.message);
        else if (is_earlier_error)
            make_faulty(program, broken, found);
    }
    *diagnostics = kept;
}

static bool is_call(const Expr *expr)
{
    return expr->kind == EXPR_CALL || expr->kind == EXPR_CALL_VALUE ||
           (expr->kind == EXPR_BUILTIN && builtins[expr->call.builtin].syntax == SYNTAX_PROC);
}

/* An assignment shows nothing, and nor does a call that gives om. */
void session_show_value(Program *program)
{
    Arena *arena = program->arena;
    StmtList *body = &program->main->body;
    Stmt *last = body->items[body->count - 1];
    Expr *expr = last->expr;
    if (expr->kind == EXPR_ASSIGN && !expr->parenthesised)
        return;
    Span span = expr->span;
    Variable *value = ast_temporary(program, program->main, span);
    Stmt *show = ast_evaluate(arena, ast_unary(arena, span, BI_SHOW, ast_read(arena, span, value)));
    if (is_call(expr)) {
        Expr *is_om = ast_binary(arena, span, BI_EQUAL, ast_read(arena, span, value),
                                 ast_expr(arena, EXPR_OM, span));
        show = ast_branch(arena, span, is_om, (StmtList){0}, STMTS(arena, show));
    }
    body->items[body->count - 1] = ast_store(arena, span, value, expr);
    PUSH(arena, *body, show);
}

static void import_variable(const Session *session, Variable *variable, bool only_if_known)
{
    if (variable->symbol && (!only_if_known || table_get(session->symbols, variable->symbol)))
        variable->linkage = LINK_IMPORTED;
}

static void import_variables(const Session *session, Program *program, bool only_if_known)
{
    FOR_EACH (global, program->globals)
        import_variable(session, global, only_if_known);
    FOR_EACH (local, program->main->locals)
        import_variable(session, local, only_if_known);
}

static void make_imported_locals_global(Program *program)
{
    uint32_t kept = 0;
    FOR_EACH (local, program->main->locals) {
        if (local->linkage == LINK_IMPORTED) {
            local->owner = NULL;
            local->index = program->globals.count;
            PUSH(program->arena, program->globals, local);
        } else {
            local->index = kept;
            program->main->locals.items[kept++] = local;
        }
    }
    program->main->locals.count = kept;
}

typedef struct {
    Visitor visitor;
    Session *session;
    Program *program;
    Routine **stand_ins; /* by the index of the routine that each stands for */
} RoutineImporter;

static Routine *stand_in_for(RoutineImporter *importer, Routine *routine)
{
    Program *program = importer->program;
    if (importer->stand_ins[routine->index])
        return importer->stand_ins[routine->index];
    Routine *stand_in = ast_routine(program, routine->name, routine->span);
    FOR_EACH (parameter, routine->parameters)
        ast_parameter(program, stand_in, parameter.variable->name, routine->span, parameter.mode);
    stand_in->is_variadic = routine->is_variadic;
    stand_in->has_effects = routine->has_effects;
    stand_in->linkage = LINK_IMPORTED;
    stand_in->symbol = routine->symbol;
    routine->linkage = LINK_EXPORTED;
    routine->symbol =
        arena_format(program->arena, "%sroutine%u", importer->session->prefix, routine->index);
    PUSH(program->arena, importer->session->routine_values,
         (RoutineValue){stand_in->symbol, routine->symbol});
    return importer->stand_ins[routine->index] = stand_in;
}

static bool can_be_imported(const Routine *routine)
{
    return routine->symbol && routine->linkage != LINK_IMPORTED;
}

static void import_routine_value(Visitor *visitor, Expr *expr)
{
    if (expr->kind == EXPR_ROUTINE && can_be_imported(expr->routine))
        expr->routine = stand_in_for((RoutineImporter *)visitor, expr->routine);
    ast_walk_expr(visitor, expr);
}

/* A routine is then the same value in every entry, and that value follows its redefinitions. */
static void import_routine_values(Session *session, Program *program)
{
    uint32_t count = program->routines.count;
    RoutineImporter importer = {{.expr = import_routine_value},
                                session,
                                program,
                                NEW_ARRAY(program->arena, Routine *, count)};
    for (uint32_t i = 0; i < count; i++) {
        Routine *routine = program->routines.items[i];
        bool is_new = routine->span.source >= session->entry;
        if (is_new && can_be_imported(routine) && table_get(session->symbols, routine->symbol))
            stand_in_for(&importer, routine);
        ast_walk_stmts(&importer.visitor, routine->body);
    }
}

void session_finish(Session *session, Program *program, Diagnostics *diagnostics)
{
    /* To the check, a variable that no earlier entry had is still an ordinary one. */
    import_variables(session, program, true);
    check_usage(program, diagnostics);
    import_variables(session, program, false);
    make_imported_locals_global(program);
    import_routine_values(session, program);
    program->main->symbol = arena_format(program->arena, "%smain", session->prefix);
}

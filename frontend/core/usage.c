/* Counts the reads and stores of each variable, and warns of what looks unintended. */
#include "frontend/core/usage.h"

#include <string.h>

#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"
#include "frontend/core/pattern_habits.h"
#include "frontend/core/suggestions.h"

/* Each suggestion looks at every name, so their number is limited. */
enum { MOST_SUGGESTIONS = 20, MOST_SEARCHES = 100 };

typedef struct {
    const Expr *first_read, *first_store; /* an update is both */
    bool is_parameter;
    bool is_read_first;            /* before any store, in the order of the text */
    const Stmt *may_be_carried_by; /* the loop of that read, if its first round can do with om */
    LIST(Expr *) applications;
    uint32_t reads, stores;
    uint32_t assignments, updates; /* that are whole statements; an update reads just to store */
} Usage;

typedef struct {
    Visitor visitor;
    Program *program;
    Diagnostics *diagnostics;
    Usage *globals, *locals;
    Table undeclared_in_main;
    uint32_t earlier_messages;
    unsigned suggestions, searches;
    const Stmt *loop;       /* the outermost that is being visited */
    const Expr *first_test; /* in that; code after it may not run in the first round */
    bool is_past_test;
    bool has_seen_all; /* the routines, and so every use of the globals */
} Survey;

static Usage *usage_of(const Survey *survey, const Variable *variable)
{
    return &(variable->owner ? survey->locals : survey->globals)[variable->index];
}

static void note_read(Survey *survey, const Expr *read)
{
    Usage *usage = usage_of(survey, read->variable);
    usage->reads++;
    usage->is_read_first |= !usage->first_store;
    if (usage->first_read)
        return;
    usage->first_read = read;
    usage->may_be_carried_by = survey->loop;
}

static void note_store(Survey *survey, Expr *target, bool is_update);

static void note_selection_store(Survey *survey, const Expr *selection)
{
    ExprList arguments = selection->call.arguments;
    for (uint32_t i = 1; i < arguments.count; i++)
        survey->visitor.expr(&survey->visitor, arguments.items[i]);
    if (arguments.count)
        note_store(survey, arguments.items[0], true);
}

static void note_store(Survey *survey, Expr *target, bool is_update)
{
    Visitor *visitor = &survey->visitor;
    if (target->kind == EXPR_VARIABLE) {
        Usage *usage = usage_of(survey, target->variable);
        usage->stores++;
        if (is_update)
            note_read(survey, target);
        else if (!usage->first_store && survey->loop && usage->may_be_carried_by == survey->loop)
            usage->is_read_first = false; /* the read is of the round before */
        if (!usage->first_store)
            usage->first_store = target;
    } else if (target->kind == EXPR_BUILTIN && builtin_store_of(target->call.builtin)) {
        note_selection_store(survey, target);
    } else if (target->kind == EXPR_TUPLE) {
        FOR_EACH (item, target->list.items)
            note_store(survey, item, is_update);
    } else if (target->kind == EXPR_IF) {
        visitor->expr(visitor, target->choice.condition);
        note_store(survey, target->choice.then, is_update);
        note_store(survey, target->choice.otherwise, is_update);
    } else if (target->kind == EXPR_BLOCK) {
        ast_walk_stmts(visitor, target->block.statements);
        note_store(survey, target->block.result, is_update);
    } else {
        visitor->expr(visitor, target);
    }
}

static ParameterMode mode_of_argument(const Expr *call, uint32_t index)
{
    if (call->kind == EXPR_BUILTIN)
        return ast_builtin_mode(call->call.builtin, index);
    if (call->kind == EXPR_CALL_VALUE)
        return call->call.copies_back ? MODE_RW : MODE_RD;
    uint32_t count = call->call.routine->parameters.count;
    return count ? call->call.routine->parameters.items[index < count ? index : count - 1].mode
                 : MODE_RD;
}

static bool takes_om(BuiltinId builtin)
{
    return builtin == BI_EQUAL || builtin == BI_NOT_EQUAL || builtin == BI_IS_OM;
}

/* An operator that the first round comes to needs a value from before the loop. */
static void note_operand(const Survey *survey, const Expr *call, const Expr *operand)
{
    if (call->kind == EXPR_BUILTIN && !takes_om(call->call.builtin) && !survey->is_past_test &&
        operand->kind == EXPR_VARIABLE)
        usage_of(survey, operand->variable)->may_be_carried_by = NULL;
}

static void visit_call(Survey *survey, Expr *call)
{
    ExprList arguments = call->call.arguments;
    if (call->kind == EXPR_CALL_VALUE)
        survey->visitor.expr(&survey->visitor, call->call.callee);
    for (uint32_t i = 0; i < arguments.count; i++) {
        ParameterMode mode = mode_of_argument(call, i);
        if (mode == MODE_RD)
            survey->visitor.expr(&survey->visitor, arguments.items[i]);
        else
            note_store(survey, arguments.items[i], mode == MODE_RW);
        note_operand(survey, call, arguments.items[i]);
    }
    bool applies = call->kind == EXPR_BUILTIN && call->call.builtin == BI_APPLY;
    if (applies && arguments.items[0]->kind == EXPR_VARIABLE) {
        Usage *usage = usage_of(survey, arguments.items[0]->variable);
        if (!usage->first_store)
            PUSH(survey->program->arena, usage->applications, call);
    }
}

/* `f := lambda(n) => f(n - 1)` is how other languages write recursion. */
static void warn_of_self_capture(const Survey *survey, const Expr *target, const Expr *value)
{
    if (value->kind != EXPR_CLOSURE || target->kind != EXPR_VARIABLE ||
        target->variable->linkage != LINK_PRIVATE ||
        usage_of(survey, target->variable)->first_store)
        return;
    FOR_EACH (captured, value->call.arguments)
        if (captured->variable == target->variable)
            diagnose(survey->diagnostics, SEVERITY_WARNING, captured->span,
                     "'%s' is captured before it is assigned, so it is om here; a closure that "
                     "calls itself must be in a global, declared by 'var'",
                     target->variable->name);
}

/* The variable at the bottom of `x`, `x(i)` or `x + 1`, or NULL. */
static const Variable *base_of(const Expr *expr)
{
    while (expr->kind == EXPR_BUILTIN && expr->call.arguments.count &&
           builtins[expr->call.builtin].syntax != SYNTAX_PROC)
        expr = expr->call.arguments.items[0];
    return expr->kind == EXPR_VARIABLE ? expr->variable : NULL;
}

static void visit_expr(Visitor *visitor, Expr *expr)
{
    Survey *survey = (Survey *)visitor;
    bool is_test = expr == survey->first_test;
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_IF)
        survey->first_test = expr->kind == EXPR_IF ? expr->choice.condition : expr->pair.left;
    if (expr->kind == EXPR_VARIABLE) {
        note_read(survey, expr);
    } else if (expr->kind == EXPR_ASSIGN) {
        visit_expr(visitor, expr->assign.value);
        warn_of_self_capture(survey, expr->assign.target, expr->assign.value);
        const Variable *updated = base_of(expr->assign.value);
        if (updated && updated == base_of(expr->assign.target))
            usage_of(survey, updated)->may_be_carried_by = NULL;
        note_store(survey, expr->assign.target, expr->assign.op.builtin || expr->assign.op.routine);
    } else if (expr->kind == EXPR_FORMER) {
        ast_walk_loop(visitor, expr->former.loop);
        visit_expr(visitor, expr->former.element);
    } else if (expr->kind == EXPR_BUILTIN || expr->kind == EXPR_CALL ||
               expr->kind == EXPR_CALL_VALUE) {
        visit_call(survey, expr);
    } else {
        ast_walk_expr(visitor, expr);
    }
    survey->is_past_test |= is_test;
}

static void visit_target(Visitor *visitor, Expr *target)
{
    note_store((Survey *)visitor, target, false);
}

static void note_assignment(const Survey *survey, const Expr *assign)
{
    const Variable *variable = base_of(assign->assign.target);
    if (!variable)
        return;
    bool is_update = assign->assign.op.builtin || assign->assign.target->kind != EXPR_VARIABLE ||
                     base_of(assign->assign.value) == variable;
    Usage *usage = usage_of(survey, variable);
    ++*(is_update ? &usage->updates : &usage->assignments);
}

static void visit_stmt(Visitor *visitor, Stmt *stmt)
{
    Survey *survey = (Survey *)visitor;
    if (stmt->kind == STMT_EXPR && stmt->expr->kind == EXPR_ASSIGN)
        note_assignment(survey, stmt->expr);
    if (stmt->kind == STMT_EXTRACT)
        note_store(survey, stmt->extract.source, true);
    if (stmt->kind == STMT_IF && stmt->choice.arms.count)
        survey->first_test = stmt->choice.arms.items[0].condition;
    if (stmt->kind == STMT_LOOP && !survey->loop) {
        survey->loop = stmt;
        survey->is_past_test = false;
    }
    ast_walk_stmt(visitor, stmt);
    if (survey->loop == stmt)
        survey->loop = NULL;
}

/* The end of a message about a name that is never assigned. */
static const char *suggest(Survey *survey, const Variable *variable, bool is_applied)
{
    if (++survey->suggestions > MOST_SUGGESTIONS)
        return "";
    const Program *program = survey->program;
    Spelling spelling = {.typed = variable->name};
    for (uint32_t i = 0; variable->owner && i < variable->owner->locals.count; i++) {
        const Variable *other = variable->owner->locals.items[i];
        if (other->name && usage_of(survey, other)->first_store)
            spelling_offer(&spelling, other->name);
    }
    FOR_EACH (global, program->globals) {
        if (global->name)
            spelling_offer(&spelling, global->name);
    }
    for (uint32_t i = 1; is_applied && i < program->routines.count; i++)
        if (!program->routines.items[i]->title)
            spelling_offer(&spelling, program->routines.items[i]->name);
    if (variable->is_undeclared)
        return suggest_builtin(program->arena, &spelling);
    const char *package = is_applied ? suggest_package(program->arena, variable->name) : NULL;
    return package ? package : spelling_hint(program->arena, &spelling);
}

/* The subscripts still run first, as they would have. */
static void replace_by_fault(Arena *arena, Expr *application, const char *message)
{
    const Expr *name = application->call.arguments.items[0];
    StmtList subscripts = STMTS(arena, ast_evaluate(arena, application->call.arguments.items[1]));
    *application =
        *ast_block(arena, application->span, subscripts, ast_fault(arena, name->span, message));
}

static const Variable *namesake_in_main(const Survey *survey, const Variable *variable)
{
    bool may_be_meant = variable->is_undeclared && variable->owner != survey->program->main;
    return may_be_meant ? table_get(&survey->undeclared_in_main, variable->name) : NULL;
}

static const char *advise_var(const Survey *survey, const Variable *variable)
{
    return arena_format(survey->program->arena,
                        "; to share the main program's, declare it there by 'var %s;'",
                        variable->name);
}

static void warn_never_assigned(Survey *survey, const Variable *variable, const Usage *usage)
{
    Arena *arena = survey->program->arena;
    const char *name = variable->name;
    bool is_applied = usage->applications.count, has_namesake = namesake_in_main(survey, variable);
    const char *advice =
        has_namesake ? advise_var(survey, variable) : suggest(survey, variable, is_applied);
    const char *message =
        is_applied && variable->is_undeclared && !has_namesake
            ? arena_format(arena, "there is no routine '%s', and no such variable is assigned%s",
                           name, advice)
            : arena_format(arena, "'%s' is read but never assigned%s, so it is om%s", name,
                           has_namesake ? " in this routine" : "", advice);
    diagnose(survey->diagnostics, SEVERITY_WARNING, usage->first_read->span, "%s", message);
    for (uint32_t i = 0; variable->is_undeclared && i < usage->applications.count; i++)
        replace_by_fault(arena, usage->applications.items[i], message);
}

static const char *number_in(const char *name)
{
    return name + strcspn(name, "0123456789");
}

/* `row1` and `row2` are no slips for each other. */
static void offer_if_used(const Survey *survey, Spelling *spelling, const Variable *other)
{
    const Usage *usage = usage_of(survey, other);
    bool is_used = (usage->reads > usage->updates && usage->first_store) ||
                   other->linkage != LINK_PRIVATE || (!other->owner && !survey->has_seen_all);
    if (other->name && is_used && !strcmp(number_in(other->name), number_in(spelling->typed)))
        spelling_offer(spelling, other->name);
}

/* The classic frontend has its own warning of a routine's variable that lacks `external`. */
static bool is_warned_of(const Survey *survey, const Usage *usage)
{
    for (uint32_t i = 0; usage->first_read && i < survey->earlier_messages; i++) {
        Span span = survey->diagnostics->all.items[i].span;
        if (!memcmp(&span, &usage->first_read->span, sizeof span))
            return true;
    }
    return false;
}

/* A slip in the name on the left of an assignment makes a variable that nothing reads. */
static void warn_if_never_used(Survey *survey, const Variable *variable, const Usage *usage)
{
    if (usage->reads > usage->updates || usage->stores != usage->assignments + usage->updates ||
        !usage->stores || variable->symbol || variable->literal || usage->is_parameter)
        return;
    Spelling spelling = {.typed = variable->name};
    if (++survey->searches <= MOST_SEARCHES) {
        for (uint32_t i = 0; variable->owner && i < variable->owner->locals.count; i++)
            offer_if_used(survey, &spelling, variable->owner->locals.items[i]);
        FOR_EACH (global, survey->program->globals)
            offer_if_used(survey, &spelling, global);
    }
    if ((spelling.nearest || !usage->assignments) && !is_warned_of(survey, usage))
        diagnose(survey->diagnostics, SEVERITY_WARNING, usage->first_store->span,
                 "'%s' is %s, but its value is never used%s", variable->name,
                 usage->assignments ? "assigned" : "updated",
                 spelling_hint(survey->program->arena, &spelling));
}

static void check_variable(Survey *survey, const Variable *variable)
{
    const Usage *usage = usage_of(survey, variable);
    if (!variable->name || variable->linkage != LINK_PRIVATE)
        return;
    const Variable *namesake = namesake_in_main(survey, variable);
    if (usage->first_read && !usage->first_store) {
        warn_never_assigned(survey, variable, usage);
    } else if (namesake && usage->is_read_first) {
        diagnose(survey->diagnostics, SEVERITY_WARNING, usage->first_store->span,
                 "this updates the routine's own '%s', which starts as om%s", variable->name,
                 advise_var(survey, variable));
        diagnose(survey->diagnostics, SEVERITY_NOTE, namesake->span,
                 "the main program's '%s' is here", variable->name);
    } else {
        warn_if_never_used(survey, variable, usage);
    }
}

static void check_routine(Survey *survey, const Routine *routine)
{
    static const Expr argument = {.kind = EXPR_OM};
    Arena *arena = survey->program->arena;
    survey->locals = NEW_ARRAY(arena, Usage, routine->locals.count);
    FOR_EACH (parameter, routine->parameters)
        *usage_of(survey, parameter.variable) =
            (Usage){.first_store = &argument, .is_parameter = true};
    ast_walk_stmts(&survey->visitor, routine->body);
    FOR_EACH (local, routine->locals) {
        check_variable(survey, local);
        if (routine == survey->program->main && local->is_undeclared &&
            usage_of(survey, local)->first_store)
            table_put(arena, &survey->undeclared_in_main, local->name, local);
    }
}

void check_usage(Program *program, Diagnostics *diagnostics)
{
    Survey survey = {
        .visitor = {visit_expr, visit_stmt, visit_target},
        .program = program,
        .diagnostics = diagnostics,
        .earlier_messages = diagnostics->all.count,
        .globals = NEW_ARRAY(program->arena, Usage, program->globals.count),
    };
    FOR_EACH (routine, program->routines)
        check_routine(&survey, routine);
    survey.has_seen_all = true;
    FOR_EACH (global, program->globals)
        check_variable(&survey, global);
    check_patterns(program, diagnostics);
}

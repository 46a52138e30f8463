/* A survey of how the whole program uses each variable. */
#include "codegen/planner/nest.h"
#include "frontend/core/ast_walk.h"
#include "runtime/value/watch.h"

typedef struct {
    Visitor visitor;
    Planner *planner;
    const Routine *routine;
    const Expr *bounded; /* the variable that was last given a handful */
    bool is_bounded;     /* the store that is being surveyed cannot make its variable longer */
} Surveyor;

static Usage *usage_for(const Surveyor *surveyor, const Variable *variable)
{
    return &surveyor->planner->usage[variable_number(surveyor->planner, variable)];
}

static const Variable *eldest_of(const Planner *planner, const Variable *variable)
{
    for (Usage *usage; (usage = &planner->usage[variable_number(planner, variable)])->kin;) {
        const Variable *next = usage_of(planner, usage->kin)->kin;
        variable = usage->kin = next ? next : usage->kin;
    }
    return variable;
}

Usage *usage_of_kin(const Planner *planner, const Variable *variable)
{
    return &planner->usage[variable_number(planner, eldest_of(planner, variable))];
}

static void join_arguments(const Planner *planner, const Expr *call)
{
    const Routine *routine = call->call.routine;
    FOR_EACH (argument, call->call.arguments) {
        if (argument->kind != EXPR_VARIABLE || argument_at >= routine->parameters.count)
            continue;
        const Variable *other = eldest_of(planner, routine->parameters.items[argument_at].variable);
        if (eldest_of(planner, argument->variable) != other)
            usage_of_kin(planner, argument->variable)->kin = other;
    }
}

static void note_recursion(const Surveyor *surveyor, const Expr *call)
{
    const Routine *routine = call->call.routine;
    FOR_EACH (argument, call->call.arguments) {
        if (routine != surveyor->routine || argument_at >= routine->parameters.count)
            return;
        Usage *usage = usage_for(surveyor, routine->parameters.items[argument_at].variable);
        bool is_new = argument->kind == EXPR_FORMER || is_plain_slice(argument) ||
                      is_made_each_call(surveyor->planner, argument);
        *(is_new ? &usage->is_divided : &usage->is_passed_on) = true;
    }
}

static void survey_write(void *context, const Variable *variable, bool is_whole)
{
    Surveyor *surveyor = context;
    (void)is_whole;
    if (!variable) {
        surveyor->planner->may_switch_modes = true;
        return;
    }
    usage_for(surveyor, variable)->is_written_by_routine |=
        surveyor->routine != surveyor->planner->program->main;
    usage_for(surveyor, variable)->may_be_many |= !surveyor->is_bounded;
    usage_for(surveyor, variable)->stores++;
}

static void survey_copied_back(void *surveyor, Expr *target)
{
    each_written(target, false, survey_write, surveyor);
}

static void survey_expr(Visitor *visitor, Expr *expr);

static bool is_within_element(const Expr *target)
{
    const Expr *step = target;
    while (root_of(step) && step->kind != EXPR_VARIABLE &&
           step->call.arguments.items[0]->kind != EXPR_VARIABLE)
        step = step->call.arguments.items[0];
    return step != target && step->kind == EXPR_BUILTIN && step->call.builtin == BI_APPLY;
}

static bool is_tiny(const Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE && expr->variable->literal)
        expr = expr->variable->literal;
    return expr->kind == EXPR_INTEGER && expr->text.length <= 2;
}

bool is_short_range(const Expr *expr)
{
    return expr->kind == EXPR_RANGE && is_tiny(expr->range.first) && is_tiny(expr->range.last);
}

static bool is_handful(const Expr *expr)
{
    if (expr->kind == EXPR_TUPLE || expr->kind == EXPR_SET)
        return expr->list.items.count < INDEXED_SIZE_MIN;
    const Loop *loop = expr->kind == EXPR_FORMER ? expr->former.loop : NULL;
    return is_short_range(loop && loop->iterators.count == 1 ? loop->iterators.items[0].collection
                                                             : expr);
}

static void survey_target(Visitor *visitor, Expr *target)
{
    if (target->kind == EXPR_TUPLE) {
        FOR_EACH (item, target->list.items)
            survey_target(visitor, item);
        return;
    }
    Surveyor *surveyor = (Surveyor *)visitor;
    surveyor->is_bounded = target == surveyor->bounded || is_within_element(target);
    each_written(target, true, survey_write, visitor);
    surveyor->is_bounded = false;
    if (target->kind != EXPR_VARIABLE)
        survey_expr(visitor, target);
}

static void note_collection(const Surveyor *surveyor, const Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE)
        usage_for(surveyor, expr->variable)->is_collection = true;
}

static void survey_assignment(Surveyor *surveyor, const Expr *assignment)
{
    const Expr *value = assignment->assign.value;
    if (assignment->assign.op.builtin || assignment->assign.op.routine)
        survey_expr(&surveyor->visitor, assignment->assign.target);
    else if (assignment->assign.target->kind == EXPR_VARIABLE && is_handful(value))
        surveyor->bounded = assignment->assign.target;
    if (value->kind == EXPR_FORMER && assignment->assign.target->kind == EXPR_VARIABLE)
        usage_for(surveyor, assignment->assign.target->variable)->former = value;
    if (value->kind == EXPR_SET || (value->kind == EXPR_FORMER && value->former.is_set) ||
        (value->kind == EXPR_RANGE && value->range.is_set))
        note_collection(surveyor, assignment->assign.target);
}

bool is_binding(const Stmt *stmt)
{
    const Expr *expr = stmt->kind == STMT_EXPR ? stmt->expr : NULL;
    if (!expr || expr->kind != EXPR_ASSIGN || expr->assign.op.builtin || expr->assign.op.routine)
        return false;
    const Expr *target = expr->assign.target;
    if (target->kind != EXPR_TUPLE)
        return target->kind == EXPR_VARIABLE;
    FOR_EACH (item, target->list.items)
        if (item->kind != EXPR_VARIABLE && item->kind != EXPR_SKIP)
            return false;
    return target->list.items.count > 0;
}

/* A variable that is bound again within its scope shows what the inner loop left in it. */
static void begin_scopes(const Surveyor *surveyor, const Iterator *binder, VariableList *bound)
{
    uint32_t known = bound->count;
    list_targets(surveyor->planner->arena, binder, bound);
    for (; known < bound->count; known++) {
        Usage *usage = usage_for(surveyor, bound->items[known]);
        usage->escapes |= usage->binders++ > 0;
    }
}

static void end_scopes(const Surveyor *surveyor, VariableList bound)
{
    FOR_EACH (variable, bound)
        usage_for(surveyor, variable)->binders--;
}

/* Even one that has no scope of its own, as under an `if`, shows in the scope around it. */
static void note_rebinding(const Surveyor *surveyor, const Stmt *binding)
{
    VariableList bound = {0};
    begin_scopes(surveyor, &(Iterator){.target = binding->expr->assign.target}, &bound);
    end_scopes(surveyor, bound);
}

/* A binding's scope is the rest of the body, unless a jump may pass it. */
static void survey_body(Surveyor *surveyor, StmtList body)
{
    VariableList bound = {0};
    body = without_blocks(body);
    FOR_EACH (stmt, body) {
        surveyor->visitor.stmt(&surveyor->visitor, stmt);
        if (is_binding(stmt) && !surveyor->planner->program->has_labels)
            begin_scopes(surveyor, &(Iterator){.target = stmt->expr->assign.target}, &bound);
    }
    end_scopes(surveyor, bound);
}

static void survey_loop(Surveyor *surveyor, const Query *query)
{
    Visitor *visitor = &surveyor->visitor;
    const Loop *loop = query->loop;
    VariableList targets = {0};
    ast_walk_stmts(visitor, loop->init);
    FOR_EACH (iterator, loop->iterators) {
        survey_expr(visitor, iterator.collection);
        note_collection(surveyor, iterator.collection);
        if (iterator.kind == ITERATE_MEMBERS && is_unary(iterator.collection, BI_POW))
            surveyor->bounded = iterator.target; /* or the loop would never end */
        survey_target(visitor, iterator.target);
        if (iterator.key)
            survey_target(visitor, iterator.key);
        begin_scopes(surveyor, &iterator, &targets);
    }
    Expr *parts[] = {loop->filter, loop->while_test, loop->until_test, query->condition,
                     query->element};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i])
            survey_expr(visitor, parts[i]);
    ast_walk_stmts(visitor, loop->doing);
    survey_body(surveyor, query->body);
    ast_walk_stmts(visitor, loop->step);
    end_scopes(surveyor, targets);
    ast_walk_stmts(visitor, loop->term);
}

static void survey_expr(Visitor *visitor, Expr *expr)
{
    Surveyor *surveyor = (Surveyor *)visitor;
    surveyor->planner->may_switch_modes |= switches_mode(expr);
    each_copied_back(expr, survey_copied_back, surveyor);
    if (expr->kind == EXPR_VARIABLE) {
        Usage *usage = usage_for(surveyor, expr->variable);
        usage->reads++;
        usage->escapes |= !usage->binders;
    } else if (expr->kind == EXPR_FORMER) {
        survey_loop(surveyor, &(Query){expr->former.loop, .element = expr->former.element});
    } else if (expr->kind == EXPR_QUANTIFIER) {
        survey_loop(surveyor,
                    &(Query){expr->quantifier.loop, .condition = expr->quantifier.condition});
    } else {
        if (expr->kind == EXPR_CALL) {
            join_arguments(surveyor->planner, expr);
            note_recursion(surveyor, expr);
        }
        if (expr->kind == EXPR_ASSIGN)
            survey_assignment(surveyor, expr);
        ast_walk_expr(visitor, expr);
    }
}

static void survey_stmt(Visitor *visitor, Stmt *stmt)
{
    if (stmt->kind == STMT_EXTRACT)
        survey_expr(visitor, stmt->extract.source);
    if (is_binding(stmt))
        note_rebinding((Surveyor *)visitor, stmt);
    if (stmt->kind == STMT_LOOP)
        survey_loop((Surveyor *)visitor, &(Query){stmt->loop.header, .body = stmt->loop.body});
    else
        ast_walk_stmt(visitor, stmt);
}

static void survey(Planner *planner)
{
    const Program *program = planner->program;
    Surveyor surveyor = {{survey_expr, survey_stmt, survey_target}, .planner = planner};
    FOR_EACH (global, program->globals)
        *usage_for(&surveyor, global) = (Usage){
            .escapes = true, .may_be_many = planner->is_open || global->linkage != LINK_PRIVATE};
    FOR_EACH (routine, program->routines) {
        surveyor.routine = routine;
        planner->is_open |= routine->linkage == LINK_IMPORTED;
        FOR_EACH (parameter, routine->parameters) {
            usage_for(&surveyor, parameter.variable)->escapes |= parameter.mode != MODE_RD;
            usage_for(&surveyor, parameter.variable)->may_be_many = true;
        }
        ast_walk_stmts(&surveyor.visitor, routine->body);
    }
    planner->may_switch_modes |= planner->is_open;
}

Planner *planner_new(const Program *program, bool is_open, Arena *arena)
{
    Planner *planner = NEW(arena, Planner);
    *planner = (Planner){arena, program, is_open, .variable_count = program->globals.count};
    planner->first_local = NEW_ARRAY(arena, uint32_t, program->routines.count);
    planner->of_routine = NEW_ARRAY(arena, Facts *, program->routines.count);
    FOR_EACH (routine, program->routines) {
        planner->first_local[routine->index] = planner->variable_count;
        planner->variable_count += routine->locals.count;
    }
    planner->variable_count += SPARES_MAX;
    planner->usage = NEW_ARRAY(arena, Usage, planner->variable_count);
    survey(planner);
    planner->own_variable = spare_variable(planner, program->main, UINT32_MAX);
    return planner;
}

Variable *spare_variable(Planner *planner, const Routine *owner, uint32_t index)
{
    Spare *spare = NEW(planner->arena, Spare);
    *spare = (Spare){{.owner = (Routine *)owner, .index = index},
                     planner->variable_count - SPARES_MAX + planner->spares.count,
                     planner->stamp};
    PUSH(planner->arena, planner->spares, spare);
    return &spare->variable;
}

/* What a loop changes, and a survey of how the whole program uses each variable. */
#include "codegen/planner/nest.h"
#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"
#include "runtime/value/watch.h"

const Variable *root_of(const Expr *target)
{
    while (target->kind == EXPR_BUILTIN && target->call.arguments.count &&
           builtin_store_of(target->call.builtin))
        target = target->call.arguments.items[0];
    return target->kind == EXPR_VARIABLE ? target->variable : NULL;
}

static bool is_copied_back(const Expr *call, size_t index)
{
    if (call->kind == EXPR_CALL_VALUE)
        return call->call.copies_back;
    if (call->kind == EXPR_BUILTIN)
        return ast_builtin_mode(call->call.builtin, index) != MODE_RD;
    const Routine *routine = call->call.routine;
    size_t last = routine ? routine->parameters.count - 1 : 0;
    return routine && routine->parameters.items[index < last ? index : last].mode != MODE_RD;
}

void each_copied_back(const Expr *call, TargetVisit *visit, void *context)
{
    if (call->kind != EXPR_BUILTIN && call->kind != EXPR_CALL && call->kind != EXPR_CALL_VALUE)
        return;
    FOR_EACH (argument, call->call.arguments)
        if (is_copied_back(call, argument_at) && ast_is_target(argument))
            visit(context, argument);
}

/* Calls `visit` for each variable that a store into the target may change. NULL stands for a mode.
 */
typedef void WriteVisit(void *context, const Variable *variable, bool is_whole);

static void each_written(const Expr *target, bool is_whole, WriteVisit *visit, void *context)
{
    if (target->kind == EXPR_VARIABLE) {
        visit(context, target->variable, is_whole);
    } else if (target->kind == EXPR_TUPLE) {
        FOR_EACH (item, target->list.items)
            each_written(item, is_whole, visit, context);
    } else if (target->kind == EXPR_IF) {
        each_written(target->choice.then, is_whole, visit, context);
        each_written(target->choice.otherwise, is_whole, visit, context);
    } else if (target->kind == EXPR_BLOCK) {
        each_written(target->block.result, is_whole, visit, context);
    } else if (target->kind == EXPR_BUILTIN && target->call.arguments.count) {
        each_written(target->call.arguments.items[0], false, visit, context);
    } else if (target->kind == EXPR_BUILTIN) {
        visit(context, NULL, true);
    }
}

static bool switches_mode(const Expr *expr)
{
    return expr->kind == EXPR_BUILTIN &&
           (expr->call.builtin == BI_SET_MAGIC || expr->call.builtin == BI_SET_INTSLASH);
}

/* What one loop changes */

typedef struct {
    Visitor visitor;
    Planner *planner;
    Changed *changed;
    Changes changes;
    const Loop *loop;
    const Expr *updated; /* the target of the latest `x op:= e` or `x := x op e` */
} Counter;

static void count_write(void *context, const Variable *variable, bool is_whole)
{
    Counter *counter = context;
    if (!variable) {
        counter->changes.switches_modes = true;
        return;
    }
    Changed *changed = &counter->changed[variable_number(counter->planner, variable)];
    if (changed->stamp != counter->changes.stamp)
        *changed = (Changed){.stamp = counter->changes.stamp};
    changed->writes++;
    changed->is_replaced |= is_whole;
}

static void count_copied_back(void *counter, Expr *target)
{
    each_written(target, false, count_write, counter);
}

static void count_in_target(Visitor *visitor, Expr *target)
{
    each_written(target, target != ((Counter *)visitor)->updated, count_write, visitor);
    ast_walk_expr(visitor, target);
}

static bool is_same_variable(const Expr *a, const Expr *b)
{
    return a->kind == EXPR_VARIABLE && b->kind == EXPR_VARIABLE && a->variable == b->variable;
}

static bool repeats_pattern(const Expr *element, const Expr *target)
{
    if (element->kind != EXPR_TUPLE || target->kind != EXPR_TUPLE)
        return is_same_variable(element, target);
    if (element->list.items.count != target->list.items.count)
        return false;
    FOR_EACH (item, element->list.items)
        if (!is_same_variable(item, target->list.items.items[item_at]))
            return false;
    return true;
}

bool thins_its_target(const Expr *assignment)
{
    const Expr *former = assignment->assign.value;
    if (former->kind != EXPR_FORMER || !former->former.is_set)
        return false;
    const Loop *loop = former->former.loop;
    const Iterator *iterator = loop->iterators.items;
    return loop->iterators.count == 1 && loop->filter && has_only_iterators(loop) &&
           iterator->kind == ITERATE_MEMBERS &&
           is_same_variable(iterator->collection, assignment->assign.target) &&
           repeats_pattern(former->former.element, iterator->target);
}

static bool updates_its_target(const Expr *assignment)
{
    const Expr *value = assignment->assign.value;
    if (assignment->assign.op.builtin || assignment->assign.op.routine ||
        thins_its_target(assignment))
        return true;
    if (value->kind == EXPR_BUILTIN || value->kind == EXPR_CALL)
        FOR_EACH (argument, value->call.arguments)
            if (argument->kind == EXPR_VARIABLE &&
                argument->variable == root_of(assignment->assign.target))
                return true;
    return false;
}

static const Routine *routine_called_by(const Expr *expr)
{
    return expr->kind == EXPR_CALL     ? expr->call.routine
           : expr->kind == EXPR_FOLD   ? expr->fold.op.routine
           : expr->kind == EXPR_ASSIGN ? expr->assign.op.routine
                                       : NULL;
}

static void count_in_expr(Visitor *visitor, Expr *expr)
{
    Counter *counter = (Counter *)visitor;
    const Routine *called = routine_called_by(expr);
    counter->changes.calls_any |= called || expr->kind == EXPR_CALL_VALUE;
    counter->changes.calls_impure |=
        expr->kind == EXPR_CALL_VALUE ||
        (called && !facts_of_routine(counter->planner, called)->is_pure);
    counter->changes.switches_modes |= switches_mode(expr);
    each_copied_back(expr, count_copied_back, counter);
    if (expr->kind == EXPR_ASSIGN && updates_its_target(expr))
        counter->updated = expr->assign.target;
    ast_walk_expr(visitor, expr);
}

static void count_in_stmt(Visitor *visitor, Stmt *stmt)
{
    Counter *counter = (Counter *)visitor;
    counter->changes.may_leave_early |=
        stmt->kind == STMT_QUIT || stmt->kind == STMT_GOTO || stmt->kind == STMT_RETURN ||
        (stmt->kind == STMT_CONTINUE && stmt->target_loop != counter->loop);
    if (stmt->kind == STMT_EXTRACT)
        counter->updated = stmt->extract.source;
    ast_walk_stmt(visitor, stmt);
}

Changes changes_in(Planner *planner, const Query *query, uint32_t depth)
{
    if (!planner->changed[depth])
        planner->changed[depth] = NEW_ARRAY(planner->arena, Changed, planner->variable_count);
    Counter counter = {.visitor = {count_in_expr, count_in_stmt, count_in_target},
                       .planner = planner,
                       .changed = planner->changed[depth],
                       .changes = {planner, planner->changed[depth], ++planner->stamp},
                       .loop = query->loop};
    Loop rounds = *query->loop;
    rounds.init = rounds.term = (StmtList){0};
    ast_walk_loop(&counter.visitor, &rounds);
    ast_walk_stmts(&counter.visitor, query->body);
    if (!query->body.count && (query->element || query->condition))
        count_in_expr(&counter.visitor, query->element ? query->element : query->condition);
    Changes *changes = &counter.changes;
    changes->switches_modes |= changes->calls_impure && planner->may_switch_modes;
    changes->may_leave_early |=
        query->condition || query->wants || rounds.while_test || rounds.until_test;
    return *changes;
}

static bool is_newer(const Variable *variable, const Changes *changes)
{
    return as_spare(variable) && as_spare(variable)->stamp >= changes->stamp;
}

uint32_t writes_to(const Changes *changes, const Variable *variable)
{
    enum { MANY = 1 << 16 };
    if (is_newer(variable, changes))
        return MANY;
    const Planner *planner = changes->planner;
    const Changed *changed = &changes->changed[variable_number(planner, variable)];
    bool is_within_reach = planner->is_open || variable->linkage != LINK_PRIVATE ||
                           usage_of(planner, variable)->is_written_by_routine;
    return (changed->stamp == changes->stamp ? changed->writes : 0) +
           (!variable->owner && changes->calls_impure && is_within_reach ? MANY : 0);
}

bool is_replaced_in(const Changes *changes, const Variable *variable)
{
    const Changed *changed = &changes->changed[variable_number(changes->planner, variable)];
    return (changed->stamp == changes->stamp && changed->is_replaced) ||
           is_newer(variable, changes);
}

/* The survey */

typedef struct {
    Visitor visitor;
    Planner *planner;
    bool is_in_main;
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

static void survey_write(void *context, const Variable *variable, bool is_whole)
{
    Surveyor *surveyor = context;
    (void)is_whole;
    if (!variable) {
        surveyor->planner->may_switch_modes = true;
        return;
    }
    usage_for(surveyor, variable)->is_written_by_routine |= !surveyor->is_in_main;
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
        if (expr->kind == EXPR_CALL)
            join_arguments(surveyor->planner, expr);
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
        surveyor.is_in_main = routine == program->main;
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

/* What a store or a loop changes. */
#include "codegen/planner/nest.h"
#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"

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

void each_written(const Expr *target, bool is_whole, WriteVisit *visit, void *context)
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

bool switches_mode(const Expr *expr)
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

static bool is_same_variable(const Expr *a, const Expr *b)
{
    return a->kind == EXPR_VARIABLE && b->kind == EXPR_VARIABLE && a->variable == b->variable;
}

const Variable *subscripted_by_member(const Loop *loop, const Expr *expr)
{
    const Iterator *iterator = loop->iterators.items;
    if (loop->iterators.count != 1 || iterator->kind != ITERATE_MEMBERS ||
        (binary_of(expr) != BI_APPLY && binary_of(expr) != BI_CLASSIC_APPLY))
        return NULL;
    const Expr *container = operand_of(expr, 0);
    return container->kind == EXPR_VARIABLE &&
                   is_same_variable(operand_of(expr, 1), iterator->target)
               ? container->variable
               : NULL;
}

static void count_in_target(Visitor *visitor, Expr *target)
{
    Counter *counter = (Counter *)visitor;
    each_written(target, target != counter->updated, count_write, visitor);
    const Variable *container = subscripted_by_member(counter->loop, target);
    if (container)
        counter->changed[variable_number(counter->planner, container)].own_writes++;
    ast_walk_expr(visitor, target);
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

bool is_selection_former(const Expr *former)
{
    if (former->kind != EXPR_FORMER || !former->former.is_set)
        return false;
    const Loop *loop = former->former.loop;
    const Iterator *iterator = loop->iterators.items;
    return loop->iterators.count == 1 && loop->filter && has_only_iterators(loop) &&
           iterator->kind == ITERATE_MEMBERS &&
           repeats_pattern(former->former.element, iterator->target);
}

bool thins_its_target(const Expr *assignment)
{
    const Expr *former = assignment->assign.value;
    return is_selection_former(former) &&
           is_same_variable(former->former.loop->iterators.items[0].collection,
                            assignment->assign.target);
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

bool is_written_at_member(const Changes *changes, const Variable *variable)
{
    uint32_t writes = writes_to(changes, variable);
    return writes &&
           writes == changes->changed[variable_number(changes->planner, variable)].own_writes;
}

bool is_replaced_in(const Changes *changes, const Variable *variable)
{
    const Changed *changed = &changes->changed[variable_number(changes->planner, variable)];
    return (changed->stamp == changes->stamp && changed->is_replaced) ||
           is_newer(variable, changes);
}

/* What evaluating an expression may change, judged from its text. */
#include "codegen/builder/builder.h"
#include "frontend/core/ast_walk.h"

typedef struct {
    Visitor visitor;
    const Variable *variable;
    bool in_target;
    bool found;
} Search;

static bool copies_back(const Expr *call)
{
    if (call->kind == EXPR_CALL_VALUE)
        return call->call.copies_back;
    for (size_t i = 0; i < call->call.arguments.count; i++) {
        Passing passing = builtin_passing(call->call.builtin, i);
        if (passing == PASS_RW || passing == PASS_WR || passing == PASS_WR_REST)
            return true;
    }
    if (call->kind == EXPR_CALL)
        FOR_EACH (parameter, call->call.routine->parameters)
            if (parameter.mode != MODE_RD)
                return true;
    return false;
}

bool expr_is_routine_call(const Expr *expr)
{
    return expr->kind == EXPR_CALL || expr->kind == EXPR_CALL_VALUE ||
           (expr->kind == EXPR_FOLD && expr->fold.op.routine) ||
           (expr->kind == EXPR_ASSIGN && expr->assign.op.routine);
}

static void search_expr(Visitor *visitor, Expr *expr)
{
    Search *search = (Search *)visitor;
    bool was_in_target = search->in_target;
    bool is_call =
        expr->kind == EXPR_BUILTIN || expr->kind == EXPR_CALL || expr->kind == EXPR_CALL_VALUE;
    if (expr->kind == EXPR_VARIABLE && search->in_target)
        search->found |= !search->variable || expr->variable == search->variable;
    if (expr_is_routine_call(expr))
        search->found |= !search->variable || !search->variable->owner;
    if (expr->kind == EXPR_BUILTIN && !search->variable)
        search->found |= builtins[expr->call.builtin].effects & FX_WRITES;
    search->in_target |= is_call && copies_back(expr);
    ast_walk_expr(visitor, expr);
    search->in_target = was_in_target;
}

static void search_target(Visitor *visitor, Expr *target)
{
    Search *search = (Search *)visitor;
    bool was_in_target = search->in_target;
    search->in_target = true;
    search_expr(visitor, target);
    search->in_target = was_in_target;
}

bool expr_may_change(Expr *expr, const Variable *variable)
{
    Search search = {.visitor = {.expr = search_expr, .target = search_target},
                     .variable = variable};
    if (expr)
        search_expr(&search.visitor, expr);
    return search.found;
}

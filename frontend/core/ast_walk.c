/* The one place that knows which children each kind of node has. */
#include "frontend/core/ast_walk.h"

static void visit(Visitor *visitor, Expr *expr)
{
    if (expr)
        arena_look_ahead(expr, 1);
    if (expr && visitor->expr)
        visitor->expr(visitor, expr);
    else if (expr)
        ast_walk_expr(visitor, expr);
}

static void visit_target(Visitor *visitor, Expr *target)
{
    if (target && visitor->target)
        visitor->target(visitor, target);
    else
        visit(visitor, target);
}

static void visit_all(Visitor *visitor, ExprList exprs)
{
    FOR_EACH (expr, exprs)
        visit(visitor, expr);
}

void ast_walk_stmts(Visitor *visitor, StmtList statements)
{
    FOR_EACH (stmt, statements) {
        arena_look_ahead(stmt, 1);
        if (visitor->stmt)
            visitor->stmt(visitor, stmt);
        else
            ast_walk_stmt(visitor, stmt);
    }
}

void ast_walk_loop(Visitor *visitor, const Loop *loop)
{
    FOR_EACH (iterator, loop->iterators) {
        visit_target(visitor, iterator.target);
        visit(visitor, iterator.collection);
        visit_target(visitor, iterator.key);
    }
    visit(visitor, loop->filter);
    ast_walk_stmts(visitor, loop->init);
    ast_walk_stmts(visitor, loop->doing);
    visit(visitor, loop->while_test);
    ast_walk_stmts(visitor, loop->step);
    visit(visitor, loop->until_test);
    ast_walk_stmts(visitor, loop->term);
}

void ast_walk_expr(Visitor *visitor, const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_BUILTIN:
    case EXPR_CALL:
    case EXPR_CALL_VALUE:
    case EXPR_CLOSURE:
        visit(visitor, expr->call.callee);
        visit_all(visitor, expr->call.arguments);
        break;
    case EXPR_TUPLE:
    case EXPR_SET:
        visit_all(visitor, expr->list.items);
        break;
    case EXPR_RANGE:
        visit(visitor, expr->range.first);
        visit(visitor, expr->range.second);
        visit(visitor, expr->range.last);
        break;
    case EXPR_FORMER:
        visit(visitor, expr->former.element);
        ast_walk_loop(visitor, expr->former.loop);
        break;
    case EXPR_QUANTIFIER:
        ast_walk_loop(visitor, expr->quantifier.loop);
        visit(visitor, expr->quantifier.condition);
        break;
    case EXPR_FOLD:
        visit(visitor, expr->fold.initial);
        visit(visitor, expr->fold.collection);
        break;
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_DEFAULT:
        visit(visitor, expr->pair.left);
        visit(visitor, expr->pair.right);
        break;
    case EXPR_IF:
        visit(visitor, expr->choice.condition);
        visit(visitor, expr->choice.then);
        visit(visitor, expr->choice.otherwise);
        break;
    case EXPR_ASSIGN:
        visit_target(visitor, expr->assign.target);
        visit(visitor, expr->assign.value);
        break;
    case EXPR_BLOCK:
        ast_walk_stmts(visitor, expr->block.statements);
        visit(visitor, expr->block.result);
        break;
    case EXPR_TRIAL:
        visit(visitor, expr->trial);
        break;
    default:
        break;
    }
}

void ast_walk_stmt(Visitor *visitor, const Stmt *stmt)
{
    switch (stmt->kind) {
    case STMT_EXPR:
    case STMT_RETURN:
        visit(visitor, stmt->expr);
        break;
    case STMT_BLOCK:
        ast_walk_stmts(visitor, stmt->block);
        break;
    case STMT_IF:
        FOR_EACH (arm, stmt->choice.arms) {
            visit(visitor, arm.condition);
            ast_walk_stmts(visitor, arm.body);
        }
        ast_walk_stmts(visitor, stmt->choice.otherwise);
        break;
    case STMT_LOOP:
        ast_walk_loop(visitor, stmt->loop.header);
        ast_walk_stmts(visitor, stmt->loop.body);
        break;
    case STMT_TRY:
        ast_walk_stmts(visitor, stmt->attempt.body);
        ast_walk_stmts(visitor, stmt->attempt.handler);
        break;
    case STMT_EXTRACT:
        visit_target(visitor, stmt->extract.target);
        visit_target(visitor, stmt->extract.source);
        break;
    default:
        break;
    }
}

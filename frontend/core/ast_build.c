/* Constructors of tree nodes. */
#include "frontend/core/ast_build.h"

#include <inttypes.h>
#include <string.h>

Program *ast_program(Sources *sources, const char *name, Span span)
{
    Program *program = NEW(sources->arena, Program);
    program->arena = sources->arena;
    program->sources = sources;
    program->main = ast_routine(program, name, span);
    program->main->linkage = LINK_EXPORTED;
    program->main->symbol = "setl_program";
    return program;
}

Routine *ast_routine(Program *program, const char *name, Span span)
{
    Routine *routine = NEW(program->arena, Routine);
    *routine = (Routine){.name = name, .span = span, .index = program->routines.count};
    PUSH(program->arena, program->routines, routine);
    return routine;
}

Variable *ast_variable(Program *program, Routine *owner, const char *name, Span span)
{
    Variable *variable = NEW(program->arena, Variable);
    *variable = (Variable){.name = name, .span = span, .owner = owner};
    variable->index = owner ? owner->locals.count : program->globals.count;
    if (owner)
        PUSH(program->arena, owner->locals, variable);
    else
        PUSH(program->arena, program->globals, variable);
    return variable;
}

Variable *ast_temporary(Program *program, Routine *owner, Span span)
{
    return ast_variable(program, owner, NULL, span);
}

Variable *ast_parameter(Program *program, Routine *owner, const char *name, Span span,
                        ParameterMode mode)
{
    Variable *variable = ast_variable(program, owner, name, span);
    PUSH(program->arena, owner->parameters, (Parameter){variable, mode});
    return variable;
}

ExprList ast_exprs(Arena *arena, Expr *const *items, uint32_t count)
{
    ExprList list = {(Expr **)arena_allocate(arena, count * sizeof(Expr *)), count, count};
    for (uint32_t i = 0; i < count; i++)
        list.items[i] = items[i];
    return list;
}

StmtList ast_stmts(Arena *arena, Stmt *const *items, uint32_t count)
{
    StmtList list = {(Stmt **)arena_allocate(arena, count * sizeof(Stmt *)), count, count};
    for (uint32_t i = 0; i < count; i++)
        list.items[i] = items[i];
    return list;
}

Expr *ast_expr(Arena *arena, ExprKind kind, Span span)
{
    Expr *expr = NEW(arena, Expr);
    expr->kind = kind;
    expr->span = span;
    return expr;
}

Expr *ast_boolean(Arena *arena, Span span, bool truth)
{
    Expr *expr = ast_expr(arena, EXPR_BOOLEAN, span);
    expr->truth = truth;
    return expr;
}

Expr *ast_integer(Arena *arena, Span span, uint64_t value)
{
    const char *digits = arena_format(arena, "%" PRIu64, value);
    return ast_text(arena, EXPR_INTEGER, span, digits, strlen(digits));
}

Expr *ast_real(Arena *arena, Span span, double value)
{
    Expr *expr = ast_expr(arena, EXPR_REAL, span);
    expr->real = value;
    return expr;
}

Expr *ast_text(Arena *arena, ExprKind kind, Span span, const char *bytes, size_t length)
{
    Expr *expr = ast_expr(arena, kind, span);
    expr->text.bytes = bytes;
    expr->text.length = length;
    return expr;
}

Expr *ast_string(Arena *arena, Span span, const char *text)
{
    return ast_text(arena, EXPR_STRING, span, text, strlen(text));
}

Expr *ast_read(Arena *arena, Span span, Variable *variable)
{
    Expr *expr = ast_expr(arena, EXPR_VARIABLE, span);
    expr->variable = variable;
    return expr;
}

Expr *ast_builtin(Arena *arena, Span span, BuiltinId builtin, ExprList arguments)
{
    Expr *expr = ast_expr(arena, EXPR_BUILTIN, span);
    expr->call.builtin = builtin;
    expr->call.arguments = arguments;
    return expr;
}

Expr *ast_unary(Arena *arena, Span span, BuiltinId builtin, Expr *operand)
{
    return ast_builtin(arena, span, builtin, EXPRS(arena, operand));
}

Expr *ast_binary(Arena *arena, Span span, BuiltinId builtin, Expr *left, Expr *right)
{
    return ast_builtin(arena, span, builtin, EXPRS(arena, left, right));
}

Expr *ast_call(Arena *arena, Span span, Routine *routine, ExprList arguments)
{
    Expr *expr = ast_expr(arena, EXPR_CALL, span);
    expr->call.routine = routine;
    expr->call.arguments = arguments;
    return expr;
}

Expr *ast_list(Arena *arena, ExprKind kind, Span span, ExprList items)
{
    Expr *expr = ast_expr(arena, kind, span);
    expr->list.items = items;
    return expr;
}

Expr *ast_pair(Arena *arena, ExprKind kind, Span span, Expr *left, Expr *right)
{
    Expr *expr = ast_expr(arena, kind, span);
    expr->pair.left = left;
    expr->pair.right = right;
    return expr;
}

Expr *ast_if(Arena *arena, Span span, Expr *condition, Expr *then, Expr *otherwise)
{
    Expr *expr = ast_expr(arena, EXPR_IF, span);
    expr->choice.condition = condition;
    expr->choice.then = then;
    expr->choice.otherwise = otherwise;
    return expr;
}

Expr *ast_assign(Arena *arena, Span span, Expr *target, Expr *value)
{
    Expr *expr = ast_expr(arena, EXPR_ASSIGN, span);
    expr->assign.target = target;
    expr->assign.value = value;
    return expr;
}

Expr *ast_block(Arena *arena, Span span, StmtList statements, Expr *result)
{
    Expr *expr = ast_expr(arena, EXPR_BLOCK, span);
    expr->block.statements = statements;
    expr->block.result = result;
    return expr;
}

Expr *ast_fault(Arena *arena, Span span, const char *message)
{
    return ast_unary(arena, span, BI_FAULT, ast_string(arena, span, message));
}

Stmt *ast_stmt(Arena *arena, StmtKind kind, Span span)
{
    Stmt *stmt = NEW(arena, Stmt);
    stmt->kind = kind;
    stmt->span = span;
    return stmt;
}

Stmt *ast_evaluate(Arena *arena, Expr *expr)
{
    Stmt *stmt = ast_stmt(arena, STMT_EXPR, expr->span);
    stmt->expr = expr;
    return stmt;
}

Stmt *ast_store(Arena *arena, Span span, Variable *variable, Expr *value)
{
    return ast_evaluate(arena, ast_assign(arena, span, ast_read(arena, span, variable), value));
}

Stmt *ast_sequence(Arena *arena, Span span, StmtList statements)
{
    Stmt *stmt = ast_stmt(arena, STMT_BLOCK, span);
    stmt->block = statements;
    return stmt;
}

Stmt *ast_branch(Arena *arena, Span span, Expr *condition, StmtList then, StmtList otherwise)
{
    Stmt *stmt = ast_stmt(arena, STMT_IF, span);
    PUSH(arena, stmt->choice.arms, (Arm){condition, then});
    stmt->choice.otherwise = otherwise;
    return stmt;
}

Stmt *ast_loop(Arena *arena, Span span, Loop *header, StmtList body)
{
    Stmt *stmt = ast_stmt(arena, STMT_LOOP, span);
    stmt->loop.header = header;
    stmt->loop.body = body;
    return stmt;
}

bool ast_is_target(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_VARIABLE:
        return true;
    case EXPR_BUILTIN:
        if (builtin_store_of(expr->call.builtin) == BI_NONE)
            return false;
        return !expr->call.arguments.count || ast_is_target(expr->call.arguments.items[0]);
    case EXPR_TUPLE:
        FOR_EACH (item, expr->list.items) {
            if (item->kind != EXPR_SKIP && !ast_is_target(item))
                return false;
        }
        return expr->list.items.count > 0;
    case EXPR_IF:
        return ast_is_target(expr->choice.then) && ast_is_target(expr->choice.otherwise);
    case EXPR_BLOCK:
        return ast_is_target(expr->block.result);
    default:
        return false;
    }
}

ParameterMode ast_builtin_mode(BuiltinId id, size_t index)
{
    Passing passing = builtin_passing(id, index);
    if (passing == PASS_WR || passing == PASS_WR_REST)
        return MODE_WR;
    return passing == PASS_RW ? MODE_RW : MODE_RD;
}

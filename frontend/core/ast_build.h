/* Constructors of tree nodes, for both parsers. A node that has none of its own starts from
 * ast_expr or ast_stmt, with its members cleared. */
#ifndef SETL_AST_BUILD_H
#define SETL_AST_BUILD_H

#include "frontend/core/ast.h"

/* An empty module. Its first routine is `main`, exported as "setl_program". */
Program *ast_program(Sources *sources, const char *name, Span span);

/* Each of these is added to the list that holds its kind. A variable with no owner is a global. */
Routine *ast_routine(Program *program, const char *name, Span span);
Variable *ast_variable(Program *program, Routine *owner, const char *name, Span span);
Variable *ast_temporary(Program *program, Routine *owner, Span span);
Variable *ast_parameter(Program *program, Routine *owner, const char *name, Span span,
                        ParameterMode mode);

/* A list of the nodes given, of which there is at least one. */
#define EXPRS(arena, ...) \
    ast_exprs(arena, (Expr *[]){__VA_ARGS__}, sizeof((Expr *[]){__VA_ARGS__}) / sizeof(Expr *))
#define STMTS(arena, ...) \
    ast_stmts(arena, (Stmt *[]){__VA_ARGS__}, sizeof((Stmt *[]){__VA_ARGS__}) / sizeof(Stmt *))
ExprList ast_exprs(Arena *arena, Expr *const *items, uint32_t count);
StmtList ast_stmts(Arena *arena, Stmt *const *items, uint32_t count);

Expr *ast_expr(Arena *arena, ExprKind kind, Span span);
Expr *ast_boolean(Arena *arena, Span span, bool truth);
Expr *ast_integer(Arena *arena, Span span, uint64_t value);
Expr *ast_real(Arena *arena, Span span, double value);
Expr *ast_text(Arena *arena, ExprKind kind, Span span, const char *bytes, size_t length);
Expr *ast_string(Arena *arena, Span span, const char *text);
Expr *ast_read(Arena *arena, Span span, Variable *variable);
Expr *ast_builtin(Arena *arena, Span span, BuiltinId builtin, ExprList arguments);
Expr *ast_unary(Arena *arena, Span span, BuiltinId builtin, Expr *operand);
Expr *ast_binary(Arena *arena, Span span, BuiltinId builtin, Expr *left, Expr *right);
Expr *ast_call(Arena *arena, Span span, Routine *routine, ExprList arguments);
Expr *ast_list(Arena *arena, ExprKind kind, Span span, ExprList items);
Expr *ast_pair(Arena *arena, ExprKind kind, Span span, Expr *left, Expr *right);
Expr *ast_if(Arena *arena, Span span, Expr *condition, Expr *then, Expr *otherwise);
Expr *ast_assign(Arena *arena, Span span, Expr *target, Expr *value);
Expr *ast_block(Arena *arena, Span span, StmtList statements, Expr *result);
Expr *ast_fault(Arena *arena, Span span, const char *message);

Stmt *ast_stmt(Arena *arena, StmtKind kind, Span span);
Stmt *ast_evaluate(Arena *arena, Expr *expr);
Stmt *ast_store(Arena *arena, Span span, Variable *variable, Expr *value);
Stmt *ast_sequence(Arena *arena, Span span, StmtList statements);
Stmt *ast_branch(Arena *arena, Span span, Expr *condition, StmtList then, StmtList otherwise);
Stmt *ast_loop(Arena *arena, Span span, Loop *header, StmtList body);

/* Whether a resolved expression has one of the shapes that ast.h lists as targets. */
bool ast_is_target(const Expr *expr);

/* Whether a built-in changes its argument at `index`. */
ParameterMode ast_builtin_mode(BuiltinId id, size_t index);

#endif

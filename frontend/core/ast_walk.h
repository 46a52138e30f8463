/* Visits the direct children of a node, in the order written. Missing children are passed over.
 *
 * A walk of a whole tree is a visitor whose functions call these again. Put the visitor first in a
 * larger struct to give it state. */
#ifndef SETL_AST_WALK_H
#define SETL_AST_WALK_H

#include "frontend/core/ast.h"

typedef struct Visitor Visitor;

/* A function left NULL goes on to the child's own children. */
struct Visitor {
    void (*expr)(Visitor *visitor, Expr *expr);
    void (*stmt)(Visitor *visitor, Stmt *stmt);
    /* If set, is given the children that are stored into instead of `expr`: the targets of
     * assignments, iterators and extractions, and an extraction's source. Not arguments. */
    void (*target)(Visitor *visitor, Expr *target);
};

void ast_walk_expr(Visitor *visitor, const Expr *expr);
void ast_walk_stmt(Visitor *visitor, const Stmt *stmt);

/* The parts of a loop count as children of the node that holds it. */
void ast_walk_loop(Visitor *visitor, const Loop *loop);

/* Visits each of the statements themselves. */
void ast_walk_stmts(Visitor *visitor, StmtList statements);

#endif

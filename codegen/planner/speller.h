/* What conjuncts.c and contests.c share. */
#ifndef SETL_PLANNER_SPELLER_H
#define SETL_PLANNER_SPELLER_H

#include "codegen/planner/nest.h"

typedef struct {
    const Variable *variable;
    Expr *value;
} Alias;

typedef struct {
    Nest *nest;
    Arena *arena;
    LIST(Alias) aliases;
    int calls;     /* that have been entered */
    StmtList rest; /* all that a round does once it has passed the conjuncts, if that is known */
} Speller;

/* The expression with the aliases' values in place of their variables. */
Expr *spell_if_pure(const Speller *s, Expr *expr);

/* Sets the nest's reduction, if its loop is a contest. */
void find_contest(Speller *s);

#endif

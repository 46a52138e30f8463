/* What the typed versions of a loop will assume, and what is tested before each is entered. */
#ifndef SETL_LOOP_PLANS_H
#define SETL_LOOP_PLANS_H

#include "codegen/ir/cfg.h"

enum { FOR_INTEGERS, FOR_REALS, MAX_PLANS };

/* The operand fits `expected`. Without that, it is a tuple that holds reals just if the plan is for
 * them: judged by its first item, or by that at `index` in its first row. */
typedef struct {
    Inst *value;
    const Type *expected;
    Inst *index; /* or NULL */
    bool is_map; /* it is neither, but a map that has a direct table */
} EntryTest;

typedef struct {
    Assumption *assumptions; /* by id; one array serves all the loops of a function */
    const Type **items;      /* likewise: what a fetch expects, or NULL */
    LIST(EntryTest) tests;
    bool is_peeled; /* the first round settles the kind of something that the loop carries */
} Plan;

typedef struct {
    NaturalLoop *loop;
    Plan plans[MAX_PLANS];
    size_t count;
    bool may_often_fail; /* in a correct program, and not just at an edge */
} LoopPlans;

/* Fills in `plans`, given its loop and its arrays. False if a typed version would gain nothing. */
bool plan_loop(LoopPlans *plans, const InstList *users);

#endif

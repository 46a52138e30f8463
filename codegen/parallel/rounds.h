/* Loops whose rounds can be numbered before they run. */
#ifndef SETL_PARALLEL_ROUNDS_H
#define SETL_PARALLEL_ROUNDS_H

#include "codegen/analysis/loops.h"
#include "runtime/parallel/rounds.h"

typedef enum { BY_COUNTER, BY_STRIDE, BY_WALK, BY_SUBSETS } Drive;

typedef struct {
    NaturalLoop *loop;
    Drive drive;
    size_t body;  /* its place among the header's successors */
    size_t entry; /* its place among the header's predecessors */
    Inst *driver; /* the counter, the cursor or the latest subset */
    Inst *test;   /* which ends the loop: the header's, unless there is a `start` */

    int64_t step;   /* of a counter */
    bool is_strict; /* it stops short of the test's second operand */

    /* A counter whose step is only known at run time. Its tests are ways out like any other, so
     * what they are taken to say of the number of rounds need not be exact. */
    Inst *stride; /* the addition or subtraction that steps it */
    Block *start; /* which the tests lead to, if there is one for each direction; else NULL */

    Inst *iterable, *advance;
    Inst *element; /* an ITEM or ENTRY; NULL if nothing looks at it */
    bool is_reversed;

    Inst *operands[2]; /* of `npow`, or that of `pow` and om */
} Rounds;

bool find_rounds(NaturalLoop *loop, const InstList *users, Rounds *rounds);

/* What each round adds to a carried integer, if that is one constant; else 0. */
int64_t step_of(const Rounds *rounds, const Inst *carried);

/* As `#t` is in `while i <= #t`, though it is worked out in each. */
bool is_same_in_all_rounds(const NaturalLoop *loop, const Inst *value);

/* The ENTRY's key, or NULL. */
Inst *key_of_round(const Rounds *rounds);

/* Has it a way out but the end of its rounds? */
bool may_leave_early(const Rounds *rounds);

static inline Inst *initial_of(const Rounds *rounds, const Inst *carried)
{
    return ir_operand(carried, rounds->entry);
}

#endif

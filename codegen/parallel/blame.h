/* Finds the instruction that --explain names, for a loop that stays on one core. */
#ifndef SETL_PARALLEL_BLAME_H
#define SETL_PARALLEL_BLAME_H

#include "codegen/parallel/slices.h"

typedef enum {
    BLAME_NOTHING,
    BLAME_CAUSE,   /* it has an effect, or reads what the round before has left */
    BLAME_ELEMENT, /* it uses an element of a container that the rounds store in, but not its own */
    BLAME_RESULT,  /* it adds to a result, which is all that is ordered */
} Charge;

typedef struct {
    Charge charge;
    const Inst *inst;
    const Variable *variable; /* that is carried; may be NULL */
} Blame;

/* For a loop that was sliced, but leaves its task too little. */
Blame blame_for_order(const Slices *s);

/* For one whose rounds cannot be counted: what changes a value that `test` reads. */
Blame blame_for_test(const NaturalLoop *loop, const Inst *test);

#endif

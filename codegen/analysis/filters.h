/* The tests that a round begins with, and that end it with nothing changed if they fail. An element
 * that fails one could as well be left out of the loop, provided that nothing faults on the way. */
#ifndef SETL_FILTERS_H
#define SETL_FILTERS_H

#include "codegen/analysis/loops.h"

/* What drives the loop: a phi that its header tests, and the instruction that steps it. */
typedef struct {
    const LoopFacts *facts;
    const Inst *driver, *step;
} Stepping;

typedef struct {
    const Block *block; /* which branches on the condition */
    Inst *condition;    /* of that block */
    bool passes_if;
    Block *passed; /* where the round goes on */
} RoundFilter;

/* The block that every round begins in, if the header only tests the driver; or NULL. */
Block *first_block_of_round(const LoopFacts *facts);

/* Does the block end in a filter? It must be the first of a round, or the one that a filter passes
 * to. */
bool find_filter(Stepping stepping, const Block *block, RoundFilter *filter);

/* The instruction that is all that the round does once it has passed, if that updates a value which
 * the loop carries, and is its next; or NULL. */
Inst *only_update_after(Stepping stepping, const RoundFilter *filter);

/* Do the edges with these indices come to the same block with the same values, and do nothing on
 * the way? */
bool edges_agree(const Block *first, size_t first_edge, const Block *second, size_t second_edge);

#endif

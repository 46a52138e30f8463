/* Values that a loop only updates, and never looks at: a sum, a set that it fills.
 *
 * The *versions* of such a total are its phi in the header, each update of a version, and each phi
 * that joins versions. Within the loop a version is used only to make another, and no version but
 * the first is used outside. So the total at the end is the initial value after some of the updates
 * that ran, in their order. Not always all: the loop may go back to a version that it saved. */
#ifndef SETL_TOTALS_H
#define SETL_TOTALS_H

#include "codegen/analysis/loops.h"

typedef struct {
    const LoopFacts *facts;
    Inst *whole;       /* the header's phi, which is the result once the loop has ended */
    InstList versions; /* with `whole` and the updates */
    InstList updates;  /* each has a version as its first operand, and as no other */
    InstList looks;    /* at a version, where the finder allows any */
} Total;

/* What the searches in one function share, so that each takes time only for what it finds. */
typedef struct {
    const InstList *users;
    bool (*is_update)(const Inst *inst); /* a PUT answers for its PLACE and its TAKE too */
    const Inst **whole_of;               /* by id */
    const Inst **latest;                 /* by block */
    bool (*is_look)(const Inst *inst, const Inst *version); /* NULL at first */
} TotalFinder;

TotalFinder total_finder(const Function *function, const InstList *users,
                         bool (*is_update)(const Inst *inst));

/* Ask once for each phi, and about the result before the next is found. */
bool find_total(const TotalFinder *finder, const LoopFacts *facts, Inst *phi, Total *total);

/* Is every update that runs part of the result? */
bool total_keeps_every_update(const TotalFinder *finder, const Total *total);

#endif

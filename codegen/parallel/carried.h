/* The values that a loop carries from round to round, by what a task can do about each. */
#ifndef SETL_PARALLEL_CARRIED_H
#define SETL_PARALLEL_CARRIED_H

#include "codegen/parallel/rounds.h"

typedef enum {
    CARRIED_ORDERED, /* nothing: the program keeps it up, in the events */
    CARRIED_CURSOR,
    CARRIED_SUBSET,
    CARRIED_STEPPER, /* each round adds a constant, so its value follows from the round's number */
    CARRIED_CACHE,   /* it only saves work, so each process keeps its own from chunk to chunk */

    /* An integer that is only added to, multiplied, raised or lowered, by integers. Those are
     * associative, commutative and sure, so a task has a total of its own. So it has of the
     * greatest or least of reals, where the first of equals wins, and a NaN wins and stays. And so
     * it may have of a set of few possible members, or of counts by key. */
    CARRIED_TOTAL,

    /* A tuple or map of which each round reads and stores only the element at a key of its own. The
     * task works on that element, and the program stores what it has become. */
    CARRIED_ROWS,
} CarriedKind;

typedef struct {
    Inst *phi;
    CarriedKind kind;
    InstList versions; /* of a total or rows: the phi, and all that is made from it */
    int64_t step;      /* 0 for a stride */
    uint32_t kinds;    /* of a task's total */
    BuiltinId combine; /* two totals */
    const Inst *watch; /* a LEND_GLOBAL that shows the total to a handler, or NULL */
    bool skips_om;     /* a row that ends as om has not been stored */
    Inst *source;      /* the counter, member or key that no other round has */
    Inst *key;         /* of the round's row: that, or a linear function of it */
    const Inst *store; /* of a row or a count */
} Carried;

typedef LIST(Carried) Carrieds;

static inline bool is_extreme(BuiltinId builtin)
{
    return builtin == BI_MAX || builtin == BI_MIN;
}

/* As far as its own users show. It is ordered after all if one of them is. A set or counts are a
 * total only on request, since merging those may cost more than replaying did. */
Carried classify_carried(const Rounds *rounds, const InstList *users, Inst *phi,
                         bool wants_containers);

/* A use that keeps it from being CARRIED_ROWS, though rounds store at keys of their own; or NULL.
 */
const Inst *stray_from_rows(const Rounds *rounds, const InstList *users, Inst *phi);

#endif

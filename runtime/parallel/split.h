/* One split of a loop, and the accounts by which it is judged. */
#ifndef SETL_PARALLEL_SPLIT_H
#define SETL_PARALLEL_SPLIT_H

#include "runtime/parallel/crew.h"
#include "runtime/parallel/history.h"
#include "runtime/parallel/scout.h"

/* For the partials that have been given out. Times are the processor's. */
typedef struct {
    uint64_t rounds;
    int64_t work;    /* in the rounds */
    int64_t copying; /* the part of that which page faults may account for */
    int64_t spent;   /* in the rounds, and in packing */
    int64_t own;     /* in this process: on briefing, handing out, unpacking and merging */
    int64_t merging; /* the last of those */
} Accounts;

struct SetlSplit {
    SetlSplit *outer;
    const void *frame;
    History *history;
    Job job;
    SetlPace run; /* at the offer */
    uint64_t rounds;
    unsigned probes_left;
    bool takes_part; /* or will */
    bool has_crew, had_head_start, is_over, has_learnt;
    const char *why_ended; /* early, for the trace */
    Crew crew;
    Vigil vigil; /* for the chunk at the front */
    Accounts accounts, audited;
    int64_t audit_length;
    int64_t working; /* the time that this process has spent on rounds, and on packing them */
    int64_t began_wall, began_own;
    PoolCosts began_costs;
};

static inline void end_early(SetlSplit *split, const char *why)
{
    split->is_over = true;
    split->why_ended = why;
}

/* accounts.c */

/* A clock for Accounts.own. */
int64_t setl_split_own_time(const SetlSplit *split);

unsigned setl_split_hands(const SetlSplit *split);

/* Adds a chunk whose partial is about to be merged. */
void setl_split_enter(SetlSplit *split, const Header *partial);

/* Gives the split up if it has lost since the last audit. The second does that now and then. */
void setl_split_audit(SetlSplit *split);
void setl_split_audit_if_due(SetlSplit *split);

/* Ends it, and lets the loop run alone for long enough that trying again costs little. */
void setl_split_give_up(SetlSplit *split, const char *why);

/* Tells the clocks, the balance and the loop's history how a split with a crew has done. */
void setl_split_settle(const SetlSplit *split, double wall);

#endif

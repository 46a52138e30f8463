/* What the scheduler remembers of a loop: how it is judged, and what its splits have shown. */
#ifndef SETL_PARALLEL_HISTORY_H
#define SETL_PARALLEL_HISTORY_H

#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/task.h"

/* What the first write to a page costs after a fork, in nanoseconds. */
enum { PAGE_COPY = 2500, PAGE_BYTES = 4096 };

enum { LONGEST_WARMING = 20 * MILLISECOND }; /* by then the JIT has optimised a short round */

/* An offer, and when it was made. */
typedef struct {
    SetlPace run;
    const void *frame;
    int64_t work, compiling;
    uint64_t scans; /* of setl_savings */
} Sample;

typedef struct History {
    struct History *next;
    SetlTask *task;
    Sample last;
    double pace;      /* nanoseconds for a round on one core; 0 until it is known */
    double sure_pace; /* the least of the last two, since one may be of a round that stands out */
    double expected;  /* likewise for the rest of the run, at the last offer */
    double gap;       /* from a run's last offer or split to the next entry; 0 until it is known */
    double worked;    /* what a worker has spent on it so far, */
    double outlook;   /* and will, in this run and those that are known to come */
    double price;     /* of new workers: the part that the offer in hand must repay */
    double overhead;  /* what splitting it again has cost, in wall time */
    double forgone;   /* what splits would have gained, had they not needed forks or the JIT */
    double unwritten; /* the part of the heap that its forks are known not to add a cost for */
    uint64_t reach;   /* the rounds that a search lasted, when it was last split */
    int64_t saving_until; /* by the work clock, it waits for an index; 0 while it scans for none */
    unsigned refusals, splits;
    uint64_t levels; /* the runs that have lasted, and have offered since the last beat or split */
    int64_t levels_at;   /* the ticks and splits then */
    unsigned briefings;  /* its splits that needed no fork */
    bool has_paid;       /* the last time */
    bool is_trusted;     /* to need no probes, since none of its splits has been given up of late */
    bool needs_repeats;  /* the offer in hand may not pay for new workers by itself */
    bool must_run_alone; /* its next run, which fills the caches that workers have had to */
    bool is_recursive;
    bool has_long_rounds; /* the program has met one, so it no longer takes part */

    /* After a split that was given up. */
    int64_t pause, paused_until; /* by the work clock */
    uint64_t serial_until;       /* the last run goes on alone up to this round */
    unsigned most_seats;         /* 0 for any number */

    /* Since when, by the work clock, briefing the other ranks has cost too much, and the most that
     * was allowed for it. Both are 0 after a brief that was sent. */
    int64_t far_missed;
    double far_budget;
    bool has_gone_far;
} History;

/* The first briefs take fresh pages on both sides, which cost many times what filling them does.
 * Other ranks may be busy with those for several splits. */
static inline unsigned setl_settling_splits(const History *history)
{
    return history->has_gone_far ? 6 : 1;
}

/* NULL if there is no memory. */
History *setl_history_of(SetlTask *task);

/* The seats that a split of it may have on this machine, and with those of the other ranks. */
unsigned setl_seats_for(const History *history);
unsigned setl_hands_for(const History *history);

/* A rank cannot lend its cores to another. So a few short rounds are not worth the risk that one of
 * them grows, and would have been better split inside; nor are a few that are growing already. */
bool setl_is_too_risky(const History *history, double pace, uint64_t left);

/* How many splits have begun and not ended. */
unsigned setl_open_splits(void);

/* Ends those that a fault is leaving, which began in frames below this. */
void setl_splits_unwind(const void *frame);

/* In a forked child: they give no more partials. A worker `leaves` them behind altogether. */
void setl_splits_forget(bool leaves);

/* In a forked child that goes on with the program, whose splits and workers are its parent's. */
void setl_scheduler_forget(void);

#endif

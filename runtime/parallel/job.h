/* A job is one split of a loop, as a process that runs its chunks needs to know it.
 *
 * A worker has its first job from the fork that made it. Later ones, and all of a rank's, come as a
 * *brief*. That leaves out the large values that the receiver was given before: both sides hold
 * them, so the program cannot have changed them in place. */
#ifndef SETL_PARALLEL_JOB_H
#define SETL_PARALLEL_JOB_H

#include <ucontext.h>

#include "runtime/parallel/parcel.h"

typedef struct {
    uint64_t number;
    SetlTask *task;
    Value captured;
} Job;

/* Gives what the receivers are to hold from now on: the Objects that the job has captured, and
 * those of `held` that the program still has. `by_others` is held for other receivers, or is 0.
 * All three are tuples. */
Value setl_job_holdings(const Job *job, Value held, Value by_others);

bool setl_holdings_have(Value holdings, Value object);

/* For receivers that hold `held`, and are then to hold `next`. NULL as for setl_pack. */
Message *setl_brief_write(const Job *job, Value held, Value next, Tray *tray, int64_t budget);

/* Replaces both, and takes on the sender's settings. False if memory ran out. */
bool setl_brief_read(const Message *brief, Job *job, Value *held);

/* Tells briefs where a module is that the dynamic loader does not know: near `address`. */
void setl_brief_anchor(const void *address);

/* Runs a MESSAGE_CHUNK, and gives its partial, or 0 if it faults. Fills in the header's `fate`, the
 * `count` of rounds that were done, their `work` and `faults`, and `has_learnt`. */
Value setl_job_run(const Job *job, Header *chunk);

/* Likewise for the process whose loop it is. That may not wait for a round that never ends, and
 * should split the loops inside one that is long. So it gives 0 for those too. */
Value setl_job_run_briefly(const Job *job, Header *chunk);

/* What a chunk remembers only to save work is kept for the next of its job, until this. */
void setl_job_drop_caches(void);

/* For the heartbeat: has a chunk that has had its time stop after this round. One that was to be
 * brief may be left at once, and then this does not return. */
void setl_job_watch_time(const ucontext_t *registers);

static inline Common setl_job_common(const Job *job, Tray *tray)
{
    return (Common){job->task->module, job->captured, tray};
}

#endif

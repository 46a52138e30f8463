/* This process's own workers. Each has a *seat*, and is forked when that is first given a chunk.
 * They may stay for the next job, which saves forking, and copying the pages that they write. */
#ifndef SETL_PARALLEL_POOL_H
#define SETL_PARALLEL_POOL_H

#include "runtime/parallel/job.h"

typedef struct {
    uint64_t forks;
    uint64_t brief_bytes;
    int64_t forking;   /* the time that all those forks took */
    int64_t fork_time; /* and the last; at first, a guess */
    double pages;      /* that a new worker had to copy, in the last job that forked */
} PoolCosts;

PoolCosts setl_pool_costs(void);

/* Whether workers have stayed, who can be briefed on this task. */
bool setl_pool_is_warm(const SetlTask *task);

/* Whether workers are to be kept after a job, if memory is plentiful. */
typedef enum {
    STAY_NOT,
    STAY_APART, /* their partials are passed on to another process, and so go on no tray */
    STAY_CLOSE,
} Stay;

/* Starts a job. Gives how many of the `seats` there is memory for. */
unsigned setl_pool_begin(const Job *job, unsigned seats, Stay stay);

/* What they hold, or 0 if they are not to be kept. */
Value setl_pool_holdings(void);

bool setl_pool_has_worker(unsigned seat);

/* Whether it has one who has stayed from an earlier job. */
bool setl_pool_was_briefed(unsigned seat);

/* Whether this process has itself grown past what the workers' allowances left it. */
bool setl_pool_is_outgrown(void);

/* Whether the seat can be given a chunk, besides any that it has. */
bool setl_pool_has_room(unsigned seat);

/* Gives a MESSAGE_CHUNK to its seat, which has room. There will be one answer. */
void setl_pool_assign(Header chunk);

/* Unless its worker has begun it, takes back the chunk with this ticket, which gets no answer. */
bool setl_pool_withdraw(uint64_t ticket);

/* For a process that runs chunks itself: moves it to the core of the last seat. */
void setl_pool_take_last_seat(void);

/* The next answer for this job, or message on `other`, which may be NULL. If it `waits`, it
 * gives NULL after a signal, when `other` has closed, or after some milliseconds. Idle cores are
 * then lent to the workers that are busy, who may split loops of their own. */
Message *setl_pool_await(Link *other, bool waits);

/* Stops any chunks that are running. */
void setl_pool_finish(void);

/* Between jobs: sends away the workers that have stayed. */
void setl_pool_dismiss(void);

/* Likewise, and leaves what they held to the collector. Then a job that is not to stay touches no
 * free list. */
void setl_pool_abandon(void);

/* Likewise, and waits until all have gone. It is called at exit. */
void setl_pool_end(void);

/* For the heartbeat: lets go of the values that workers who have left were holding, if any. */
bool setl_pool_watch_time(void);

/* In a forked child, whose workers these are not. */
void setl_pool_forget(void);

/* Runs in each new worker, so that what is above this can forget its parent's business too. */
extern void (*setl_on_new_worker)(void);

#endif

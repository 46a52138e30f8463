/* A worker: a forked process that runs chunks, and does nothing else that can be seen. */
#ifndef SETL_PARALLEL_WORKER_H
#define SETL_PARALLEL_WORKER_H

#include <stdatomic.h>
#include <sys/types.h>

#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/job.h"
#include "runtime/parallel/purse.h"

/* A worker that has had nothing to do for so long leaves. */
enum { WORKER_IDLE_MILLISECONDS = 250 };

static inline bool setl_workers_have_stayed(int64_t idle_since)
{
    return setl_wall_time() - idle_since <= (int64_t)WORKER_IDLE_MILLISECONDS * MILLISECOND;
}

/* In memory that a worker shares with its parent. */
typedef struct {
    Purse purse;
    atomic_uint jobs;          /* its own core, and the idle ones that it has been lent */
    atomic_uint fate;          /* why it ended */
    _Atomic uint64_t finished; /* the last job that is over; a poke follows a change */
    _Atomic uint64_t briefed;  /* the last job that it has been told all about */

    /* Those of its chunks, each at its remainder. Whoever clears one has the chunk: the worker, to
     * run it, or its parent, to take it back. */
    _Atomic uint64_t claims[QUEUE_LENGTH];
} Board;

static inline bool setl_board_claim(Board *board, uint64_t claim)
{
    return atomic_compare_exchange_strong(&board->claims[claim % QUEUE_LENGTH], &claim, 0);
}

typedef struct {
    Job job;
    Value held;
    int fd;
    Board *board;
    Tray *tray; /* for its partials, or NULL */
    int home;   /* its core, or -1 */
    void (*forget_parent)(void), (*after_chunk)(void);
} Birth;

/* As fork. The child has all signals blocked, and is killed when this process ends. */
pid_t setl_fork_unseen(void);

/* Closes every descriptor but this one, which may be -1. */
void setl_close_all_but(int kept);

/* Gives the new worker's process, or -1. */
pid_t setl_worker_start(const Birth *birth);

/* Whether it has gone. With `waits`, it is sure to have. */
bool setl_worker_reap(pid_t worker, bool waits);

/* In a worker, the cores that it may use now. Elsewhere, 0. */
unsigned setl_worker_jobs(void);

/* For a worker that is about to fork, since its own inherit its cores. */
void setl_worker_leave_home(void);

/* For a worker that waits for its own: leaves if its chunk is no longer wanted. */
void setl_worker_heed_parent(void);

#endif

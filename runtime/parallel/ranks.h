/* The other ranks of an MPI job, as rank 0 reaches them through its relay. */
#ifndef SETL_PARALLEL_RANKS_H
#define SETL_PARALLEL_RANKS_H

#include "runtime/parallel/job.h"

void setl_ranks_connect(Link relay, unsigned cores);

/* The cores that they have in all; 0 without MPI. */
unsigned setl_ranks_cores(void);

/* For their messages, and for chunks. NULL if there are no ranks. */
Link *setl_ranks_link(void);

/* Sends the job to them all, unless that would take more than `budget` nanoseconds or cannot be
 * done. Gives the bytes sent, or 0. Each rank then says that it is MESSAGE_READY. */
uint64_t setl_ranks_begin(const Job *job, int64_t budget);

/* Whether they have had a job so lately that their workers have stayed. */
bool setl_ranks_are_warm(void);

/* For a program that takes part, and so shares its core with the relay. The first has that pass on
 * what it has been sent and look for messages; if it `waits`, for some milliseconds or until one
 * comes. The second gives them, and then NULL. */
void setl_ranks_look(bool waits);
Message *setl_ranks_news(void);

/* A rank could not read a brief, so the next must leave nothing out. */
void setl_ranks_start_afresh(void);

void setl_ranks_finish(const Job *job);

/* In a forked child. */
void setl_ranks_forget(void);

#endif

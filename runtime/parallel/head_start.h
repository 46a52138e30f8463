/* A loop is timed between its rounds. If it has few, and they are long, the other cores would idle
 * for a large part of it. So the first run of such a loop hands over what its task needs at entry.
 * If one round then lasts, the heartbeat starts workers on later ones, and the next offer becomes a
 * split that takes them over. */
#ifndef SETL_PARALLEL_HEAD_START_H
#define SETL_PARALLEL_HEAD_START_H

#include <ucontext.h>

#include "runtime/parallel/crew.h"

/* Whether the loop's first run should offer at entry, for this. */
bool setl_head_start_suits(const SetlTask *task);

/* Sees every offer first, from a loop that runs above `frame`, and says whether to take it. */
bool setl_head_start_wants(SetlTask *task, SetlPace run, bool is_first, const void *frame);

/* Then its patience must stay 0. */
bool setl_head_start_is_watching(const SetlTask *task);

/* For an offer that was taken: true if that was only to get the job, which it keeps. */
bool setl_head_start_keeps(const Job *job);

/* For any other. If it has workers on this loop's rounds, it gives up their crew and its own job,
 * whose `captured` is then the caller's to release. Either way, the head start is over. */
bool setl_head_start_hand_over(Job *job, Crew *crew);

void setl_head_start_on_beat(const ucontext_t *registers);

/* Each ends it: if it is this task's; if a fault is leaving its frame; in a forked child. */
void setl_head_start_loop_ended(const SetlTask *task);
void setl_head_start_unwind(const void *frame);
void setl_head_start_forget(void);

#endif

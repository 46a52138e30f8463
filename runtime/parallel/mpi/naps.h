/* MPI can only wait by spinning, which would take a core from the workers. So a relay sleeps
 * between its looks. On rank 0, whose workers are busy meanwhile, it looks often only near the
 * times that answers are due; or only when it is asked to, by a program that takes part. */
#ifndef SETL_PARALLEL_MPI_NAPS_H
#define SETL_PARALLEL_MPI_NAPS_H

#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/message.h"

enum { LONGEST_NAP = 2 * MILLISECOND };

/* On rank 0, for each message that passes either way. */
void setl_naps_note(const Header *header, int64_t now);

/* Each gives nanoseconds. The first is for a message that may come at any time. */
int64_t setl_nap_while_idle(int64_t idle_time);
int64_t setl_nap_until_answers(int64_t now, int64_t idle_time);

#endif

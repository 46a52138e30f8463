/* The roll call, in which the ranks check that they run one program, and share out the cores. */
#ifndef SETL_PARALLEL_MPI_ROLL_H
#define SETL_PARALLEL_MPI_ROLL_H

#include "runtime/parallel/message.h"

/* Takes the MESSAGE_JOIN of this rank's program, or all zeros if that has ended without one. Gives
 * its MESSAGE_SHARE, or on every rank MESSAGE_QUIT, and then rank 0 has said why. */
Header setl_call_roll(Header join, int rank, int size);

#endif

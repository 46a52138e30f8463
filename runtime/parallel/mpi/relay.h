/* A relay is the process that the launcher started, and the only one that calls MPI. Its child runs
 * the program, or works for it. So MPI's threads, signals and registered memory never meet the
 * collector or a fork, and however the program ends, the job ends in order with its status. */
#ifndef SETL_PARALLEL_MPI_RELAY_H
#define SETL_PARALLEL_MPI_RELAY_H

#include <sys/types.h>

#include "runtime/parallel/message.h"

__attribute__((noreturn)) void setl_relay(int rank, pid_t child, Link link);

#endif

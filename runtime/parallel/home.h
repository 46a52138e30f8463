/* When there is a worker for every core, none is idle as they are woken. The kernel then often puts
 * two on one core, and takes milliseconds to part them. So each waits on a core of its own, and is
 * free to move once a chunk has lasted. */
#ifndef SETL_PARALLEL_HOME_H
#define SETL_PARALLEL_HOME_H

#include <stdbool.h>
#include <sys/types.h>

/* The core for this one of so many seats, or -1 unless they are as many as the cores allowed. */
int setl_home_for(unsigned seat, unsigned seats);

/* Binds a new worker, before it has had to wait for its parent's core. And has it give way to its
 * parent, whom the others may be waiting for. */
void setl_home_settle(pid_t worker, int core);

/* In a worker: binds it to its core, or lets it use all again. Safe in a signal handler. */
void setl_home_stay(int core, bool stays);

/* Moves this process to a core, if it is not -1, but does not bind it. */
void setl_home_visit(int core);

#endif

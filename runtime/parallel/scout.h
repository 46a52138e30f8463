/* A chunk's events come only when it ends. So one of them may be going to fault, or to stop the
 * program, while the worker is in a later round that never ends, and that one core would not reach.
 *
 * A *scout* finds that out. It is a forked copy of the program that goes on with the serial loop
 * for a while. The kernel refuses it every call that could be seen from outside. If it ends within
 * its time, for any reason, the program runs those rounds itself, which is always right. */
#ifndef SETL_PARALLEL_SCOUT_H
#define SETL_PARALLEL_SCOUT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* The wait for one chunk. It starts as all 0. */
typedef struct {
    int64_t began, due; /* by the wall clock; the second is of the next scout */
    pid_t scout;
} Vigil;

typedef enum { VIGIL_GOES_ON, VIGIL_IS_VAIN, VIGIL_IN_SCOUT } VigilNews;

/* Called again and again while a chunk is awaited that should take about so long. The last answer
 * is given in a new scout, which ends if a fault unwinds past `frame`. */
VigilNews setl_vigil_keep(Vigil *vigil, double expected, const void *frame);

void setl_vigil_end(Vigil *vigil);

bool setl_is_scout(void);

/* A fault is leaving the frames below this one. */
void setl_scout_unwind(const void *frame);

#endif

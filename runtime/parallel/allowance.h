/* Keeping a worker within what it has drawn from the fund. The allocator asks about its heap, but
 * it also has a stack, GMP's scratch, and a copy of each inherited page that it or its parent
 * writes. */
#ifndef SETL_PARALLEL_ALLOWANCE_H
#define SETL_PARALLEL_ALLOWANCE_H

#include <stddef.h>

#include "runtime/parallel/purse.h"

/* Just after the fork. `on_exhaustion` is as for setl_memory_confine. */
void setl_allowance_start(Purse *purse, void (*on_exhaustion)(void));

/* That purse, or NULL in a process that is no worker. */
Purse *setl_own_purse(void);

/* In bytes: the most memory that this process has had, and the pages of all its faults. */
typedef struct {
    size_t peak, faulted;
} Footprint;

/* This and the next are safe in a signal handler. */
Footprint setl_footprint(void);

bool setl_allowance_is_kept(void);

#endif

/* Keeping a worker within its share of the memory limit. The allocator bounds its heap, but it also
 * has a stack, GMP's scratch, and a copy of each inherited page that it or its parent writes. */
#ifndef SETL_PARALLEL_ALLOWANCE_H
#define SETL_PARALLEL_ALLOWANCE_H

#include <stdbool.h>
#include <stddef.h>

/* Just after the fork. */
void setl_allowance_start(size_t bytes);

/* In bytes: the most memory that this process has had, and the pages of all its faults. */
typedef struct {
    size_t peak, faulted;
} Footprint;

/* This and the next are safe in a signal handler. */
Footprint setl_footprint(void);

bool setl_allowance_is_kept(void);

#endif

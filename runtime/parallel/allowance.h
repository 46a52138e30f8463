/* Keeping a worker within its share of the memory limit. The allocator bounds its heap, but it also
 * has a stack, GMP's scratch, and a copy of each inherited page that it or its parent writes. */
#ifndef SETL_PARALLEL_ALLOWANCE_H
#define SETL_PARALLEL_ALLOWANCE_H

#include <stdbool.h>
#include <stddef.h>

/* Just after the fork. */
void setl_allowance_start(size_t bytes);

/* The most memory that it has had. This and the next are safe in a signal handler. */
size_t setl_peak_bytes(void);

bool setl_allowance_is_kept(void);

#endif

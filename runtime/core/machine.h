/* How much memory, and how many cores, this process may use. */
#ifndef SETL_CORE_MACHINE_H
#define SETL_CORE_MACHINE_H

#include <stddef.h>

#define MEBIBYTE ((size_t)1 << 20)

/* The memory of the machine, or the least limit of the control groups that hold the process. */
size_t setl_machine_memory(void);

/* An affinity mask takes up to so many cpu_set_t. */
enum { CPU_SETS = 8 };

/* The cores that it may run on; the least quota of its control groups, rounded to whole cores, or
 * UINT_MAX; and the lesser of the two. Each is at least 1. */
unsigned setl_machine_affinity(void);
unsigned setl_machine_quota(void);
unsigned setl_machine_cores(void);

#endif

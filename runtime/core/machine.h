/* How much memory this process may use. */
#ifndef SETL_CORE_MACHINE_H
#define SETL_CORE_MACHINE_H

#include <stddef.h>

#define MEBIBYTE ((size_t)1 << 20)

/* The memory of the machine, or the least limit of the control groups that hold the process. */
size_t setl_machine_memory(void);

#endif

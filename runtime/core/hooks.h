/* All that this room needs from those above it, which define it. */
#ifndef SETL_CORE_HOOKS_H
#define SETL_CORE_HOOKS_H

#include <stdbool.h>

/* Flushes every stream. False if output was lost, which has then been reported. Never faults. */
bool setl_library_flush(void);

#endif

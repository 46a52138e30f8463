/* Child processes, for the rest of this folder. */
#ifndef SETL_LIBRARY_CHILD_H
#define SETL_LIBRARY_CHILD_H

#include <sys/types.h>

/* Waits for the child to end, and sets `status`. */
void setl_child_await(pid_t child);

/* Nobody will ask about this child, so it is cleared away some time after it ends. */
void setl_child_abandon(pid_t child);
void setl_child_reap_abandoned(void);

#endif

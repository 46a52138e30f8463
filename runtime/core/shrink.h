/* Giving memory back to the system after a peak. Freeing keeps no account, so the runtime looks now
 * and then, at the points where a program asks for input or waits. Each costs nothing in a small
 * process, and at most a twentieth of the time in a large one. */
#ifndef SETL_CORE_SHRINK_H
#define SETL_CORE_SHRINK_H

#include <poll.h>
#include <stdint.h>

/* Shrinks the process, if it is time to look and most of its memory is unused. */
void setl_shrink_if_due(void);

/* Likewise before a wait of `timeout` milliseconds, or for ever if that is negative. If the time to
 * look comes before that ends and before any of `polls` is ready, waits for it. */
void setl_shrink_before_wait(struct pollfd *polls, nfds_t count, int64_t timeout);

static inline void setl_shrink_before_read(int fd)
{
    setl_shrink_before_wait(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, -1);
}

#endif

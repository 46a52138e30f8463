/* Reading a clock. */
#ifndef SETL_LIBRARY_CLOCK_H
#define SETL_LIBRARY_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline int64_t setl_milliseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

#endif

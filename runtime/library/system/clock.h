/* The clocks, for the rest of the library. */
#ifndef SETL_LIBRARY_CLOCK_H
#define SETL_LIBRARY_CLOCK_H

#include <stdint.h>
#include <time.h>

int64_t setl_milliseconds(clockid_t clock);

/* Makes `clock` count from now. */
void setl_clock_restart(void);

#endif

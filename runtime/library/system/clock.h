/* The start of `clock`. */
#ifndef SETL_LIBRARY_SYSTEM_CLOCK_H
#define SETL_LIBRARY_SYSTEM_CLOCK_H

/* Makes `clock` count from now. */
void setl_clock_restart(void);

#endif

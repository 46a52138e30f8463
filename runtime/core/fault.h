/* Faults. One unwinds to the nearest handler, or else is reported with its place and the chain of
 * calls, after earlier output is flushed, and ends the program with status 1.
 * An operation checks before it consumes, so that whatever a handler can still see is whole. */
#ifndef SETL_FAULT_H
#define SETL_FAULT_H

#include "runtime/core/object.h"

#define SETL_FAULTS __attribute__((noreturn, cold))

SETL_FAULTS void setl_fault(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* `stop`: flushes the streams and ends the program, or returns to a host that embeds it. */
__attribute__((noreturn)) void setl_exit(int status);

/* Recoverable code reads this on entry to each routine and on each back edge, and if it is not 0
 * calls setl_interrupt, which clears it and faults: for Ctrl-C, or because the stack is nearly
 * full. So does each routine that a trial may call, on entry. */
extern volatile int setl_interrupted;
__attribute__((noreturn, cold)) void setl_interrupt(void);

/* For the places where the runtime may block. Faults if Ctrl-C has been pressed at the prompt, and
 * may give unused memory back. */
void setl_heed_interrupt(void);

/* Ends the process here if a signal has asked for that. Otherwise the signal's handler soon does,
 * but it waits longer while `setl_is_writing`, since that output would be lost. */
void setl_heed_ending(void);
extern volatile bool setl_is_writing;

/* Makes a system call that may block, again after each signal but that Ctrl-C. */
#define INTERRUPTIBLY(call) TEMP_FAILURE_RETRY((setl_heed_interrupt(), (call)))

#endif

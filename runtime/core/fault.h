/* Faults. One unwinds to the nearest handler, or else is reported with its place and the chain of
 * calls, after earlier output is flushed, and ends the program with status 1.
 * An operation checks before it consumes, so that whatever a handler can still see is whole. */
#ifndef SETL_FAULT_H
#define SETL_FAULT_H

#include "runtime/value/value.h"

#define SETL_FAULTS __attribute__((noreturn, cold))

SETL_FAULTS void setl_fault(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Marks the operation's operand at `index`, from 0, and says "`t(2)` is om, but <complaint>".
 * A complaint reads like "sqrt needs a number that is not negative". */
SETL_FAULTS void setl_fault_operand(int index, Value operand, const char *complaint, ...)
    __attribute__((format(printf, 3, 4)));

/* The binary `operation` does not apply to these two. If one is om, that one is marked. */
SETL_FAULTS void setl_fault_operands(const char *operation, Value left, Value right);

/* `stop`: flushes the streams and ends the program, or returns to a host that embeds it. */
__attribute__((noreturn)) void setl_exit(int status);

/* Faults if Ctrl-C has been pressed at the prompt. For the places where the runtime may block. */
void setl_heed_interrupt(void);

/* Makes a system call that may block, again after each signal but that Ctrl-C. */
#define INTERRUPTIBLY(call) TEMP_FAILURE_RETRY((setl_heed_interrupt(), (call)))

#endif

/* What the rest of the runtime needs in order to interrupt or end a program. */
#ifndef SETL_UNWIND_H
#define SETL_UNWIND_H

#include <ucontext.h>

#include "runtime/abi/module.h"

/* The values of setl_interrupted. */
enum { INTERRUPT_NONE, INTERRUPT_KEY, INTERRUPT_OVERFLOW };

/* Reports the overflow that raised a signal, and ends the process. */
__attribute__((noreturn)) void setl_end_by_overflow(const ucontext_t *registers);

/* Whether the innermost handler is that of setl_trial. */
bool setl_is_in_trial(void);

/* Flushes the streams, runs setl_at_end, and gives the status that the process should end with. */
int setl_finish(int status);

/* Runs once when a program ends, in whatever way. May be NULL. */
extern void (*setl_at_end)(void);

#endif

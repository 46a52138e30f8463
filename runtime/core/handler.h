/* Recovering from faults, for the prompt and for hosts that embed SETL. */
#ifndef SETL_HANDLER_H
#define SETL_HANDLER_H

#include <stdbool.h>

typedef enum { OUTCOME_RETURNED, OUTCOME_FAULTED, OUTCOME_STOPPED } Outcome;

/* Calls `body` on the deep stack, and comes back however it ends. Prints nothing. Calls nest. */
Outcome setl_try(void (*body)(void *context), void *context);

/* After OUTCOME_FAULTED, and until the next fault: the report, whose lines all end in a newline. */
const char *setl_fault_report(void);

/* Flushes the streams, and writes that report on standard error. */
void setl_fault_print(void);

/* After OUTCOME_STOPPED: what `stop` was given. */
int setl_stop_status(void);

/* Has Ctrl-C, SIGTERM and their kin flush the streams, say where the program was and end the
 * process; but not those that are being ignored. setl_main does this. */
void setl_interrupts_end(void);

/* Likewise, but Ctrl-C sets setl_interrupted, so that recoverable code faults when it next looks.
 * If it is pressed again before that, it ends the process. */
void setl_interrupts_fault(void);

#endif

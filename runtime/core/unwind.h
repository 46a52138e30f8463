/* What the rest of the runtime needs in order to interrupt or end a program. */
#ifndef SETL_UNWIND_H
#define SETL_UNWIND_H

#include <ucontext.h>

#include "runtime/core/fault.h"

/* The values of setl_interrupted. */
enum { INTERRUPT_NONE, INTERRUPT_KEY, INTERRUPT_OVERFLOW };

/* Reports the overflow that raised a signal, and ends the process. */
__attribute__((noreturn)) void setl_end_by_overflow(const ucontext_t *registers);

/* The two halves of a fault, between which its message is added to the report. The first marks an
 * operand as setl_report_begin does, and returns only if a report is wanted. */
void setl_fault_begin(int operand);
SETL_FAULTS void setl_fault_finish(void);

/* Calls `entry` on trial, and gives its result, or 0 if it faults. */
Value setl_call_on_trial(SetlEntry *entry, size_t count, Value *arguments);

/* Has the outermost trial that began in a frame below this one give 0. There must be one. */
__attribute__((noreturn)) void setl_leave_trial_below(const void *frame);

/* Calls the body of a `try`. False if that faults; the report is then not finished. */
bool setl_call_catching(SetlEntry *entry);

/* Before a `catch` runs. One that is itself at the end of the stack has no room to, so an overflow
 * goes on from there. */
void setl_settle_in_catch(void);

/* Whether the innermost handler is a trial's. */
bool setl_is_in_trial(void);

/* Flushes the streams, runs setl_at_end, and gives the status that the process should end with. */
int setl_finish(int status);

/* Runs once when a program ends, in whatever way. May be NULL. */
extern void (*setl_at_end)(void);

/* Runs at a fault that only the outermost setl_try will get, before unwinding. May be NULL. */
extern void (*setl_at_last_fault)(void);

/* Like setl_at_end, and says whether the program may end with success. */
extern bool (*setl_verdict)(void);

#endif

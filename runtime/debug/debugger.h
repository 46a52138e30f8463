/* What a debugger calls in the program that it has stopped, and how a fault stops there. */
#ifndef SETL_DEBUGGER_H
#define SETL_DEBUGGER_H

#include "runtime/value/value.h"

/* As `str` writes it. The text is left to the collector. */
const char *setl_debug_text(Value v);

/* Each gives the address of its result, which holds for the next few dozen calls. The operation is
 * one of the table in debugger.c, by its number; it gives NULL if that faults. */
const Value *setl_debug_real(uint64_t bits);
const Value *setl_debug_string(const char *text);
const Value *setl_debug_operate(unsigned operation, Value left, Value right);

/* Only a debugger calls them, so each way into the runtime keeps the linker from leaving them out.
 */
extern void (*const setl_for_debuggers[])(void);
#define KEEP_FOR_DEBUGGERS \
    __attribute__((used, retain)) static const void *const for_debuggers = setl_for_debuggers

/* If a debugger is attached: prints the fault's report, and stops while the calls are still there.
 * False if there is none. */
bool setl_debug_stop_at_fault(void);

#endif

/* What the functions of setl.h share: entering the runtime, and the values that C holds. */
#ifndef SETL_HOST_H
#define SETL_HOST_H

#include "runtime/abi/support.h"
#include "runtime/include/setl.h"

/* Starts the runtime if need be, and calls `body`. A failure is kept for setl_error. */
setl_outcome setl_host_run(void (*body)(void *context), void *context);

/* Whether none of these is SETL_NO_VALUE. If one is, setl_error has a message. */
bool setl_host_are_values(size_t count, const Value *values);

/* The message of the last failure, which is forgotten; or NULL. */
const char *setl_host_take_error(void);

/* Consumes `v`, which C then holds. The collector cannot see where C keeps it, so a table does. */
Value setl_host_give(Value v);

/* The reverse: C gives up `v`, if it held it, and we own it. */
Value setl_host_take(Value v);

/* The body of the C function that a compiled package has for each public routine. `words` are that
 * function's arguments: values, pointers to those that are copied back, and last the pointer for
 * the result. Bit i of `write_only` says that parameter i is not to be read. */
setl_outcome setl_call_from_c(const SetlRoutine *initialiser, const SetlRoutine *routine,
                              uint64_t write_only, const uint64_t *words);

#endif

/* The deep stack that programs run on. It is guarded, and the collector knows of it.
 * Its size is 1 GiB or SETL_STACK mebibytes, but at most a third of what `ulimit -v` allows. */
#ifndef SETL_STACK_H
#define SETL_STACK_H

#include <signal.h>
#include <stdbool.h>

/* Calls `body` there, or simply calls it if that is where we are. The collector need not have been
 * started. Only one thread may ever do this. */
void setl_on_deep_stack(void (*body)(void *context), void *context);

/* Whether `address` is in the part that can be read, and where that part begins. */
bool setl_stack_holds(const void *address);
const void *setl_stack_floor(void);

/* Whether `frame` is so far from the end that what it calls can rearm the stack. */
bool setl_stack_has_room(const void *frame);

/* Puts back the guard that an overflow went through. False if there was none, or it is still in
 * use. */
bool setl_stack_rearm(void);

/* Installs a handler that runs on the stack for signals. `previous` may be NULL. */
void setl_handle_signal(int number, void (*handler)(int, siginfo_t *, void *),
                        struct sigaction *previous);

#endif

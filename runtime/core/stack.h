/* The deep stack that programs run on. It is guarded, and the collector knows of it.
 * Its size is SETL_STACK mebibytes, or else 1 GiB or half of the memory allowed, whichever is less.
 * It is at most a third of what `ulimit -v` allows. */
#ifndef SETL_STACK_H
#define SETL_STACK_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

/* Calls `body` there, or simply calls it if that is where we are. The collector need not have been
 * started. Only one thread at a time may do this, and each but the first must have joined. */
void setl_on_deep_stack(void (*body)(void *context), void *context);
void setl_stack_join(void);

/* Calls `body` on the thread's own stack, for a host that minds where it runs. It must not use the
 * runtime. */
void setl_on_outer_stack(void (*body)(void *context), void *context);

/* Puts our handler for bad accesses in front again, if the host has since installed its own. */
void setl_stack_guard_again(void);

/* Sizes the stack for a limit on memory. Not to be called from the stack itself. */
void setl_stack_fit(size_t memory);

/* An incremental collector installs a handler for bad accesses that cannot run on a full stack.
 * If it has become so, this puts ours in front again. */
void setl_stack_heed_collector(void);

/* The bytes in use. */
size_t setl_stack_depth(void);

/* Whether it has been much deeper than now, since setl_stack_shrink gave back the unused pages. */
bool setl_stack_was_deep(void);
void setl_stack_shrink(void);

/* Whether `address` is in the part that can be read, and where that part begins. */
bool setl_stack_holds(const void *address);
const void *setl_stack_floor(void);

/* Whether `frame` is so far from the end that what it calls can rearm the stack. */
bool setl_stack_has_room(const void *frame);

/* Puts back the guard that an overflow went through. False if there was none, or it is still in
 * use. */
bool setl_stack_rearm(void);

/* Unless it is NULL, this is told of a bad access by code on this stack, other than an overflow. */
extern void (*volatile setl_on_crash)(const ucontext_t *registers);

/* Installs a handler that runs on the stack for signals. `previous` may be NULL. */
void setl_handle_signal(int number, void (*handler)(int, siginfo_t *, void *),
                        struct sigaction *previous);

#endif

/* The heartbeat, which moves setl_ticks, and the clocks that the scheduler goes by.
 *
 * A beat is a signal from a timer on the thread's processor time, at the kernel's own rate of 100
 * to 1,000 a second. So it needs no thread, interrupts no system call, and costs an idle program
 * nothing. The signal is SIGVTALRM, which debuggers pass on in silence. */
#ifndef SETL_PARALLEL_HEARTBEAT_H
#define SETL_PARALLEL_HEARTBEAT_H

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <ucontext.h>

/* Times are in nanoseconds. */
enum { MICROSECOND = 1000, MILLISECOND = 1000000, SECOND = 1000000000 };

enum { HEARTBEAT_SIGNAL = SIGVTALRM };

/* Runs in the signal's handler, with all others blocked. A *poke* is the same signal from another
 * process. */
typedef void OnBeat(bool is_poke, const ucontext_t *registers);

/* In a process that has no heartbeat, which a forked one has not. `on_beat` says what a poke means
 * if `takes_pokes`; otherwise one ends the process, as it would have. */
void setl_heartbeat_start(OnBeat *on_beat, bool takes_pokes);

/* Adds ten beats a second by the wall clock, for a loop that mostly waits. */
void setl_heartbeat_go_on_waiting(void);

void setl_heartbeat_stop(void);

int64_t setl_wall_time(void);
int64_t setl_processor_time(void);

/* How long the program would have run on one core: without compiling, and with what workers did. */
int64_t setl_work_time(void);

/* Tells that clock that `rounds` of work were done elsewhere, for `own` of this thread's time. */
void setl_work_was_shared(int64_t rounds, int64_t own);

/* The JIT adds to this. */
extern int64_t setl_time_compiling;

typedef struct {
    int64_t work;   /* by that clock */
    int64_t shared; /* how much of it was done elsewhere */
    int64_t wall;
} Moment;

Moment setl_moment_now(void);

/* A moment soon after setl_ticks moved on from `ticks`: within a quarter of the time since. */
Moment setl_moment_after(int64_t ticks);

#endif

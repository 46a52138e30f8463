/* Loops whose rounds may run elsewhere: what generated code and the scheduler ask of each other.
 *
 * A loop always runs as the serial code that it was. Beside it the compiler makes a *task*: a
 * function without effects that runs any range of the rounds, and lists what they would have added
 * to the loop's totals. The program merges those lists in order, and goes on with the serial loop
 * from the first round that is not merged. So the scheduler may give up at any time, for any
 * reason, and it never reports a fault: the serial loop comes to that round, and raises it.
 *
 *   began = setl_ticks; due = began + task->patience;
 *   before each round:
 *       if (setl_ticks >= due) {
 *           if (setl_split_pays(task, pace)) {
 *               split = setl_split_begin(task, captured, pace.left);
 *               while ((partial = setl_split_next(split)) != SETL_OM)
 *                   merge it, and skip setl_rounds_in(partial) rounds;
 *               setl_split_end(split);
 *           }
 *           due = setl_ticks + SETL_TICKS_BETWEEN_OFFERS;
 *       }
 *
 * Each run of a loop has its own `due`, so in a nest or a recursion just the levels that have
 * lasted make offers, the innermost first. Tasks and the routines that they call make offers too: a
 * worker whose clock stands still refuses them for nothing, and one whose clock runs may split
 * again.
 *
 * Most loops cannot begin again while they run. Those keep their times in the task, where the
 * heartbeat reaches them, and so need no register and only test a bit in each round:
 *
 *   task->alarm = task->first_alarm;
 *   before each round:  if (task->alarm & ALARM_RINGS) { offer, as above; clear that bit; }
 *
 * A small recursive routine makes its offers in a twin. The alarm of that task is a *mark* on the
 * stack, which each beat lowers to 0:
 *
 *   on entry:
 *       if (frame > task->alarm) { task->alarm = frame - 1 + task->patience; call the twin; }
 *
 * Merging runs the program's own code. It may print, offer other loops, stop, or fault. After a
 * fault setl_split_end is not called, so unwinding must end the splits that it passes. */
#ifndef SETL_PARALLEL_TASK_H
#define SETL_PARALLEL_TASK_H

#include "runtime/core/sites.h"
#include "runtime/value/value.h"

/* Runs `count` rounds from `first`, both small integers. Round 0 is the first that was left when
 * the split began. Borrows `captured`, and gives a *partial*: a tuple, which may hold om.
 *
 * `captured` is a tuple of all that the rounds read, globals included. So another process needs
 * only that, the started module, and the settings `intslash` and `magic`. Ranges may be run in any
 * order and more than once. The call may fault, or never end. On rounds that the serial loop would
 * never come to it may even crash, since the program's types need not hold there. */
typedef Value SetlRounds(Value first, Value count, Value captured);

enum {
    TASK_CAN_SPLIT = 1,     /* else the loop makes offers only to show its progress */
    TASK_IS_OUTER = 2,      /* no long loop is known to be around it; it calls setl_loop_ended */
    TASK_MAY_LEAVE = 4,     /* it is a search, which may end long before its last round */
    TASK_STOPS_SHORT = 8,   /* its counter does not reach its bound */
    TASK_IS_TIERED = 16,    /* the JIT has made its `run`, and may yet make a better one */
    TASK_HAS_ALARM = 32,    /* in place of `began` and `due` */
    TASK_LOGS_IN_NEST = 64, /* so a round may have any number of events */
};

/* A module has an array of these, `tasks`. A task's number there is the same in every process. */
struct SetlTask {
    int64_t patience; /* in ticks, for the scheduler to change; at 0 a loop offers all its rounds */
    volatile int64_t alarm, first_alarm; /* each twice a `began`, and perhaps ALARM_RINGS */
    SetlRounds *run;                     /* NULL until setl_task_prepare, in the JIT */
    SetlModule *module;
    void *history; /* the scheduler's own; NULL at first */
    uint32_t site; /* of the loop's iterator */
    uint32_t flags;
    uint32_t work;     /* instructions in a round, without callees; 0 if that is unknown */
    uint32_t function; /* the JIT's number for `run` */
    int64_t step;      /* of its counter */
    Value **slots;     /* where `captured` is gathered from, and where `run` puts it */
    uint64_t slot_count;
};

enum { SETL_FIRST_PATIENCE = 2, SETL_TICKS_BETWEEN_OFFERS = 2, ALARM_RINGS = 1 };

/* While this is set, `run` returns after the round in hand, unless its rounds are very short. */
extern volatile int setl_chunk_is_due;

/* The rounds that a partial covers, which is its last item. If they are fewer than were asked for,
 * and the chunk was not due, the next one leaves the loop: that partial is the last to be merged.
 */
uint64_t setl_rounds_in(Value partial);

/* Makes `run` callable, with code as good as its work so far and to come would repay. It is for the
 * process that is about to fork. */
void setl_task_prepare(SetlTask *task);

/* About how many seconds that would take, the first time. */
double setl_task_preparation(const SetlTask *task);

/* The JIT's answers to those two, for a task that one worker runs for so many seconds in all. NULL
 * in an executable. */
typedef struct {
    SetlRounds *(*compile)(const SetlTask *task, double work);
    double (*seconds)(const SetlTask *task, double work);
} SetlTaskCompiler;

extern const SetlTaskCompiler *setl_task_compiler;

/* The rest is the scheduler's. */

/* Does it spend its time in callees, and so need no optimised code of its own? */
bool setl_task_only_calls(const SetlTask *task);

/* Counts ticks, of well under a millisecond, while offers are wanted. It stays below 2^60. */
extern volatile int64_t setl_ticks;

void setl_task_set_patience(SetlTask *task, int64_t ticks);

/* Has each beat ring the alarms of this module's tasks, by the second function. */
void setl_alarms_add(SetlModule *module);
void setl_alarms_ring(void);

/* Called when a module that has tasks starts, before any of its code runs. */
void setl_tasks_start(SetlModule *module);

typedef struct {
    int64_t began;       /* the clock when this run of the loop did */
    uint64_t done, left; /* rounds; `left` is at least 1, and below 2^60 */
    bool is_listed;      /* a split must first make a tuple of the elements that are left */
} SetlPace;

/* An offer. It must be cheap to refuse, and is refused without TASK_CAN_SPLIT. */
bool setl_split_pays(SetlTask *task, SetlPace pace);

/* A TASK_IS_OUTER loop has ended, other than by a fault. */
void setl_loop_ended(SetlTask *task);

typedef struct SetlSplit SetlSplit;

/* Follows an offer that was taken. `captured` stays alive and unchanged until the split ends. It
 * may hold routines, atoms and a query's index, which cannot all be sent to another machine. */
SetlSplit *setl_split_begin(SetlTask *task, Value captured, uint64_t rounds);

/* The partial for the rounds that follow those given so far, owned. Om if there are no more: all
 * are done, one leaves the loop or faults, or the scheduler gives up. */
Value setl_split_next(SetlSplit *split);

/* May come before the last partial. */
void setl_split_end(SetlSplit *split);

#endif

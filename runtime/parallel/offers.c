/* Which offers are taken: those whose measured pace, by pace.h, promises a gain, by price.h.
 *
 * A loop first offers after a beat, which measures that run. One that proves long is then asked to
 * offer at each entry, and is judged by the pace that it had before. So in a nest or a recursion
 * each level is split once it is known to be worth it, and then no level below it is. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "runtime/core/fault.h"
#include "runtime/core/observers.h"
#include "runtime/parallel/balance.h"
#include "runtime/parallel/head_start.h"
#include "runtime/parallel/pace.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/price.h"
#include "runtime/parallel/progress.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/scout.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/walks.h"
#include "runtime/parallel/worker.h"

enum {
    ROUNDS_PER_HAND = 4,
    FEW_HANDS = 8,                      /* which an inner loop can keep busy */
    FEW_FAR_ROUNDS = 100 * MILLISECOND, /* which is less than an MPI job takes to start */
    MOST_REFUSALS = 8,                  /* in a row, of offers at entry */
    MOST_LEVELS = 12,                   /* of a recursion, that are judged in one beat */
    MOST_FORCED_DEPTH = 2,
};

static History *histories;

History *setl_history_of(SetlTask *task)
{
    if (!task->history && (task->history = calloc(1, sizeof(History)))) {
        *(History *)task->history = (History){.next = histories, .task = task};
        histories = task->history;
    }
    return task->history;
}

/* The clocks start again, and what was learnt at one level of a recursion is wrong for the next. */
static void forget_histories(void)
{
    for (History *history = histories; history; history = history->next) {
        *history = (History){.next = history->next, .task = history->task};
        if (!setl_parallel.forcing)
            setl_task_set_patience(history->task, SETL_FIRST_PATIENCE);
    }
}

static void on_beat(bool is_poke, const ucontext_t *registers)
{
    (void)is_poke;
    if (setl_pool_watch_time())
        setl_abandon_lists();
    setl_head_start_on_beat(registers);
    setl_job_watch_time(registers);
}

static void on_unwinding(const void *frame)
{
    setl_scout_unwind(frame);
    setl_splits_unwind(frame);
    setl_head_start_unwind(frame);
    setl_progress_unwind(frame);
}

static void forget_parent(bool is_worker)
{
    setl_parallel.shows_progress = false;
    setl_progress_forget();
    setl_ranks_forget();
    setl_head_start_forget();
    setl_splits_forget(is_worker);
    setl_balance_forget();
    setl_pace_forget(NULL);
    forget_histories();
}

static void in_new_worker(void)
{
    forget_parent(true);
}

void setl_scheduler_forget(void)
{
    setl_pool_forget();
    forget_parent(false);
}

static void in_forked_program(void)
{
    setl_scheduler_forget();
    setl_heartbeat_start(on_beat, false);
}

static void start_scheduler(void)
{
    static bool is_started;
    if (is_started)
        return;
    is_started = true;
    setl_on_unwinding = on_unwinding;
    setl_on_new_worker = in_new_worker;
    pthread_atfork(NULL, NULL, in_forked_program);
    setl_heartbeat_start(on_beat, false);
    if (!setl_parallel.shows_progress)
        return;
    setl_heartbeat_go_on_waiting();
    setl_before_output = setl_progress_before_output;
}

static bool has_other_uses(void)
{
    return setl_parallel.shows_progress || setl_parallel.forcing || setl_parallel.rank_cores;
}

void setl_tasks_start(SetlModule *module)
{
    setl_parallel_settle();
    if (!setl_may_have_jobs() && !has_other_uses())
        return;
    start_scheduler();
    for (SetlTask *task = module->tasks; task < module->tasks + module->task_count; task++)
        setl_task_set_patience(
            task, setl_parallel.forcing || setl_head_start_suits(task) ? 0 : SETL_FIRST_PATIENCE);
    setl_alarms_add(module);
}

unsigned setl_seats_for(const History *history)
{
    unsigned seats = setl_worker_jobs() ? setl_worker_jobs() : setl_jobs();
    return history->most_seats && history->most_seats < seats ? history->most_seats : seats;
}

unsigned setl_hands_for(const History *history)
{
    return setl_seats_for(history) + setl_ranks_cores();
}

bool setl_is_too_risky(const History *history, double pace, uint64_t left)
{
    bool is_growing = history->sure_pace && pace > 2 * history->sure_pace;
    unsigned far_cores = setl_ranks_cores();
    return far_cores && left < (uint64_t)ROUNDS_PER_HAND * (far_cores + setl_jobs()) &&
           (is_growing || pace * (double)left < FEW_FAR_ROUNDS);
}

/* Few rounds cannot keep every hand busy, which the loops inside them may have been doing. And long
 * ones are not probed, so a log that may be huge is no risk to take for the lesser part of the
 * work. */
static bool is_better_split_inside(const History *history, SetlPace run, Moment lasted,
                                   unsigned hands)
{
    if (history->task->flags & TASK_LOGS_IN_NEST && 2 * lasted.shared > lasted.work &&
        hands <= FEW_HANDS)
        return true;
    if (run.left >= (uint64_t)ROUNDS_PER_HAND * hands)
        return false;
    if (run.done && setl_is_too_risky(history, history->pace, run.left))
        return true;
    return lasted.shared > (lasted.work - lasted.shared) * ROUNDS_PER_HAND * hands;
}

static bool is_warming(const SetlTask *task, SetlPace run, Moment lasted)
{
    return run.done &&
           (double)lasted.work < fmin(setl_task_preparation(task) * SECOND, LONGEST_WARMING);
}

static void set_patience(SetlTask *task, int64_t ticks)
{
    setl_task_set_patience(task, setl_head_start_is_watching(task) ? 0 : ticks);
}

static bool judge(History *history, SetlPace run, const void *frame, unsigned hands)
{
    SetlTask *task = history->task;
    Moment lasted = run.done ? setl_time_since_start(run) : (Moment){0};
    bool is_measured = setl_pace_measure(history, run, frame, lasted);
    if (run.done && is_measured)
        setl_pace_forecast(history, lasted, hands);
    if (!(task->flags & TASK_CAN_SPLIT))
        return false;
    /* A run that a beat found in progress is worth timing the next one for. */
    if (run.done)
        history->refusals = 0;
    bool is_paused = history->last.work < history->paused_until;
    set_patience(task, is_paused || history->refusals++ >= MOST_REFUSALS ? SETL_FIRST_PATIENCE : 0);
    if (is_paused || (run.done && !is_measured) || run.done < history->serial_until)
        return false;
    if (setl_pace_is_unsettled() || history->last.work < history->saving_until ||
        is_warming(task, run, lasted) || is_better_split_inside(history, run, lasted, hands))
        return false;
    return setl_promises_gain(history, hands);
}

static bool takes_forced_offer(History *history, SetlPace run)
{
    setl_pace_measure(history, run, NULL, (Moment){0});
    if (!(history->task->flags & TASK_CAN_SPLIT) || run.done < history->serial_until)
        return false;
    if (setl_parallel.forcing == FORCED_IN_PROCESS)
        return setl_open_splits() < MOST_FORCED_DEPTH;
    return !setl_open_splits() && setl_worker_jobs() != 1;
}

/* Every level of a deep recursion has lasted, and may offer on the way back. */
static bool is_one_of_many(History *history, SetlPace run)
{
    if (history->levels_at != setl_ticks + history->splits) {
        history->levels_at = setl_ticks + history->splits;
        history->levels = 0;
    }
    return run.done && history->levels++ >= MOST_LEVELS;
}

bool setl_split_pays(SetlTask *task, SetlPace pace)
{
    const void *frame = __builtin_frame_address(0);
    if (setl_parallel.shows_progress && task->flags & TASK_IS_OUTER && !setl_open_splits())
        setl_progress_note(task, pace, frame);
    bool is_first = !task->history;
    History *history = setl_history_of(task);
    if (!history || setl_interrupted || setl_is_scout())
        return false;
    if (setl_parallel.forcing)
        return takes_forced_offer(history, pace);
    if (is_one_of_many(history, pace))
        return false;
    is_first &= !setl_worker_jobs() && !setl_open_splits();
    bool is_wanted = setl_head_start_wants(task, pace, is_first, frame);
    /* A short program never asks the system how many cores it has. */
    if (is_wanted || (is_first && !pace.done)) {
        setl_pace_measure(history, pace, frame, (Moment){0});
        return is_wanted;
    }
    unsigned hands = setl_hands_for(history);
    if (hands > 1 && !setl_open_splits())
        return judge(history, pace, frame, hands);
    set_patience(task, SETL_FIRST_PATIENCE);
    if (setl_jobs() == 1 && !has_other_uses())
        setl_heartbeat_stop();
    return false;
}

void setl_loop_ended(SetlTask *task)
{
    setl_head_start_loop_ended(task);
    setl_pace_forget(task);
    setl_progress_end(task, __builtin_frame_address(0));
}

/* Which offers are taken. A loop is split when its measured pace promises a gain of several times
 * what splitting costs, so a wrong guess loses little.
 *
 * A loop first offers after a beat, which measures that run. One that proves long is then asked to
 * offer at each entry, and is judged by the pace that it had before. So in a nest or a recursion
 * each level is split once it is known to be worth it, and then no level below it is. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/core/observers.h"
#include "runtime/parallel/balance.h"
#include "runtime/parallel/head_start.h"
#include "runtime/parallel/history.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/progress.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/worker.h"

enum {
    LEAST_OVERHEAD = 200 * MICROSECOND, /* of a split, with workers that have stayed */
    LEAST_MEASURED = MILLISECOND,       /* a shorter stretch of a run says too little */
    LONGEST_WARMING = 20 * MILLISECOND, /* by then the JIT has optimised a short round */
    /* Starting two workers takes more than their forks: they end too, and pages are copied. */
    COLD_FORKS = 4,
    COLD_TIME = MILLISECOND,
    LISTING = 40, /* an element of a set */
    MARGIN = 2,
    /* Merging may well cost more than rounds that are this short, so trying must be cheap. */
    SHORT_ROUND = 50,
    SHORT_ROUND_MARGIN = 10,
    SEARCH_HORIZON = 4, /* a search is expected to go on for so many times what it has lasted */
    ROUNDS_PER_HAND = 4,
    FEW_FAR_ROUNDS = 100 * MILLISECOND, /* which is less than an MPI job takes to start */
    MOST_REFUSALS = 8,                  /* in a row, of offers at entry */
    MOST_FORCED_DEPTH = 2,
};

/* Each refusal lowers a measured overhead, which may have been due to a passing load. */
static const double OVERHEAD_DECAY = 0.99;
static const double OVERHEAD_MARGIN = 1.25;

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
            history->task->patience = SETL_FIRST_PATIENCE;
    }
}

static void on_beat(bool is_poke, const ucontext_t *registers)
{
    (void)is_poke;
    setl_job_watch_time();
    setl_pool_watch_time();
    setl_head_start_on_beat(registers);
}

static void on_unwinding(const void *frame)
{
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
    forget_histories();
}

static void in_new_worker(void)
{
    forget_parent(true);
}

static void in_forked_program(void)
{
    setl_pool_forget();
    forget_parent(false);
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
        if (setl_parallel.forcing || setl_head_start_suits(task))
            task->patience = 0;
}

unsigned setl_seats_for(const History *history)
{
    unsigned seats = setl_worker_jobs() ? setl_worker_jobs() : setl_jobs();
    return history->most_seats && history->most_seats < seats ? history->most_seats : seats;
}

/* Runs that begin between the same two beats can be told apart only while each offers at entry. */
static bool is_same_run(const SetlTask *task, SetlPace a, SetlPace b)
{
    if (!a.done && task->patience)
        return false;
    return a.began == b.began && a.done + a.left == b.done + b.left && a.done < b.done;
}

/* A lower bound on how long the run has lasted. */
static Moment time_since_start(SetlPace run)
{
    Moment now = setl_moment_now(), start = setl_moment_after(run.began);
    return (Moment){now.work - start.work, now.shared - start.shared, now.wall - start.wall};
}

/* Notes the offer, and gives the pace since the last or since the start; 0 if that is unknown. */
static double measure(History *history, SetlPace run, const void *frame, Moment lasted)
{
    Sample last = history->last;
    history->last = (Sample){run, frame, setl_work_time(), setl_time_compiling};
    if (!is_same_run(history->task, last.run, run)) {
        history->serial_until = 0;
        history->is_recursive |= run.done && frame > last.frame && run.began <= last.run.began;
        /* A run that begins inside another is no more than one of its rounds. */
        if (history->is_recursive && !run.done && frame < last.frame)
            return history->pace / (double)run.left;
        return run.done && lasted.work >= LEAST_MEASURED ? (double)lasted.work / run.done : 0;
    }
    int64_t stretch = history->last.work - last.work;
    bool mixes_tiers = last.compiling != setl_time_compiling && stretch < LONGEST_WARMING;
    if (mixes_tiers || (last.run.done && stretch < LEAST_MEASURED))
        return 0;
    return (double)stretch / (double)(run.done - last.run.done);
}

static double rounds_expected(const History *history, SetlPace run)
{
    if (!(history->task->flags & TASK_MAY_LEAVE))
        return (double)run.left;
    return fmin((double)run.left,
                run.done ? (double)run.done * SEARCH_HORIZON : (double)history->reach);
}

bool setl_is_too_risky(double pace, uint64_t left)
{
    unsigned far_cores = setl_ranks_cores();
    return far_cores && left < (uint64_t)ROUNDS_PER_HAND * (far_cores + setl_jobs()) &&
           pace * (double)left < FEW_FAR_ROUNDS;
}

/* Few rounds cannot keep every hand busy, which the loops inside them may have been doing. */
static bool is_better_split_inside(const History *history, SetlPace run, Moment lasted,
                                   unsigned hands)
{
    if (run.left >= (uint64_t)ROUNDS_PER_HAND * hands)
        return false;
    if (run.done && setl_is_too_risky(history->pace, run.left))
        return true;
    return lasted.shared > (lasted.work - lasted.shared) * ROUNDS_PER_HAND * hands;
}

double setl_starting_cost(const SetlTask *task)
{
    double forks = COLD_TIME + COLD_FORKS * (double)setl_pool_costs().fork_time;
    return (setl_pool_is_warm(task) ? 0 : forks) + setl_task_preparation(task) * SECOND;
}

/* Each round of a walk may count a holder of its element, and so have a new worker copy a page. */
static double copying_cost(const SetlTask *task, double rounds)
{
    if (task->step || setl_pool_is_warm(task))
        return 0;
    return fmin(rounds, (double)setl_memory_in_use() / PAGE_BYTES) * PAGE_COPY;
}

/* What must be paid once is paid when the runs that went without have lost as much. */
static bool promises_gain(History *history, SetlPace run, unsigned hands)
{
    double rounds = rounds_expected(history, run);
    history->expected = rounds * history->pace;
    double listing = run.is_listed ? (double)run.left * LISTING : 0;
    double gain = history->expected * (1 - 1 / fmin(hands, fmax(rounds, 1))) -
                  OVERHEAD_MARGIN * fmax(history->overhead, LEAST_OVERHEAD + listing);
    if (gain <= 0) {
        history->overhead *= OVERHEAD_DECAY;
        return false;
    }
    bool is_doubtful = history->pace < SHORT_ROUND && !history->has_paid;
    double margin = is_doubtful ? SHORT_ROUND_MARGIN : MARGIN;
    history->refusals = 0;
    if (gain + history->forgone >=
        margin * setl_starting_cost(history->task) + copying_cost(history->task, rounds))
        return setl_balance_allows(gain);
    history->forgone += run.done ? 0 : gain;
    return false;
}

static bool is_warming(const SetlTask *task, SetlPace run, Moment lasted)
{
    return run.done &&
           (double)lasted.work < fmin(setl_task_preparation(task) * SECOND, LONGEST_WARMING);
}

static void set_patience(SetlTask *task, int64_t ticks)
{
    task->patience = setl_head_start_is_watching(task) ? 0 : ticks;
}

static bool judge(History *history, SetlPace run, const void *frame, unsigned hands)
{
    SetlTask *task = history->task;
    Moment lasted = run.done ? time_since_start(run) : (Moment){0};
    double pace = measure(history, run, frame, lasted);
    if (pace > 0)
        history->pace = pace;
    /* A run that a beat found in progress is worth timing the next one for. */
    if (run.done)
        history->refusals = 0;
    bool is_paused = history->last.work < history->paused_until;
    set_patience(task, is_paused || history->refusals++ >= MOST_REFUSALS ? SETL_FIRST_PATIENCE : 0);
    if (is_paused || (run.done && pace <= 0) || run.done < history->serial_until)
        return false;
    if (is_warming(task, run, lasted) || is_better_split_inside(history, run, lasted, hands))
        return false;
    return promises_gain(history, run, hands);
}

static bool takes_forced_offer(History *history, SetlPace run)
{
    measure(history, run, NULL, (Moment){0});
    if (run.done < history->serial_until)
        return false;
    if (setl_parallel.forcing == FORCED_IN_PROCESS)
        return setl_open_splits() < MOST_FORCED_DEPTH;
    return !setl_open_splits() && setl_worker_jobs() != 1;
}

bool setl_split_pays(SetlTask *task, SetlPace pace)
{
    const void *frame = __builtin_frame_address(0);
    if (setl_parallel.shows_progress && task->flags & TASK_IS_OUTER && !setl_open_splits())
        setl_progress_note(task, pace, frame);
    bool is_first = !task->history;
    History *history = task->flags & TASK_CAN_SPLIT ? setl_history_of(task) : NULL;
    if (!history || setl_interrupted)
        return false;
    if (setl_parallel.forcing)
        return takes_forced_offer(history, pace);
    is_first &= !setl_worker_jobs() && !setl_open_splits();
    bool is_wanted = setl_head_start_wants(task, pace, is_first, frame);
    /* A short program never asks the system how many cores it has. */
    if (is_wanted || (is_first && !pace.done)) {
        measure(history, pace, frame, (Moment){0});
        return is_wanted;
    }
    unsigned hands = setl_seats_for(history) + setl_ranks_cores();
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
    setl_progress_end(task, __builtin_frame_address(0));
}

#include "runtime/parallel/pace.h"

#include <math.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/index/index.h"

enum {
    LEAST_MEASURED = MILLISECOND,   /* a shorter stretch of a run says too little */
    LONG_STRETCH = 6 * MILLISECOND, /* a longer one may have gone mostly on one round */
    SEARCH_HORIZON = 4, /* a search is expected to go on for so many times what it has lasted */
    WAITING_SHARE = 100,
    SAVING_PER_MEMBER = 20, /* nanoseconds; enough where scans are a quarter of the work */
    SETTLING_PER_MEBIBYTE = 20 * MILLISECOND, /* enough to scan, sort and index all the heap */
};

/* It holds until a time by the work clock, unless its loop revises it. */
typedef struct {
    const SetlTask *task;
    double until;
} Forecast;

static Forecast unsettled, outer;

/* Runs that begin between the same two beats can be told apart only while each offers at entry. */
static bool is_same_run(const SetlTask *task, SetlPace a, SetlPace b)
{
    if (!a.done && task->patience)
        return false;
    return a.began == b.began && a.done + a.left == b.done + b.left && a.done < b.done;
}

Moment setl_time_since_start(SetlPace run)
{
    Moment now = setl_moment_now(), start = setl_moment_after(run.began);
    return (Moment){now.work - start.work, now.shared - start.shared, now.wall - start.wall};
}

static bool take_pace(History *history, double stretch, uint64_t rounds)
{
    double pace = stretch / (double)rounds;
    if (pace <= 0)
        return false;
    bool is_first_of_many = !history->pace && stretch < LONG_STRETCH;
    history->sure_pace = is_first_of_many ? pace : fmin(pace, history->pace);
    history->pace = pace;
    return true;
}

/* The rounds that the last run had left can have taken no longer than all that has happened since.
 */
static void note_entry(History *history, Sample last)
{
    history->gap = (double)(history->last.work - last.work);
    if (last.frame == history->last.frame && last.run.left &&
        !(history->task->flags & TASK_MAY_LEAVE))
        history->pace = fmin(history->pace, (history->gap + 1) / (double)last.run.left);
}

static bool measure_new_run(History *history, Sample last, Moment lasted)
{
    SetlPace run = history->last.run;
    const void *frame = history->last.frame;
    history->serial_until = history->must_run_alone ? UINT64_MAX : 0;
    history->must_run_alone = false;
    history->is_recursive |= run.done && frame > last.frame && run.began <= last.run.began;
    if (run.done)
        return lasted.work >= LEAST_MEASURED && take_pace(history, (double)lasted.work, run.done);
    /* A run that begins inside another is no more than one of its rounds. */
    if (history->is_recursive && frame < last.frame)
        return take_pace(history, history->pace, run.left);
    if (last.frame)
        note_entry(history, last);
    return false;
}

static double longest_settling(void)
{
    return (double)setl_memory_in_use() / MEBIBYTE * SETTLING_PER_MEBIBYTE;
}

/* Workers would each buy the index that scans are paying for, in every run, and the program never.
 * The wait is bounded, since the scans may be of a new container in each round. */
static void note_savings(History *history, Sample last)
{
    if (last.scans == setl_savings.scans)
        history->saving_until = 0;
    else if (!history->saving_until)
        history->saving_until =
            history->last.work +
            (int64_t)fmin(setl_savings.price * SAVING_PER_MEMBER, longest_settling());
}

bool setl_pace_measure(History *history, SetlPace run, const void *frame, Moment lasted)
{
    Sample last = history->last;
    history->last = (Sample){run, frame, setl_work_time(), setl_time_compiling, setl_savings.scans};
    note_savings(history, last);
    if (!is_same_run(history->task, last.run, run))
        return measure_new_run(history, last, lasted);
    int64_t stretch = history->last.work - last.work;
    bool mixes_tiers = last.compiling != setl_time_compiling && stretch < LONGEST_WARMING;
    if (mixes_tiers || (last.run.done && stretch < LEAST_MEASURED))
        return false;
    return take_pace(history, (double)stretch, run.done - last.run.done);
}

double setl_rounds_expected(const History *history, SetlPace run)
{
    if (!(history->task->flags & TASK_MAY_LEAVE))
        return (double)run.left;
    return fmin((double)run.left,
                run.done ? (double)run.done * SEARCH_HORIZON : (double)history->reach);
}

void setl_pace_forecast(const History *history, Moment lasted, unsigned hands)
{
    const SetlTask *task = history->task;
    double now = (double)history->last.work;
    double ahead = setl_rounds_expected(history, history->last.run) * history->pace;
    double wait = fmin(ahead / hands / WAITING_SHARE, longest_settling());
    setl_pace_forget(task);
    if ((double)lasted.work < wait)
        unsettled = (Forecast){task, now + 2 * (history->pace + LONG_STRETCH)};
    else if ((task->flags & (TASK_IS_OUTER | TASK_MAY_LEAVE)) == TASK_IS_OUTER &&
             now + ahead > outer.until)
        outer = (Forecast){task, now + ahead};
}

static double time_left(const Forecast *forecast)
{
    return forecast->task ? fmax(forecast->until - (double)setl_work_time(), 0) : 0;
}

bool setl_pace_is_unsettled(void)
{
    return time_left(&unsettled) > 0;
}

double setl_work_ahead(void)
{
    return time_left(&outer);
}

void setl_pace_forget(const SetlTask *task)
{
    if (!task || task == unsettled.task)
        unsettled = (Forecast){0};
    if (!task || task == outer.task)
        outer = (Forecast){0};
}

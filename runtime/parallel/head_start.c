/* Workers are started and served from the signal's handler, but only when that has interrupted
 * generated code. No lock is held then, and all of the runtime's data is whole but for the free
 * lists, which the handler never touches and a worker drops. */
#include "runtime/parallel/head_start.h"

#include <stdatomic.h>

#include "runtime/arch/processor.h"
#include "runtime/core/code_map.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/price.h"
#include "runtime/parallel/ranks.h"

enum {
    MOST_ROUNDS = 256,       /* so that a short program pays a few microseconds at most */
    ROUNDS_PER_FAR_CORE = 8, /* with more, losing one round's time matters little */
    LONG_ROUND = 6 * MILLISECOND,
    MARGIN = 2, /* times what starting costs, that the round must have lasted */
    BRIEF_BUDGET = 50 * MILLISECOND,
    RED_ZONE = 256,
};

typedef enum { STAGE_NONE, STAGE_ASKING, STAGE_WATCHING, STAGE_RUNNING, STAGE_ENDING } Stage;

static struct {
    Stage stage;
    Job job;
    const void *frame;
    SetlPace run;  /* at the last offer; some short rounds may have followed it */
    int64_t ticks; /* then */
    bool has_ranks;
    Crew crew;
} start;

static void enter_stage(Stage stage)
{
    atomic_signal_fence(memory_order_seq_cst);
    start.stage = stage;
    atomic_signal_fence(memory_order_seq_cst);
}

bool setl_head_start_suits(const SetlTask *task)
{
    const unsigned needed = TASK_CAN_SPLIT | TASK_IS_OUTER;
    return (task->flags & needed) == needed;
}

static void call_off(void)
{
    if (start.stage == STAGE_RUNNING || start.stage == STAGE_ENDING)
        setl_crew_end(&start.crew);
    else if (start.has_ranks && setl_ranks_link())
        setl_ranks_finish(&start.job);
    if (start.job.captured)
        setl_release(start.job.captured);
    setl_head_start_forget();
}

void setl_head_start_forget(void)
{
    enter_stage(STAGE_NONE);
    start.job = (Job){0};
    start.has_ranks = false;
}

/* While it is watched its patience stays 0. So any other run of the loop makes an offer at entry,
 * which ends the head start, and every other offer is from the run that it is for. */
bool setl_head_start_wants(SetlTask *task, SetlPace run, bool is_first, const void *frame)
{
    if (start.stage == STAGE_NONE) {
        if (!is_first || run.done || !setl_head_start_suits(task) || run.left < 2 ||
            run.left > MOST_ROUNDS + (uint64_t)ROUNDS_PER_FAR_CORE * setl_ranks_cores())
            return false;
        start.job.task = task;
        start.frame = frame;
        start.run = run;
        start.ticks = setl_ticks;
        enter_stage(STAGE_ASKING);
        return true;
    }
    if (task != start.job.task)
        return false;
    /* Only now is it known which round has lasted. */
    const History *history = task->history;
    if (run.done <= start.run.done ||
        (start.stage == STAGE_RUNNING && setl_is_too_risky(history, history->pace, run.left))) {
        call_off();
        return false;
    }
    start.run = run;
    start.ticks = setl_ticks;
    if (start.stage == STAGE_WATCHING)
        return false;
    enter_stage(STAGE_ENDING);
    return true;
}

bool setl_head_start_is_watching(const SetlTask *task)
{
    return task == start.job.task;
}

/* Packing may allocate, so the ranks cannot be briefed later. */
bool setl_head_start_keeps(const Job *job)
{
    if (start.stage != STAGE_ASKING)
        return false;
    start.job = *job;
    setl_retain(job->captured);
    start.has_ranks = setl_ranks_cores() && setl_ranks_begin(job, BRIEF_BUDGET);
    enter_stage(STAGE_WATCHING);
    return true;
}

bool setl_head_start_hand_over(Job *job, Crew *crew)
{
    if (start.stage != STAGE_ENDING) {
        call_off();
        return false;
    }
    *job = start.job;
    *crew = start.crew;
    crew->job = job;
    crew->is_ahead = false;
    setl_ledger_skip_to(&crew->ledger, start.run.done);
    setl_head_start_forget();
    return true;
}

static void launch_if_due(void)
{
    SetlTask *task = start.job.task;
    double lasted = (double)(setl_work_time() - setl_moment_after(start.ticks).work);
    History *history = task->history;
    if (lasted < LONG_ROUND || setl_is_too_risky(history, lasted, start.run.left))
        return;
    history->pace = history->outlook = lasted;
    unsigned seats = setl_seats_for(history);
    if ((seats < 2 && !start.has_ranks) || lasted < MARGIN * setl_starting_cost(history) ||
        !setl_can_afford(0, setl_copying_cost(history)))
        return;
    setl_pool_abandon();
    setl_crew_begin(&start.crew, &start.job, start.run.done + 1, start.run.done + start.run.left,
                    lasted, seats, STAY_NOT);
    start.crew.is_ahead = true;
    start.crew.far_hands = start.has_ranks ? setl_ranks_cores() : 0;
    enter_stage(STAGE_RUNNING);
}

static void serve(void *unused)
{
    (void)unused;
    if (start.stage == STAGE_WATCHING)
        launch_if_due();
    if (start.stage == STAGE_RUNNING)
        setl_crew_serve(&start.crew, false);
}

/* The JIT and the workers need the deep stack. */
void setl_head_start_on_beat(const ucontext_t *registers)
{
    Registers interrupted = setl_registers_of(registers);
    bool is_wanted =
        start.stage == STAGE_RUNNING || (start.stage == STAGE_WATCHING && start.run.left > 1);
    if (!is_wanted || !setl_code_map_at(interrupted.instruction) || setl_is_in_trial() ||
        !setl_stack_holds(interrupted.top) || !setl_stack_has_room(interrupted.top))
        return;
    setl_switch_stack(NULL, serve, (char *)(((uintptr_t)interrupted.top - RED_ZONE) & -RED_ZONE));
}

void setl_head_start_loop_ended(const SetlTask *task)
{
    if (task == start.job.task)
        call_off();
}

void setl_head_start_unwind(const void *frame)
{
    if (start.stage != STAGE_NONE && start.frame < frame)
        call_off();
}

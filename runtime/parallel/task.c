/* Tasks, as the scheduler sees them. */
#include "runtime/parallel/task.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "runtime/parallel/history.h"
#include "runtime/parallel/settings.h"
#include "runtime/value/tuple.h"

const SetlTaskCompiler *setl_task_compiler;
volatile int setl_chunk_is_due;

typedef struct Alarms {
    SetlModule *module;
    struct Alarms *next;
} Alarms;

static Alarms *alarms;

void setl_task_set_patience(SetlTask *task, int64_t ticks)
{
    task->patience = ticks;
    task->first_alarm = 2 * setl_ticks + (ticks ? 0 : ALARM_RINGS);
}

void setl_alarms_add(SetlModule *module)
{
    Alarms *added = malloc(sizeof *added);
    if (!added)
        return;
    *added = (Alarms){module, alarms};
    atomic_signal_fence(memory_order_release);
    alarms = added;
}

void setl_alarms_ring(void)
{
    for (const Alarms *each = alarms; each; each = each->next)
        for (size_t i = 0; i < each->module->task_count; i++) {
            SetlTask *task = &each->module->tasks[i];
            task->alarm = task->flags & TASK_HAS_ALARM ? task->alarm | ALARM_RINGS : 0;
            setl_task_set_patience(task, task->patience);
        }
}

uint64_t setl_rounds_in(Value partial)
{
    return (uint64_t)setl_small_value(setl_tuple_item(partial, setl_tuple_length(partial) - 1));
}

/* When splitting is forced, half the tasks are taken to. */
bool setl_task_only_calls(const SetlTask *task)
{
    enum { LEAST_NANOSECONDS = 100 }; /* for each of its instructions; quick code takes a few */
    const History *history = task->history;
    if (setl_parallel.forcing)
        return task->site % 2;
    return history && task->work && history->pace >= (double)task->work * LEAST_NANOSECONDS;
}

/* When splitting is forced, half the tasks are taken to be endless. */
static double seconds_of_work(const SetlTask *task)
{
    const History *history = task->history;
    if (setl_parallel.forcing)
        return task->site / 2 % 2 ? INFINITY : 0;
    return history ? (history->worked + history->outlook) / SECOND : 0;
}

void setl_task_prepare(SetlTask *task)
{
    if (!task->run)
        task->flags |= TASK_IS_TIERED;
    if (task->flags & TASK_IS_TIERED)
        task->run = setl_task_compiler->compile(task, seconds_of_work(task));
}

double setl_task_preparation(const SetlTask *task)
{
    return task->run ? 0 : setl_task_compiler->seconds(task, seconds_of_work(task));
}

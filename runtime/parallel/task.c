/* Tasks, as the scheduler sees them. */
#include "runtime/parallel/task.h"

#include "runtime/parallel/history.h"
#include "runtime/parallel/settings.h"
#include "runtime/value/tuple.h"

const SetlTaskCompiler *setl_task_compiler;
volatile int setl_chunk_is_due;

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

void setl_task_prepare(SetlTask *task)
{
    if (!task->run)
        task->run = setl_task_compiler->compile(task);
}

double setl_task_preparation(const SetlTask *task)
{
    return task->run ? 0 : setl_task_compiler->seconds(task);
}

/* Tasks, as the scheduler sees them. */
#include "runtime/parallel/task.h"

#include "runtime/value/tuple.h"

const SetlTaskCompiler *setl_task_compiler;
volatile int setl_chunk_is_due;

uint64_t setl_rounds_in(Value partial)
{
    return (uint64_t)setl_small_value(setl_tuple_item(partial, setl_tuple_length(partial) - 1));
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

/* Splitting loops. With SETL_SPLIT_ALWAYS, every loop runs as tiny chunks in this process. */
#include <stdlib.h>

#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/parallel/task.h"

struct SetlSplit {
    SetlTask *task;
    Value captured;
    uint64_t rounds, next;
};

volatile int64_t setl_ticks;
static bool is_forced;
static int depth;

void setl_tasks_start(SetlModule *module)
{
    is_forced = getenv("SETL_SPLIT_ALWAYS");
    for (uint64_t i = 0; is_forced && i < module->task_count; i++)
        module->tasks[i].patience = 0;
}

bool setl_split_pays(SetlTask *task, SetlPace pace)
{
    (void)pace;
    return is_forced && task->flags & TASK_CAN_SPLIT && depth < 2;
}

void setl_loop_ended(SetlTask *task)
{
    (void)task;
}

SetlSplit *setl_split_begin(SetlTask *task, Value captured, uint64_t rounds)
{
    setl_task_prepare(task);
    SetlSplit *split = setl_block_new(sizeof *split);
    *split = (SetlSplit){task, captured, rounds, 0};
    return split;
}

static Value run_rounds(size_t count, Value *arguments)
{
    const SetlSplit *split = (const SetlSplit *)arguments[0];
    return split->task->run(setl_small((int64_t)split->next), setl_small((int64_t)count),
                            split->captured);
}

Value setl_split_next(SetlSplit *split)
{
    static unsigned turn;
    uint64_t left = split->rounds - split->next, count = 1 + turn++ % 3 + split->next / 8;
    if (!left)
        return SETL_OM;
    count = count < left ? count : left;
    depth++;
    Value partial = setl_call_on_trial(run_rounds, count, &(Value){(Value)split});
    depth--;
    if (!partial)
        return SETL_OM;
    split->next = setl_rounds_in(partial) < count ? split->rounds : split->next + count;
    return partial;
}

void setl_split_end(SetlSplit *split)
{
    setl_block_free(split, sizeof *split);
}

/* A task's cache goes from each chunk to the next of the same job, and to no other. */
#include <assert.h>

#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/parallel/job.h"
#include "runtime/value/tuple.h"

static Job outer, inner;

static Value run_chunk(const Job *job, Header *chunk)
{
    chunk->count = 1;
    Value partial = setl_job_run(job, chunk);
    return partial ? setl_tuple_item(partial, 0) : 0;
}

/* Its cache counts its chunks. Round 1 runs another job, round 2 faults, and round 3 adds nothing.
 */
static Value count_chunks(Value first, Value count, Value captured)
{
    Value cache = setl_task_recall(setl_small(0), setl_tuple_item(captured, 0));
    if (first == setl_small(1))
        assert(run_chunk(&inner, &(Header){0}) == setl_small(201));
    if (first == setl_small(2))
        setl_task_keep(setl_small(0), setl_add(cache, SETL_TRUE), SETL_TRUE);
    cache = setl_add(cache, setl_small(first != setl_small(3)));
    setl_task_keep(setl_small(0), cache, SETL_TRUE);
    return setl_pair(cache, count);
}

int main(void)
{
    setl_memory_start();
    SetlTask task = {.run = count_chunks, .slot_count = 1};
    outer = (Job){1, &task, setl_tuple_of(1, (Value[]){setl_small(100)})};
    inner = (Job){2, &task, setl_tuple_of(1, (Value[]){setl_small(200)})};

    Header chunk = {.first = 3};
    assert(run_chunk(&outer, &chunk) == setl_small(100) && !chunk.has_learnt);
    chunk = (Header){0};
    assert(run_chunk(&outer, &chunk) == setl_small(101) && chunk.has_learnt);
    assert(run_chunk(&outer, &(Header){.first = 1}) == setl_small(102));
    assert(run_chunk(&outer, &(Header){0}) == setl_small(103));
    assert(run_chunk(&inner, &(Header){0}) == setl_small(201));
    assert(run_chunk(&inner, &(Header){0}) == setl_small(202));
    assert(!run_chunk(&inner, &(Header){.first = 2}));
    assert(run_chunk(&inner, &(Header){0}) == setl_small(201));
    setl_job_drop_caches();
    assert(run_chunk(&inner, &(Header){0}) == setl_small(201));
    return 0;
}

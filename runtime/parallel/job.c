/* Running a chunk of a job. */
#include "runtime/parallel/job.h"

#include "runtime/core/unwind.h"
#include "runtime/parallel/heartbeat.h"

/* A chunk may take so many times what was expected, and a little. */
enum { OVERRUN_FACTOR = 2, OVERRUN_NANOSECONDS = 2 * MILLISECOND };

static volatile int64_t deadline = INT64_MAX; /* of the innermost chunk, by the work clock */

void setl_job_watch_time(void)
{
    if (deadline != INT64_MAX && setl_work_time() > deadline)
        setl_chunk_is_due = true;
}

static Value run_rounds(size_t count, Value *arguments)
{
    const Job *job = (const Job *)arguments[0];
    return job->task->run(arguments[1], setl_small((int64_t)count), job->captured);
}

/* A recalled chunk does at least one round. If the next would have left, a later chunk finds out.
 */
Value setl_job_run(const Job *job, Header *chunk)
{
    int64_t outer_deadline = deadline, start = setl_work_time();
    deadline = start + OVERRUN_FACTOR * chunk->work + OVERRUN_NANOSECONDS;
    Value arguments[] = {(Value)job, setl_small((int64_t)chunk->first)};
    Value partial = setl_call_on_trial(run_rounds, chunk->count, arguments);
    deadline = outer_deadline;
    bool was_recalled = setl_chunk_is_due;
    setl_chunk_is_due = false;
    chunk->work = setl_work_time() - start;
    if (!partial) {
        chunk->fate = FATE_FAULTED;
        return 0;
    }
    uint64_t done = setl_rounds_in(partial);
    chunk->fate = done == chunk->count || (was_recalled && done) ? FATE_DONE : FATE_LEAVES;
    chunk->count = done;
    return partial;
}

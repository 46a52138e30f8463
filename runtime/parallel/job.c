/* Running a chunk of a job. */
#include "runtime/parallel/job.h"

#include <sys/resource.h>

#include "runtime/arch/processor.h"
#include "runtime/builtins.h"
#include "runtime/core/code_map.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/index/index.h"
#include "runtime/parallel/heartbeat.h"
#include "runtime/value/tuple.h"

/* A chunk may take so many times what was expected, and a little. */
enum { OVERRUN_FACTOR = 2, OVERRUN_NANOSECONDS = 2 * MILLISECOND };

/* One that was to be brief is left so long after that. */
enum { STUCK_NANOSECONDS = 10 * MILLISECOND };

static volatile int64_t deadline = INT64_MAX; /* of the innermost chunk, by the work clock */

/* What the task's caches have come to in this process, by the number of their slots. */
typedef struct {
    uint64_t job, count;
    Value *values; /* owned, or 0 each; NULL until one is kept */
} Caches;

typedef struct {
    const Job *job;
    Caches caches;
    bool has_learnt;
    bool is_brief;
} Run;

static Caches idle_caches; /* of the last chunk that has ended */
static Run *innermost;

void setl_job_drop_caches(void)
{
    Caches old = idle_caches;
    idle_caches = (Caches){0};
    for (uint64_t i = 0; old.values && i < old.count; i++)
        if (old.values[i])
            setl_release(old.values[i]);
    setl_block_free(old.values, old.count * sizeof(Value));
}

static Caches take_caches(const Job *job)
{
    if (idle_caches.job != job->number)
        setl_job_drop_caches();
    Caches caches = {job->number, job->task->slot_count, idle_caches.values};
    idle_caches = (Caches){0};
    return caches;
}

Value setl_task_recall(Value slot, Value first)
{
    Value *values = innermost->caches.values;
    Value kept = values ? values[setl_small_value(slot)] : 0;
    if (!kept)
        return setl_retain(first);
    values[setl_small_value(slot)] = 0;
    return kept;
}

Value setl_task_keep(Value slot, Value cache, Value outlives_run)
{
    Caches *caches = &innermost->caches;
    size_t bytes = caches->count * sizeof(Value), at = (size_t)setl_small_value(slot);
    if (!caches->values)
        caches->values = memset(setl_block_new(bytes), 0, bytes);
    caches->values[at] = cache;
    innermost->has_learnt |=
        outlives_run == SETL_TRUE && cache != setl_tuple_item(innermost->job->captured, at);
    return SETL_OM;
}

/* In generated code no lock is held, and of the runtime's data only the free lists can be halfway
 * through a change. A task updates nothing else that outlives it but counts, which may be too high,
 * and indexes, whose feeders always end.
 */
void setl_job_watch_time(const ucontext_t *registers)
{
    int64_t lateness = deadline == INT64_MAX ? 0 : setl_work_time() - deadline;
    if (lateness > 0)
        setl_chunk_is_due = true;
    if (lateness < STUCK_NANOSECONDS || !innermost || !innermost->is_brief ||
        !setl_code_map_at(setl_registers_of(registers).instruction) || setl_some_index_is_busy())
        return;
    setl_memory_forget_lists();
    sigprocmask(SIG_SETMASK, &registers->uc_sigmask, NULL);
    setl_leave_trial_below(innermost);
}

static Value run_rounds(size_t count, Value *arguments)
{
    const Job *job = (const Job *)arguments[0];
    return job->task->run(arguments[1], setl_small((int64_t)count), job->captured);
}

static uint32_t page_faults(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_THREAD, &usage);
    return (uint32_t)usage.ru_minflt;
}

static Value run_with_caches(const Job *job, Header *chunk, bool is_brief)
{
    Run run = {job, .caches = take_caches(job), .is_brief = is_brief}, *outer = innermost;
    uint32_t faults = page_faults();
    Value arguments[] = {(Value)job, setl_small((int64_t)chunk->first)};
    innermost = &run;
    Value partial = setl_call_on_trial(run_rounds, chunk->count, arguments);
    innermost = outer;
    chunk->faults = page_faults() - faults;
    chunk->has_learnt = run.has_learnt;
    setl_job_drop_caches();
    idle_caches = run.caches;
    return partial;
}

/* A recalled chunk does at least one round. If the next would have left, a later chunk finds out.
 */
static Value run_chunk(const Job *job, Header *chunk, bool is_brief)
{
    int64_t outer_deadline = deadline, start = setl_work_time();
    deadline = start + OVERRUN_FACTOR * chunk->work + OVERRUN_NANOSECONDS;
    Value partial = run_with_caches(job, chunk, is_brief);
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

Value setl_job_run(const Job *job, Header *chunk)
{
    return run_chunk(job, chunk, false);
}

Value setl_job_run_briefly(const Job *job, Header *chunk)
{
    return run_chunk(job, chunk, true);
}

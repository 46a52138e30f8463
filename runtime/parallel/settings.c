#include "runtime/parallel/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/core/machine.h"
#include "runtime/library/stream/restricted.h"

SetlParallelSettings setl_parallel;

unsigned setl_parse_jobs(const char *text)
{
    char *end;
    unsigned long count = strtoul(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end && count <= SETL_JOBS_MAX ? (unsigned)count : 0;
}

/* NULL if it is unset or empty. */
static const char *setting(const char *name)
{
    const char *text = getenv(name);
    return text && *text ? text : NULL;
}

static bool is_on(const char *name)
{
    return setting(name) && strcmp(setting(name), "0") != 0;
}

void setl_parallel_settle(void)
{
    static bool is_settled;
    if (is_settled)
        return;
    is_settled = true;
    SetlParallelSettings *chosen = &setl_parallel;
    const char *jobs = chosen->jobs ? NULL : setting("SETL_JOBS");
    if (jobs && !(chosen->jobs = setl_parse_jobs(jobs)))
        (void)fprintf(stderr, "setl: warning: SETL_JOBS=%s is not a number from 1 to %d\n", jobs,
                      SETL_JOBS_MAX);
    chosen->shows_progress |= is_on("SETL_PROGRESS");
    chosen->traces = is_on("SETL_TRACE_SPLITS");
    if (is_on("SETL_SPLIT_ALWAYS")) {
        unsigned how = setl_parse_jobs(setting("SETL_SPLIT_ALWAYS"));
        chosen->forcing = how && how <= FORCED_TO_TAKE_PART ? (Forcing)how : FORCED_IN_PROCESS;
    }
    if (chosen->forcing >= FORCED_OVER_WORKERS && !chosen->jobs && !chosen->rank_cores)
        chosen->jobs = 2;
}

bool setl_may_have_jobs(void)
{
    if (setl_parallel.jobs)
        return setl_parallel.jobs > 1;
    return setl_parallel.rank_cores || (setl_parallel.owns_process && !setl_is_restricted());
}

unsigned setl_jobs(void)
{
    if (setl_parallel.jobs)
        return setl_parallel.jobs;
    if (!setl_may_have_jobs())
        return 1;
    unsigned cores = setl_parallel.rank_cores ? setl_parallel.rank_cores : setl_machine_cores();
    return cores < SETL_JOBS_MAX ? cores : SETL_JOBS_MAX;
}

/* How many cores a program may use, and the rest that a command or the environment can choose. */
#ifndef SETL_PARALLEL_SETTINGS_H
#define SETL_PARALLEL_SETTINGS_H

#include <stdbool.h>

enum { SETL_JOBS_MAX = 1024 };

/* For tests, SETL_SPLIT_ALWAYS has every loop split, in tiny chunks. */
typedef enum { FORCED_NEVER, FORCED_IN_PROCESS, FORCED_OVER_WORKERS, FORCED_TO_TAKE_PART } Forcing;

typedef struct {
    unsigned jobs;     /* 0 unless a number was asked for */
    bool owns_process; /* a program or the prompt is running, and not a host's library */
    bool shows_progress;
    bool traces;
    Forcing forcing;
    unsigned rank_cores, ranks_here; /* its share of the machine under MPI, or else 0 */
} SetlParallelSettings;

/* A command fills in its options before the program starts. */
extern SetlParallelSettings setl_parallel;

/* The number in `text`, or 0 unless it is one from 1 to SETL_JOBS_MAX. */
unsigned setl_parse_jobs(const char *text);

/* Adds what the environment says. Later calls do nothing. */
void setl_parallel_settle(void);

/* Whether that may come to more than one. It asks the system nothing. */
bool setl_may_have_jobs(void);

/* How many workers this machine may have. */
unsigned setl_jobs(void);

#endif

#include "runtime/parallel/home.h"

#include <sched.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "runtime/core/machine.h"

static cpu_set_t allowed[CPU_SETS];
static volatile bool has_left;

int setl_home_for(unsigned seat, unsigned seats)
{
    if (sched_getaffinity(0, sizeof allowed, allowed) != 0 ||
        (unsigned)CPU_COUNT_S(sizeof allowed, allowed) != seats)
        return -1;
    int core = 0;
    while (!CPU_ISSET_S(core, sizeof allowed, allowed) || seat--)
        core++;
    return core;
}

static void bind_to(pid_t worker, int core)
{
    if (core < 0)
        return;
    cpu_set_t home[CPU_SETS] = {0};
    CPU_SET_S(core, sizeof home, home);
    sched_setaffinity(worker, sizeof home, home);
}

/* The kernel's `struct sched_attr`, which the C library does not declare. */
typedef struct {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t slice, deadline, period;
} Scheduling;

/* From Linux 6.12, a process gives way at once to one with a shorter slice that is woken. */
void setl_home_settle(pid_t worker, int core)
{
    enum { SLICE_NANOSECONDS = 4000000 };
    Scheduling longer = {.size = sizeof longer,
                         .policy = SCHED_OTHER,
                         .nice = getpriority(PRIO_PROCESS, 0),
                         .slice = SLICE_NANOSECONDS};
    if (sched_getscheduler(0) == SCHED_OTHER)
        syscall(SYS_sched_setattr, worker, &longer, 0);
    bind_to(worker, core);
}

void setl_home_stay(int core, bool stays)
{
    if (core < 0 || has_left != stays)
        return;
    has_left = !stays;
    if (stays)
        bind_to(0, core);
    else
        sched_setaffinity(0, sizeof allowed, allowed);
}

void setl_home_visit(int core)
{
    if (core < 0 || sched_getcpu() == core)
        return;
    bind_to(0, core);
    sched_setaffinity(0, sizeof allowed, allowed);
}

/* Linked into a program, this gives the machine three cores. */
#define _GNU_SOURCE
#include <sched.h>

int sched_getaffinity(pid_t process, size_t size, cpu_set_t *allowed)
{
    (void)process;
    CPU_ZERO_S(size, allowed);
    for (int core = 0; core < 3; core++)
        CPU_SET_S(core, size, allowed);
    return 0;
}

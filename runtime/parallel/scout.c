#include "runtime/parallel/scout.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "runtime/core/memory.h"
#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/worker.h"

enum {
    LEAST_WAIT = SECOND,
    OVERDUE_FACTOR = 4,
    /* A scout has this part of the wait so far, and the next starts when that has doubled. So they
     * cost little, and yet any round that ends is reached in time. */
    TIME_SHARE = 16,
    MEMORY_SHARE = 4,
};

/* Enough to compute, and to write to the null device. */
static const int harmless_calls[] = {
    SYS_brk,           SYS_mmap,  SYS_munmap, SYS_mremap,       SYS_mprotect,
    SYS_madvise,       SYS_futex, SYS_getpid, SYS_getrusage,    SYS_rt_sigprocmask,
    SYS_clock_gettime, SYS_write, SYS_writev, SYS_rt_sigreturn, SYS_exit_group,
};

static const void *scouted_frame;

bool setl_is_scout(void)
{
    return scouted_frame;
}

static void leave(void)
{
    _exit(0);
}

void setl_scout_unwind(const void *frame)
{
    if (scouted_frame && scouted_frame < frame)
        leave();
}

static bool refuse_other_calls(void)
{
    enum { COUNT = sizeof harmless_calls / sizeof *harmless_calls };
    struct sock_filter filter[COUNT + 3] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        [COUNT + 1] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    for (unsigned i = 0; i < COUNT; i++)
        filter[i + 1] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, harmless_calls[i],
                                                     COUNT - i, 0);
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){COUNT + 3, filter}) == 0;
}

/* A host, or a foreign routine, might write to memory that others see. */
static bool protect_shared_memory(void)
{
    FILE *maps = fopen("/proc/self/maps", "re");
    bool is_safe = maps;
    char *line = NULL;
    for (size_t room = 0; is_safe && getline(&line, &room, maps) > 0;) {
        char *rest;
        uintptr_t start = strtoul(line, &rest, 16), end = strtoul(rest + 1, &rest, 16);
        if (rest[2] == 'w' && rest[4] == 's') /* as in " rw-s" */
            is_safe = mprotect((void *)start, end - start, PROT_READ) == 0;
    }
    free(line);
    return maps && fclose(maps) == 0 && is_safe;
}

static bool write_nowhere(void)
{
    setl_close_all_but(-1);
    return open("/dev/null", O_RDWR) == STDIN_FILENO && dup(STDIN_FILENO) == STDOUT_FILENO &&
           dup(STDIN_FILENO) == STDERR_FILENO;
}

static bool be_killed_after(int64_t nanoseconds)
{
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL};
    struct itimerspec time = {.it_value = {nanoseconds / SECOND, nanoseconds % SECOND}};
    return timer_create(CLOCK_PROCESS_CPUTIME_ID, &event, &timer) == 0 &&
           timer_settime(timer, 0, &time, NULL) == 0;
}

/* All signals stay blocked, so a crash ends it, and leaves no core. */
static void become_scout(int64_t nanoseconds, const void *frame)
{
    scouted_frame = frame;
    setl_memory_confine(setl_memory_left() / MEMORY_SHARE, leave);
    if (!protect_shared_memory() || prctl(PR_SET_DUMPABLE, 0) != 0 || !write_nowhere() ||
        !be_killed_after(nanoseconds) || !refuse_other_calls())
        leave();
}

static VigilNews hear_from_scout(Vigil *vigil)
{
    int status = 0;
    if (waitpid(vigil->scout, &status, __WALL | WNOHANG) == 0)
        return VIGIL_GOES_ON;
    vigil->scout = 0;
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL ? VIGIL_GOES_ON : VIGIL_IS_VAIN;
}

VigilNews setl_vigil_keep(Vigil *vigil, double expected, const void *frame)
{
    int64_t now = setl_wall_time();
    if (!vigil->began)
        *vigil = (Vigil){.began = now, now + LEAST_WAIT + (int64_t)(OVERDUE_FACTOR * expected)};
    if (vigil->scout)
        return hear_from_scout(vigil);
    if (now < vigil->due)
        return VIGIL_GOES_ON;
    int64_t waited = now - vigil->began;
    vigil->due = now + waited;
    pid_t scout = setl_fork_unseen();
    if (scout == 0)
        become_scout(waited / TIME_SHARE, frame);
    vigil->scout = scout > 0 ? scout : 0;
    return scout > 0 ? VIGIL_GOES_ON : scout ? VIGIL_IS_VAIN : VIGIL_IN_SCOUT;
}

void setl_vigil_end(Vigil *vigil)
{
    if (vigil->scout) {
        kill(vigil->scout, SIGKILL);
        setl_worker_reap(vigil->scout, true);
    }
    *vigil = (Vigil){0};
}

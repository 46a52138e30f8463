#include "runtime/parallel/heartbeat.h"

#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "runtime/core/observers.h"
#include "runtime/library/stream/events.h"
#include "runtime/parallel/task.h"

/* Each beat lets every loop in progress make one offer. */
enum { TICKS_PER_BEAT = SETL_TICKS_BETWEEN_OFFERS };

/* Level k remembers the last few beats whose numbers are multiples of 2^k. */
enum { LEVELS = 32, MARKS_PER_LEVEL = 8 };

typedef struct {
    int64_t beat;
    Moment moment;
} Mark;

volatile int64_t setl_ticks;
int64_t setl_time_compiling;

static struct {
    pid_t process; /* that the timers belong to */
    timer_t timers[2];
    size_t timer_count;
    OnBeat *on_beat;
    bool takes_pokes;
    bool has_handler;
    struct sigaction other_handler;
    int64_t shared, unworked;
    Mark marks[LEVELS][MARKS_PER_LEVEL];
} heart;

static int64_t time_by(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

int64_t setl_wall_time(void)
{
    return time_by(CLOCK_MONOTONIC);
}

int64_t setl_processor_time(void)
{
    return time_by(CLOCK_THREAD_CPUTIME_ID);
}

int64_t setl_work_time(void)
{
    return setl_processor_time() - setl_time_compiling - heart.unworked + heart.shared;
}

void setl_work_was_shared(int64_t rounds, int64_t own)
{
    heart.shared += rounds;
    heart.unworked += own;
}

Moment setl_moment_now(void)
{
    return (Moment){setl_work_time(), heart.shared, setl_wall_time()};
}

static Mark *mark_for(int level, int64_t beat)
{
    return &heart.marks[level][(beat >> level) % MARKS_PER_LEVEL];
}

Moment setl_moment_after(int64_t ticks)
{
    for (int level = 0; level < LEVELS; level++) {
        int64_t beat = ((ticks / TICKS_PER_BEAT >> level) + 1) << level;
        if (mark_for(level, beat)->beat == beat)
            return mark_for(level, beat)->moment;
    }
    return setl_moment_now();
}

static void beat(void)
{
    setl_ticks += TICKS_PER_BEAT;
    Mark mark = {setl_ticks / TICKS_PER_BEAT, setl_moment_now()};
    for (int level = 0; level < LEVELS && mark.beat % ((int64_t)1 << level) == 0; level++)
        *mark_for(level, mark.beat) = mark;
    setl_alarms_ring();
}

static void on_signal(int number, siginfo_t *info, void *registers)
{
    int saved_errno = errno;
    bool is_poke = info->si_code != SI_TIMER;
    if (!is_poke)
        beat();
    if (!is_poke || heart.takes_pokes) {
        heart.on_beat(is_poke, registers);
    } else {
        setl_heartbeat_stop();
        (void)raise(number);
    }
    errno = saved_errno;
}

static void add_timer(clockid_t clock, long nanoseconds)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = HEARTBEAT_SIGNAL};
    event._sigev_un._tid = gettid();
    timer_t *timer = &heart.timers[heart.timer_count];
    if (timer_create(clock, &event, timer) != 0)
        return;
    heart.timer_count++;
    struct timespec period = {.tv_nsec = nanoseconds};
    timer_settime(*timer, 0, &(struct itimerspec){period, period}, NULL);
}

static void give_way(int signal)
{
    if (signal == HEARTBEAT_SIGNAL)
        setl_heartbeat_stop();
}

void setl_heartbeat_start(OnBeat *on_beat, bool takes_pokes)
{
    heart.on_beat = on_beat;
    heart.takes_pokes = takes_pokes;
    if (!takes_pokes && setl_signal_is_open(HEARTBEAT_SIGNAL))
        return;
    /* A forked process's own time starts again from 0. */
    if (heart.process)
        memset(heart.marks, 0, sizeof heart.marks);
    heart.process = getpid();
    heart.timer_count = 0;
    /* Or the profiler's signal, which comes at the same moment, would always find this handler. */
    struct sigaction action = {.sa_sigaction = on_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    sigfillset(&action.sa_mask);
    sigaction(HEARTBEAT_SIGNAL, &action, heart.has_handler ? NULL : &heart.other_handler);
    heart.has_handler = true;
    setl_before_signal_stream = give_way;
    add_timer(CLOCK_THREAD_CPUTIME_ID, MILLISECOND);
}

void setl_heartbeat_go_on_waiting(void)
{
    if (heart.has_handler)
        add_timer(CLOCK_MONOTONIC, SECOND / 10);
}

void setl_heartbeat_stop(void)
{
    while (heart.timer_count && heart.process == getpid())
        timer_delete(heart.timers[--heart.timer_count]);
    if (!heart.has_handler)
        return;
    /* A beat may still be pending, and by default would end the process. Ignoring discards it. */
    sigaction(HEARTBEAT_SIGNAL, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    sigaction(HEARTBEAT_SIGNAL, &heart.other_handler, NULL);
    heart.has_handler = false;
}

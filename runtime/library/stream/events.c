/* Signal and timer streams. Each rests on a descriptor that counts its events. */
#include "runtime/library/stream/events.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "runtime/core/observers.h"
#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/medium.h"
#include "runtime/library/stream/names.h"

/* The handler walks `streams`, so that list changes by single stores. */
static struct {
    Stream *streams;
    struct sigaction before; /* the first of them was opened */
} signals[SIGSYS + 1];

bool setl_signal_is_open(int signal)
{
    return signals[signal].streams;
}

static void deliver(int signal)
{
    int saved = errno;
    for (const Stream *stream = signals[signal].streams; stream; stream = stream->next_on_signal)
        if (stream->mode == MODE_SIGNAL)
            eventfd_write(stream->fd, 1);
    errno = saved;
}

static bool is_open_in_mode(int signal, ModeId mode)
{
    for (const Stream *stream = signals[signal].streams; stream; stream = stream->next_on_signal)
        if (stream->mode == mode)
            return true;
    return false;
}

/* Catching comes before ignoring, and that before the default. To ignore SIGCHLD at the level of
 * the system would also discard the status of children. */
static void update_disposition(int signal)
{
    struct sigaction action = {.sa_handler = SIG_DFL, .sa_flags = SA_RESTART};
    if (!signals[signal].streams)
        action = signals[signal].before;
    else if (is_open_in_mode(signal, MODE_SIGNAL))
        action.sa_handler = deliver;
    else if (is_open_in_mode(signal, MODE_IGNORE))
        action.sa_handler = SIG_IGN;
    if (signal == SIGCHLD && action.sa_handler == SIG_IGN)
        action.sa_handler = SIG_DFL;
    sigaction(signal, &action, NULL);
}

static bool can_be_a_stream(int signal)
{
    static const int others[] = {0,      SIGKILL, SIGSTOP, SIGSEGV, SIGBUS,
                                 SIGILL, SIGFPE,  SIGTRAP, SIGABRT};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (signal == others[i])
            return false;
    return true;
}

static Stream *open_signal(const char *who, Value name, ModeId mode)
{
    int signal = setl_signal_named(setl_need_c_string(who, 0, name));
    if (!can_be_a_stream(signal))
        setl_fault_operand(0, name, "%s needs the name of a signal that can be caught", who);
    if (setl_before_signal_stream)
        setl_before_signal_stream(signal);
    int fd = eventfd(0, EFD_CLOEXEC);
    if (!setl_succeeded(fd))
        return NULL;
    Stream *stream = setl_stream_add(fd, mode, name);
    stream->signal = signal;
    stream->next_on_signal = signals[signal].streams;
    if (!stream->next_on_signal)
        sigaction(signal, NULL, &signals[signal].before);
    atomic_signal_fence(memory_order_release);
    signals[signal].streams = stream;
    update_disposition(signal);
    return stream;
}

static void close_signal(Stream *stream, Closing closing)
{
    (void)closing;
    Stream **link = &signals[stream->signal].streams;
    while (*link != stream)
        link = &(*link)->next_on_signal;
    *link = stream->next_on_signal;
    update_disposition(stream->signal);
    setl_stream_end(stream);
}

const MediumOperations setl_signal_medium = {open_signal, close_signal};

static struct timespec duration(Value milliseconds)
{
    int64_t count = setl_small_value(milliseconds);
    return (struct timespec){count / 1000, count % 1000 * 1000000};
}

static Stream *open_timer(const char *who, Value name, ModeId mode)
{
    Value full_name = setl_timer_name(who, name);
    TupleView times;
    setl_tuple_view(full_name, &times);
    struct itimerspec setting = {.it_value = duration(times.items[0]),
                                 .it_interval = duration(times.items[1])};
    setting.it_value.tv_nsec++; /* since 0 would stop the timer */
    int fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    if (!setl_succeeded(fd))
        return NULL;
    timerfd_settime(fd, 0, &setting, NULL);
    return setl_stream_add(fd, mode, full_name);
}

const MediumOperations setl_timer_medium = {open_timer, NULL};

ssize_t setl_events_read(Stream *stream)
{
    uint64_t count;
    if (read(stream->fd, &count, sizeof count) < 0)
        return -1;
    memset(setl_stream_make_room(stream, count), '\n', count);
    return (ssize_t)count;
}

static void renew_counter(Stream *stream)
{
    close(stream->fd);
    int fd = eventfd(0, EFD_CLOEXEC);
    if (fd != stream->fd) {
        dup3(fd, stream->fd, O_CLOEXEC);
        close(fd);
    }
    stream->unread.next = stream->unread.end;
}

void setl_events_after_fork(void)
{
    FOR_EACH_STREAM (stream) {
        if (stream->mode == MODE_TIMER)
            setl_stream_close(stream, CLOSE_AWAIT);
        else if (stream->mode == MODE_SIGNAL)
            renew_counter(stream);
    }
}

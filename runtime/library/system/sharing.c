/* A stream's sharers each hold the writing end of its `lease`, a pipe that carries nothing. The
 * other end hangs up when the last has closed the stream, ended or become another program. */
#include "runtime/library/system/sharing.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "runtime/library/clock.h"

enum { WATCHED, HELD };

/* Out of the way of the numbers that the program's own streams get. */
static int move_aside(int fd)
{
    enum { FIRST_ASIDE = 256 };
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, FIRST_ASIDE);
    if (moved < 0)
        return fd;
    close(fd);
    return moved;
}

void setl_sharer_starts(void)
{
    FOR_EACH_STREAM (stream) {
        Child *child = &stream->child;
        if (!setl_stream_owns_child(stream) || child->is_leased || pipe2(child->lease, O_CLOEXEC))
            continue;
        child->is_leased = true;
        child->lease[WATCHED] = move_aside(child->lease[WATCHED]);
        child->lease[HELD] = move_aside(child->lease[HELD]);
    }
}

void setl_bystander_starts(void)
{
    FOR_EACH_STREAM (stream)
        stream->child.has_bystanders = true;
}

/* A child that has hung up has no more use for them. */
static void wait_for_sharers(const Stream *stream)
{
    struct pollfd hangups[] = {{.fd = stream->child.lease[WATCHED]}, {.fd = stream->fd}};
    while (poll(hangups, 2, -1) < 0)
        continue;
}

typedef enum { PUMP_IDLE, PUMP_SLEEPING, PUMP_BUSY } Activity;

static bool holds(pid_t process, const Stream *stream)
{
    char path[sizeof "/proc/-2147483648/fd/-2147483648"];
    (void)snprintf(path, sizeof path, "/proc/%d/fd/%d", process, stream->fd);
    struct stat ours, theirs;
    return !fstat(stream->fd, &ours) && !stat(path, &theirs) && ours.st_dev == theirs.st_dev &&
           ours.st_ino == theirs.st_ino;
}

/* Linux shows "running", or the number and arguments of the call that a process is blocked in. */
static Activity activity_of(pid_t process, const Stream *stream)
{
    enum { ARGUMENTS = 3, TEXT_BYTES = 128 };
    char text[TEXT_BYTES] = "", path[sizeof "/proc/-2147483648/syscall"];
    (void)snprintf(path, sizeof path, "/proc/%d/syscall", process);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool is_known = fd >= 0 && read(fd, text, sizeof text - 1) > 0;
    if (fd >= 0)
        close(fd);
    if (!is_known || *text == 'r')
        return is_known ? PUMP_BUSY : PUMP_IDLE;
    char *rest = text;
    long call = strtol(rest, &rest, 0);
    int arguments[ARGUMENTS];
    for (size_t i = 0; i < ARGUMENTS; i++)
        arguments[i] = (int)strtoul(rest, &rest, 0);
    if (call < 0 || call == SYS_futex || call == SYS_mmap ||
        ((call == SYS_write || call == SYS_read) && arguments[0] == stream->fd))
        return PUMP_BUSY;
    return call == SYS_poll && !arguments[1] && arguments[2] >= 0 ? PUMP_SLEEPING : PUMP_IDLE;
}

/* A pump's stream is named by its descriptor, and a command's by its text. */
static Activity activity_of_pumps(const Stream *shared)
{
    Activity most = PUMP_IDLE;
    FOR_EACH_STREAM (pump) {
        if (pump == shared || !setl_stream_owns_child(pump) || !setl_is_small(pump->name) ||
            !holds(pump->child.pid, shared))
            continue;
        Activity activity = activity_of(pump->child.pid, shared);
        most = activity > most ? activity : most;
    }
    return most;
}

/* One that sleeps may be a clock that never ends, so sleep is waited for only so long. */
static void wait_for_pumps(const Stream *stream)
{
    enum { PATIENCE_MILLISECONDS = 2000 };
    int64_t slept = 0;
    for (Activity activity;
         (activity = activity_of_pumps(stream)) && slept < PATIENCE_MILLISECONDS;) {
        int64_t start = setl_milliseconds(CLOCK_MONOTONIC);
        if (poll(&(struct pollfd){.fd = stream->fd}, 1, 1) > 0)
            return;
        if (activity == PUMP_SLEEPING)
            slept += setl_milliseconds(CLOCK_MONOTONIC) - start;
    }
}

void setl_sharing_leave(Stream *stream, bool awaits)
{
    Child *child = &stream->child;
    bool cuts_off = awaits && child->has_bystanders;
    if (child->is_leased) {
        close(child->lease[HELD]);
        if (cuts_off)
            wait_for_sharers(stream);
        close(child->lease[WATCHED]);
        child->is_leased = false;
    }
    if (!cuts_off)
        return;
    wait_for_pumps(stream);
    shutdown(stream->fd, SHUT_RDWR);
}

void setl_sharing_leave_all(void)
{
    FOR_EACH_STREAM (stream)
        setl_sharing_leave(stream, false);
}

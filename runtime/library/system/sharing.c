/* A stream's sharers each hold the writing end of its `lease`, a pipe that carries nothing. The
 * other end hangs up when the last has closed the stream, ended or become another program. */
#include "runtime/library/system/sharing.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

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
    if (cuts_off)
        shutdown(stream->fd, SHUT_RDWR);
}

void setl_sharing_leave_all(void)
{
    FOR_EACH_STREAM (stream)
        setl_sharing_leave(stream, false);
}

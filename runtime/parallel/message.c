/* Messages over stream sockets: a header, then its body. */
#include "runtime/parallel/message.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/parallel/heartbeat.h"

enum { HIGHEST_FIRST_FD = 4096, SOCKET_BYTES = 1 << 20, HUGE_PAGE_BYTES = 2 << 20 };

struct Posting {
    Message *message;
    Posting *next;
};

/* A large body is written once, so its cost is mostly page faults. */
Message *setl_message_resize(Message *message, size_t length)
{
    Message *resized = realloc(message, sizeof *resized + length);
    if (resized && length >= 2 * HUGE_PAGE_BYTES) {
        size_t before = (uintptr_t)resized % (size_t)getpagesize();
        (void)madvise((char *)resized - before, before + sizeof *resized + length, MADV_HUGEPAGE);
    }
    return resized;
}

static size_t bytes_after(const Header *header)
{
    return header->on_tray ? 0 : header->length;
}

Message *setl_message_new(Header header)
{
    Message *message = setl_message_resize(NULL, bytes_after(&header));
    if (message)
        *message = (Message){1, header};
    return message;
}

void setl_message_release(Message *message)
{
    if (message && --message->holders == 0)
        free(message);
}

static int moved_high(int fd)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    rlim_t first = limit.rlim_cur / 2 < HIGHEST_FIRST_FD ? limit.rlim_cur / 2 : HIGHEST_FIRST_FD;
    int high = fcntl(fd, F_DUPFD_CLOEXEC, (int)first);
    close(fd);
    setsockopt(high, SOL_SOCKET, SO_SNDBUF, &(int){SOCKET_BYTES}, sizeof(int));
    return high;
}

bool setl_link_pair(int fds[2])
{
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, fds) != 0)
        return false;
    fds[0] = moved_high(fds[0]);
    fds[1] = moved_high(fds[1]);
    if (fds[0] >= 0 && fds[1] >= 0)
        return true;
    close(fds[0] < 0 ? fds[1] : fds[0]);
    return false;
}

Link setl_link_open(int fd)
{
    return (Link){.fd = fd, .is_open = true};
}

static void drop_first_posting(Link *link)
{
    Posting *posting = link->outgoing;
    link->outgoing = posting->next;
    link->sent = 0;
    setl_message_release(posting->message);
    free(posting);
}

void setl_link_close(Link *link)
{
    if (link->is_open)
        close(link->fd);
    while (link->outgoing)
        drop_first_posting(link);
    setl_message_release(link->incoming);
    *link = (Link){0};
}

static bool is_passing(ssize_t result)
{
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

/* If the other end has gone, that is found out by reading, after all that it had sent. */
static void flush(Link *link)
{
    while (link->outgoing) {
        const Header *header = &link->outgoing->message->header;
        size_t left = sizeof *header + bytes_after(header) - link->sent;
        ssize_t count = send(link->fd, (const char *)header + link->sent, left, MSG_NOSIGNAL);
        if (is_passing(count))
            return;
        link->sent += (size_t)count;
        if (count < 0 || (size_t)count == left)
            drop_first_posting(link);
    }
}

void setl_link_send(Link *link, Message *message)
{
    Posting *posting = message && link->is_open ? malloc(sizeof *posting) : NULL;
    if (!posting) {
        setl_link_close(link);
        return;
    }
    message->holders++;
    *posting = (Posting){message, NULL};
    *(link->outgoing ? &link->last->next : &link->outgoing) = posting;
    link->last = posting;
    flush(link);
}

void setl_link_tell(Link *link, Header header)
{
    header.length = 0;
    header.on_tray = NULL;
    Message *message = setl_message_new(header);
    setl_link_send(link, message);
    setl_message_release(message);
}

struct pollfd setl_link_interest(const Link *link)
{
    return (struct pollfd){.fd = link->is_open ? link->fd : -1,
                           .events = link->outgoing ? POLLIN | POLLOUT : POLLIN};
}

/* Whether all of the first `length` bytes have now come. */
static bool fill(Link *link, void *bytes, size_t length)
{
    while (link->received < length) {
        ssize_t count = read(link->fd, (char *)bytes + link->received, length - link->received);
        if (count <= 0) {
            if (!is_passing(count))
                setl_link_close(link);
            return false;
        }
        link->received += (size_t)count;
    }
    return true;
}

Message *setl_link_receive(Link *link)
{
    flush(link);
    if (!link->incoming) {
        if (!link->is_open || !fill(link, &link->header, sizeof(Header)))
            return NULL;
        link->incoming = setl_message_new(link->header);
    }
    Message *message = link->incoming;
    if (!message)
        setl_link_close(link);
    if (!message || !fill(link, &message->header, sizeof(Header) + bytes_after(&message->header)))
        return NULL;
    link->incoming = NULL;
    link->received = 0;
    return message;
}

int setl_poll(struct pollfd *polls, size_t count, int milliseconds, bool is_eager)
{
    enum { EAGER_TIME = 200 * MICROSECOND };
    for (int64_t end = is_eager ? setl_wall_time() + EAGER_TIME : 0;
         end && setl_wall_time() < end;) {
        int ready = poll(polls, count, 0);
        if (ready)
            return ready;
    }
    return poll(polls, count, milliseconds);
}

Message *setl_link_await(Link *link, int milliseconds)
{
    Message *message = NULL;
    while (!message && link->is_open) {
        struct pollfd interest = setl_link_interest(link);
        if (setl_poll(&interest, 1, milliseconds, link->is_eager) == 0)
            break;
        message = setl_link_receive(link);
    }
    return message;
}

bool setl_link_drain(Link *link, int milliseconds)
{
    if (link->outgoing && poll(&(struct pollfd){link->fd, POLLOUT, 0}, 1, milliseconds) > 0)
        flush(link);
    return link->outgoing;
}

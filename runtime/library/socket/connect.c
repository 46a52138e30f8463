/* Making sockets, and making and ending connections. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/core/shrink.h"
#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/socket/socket.h"
#include "runtime/library/stream/medium.h"
#include "runtime/library/stream/names.h"

static bool is_server(ModeId mode)
{
    return setl_modes[mode].abilities & (CAN_ACCEPT | CAN_SERVE);
}

static int start_serving(int fd, const struct sockaddr *address, socklen_t length, ModeId mode)
{
    if (mode == MODE_TCP_SERVER)
        setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(fd, address, length) < 0)
        return -1;
    return setl_modes[mode].abilities & CAN_ACCEPT ? listen(fd, SOMAXCONN) : 0;
}

/* Gives the descriptor, or -1. */
static int make_socket(const struct sockaddr *address, socklen_t length, ModeId mode)
{
    int fd = socket(address->sa_family, setl_modes[mode].flags, 0);
    if (fd < 0)
        return -1;
    if (is_server(mode) ? start_serving(fd, address, length, mode) == 0
                        : TEMP_FAILURE_RETRY(connect(fd, address, length)) == 0)
        return fd;
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}

static Stream *open_internet(const char *who, Value address, ModeId mode)
{
    Value name = setl_address_name(who, 0, address);
    struct addrinfo *found =
        setl_address_resolve(name, setl_modes[mode].flags, is_server(mode) ? AI_PASSIVE : 0);
    if (!found)
        return NULL;
    int fd = -1;
    for (const struct addrinfo *each = found; each && fd < 0; each = each->ai_next)
        fd = make_socket(each->ai_addr, each->ai_addrlen, mode);
    bool is_open = setl_succeeded(fd);
    freeaddrinfo(found);
    return is_open ? setl_stream_add(fd, mode, name) : NULL;
}

const MediumOperations setl_internet_medium = {open_internet, NULL};

/* Only a server has an owner. */
static void unlink_local_socket(const Stream *stream)
{
    if (setl_modes[stream->mode].medium == MEDIUM_LOCAL_SOCKET && stream->owner == getpid())
        unlink(setl_string_to_c(stream->name));
}

static void unlink_local_sockets(void)
{
    FOR_EACH_STREAM (stream)
        unlink_local_socket(stream);
}

static Stream *open_local_socket(const char *who, Value path, ModeId mode)
{
    struct sockaddr_un address;
    if (!setl_local_address(who, 0, path, &address))
        return NULL;
    if (is_server(mode))
        unlink(address.sun_path);
    int fd = make_socket((const struct sockaddr *)&address, sizeof address, mode);
    if (!setl_succeeded(fd))
        return NULL;
    Stream *stream = setl_stream_add(fd, mode, path);
    if (is_server(mode)) {
        static bool cleans_up;
        cleans_up = cleans_up || atexit(unlink_local_sockets) == 0;
        stream->owner = getpid();
    }
    return stream;
}

static void close_local_socket(Stream *stream, Closing closing)
{
    (void)closing;
    unlink_local_socket(stream);
    setl_stream_end(stream);
}

const MediumOperations setl_local_socket_medium = {open_local_socket, close_local_socket};

Value setl_accept(Value f)
{
    const Stream *server = setl_stream_for("accept", f, CAN_ACCEPT);
    setl_shrink_before_read(server->fd);
    int fd;
    do
        fd = (int)INTERRUPTIBLY(accept(server->fd, NULL, NULL));
    while (fd < 0 && setl_should_retry(server->fd, POLLIN));
    if (fd >= 0)
        setl_stream_add(fd, server->mode == MODE_TCP_SERVER ? MODE_TCP_PEER : MODE_UNIX_PEER,
                        setl_small(fd));
    return setl_number_or_om(fd);
}

Value setl_shutdown(Value f, Value how)
{
    int fd = setl_stream_descriptor("shutdown", f);
    int directions = (int)setl_need_between("shutdown", 1, how, SHUT_RD, SHUT_RDWR);
    Stream *stream = setl_stream_find("shutdown", f, 0);
    if (stream && directions != SHUT_RD)
        setl_stream_auto_flush(stream);
    return setl_outcome(shutdown(fd, directions));
}

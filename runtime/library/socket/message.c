/* What passes through a socket whole and unbuffered: datagrams and descriptors. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/core/shrink.h"
#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/socket/socket.h"
#include "runtime/library/stream/names.h"
#include "runtime/library/stream/restricted.h"

static ssize_t send_datagram(int fd, const StringView *text, const void *address, socklen_t length)
{
    return TEMP_FAILURE_RETRY(
        sendto(fd, text->bytes, text->length, 0, (const struct sockaddr *)address, length));
}

Value setl_send(Value f, Value string)
{
    StringView text;
    setl_need_string("send", 1, string, &text);
    return setl_outcome(send_datagram(setl_stream_for("send", f, CAN_SEND)->fd, &text, NULL, 0));
}

static void send_to_internet(int fd, Value destination, const StringView *text)
{
    Value name = setl_address_name("sendto", 1, destination);
    struct addrinfo *found = setl_address_resolve(name, SOCK_DGRAM, 0);
    setl_release(name);
    if (!found)
        return;
    ssize_t sent = -1;
    for (const struct addrinfo *each = found; each && sent < 0; each = each->ai_next)
        sent = send_datagram(fd, text, each->ai_addr, each->ai_addrlen);
    setl_succeeded(sent);
    freeaddrinfo(found);
}

Value setl_sendto(Value f, Value destination, Value string)
{
    StringView text;
    setl_need_string("sendto", 2, string, &text);
    const Stream *server = setl_stream_for("sendto", f, CAN_SERVE);
    struct sockaddr_un path;
    if (server->mode == MODE_UDP_SERVER)
        send_to_internet(server->fd, destination, &text);
    else if (setl_local_address("sendto", 1, destination, &path))
        setl_succeeded(send_datagram(server->fd, &text, &path, sizeof path));
    return SETL_OM;
}

/* Room for any datagram, as Linux sends none of much over 4 MiB. Asking for the next one's size
 * would not do, since another process may take it first. Pages cost nothing until they are used. */
enum { DATAGRAM_BYTES_MAX = 5 << 20 };

/* Gives om on failure. */
static Value receive_datagram(int fd, SocketAddress *sender)
{
    static char *room;
    if (!room)
        room = malloc(DATAGRAM_BYTES_MAX);
    if (!room)
        setl_fault("out of memory: no room to receive a datagram");
    *sender = (SocketAddress){.length = sizeof sender->storage};
    setl_shrink_before_read(fd);
    ssize_t length =
        INTERRUPTIBLY(recvfrom(fd, room, DATAGRAM_BYTES_MAX, 0, &sender->any, &sender->length));
    return setl_succeeded(length) ? setl_string(room, (size_t)length) : SETL_OM;
}

Value setl_recv(Value f)
{
    SocketAddress sender;
    return receive_datagram(setl_stream_for("recv", f, CAN_RECEIVE)->fd, &sender);
}

Value setl_recvfrom(Value f)
{
    const Stream *server = setl_stream_for("recvfrom", f, CAN_SERVE);
    SocketAddress sender;
    Value text = receive_datagram(server->fd, &sender);
    if (text == SETL_OM)
        return SETL_OM;
    Value source = server->mode == MODE_UDP_SERVER ? setl_address_value(&sender)
                                                   : setl_string_from_c(sender.local.sun_path);
    return source == SETL_OM ? SETL_OM : setl_pair(source, text);
}

/* A descriptor travels with one byte of data. This must stay where it is. */
typedef struct {
    struct msghdr header;
    struct iovec data;
    char byte;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
} Parcel;

static void parcel_start(Parcel *parcel)
{
    *parcel = (Parcel){.header = {.msg_iov = &parcel->data,
                                  .msg_iovlen = 1,
                                  .msg_control = parcel->control,
                                  .msg_controllen = sizeof parcel->control},
                       .data = {&parcel->byte, 1}};
}

Value setl_send_fd(Value f, Value descriptor)
{
    int channel = setl_stream_descriptor("send_fd", f);
    int fd = setl_need_descriptor("send_fd", 1, descriptor);
    if (!setl_stream_find("send_fd", descriptor, 0))
        setl_refuse_if_restricted("send_fd", descriptor);
    Stream *stream = setl_stream_find("send_fd", f, 0);
    if (stream)
        setl_stream_auto_flush(stream);
    Parcel parcel;
    parcel_start(&parcel);
    struct cmsghdr rights = {CMSG_LEN(sizeof fd), SOL_SOCKET, SCM_RIGHTS};
    memcpy(parcel.control, &rights, sizeof rights);
    memcpy(parcel.control + CMSG_LEN(0), &fd, sizeof fd);
    return setl_outcome(TEMP_FAILURE_RETRY(sendmsg(channel, &parcel.header, 0)));
}

Value setl_recv_fd(Value f)
{
    int channel = setl_stream_descriptor("recv_fd", f), fd = -1;
    Stream *stream = setl_stream_find("recv_fd", f, 0);
    if (stream)
        setl_input_announce(stream);
    Parcel parcel;
    parcel_start(&parcel);
    if (setl_succeeded(INTERRUPTIBLY(recvmsg(channel, &parcel.header, 0)))) {
        const struct cmsghdr *rights = CMSG_FIRSTHDR(&parcel.header);
        if (rights && rights->cmsg_type == SCM_RIGHTS)
            memcpy(&fd, CMSG_DATA(rights), sizeof fd);
    }
    setl_input_set_eof(stream, fd < 0);
    return fd < 0 ? SETL_OM : setl_small(fd);
}

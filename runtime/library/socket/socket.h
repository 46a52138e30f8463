/* Sockets, for the rest of the library. */
#ifndef SETL_LIBRARY_SOCKET_H
#define SETL_LIBRARY_SOCKET_H

#include <netdb.h>
#include <sys/un.h>

#include "runtime/library/stream/stream.h"

/* Each gives NULL on failure, and sets `last_error`. */
Stream *setl_internet_open(const char *who, Value address, ModeId mode);
Stream *setl_local_socket_open(const char *who, Value path, ModeId mode);

/* Removes the socket's path, if the stream is a server and this process made it. */
void setl_local_socket_unlink(const Stream *stream);

/* An address spelled out in full: [host or om, port as a string or om]. */
Value setl_address_name(const char *who, int index, Value address);

/* What such an address stands for, to be freed by freeaddrinfo; or NULL as above. */
struct addrinfo *setl_address_resolve(Value name, int type, int flags);

/* False if the path is too long, which sets `last_error`. */
bool setl_local_address(const char *who, int index, Value path, struct sockaddr_un *address);

typedef struct {
    union {
        struct sockaddr any;
        struct sockaddr_un local;
        struct sockaddr_storage storage;
    };
    socklen_t length;
} SocketAddress;

/* [host, port] in numbers, or om if it is no Internet address. */
Value setl_address_value(const SocketAddress *address);

#endif

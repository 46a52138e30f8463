/* Sockets, for the rest of the library. */
#ifndef SETL_LIBRARY_SOCKET_H
#define SETL_LIBRARY_SOCKET_H

#include <netdb.h>
#include <sys/un.h>

#include "runtime/library/stream/stream.h"

/* What the result of setl_address_name stands for, to be freed by freeaddrinfo. NULL on failure,
 * which sets `last_error`. */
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

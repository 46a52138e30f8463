/* Addresses: from a program's values, to them, and by name. */
#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/socket/socket.h"
#include "runtime/set/set.h"

static struct addrinfo *look_up(const char *host, const char *port, int type, int flags)
{
    struct addrinfo wanted = {.ai_socktype = type, .ai_flags = flags}, *found;
    int error = getaddrinfo(host, port, &wanted, &found);
    if (error)
        setl_note_error(error);
    return error ? NULL : found;
}

struct addrinfo *setl_address_resolve(Value name, int type, int flags)
{
    TupleView parts;
    setl_tuple_view(name, &parts);
    const char *text[] = {NULL, "0"};
    for (size_t i = 0; i < parts.length; i++)
        if (parts.items[i] != SETL_OM)
            text[i] = setl_need_c_string("an address", 0, parts.items[i]);
    return look_up(text[0], text[1], type, flags);
}

bool setl_local_address(const char *who, int index, Value path, struct sockaddr_un *address)
{
    const char *text = setl_need_c_string(who, index, path);
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (memccpy(address->sun_path, text, 0, sizeof address->sun_path))
        return true;
    setl_note_error(ENAMETOOLONG);
    return false;
}

/* `flags` asks for the number or the name. Gives the error as getnameinfo does. */
static int host_of(const struct sockaddr *address, socklen_t length, int flags, Value *host)
{
    char text[NI_MAXHOST];
    int error = getnameinfo(address, length, text, sizeof text, NULL, 0, flags);
    *host = error ? SETL_OM : setl_string_from_c(text);
    return error;
}

typedef enum { PART_NUMBER, PART_NAME, PART_PORT, PART_BOTH } Part;

static Value part_of(const SocketAddress *address, Part part)
{
    if (address->any.sa_family != AF_INET && address->any.sa_family != AF_INET6) {
        setl_note_error(EAFNOSUPPORT);
        return SETL_OM;
    }
    /* Both families keep the port in the same place. */
    Value host, port = setl_small(ntohs(((const struct sockaddr_in *)&address->any)->sin_port));
    if (part == PART_PORT)
        return port;
    int error = host_of(&address->any, address->length,
                        part == PART_NAME ? NI_NAMEREQD : NI_NUMERICHOST, &host);
    if (error)
        setl_note_error(error);
    return part == PART_BOTH && !error ? setl_pair(host, port) : host;
}

Value setl_address_value(const SocketAddress *address)
{
    return part_of(address, PART_BOTH);
}

#define ADDRESS_QUERY(name, call, part)                                                     \
    Value setl_##name(Value f)                                                              \
    {                                                                                       \
        SocketAddress address = {.length = sizeof address.storage};                         \
        int result = call(setl_stream_descriptor(#name, f), &address.any, &address.length); \
        return setl_succeeded(result) ? part_of(&address, part) : SETL_OM;                  \
    }

ADDRESS_QUERY(port, getsockname, PART_PORT)
ADDRESS_QUERY(sockaddr, getsockname, PART_BOTH)
ADDRESS_QUERY(peer_address, getpeername, PART_NUMBER)
ADDRESS_QUERY(peer_name, getpeername, PART_NAME)
ADDRESS_QUERY(peer_port, getpeername, PART_PORT)
ADDRESS_QUERY(peer_sockaddr, getpeername, PART_BOTH)

Value setl_hostname(void)
{
    char name[HOST_NAME_MAX + 1];
    return setl_succeeded(gethostname(name, sizeof name)) ? setl_string_from_c(name) : SETL_OM;
}

/* An absent host is this one. */
static struct addrinfo *addresses_of(const char *who, Value host)
{
    const char *name = setl_need_c_string(who, 0, host == SETL_ABSENT ? setl_hostname() : host);
    return look_up(name, NULL, SOCK_STREAM, 0);
}

Value setl_hostaddr(void)
{
    struct addrinfo *found = addresses_of("hostaddr", SETL_ABSENT);
    Value host = SETL_OM;
    if (found) {
        host_of(found->ai_addr, found->ai_addrlen, NI_NUMERICHOST, &host);
        freeaddrinfo(found);
    }
    return host;
}

static Value hosts_of(const char *who, Value host, int flags)
{
    struct addrinfo *found = addresses_of(who, host);
    Value hosts = SETL_EMPTY_SET;
    for (const struct addrinfo *each = found; each; each = each->ai_next) {
        host_of(each->ai_addr, each->ai_addrlen, flags, &host);
        hosts = setl_set_with(hosts, host);
    }
    if (found)
        freeaddrinfo(found);
    return hosts;
}

Value setl_ip_addresses(Value host)
{
    return hosts_of("ip_addresses", host, NI_NUMERICHOST);
}

Value setl_ip_names(Value host)
{
    return hosts_of("ip_names", host, NI_NAMEREQD);
}

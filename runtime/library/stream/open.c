/* Opening streams, by request or on first use, and closing them. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/medium.h"
#include "runtime/library/stream/names.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/library/stream/stream.h"

static Stream *open_descriptor(const char *who, Value name, ModeId mode)
{
    int fd = setl_need_descriptor(who, 0, name);
    if (setl_stream_find(who, name, 0))
        setl_fault_operand(0, name, "that descriptor is already open as a stream");
    return setl_succeeded(fcntl(fd, F_GETFD)) ? setl_stream_add(fd, mode, name) : NULL;
}

static Stream *open_file(const char *who, Value name, ModeId mode)
{
    const char *path = setl_need_c_string(who, 0, name);
    int flags = setl_modes[mode].flags | O_NOCTTY;
    int fd = (int)INTERRUPTIBLY(open(path, flags, 0666));
    if (!setl_succeeded(fd))
        return NULL;
    Stream *stream = setl_stream_add(fd, mode, name);
    if (flags & O_APPEND && lseek(stream->fd, 0, SEEK_END) > 0)
        stream->first_line = 0;
    return stream;
}

static const MediumOperations file_medium = {open_file, NULL};

static const MediumOperations *const media[] = {
    [MEDIUM_FILE] = &file_medium,
    [MEDIUM_COMMAND] = &setl_command_medium,
    [MEDIUM_INTERNET] = &setl_internet_medium,
    [MEDIUM_LOCAL_SOCKET] = &setl_local_socket_medium,
    [MEDIUM_SIGNAL] = &setl_signal_medium,
    [MEDIUM_TIMER] = &setl_timer_medium,
};

Stream *setl_stream_open(const char *who, Value name, ModeId mode)
{
    setl_check_open_allowed(name, mode);
    Medium medium = setl_modes[mode].medium;
    if (setl_is_small(name) && medium != MEDIUM_SIGNAL && medium != MEDIUM_TIMER)
        return open_descriptor(who, name, mode);
    if (mode == MODE_TCP_PEER || mode == MODE_UNIX_PEER)
        setl_fault_operand(0, name, "mode %s needs a file descriptor", setl_modes[mode].name);
    return media[medium]->open(who, name, mode);
}

typedef struct {
    ModeId mode; /* in which a name or a descriptor is opened for it */
    const char *activity;
} Purpose;

static Purpose purpose_of(Ability ability)
{
    switch (ability) {
    case CAN_READ:
        return (Purpose){MODE_READ, "reading"};
    case CAN_WRITE:
        return (Purpose){MODE_WRITE, "writing"};
    case CAN_SEEK:
        return (Purpose){MODE_UPDATE, "direct access"};
    case CAN_ACCEPT:
        return (Purpose){MODE_TCP_SERVER, "accepting connections"};
    case CAN_SEND:
        return (Purpose){MODE_UDP_CLIENT, "sending datagrams as a client"};
    case CAN_RECEIVE:
        return (Purpose){MODE_UDP_CLIENT, "receiving datagrams as a client"};
    default:
        return (Purpose){MODE_UDP_SERVER, "serving datagrams"};
    }
}

Stream *setl_stream_open_for(const char *who, Value f, Ability purpose)
{
    ModeId mode = purpose_of(purpose).mode;
    if (setl_kind(f) == KIND_TUPLE && (purpose == CAN_READ || purpose == CAN_WRITE))
        mode = purpose == CAN_READ && setl_names_timer(f) ? MODE_TIMER : MODE_TCP_CLIENT;
    Stream *stream = setl_stream_open(who, f, mode);
    if (stream)
        stream->is_automatic = mode != MODE_UPDATE;
    return stream;
}

Stream *setl_stream_for(const char *who, Value f, Ability purpose)
{
    Stream *stream = setl_stream_find(who, f, purpose);
    if (UNLIKELY(!stream))
        stream = setl_stream_open_for(who, f, purpose);
    if (UNLIKELY(!stream))
        setl_fault_operand(0, f, "%s cannot open it for %s: %s", who, purpose_of(purpose).activity,
                           setl_error_text());
    if (UNLIKELY(!setl_stream_can(stream, purpose)))
        setl_fault("%s is open in mode %s, but %s needs it for %s", setl_stream_title(stream),
                   setl_modes[stream->mode].name, who, purpose_of(purpose).activity);
    return stream;
}

Value setl_open(Value name, Value how)
{
    ModeId mode = setl_mode_named(setl_need_c_string("open", 1, how));
    if (mode == MODE_NONE)
        setl_fault_operand(1, how, "open needs a mode, such as 'r', 'w' or 'a'");
    Stream *stream = setl_stream_open("open", name, mode);
    return stream ? setl_small(stream->fd) : SETL_OM;
}

Value setl_mkstemp(Value *template)
{
    char *path = setl_need_c_string("mkstemp", 0, *template);
    setl_check_allowed("mkstemp", *template);
    int fd = mkstemp(path);
    if (!setl_succeeded(fd))
        return SETL_OM;
    Value name = setl_string_from_c(path);
    setl_stream_add(fd, MODE_WRITE_UPDATE, name);
    setl_release(*template);
    *template = name;
    return setl_small(fd);
}

/* On some file systems a failed write shows only now. */
static void close_descriptor(const Stream *stream)
{
    if (close(stream->fd) == 0 || errno == EINTR)
        return;
    if (errno != EBADF && setl_stream_can(stream, CAN_WRITE))
        setl_output_lost(stream, errno);
    else
        setl_note_error(errno);
}

void setl_stream_end(Stream *stream)
{
    close_descriptor(stream);
    setl_stream_remove(stream);
}

void setl_stream_close(Stream *stream, Closing closing)
{
    setl_stream_auto_flush(stream);
    if (stream->tied)
        setl_stream_auto_flush(stream->tied);
    if (setl_stream_is_diverted(stream))
        return; /* the descriptor is the host's */
    const MediumOperations *medium = media[setl_modes[stream->mode].medium];
    if (medium->close)
        medium->close(stream, closing);
    else
        setl_stream_end(stream);
}

Value setl_close(Value f, Value how)
{
    Closing closing = how == SETL_ABSENT
                          ? CLOSE_AWAIT
                          : (Closing)setl_need_between("close", 1, how, CLOSE_AWAIT, CLOSE_ZOMBIE);
    if (f == SETL_OM)
        return SETL_OM;
    Stream *stream = setl_stream_find("close", f, 0);
    if (!stream)
        return setl_outcome(close(setl_stream_descriptor("close", f)));
    if (stream->is_inherited)
        setl_refuse_if_restricted("close", f);
    setl_stream_close(stream, closing);
    return SETL_OM;
}

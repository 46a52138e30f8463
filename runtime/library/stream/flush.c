/* Output buffers, and what happens when a write fails. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/core/memory.h"
#include "runtime/core/observers.h"
#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/library.h"
#include "runtime/library/stream/events.h"
#include "runtime/library/stream/stream.h"

enum { STATUS_CLOSED_PIPE = 128 + SIGPIPE };

bool setl_should_retry(int fd, short events)
{
    if (errno != EAGAIN)
        return errno == EINTR;
    poll(&(struct pollfd){.fd = fd, .events = events}, 1, -1);
    return true;
}

/* Gives 0, or the error that stopped it. */
static int write_fully(Stream *stream, const char *bytes, size_t length)
{
    stream->transferred += (int64_t)length;
    if (setl_before_output)
        setl_before_output(stream->fd, bytes, length);
    int error = 0;
    setl_is_writing = true;
    while (length && !error) {
        ssize_t count = write(stream->fd, bytes, length);
        if (count >= 0) {
            bytes += count;
            length -= (size_t)count;
        } else if (!setl_should_retry(stream->fd, POLLOUT)) {
            error = errno;
        }
    }
    setl_is_writing = false;
    setl_heed_ending();
    return error;
}

/* A closed pipe raises a signal that usually ends the program. While the program has streams of its
 * own, the signal is held until their output is safe. */
static int write_sparing_others(Stream *stream, const char *bytes, size_t length)
{
    if (setl_stream_is_diverted(stream) && setl_diversion->take(stream->fd, bytes, length))
        return 0;
    if (setl_stream_count() <= STDERR_FILENO + 1 && stream->fd == STDOUT_FILENO)
        return write_fully(stream, bytes, length);
    sigset_t held, before;
    sigemptyset(&held);
    sigaddset(&held, SIGPIPE);
    sigprocmask(SIG_BLOCK, &held, &before);
    int error = write_fully(stream, bytes, length);
    if (error == EPIPE && !setl_signal_is_open(SIGPIPE))
        setl_library_flush();
    sigprocmask(SIG_SETMASK, &before, NULL);
    return error;
}

/* A peer that has gone away is routine, and for the program to notice. */
static bool is_loss(const Stream *stream, int error)
{
    return setl_modes[stream->mode].medium == MEDIUM_FILE && error != EPIPE && error != ECONNRESET;
}

/* What was lost, while the program has yet to look at `last_error`. An automatic flush does not set
 * that, so its loss stays unseen unless a write then fails as well. */
static char loss[300];
static bool is_loss_noted;

static bool has_unseen_loss(void)
{
    return *loss && !(is_loss_noted && setl_error_was_seen());
}

static void record_loss(const char *title, int error, bool is_noted)
{
    is_loss_noted = is_noted;
    snprintf(loss, sizeof loss, "cannot write to %.200s: %s", title, strerror(error));
    setl_error_watch();
}

static void lose_output(const Stream *stream, int error, bool is_automatic)
{
    if (error == EPIPE && !setl_signal_is_open(SIGPIPE))
        setl_exit(STATUS_CLOSED_PIPE);
    if (!is_loss(stream, error))
        return;
    if (!is_automatic)
        setl_note_error(error);
    if (has_unseen_loss() && (is_loss_noted || is_automatic)) {
        const char *message = setl_string_to_c(setl_string_from_c(loss));
        *loss = 0;
        setl_fault("%s", message);
    }
    record_loss(setl_stream_title(stream), error, !is_automatic);
}

void setl_output_lost(const Stream *stream, int error)
{
    lose_output(stream, error, false);
}

static void send_out(Stream *stream, const char *bytes, size_t length)
{
    int error = write_sparing_others(stream, bytes, length);
    if (!error)
        return;
    setl_note_error(error);
    setl_output_lost(stream, error);
}

/* The buffer counts as empty from the start, so that a fault or a signal never repeats it. */
static size_t take_pending(Stream *stream)
{
    size_t length = stream->pending;
    stream->pending = 0;
    return length;
}

void setl_stream_flush(Stream *stream)
{
    if (stream->pending)
        send_out(stream, stream->output.bytes, take_pending(stream));
}

/* Gives 0, or the error. */
static int write_pending(Stream *stream)
{
    if (!stream->pending)
        return 0;
    return write_sparing_others(stream, stream->output.bytes, take_pending(stream));
}

void setl_stream_auto_flush(Stream *stream)
{
    int error = write_pending(stream);
    if (error)
        lose_output(stream, error, true);
}

void setl_stream_auto_flush_all(void)
{
    FOR_EACH_STREAM (stream)
        setl_stream_auto_flush(stream);
}

bool setl_library_flush(void)
{
    FOR_EACH_STREAM (stream) {
        int error = write_pending(stream);
        if (error && is_loss(stream, error) && !has_unseen_loss())
            record_loss(setl_stream_title(stream), error, false);
    }
    if (!has_unseen_loss())
        return true;
    dprintf(STDERR_FILENO, "%s: error: %s\n", program_invocation_short_name, loss);
    *loss = 0;
    return false;
}

bool setl_is_unbuffered;

static bool is_immediate(int fd)
{
    const char *setting = getenv("SETL_UNBUFFERED");
    return setl_is_unbuffered || (setting && *setting && strcmp(setting, "0") != 0) ||
           fd == STDERR_FILENO || isatty(fd);
}

void setl_stream_write_through(Stream *stream, const char *bytes, size_t length)
{
    if (!stream->output.bytes) {
        stream->output = (Buffer){setl_bytes_new(STREAM_BUFFER_BYTES), STREAM_BUFFER_BYTES};
        stream->is_immediate = setl_stream_is_diverted(stream) || is_immediate(stream->fd);
    }
    setl_stream_flush(stream);
    if (length >= stream->output.capacity) {
        send_out(stream, bytes, length);
        return;
    }
    memcpy(stream->output.bytes, bytes, length);
    stream->pending = length;
}

static bool is_socket(int fd)
{
    struct stat file;
    return fstat(fd, &file) == 0 && S_ISSOCK(file.st_mode);
}

/* A write makes what was read ahead from a file stale. What a peer has sent stays good. */
static void turn_to_writing(Stream *stream)
{
    if (setl_stream_can(stream, CAN_SEEK) ||
        (stream->mode == MODE_TWO_WAY && window_length(&stream->unread) && !is_socket(stream->fd)))
        setl_stream_drain(stream);
}

Stream *setl_output_begin(const char *who, Value f)
{
    Stream *stream = setl_stream_for(who, f, CAN_WRITE);
    if (UNLIKELY(stream->input.bytes))
        turn_to_writing(stream);
    return stream;
}

Value setl_flush(Value f)
{
    Stream *stream = setl_stream_find("flush", f, CAN_WRITE);
    setl_stream_flush(stream ? stream : setl_stream_require("flush", f));
    return SETL_OM;
}

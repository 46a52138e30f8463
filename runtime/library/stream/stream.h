/* A stream is a file descriptor with buffers of our own. Programs know it by that number, or by
 * the name it was opened under. Signals and timers have descriptors too, so all are alike here.
 *
 * An operation on a stream is bracketed: setl_input_begin and setl_input_end, or the same for
 * output. These open and close automatically, flush what is tied, and keep `eof`. */
#ifndef SETL_LIBRARY_STREAM_H
#define SETL_LIBRARY_STREAM_H

#include <sys/types.h>
#include <unistd.h>

#include "runtime/library/stream/mode.h"
#include "runtime/value/value.h"

/* Bytes that are yet to be read. */
typedef struct {
    const char *next;
    const char *end;
} Window;

static inline size_t window_length(const Window *window)
{
    return (size_t)(window->end - window->next);
}

typedef struct {
    char *bytes; /* NULL until first used */
    size_t capacity;
} Buffer;

/* The process at the other end of a stream. system/sharing.h explains the last three. */
typedef struct {
    pid_t pid; /* 0 if there is none */
    bool has_bystanders;
    bool is_leased;
    int lease[2];
} Child;

typedef struct Stream {
    int fd;
    ModeId mode;
    Value name;
    bool is_inherited; /* a standard stream that the program did not open */
    bool is_automatic; /* closes when it sets `eof` */
    struct Stream *tied;
    int64_t transferred; /* bytes that passed between the buffers and the system */

    Buffer input;
    Window unread;
    size_t first_line; /* the number of the line at the start of `input`, or 0 if not known */
    bool at_eof;
    bool end_is_pending; /* the end was met, and `eof` has yet to be set for it */
    int pending_error;   /* what caused that end, or 0 */

    Buffer output;
    size_t pending;    /* bytes in `output` */
    bool is_immediate; /* flushed after each operation: standard error, and terminals */

    Child child;
    pid_t owner; /* the process that made the child or the socket's path, and cleans up after it */
    int signal;
    struct Stream *next_on_signal;
    uint64_t turn; /* when `select` last chose it */
} Stream;

static inline bool setl_stream_can(const Stream *stream, unsigned abilities)
{
    return setl_modes[stream->mode].abilities & abilities;
}

static inline bool setl_stream_owns_child(const Stream *stream)
{
    return stream->child.pid && stream->owner == getpid();
}

/* The open streams: table.c. */

Stream *setl_stream_add(int fd, ModeId mode, Value name);
void setl_stream_remove(Stream *stream);
size_t setl_stream_count(void);

/* The stream with the lowest descriptor from `fd` up, or NULL. */
Stream *setl_stream_from(int fd);

#define FOR_EACH_STREAM(each) \
    for (Stream * (each) = setl_stream_from(0); (each); (each) = setl_stream_from((each)->fd + 1))

/* NULL if `f` is not open. `purpose` tells what '' and '-' mean, and may be 0. */
Stream *setl_stream_find(const char *who, Value f, unsigned purpose);
Stream *setl_stream_require(const char *who, Value f);

/* The descriptor of a stream, or a bare descriptor. */
int setl_stream_descriptor(const char *who, Value f);

/* For messages: "standard input", "'data.txt'". */
const char *setl_stream_title(const Stream *stream);

/* Opening and closing: open.c. */

/* NULL on failure, which sets `last_error`. */
Stream *setl_stream_open(const char *who, Value name, ModeId mode);

/* Opens `f`, which is not open, in the mode that suits `purpose`; NULL as above. */
Stream *setl_stream_open_for(const char *who, Value f, Ability purpose);

/* The stream `f`, opened if need be. Faults unless it has the ability. */
Stream *setl_stream_for(const char *who, Value f, Ability purpose);

typedef enum { CLOSE_AWAIT, CLOSE_AUTOREAP, CLOSE_ZOMBIE } Closing;

void setl_stream_close(Stream *stream, Closing closing);

/* Input: fill.c. */

Stream *setl_input_begin(const char *who, Value f);
void setl_input_end(Stream *stream, bool got_something);

/* Flushes what should be seen before the program waits for this stream. */
void setl_input_announce(Stream *stream);

/* Sets or clears `eof`, which may close the stream. That may be NULL. */
void setl_input_set_eof(Stream *stream, bool setting);

/* Adds to `unread`, which may move. False at the end of the input. */
bool setl_stream_fill(Stream *stream);

/* Takes a line without its newline, valid until the next fill. False if nothing is left. */
bool setl_stream_take_line(Stream *stream, Window *line);

/* A string of up to `most` bytes. This ends the operation, as setl_input_end does. */
Value setl_stream_take_bytes(Stream *stream, size_t most);

/* Makes room for `extra` bytes after those unread, and gives its start. */
char *setl_stream_make_room(Stream *stream, size_t extra);

/* Forgets unread input, and moves back over it if the stream can seek. */
void setl_stream_drain(Stream *stream);

/* The line of the next unread byte, or 0 if that is not known. */
size_t setl_stream_line(const Stream *stream);
size_t setl_count_newlines(const char *bytes, size_t length);

/* Output: flush.c. */

Stream *setl_output_begin(const char *who, Value f);
void setl_stream_write_through(Stream *stream, const char *bytes, size_t length);

/* A flush that the program asked for, or that is part of a write, sets `last_error` if it fails.
 * An automatic one, as before input or a close, does so only if a file lost output. */
void setl_stream_flush(Stream *stream);
void setl_stream_auto_flush(Stream *stream);
void setl_stream_auto_flush_all(void);

/* diversion.c. The second is for a stream that `is_immediate`, whose host may have it wait. */
bool setl_stream_is_diverted(const Stream *stream);
void setl_stream_flush_immediate(Stream *stream);

static inline void setl_stream_write(Stream *stream, const char *bytes, size_t length)
{
    if (UNLIKELY(length >= stream->output.capacity - stream->pending)) {
        setl_stream_write_through(stream, bytes, length);
        return;
    }
    memcpy(stream->output.bytes + stream->pending, bytes, length);
    stream->pending += length;
}

static inline void setl_output_end(Stream *stream)
{
    if (UNLIKELY(stream->is_immediate))
        setl_stream_flush_immediate(stream);
}

/* Output to the stream was lost for the reason in `error`. If the program does not look at
 * `last_error`, that is reported at the next such loss or at the end. */
void setl_output_lost(const Stream *stream, int error);

/* After a call on `fd` has failed: waits for the poll(2) events if it would have blocked, and says
 * whether to try again. */
bool setl_should_retry(int fd, short events);

enum { STREAM_BUFFER_BYTES = 32 * 1024 };

#endif

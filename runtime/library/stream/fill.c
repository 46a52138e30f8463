/* Input buffers and the end of input. A buffer grows to hold whatever is being read, so that a line
 * or a token is always in one piece. */
#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "runtime/core/memory.h"
#include "runtime/core/shrink.h"
#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/events.h"
#include "runtime/library/stream/stream.h"

static bool at_eof;

size_t setl_count_newlines(const char *bytes, size_t length)
{
    /* Compilers make vector code of a block whose size is fixed and whose count fits a byte. */
    enum { BLOCK = 128 };
    size_t count = 0, i = 0;
    for (; length - i >= BLOCK; i += BLOCK) {
        unsigned char in_block = 0;
        for (size_t k = 0; k < BLOCK; k++)
            in_block += bytes[i + k] == '\n';
        count += in_block;
    }
    for (; i < length; i++)
        count += bytes[i] == '\n';
    return count;
}

size_t setl_stream_line(const Stream *stream)
{
    if (!stream->first_line)
        return 0;
    size_t consumed = (size_t)(stream->unread.next - stream->input.bytes);
    return stream->first_line + setl_count_newlines(stream->input.bytes, consumed);
}

char *setl_stream_make_room(Stream *stream, size_t extra)
{
    Buffer old = stream->input, new = old;
    size_t length = window_length(&stream->unread), needed = length + extra;
    size_t ample = needed < STREAM_BUFFER_BYTES ? STREAM_BUFFER_BYTES : needed + length;
    if (needed > old.capacity || (!length && ample < old.capacity))
        new = (Buffer){setl_bytes_new(ample), ample};
    stream->first_line = setl_stream_line(stream);
    if (length && new.bytes != stream->unread.next)
        memmove(new.bytes, stream->unread.next, length);
    if (old.bytes && old.bytes != new.bytes)
        setl_bytes_free(old.bytes, old.capacity);
    stream->input = new;
    stream->unread = (Window){new.bytes, new.bytes + length};
    return new.bytes + length;
}

static ssize_t read_some(Stream *stream)
{
    setl_shrink_before_read(stream->fd);
    setl_heed_interrupt();
    if (stream->mode == MODE_SIGNAL || stream->mode == MODE_TIMER)
        return setl_events_read(stream);
    char *room = setl_stream_make_room(stream, STREAM_BUFFER_BYTES / 8);
    return read(stream->fd, room, stream->input.capacity - window_length(&stream->unread));
}

/* A prompt should be out before the program waits for its answer. */
static void flush_prompt(void)
{
    Stream *output = setl_stream_find("reading", setl_stdout(), 0);
    if (output)
        setl_stream_auto_flush(output);
}

bool setl_stream_fill(Stream *stream)
{
    if (stream->end_is_pending)
        return false;
    if (stream->fd == STDIN_FILENO)
        flush_prompt();
    ssize_t count;
    do
        count = read_some(stream);
    while (count < 0 && setl_should_retry(stream->fd, POLLIN));
    if (count <= 0) {
        stream->pending_error = count ? errno : 0;
        stream->end_is_pending = true;
        return false;
    }
    stream->unread.end += count;
    stream->transferred += count;
    return true;
}

bool setl_stream_take_line(Stream *stream, Window *line)
{
    Window *unread = &stream->unread;
    size_t searched = 0;
    do {
        size_t length = window_length(unread);
        const char *newline =
            length > searched ? memchr(unread->next + searched, '\n', length - searched) : NULL;
        if (LIKELY(newline)) {
            *line = (Window){unread->next, newline};
            unread->next = newline + 1;
            return true;
        }
        searched = length;
    } while (setl_stream_fill(stream));
    *line = *unread;
    unread->next = unread->end;
    return searched > 0;
}

void setl_stream_drain(Stream *stream)
{
    off_t length = (off_t)window_length(&stream->unread);
    if (length && setl_stream_can(stream, CAN_SEEK)) {
        lseek(stream->fd, -length, SEEK_CUR);
        stream->transferred -= length;
    }
    stream->unread.next = stream->unread.end = stream->input.bytes;
    stream->first_line = 0;
    stream->end_is_pending = false;
}

void setl_input_announce(Stream *stream)
{
    if (UNLIKELY(stream->pending))
        setl_stream_auto_flush(stream);
    if (UNLIKELY(stream->tied))
        setl_stream_auto_flush(stream->tied);
}

Stream *setl_input_begin(const char *who, Value f)
{
    Stream *stream = setl_stream_for(who, f, CAN_READ);
    setl_input_announce(stream);
    return stream;
}

void setl_input_set_eof(Stream *stream, bool setting)
{
    at_eof = setting;
    if (!stream)
        return;
    stream->at_eof = setting;
    if (!setting)
        return;
    if (stream->end_is_pending && stream->pending_error)
        setl_note_error(stream->pending_error);
    stream->end_is_pending = false;
    if (stream->is_automatic)
        setl_stream_close(stream, CLOSE_AWAIT);
}

void setl_input_end(Stream *stream, bool got_something)
{
    setl_input_set_eof(stream, !got_something && stream->end_is_pending &&
                                   window_length(&stream->unread) == 0);
}

Value setl_eof(Value f)
{
    return setl_boolean(f == SETL_ABSENT ? at_eof : setl_stream_require("eof", f)->at_eof);
}

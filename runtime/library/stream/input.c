/* The built-ins that read characters and lines. */
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/library.h"
#include "runtime/library/stream/stream.h"

enum { END = -1 };

static int next_byte(const char *who, Value f, bool takes)
{
    Stream *stream = setl_input_begin(who, f);
    int byte = END;
    if (window_length(&stream->unread) || setl_stream_fill(stream)) {
        byte = (unsigned char)*stream->unread.next;
        stream->unread.next += takes;
    }
    setl_input_end(stream, byte != END);
    return byte;
}

int setl_stdin_peek(void)
{
    return next_byte("read", setl_stdin(), false);
}

int setl_stdin_get(void)
{
    return next_byte("read", setl_stdin(), true);
}

bool setl_stdin_has_unread(void)
{
    const Stream *stream = setl_stream_find("read", setl_stdin(), 0);
    return stream && setl_stream_can(stream, CAN_READ) && window_length(&stream->unread);
}

static Value next_character(const char *who, Value f, bool takes)
{
    int byte = next_byte(who, f, takes);
    return byte == END ? SETL_OM : setl_character((unsigned char)byte);
}

Value setl_getc(Value f)
{
    return next_character("getc", f, true);
}

Value setl_peekc(Value f)
{
    return next_character("peekc", f, false);
}

Value setl_getchar(void)
{
    return next_character("getchar", setl_stdin(), true);
}

Value setl_peekchar(void)
{
    return next_character("peekchar", setl_stdin(), false);
}

static Value read_lines(const char *who, Value f, size_t count, Value *targets)
{
    Stream *stream = setl_input_begin(who, f);
    size_t got = 0;
    for (Window line; got < count && setl_stream_take_line(stream, &line); got++)
        targets[got] = setl_string(line.next, window_length(&line));
    setl_input_end(stream, got > 0);
    return SETL_OM;
}

Value setl_getline(Value f)
{
    Value line = SETL_OM;
    read_lines("getline", f, 1, &line);
    return line;
}

Value setl_get(size_t count, Value *targets)
{
    return read_lines("get", setl_stdin(), count, targets);
}

Value setl_geta(Value f, size_t count, Value *targets)
{
    return read_lines("geta", f, count, targets);
}

static Value take_up_to(Stream *stream, size_t most)
{
    while (window_length(&stream->unread) < most && setl_stream_fill(stream))
        continue;
    size_t length = window_length(&stream->unread) < most ? window_length(&stream->unread) : most;
    if (!length)
        return SETL_EMPTY_STRING;
    Value text = setl_string(stream->unread.next, length);
    stream->unread.next += length;
    return text;
}

Value setl_stream_take_bytes(Stream *stream, size_t most)
{
    Value text = take_up_to(stream, most);
    setl_input_end(stream, text != SETL_EMPTY_STRING);
    return text;
}

Value setl_getn(Value f, Value count)
{
    size_t most = setl_need_count("getn", 1, count);
    return setl_stream_take_bytes(setl_input_begin("getn", f), most);
}

/* Saves the buffer from growing step by step. */
static void make_room_for_file(Stream *stream)
{
    struct stat file;
    off_t position = lseek(stream->fd, 0, SEEK_CUR);
    if (position >= 0 && fstat(stream->fd, &file) == 0 && file.st_size > position)
        setl_stream_make_room(stream, (size_t)(file.st_size - position) + STREAM_BUFFER_BYTES);
}

Value setl_getfile(Value f)
{
    if (!setl_stream_find("getfile", f, CAN_READ) && !setl_stream_open_for("getfile", f, CAN_READ))
        return SETL_OM;
    Stream *stream = setl_input_begin("getfile", f);
    make_room_for_file(stream);
    Value text = take_up_to(stream, SIZE_MAX);
    setl_stream_make_room(stream, 0);
    setl_input_end(stream, false);
    return text;
}

static Value push_back(const char *who, Value f, int index, Value string)
{
    StringView text;
    setl_need_string(who, index, string, &text);
    if (!setl_stream_find(who, f, CAN_READ))
        setl_stream_require(who, f);
    Stream *stream = setl_stream_for(who, f, CAN_READ);
    Window *unread = &stream->unread;
    if (!unread->next || text.length > (size_t)(unread->next - stream->input.bytes)) {
        setl_stream_make_room(stream, text.length);
        memmove(stream->input.bytes + text.length, unread->next, window_length(unread));
        *unread = (Window){unread->next + text.length, unread->end + text.length};
        stream->first_line = 0;
    }
    unread->next = memcpy((char *)unread->next - text.length, text.bytes, text.length);
    return SETL_OM;
}

Value setl_ungetc(Value f, Value string)
{
    return push_back("ungetc", f, 1, string);
}

Value setl_ungetchar(Value string)
{
    return push_back("ungetchar", setl_stdin(), 0, string);
}

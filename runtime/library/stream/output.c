/* The built-ins that write: `print`, `put` and their kin. */
#include "runtime/library/arguments.h"
#include "runtime/library/library.h"
#include "runtime/library/stream/stream.h"

typedef enum { STRINGS_BARE, STRINGS_QUOTED } Style;

static inline void write_string(Stream *stream, Value string)
{
    StringView text;
    setl_string_view(string, &text);
    setl_stream_write(stream, text.bytes, text.length);
}

static void write_small(Stream *stream, int64_t n)
{
    char text[sizeof "-4611686018427387904"];
    char *end = text + sizeof text, *first = end;
    uint64_t magnitude = (uint64_t)(n < 0 ? -n : n);
    do
        *--first = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (n < 0)
        *--first = '-';
    setl_stream_write(stream, first, (size_t)(end - first));
}

static void write_value(Stream *stream, Value v, Style style)
{
    if (setl_is_small(v)) {
        write_small(stream, setl_small_value(v));
    } else if (style == STRINGS_BARE && setl_holds_string(v)) {
        write_string(stream, v);
    } else {
        Value text = setl_str(v);
        write_string(stream, text);
        setl_release(text);
    }
}

static Value write_values(const char *who, Value f, size_t count, const Value *values, Style style,
                          bool ends_line)
{
    Stream *stream = setl_output_begin(who, f);
    for (size_t i = 0; i < count; i++) {
        if (i)
            setl_stream_write(stream, " ", 1);
        write_value(stream, values[i], style);
    }
    if (ends_line)
        setl_stream_write(stream, "\n", 1);
    setl_output_end(stream);
    return SETL_OM;
}

Value setl_print(size_t count, const Value *values)
{
    return write_values("print", setl_stdout(), count, values, STRINGS_BARE, true);
}

Value setl_nprint(size_t count, const Value *values)
{
    return write_values("nprint", setl_stdout(), count, values, STRINGS_BARE, false);
}

Value setl_write(size_t count, const Value *values)
{
    return write_values("write", setl_stdout(), count, values, STRINGS_QUOTED, true);
}

Value setl_printa(Value f, size_t count, const Value *values)
{
    return write_values("printa", f, count, values, STRINGS_BARE, true);
}

Value setl_nprinta(Value f, size_t count, const Value *values)
{
    return write_values("nprinta", f, count, values, STRINGS_BARE, false);
}

Value setl_writea(Value f, size_t count, const Value *values)
{
    return write_values("writea", f, count, values, STRINGS_QUOTED, true);
}

Value setl_putb(Value f, size_t count, const Value *values)
{
    return write_values("putb", f, count, values, STRINGS_QUOTED, true);
}

/* `first` is the place of the first line among the arguments. */
static Value write_lines(const char *who, Value f, int first, size_t count, const Value *lines)
{
    StringView text;
    for (size_t i = 0; i < count; i++)
        setl_need_string(who, first + (int)i, lines[i], &text);
    Stream *stream = setl_output_begin(who, f);
    for (size_t i = 0; i < count; i++) {
        write_string(stream, lines[i]);
        setl_stream_write(stream, "\n", 1);
    }
    setl_output_end(stream);
    return SETL_OM;
}

Value setl_put(size_t count, const Value *lines)
{
    return write_lines("put", setl_stdout(), 0, count, lines);
}

Value setl_puta(Value f, size_t count, const Value *lines)
{
    return write_lines("puta", f, 1, count, lines);
}

Value setl_putline(Value f, size_t count, const Value *lines)
{
    return write_lines("putline", f, 1, count, lines);
}

static Stream *write_bytes(const char *who, Value f, const char *bytes, size_t length)
{
    Stream *stream = setl_output_begin(who, f);
    setl_stream_write(stream, bytes, length);
    setl_output_end(stream);
    return stream;
}

static Stream *write_text(const char *who, Value f, int index, Value string)
{
    StringView text;
    setl_need_string(who, index, string, &text);
    return write_bytes(who, f, text.bytes, text.length);
}

void setl_stdout_write(const char *bytes, size_t length)
{
    write_bytes("print", setl_stdout(), bytes, length);
}

Value setl_putchar(Value string)
{
    write_text("putchar", setl_stdout(), 0, string);
    return SETL_OM;
}

Value setl_putc(Value f, Value string)
{
    write_text("putc", f, 1, string);
    return SETL_OM;
}

Value setl_putfile(Value f, Value string)
{
    bool was_open = setl_stream_find("putfile", f, CAN_WRITE);
    Stream *stream = write_text("putfile", f, 1, string);
    if (!was_open) {
        setl_stream_flush(stream);
        setl_stream_close(stream, CLOSE_AWAIT);
    }
    return SETL_OM;
}

/* The built-ins that read values: `read`, `reads`, `unstr`, `val` and their kin. */
#include "runtime/library/arguments.h"
#include "runtime/library/data/reader.h"
#include "runtime/library/data/token.h"

/* A reader of a string. It must stay where it is. */
typedef struct {
    StringView text;
    Window unread;
    Reader reader;
} StringReader;

static Reader *start_reading(StringReader *source, const char *who, Value string)
{
    setl_need_string(who, 0, string, &source->text);
    source->unread = (Window){source->text.bytes, source->text.bytes + source->text.length};
    source->reader.unread = &source->unread;
    source->reader.stream = NULL;
    return &source->reader;
}

static SETL_FAULTS void fault_in_string(const char *who, const StringReader *source,
                                        const char *problem, Value string)
{
    const StringView *text = &source->text;
    if (!memchr(text->bytes, '\n', text->length))
        setl_fault_operand(0, string, "%s cannot read it: %s", who, problem);
    size_t passed = setl_count_newlines(text->bytes, (size_t)(source->unread.next - text->bytes));
    setl_fault_operand(0, string, "%s cannot read line %zu of it: %s", who,
                       1 + passed - source->reader.lines_past, problem);
}

Value setl_reads(Value string, size_t count, Value *targets)
{
    StringReader source;
    Reader *reader = start_reading(&source, "reads", string);
    for (size_t i = 0; i < count; i++)
        if (setl_read_value(reader, &targets[i]) == READ_MALFORMED)
            fault_in_string("reads", &source, reader->problem, string);
    return SETL_OM;
}

/* Reads the one value that the text should hold. Gives NULL, or what is wrong. */
static const char *read_only_value(Reader *reader, Value *v)
{
    reader->lines_past = 0;
    switch (setl_read_value(reader, v)) {
    case READ_END:
        return "there is no value";
    case READ_MALFORMED:
        return reader->problem;
    default:
        return setl_read_at_end(reader) ? NULL : "there is more than one value";
    }
}

Value setl_unstr(Value string)
{
    StringReader source;
    Value v = SETL_OM;
    const char *problem = read_only_value(start_reading(&source, "unstr", string), &v);
    if (problem)
        fault_in_string("unstr", &source, problem, string);
    return v;
}

Value setl_denotype(Value string)
{
    StringReader source;
    Value v = SETL_OM;
    const char *problem = read_only_value(start_reading(&source, "denotype", string), &v);
    Value type = problem ? SETL_OM : setl_type(v);
    setl_release(v);
    return type;
}

/* 0 unless the short string is nothing but digits. */
static Value plain_number(Value string)
{
    size_t length = setl_string_length(string);
    if (!length)
        return 0;
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    uint64_t n = (string ^ '0' * ones) >> (64 - 8 * length);
    if ((n | (n + 6 * ones)) & 0xf0 * ones)
        return 0;
    /* Neighbouring digits are joined, then pairs of them, then fours. */
    n = ((n >> 8) * 10 + n) & UINT64_C(0x00ff00ff00ff00ff);
    n = ((n >> 16) * 100 + n) & UINT64_C(0x0000ffff0000ffff);
    return setl_small((uint32_t)((n >> 32) * 10000 + n));
}

Value setl_val(Value string)
{
    Value plain = setl_is_short_string(string) ? plain_number(string) : 0;
    if (plain)
        return plain;
    StringReader source;
    Reader *reader = start_reading(&source, "val", string);
    if (setl_read_at_end(reader))
        return SETL_OM;
    const char *token = source.unread.next;
    size_t length = setl_read_token_length(reader);
    source.unread.next += length;
    Value number = length && setl_read_at_end(reader) ? setl_number_spelled(token, length) : 0;
    return number ? number : SETL_OM;
}

static SETL_FAULTS void fault_in_stream(const Reader *reader)
{
    const char *name = setl_stream_title(reader->stream);
    size_t line = setl_stream_line(reader->stream);
    if (!line)
        setl_fault("malformed data in %s: %s", name, reader->problem);
    setl_fault("malformed data on line %zu of %s: %s", line - reader->lines_past, name,
               reader->problem);
}

/* Says whether it read any. */
static bool read_values(Stream *stream, size_t count, Value *targets)
{
    Reader reader;
    reader.unread = &stream->unread;
    reader.stream = stream;
    for (size_t i = 0; i < count; i++) {
        ReadOutcome outcome = setl_read_value(&reader, &targets[i]);
        if (outcome == READ_MALFORMED)
            fault_in_stream(&reader);
        if (outcome == READ_END)
            return i > 0;
    }
    return count > 0;
}

static Value read_to_end_of_line(const char *who, Value f, size_t count, Value *targets)
{
    Stream *stream = setl_input_begin(who, f);
    bool got_values = read_values(stream, count, targets);
    Window line;
    setl_stream_take_line(stream, &line);
    setl_input_end(stream, got_values);
    return SETL_OM;
}

Value setl_read(size_t count, Value *targets)
{
    return read_to_end_of_line("read", setl_stdin(), count, targets);
}

Value setl_reada(Value f, size_t count, Value *targets)
{
    return read_to_end_of_line("reada", f, count, targets);
}

Value setl_getb(Value f, size_t count, Value *targets)
{
    Stream *stream = setl_input_begin("getb", f);
    setl_input_end(stream, read_values(stream, count, targets));
    return SETL_OM;
}

/* The open streams, by descriptor and by name. */
#include <strings.h>
#include <unistd.h>

#include "runtime/core/memory.h"
#include "runtime/library/arguments.h"
#include "runtime/library/stream/names.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/library/stream/stream.h"
#include "runtime/operators/text.h"
#include "runtime/value/compare.h"

#define STANDARD(number, mode_id) \
    {.fd = (number),              \
     .mode = (mode_id),           \
     .name = (number) << 1 | 1,   \
     .is_inherited = true,        \
     .first_line = 1}

enum { STANDARD_COUNT = 3 };

/* These need no work at start-up. */
static Stream standard[STANDARD_COUNT] = {
    STANDARD(STDIN_FILENO, MODE_READ),
    STANDARD(STDOUT_FILENO, MODE_WRITE),
    STANDARD(STDERR_FILENO, MODE_WRITE),
};
static Stream *first_table[STANDARD_COUNT] = {&standard[0], &standard[1], &standard[2]};

static Stream **table = first_table;
static size_t table_size = STANDARD_COUNT;
static size_t open_count = STANDARD_COUNT;

static void grow_table(size_t size)
{
    Stream **larger = memset(setl_block_new(size * sizeof *table), 0, size * sizeof *table);
    table = memcpy(larger, table, table_size * sizeof *table);
    table_size = size;
}

Stream *setl_stream_add(int fd, ModeId mode, Value name)
{
    if ((size_t)fd >= table_size)
        grow_table(2 * (size_t)fd);
    Stream *stream = setl_block_new(sizeof *stream);
    *stream = (Stream){.fd = fd, .mode = mode, .name = setl_retain(name), .first_line = 1};
    open_count += !table[fd];
    return table[fd] = stream;
}

static void buffer_free(Buffer *buffer)
{
    if (buffer->bytes)
        setl_bytes_free(buffer->bytes, buffer->capacity);
    *buffer = (Buffer){0};
}

/* The Stream itself is left to the collector, so that a loop over them may remove it. */
void setl_stream_remove(Stream *stream)
{
    table[stream->fd] = NULL;
    open_count--;
    if (stream->tied)
        stream->tied->tied = NULL;
    buffer_free(&stream->input);
    buffer_free(&stream->output);
    setl_release(stream->name);
}

size_t setl_stream_count(void)
{
    return open_count;
}

Stream *setl_stream_from(int fd)
{
    for (size_t i = (size_t)fd; i < table_size; i++)
        if (table[i])
            return table[i];
    return NULL;
}

static Stream *find_by_name(const char *who, Value f, Value name)
{
    Stream *found = NULL;
    for (size_t i = 0; i < table_size; i++) {
        if (!table[i] || setl_is_small(table[i]->name) || !setl_same(table[i]->name, name))
            continue;
        if (found)
            setl_fault_operand(0, f, "several streams have that name; give %s what open gave", who);
        found = table[i];
    }
    return found;
}

static Stream *find_by_alias(Value name, unsigned purpose)
{
    static const struct {
        const char *alias;
        int fd;
        unsigned purposes; /* 0 for any */
    } aliases[] = {
        {"stdin", STDIN_FILENO, 0},     {"input", STDIN_FILENO, 0},
        {"stdout", STDOUT_FILENO, 0},   {"output", STDOUT_FILENO, 0},
        {"stderr", STDERR_FILENO, 0},   {"error", STDERR_FILENO, 0},
        {"", STDIN_FILENO, CAN_READ},   {"-", STDIN_FILENO, CAN_READ},
        {"", STDOUT_FILENO, CAN_WRITE}, {"-", STDOUT_FILENO, CAN_WRITE},
    };
    StringView text;
    setl_string_view(name, &text);
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (strlen(aliases[i].alias) == text.length &&
            strncasecmp(aliases[i].alias, text.bytes, text.length) == 0 &&
            (!aliases[i].purposes || aliases[i].purposes & purpose))
            return table[aliases[i].fd];
    return NULL;
}

Stream *setl_stream_find(const char *who, Value f, unsigned purpose)
{
    if (LIKELY(setl_is_small(f)))
        return (uint64_t)setl_small_value(f) < table_size ? table[setl_small_value(f)] : NULL;
    if (setl_holds_string(f)) {
        Stream *stream = find_by_name(who, f, f);
        return stream ? stream : find_by_alias(f, purpose);
    }
    if (setl_kind(f) != KIND_TUPLE)
        setl_fault_operand(0, f, "%s needs a stream%s", who,
                           f == SETL_OM ? " (open gives om when it fails)" : "");
    Value name = setl_names_timer(f) ? setl_timer_name(who, f) : setl_address_name(who, 0, f);
    Stream *stream = find_by_name(who, f, name);
    setl_release(name);
    return stream;
}

Stream *setl_stream_require(const char *who, Value f)
{
    Stream *stream = setl_stream_find(who, f, 0);
    if (!stream)
        setl_fault_operand(0, f, "%s needs a stream that is open", who);
    return stream;
}

int setl_stream_descriptor(const char *who, Value f)
{
    if (!setl_is_small(f) || setl_stream_find(who, f, 0))
        return setl_stream_require(who, f)->fd;
    setl_refuse_if_restricted(who, f);
    return setl_need_descriptor(who, 0, f);
}

const char *setl_stream_title(const Stream *stream)
{
    static const char *const titles[] = {"standard input", "standard output", "standard error"};
    if (stream->is_inherited)
        return titles[stream->fd];
    if (setl_holds_string(stream->name))
        return setl_string_to_c(setl_pretty(stream->name));
    return setl_string_to_c(setl_append_str(setl_string_from_c("stream "), stream->name));
}

Value setl_is_open(Value f)
{
    return setl_boolean(setl_stream_find("is_open", f, 0));
}

Value setl_filename(Value f)
{
    return setl_retain(setl_stream_require("filename", f)->name);
}

Value setl_fileno(Value f)
{
    return setl_small(setl_stream_require("fileno", f)->fd);
}

static void untie(Stream *stream)
{
    if (stream->tied)
        stream->tied->tied = NULL;
    stream->tied = NULL;
}

Value setl_tie(Value f, Value g)
{
    Stream *one = setl_stream_require("tie", f), *other = setl_stream_require("tie", g);
    untie(one);
    untie(other);
    one->tied = other;
    other->tied = one;
    return SETL_OM;
}

Value setl_untie(Value f, Value g)
{
    Stream *one = setl_stream_require("untie", f);
    if (one->tied == setl_stream_require("untie", g))
        untie(one);
    return SETL_OM;
}

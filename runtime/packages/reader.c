/* A loop that ends early does not tell its reader. So the readers that are open are listed, and
 * each new one closes those that nothing else holds. A fault may leave a count too high, so if the
 * list is full the reader that was used longest ago parks its file. */
#include "runtime/packages/reader.h"

#include "runtime/arch/byte_match.h"
#include "runtime/core/memory.h"
#include "runtime/set/records.h"

enum { LISTED_READERS = 32 };

/* The latest first. */
static Reader *listed[LISTED_READERS];
static size_t listed_count;

static void drop_listed(size_t at)
{
    Reader *reader = listed[at];
    for (listed_count--; at < listed_count; at++)
        listed[at] = listed[at + 1];
    listed[listed_count] = NULL;
    setl_release(setl_from_object(reader));
}

static void close_abandoned(void)
{
    for (size_t at = listed_count; at-- > 0;) {
        if (listed[at]->head.object.holders == 1)
            setl_feed_close(&listed[at]->feed);
        if (listed[at]->feed.is_final && !listed[at]->feed.text.block)
            drop_listed(at);
    }
}

static void list_first(Reader *reader)
{
    setl_retain(setl_from_object(reader));
    for (size_t at = listed_count; at-- > 0;)
        if (listed[at] == reader)
            drop_listed(at);
    if (listed_count == LISTED_READERS) {
        setl_feed_park(&listed[listed_count - 1]->feed);
        drop_listed(listed_count - 1);
    }
    for (size_t at = listed_count++; at > 0; at--)
        listed[at] = listed[at - 1];
    listed[0] = reader;
}

static BadRows bad_rows_of(const PackageOptions *options)
{
    Value setting = setl_option(options, "bad_row");
    if (setting == SETL_OM || setl_string_is(setting, "fault"))
        return BAD_ROWS_FAULT;
    if (setl_string_is(setting, "skip"))
        return BAD_ROWS_SKIPPED;
    if (setl_kind(setting) != KIND_ROUTINE)
        setl_option_refuse(options, "bad_row", "'fault', 'skip' or a routine");
    return BAD_ROWS_HANDLED;
}

void *setl_reader_new(size_t bytes, Value source, const PackageOptions *options,
                      RowReading *read_row)
{
    BadRows bad_rows = bad_rows_of(options);
    close_abandoned();
    Reader *reader = setl_object_new(KIND_STRING, bytes);
    memset((char *)reader + sizeof(Object), 0, bytes - sizeof(Object));
    reader->read_row = read_row;
    reader->line = 1;
    reader->bad_rows = bad_rows;
    reader->handler = setl_retain(setl_option(options, "bad_row"));
    reader->problem = SETL_OM;
    setl_feed_open(&reader->feed, options->who, source, options);
    list_first(reader);
    return reader;
}

void setl_reader_reject(Reader *reader, size_t line, size_t column, const char *text, size_t length,
                        const char *cause)
{
    if (reader->bad_rows == BAD_ROWS_SKIPPED)
        return;
    const char *title = reader->feed.title;
    const char *message =
        column ? setl_worded("%s, line %zu, column %zu: %s", title, line, column, cause)
               : setl_worded("%s, line %zu: %s", title, line, cause);
    if (reader->bad_rows == BAD_ROWS_FAULT) {
        setl_feed_close(&reader->feed);
        setl_fault("%s", message);
    }
    Value entries[] = {setl_string_from_c("message"), setl_string_from_c(message),
                       setl_string_from_c("file"),    setl_string_from_c(title),
                       setl_string_from_c("line"),    setl_small((int64_t)line),
                       setl_string_from_c("value"),   setl_string(text, length)};
    reader->problem = setl_map_of(sizeof entries / sizeof *entries / 2, entries);
}

Value setl_reader_next(Value handle)
{
    Reader *reader = (Reader *)setl_object(handle);
    if (UNLIKELY(listed[0] != reader))
        list_first(reader);
    Value row;
    do
        row = reader->read_row(reader);
    while (!row && reader->problem == SETL_OM);
    if (row == SETL_OM)
        setl_feed_close(&reader->feed);
    return row ? row : SETL_OM;
}

Value setl_reader_bad_row(Value handle)
{
    Reader *reader = (Reader *)setl_object(handle);
    Value problem = reader->problem;
    reader->problem = SETL_OM;
    return problem == SETL_OM ? SETL_OM : setl_pair(setl_retain(reader->handler), problem);
}

const char *setl_line_end(const char *at)
{
    for (;; at += MATCHED_BYTES) {
        const uint8_t *bytes = (const uint8_t *)at;
        unsigned ends = setl_match_bytes(bytes, '\n') | setl_match_bytes(bytes, '\r');
        if (ends)
            return at + __builtin_ctz(ends);
    }
}

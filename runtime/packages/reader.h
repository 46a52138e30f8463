/* A reader gives the rows of a feed one at a time, and deals with bad ones as its options say. */
#ifndef SETL_PACKAGES_READER_H
#define SETL_PACKAGES_READER_H

#include "runtime/packages/feed.h"

typedef enum { BAD_ROWS_FAULT, BAD_ROWS_SKIPPED, BAD_ROWS_HANDLED } BadRows;

typedef struct Reader Reader;

/* Gives the next row, om at the end, or 0 after a line that is empty or bad. */
typedef Value RowReading(Reader *reader);

struct Reader {
    StringHead head; /* generated code holds it as a string, and never looks inside */
    Feed feed;
    RowReading *read_row;
    size_t line; /* of the feed's next byte */
    BadRows bad_rows;
    Value handler;
    Value problem; /* the handler's next argument, or om */
};

/* A cleared block of `bytes` that starts with a reader of `source`. */
void *setl_reader_new(size_t bytes, Value source, const PackageOptions *options,
                      RowReading *read_row);

/* Faults, unless the options say otherwise. `column` may be 0. */
void setl_reader_reject(Reader *reader, size_t line, size_t column, const char *text, size_t length,
                        const char *cause);

/* The first CR or LF, which may be the padding's. */
const char *setl_line_end(const char *at);

/* Steps over the line end at `at`, if there is one before `end`. A file that went through two
 * conversions has CR CR LF. */
static inline const char *after_line_end(const char *at, const char *end)
{
    if (at < end && *at == '\r' && at + 2 < end && at[1] == '\r' && at[2] == '\n')
        return at + 3;
    at += at + 1 < end && at[0] == '\r' && at[1] == '\n';
    return at < end ? at + 1 : end;
}

/* Whether the line end at `at` has been read to its last byte. */
static inline bool is_whole_line_end(const char *at, const char *end, bool is_final)
{
    return is_final || (at < end && *at == '\n') || at + 2 < end || (at + 1 < end && at[1] != '\r');
}

#endif

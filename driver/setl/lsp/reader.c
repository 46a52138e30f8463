#include "driver/setl/lsp/reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_LENGTH_LINE = 64, LONGEST_HEADER = 4096, LONGEST_BODY = 1 << 28 };

static const char FIELD[] = "content-length:";

void reader_feed(Reader *reader, const void *bytes, size_t length)
{
    buffer_splice(&reader->input, 0, reader->start, NULL, 0);
    reader->searched -= reader->start;
    reader->start = 0;
    buffer_append(&reader->input, bytes, length);
}

/* The bytes in the line `Content-Length: N` at `text`, or 0 if that is something else. */
static size_t length_line(const char *text, size_t *length)
{
    if (tolower((unsigned char)*text) != *FIELD || strncasecmp(text, FIELD, strlen(FIELD)) != 0)
        return 0;
    const char *digits = text + strlen(FIELD);
    digits += strspn(digits, " \t");
    const char *end = digits + strspn(digits, "0123456789");
    if (end == digits)
        return 0;
    end += strspn(end, " \t\r");
    if (*end != '\n' || end - text >= LONGEST_LENGTH_LINE)
        return 0;
    *length = strtoull(digits, NULL, 10);
    return (size_t)(end + 1 - text);
}

/* Where the next such line starts, or `limit` if none does before that. */
static size_t find_length_line(Reader *reader, size_t limit)
{
    size_t ignored;
    for (size_t at = reader->searched; at < limit; at++)
        if (length_line(reader->input.bytes + at, &ignored))
            return at;
    if (limit > reader->searched + LONGEST_LENGTH_LINE)
        reader->searched = limit - LONGEST_LENGTH_LINE;
    return limit;
}

static void pass_to(Reader *reader, size_t at)
{
    reader->start = reader->searched = at;
}

static bool enter_header(Reader *reader)
{
    size_t at = find_length_line(reader, reader->input.length);
    if (at == reader->input.length) {
        reader->start = reader->searched;
        return false;
    }
    pass_to(reader, at + length_line(reader->input.bytes + at, &reader->wanted));
    reader->state = IN_HEADER;
    return true;
}

/* A body that is too long to hold is given as an empty one, and then passed over. */
static bool pass_header_line(Reader *reader)
{
    const char *line = reader->input.bytes + reader->start;
    size_t left = reader->input.length - reader->start;
    const char *end = memchr(line, '\n', left < LONGEST_HEADER ? left : LONGEST_HEADER);
    if (!end && left < LONGEST_HEADER)
        return false;
    size_t next = reader->start + (end ? (size_t)(end + 1 - line) : 0);
    if (!end || find_length_line(reader, next) < next) {
        reader->state = BETWEEN_MESSAGES;
        return true;
    }
    if (end == line + (*line == '\r'))
        reader->state = IN_BODY;
    if (reader->wanted > LONGEST_BODY)
        reader->wanted = 0;
    pass_to(reader, next);
    return true;
}

const char *reader_next(Reader *reader, size_t *length)
{
    while (reader->state != IN_BODY)
        if (!(reader->state == IN_HEADER ? pass_header_line(reader) : enter_header(reader)))
            return NULL;
    size_t begin = reader->start, end = begin + reader->wanted;
    size_t limit = end < reader->input.length ? end : reader->input.length;
    size_t cut = find_length_line(reader, limit);
    if (cut == limit && limit < end)
        return NULL;
    *length = cut - begin;
    /* A length that is a little too great takes in the start of the next header. */
    pass_to(reader, *length > LONGEST_LENGTH_LINE ? cut - LONGEST_LENGTH_LINE : begin);
    reader->state = BETWEEN_MESSAGES;
    return reader->input.bytes + begin;
}

/* A feed gives the bytes of a path or an open stream a piece at a time, and text as UTF-8. */
#ifndef SETL_PACKAGES_FEED_H
#define SETL_PACKAGES_FEED_H

#include <iconv.h>
#include <sys/stat.h>

#include "runtime/packages/options.h"

/* So many newlines follow the bytes, so that scanners need not look for the end at every step. */
enum { FEED_PADDING = 32 };

typedef struct {
    char *block;
    size_t capacity;
    char *next, *end; /* what is yet to be used */
} FeedBuffer;

typedef enum { AS_BYTES, AS_UTF8, AS_UTF16LE, AS_UTF16BE, BY_ICONV } Decoding;

typedef struct {
    const char *who;
    const char *title; /* the path, or "standard input" */
    Value stream;      /* or 0 for a path */
    int fd;            /* -1 unless a path is open */
    struct stat file;
    off_t offset;
    bool is_final; /* no more will come */

    Decoding decoding;
    const char *encoding; /* its name, for messages */
    iconv_t converter;
    FeedBuffer undecoded;
    FeedBuffer text;
} Feed;

/* The source is the caller's first argument. Text needs `options`, which may name its `encoding`;
 * without them the bytes come as they are. */
void setl_feed_open(Feed *feed, const char *who, Value source, const PackageOptions *options);

/* Adds to `text`, which may move, unless the feed is or becomes final. What is unused grows by a
 * share of itself, so that it pays to scan all of it again. */
void setl_feed_fill(Feed *feed);
void setl_feed_fill_all(Feed *feed);

/* Gives up the descriptor of a regular file until the next fill. */
void setl_feed_park(Feed *feed);

/* May be called again. */
void setl_feed_close(Feed *feed);

/* Closes the feed, and faults with "title, line 3: cause", or without the line if that is 0. */
SETL_FAULTS void setl_feed_fault(Feed *feed, size_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The cause to give when the text holds a byte that is not UTF-8. */
const char *setl_feed_bad_byte(const Feed *feed);

/* Text that is left to the collector. */
const char *setl_worded(const char *format, ...) __attribute__((format(printf, 1, 2)));

static inline size_t feed_length(const FeedBuffer *buffer)
{
    return (size_t)(buffer->end - buffer->next);
}

/* For bytes that are followed by padding. */
static inline Value feed_string(const char *bytes, size_t length)
{
    if (length > SHORT_STRING_MAX)
        return setl_string(bytes, length);
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return (__builtin_bswap64(word) & ~(UINT64_MAX >> (8 * length))) | length << 5 |
           TAG_SHORT_STRING;
}

#endif

/* Reads values, written as `str` writes them, from a string or a stream. It needs no stack for
 * nesting, and takes nothing from a stream beyond the value. */
#ifndef SETL_LIBRARY_READER_H
#define SETL_LIBRARY_READER_H

#include "runtime/library/stream/stream.h"

typedef struct {
    Window *unread;
    Stream *stream; /* refills the window; NULL if that is all there is */
    /* After READ_MALFORMED: the cause, and how many newlines have been passed since its place. */
    char problem[160];
    size_t lines_past;
} Reader;

typedef enum { READ_VALUE, READ_END, READ_MALFORMED } ReadOutcome;

enum { READ_DEPTH_MAX = 2000000 };

/* `v` is stored into only for READ_VALUE. */
ReadOutcome setl_read_value(Reader *reader, Value *v);

/* Skips what may stand between values, and says whether nothing else is left. */
bool setl_read_at_end(Reader *reader);

/* How far it is to the next separator or closing bracket. */
size_t setl_read_token_length(Reader *reader);

#endif

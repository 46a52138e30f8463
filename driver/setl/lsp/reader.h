/* Cuts a stream of bytes into messages: a header with `Content-Length`, an empty line, and a body.
 *
 * It finds its way again after any damage. Whatever comes before a `Content-Length: N` that ends a
 * line is passed over. JSON cannot hold such a line, so a body is cut short at one. */
#ifndef SETL_LSP_READER_H
#define SETL_LSP_READER_H

#include "driver/setl/lsp/buffer.h"
#include "frontend/support/arena.h"

/* All zeros is a new one. */
typedef struct {
    Buffer input;
    size_t start;    /* of what has not been taken */
    size_t searched; /* no further header starts before this */
    size_t wanted;   /* the length of the body, if it is in one */
    enum { BETWEEN_MESSAGES, IN_HEADER, IN_BODY } state;
} Reader;

void reader_feed(Reader *reader, const void *bytes, size_t length);

/* The next whole body, which lasts until the next call of either function; or NULL. */
const char *reader_next(Reader *reader, size_t *length);

#endif

/* Bytes that outlast any arena, and can shrink. */
#ifndef SETL_LSP_BUFFER_H
#define SETL_LSP_BUFFER_H

#include <stddef.h>

/* All zeros is an empty one. Once anything has been spliced in, a zero follows the bytes. */
typedef struct {
    char *bytes;
    size_t length, capacity;
} Buffer;

/* Replaces the bytes from `begin` up to `end`. */
void buffer_splice(Buffer *buffer, size_t begin, size_t end, const void *bytes, size_t length);
void buffer_append(Buffer *buffer, const void *bytes, size_t length);
void buffer_free(Buffer *buffer);

/* Cleared memory, and a copy of a text, for `free`. All end the process if there is no memory. */
void *lasting_memory(size_t size);
char *lasting_text(const char *text);

#endif

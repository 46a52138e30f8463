#include "driver/setl/lsp/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *or_exit(void *memory)
{
    if (memory)
        return memory;
    fputs("setl: error: the language server is out of memory\n", stderr);
    exit(1);
}

void buffer_splice(Buffer *buffer, size_t begin, size_t end, const void *bytes, size_t length)
{
    size_t rest = buffer->length - end, total = begin + length + rest;
    if (!buffer->bytes || total >= buffer->capacity) {
        buffer->capacity = total + total / 2 + 1;
        buffer->bytes = or_exit(realloc(buffer->bytes, buffer->capacity));
    }
    memmove(buffer->bytes + begin + length, buffer->bytes + end, rest);
    if (length)
        memcpy(buffer->bytes + begin, bytes, length);
    buffer->length = total;
    buffer->bytes[total] = '\0';
}

void buffer_append(Buffer *buffer, const void *bytes, size_t length)
{
    buffer_splice(buffer, buffer->length, buffer->length, bytes, length);
}

void buffer_free(Buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (Buffer){0};
}

void *lasting_memory(size_t size)
{
    return or_exit(calloc(1, size));
}

char *lasting_text(const char *text)
{
    return or_exit(strdup(text));
}

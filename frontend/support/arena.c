#include "frontend/support/arena.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 64 * 1024 };

typedef struct Chunk {
    struct Chunk *previous;
    alignas(max_align_t) char bytes[];
} Chunk;

struct Arena {
    Chunk *last;
    char *free;
    size_t room;
};

static void *cleared_or_exit(size_t bytes)
{
    void *memory = calloc(1, bytes);
    if (!memory) {
        fputs("error: out of memory while compiling\n", stderr);
        exit(1);
    }
    return memory;
}

Arena *arena_new(void)
{
    return cleared_or_exit(sizeof(Arena));
}

static void free_chunks(const Arena *arena, const Chunk *kept)
{
    for (Chunk *chunk = arena->last, *previous; chunk; chunk = previous) {
        previous = chunk->previous;
        if (chunk != kept)
            free(chunk);
    }
}

void arena_free(Arena *arena)
{
    free_chunks(arena, NULL);
    free(arena);
}

void arena_empty(Arena *arena)
{
    if (!arena->free) {
        free_chunks(arena, NULL);
        arena->last = NULL;
        return;
    }
    size_t used = CHUNK_BYTES - arena->room;
    Chunk *kept = (Chunk *)(arena->free - used - offsetof(Chunk, bytes));
    free_chunks(arena, kept);
    kept->previous = NULL;
    *arena = (Arena){kept, memset(kept->bytes, 0, used), CHUNK_BYTES};
}

static char *add_chunk(Arena *arena, size_t bytes)
{
    Chunk *chunk = cleared_or_exit(sizeof(Chunk) + bytes);
    chunk->previous = arena->last;
    arena->last = chunk;
    return chunk->bytes;
}

void *arena_allocate(Arena *arena, size_t bytes)
{
#ifdef SETL_MALLOC
    /* A sanitizer can tell objects apart only if each has a block of its own. */
    return add_chunk(arena, bytes);
#endif
    bytes = (bytes + !bytes + alignof(max_align_t) - 1) & -alignof(max_align_t);
    if (bytes > CHUNK_BYTES / 4)
        return add_chunk(arena, bytes);
    if (bytes > arena->room) {
        arena->free = add_chunk(arena, CHUNK_BYTES);
        arena->room = CHUNK_BYTES;
    }
    arena->free += bytes;
    arena->room -= bytes;
    return arena->free - bytes;
}

void *arena_copy(Arena *arena, const void *bytes, size_t length)
{
    char *copy = arena_allocate(arena, length + 1);
    if (length)
        memcpy(copy, bytes, length);
    return copy;
}

char *arena_format_list(Arena *arena, const char *format, va_list arguments)
{
    va_list measured;
    va_copy(measured, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, measured) + 1;
    va_end(measured);

    char *text = arena_allocate(arena, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_reserve(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t size)
{
    if (count < *capacity)
        return items;
    *capacity = count ? 2 * count : 2;
    void *larger = arena_allocate(arena, *capacity * size);
    if (count)
        memcpy(larger, items, count * size);
    return larger;
}

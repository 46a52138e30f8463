#include "frontend/support/arena.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* An arena that has grown large goes on in huge pages. Walks over it then wait for the processor's
 * page tables far less, and it takes one fault where it would take 512. */
enum { CHUNK_BYTES = 64 * 1024, HUGE_PAGE_BYTES = 2 << 20, LARGE_ARENA = 4 << 20 };

typedef struct Chunk {
    struct Chunk *previous;
    bool is_huge_page;
    alignas(max_align_t) char bytes[];
} Chunk;

struct Arena {
    Chunk *last, *current;
    char *free;
    size_t room, held;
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
        if (chunk->is_huge_page)
            munmap(chunk, HUGE_PAGE_BYTES);
        else if (chunk != kept)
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
    Chunk *kept = arena->current && !arena->current->is_huge_page ? arena->current : NULL;
    free_chunks(arena, kept);
    if (!kept) {
        *arena = (Arena){0};
        return;
    }
    kept->previous = NULL;
    *arena = (Arena){kept, kept, memset(kept->bytes, 0, CHUNK_BYTES - arena->room), CHUNK_BYTES, 0};
}

static Chunk *add_chunk(Arena *arena, Chunk *chunk)
{
    chunk->previous = arena->last;
    return arena->last = chunk;
}

static Chunk *new_chunk(size_t bytes)
{
    return cleared_or_exit(sizeof(Chunk) + bytes);
}

/* NULL if the system has no room for it. */
static Chunk *new_huge_page(void)
{
    size_t bytes = HUGE_PAGE_BYTES;
    char *start = mmap(NULL, 2 * bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)start % bytes;
    if (before)
        munmap(start, before);
    munmap(start + before + bytes, bytes - before);
    madvise(start + before, bytes, MADV_HUGEPAGE);
    Chunk *chunk = (Chunk *)(start + before);
    chunk->is_huge_page = true;
    return chunk;
}

static void make_room(Arena *arena)
{
    Chunk *huge = arena->held >= LARGE_ARENA ? new_huge_page() : NULL;
    arena->current = add_chunk(arena, huge ? huge : new_chunk(CHUNK_BYTES));
    arena->free = arena->current->bytes;
    arena->room = huge ? HUGE_PAGE_BYTES - sizeof(Chunk) : CHUNK_BYTES;
    arena->held += arena->room;
}

void *arena_allocate(Arena *arena, size_t bytes)
{
#ifdef SETL_MALLOC
    /* A sanitizer can tell objects apart only if each has a block of its own. */
    return add_chunk(arena, new_chunk(bytes))->bytes;
#endif
    bytes = (bytes + !bytes + alignof(max_align_t) - 1) & -alignof(max_align_t);
    if (bytes > arena->room) {
        if (bytes > CHUNK_BYTES / 4)
            return add_chunk(arena, new_chunk(bytes))->bytes;
        make_room(arena);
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

/* The compiler's memory: an arena that is freed all at once, and arrays that grow inside it. */
#ifndef SETL_ARENA_H
#define SETL_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
void arena_empty(Arena *arena); /* frees what it holds, to be used again */

/* Cleared memory. Ends the process with a message if there is none. */
void *arena_allocate(Arena *arena, size_t bytes);
void *arena_copy(Arena *arena, const void *bytes, size_t length); /* with a zero after it */
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
char *arena_format_list(Arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Trees and code lie mostly in the order in which they are walked, so a walk can ask for what is a
 * page further on, or back. In a large program that halves its time. */
static inline void arena_look_ahead(const void *object, int direction)
{
    enum { PAGE_BYTES = 4096, LINE_BYTES = 64, LINES = 3 };
    for (int line = 0; line < LINES; line++)
        __builtin_prefetch((const char *)object + (ptrdiff_t)direction * PAGE_BYTES +
                           (ptrdiff_t)line * LINE_BYTES);
}

#define NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, sizeof(Type) * (count)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A growing array. All zeros is an empty one. */
#define LIST(Type)         \
    struct {               \
        Type *items;       \
        uint32_t count;    \
        uint32_t capacity; \
    }

/* Gives `items` with room for one more than `count`. */
void *arena_reserve(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t size);

/* The item is evaluated first, so it may itself add to the list. */
#define PUSH(arena, list, ...)                                                             \
    do {                                                                                   \
        __typeof__(*(list).items) pushed_ = __VA_ARGS__;                                   \
        (list).items = (__typeof__((list).items))arena_reserve(                            \
            arena, (void *)(list).items, (list).count, &(list).capacity, sizeof(pushed_)); \
        (list).items[(list).count++] = pushed_;                                            \
    } while (0)

/* Declares `name` as a copy of each item in turn, also of those added meanwhile. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `name` is declared, not evaluated. */
#define FOR_EACH(name, list)                                                           \
    for (uint32_t name##_at = 0, name##_go = 1; name##_go && name##_at < (list).count; \
         name##_go = !name##_go, name##_at++)                                          \
        for (__typeof__(*(list).items) name = (list).items[name##_at]; name##_go; name##_go = 0)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif

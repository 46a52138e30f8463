/* Notes about LLVM's objects, which have no room for any. */
#ifndef SETL_POINTER_MAP_H
#define SETL_POINTER_MAP_H

#include "frontend/support/arena.h"

/* All zeros is an empty one. */
typedef struct {
    struct PointerEntry *entries;
    uint32_t count, capacity;
} PointerMap;

/* The note for `key`, which is `size` bytes of zeros at first, and never moves. */
void *pointer_map_note(Arena *arena, PointerMap *map, const void *key, size_t size);

#endif

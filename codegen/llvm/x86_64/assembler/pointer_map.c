#include "codegen/llvm/x86_64/assembler/pointer_map.h"

enum { FIRST_CAPACITY = 64 };

typedef struct PointerEntry {
    const void *key;
    void *note;
} Entry;

static Entry *entry_for(const PointerMap *map, const void *key)
{
    uint32_t at = (uintptr_t)key * UINT64_C(0x9e3779b97f4a7c15) >> 32;
    for (;; at++) {
        Entry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || entry->key == key)
            return entry;
    }
}

static void grow(Arena *arena, PointerMap *map)
{
    PointerMap old = *map;
    map->capacity = old.capacity ? 4 * old.capacity : FIRST_CAPACITY;
    map->entries = NEW_ARRAY(arena, Entry, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *entry_for(map, old.entries[i].key) = old.entries[i];
}

void *pointer_map_note(Arena *arena, PointerMap *map, const void *key, size_t size)
{
    if (2 * map->count >= map->capacity)
        grow(arena, map);
    Entry *entry = entry_for(map, key);
    if (!entry->key) {
        *entry = (Entry){key, arena_allocate(arena, size)};
        map->count++;
    }
    return entry->note;
}

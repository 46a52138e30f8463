#include "codegen/ir/intern.h"

#include <string.h>

struct Interned {
    char *record; /* NULL in a free slot */
    uint32_t hash, size;
};

Arena *lasting_arena(void)
{
    static Arena *arena;
    if (!arena)
        arena = arena_new();
    return arena;
}

static uint32_t hash_bytes(const char *bytes, size_t size)
{
    uint64_t hash = size;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        if (size - at >= sizeof word)
            memcpy(&word, bytes + at, sizeof word);
        else
            memcpy(&word, bytes + at, size - at);
        hash = ((hash << 23 | hash >> 41) ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return (uint32_t)(hash >> 32);
}

static void grow(InternTable *table)
{
    InternTable old = *table;
    table->capacity = old.capacity ? 4 * old.capacity : 128;
    table->slots = NEW_ARRAY(lasting_arena(), Interned, table->capacity);
    for (const Interned *entry = old.slots; old.count; entry++) {
        if (!entry->record)
            continue;
        size_t at = entry->hash;
        while (table->slots[at & (table->capacity - 1)].record)
            at++;
        table->slots[at & (table->capacity - 1)] = *entry;
        old.count--;
    }
}

void *intern(InternTable *table, const void *record, size_t key, size_t size)
{
    if (2 * table->count >= table->capacity)
        grow(table);
    const char *bytes = (const char *)record + key;
    uint32_t hash = hash_bytes(bytes, size - key);
    for (size_t at = hash;; at++) {
        Interned *slot = &table->slots[at & (table->capacity - 1)];
        if (!slot->record) {
            *slot = (Interned){arena_copy(lasting_arena(), record, size), hash, (uint32_t)size};
            table->count++;
            return slot->record;
        }
        if (slot->hash == hash && slot->size == size &&
            !memcmp(slot->record + key, bytes, size - key))
            return slot->record;
    }
}

/* Open addressing with linear probing, at most half full. */
#include "frontend/support/table.h"

#include <string.h>

enum { FIRST_CAPACITY = 8 };

/* FNV-1a, with the high half folded into the bits that pick a slot. */
static uint32_t hash_text(const char *key, size_t length)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)key[i]) * 16777619U;
    return hash ^ hash >> 16;
}

static TableEntry *slot_of(const Table *table, const char *key, size_t length, uint32_t hash)
{
    for (uint32_t i = hash;; i++) {
        TableEntry *entry = &table->entries[i & (table->capacity - 1)];
        if (!entry->key)
            return entry;
        if (entry->hash == hash && entry->length == length && !memcmp(entry->key, key, length))
            return entry;
    }
}

static void grow(Arena *arena, Table *table)
{
    Table old = *table;
    table->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
    table->entries = NEW_ARRAY(arena, TableEntry, table->capacity);
    for (uint32_t i = 0; i < old.capacity; i++) {
        TableEntry entry = old.entries[i];
        if (entry.key)
            *slot_of(table, entry.key, entry.length, entry.hash) = entry;
    }
}

void *table_find(const Table *table, const char *key, size_t length)
{
    return table->count ? slot_of(table, key, length, hash_text(key, length))->value : NULL;
}

void *table_get(const Table *table, const char *key)
{
    return table_find(table, key, strlen(key));
}

void table_store(Arena *arena, Table *table, const char *key, size_t length, void *value)
{
    if (2 * table->count >= table->capacity)
        grow(arena, table);
    uint32_t hash = hash_text(key, length);
    TableEntry *entry = slot_of(table, key, length, hash);
    table->count += !entry->key;
    *entry = (TableEntry){key, value, (uint32_t)length, hash};
}

void table_put(Arena *arena, Table *table, const char *key, void *value)
{
    table_store(arena, table, key, strlen(key), value);
}

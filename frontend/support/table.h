/* A hash table from text to pointers, in an arena. Keys are not copied. */
#ifndef SETL_TABLE_H
#define SETL_TABLE_H

#include "frontend/support/arena.h"

typedef struct {
    const char *key; /* NULL in a free slot */
    void *value;
    uint32_t length;
    uint32_t hash;
} TableEntry;

/* All zeros is an empty table. */
typedef struct {
    TableEntry *entries;
    uint32_t count;
    uint32_t capacity;
} Table;

/* NULL if the key is missing. */
void *table_get(const Table *table, const char *key);
void *table_find(const Table *table, const char *key, size_t length);

/* Adds the key, or replaces its value. */
void table_put(Arena *arena, Table *table, const char *key, void *value);
void table_store(Arena *arena, Table *table, const char *key, size_t length, void *value);

#endif

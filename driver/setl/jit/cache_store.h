/* The cache's files: private to their user, checksummed, replaced atomically, bounded in size. */
#ifndef SETL_JIT_CACHE_STORE_H
#define SETL_JIT_CACHE_STORE_H

#include <llvm-c/blake3.h>

#include "frontend/support/arena.h"

typedef struct {
    uint8_t bytes[LLVM_BLAKE3_OUT_LEN];
} Digest;

typedef struct {
    const char *data;
    size_t size;
} Bytes;

/* The place of one entry. The paths are absolute, since a program may change its folder. */
typedef struct {
    Digest key;
    const char *root;
    const char *shelf;
    const char *path;
} CacheSlot;

/* False if the environment names no folder for caches. */
bool store_locate(Arena *arena, Digest key, CacheSlot *slot);

/* The entry, aligned to 16 bytes; empty if it is missing or not to be trusted. */
Bytes store_read(Arena *arena, const CacheSlot *slot);

/* Replaces the entry by the pieces, joined. */
void store_write(const CacheSlot *slot, const Bytes *pieces, size_t count);

#endif

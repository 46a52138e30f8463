/* The cache of compiled code: for each program, the units that earlier runs compiled.
 * Nothing here fails. A cache that is missing, damaged or read-only only costs time. */
#ifndef SETL_JIT_CACHE_H
#define SETL_JIT_CACHE_H

#include "codegen/llvm/object/unit.h"
#include "driver/common/options.h"

typedef struct Cache Cache;

/* Of the Unit, the cache keeps all but the prefix and tag. */
typedef struct {
    Unit unit;
    const char *object;
    size_t size;
} CompiledUnit;

/* NULL if there is no safe place for a cache. A process opens at most one. */
Cache *cache_open(const Program *program, const CompileOptions *options, bool whole);

/* An entry is read in the order that it was written: notes, which are any bytes, and then units. */
bool cache_has_more(const Cache *cache);
const char *cache_next_note(Cache *cache, size_t *size);
void cache_add_note(Cache *cache, const void *bytes, size_t size);

/* Gives the units in the order that they were added, then false. */
bool cache_next(Cache *cache, CompiledUnit *compiled);

/* The unit is written when the process exits, or sooner by cache_save. */
void cache_add(Cache *cache, const CompiledUnit *compiled);
void cache_save(Cache *cache);

#endif

/* The cache of compiled code: for each program, the units that earlier runs compiled.
 * Nothing here fails. A cache that is missing, damaged or read-only only costs time. */
#ifndef SETL_JIT_CACHE_H
#define SETL_JIT_CACHE_H

#include "codegen/codegen.h"
#include "codegen/llvm/object/unit.h"
#include "frontend/frontend.h"

typedef struct Cache Cache;

/* Of the Unit, the cache keeps all but the prefix and tag. */
typedef struct {
    Unit unit;
    const char *object;
    size_t size;
} CompiledUnit;

/* NULL if there is no safe place for a cache. A process opens at most one. */
Cache *cache_open(const IrModule *module, const FrontendOptions *options, bool whole);

/* Gives the units in the order that they were added, then false. */
bool cache_next(Cache *cache, CompiledUnit *compiled);

/* The unit is written when the process exits, or sooner by cache_save. */
void cache_add(Cache *cache, const CompiledUnit *compiled);
void cache_save(Cache *cache);

#endif

/* The machine code of one module: units that are compiled or taken from the cache, and linked when
 * they are first needed. All of this must run on the deep stack. */
#ifndef SETL_JIT_UNITS_H
#define SETL_JIT_UNITS_H

#include "driver/setl/jit/module.h"

typedef struct {
    const char *prefix; /* of the module's own symbols; no two modules of a process share one */
    bool whole;         /* one unit for everything, and no tiers */
    uint32_t warm_after, hot_after; /* code goes to that tier once it has run about so many times */
    bool verbose;
    bool is_portable;      /* for any processor, so that every machine makes the same code */
    uint64_t *fingerprint; /* unless it is NULL, all that is compiled is mixed into this */
    Cache *cache;          /* may be NULL */
} JitOptions;

typedef struct {
    CompiledUnit compiled;
    bool is_cached;
    bool is_linked;
} JitUnit;

typedef struct {
    JitModule *module;
    JitOptions options;
    LIST(JitUnit *) all; /* the first defines the module's data */
    double unsaved_seconds;
} UnitSet;

/* Starts with the units that the cache has. */
UnitSet units_open(JitModule *module, const JitOptions *options);

/* Fills in the unit's prefix and tag. Its list of functions must last. */
JitUnit *units_compile(UnitSet *units, Unit unit);

/* The address of one of the unit's symbols. NULL, after a message, if it cannot be linked. */
void *units_find(UnitSet *units, JitUnit *unit, const char *symbol);

#endif

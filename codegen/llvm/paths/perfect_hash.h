/* A hash function that gives each of some known words a slot of its own. */
#ifndef SETL_PERFECT_HASH_H
#define SETL_PERFECT_HASH_H

#include "frontend/support/arena.h"
#include "runtime/value/value.h"

/* The top `bits` of a word times the factor. */
typedef struct {
    uint64_t factor;
    unsigned bits;
} TopBits;

/* A word's slot is its `slot` bits, exclusive-or the shift of its `bucket`. A few words need no
 * buckets, and then there are no shifts. */
typedef struct {
    TopBits slot, bucket;
    uint32_t *shifts;
} PerfectHash;

/* The words must differ. The result depends on them alone. False if none was found in good time. */
bool find_perfect_hash(Arena *arena, const Value *words, size_t count, PerfectHash *hash);

size_t perfect_slot(const PerfectHash *hash, Value word);

#endif

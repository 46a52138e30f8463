/* Identity, order and hashing of values, as sets and map keys see them: 1 is not 1.0. */
#ifndef SETL_COMPARE_H
#define SETL_COMPARE_H

#include "runtime/value/value.h"

bool setl_same(Value a, Value b);

/* The canonical order: negative, zero or positive. */
int setl_order(Value a, Value b);

/* Equal for values that are the same, whatever holds them. */
uint64_t setl_hash(Value v);

/* What that hashes for an Object: the word that it packs to, or else its contents folded into one.
 * A table mixes this with its salt, and so has no need of the last step. */
uint64_t setl_digest(Value object);

/* Generated code hashes words too. */
#define HASH_FOLDING_FACTOR UINT64_C(0x9e3779b97f4a7c15)
#define HASH_FINAL_FACTOR UINT64_C(0xd6e8feb86659fd93)

/* The hash of a value that is not an Object. A packable tuple hashes as its packed word. */
static inline uint64_t setl_hash_word(Value word)
{
    __uint128_t product = (__uint128_t)word * HASH_FOLDING_FACTOR;
    uint64_t folded = (uint64_t)product ^ (uint64_t)(product >> 64);
    return folded * HASH_FINAL_FACTOR;
}

#endif

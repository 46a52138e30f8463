/* Tries factors in turn. With buckets, the fullest are placed first, each at the first shift that
 * finds its slots free. */
#include "codegen/llvm/paths/perfect_hash.h"

#include "runtime/value/compare.h"

enum { MOST_WITHOUT_BUCKETS = 32, TRIES = 200, FULLEST_BUCKET = 16 };

typedef LIST(uint32_t) Slots;

static uint32_t top_bits(TopBits top, Value word)
{
    return top.bits ? (uint32_t)(word * top.factor >> (64 - top.bits)) : 0;
}

size_t perfect_slot(const PerfectHash *hash, Value word)
{
    return top_bits(hash->slot, word) ^ hash->shifts[top_bits(hash->bucket, word)];
}

static bool take_slots(bool *is_taken, Slots slots, uint32_t shift)
{
    FOR_EACH (slot, slots) {
        if (is_taken[slot ^ shift]) {
            for (size_t i = 0; i < slot_at; i++)
                is_taken[slots.items[i] ^ shift] = false;
            return false;
        }
        is_taken[slot ^ shift] = true;
    }
    return true;
}

static bool place_bucket(PerfectHash *hash, size_t bucket, Slots slots, bool *is_taken)
{
    uint32_t shift_count = hash->bucket.bits ? UINT32_C(1) << hash->slot.bits : 1;
    for (uint32_t shift = 0; shift < shift_count; shift++)
        if (take_slots(is_taken, slots, shift)) {
            hash->shifts[bucket] = shift;
            return true;
        }
    return false;
}

static bool try_factors(Arena *arena, const Value *words, size_t count, PerfectHash *hash)
{
    size_t bucket_count = (size_t)1 << hash->bucket.bits;
    Slots *buckets = NEW_ARRAY(arena, Slots, bucket_count);
    bool *is_taken = NEW_ARRAY(arena, bool, (size_t)1 << hash->slot.bits);
    hash->shifts = NEW_ARRAY(arena, uint32_t, bucket_count);
    size_t fullest = 0;
    for (size_t i = 0; i < count; i++) {
        Slots *slots = &buckets[top_bits(hash->bucket, words[i])];
        PUSH(arena, *slots, top_bits(hash->slot, words[i]));
        fullest = slots->count > fullest ? slots->count : fullest;
    }
    if (hash->bucket.bits && fullest > FULLEST_BUCKET)
        return false;
    for (size_t size = fullest; size; size--)
        for (size_t bucket = 0; bucket < bucket_count; bucket++)
            if (buckets[bucket].count == size &&
                !place_bucket(hash, bucket, buckets[bucket], is_taken))
                return false;
    return true;
}

static bool search(Arena *arena, const Value *words, size_t count, PerfectHash *hash)
{
    for (uint64_t attempt = 1; attempt <= TRIES; attempt++) {
        hash->slot.factor = setl_hash_word(2 * attempt) | 1;
        hash->bucket.factor = setl_hash_word(2 * attempt + 1) | 1;
        if (try_factors(arena, words, count, hash))
            return true;
    }
    return false;
}

bool find_perfect_hash(Arena *arena, const Value *words, size_t count, PerfectHash *hash)
{
    unsigned bits = 64 - (unsigned)__builtin_clzll(count | 1);
    *hash = (PerfectHash){.slot.bits = bits + 1};
    if (count <= MOST_WITHOUT_BUCKETS && search(arena, words, count, hash))
        return true;
    hash->bucket.bits = bits;
    return search(arena, words, count, hash);
}

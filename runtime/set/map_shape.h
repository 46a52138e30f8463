/* Shapes: the keys that small maps with strings for keys have in common. It is part of the ABI.
 *
 * A shape gives each of its keys a slot, from 1 on and in canonical order. It never changes them.
 * The maps of one origin, such as a line of the program, start with the last shape of a chain, each
 * of which has the keys of the one before and more. So they soon have a slot for every key that
 * they will be given. Shapes are left to the collector, and never release their keys. */
#ifndef SETL_SET_MAP_SHAPE_H
#define SETL_SET_MAP_SHAPE_H

#include "runtime/value/layout.h"

#define SHAPE_HASH_FACTOR UINT64_C(0x9e3779b97f4a7c15)

enum {
    SHAPE_INDEX_BITS = 10,
    /* A map with so many slots fills the largest cell. */
    SHAPE_KEYS_MAX = 59,
    /* Keys that come one by one are more likely to be data, of which each map has only a few. */
    SHAPE_GROWN_KEYS_MAX = 32,
};

typedef struct MapShape {
    /* Open addressing, from a key's word to its slot; 0 ends a search. A long key is there twice,
     * by its address and by its abridged text. */
    uint8_t index[1 << SHAPE_INDEX_BITS];
    struct MapShape *successor;
    uint8_t count;
    bool has_long_keys;
    uint32_t debt; /* of the last in a chain, for its maps that had to become tables */
    Value keys[];  /* by slot; the first is 0 */
} MapShape;

static inline size_t shape_home(uint64_t word)
{
    return word * SHAPE_HASH_FACTOR >> (64 - SHAPE_INDEX_BITS);
}

/* A map that has only these for keys is better as a direct table, unless they are names. */
static inline bool is_one_character(Value key)
{
    return (uint8_t)key == (1 << 5 | TAG_SHORT_STRING);
}

/* A word that tells most strings apart. A long one has at least a word of bytes. */
static inline uint64_t key_abridged(Value string)
{
    if (!setl_is_object(string))
        return string;
    const StringHead *text = (const StringHead *)setl_object(string);
    uint64_t first, last;
    memcpy(&first, text->bytes, sizeof first);
    memcpy(&last, text->bytes + text->length - sizeof last, sizeof last);
    return first + __builtin_bswap64(last) + text->length;
}

size_t setl_shape_search(const MapShape *shape, Value key);

/* The slot of any value, or 0 if it has none. */
static inline size_t shape_slot(const MapShape *shape, Value key)
{
    size_t slot = shape->index[shape_home(key)];
    if (LIKELY(shape->keys[slot] == key))
        return slot;
    return !slot && !setl_is_object(key) ? 0 : setl_shape_search(shape, key);
}

/* The last shape of this one's chain, once that has these keys, which are `stride` words apart. It
 * is NULL if that would take more than `most`, or one of them does not suit a shape. */
MapShape *setl_shape_with(MapShape *shape, size_t count, const Value *keys, size_t stride,
                          size_t most);

/* Where maps come from: an address in code, or else a hash of their keys with this bit set. */
typedef uint64_t Origin;
#define ORIGIN_IS_OF_KEYS (UINT64_C(1) << 63)

enum { ORIGIN_BITS = 9, ORIGIN_WAYS = 4 };

typedef struct {
    Origin origin;
    MapShape *shape;
} ShapeChain;

typedef struct {
    ShapeChain chains[(1 << ORIGIN_BITS) + ORIGIN_WAYS];
    size_t spent;
} Origins;

/* Those of keys are apart, so that data cannot crowd out the program's own records. */
__attribute__((visibility("hidden"))) extern Origins setl_origins[2];

static inline Origins *origins_like(Origin origin)
{
    return &setl_origins[origin >= ORIGIN_IS_OF_KEYS];
}

static inline ShapeChain *home_of_origin(Origin origin)
{
    return &origins_like(origin)->chains[origin * SHAPE_HASH_FACTOR >> (64 - ORIGIN_BITS)];
}

/* The shape for its next map, or NULL if that had better be a table. Unless `may_begin`, so it is
 * for an origin that has had no shape. */
MapShape *setl_shape_for(Origin origin, bool may_begin);

/* Likewise, but NULL wherever that takes more than a look. */
static inline MapShape *settled_shape_for(Origin origin)
{
    const ShapeChain *chain = home_of_origin(origin);
    return chain->origin == origin && !chain->shape->successor && !chain->shape->debt ? chain->shape
                                                                                      : NULL;
}

bool setl_shape_has_only_characters(const MapShape *shape);

/* Says that a map of this shape had to become a table. */
void setl_shape_note_loss(MapShape *shape);

/* Consumes a constant string, and gives the one Object that stands for it in all modules. A shape
 * takes that for its key, so compiled code finds a long name by its address. */
Value setl_shared_constant(Value string);

#endif

#include "runtime/set/map_shape.h"

#include "runtime/set/map.h"
#include "runtime/set/sort.h"
#include "runtime/value/string.h"
#include "runtime/value/text_hash.h"

enum { INDEX_MASK = (1 << SHAPE_INDEX_BITS) - 1, KEY_BYTES_MAX = 48 };

/* Keys */

static Value constants = SETL_EMPTY_SET; /* a table from each long one to itself */

static Value constant_like(Value string)
{
    return constants == SETL_EMPTY_SET ? SETL_OM : setl_map_value(as_set(constants), string);
}

Value setl_shared_constant(Value string)
{
    if (!setl_is_object(string))
        return string;
    Value earlier = constant_like(string);
    if (earlier == SETL_OM) {
        constants = setl_map_set_value(constants, string, setl_retain(string));
        return string;
    }
    setl_release(string);
    return setl_retain(earlier);
}

static bool suits_shape(Value key)
{
    return setl_is_short_string(key) ||
           (setl_is_object_of(key, KIND_STRING) && setl_string_length(key) <= KEY_BYTES_MAX);
}

static Value key_to_keep(Value key)
{
    Value constant = setl_is_object(key) ? constant_like(key) : SETL_OM;
    return setl_retain(constant == SETL_OM ? key : constant);
}

static inline const StringHead *as_text(Value key)
{
    return (const StringHead *)setl_object(key);
}

static size_t search_for_text(const MapShape *shape, Value key)
{
    const StringHead *text = as_text(key);
    size_t slot;
    for (size_t at = shape_home(key_abridged(key)); (slot = shape->index[at]);
         at = (at + 1) & INDEX_MASK) {
        Value own = shape->keys[slot];
        if (setl_is_object(own) && as_text(own)->length == text->length &&
            same_text(as_text(own)->bytes, text->bytes, text->length))
            break;
    }
    return slot;
}

size_t setl_shape_search(const MapShape *shape, Value key)
{
    if (setl_is_object(key))
        return setl_object(key)->kind == KIND_STRING ? search_for_text(shape, key) : 0;
    size_t at = shape_home(key);
    while (shape->index[at] && shape->keys[shape->index[at]] != key)
        at = (at + 1) & INDEX_MASK;
    return shape->index[at];
}

bool setl_shape_has_only_characters(const MapShape *shape)
{
    for (size_t slot = 1; slot <= shape->count; slot++)
        if (!is_one_character(shape->keys[slot]))
            return false;
    return true;
}

/* Chains */

static void enter(MapShape *shape, uint64_t word, size_t slot)
{
    size_t at = shape_home(word);
    while (shape->index[at])
        at = (at + 1) & INDEX_MASK;
    shape->index[at] = (uint8_t)slot;
}

/* The keys are distinct, and in order. */
static MapShape *shape_new(size_t count, const Value *keys)
{
    MapShape *shape = setl_block_new(sizeof *shape + (count + 1) * sizeof *keys);
    *shape = (MapShape){.count = (uint8_t)count};
    shape->keys[0] = 0;
    for (size_t slot = 1; slot <= count; slot++) {
        shape->keys[slot] = key_to_keep(keys[slot - 1]);
        shape->has_long_keys |= setl_is_object(shape->keys[slot]);
        enter(shape, shape->keys[slot], slot);
    }
    for (size_t slot = 1; slot <= count; slot++)
        if (setl_is_object(shape->keys[slot]))
            enter(shape, key_abridged(shape->keys[slot]), slot);
    return shape;
}

static inline MapShape *last_in_chain(MapShape *shape)
{
    while (UNLIKELY(shape->successor))
        shape = shape->successor;
    return shape;
}

static bool is_among(Value key, const Value *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (member_same(keys[i], key))
            return true;
    return false;
}

MapShape *setl_shape_with(MapShape *shape, size_t count, const Value *keys, size_t stride,
                          size_t most)
{
    shape = last_in_chain(shape);
    Value all[SHAPE_KEYS_MAX];
    size_t known = shape->count, total = known;
    for (const Value *key = keys; key < keys + count * stride; key += stride) {
        if (shape_slot(shape, *key) || is_among(*key, all + known, total - known))
            continue;
        if (total >= most || !suits_shape(*key))
            return NULL;
        all[total++] = *key;
    }
    if (total == known)
        return shape;
    memcpy(all, shape->keys + 1, known * sizeof *all);
    setl_members_sort(all, total);
    MapShape *wider = shape_new(total, all);
    wider->debt = shape->debt;
    return shape->successor = wider;
}

/* Origins */

enum {
    /* A new chain is paid for by so many maps, so data with ever new keys gets hardly any. */
    PRICE_OF_CHAIN = 256,
    MOST_SPENT = PRICE_OF_CHAIN << ORIGIN_BITS,
    /* Each map of an origin pays off 1 of its debt, and is a table while that is too large. */
    DEBT_FOR_LOSS = 64,
    DEBT_ALLOWED = 4 * DEBT_FOR_LOSS,
    DEBT_MAX = 64 * DEBT_FOR_LOSS,
};

Origins setl_origins[2];

static ShapeChain *find_chain(Origin origin, bool may_begin)
{
    Origins *known = origins_like(origin);
    ShapeChain *home = home_of_origin(origin), *chain = home;
    while (chain < home + ORIGIN_WAYS && chain->origin && chain->origin != origin)
        chain++;
    if (chain->origin == origin)
        return chain;
    known->spent -= known->spent > 0;
    if (!may_begin || known->spent > MOST_SPENT)
        return NULL;
    known->spent += PRICE_OF_CHAIN;
    chain = chain->origin ? home : chain;
    *chain = (ShapeChain){origin, shape_new(0, NULL)};
    return chain;
}

MapShape *setl_shape_for(Origin origin, bool may_begin)
{
    ShapeChain *chain = find_chain(origin, may_begin);
    if (!chain)
        return NULL;
    MapShape *shape = chain->shape;
    if (UNLIKELY(shape->successor))
        shape = chain->shape = last_in_chain(shape);
    shape->debt -= shape->debt > 0;
    return shape->debt < DEBT_ALLOWED ? shape : NULL;
}

void setl_shape_note_loss(MapShape *shape)
{
    shape = last_in_chain(shape);
    if (shape->debt < DEBT_MAX)
        shape->debt += DEBT_FOR_LOSS;
}

/* A shape is a map from each key to its position, so a record is a copy of it with new values, and
 * no key is hashed. */
#include "runtime/set/records.h"

#include "runtime/builtins.h"
#include "runtime/set/forecast.h"
#include "runtime/set/map.h"
#include "runtime/value/string.h"

enum { SHAPE_BITS = 8, RECORD_KEYS_MAX = 128, RECORD_KEY_BYTES_MAX = 256 };

Value setl_record_shape(size_t count, const Value *keys)
{
    Value shape = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++)
        shape = setl_map_put(shape, keys[i], setl_small((int64_t)i));
    return shape;
}

Value setl_record_of(Value shape, const Value *values, size_t stride)
{
    if (shape == SETL_EMPTY_SET)
        return shape;
    Value record = setl_set_copy(shape);
    const Table table = as_set(record)->keyed.table;
    for (Cursor at = {0}; table_next(&table, &at);)
        *at.place = values[(size_t)setl_small_value(*at.place) * stride];
    return record;
}

/* A list of keys gets its shape when it is met twice with no other in between in its slot. */
typedef struct {
    uint64_t hash;
    size_t count;
    Value *keys; /* NULL until then */
    Value shape;
} KnownShape;

static KnownShape known_shapes[1 << SHAPE_BITS];

/* A quick hash that may ignore the middle of a key; 0 if these cannot be a record's keys. */
static uint64_t hash_keys(size_t count, const Value *entries)
{
    uint64_t hash = count;
    for (size_t i = 0; i < count; i++) {
        uint64_t word = entries[2 * i];
        if (setl_is_object_of(word, KIND_STRING)) {
            StringView key;
            setl_string_view(word, &key);
            if (key.length > RECORD_KEY_BYTES_MAX)
                return 0;
            memcpy(&word, key.bytes + key.length - sizeof word, sizeof word);
            word += key.length + (uint8_t)key.bytes[0];
        } else if (!setl_is_short_string(word)) {
            return 0;
        }
        hash = (hash << 5 | hash >> 59) + word * UINT64_C(0x9e3779b97f4a7c15);
    }
    return setl_hash_word(hash) | 1;
}

static bool has_keys(const KnownShape *known, size_t count, const Value *entries)
{
    if (!known->keys || known->count != count)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!member_same(known->keys[i], entries[2 * i]))
            return false;
    return true;
}

static void learn_shape(KnownShape *known, size_t count, const Value *entries)
{
    Value *keys = setl_block_new(count * sizeof *keys);
    for (size_t i = 0; i < count; i++)
        keys[i] = setl_retain(entries[2 * i]);
    Value shape = setl_record_shape(count, keys);
    if (count_of(shape) == count)
        *known = (KnownShape){known->hash, count, keys, shape};
}

/* Consumes the values, unless it gives 0, since the keys have no shape yet. */
static Value record_of_known_shape(size_t count, const Value *entries)
{
    uint64_t hash = count && count <= RECORD_KEYS_MAX ? hash_keys(count, entries) : 0;
    KnownShape *known = &known_shapes[hash >> (64 - SHAPE_BITS)];
    if (hash && has_keys(known, count, entries))
        return setl_record_of(known->shape, entries + 1, 2);
    if (hash && known->hash == hash)
        learn_shape(known, count, entries);
    known->hash = hash;
    return 0;
}

static void release_keys(size_t count, const Value *entries)
{
    for (size_t i = 0; i < count; i++)
        setl_release(entries[2 * i]);
}

Value setl_map_of(size_t count, const Value *entries)
{
    Value map = record_of_known_shape(count, entries);
    if (!map) {
        map = SETL_EMPTY_SET;
        for (size_t i = 0; i < count; i++)
            map = setl_map_put(map, entries[2 * i], entries[2 * i + 1]);
    }
    release_keys(count, entries);
    return map;
}

static void take_apart(Value *items)
{
    Value pair = items[0];
    for (size_t i = 0; i < 2; i++)
        items[i] = i < setl_tuple_length(pair) ? setl_retain(setl_tuple_item(pair, i)) : SETL_OM;
    setl_release(pair);
}

Value setl_set_of_pairs(size_t count, Value *items)
{
    bool has_om = false;
    for (size_t i = 0; i < count; i += 2) {
        if (items[i + 1] == SETL_ABSENT)
            take_apart(items + i);
        has_om |= items[i] == SETL_OM || items[i + 1] == SETL_OM;
    }
    Value set = SETL_EMPTY_SET;
    if (has_om) {
        for (size_t i = 0; i < count; i += 2)
            set = setl_set_with(set, setl_tuple_of(2, items + i));
        return set;
    }
    set = count > 2 ? record_of_known_shape(count / 2, items) : 0;
    if (!set) {
        set = setl_map_of_one(member_packed(items[0]), items[1],
                              forecast_of_line(__builtin_return_address(0)));
        for (size_t i = 2; i < count; i += 2)
            set = setl_map_add(set, member_packed(items[i]), items[i + 1]);
    }
    release_keys(count / 2, items);
    return set;
}

size_t setl_map_key_count(Value set)
{
    return setl_is_object(set) && is_map(as_set(set)) ? as_set(set)->keyed.table.used : 0;
}

/* Images lie scattered in memory, so each is asked for in two steps before its turn. */
static void fetch_images_ahead(Set *map, size_t index)
{
    const size_t step = 4;
    if (form_of(map) != FORM_MULTIMAP || index + 2 * step >= map->keyed.table.used)
        return;
    member_prefetch(*map_place_of(map, map_ordered_key(map, index + 2 * step)));
    Value near = *map_place_of(map, map_ordered_key(map, index + step));
    if (setl_is_object_of(near, KIND_SET))
        __builtin_prefetch(as_set(near)->head.members);
}

MapGroup setl_map_group(Value map, size_t index)
{
    Set *own = as_set(map);
    fetch_images_ahead(own, index);
    Value stored = map_ordered_key(own, index);
    Value *place = map_place_of(own, stored);
    size_t count = map_count_at(own, place);
    return (MapGroup){map_key(own, stored), count,
                      count == 1 ? map_value_at(own, place, 0) : *place};
}

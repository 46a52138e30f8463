/* Adding to a large table mostly waits for memory. With all the pairs at hand, what each will touch
 * is asked for ahead. The order of additions never changes a set. */
#include "runtime/set/from_pairs.h"
#include "runtime/set/density.h"

#include "runtime/set/map.h"
#include "runtime/set/records.h"

enum { MANY_PAIRS = 1 << 12, LOOK_AHEAD = 12, GROUP_BITS = 11, LINE_BYTES = 64 };

typedef Value Adder(Value map, Value key, Value value);

static void prefetch_value(Value v)
{
    if (!setl_is_object(v))
        return;
    __builtin_prefetch(setl_object(v));
    __builtin_prefetch((const char *)setl_object(v) + LINE_BYTES - GRANULE_BYTES);
}

static void prefetch_slot(const Set *map, Value key)
{
    const Table *table = &map->keyed.table;
    if (!table->tags || map->keyed.layout)
        return;
    Probe probe = probe_start(table, key_digest(key));
    __builtin_prefetch(table->tags + probe.group);
    __builtin_prefetch(table->slots + (probe.group + probe.preferred) * MAP_WIDTH);
}

static ALWAYS_INLINE Value add_all(Value map, size_t count, const MapEntry *pairs, Adder *add)
{
    for (size_t i = 0; i < count; i++) {
        if (i && i + 2 * LOOK_AHEAD < count) {
            prefetch_value(pairs[i + 2 * LOOK_AHEAD].key);
            prefetch_value(pairs[i + 2 * LOOK_AHEAD].value);
            prefetch_slot(as_set(map), pairs[i + LOOK_AHEAD].key);
        }
        Value key = member_take(pairs[i].key);
        map = add(map, key, pairs[i].value);
        setl_release(key);
    }
    return map;
}

/* Dense integers get a direct table, and tuples a layout, only as a map grows. */
static bool will_be_hashed(size_t count, const MapEntry *pairs)
{
    if (!setl_is_small(pairs[0].key))
        return setl_kind(pairs[0].key) == KIND_STRING;
    int64_t low = INT64_MAX, high = INT64_MIN;
    for (size_t i = 0; i < count; i++) {
        int64_t word = (int64_t)pairs[i].key;
        low = word < low ? word : low;
        high = word > high ? word : high;
    }
    return ((uint64_t)high - (uint64_t)low) / 2 > setl_table_direct_limit(count, true);
}

Value setl_map_from_pairs(size_t count, const MapEntry *pairs)
{
    if (count < MANY_PAIRS)
        return setl_map_of(count, &pairs->key);
    Value empty = SETL_EMPTY_SET;
    if (will_be_hashed(count, pairs)) {
        Set *map = set_new(FORM_MAP);
        map->keyed = (Keyed){0};
        setl_table_init(&map->keyed.table, count, MAP_WIDTH);
        empty = setl_from_object(map);
    }
    return add_all(empty, count, pairs, setl_map_set_value);
}

/* A relation is a plain map until some key has a second value. */
static Value add_pair(Value map, Value key, Value value)
{
    return (map == SETL_EMPTY_SET ? setl_map_set_value : setl_map_add)(map, key, value);
}

static size_t group_of(MapEntry pair)
{
    return setl_hash_word(pair.key) >> (64 - GROUP_BITS);
}

/* Pairs with one key are added close together, while its slot and its image are in the cache. */
Value setl_relation_from_pairs(size_t count, const MapEntry *pairs)
{
    if (count < MANY_PAIRS)
        return add_all(SETL_EMPTY_SET, count, pairs, add_pair);
    uint32_t starts[(1 << GROUP_BITS) + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[group_of(pairs[i]) + 1]++;
    for (size_t group = 1; group < 1 << GROUP_BITS; group++)
        starts[group] += starts[group - 1];
    MapEntry *grouped = setl_block_new(count * sizeof *grouped);
    for (size_t i = 0; i < count; i++)
        grouped[starts[group_of(pairs[i])]++] = pairs[i];
    Value map = add_all(SETL_EMPTY_SET, count, grouped, add_pair);
    setl_block_free(grouped, count * sizeof *grouped);
    return map;
}

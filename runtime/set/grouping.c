/* The keys choose the table, which never grows. Then the values are sorted by key, by counting, and
 * each image is made at once from its run. */
#include "runtime/set/grouping.h"

#include "runtime/set/density.h"
#include "runtime/set/from_members.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/map.h"
#include "runtime/set/packed_keys.h"

/* Gives the offset of each pair's place in place of its key. Every place holds om. */
static void locate_directly(Table *table, KeyField keys, MapEntry *pairs, size_t count)
{
    setl_table_init_direct(table, keys);
    for (size_t i = 0; i < count; i++)
        pairs[i].key = (pairs[i].key - keys.low) >> keys.shift;
}

static void locate_by_hash(Table *table, MapEntry *pairs, size_t count)
{
    setl_table_init(table, count, MAP_WIDTH);
    for (size_t i = 0; i < count; i++) {
        Value key = pairs[i].key;
        uint64_t digest = key_digest(key);
        Value *place = table_find(table, key, digest, MAP_WIDTH);
        if (place) {
            setl_release(key);
        } else {
            table->has_object_keys |= setl_is_object(key);
            *(place = table_claim(table, key, digest, MAP_WIDTH)) = SETL_OM;
        }
        pairs[i].key = (Value)(place - table->slots);
    }
}

static KeyField field_of(const KeyLayout *layout, const MapEntry *pairs, size_t count)
{
    if (layout)
        return snug_codes(layout);
    WordSurvey survey = word_survey(pairs[0].key);
    for (size_t i = 1; i < count; i++)
        word_survey_add(&survey, pairs[i].key);
    return setl_field_for(&survey);
}

static void locate_keys(Keyed *keyed, MapEntry *pairs, size_t count)
{
    uint64_t limit = setl_table_direct_limit(count, false);
    *keyed = (Keyed){.layout = setl_code_packed_keys(&pairs->key, count, MAP_WIDTH, limit)};
    KeyField keys = field_of(keyed->layout, pairs, count);
    if (keys.span && keys.span <= limit)
        locate_directly(&keyed->table, keys, pairs, count);
    else
        locate_by_hash(&keyed->table, pairs, count);
}

/* False, with every place as it was, if a key has two values. Pairs that are repeated may be gone.
 */
static bool place_values(Value *slots, MapEntry *pairs, size_t *count)
{
    size_t placed = 0, end = *count;
    while (placed < end) {
        MapEntry pair = pairs[placed];
        if (LIKELY(slots[pair.key] == SETL_OM)) {
            slots[pair.key] = pair.value;
            placed++;
        } else if (setl_same(slots[pair.key], pair.value)) {
            setl_release(pair.value);
            pairs[placed] = pairs[--end];
        } else {
            break;
        }
    }
    *count = end;
    for (size_t i = 0; placed < end && i < placed; i++)
        slots[pairs[i].key] = SETL_OM;
    return placed == end;
}

/* Lists the places in use, and leaves in each where its run of values begins. */
static size_t lay_out_runs(Value *slots, const MapEntry *pairs, size_t count, Value *places)
{
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        Value place = places[used] = pairs[i].key;
        used += slots[place]++ == SETL_OM;
    }
    for (size_t i = 0, start = 0; i < used; i++) {
        size_t length = slots[places[i]] - SETL_OM;
        slots[places[i]] = start;
        start += length;
    }
    return used;
}

static void place_images(Set *map, const MapEntry *pairs, size_t count, unsigned uses)
{
    size_t bytes = 2 * count * sizeof(Value), total = 0;
    Value *slots = map->keyed.table.slots, *values = setl_block_new(bytes),
          *places = values + count;
    size_t used = lay_out_runs(slots, pairs, count, places);
    Value common_bits = ~(Value)0;
    for (size_t i = 0; i < count; i++)
        common_bits &= values[slots[pairs[i].key]++] = pairs[i].value;
    uses = (uses & USED_AS_BITS) | USED_IN_ORDER;
    for (size_t i = 0, start = 0; i < used; i++) {
        size_t end = slots[places[i]];
        Value image = setl_is_small(common_bits)
                          ? setl_set_from_integers(values + start, end - start, uses)
                          : setl_set_from_members(values + start, end - start, uses);
        total += count_of(slots[places[i]] = image);
        start = end;
    }
    setl_block_free(values, bytes);
    map->head.object.flags = FORM_MULTIMAP;
    map->head.count = (uint32_t)total;
    map->keyed.table.used = (uint32_t)used;
}

static Value add_each(const MapEntry *pairs, size_t count, unsigned uses)
{
    Value map = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++) {
        bool starts_plain = i == 0 && !(uses & USED_FOR_IMAGES);
        map = (starts_plain ? setl_map_set_value : setl_map_add)(map, pairs[i].key, pairs[i].value);
        setl_release(pairs[i].key);
    }
    return map;
}

/* Keys that are tuples in Objects find their layout only as a map grows. */
Value setl_relation_of(MapEntry *pairs, size_t count, unsigned uses)
{
    if (setl_is_object_of(pairs[0].key, KIND_TUPLE))
        return add_each(pairs, count, uses);
    Set *map = set_new(FORM_MAP);
    Table *table = &map->keyed.table;
    locate_keys(&map->keyed, pairs, count);
    if (!(uses & USED_FOR_IMAGES) && place_values(table->slots, pairs, &count))
        map->head.count = table->used = (uint32_t)count;
    else
        place_images(map, pairs, count, uses);
    setl_table_fit(table);
    return setl_from_object(map);
}

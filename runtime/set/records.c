/* A pattern is a map from each key to its position, so a record is a copy of it with new values,
 * and no key is hashed. */
#include "runtime/set/records.h"

#include "runtime/builtins.h"
#include "runtime/set/forecast.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"

Value setl_record_pattern(size_t count, const Value *keys)
{
    MapEntry *entries = setl_block_new((count + 1) * sizeof *entries);
    for (size_t i = 0; i < count; i++)
        entries[i] = (MapEntry){setl_retain(keys[i]), setl_small((int64_t)i)};
    Value pattern = setl_map_of(count, &entries->key);
    setl_block_free(entries, (count + 1) * sizeof *entries);
    return pattern;
}

Value setl_record_of(Value pattern, const Value *values)
{
    Value record = setl_set_copy(pattern);
    if (is_shaped(record)) {
        ShapedMap *map = as_shaped(record);
        for (Value *slot = map->values; slot < map->values + map->shape->count; slot++)
            *slot = *slot == SETL_OM ? SETL_OM : values[setl_small_value(*slot)];
    } else if (record != SETL_EMPTY_SET) {
        const Table table = as_set(record)->keyed.table;
        for (Cursor at = {0}; table_next(&table, &at);)
            *at.place = values[setl_small_value(*at.place)];
    }
    return record;
}

static void release_keys(size_t count, const Value *entries)
{
    for (size_t i = 0; i < count; i++)
        setl_release(entries[2 * i]);
}

Value setl_map_of(size_t count, const Value *entries)
{
    Value map = setl_shaped_by_keys(count, entries);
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

static OUT_OF_LINE Value set_of_any_pairs(size_t count, Value *items, const void *line)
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
    set = setl_shaped_of((Origin)line, count / 2, items);
    if (!set) {
        set = setl_map_of_one(member_packed(items[0]), items[1], forecast_of_line(line));
        for (size_t i = 2; i < count; i += 2)
            set = setl_map_add(set, member_packed(items[i]), items[i + 1]);
    }
    release_keys(count / 2, items);
    return set;
}

/* Mostly each key is the very word that the line's shape has, which then outlives this hold. */
Value setl_set_of_pairs(size_t count, Value *items)
{
    const void *line = __builtin_return_address(0);
    MapShape *shape = settled_shape_for((Origin)line);
    if (!shape)
        return set_of_any_pairs(count, items, line);
    ShapedMap *map = shaped_blank(shape, count / 2);
    for (const Value *pair = items; pair < items + count; pair += 2) {
        size_t slot = shape->index[shape_home(pair[0])];
        if (UNLIKELY(shape->keys[slot] != pair[0] || pair[1] == SETL_OM ||
                     map->values[slot - 1] != SETL_OM)) {
            setl_object_free(&map->head.object);
            return set_of_any_pairs(count, items, line);
        }
        map->values[slot - 1] = pair[1];
    }
    for (size_t i = 0; shape->has_long_keys && i < count; i += 2)
        if (setl_is_object(items[i]))
            setl_object(items[i])->holders--;
    return setl_from_object(map);
}

size_t setl_map_key_count(Value set)
{
    if (is_shaped(set))
        return count_of(set);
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
    if (is_shaped(map)) {
        MapEntry entry = setl_shaped_entry(map, index);
        return (MapGroup){setl_retain(entry.key), 1, entry.value};
    }
    Set *own = as_set(map);
    fetch_images_ahead(own, index);
    Value stored = map_ordered_key(own, index);
    Value *place = map_place_of(own, stored);
    size_t count = map_count_at(own, place);
    return (MapGroup){map_key(own, stored), count,
                      count == 1 ? map_value_at(own, place, 0) : *place};
}

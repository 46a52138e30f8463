#include "runtime/set/shaped.h"

#include "runtime/set/fitted.h"
#include "runtime/set/forecast.h"
#include "runtime/set/map.h"
#include "runtime/value/watch.h"

_Static_assert(sizeof(ShapedMap) + SHAPE_KEYS_MAX * sizeof(Value) <=
                   (size_t)FREE_LIST_MAX * GRANULE_BYTES,
               "a shaped map is one cell");
_Static_assert((int)SHAPE_KEYS_MAX < (int)INDEXED_SIZE_MIN, "no index is made of a shaped map");

/* Making */

/* 0 if a key has no slot, or is repeated. */
static ALWAYS_INLINE Value filled_map(MapShape *shape, size_t count, const Value *entries)
{
    ShapedMap *map = shaped_blank(shape, count);
    for (const Value *entry = entries; entry < entries + 2 * count; entry += 2) {
        size_t slot = shape_slot(shape, entry[0]);
        if (UNLIKELY(!slot || map->values[slot - 1] != SETL_OM)) {
            setl_object_free(&map->head.object);
            return 0;
        }
        map->values[slot - 1] = entry[1];
    }
    return setl_from_object(map);
}

static OUT_OF_LINE Value map_in_wider_shape(MapShape *shape, size_t count, const Value *entries)
{
    size_t most = shape->count ? SHAPE_GROWN_KEYS_MAX : SHAPE_KEYS_MAX;
    MapShape *wider = setl_shape_with(shape, count, entries, 2, most);
    Value map = wider ? filled_map(wider, count, entries) : 0;
    if (!map)
        setl_shape_note_loss(shape);
    return map;
}

static ALWAYS_INLINE Value map_from(Origin origin, bool may_begin, size_t count,
                                    const Value *entries)
{
    MapShape *shape = settled_shape_for(origin);
    if (UNLIKELY(!shape) && !(shape = setl_shape_for(origin, may_begin)))
        return 0;
    Value map = filled_map(shape, count, entries);
    return map ? map : map_in_wider_shape(shape, count, entries);
}

static inline bool may_be_shaped(size_t count, const Value *entries)
{
    return count - 1 < SHAPE_KEYS_MAX && setl_kind(entries[0]) == KIND_STRING;
}

Value setl_shaped_of(Origin origin, size_t count, const Value *entries)
{
    if (!may_be_shaped(count, entries))
        return 0;
    return map_from(origin, count > 1 || !is_one_character(entries[0]), count, entries);
}

Value setl_shaped_by_keys(size_t count, const Value *entries)
{
    if (!may_be_shaped(count, entries))
        return 0;
    uint64_t sum = 0;
    bool has_words = false;
    for (const Value *key = entries; key < entries + 2 * count; key += 2) {
        if (setl_kind(*key) != KIND_STRING)
            return 0;
        sum += setl_hash_word(key_abridged(*key));
        has_words |= !is_one_character(*key);
    }
    return has_words ? map_from(sum | ORIGIN_IS_OF_KEYS, true, count, entries) : 0;
}

Value setl_map_of_first(Value key, Value value, const void *line)
{
    Value entry[] = {key, value};
    Value map =
        may_be_shaped(1, entry) ? map_from((Origin)line, !is_one_character(key), 1, entry) : 0;
    return map ? map : setl_map_of_one(key, value, forecast_of_line(line));
}

Value setl_shaped_from_characters(Value map, Value key, Value value, const void *line)
{
    const Set *own = as_set(map);
    const Table *table = &own->keyed.table;
    if (form_of(own) != FORM_MAP || table->tags || own->keyed.layout ||
        !is_one_character(table->first_key) || table->used >= SHAPE_GROWN_KEYS_MAX ||
        setl_kind(key) != KIND_STRING || is_one_character(key) || setl_is_watched(map))
        return 0;
    MapEntry entries[SHAPE_GROWN_KEYS_MAX] = {{key, value}};
    size_t count = 1;
    for (Cursor at = {0}; table_next(table, &at);)
        entries[count++] = (MapEntry){at.key, *at.place};
    Value shaped = map_from((Origin)line, true, count, &entries->key);
    if (!shaped)
        return 0;
    while (--count)
        setl_retain(entries[count].value);
    setl_release(map);
    return shaped;
}

Value setl_map_of_name(Value name, Value value)
{
    const void *line = __builtin_return_address(0);
    Value map = map_from((Origin)line, true, 1, (Value[]){name, value});
    return map ? map : setl_map_of_one(name, value, forecast_of_line(line));
}

Value setl_shaped_of_pairs(size_t count, const Value *pairs)
{
    Value entries[2 * SHAPE_KEYS_MAX];
    if (count - 1 >= SHAPE_KEYS_MAX)
        return 0;
    for (size_t i = 0; i < count; i++)
        if (!member_split(pairs[i], &entries[2 * i], &entries[2 * i + 1]))
            return 0;
    Value map = setl_shaped_by_keys(count, entries);
    for (size_t i = 0; map && i < count; i++)
        setl_retain(entries[2 * i + 1]);
    return map;
}

/* The array's members stay, as the ordered prefix, since they may be on loan. */
bool setl_shaped_convert(Set *array)
{
    size_t count = array->head.count;
    if (form_of(array) != FORM_ARRAY || is_fitted(array) || count > SLOTS_IN_A_SET ||
        (setl_watch_count && setl_has_watch(setl_from_object(array))))
        return false;
    Value made = setl_shaped_of_pairs(count, array->head.members);
    if (!made)
        return false;
    Set *map = as_set(made);
    if (as_shaped(made)->shape->count > SLOTS_IN_A_SET) {
        setl_release(made);
        return false;
    }
    setl_set_reserve_prefix(map, count);
    members_retain(memcpy(map->head.members, array->head.members, count * sizeof(Value)), count);
    map->head.ordered = (uint32_t)count;
    setl_set_clear(array);
    map->head.object.holders = array->head.object.holders;
    *array = *map;
    setl_object_free(&map->head.object);
    return true;
}

static ALWAYS_INLINE ShapedMap *copy_of(const ShapedMap *map)
{
    ShapedMap *copy = shaped_blank(map->shape, map->head.count);
    for (size_t i = 0, slots = map->shape->count; i < slots; i++)
        copy->values[i] = setl_retain(map->values[i]);
    return copy;
}

Value setl_shaped_copy(Value map)
{
    return setl_from_object(copy_of(as_shaped(map)));
}

/* Updating */

static void forget_pairs(Set *map)
{
    members_release(map->head.members, map->head.ordered);
    setl_set_free_prefix(map);
    set_form(map, FORM_SHAPED);
}

/* No index depends on it. */
static ALWAYS_INLINE ShapedMap *shaped_for_update(Value map)
{
    ShapedMap *own = as_shaped(map);
    if (is_shared(map)) {
        ShapedMap *copy = copy_of(own);
        setl_note_copy(KIND_SET, own->head.count);
        own->head.object.holders--;
        return copy;
    }
    own->hash = 0;
    if (UNLIKELY(own->capacity))
        forget_pairs(as_set(map));
    return own;
}

static ShapedMap *moved_to_shape(ShapedMap *old, MapShape *shape)
{
    ShapedMap *map = shaped_blank(shape, old->head.count);
    for (size_t i = 0; i < old->shape->count; i++)
        map->values[shape_slot(shape, old->shape->keys[i + 1]) - 1] = old->values[i];
    setl_object_free(&old->head.object);
    return map;
}

/* Its other holders keep the shaped map, unless they are indexes. */
static Value table_for_update(Value map)
{
    if (!setl_is_watched(map))
        map = setl_from_object(shaped_for_update(map));
    setl_map_convert(as_set(map));
    return map;
}

static OUT_OF_LINE Value put_in_table(Value map, Value key, Value value)
{
    return setl_map_set_value(table_for_update(map), member_packed(key), value);
}

static OUT_OF_LINE Value put_in_new_slot(Value map, Value key, Value value)
{
    MapShape *wider = setl_shape_with(as_shaped(map)->shape, 1, &key, 1, SHAPE_GROWN_KEYS_MAX);
    if (!wider)
        return put_in_table(map, key, value);
    ShapedMap *own = moved_to_shape(shaped_for_update(map), wider);
    own->values[shape_slot(wider, key) - 1] = value;
    own->head.count++;
    return setl_from_object(own);
}

Value setl_shaped_put(Value map, Value key, Value value)
{
    size_t slot = shape_slot(as_shaped(map)->shape, key);
    Value old = slot ? as_shaped(map)->values[slot - 1] : SETL_OM;
    if (old == SETL_OM && value == SETL_OM)
        return map;
    if (setl_is_watched(map))
        return put_in_table(map, key, value);
    if (!slot)
        return put_in_new_slot(map, key, value);
    ShapedMap *own = shaped_for_update(map);
    own->values[slot - 1] = value;
    own->head.count += (uint32_t)((old == SETL_OM) - (value == SETL_OM));
    setl_release(old);
    return own->head.count ? setl_from_object(own) : set_replace((Set *)own, SETL_EMPTY_SET);
}

Value setl_shaped_add(Value map, Value key, Value value)
{
    Value old = shaped_value(map, key);
    if (old == SETL_OM)
        return setl_shaped_put(map, key, value);
    if (setl_same(old, value)) {
        setl_release(value);
        return map;
    }
    return setl_map_add(table_for_update(map), key, value);
}

Value *setl_shaped_place(Value map, Value key)
{
    size_t slot = shape_slot(as_shaped(map)->shape, key);
    if (!slot || as_shaped(map)->values[slot - 1] == SETL_OM)
        return NULL;
    return &shaped_for_update(map)->values[slot - 1];
}

/* As a set of pairs */

static bool has_pair(Set *map, Value member)
{
    Value key, value;
    return member_split(member, &key, &value) &&
           setl_same(shaped_value(setl_from_object(map), key), value);
}

static Value with_pair(Set *map, Value member)
{
    Value key, value;
    if (!member_split(member, &key, &value)) {
        setl_map_convert(map);
        return setl_map_form.with(map, member);
    }
    Value set = setl_shaped_add(setl_from_object(map), key, setl_retain(value));
    setl_release(member);
    return set;
}

/* The member may be one that the map lent. */
static Value less_pair(Set *map, Value member)
{
    Value set = setl_from_object(map);
    if (!has_pair(map, member))
        return set;
    set = setl_shaped_put(set, setl_tuple_item(setl_retain(member), 0), SETL_OM);
    setl_release(member);
    return set;
}

static Value reach_pair(Set *map, size_t index)
{
    setl_set_reserve_prefix(map, map->head.count);
    for (; map->head.ordered < map->head.count; map->head.ordered++) {
        MapEntry entry = setl_shaped_entry(setl_from_object(map), map->head.ordered);
        map->head.members[map->head.ordered] = member_join(entry.key, entry.value);
    }
    return map->head.members[index];
}

/* A visit may make the map a table, which has the same entries. */
static bool each_pair(Set *map, Visit *visit, void *context)
{
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < map->head.count; i++) {
        MapEntry entry = setl_map_entry(setl_from_object(map), i);
        Value pair = member_join(entry.key, entry.value);
        goes_on = visit(pair, context);
        setl_release(pair);
    }
    return goes_on;
}

static void clear_slots(Set *map)
{
    ShapedMap *own = (ShapedMap *)map;
    forget_pairs(map);
    members_release(own->values, own->shape->count);
}

const FormOperations setl_shaped_form = {
    .has = has_pair,
    .with = with_pair,
    .less = less_pair,
    .reach = reach_pair,
    .each = each_pair,
    .clear = clear_slots,
};

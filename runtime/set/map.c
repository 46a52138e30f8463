/* Reading and updating the two forms of map by key. */
#include "runtime/set/map.h"
#include "runtime/set/forecast.h"
#include "runtime/set/image_updates.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/sparse.h"
#include "runtime/value/watch.h"

/* Most images stay small, and an array is quicker to make and to walk than a wide mask. */
static Value image_with_room(Value member, size_t room)
{
    if (!setl_is_small(member) || mask_with(SETL_EMPTY_SET, member))
        return setl_set_with(SETL_EMPTY_SET, member);
    Set *image = fitted_new(1, room);
    image->head.members[0] = member;
    return setl_from_object(image);
}

static Value single(Value member)
{
    return image_with_room(member, OWN_MEMBERS / 2);
}

static ALWAYS_INLINE Set *map_for_update(Value map)
{
    Set *own = set_for_update(map);
    if (UNLIKELY(map_has_pairs(own)))
        setl_map_forget_pairs(own);
    return own;
}

/* An empty map, which must be given `key` at once. */
static Set *map_new(Form form, Value key)
{
    Set *map = set_new(form);
    map->keyed = (Keyed){0};
    setl_table_init_for(&map->keyed.table, key);
    return map;
}

/* Keys */

/* What a search found out, which an addition needs again. */
typedef struct {
    Value key, stored;
    uint64_t digest;
    Value *place;
} Search;

static ALWAYS_INLINE Search search_for(const Set *map, Value key)
{
    Value stored = map_stored_key(map, key);
    uint64_t digest = key_digest(stored);
    return (Search){key, stored, digest, table_find(&map->keyed.table, stored, digest, MAP_WIDTH)};
}

/* Consumes `content`, which is a value or an image as the form requires, of `count` pairs. */
static void add_key(Set *map, Search search, Value content, size_t count)
{
    Keyed *keyed = &map->keyed;
    if (keyed->table.forecast &&
        UNLIKELY(search.stored == NO_CODE || !table_has_room(&keyed->table, search.stored)) &&
        setl_forecast_leap(map, search.key))
        search = search_for(map, search.key);
    bool is_full = keyed->table.tags && keyed->table.room == 0;
    if (UNLIKELY(search.stored == NO_CODE || is_full)) {
        setl_map_review(map, search.key);
        search = search_for(map, search.key);
    }
    if (keyed->order && keyed->table.used < PACKED_KEYS_MIN &&
        setl_map_spare_sorting(map, search.key))
        search = search_for(map, search.key);
    if (keyed->order)
        setl_order_add(&keyed->order, &keyed->table, search.stored);
    *setl_table_add(&keyed->table, setl_retain(search.stored), search.digest, keyed->layout) =
        content;
    map->head.count += (uint32_t)count;
}

/* Takes out a key whose content, of `count` pairs, the caller releases. */
static Value remove_key(Set *map, Value *place, size_t count)
{
    Table *table = &map->keyed.table;
    if (map->keyed.order)
        setl_order_remove(&map->keyed.order, table, table_key_at(table, place));
    setl_table_remove(table, place);
    map->head.count -= (uint32_t)count;
    return table->used > 0 ? setl_from_object(map) : set_replace(map, SETL_EMPTY_SET);
}

Value setl_map_remove_at(Set *map, Value *place)
{
    Value value = *place, rest = remove_key(map, place, 1);
    setl_release(value);
    return rest;
}

static Value drop_key(Value map, Value key)
{
    if (map == SETL_EMPTY_SET || (is_shared(map) && !map_find(as_set(map), key)))
        return map;
    Set *own = map_for_update(map);
    Value *place = map_find(own, key);
    if (!place)
        return map;
    Value content = *place;
    map = remove_key(own, place, map_count_at(own, place));
    setl_release(content);
    return map;
}

static Value replace_key(Set *map, Value key, Value content, size_t count)
{
    Search search = search_for(map, key);
    Value *place = search.place;
    if (place) {
        Value old = *place;
        map->head.count += (uint32_t)(count - map_count_at(map, place));
        *place = content;
        setl_release(old);
    } else {
        add_key(map, search, content, count);
    }
    return setl_from_object(map);
}

/* Values and images */

static void become_multimap(Set *map)
{
    for (Cursor at = {0}; table_next(&map->keyed.table, &at);)
        *at.place = single(*at.place);
    map->head.object.flags = FORM_MULTIMAP;
}

static Value image_at(const Set *map, Value *place)
{
    return map_holds_image(map, place) ? setl_retain(*place)
                                       : single(setl_retain(*map_lone_value(map, place)));
}

Value setl_map_image(Set *map, Value key)
{
    Value *place = map_find(map, key);
    return place ? image_at(map, place) : SETL_EMPTY_SET;
}

Value setl_map_value(Set *map, Value key)
{
    Value *place = map_find(map, key);
    return place && map_count_at(map, place) == 1 ? map_value_at(map, place, 0) : SETL_OM;
}

/* Images may be shared, so a multimap can reach the limit in very little memory. A plain map's
 * table gives out first. */
static inline bool may_overflow(Value map, size_t added)
{
    return UNLIKELY(setl_is_object(map) && as_set(map)->head.count + added > SET_COUNT_MAX);
}

static OUT_OF_LINE void check_replacement(Set *map, Value key, size_t count)
{
    Value *place = map_find(map, key);
    setl_set_check_count(map->head.count + count - (place ? map_count_at(map, place) : 0));
}

Value setl_map_set_value(Value map, Value key, Value value)
{
    if (setl_is_watched(map))
        return setl_watched_store(map, key, value, setl_map_set_value);
    if (value == SETL_OM)
        return drop_key(map, key);
    if (may_overflow(map, 1))
        check_replacement(as_set(map), key, 1);
    Set *own = map == SETL_EMPTY_SET ? map_new(FORM_MAP, key) : map_for_update(map);
    return replace_key(own, key, form_of(own) == FORM_MAP ? value : single(value), 1);
}

Value setl_map_set_image(Value map, Value key, Value image)
{
    if (setl_is_watched(map))
        return setl_watched_store(map, key, image, setl_map_set_image);
    size_t count = count_of(image);
    if (count == 0)
        return drop_key(map, key);
    if (count == 1 && has_form(map, FORM_MAP)) {
        Value value = setl_retain(setl_set_member(image, 0));
        setl_release(image);
        return setl_map_set_value(map, key, value);
    }
    if (may_overflow(map, count))
        check_replacement(as_set(map), key, count);
    Set *own = map == SETL_EMPTY_SET ? map_new(FORM_MULTIMAP, key) : map_for_update(map);
    if (form_of(own) == FORM_MAP)
        become_multimap(own);
    return replace_key(own, key, image, count);
}

/* Adds a value, which is consumed, to a key that has a lone one. */
static OUT_OF_LINE void add_second(Set *map, Value *place, Value value)
{
    if (setl_same(*map_lone_value(map, place), value)) {
        setl_release(value);
        return;
    }
    if (form_of(map) == FORM_MAP)
        become_multimap(map);
    Value old = *place, image = image_at(map, place);
    setl_release(old);
    *place = setl_set_with_sparse(image, value);
    map->head.count++;
}

static void add_at(Set *map, Value *place, Value value)
{
    if (!map_holds_image(map, place)) {
        add_second(map, place, value);
        return;
    }
    size_t before = count_of(*place);
    *place = setl_set_with_sparse(*place, value);
    map->head.count += (uint32_t)(count_of(*place) - before);
}

static ALWAYS_INLINE void add_pair(Set *map, Value key, Value value)
{
    Search search = search_for(map, key);
    if (search.place)
        add_at(map, search.place, value);
    else
        add_key(map, search, form_of(map) == FORM_MAP ? value : single(value), 1);
}

/* Adds a word to an image that has room for it, and gives by how many members that has grown; or
 * else -1. */
static ALWAYS_INLINE int64_t add_to_image_quickly(Value *place, Value value)
{
    Value image = *place;
    if (!setl_is_object(image)) {
        uint64_t bit = mask_bit(image, value);
        *place |= bit;
        return bit ? !(image & bit) : -1;
    }
    Set *set = as_set(image);
    if (set->head.object.kind != KIND_SET || is_shared(image))
        return -1;
    int64_t before = set->head.count;
    if (!add_to_few_words(set, value) && !set_add_quickly(set, value))
        return -1;
    return set->head.count - before;
}

static OUT_OF_LINE Value *find_coded(const Set *map, Value key)
{
    return table_find_word(&map->keyed.table, map_stored_key(map, key), MAP_WIDTH);
}

static OUT_OF_LINE Value add_in_general(Value map, Value key, Value value)
{
    if (setl_is_watched(map))
        return setl_watched_with(map, setl_pair(setl_retain(key), value));
    if (may_overflow(map, 1))
        setl_set_check_count(count_of(map) + !setl_map_has_pair(as_set(map), key, value));
    Set *own = map == SETL_EMPTY_SET ? map_new(FORM_MULTIMAP, key) : map_for_update(map);
    add_pair(own, key, value);
    return setl_from_object(own);
}

/* For a multimap that is ready to be updated, and lacks the key. */
static OUT_OF_LINE Value add_new_image(Set *map, Value key, Value value)
{
    enum { ROOMY_IMAGES = 4096 };
    Keyed *keyed = &map->keyed;
    if (keyed->order || keyed->layout || !table_has_room(&keyed->table, key))
        return add_in_general(setl_from_object(map), key, value);
    /* While they all fit the cache, room to spare costs less than growing would. */
    Value image =
        keyed->table.used < ROOMY_IMAGES ? image_with_room(value, OWN_MEMBERS) : single(value);
    *table_enter(&keyed->table, key, key, MAP_WIDTH) = image;
    map->head.count++;
    map->hash = 0;
    return setl_from_object(map);
}

Value setl_map_add(Value map, Value key, Value value)
{
    Set *own = as_set(map);
    if (!has_form(map, FORM_MULTIMAP) || is_shared(map) || map_has_pairs(own) ||
        (setl_is_object(key) && !own->keyed.layout) || setl_is_object(value) ||
        may_overflow(map, 1))
        return add_in_general(map, key, value);
    Value *place = own->keyed.table.tags || own->keyed.layout
                       ? find_coded(own, key)
                       : table_find_direct(&own->keyed.table, key);
    if (!place)
        return add_new_image(own, key, value);
    int64_t growth = add_to_image_quickly(place, value);
    if (growth < 0)
        add_at(own, place, value);
    else
        own->head.count += (uint32_t)growth;
    own->hash = 0;
    return map;
}

Value *setl_map_lend(Set *map, Value key)
{
    Value *place = map_find(map_for_update(setl_from_object(map)), key);
    if (!place || form_of(map) == FORM_MAP)
        return place;
    if (map_count_at(map, place) > 1)
        return NULL;
    Value old = *place;
    if (map_holds_image(map, place) || is_shared(old)) {
        *place = setl_tuple_push(setl_tuple_new(1), setl_retain(map_value_at(map, place, 0)));
        setl_release(old);
    }
    return map_lone_value(map, place);
}

Value *setl_map_lend_image(Value map, Value key)
{
    return map_find(map_for_update(map), key);
}

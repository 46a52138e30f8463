/* Shaped maps: records, and other maps from a few strings to one value each. One cell has a slot
 * for each key of a shape (map_shape.h), which holds om while the map lacks that key.
 *
 * Whatever such a map cannot do, it does once setl_map_convert has made it a table. So its cell is
 * at least a Set. Its ordered prefix has all its pairs or none. */
#ifndef SETL_SET_SHAPED_H
#define SETL_SET_SHAPED_H

#include "runtime/set/form.h"
#include "runtime/set/map_shape.h"

static inline bool is_shaped(Value v)
{
    return setl_is_object_of(v, KIND_SET) && form_of(as_set(v)) == FORM_SHAPED;
}

static inline ShapedMap *as_shaped(Value map)
{
    return (ShapedMap *)setl_object(map);
}

/* The value of any key, borrowed, or om. */
static inline Value shaped_value(Value map, Value key)
{
    size_t slot = shape_slot(as_shaped(map)->shape, key);
    return slot ? as_shaped(map)->values[slot - 1] : SETL_OM;
}

/* Writes the entries in order, borrowed, and may write one more. True if some value is an Object.
 * Which slots have values is hard to predict, so all are gone through. */
static ALWAYS_INLINE bool shaped_list(Value map, MapEntry *entries)
{
    const ShapedMap *own = as_shaped(map);
    const Value *keys = own->shape->keys + 1;
    Value borrows = 0;
    for (size_t i = 0, slots = own->shape->count; i < slots; i++) {
        Value value = own->values[i];
        *entries = (MapEntry){keys[i], value};
        borrows |= (value & 15) - 1;
        entries += value != SETL_OM;
    }
    return (int64_t)borrows < 0;
}

enum { SLOTS_IN_A_SET = (sizeof(Set) - sizeof(ShapedMap)) / sizeof(Value) };

/* Its caller gives it `count` values. */
static ALWAYS_INLINE ShapedMap *shaped_blank(MapShape *shape, size_t count)
{
    size_t slots = shape->count < SLOTS_IN_A_SET ? SLOTS_IN_A_SET : shape->count;
    size_t granules = setl_granules(sizeof(ShapedMap) + slots * sizeof(Value));
    ShapedMap *map = setl_cell_new(granules);
    setl_put_header(map, KIND_SET, FORM_SHAPED, granules);
    map->head.ordered = map->hash = map->capacity = 0;
    map->head.count = (uint32_t)count;
    map->head.members = NULL;
    map->shape = shape;
#pragma GCC unroll 8
    for (size_t i = 0; i < SLOTS_IN_A_SET; i++)
        map->values[i] = SETL_OM;
    for (size_t i = SLOTS_IN_A_SET; i < slots; i += 2)
        map->values[i] = map->values[i + 1] = SETL_OM;
    return map;
}

/* The map of `count` keys, each followed by its value, which is not om. It consumes the values; or
 * else gives 0, if it is better as a table or a key is repeated. */
Value setl_shaped_of(Origin origin, size_t count, const Value *entries);

/* Likewise, where no line of the program is at hand to be the origin. */
Value setl_shaped_by_keys(size_t count, const Value *entries);

/* A map of any form, with a packed key and its value, which is consumed. */
Value setl_map_of_first(Value key, Value value, const void *line);

/* As setl_map_put, where a direct table of characters gets a longer string, and so would be hashed.
 * Otherwise it gives 0, and consumes nothing. The value is not om. */
Value setl_shaped_from_characters(Value map, Value key, Value value, const void *line);

/* As setl_shaped_by_keys, from members, which are borrowed, and may be no pairs. */
Value setl_shaped_of_pairs(size_t count, const Value *pairs);

/* Makes an array of a few pairs a shaped map in place, if it suits one. */
bool setl_shaped_convert(Set *array);

/* Is the value one, once that has been tried? */
static inline bool becomes_shaped(Value v)
{
    return setl_is_object_of(v, KIND_SET) &&
           (form_of(as_set(v)) == FORM_SHAPED ||
            (form_of(as_set(v)) == FORM_ARRAY && setl_shaped_convert(as_set(v))));
}

/* As setl_map_put and setl_map_add, for a key that is not om. */
MUST_USE Value setl_shaped_put(Value map, Value key, Value value);
MUST_USE Value setl_shaped_add(Value map, Value key, Value value);

/* As setl_map_place. */
Value *setl_shaped_place(Value map, Value key);

Value setl_shaped_copy(Value map);

/* shaped_parts.c: each is as the built-in or the function of set.h that it is named after. */

Value setl_shaped_domain(Value map);
Value setl_shaped_range(Value map);
Value setl_shaped_key_list(Value map);
MapEntry setl_shaped_entry(Value map, size_t index);
bool setl_shaped_in_range(Value map, Value wanted);

/* The least or greatest value; or 0 unless all are small integers. */
Value setl_shaped_extreme_integer(Value map, bool is_greatest);

/* These are for two of one size. */
bool setl_shaped_same(Value a, Value b);
int setl_shaped_order(Value a, Value b);

#endif

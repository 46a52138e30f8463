/* Maps: sets of pairs held as a table from keys, with no pair objects until someone asks.
 *
 * In FORM_MAP a key's place holds its value. Once any key has several, the form is FORM_MULTIMAP
 * for good, and a place holds the key's image, which is not empty. There, a value whose place was
 * lent out is boxed in a tuple of one instead, since it may change and a set's member may not. Keys
 * given to these functions are packed, and are not om. */
#ifndef SETL_SET_MAP_H
#define SETL_SET_MAP_H

#include <assert.h>

#include "runtime/set/form.h"

/* Turns a set into a map in place, if it is not one yet. False if a member is not a pair. */
bool setl_map_convert(Set *set);

/* Likewise for an array that is being updated, so that none of its members is on loan. */
bool setl_map_convert_in_update(Set *set);

/* The image of `key`, owned; or its one value, borrowed, which is om unless there is just one. */
Value setl_map_image(Set *map, Value key);
Value setl_map_value(Set *map, Value key);

bool setl_map_has_pair(Set *map, Value key, Value value);

/* Each takes the empty set or a map, consumes all but the key, and returns the set. The first adds
 * a pair, and the others replace all the key's pairs. */
MUST_USE Value setl_map_add(Value map, Value key, Value value);
MUST_USE Value setl_map_set_value(Value map, Value key, Value value);
MUST_USE Value setl_map_set_image(Value map, Value key, Value image);

/* Where a map with one holder keeps the one value of `key`, ready to be replaced; or NULL. */
Value *setl_map_lend(Set *map, Value key);

static ALWAYS_INLINE Value *map_find(const Set *map, Value key)
{
    return table_find(&map->keyed.table, key, key_digest(key), MAP_WIDTH);
}

/* For a key that the map has. */
static ALWAYS_INLINE Value *map_place_of(const Set *map, Value key)
{
    Value *place = map_find(map, key);
    assert(place);
    return place;
}

/* Whether there are pair objects, which hold counts on the values. */
static inline bool map_has_pairs(const Set *map)
{
    return map->head.ordered > 0 || map->keyed.retired;
}

static inline bool map_holds_image(const Set *map, const Value *place)
{
    return form_of(map) == FORM_MULTIMAP && !setl_is_object_of(*place, KIND_TUPLE);
}

/* Where the value is, for a place that does not hold an image. */
static inline Value *map_lone_value(const Set *map, Value *place)
{
    return form_of(map) == FORM_MAP ? place : ((Tuple *)setl_object(*place))->items;
}

static inline size_t map_count_at(const Set *map, Value *place)
{
    return map_holds_image(map, place) ? count_of(*place) : 1;
}

/* The value at `index` in the order of this place's image, borrowed. */
static inline Value map_value_at(const Set *map, Value *place, size_t index)
{
    return map_holds_image(map, place) ? setl_set_member(*place, index)
                                       : *map_lone_value(map, place);
}

#endif

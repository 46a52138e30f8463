/* Maps: sets of pairs held as a table from keys, with no pair objects until someone asks.
 *
 * In FORM_MAP a key's place holds its value. Once any key has several, the form is FORM_MULTIMAP
 * for good, and a place holds the key's image, which is not empty. There, a value whose place was
 * lent out is boxed in a tuple of one instead, since it may change and a set's member may not. Keys
 * given to these functions are packed, and are not om. With a layout, the table stores their codes.
 */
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

/* Takes out a key that has one value, from a map that is ready to be updated. Returns the set. */
MUST_USE Value setl_map_remove_at(Set *map, Value *place);

/* Where a map with one holder keeps the one value of `key`, ready to be replaced; or NULL. */
Value *setl_map_lend(Set *map, Value key);

/* Likewise for the image of `key`, in a multimap none of whose values was lent. The caller then
 * puts the map's count right, and drops the key if the image is empty. */
Value *setl_map_lend_image(Value map, Value key);

/* For one that has pairs, and is about to be updated. */
void setl_map_forget_pairs(Set *map);

/* For a plain map whose table holds no Object. */
void setl_map_destroy_words(Set *map);

/* Makes an owned member from a key and a value, which are borrowed. */
typedef Value Join(Value key, Value value);

/* The `each` and `reach` of a set whose members are made from the pairs of `map`. */
bool setl_map_each_joined(Set *map, Join *join, Visit *visit, void *context);
Value setl_map_extend_prefix(Set *set, size_t index, Set *map, Position *listed, Join *join);

/* The map or a copy, owned, whose table stays as it is however the map is read. */
Value setl_map_steady(Set *map);

/* map_layout.c */

/* Gives the map the layout, or none, that suits its keys and `key`. Nothing may be on loan. */
void setl_map_review(Set *map, Value key);
void setl_map_drop_layout(Set *map);

/* Likewise for one that has been sorted. True if it is now direct, and so stays in order. */
bool setl_map_spare_sorting(Set *map, Value key);

/* Makes a hashed table direct if its keys need no more slots. No key or pair may be an Object. */
void setl_map_try_snug_layout(Set *map, uint64_t limit);

static inline KeyField snug_codes(const KeyLayout *layout)
{
    return (KeyField){setl_small(layout->first_code),
                      (uint64_t)(layout->last_code - layout->first_code) + 1, 1};
}

/* What the table has for `key`: the key itself, its code, or NO_CODE. */
static ALWAYS_INLINE Value map_stored_key(const Set *map, Value key)
{
    return map->keyed.layout ? setl_key_encode(map->keyed.layout, key) : key;
}

/* The other way round. The result is owned. */
static ALWAYS_INLINE Value map_key(const Set *map, Value stored)
{
    return map->keyed.layout ? setl_key_decode(map->keyed.layout, stored) : setl_retain(stored);
}

static ALWAYS_INLINE Value *map_find_stored(const Set *map, Value stored)
{
    return table_find(&map->keyed.table, stored, key_digest(stored), MAP_WIDTH);
}

static ALWAYS_INLINE Value *map_find(const Set *map, Value key)
{
    return map_find_stored(map, map_stored_key(map, key));
}

/* For a stored key that the map has. */
static ALWAYS_INLINE Value *map_place_of(const Set *map, Value stored)
{
    Value *place = map_find_stored(map, stored);
    assert(place);
    return place;
}

static inline bool map_stores_in_order(const Set *map)
{
    return !map->keyed.layout || map->keyed.layout->keeps_order;
}

static inline bool map_table_is_in_order(const Set *map)
{
    const Table *table = &map->keyed.table;
    return table->used == 1 || (!table->tags && word_keeps_order(table->first_key));
}

/* Counts a walk, unless there have been enough. */
static inline bool is_walked_often(uint8_t *walks, unsigned enough)
{
    if (*walks >= enough)
        return true;
    ++*walks;
    return false;
}

/* The stored key at `index` in canonical order, borrowed. */
static inline Value map_ordered_key(Set *map, size_t index)
{
    if (UNLIKELY(!map_stores_in_order(map)))
        setl_map_drop_layout(map);
    return order_key(&map->keyed.order, &map->keyed.table, index);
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

/* Short ways for small maps, such as a search passes down by value, and so copies at each step. */
#ifndef SETL_SET_SMALL_MAPS_H
#define SETL_SET_SMALL_MAPS_H

#include "runtime/set/map.h"
#include "runtime/value/watch.h"

/* A plain map whose direct table fits a cell, or is one group with words for keys. */
static inline bool is_small_map(const Set *set)
{
    const Table *table = &set->keyed.table;
    return form_of(set) == FORM_MAP &&
           (table->tags ? table->size <= GROUP_SLOTS && !table->has_object_keys
                        : table->size <= CELL_SLOTS);
}

static inline bool is_small_direct_map(const Set *set)
{
    return form_of(set) == FORM_MAP && !set->keyed.table.tags && is_small_map(set);
}

/* Consumes the pairs, if it gives such a map; or else gives 0. */
Value setl_small_map_of(const MapEntry *pairs, size_t count);

/* No index would have to follow an update. */
static inline bool is_shared_small_map(Value set)
{
    return is_shared(set) && is_small_map(as_set(set)) && !setl_watch_count;
}

/* Each is for one that has other holders, and gives a copy in place of one hold. The second adds a
 * pair, as setl_map_add does. */
Value setl_small_map_unshare(Set *map);
Value setl_small_map_extended(Set *map, Value key, Value value);

/* For any plain map with up to so many keys. */
enum { SMALL_RANGE_MAX = 64 };
Value setl_small_map_range(Set *map);

/* Is a small integer in the range of a small direct map? */
bool setl_small_map_has_integer(Set *map, Value integer);

/* A search that gives each key another value asks for the range at every step. So a map keeps its
 * range while that is a mask, and a copy with one more pair inherits it. This gives it, or 0. */
static inline Value kept_range(const Set *map)
{
    return map->hash == HASH_IF_RANGE_IS_KEPT && !map->capacity ? (Value)map->head.members : 0;
}

#endif

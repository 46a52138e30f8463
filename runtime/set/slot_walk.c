#include "runtime/set/slot_walk.h"

#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/value/watch.h"

enum {
    /* With more slots for each key, a table that stays as it is for many walks is better listed. */
    SPARSE_RATIO = 4,
    WALKS_BEFORE_LISTING = 32,
    /* Finding the first keys of a larger table could take longer than keeping them in order. */
    LARGEST_TO_SEARCH = 1 << 15,
};

bool setl_map_offers_slots(Value set, uint64_t use)
{
    if (!has_form(set, FORM_MAP) || as_set(set)->keyed.table.tags)
        return false;
    Table *table = &as_set(set)->keyed.table;
    if (use == SLOTS_IF_FEW)
        return table->used < INDEXED_SIZE_MIN && table->size <= LARGEST_TO_SEARCH;
    if (use == SLOTS_TO_SEARCH)
        return table->size <= LARGEST_TO_SEARCH;
    return table->size <= STRETCH_SLOTS || table->size / SPARSE_RATIO <= table->used ||
           !is_walked_often(&table->walks, WALKS_BEFORE_LISTING);
}

static uint64_t filled_slots_of_shape(Value map)
{
    if (!is_shaped(map))
        return (UINT64_C(1) << count_of(map)) - 1;
    return setl_words_other_than(as_shaped(map)->values, as_shaped(map)->shape->count, SETL_OM);
}

MapEntry setl_next_slot(Value map, uint64_t stretch, uint64_t cursor)
{
    if (stretch == STRETCH_OF_SHAPE)
        return (MapEntry){filled_slots_of_shape(map), stretch};
    const Table *table = &as_set(map)->keyed.table;
    for (cursor &= cursor - 1; !cursor && (stretch += STRETCH_SLOTS) < table->size;)
        cursor = table_filled_slots(table, stretch);
    return (MapEntry){cursor, stretch};
}

MapEntry setl_entry_in_slot(Value map, uint64_t stretch, uint64_t cursor)
{
    if (stretch == STRETCH_OF_SHAPE)
        return setl_map_entry(map, count_of(map) - (size_t)__builtin_popcountll(cursor));
    const Table *table = &as_set(map)->keyed.table;
    size_t slot = stretch + (unsigned)__builtin_ctzll(cursor);
    return (MapEntry){direct_key(table, slot), table->slots[slot]};
}

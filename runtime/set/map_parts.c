/* What stands for the domain or the range of a map, where the code has no need of the whole set. */
#include "runtime/builtins.h"
#include "runtime/set/key_decoder.h"
#include "runtime/set/map.h"
#include "runtime/set/sort.h"

static void list_direct_keys(const Table *table, Value *keys)
{
    unsigned shift = table->shift;
    for (size_t start = 0; start < table->size; start += CURSOR_SLOTS) {
        Value first = table->first_key + (start << shift);
        for (uint64_t filled = table_filled_slots(table, start); filled; filled &= filled - 1)
            *keys++ = first + ((uint64_t)__builtin_ctzll(filled) << shift);
    }
}

static void list_stored_keys(Keyed *keyed, Value *keys, bool from_order)
{
    size_t count = keyed->table.used;
    if (!from_order) {
        (keyed->table.tags ? setl_table_keys : list_direct_keys)(&keyed->table, keys);
        return;
    }
    order_key(&keyed->order, &keyed->table, count - 1);
    members_retain(memcpy(keys, keyed->order->run, count * sizeof(Value)), count);
}

Value setl_key_list(Value map, Value in_order)
{
    size_t count = (size_t)setl_small_value(setl_domain_size(map));
    Value list = setl_tuple_new(count);
    if (!count)
        return list;
    Set *own = as_set(map);
    Value *keys = ((Tuple *)setl_object(list))->items;
    bool needs_sorting = in_order == SETL_TRUE && !map_table_is_in_order(own);
    list_stored_keys(&own->keyed, keys, needs_sorting && own->keyed.order);
    if (needs_sorting && !own->keyed.order && map_stores_in_order(own))
        setl_members_sort(keys, count);
    Decoder decoder = {own->keyed.layout, .codes_rise = needs_sorting || !own->keyed.table.tags};
    for (size_t i = 0; decoder.layout && i < count; i++)
        keys[i] = decode_next(&decoder, keys[i]);
    if (in_order == SETL_TRUE && !map_stores_in_order(own))
        setl_members_sort(keys, count);
    ((Tuple *)setl_object(list))->length = (uint32_t)count;
    return list;
}

/* A word that orders as the value does among those of its kind; or 0 for one that has none. Two
 * zeros are one member of a set, and a NaN has no order. */
static ALWAYS_INLINE int64_t rank_of(Value value, bool are_reals)
{
    if (!are_reals)
        return setl_is_small(value) ? (int64_t)value : 0;
    if ((value & 3) != TAG_REAL)
        return 0;
    double number = setl_real_value(value);
    int64_t bits;
    memcpy(&bits, &number, sizeof bits);
    if (__builtin_isnan(number) || bits == INT64_MIN)
        return 0;
    return bits < 0 ? bits ^ INT64_MAX : bits + 1;
}

/* The least or greatest value; or 0 unless they all have ranks. */
static ALWAYS_INLINE Value extreme_value(const Table *table, bool are_reals, bool is_greatest)
{
    Value extreme = 0;
    int64_t best = INT64_MIN;
    for (Cursor at = {0}; table_next(table, &at);) {
        int64_t rank = rank_of(*at.place, are_reals);
        if (!rank)
            return 0;
        rank = is_greatest ? rank : ~rank;
        extreme = rank >= best ? *at.place : extreme;
        best = rank >= best ? rank : best;
    }
    return extreme;
}

Value setl_range_end(Value map, Value is_greatest)
{
    if (!has_form(map, FORM_MAP))
        return setl_range(map);
    const Table table = as_set(map)->keyed.table;
    Value extreme = extreme_value(&table, false, is_greatest == SETL_TRUE);
    if (!extreme)
        extreme = extreme_value(&table, true, is_greatest == SETL_TRUE);
    return extreme ? setl_set_with(SETL_EMPTY_SET, extreme) : setl_range(map);
}

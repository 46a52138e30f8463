/* What stands for the domain or the range of a map, where the code has no need of the whole set. */
#include "runtime/builtins.h"
#include "runtime/set/key_decoder.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/sort.h"

static void list_direct_keys(const Table *table, Value *keys)
{
    unsigned shift = table->shift;
    for (size_t start = 0; start < table->size; start += CURSOR_SLOTS) {
        Value first = table->first_key + (start << shift);
        uint64_t filled = table_filled_slots(table, start);
        if (filled == UINT64_MAX) {
            for (size_t i = 0; i < CURSOR_SLOTS; i++, first += (Value)1 << shift)
                *keys++ = first;
            continue;
        }
        for (; filled; filled &= filled - 1)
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

/* An order costs a little for each key that is added, and saves a sort for each walk. */
static bool is_better_kept_in_order(Set *map)
{
    enum { SORTS_BEFORE_KEEPING = 2 };
    Table *table = &map->keyed.table;
    return table->tags && table->used > OWN_MEMBERS && map_stores_in_order(map) &&
           is_walked_often(&table->walks, SORTS_BEFORE_KEEPING);
}

Value setl_key_list(Value map, Value in_order)
{
    size_t count = (size_t)setl_small_value(setl_domain_size(map));
    if (is_shaped(map))
        return setl_shaped_key_list(map);
    Value list = setl_tuple_new(count);
    if (!count)
        return list;
    Set *own = as_set(map);
    Value *keys = ((Tuple *)setl_object(list))->items;
    bool needs_sorting = in_order == SETL_TRUE && !map_table_is_in_order(own);
    bool from_order = needs_sorting && (own->keyed.order || is_better_kept_in_order(own));
    list_stored_keys(&own->keyed, keys, from_order);
    if (needs_sorting && !from_order && map_stores_in_order(own))
        setl_members_sort(keys, count);
    Decoder decoder = {own->keyed.layout, .codes_rise = needs_sorting || !own->keyed.table.tags};
    for (size_t i = 0; decoder.layout && i < count; i++)
        keys[i] = decode_next(&decoder, keys[i]);
    if (in_order == SETL_TRUE && !map_stores_in_order(own))
        setl_members_sort(keys, count);
    ((Tuple *)setl_object(list))->length = (uint32_t)count;
    return list;
}

/* The least or greatest value; or 0 unless all are small integers. */
static ALWAYS_INLINE Value extreme_integer(const Table *table, bool is_greatest)
{
    Value common_bits = 1;
    int64_t best = is_greatest ? INT64_MIN : INT64_MAX;
    size_t width = table->tags ? MAP_WIDTH : 1;
    for (size_t start = 0; start < table->size; start += CURSOR_SLOTS) {
        const Value *values = table->slots + (start + 1) * width - 1;
        for (uint64_t filled = table_filled_slots(table, start); filled; filled &= filled - 1) {
            int64_t word = (int64_t)values[(unsigned)__builtin_ctzll(filled) * width];
            common_bits &= (Value)word;
            best = (is_greatest ? word > best : word < best) ? word : best;
        }
        if (!common_bits)
            return 0;
    }
    return (Value)best;
}

/* Likewise for reals in words. Two zeros are one member of a set, and a NaN has no order. */
static Value extreme_real(const Table *table, bool is_greatest)
{
    double best = -__builtin_inf(), sign = is_greatest ? 1 : -1;
    for (Cursor at = {0}; table_next(table, &at);) {
        if ((*at.place & 3) != TAG_REAL || *at.place == setl_real_word(-0.0))
            return 0;
        double number = sign * setl_real_value(*at.place);
        if (__builtin_isnan(number))
            return 0;
        best = number > best ? number : best;
    }
    return setl_real(sign * best);
}

static Value extreme_value(Value map, bool is_greatest)
{
    if (is_shaped(map))
        return setl_shaped_extreme_integer(map, is_greatest);
    if (!has_form(map, FORM_MAP))
        return 0;
    const Table *table = &as_set(map)->keyed.table;
    Value extreme = is_greatest ? extreme_integer(table, true) : extreme_integer(table, false);
    return extreme ? extreme : extreme_real(table, is_greatest);
}

Value setl_range_end(Value map, Value is_greatest)
{
    Value extreme = extreme_value(map, is_greatest == SETL_TRUE);
    return extreme ? setl_set_with(SETL_EMPTY_SET, extreme) : setl_range(map);
}

/* Consumes the set. */
static Value end_of(Value set, bool is_last)
{
    Value end = is_last ? setl_last_member(set) : setl_arb(set);
    setl_release(set);
    return end;
}

Value setl_end_value(Value map, Value is_last)
{
    Value extreme = extreme_value(map, is_last == SETL_TRUE);
    return extreme ? extreme : end_of(setl_range(map), is_last == SETL_TRUE);
}

Value setl_last_key(Value map)
{
    Set *own = as_set(map);
    if (!setl_is_object_of(map, KIND_SET) || !is_map(own) || own->keyed.layout)
        return end_of(setl_domain(map), true);
    const Table *table = &own->keyed.table;
    return !table->tags && map_table_is_in_order(own) ? direct_key(table, direct_last(table))
                                                      : setl_table_last(table);
}

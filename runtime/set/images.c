/* The operations on maps in the standard dialect, where every member must be a pair. */
#include "runtime/builtins.h"
#include "runtime/set/fitted.h"
#include "runtime/set/forecast.h"
#include "runtime/set/from_members.h"
#include "runtime/set/map.h"
#include "runtime/set/operands.h"
#include "runtime/set/shaped.h"
#include "runtime/set/small_maps.h"
#include "runtime/set/sort.h"

static inline bool becomes_map(Value v)
{
    return setl_is_object_of(v, KIND_SET) && (is_map(as_set(v)) || setl_map_convert(as_set(v)));
}

/* Gives NULL for the empty map. */
static ALWAYS_INLINE Set *require_map(Value map, const char *operation)
{
    if (map == SETL_EMPTY_SET)
        return NULL;
    if (UNLIKELY(!becomes_map(map)))
        setl_fault_operand(0, map, "%s needs a map, which is a set of pairs", operation);
    return as_set(map);
}

static Value require_key(Value key)
{
    if (UNLIKELY(key == SETL_OM))
        setl_fault_operand(1, key, "a map's key cannot be om");
    return member_packed(key);
}

/* Values. Each of these has a short path for a plain map. */

static OUT_OF_LINE Value *find_by_code(const Keyed *keyed, Value key)
{
    return table_find_word(&keyed->table, setl_key_encode(keyed->layout, key), MAP_WIDTH);
}

static inline Value *find_object(const Set *map, Value key)
{
    const Keyed *keyed = &map->keyed;
    return keyed->layout ? find_by_code(keyed, key) : setl_table_look_up(&keyed->table, key);
}

static ALWAYS_INLINE Value *find_key(const Set *map, Value key)
{
    return setl_is_object(key)
               ? find_object(map, key)
               : table_find_word(&map->keyed.table, map_stored_key(map, key), MAP_WIDTH);
}

static OUT_OF_LINE Value get_in_general(Value map, Value key)
{
    if (becomes_shaped(map) && key != SETL_OM)
        return shaped_value(map, key);
    Set *own = require_map(map, "a subscript on a set");
    key = require_key(key);
    return own ? setl_map_value(own, key) : SETL_OM;
}

Value setl_map_get(Value map, Value key)
{
    if (has_form(map, FORM_SHAPED) && key != SETL_OM)
        return shaped_value(map, key);
    if (UNLIKELY(!has_form(map, FORM_MAP) || key == SETL_OM))
        return get_in_general(map, key);
    const Value *place = find_key(as_set(map), key);
    return place ? *place : SETL_OM;
}

/* For a map that is about to be given `key`, and may have just begun. Generated code gets to the
 * callers by tail calls, so their return address tells its line. */
static ALWAYS_INLINE Value with_forecast(Value map, Form form, Value key, const void *line)
{
    enum { JUST_BEGUN = 8 };
    if (map == SETL_EMPTY_SET)
        return setl_map_start(form, key, forecast_of_line(line));
    Table *table = &as_set(map)->keyed.table;
    if (!table->forecast && table->used <= JUST_BEGUN && !is_shared(map))
        table->forecast = forecast_of_line(line);
    return map;
}

static OUT_OF_LINE Value put_in_general(Value map, Value key, Value value)
{
    if (map == SETL_EMPTY_SET && value != SETL_OM)
        return setl_map_of_first(require_key(key), value, __builtin_return_address(0));
    if (becomes_shaped(map) && key != SETL_OM)
        return setl_shaped_put(map, key, value);
    require_map(map, "a subscript on a set");
    key = require_key(key);
    if (value == SETL_OM)
        return setl_map_set_value(map, key, value);
    const void *line = __builtin_return_address(0);
    Value shaped = setl_shaped_from_characters(map, key, value, line);
    return shaped ? shaped
                  : setl_map_set_value(with_forecast(map, FORM_MAP, key, line), key, value);
}

Value *setl_map_find_word(Value map, Value stored)
{
    return table_find_word(&as_set(map)->keyed.table, stored, MAP_WIDTH);
}

/* Gives an absent key a place that holds om, if that takes no more than a slot. */
static ALWAYS_INLINE Value *enter_word(Set *map, Value stored)
{
    Table *table = &map->keyed.table;
    if (UNLIKELY(map->keyed.order || stored == NO_CODE || !table_has_room(table, stored)))
        return NULL;
    Value *place = table_enter(table, stored, stored, MAP_WIDTH);
    *place = SETL_OM;
    map->head.count++;
    return place;
}

Value *setl_map_enter_word(Value map, Value stored)
{
    return enter_word(as_set(map), stored);
}

/* For a plain map that is ready to be updated, and a key that is an Object. */
static OUT_OF_LINE Value put_at_object(Value map, Value key, Value value)
{
    Set *own = as_set(map);
    Table *table = &own->keyed.table;
    Value stored = map_stored_key(own, member_packed(key));
    if (value == SETL_OM || own->keyed.order || stored == NO_CODE || !table_has_room(table, stored))
        return put_in_general(map, key, value);
    uint64_t digest = key_digest(stored);
    Value *place = table_find(table, stored, digest, MAP_WIDTH), old = place ? *place : SETL_OM;
    if (!place) {
        table->has_object_keys |= setl_is_object(stored);
        place = table_enter(table, setl_retain(stored), digest, MAP_WIDTH);
        own->head.count++;
    }
    own->hash = 0;
    *place = value;
    setl_release(old);
    return map;
}

Value setl_map_put(Value map, Value key, Value value)
{
    if (map == SETL_EMPTY_SET && (setl_is_small(key) || setl_is_packed_tuple(key)) &&
        value != SETL_OM)
        return setl_map_of_one(key, value, forecast_of_line(__builtin_return_address(0)));
    if (has_form(map, FORM_SHAPED) && key != SETL_OM)
        return setl_shaped_put(map, key, value);
    if (is_shared_small_map(map) && key != SETL_OM && value != SETL_OM)
        map = setl_small_map_unshare(as_set(map));
    Set *own = as_set(map);
    if (UNLIKELY(!has_form(map, FORM_MAP) || is_shared(map) || map_has_pairs(own) ||
                 key == SETL_OM))
        return put_in_general(map, key, value);
    if (setl_is_object(key))
        return put_at_object(map, key, value);
    Value stored = map_stored_key(own, key);
    Value *place = table_find_word(&own->keyed.table, stored, MAP_WIDTH);
    own->hash = 0;
    if (value == SETL_OM)
        return place ? setl_map_remove_at(own, place) : map;
    if (!place)
        place = enter_word(own, stored);
    if (UNLIKELY(!place))
        return put_in_general(map, key, value);
    Value old = *place;
    *place = value;
    setl_release(old);
    return map;
}

static OUT_OF_LINE Value *place_in_general(Value map, Value key)
{
    if (becomes_shaped(map))
        return setl_shaped_place(map, key);
    bool is_indexed = has_form(map, FORM_HASHED) && as_set(map)->keyed.index;
    return !is_indexed && becomes_map(map) ? setl_map_lend(as_set(map), member_packed(key)) : NULL;
}

Value *setl_map_place(Value map, Value key)
{
    Set *own = as_set(map);
    if (form_of(own) == FORM_SHAPED)
        return setl_shaped_place(map, key);
    if (UNLIKELY(form_of(own) != FORM_MAP || map_has_pairs(own)))
        return place_in_general(map, key);
    own->hash = 0;
    return find_key(own, key);
}

/* The place of the bit that has `before` set bits below it. They mostly stand in a row. */
static unsigned place_of_bit(uint64_t bits, size_t before)
{
    unsigned first = (unsigned)__builtin_ctzll(bits);
    if (!(~(bits >> first) & ((UINT64_C(2) << before) - 1)))
        return first + (unsigned)before;
    while (before--)
        bits &= bits - 1;
    return (unsigned)__builtin_ctzll(bits);
}

/* The bits of a small direct table give its keys with no order to keep up; those of a larger one,
 * its first few. */
static Value stored_key_at(Set *map, size_t index)
{
    enum { FEW_SLOTS = 1 << 9, MOST_SLOTS = 1 << 11, MOST_KEYS = 32 };
    const Table *table = &map->keyed.table;
    bool is_near = table->size <= MOST_SLOTS &&
                   (index < MOST_KEYS || (table->size <= FEW_SLOTS && !table->lacks_bits));
    if (table->tags || map->keyed.order || !is_near || !map_table_is_in_order(map) ||
        !map_stores_in_order(map))
        return map_ordered_key(map, index);
    for (size_t start = 0;; start += CURSOR_SLOTS) {
        uint64_t filled = table_filled_slots(table, start);
        size_t count = (size_t)__builtin_popcountll(filled);
        if (index < count)
            return direct_key(table, start + place_of_bit(filled, index));
        index -= count;
    }
}

MapEntry setl_map_entry(Value map, size_t index)
{
    if (becomes_shaped(map))
        return setl_shaped_entry(map, index);
    Set *own = require_map(map, "this iterator");
    MapEntry entry = {0};
    if (own->keyed.layout) {
        /* The pair keeps the key alive. */
        member_split(setl_set_member(map, index), &entry.key, &entry.value);
        return entry;
    }
    entry.key = stored_key_at(own, index);
    entry.value = map_value_at(own, map_place_of(own, entry.key), 0);
    return entry;
}

/* Images */

Value setl_image(Value map, Value key)
{
    Set *own = require_map(map, "an image");
    key = require_key(key);
    return own ? setl_map_image(own, key) : SETL_EMPTY_SET;
}

Value setl_in_image(Value map, Value key, Value value)
{
    Set *own = require_map(map, "an image");
    key = require_key(key);
    return setl_boolean(own && setl_map_has_pair(own, key, value));
}

Value setl_store_image(Value map, Value key, Value image)
{
    require_map(map, "an image");
    key = require_key(key);
    require_set(2, image, "storing an image");
    return setl_map_set_image(map, key, image);
}

static OUT_OF_LINE Value image_with_in_general(Value map, Value key, Value value)
{
    map = setl_settle(map);
    if (is_shaped(map) && key != SETL_OM && value != SETL_OM)
        return setl_shaped_add(map, member_packed(key), value);
    require_map(map, "an image");
    key = require_key(key);
    if (value == SETL_OM)
        return map;
    map = with_forecast(map, FORM_MULTIMAP, key, __builtin_return_address(0));
    return setl_map_add(map, key, value);
}

Value setl_image_with(Value map, Value key, Value value)
{
    bool is_plain = setl_is_object_of(map, KIND_SET) && is_map(as_set(map)) &&
                    !setl_is_object(key) && key != SETL_OM && value != SETL_OM;
    if (!is_plain)
        return image_with_in_general(map, key, value);
    return is_shared_small_map(map) ? setl_small_map_extended(as_set(map), key, value)
                                    : setl_map_add(map, key, value);
}

Value setl_lessf(Value map, Value key)
{
    if (is_shaped(map))
        return setl_shaped_put(map, require_key(key), SETL_OM);
    require_map(map, "lessf");
    return setl_map_set_image(map, require_key(key), SETL_EMPTY_SET);
}

/* Domain and range */

static Value sorted_keys(Set *map)
{
    Keyed *keyed = &map->keyed;
    size_t count = keyed->table.used;
    if (count <= FITTED_MAX && !keyed->table.has_object_keys) {
        Value few[FITTED_MAX];
        setl_table_keys(&keyed->table, few);
        return setl_set_from_members(few, count, USED_IN_ORDER);
    }
    Set *keys = setl_array_new(count);
    if (keyed->order) {
        order_key(&keyed->order, &keyed->table, count - 1);
        memcpy(keys->head.members, keyed->order->run, count * sizeof(Value));
        members_retain(keys->head.members, count);
    } else {
        setl_table_keys(&keyed->table, keys->head.members);
        setl_members_sort(keys->head.members, count);
    }
    return setl_array_finish(keys, count);
}

/* Of a direct table of integers; or 0 if they are better listed. */
static Value marked_keys(const Table *table)
{
    size_t slot = direct_first(table);
    int64_t low = setl_small_value(direct_key(table, slot)),
            high = setl_small_value(direct_key(table, direct_last(table)));
    if (low >= 0 && high < MASK_WIDTH)
        return mask_from_bits(TAG_MASK, direct_bits_from(table, slot) << (low + MASK_BIAS));
    if (table->used <= OWN_MEMBERS)
        return 0;
    Set *keys = setl_bitset_new(low >> 6, (size_t)((high >> 6) - (low >> 6)) + 1);
    for (size_t at = 0, skipped = low & 63; at < keys->bits.size && slot < table->size;
         at++, skipped = 0) {
        keys->bits.words[at] = direct_bits_from(table, slot) << skipped;
        slot += 64 - skipped;
    }
    keys->head.count = table->used;
    return setl_bitset_settle(keys);
}

static Value stored_keys(Set *own)
{
    const Table *table = &own->keyed.table;
    const Order *order = own->keyed.order;
    Value marked = !table->tags && setl_is_small(table->first_key) ? marked_keys(table) : 0;
    if (marked)
        return marked;
    if (!table->tags || table->used <= MASK_WIDTH || (order && order->length == table->used))
        return sorted_keys(own);
    Set *keys = set_new(FORM_HASHED);
    keys->keyed = (Keyed){0};
    setl_table_copy(&keys->keyed.table, table, SET_WIDTH);
    keys->keyed.table.forecast = 0;
    keys->head.count = table->used;
    return setl_from_object(keys);
}

Value setl_domain(Value map)
{
    if (becomes_shaped(map))
        return setl_shaped_domain(map);
    Set *own = require_map(map, "domain");
    if (!own)
        return SETL_EMPTY_SET;
    return own->keyed.layout ? setl_flat_new(own->keyed.layout, stored_keys(own))
                             : stored_keys(own);
}

typedef struct {
    const Set *map;
    Value keys;
} KeySearch;

static bool keep_if_key(Value member, void *context)
{
    KeySearch *search = context;
    if (map_find(search->map, member_packed(member)))
        search->keys = setl_set_with(search->keys, setl_retain(member));
    return true;
}

Value setl_domain_for(Value map, Value other)
{
    if (becomes_shaped(map))
        return setl_shaped_domain(map);
    KeySearch search = {require_map(map, "domain"), SETL_EMPTY_SET};
    if (!search.map || !is_set(other) || count_of(other) >= search.map->keyed.table.used)
        return setl_domain(map);
    setl_set_each(other, keep_if_key, &search);
    return search.keys;
}

/* A range that is being made: a set, and the values that it has yet to be given. */
typedef struct {
    Value set;
    Value *waiting;
    size_t count, room;
} RangeSoFar;

static void add_waiting(RangeSoFar *range)
{
    if (range->count)
        range->set = setl_set_union(
            range->set, setl_set_from_members(range->waiting, range->count, USED_AS_BITS));
    range->count = 0;
}

static ALWAYS_INLINE void add_to_range(RangeSoFar *range, const Value *values, size_t count)
{
    if (range->count + count > range->room)
        add_waiting(range);
    for (size_t i = 0; i < count; i++)
        range->waiting[range->count++] = setl_retain(values[i]);
}

Value setl_range(Value map)
{
    if (becomes_shaped(map))
        return setl_shaped_range(map);
    Set *own = require_map(map, "range");
    if (!own)
        return SETL_EMPTY_SET;
    if (form_of(own) == FORM_MAP && own->head.count <= SMALL_RANGE_MAX)
        return setl_small_map_range(own);
    size_t room = own->head.count < BULK_WORDS_MAX ? own->head.count : BULK_WORDS_MAX;
    RangeSoFar range = {SETL_EMPTY_SET, setl_block_new(room * sizeof(Value)), 0, room};
    for (Cursor at = {0}; table_next(&own->keyed.table, &at);) {
        Value image = *at.place;
        if (!map_holds_image(own, at.place))
            add_to_range(&range, map_lone_value(own, at.place), 1);
        else if (setl_is_object(image) && is_array(as_set(image)) && count_of(image) <= room)
            add_to_range(&range, as_set(image)->head.members, count_of(image));
        else
            range.set = setl_set_union(range.set, setl_retain(image));
    }
    add_waiting(&range);
    setl_block_free(range.waiting, room * sizeof(Value));
    return range.set;
}

Value setl_in_domain(Value map, Value key)
{
    if (becomes_shaped(map))
        return setl_boolean(shaped_value(map, key) != SETL_OM);
    const Set *own = require_map(map, "domain");
    return setl_boolean(own && map_find(own, member_packed(key)));
}

Value setl_domain_size(Value map)
{
    if (becomes_shaped(map))
        return setl_small((int64_t)count_of(map));
    const Set *own = require_map(map, "domain");
    return setl_small(own ? own->keyed.table.used : 0);
}

Value setl_key_at(Value map, Value index)
{
    if (is_shaped(map))
        return setl_retain(setl_shaped_entry(map, (size_t)setl_small_value(index) - 1).key);
    Set *own = require_map(map, "domain");
    return map_key(own, stored_key_at(own, (size_t)setl_small_value(index) - 1));
}

Value setl_arb_domain(Value map)
{
    return is_shaped(map) || require_map(map, "domain") ? setl_key_at(map, setl_small(1)) : SETL_OM;
}

/* Tests */

Value setl_test_map(Value v)
{
    return setl_boolean(v == SETL_EMPTY_SET || becomes_shaped(v) || becomes_map(v));
}

Value setl_test_mmap(Value v)
{
    return setl_test_map(v);
}

Value setl_test_smap(Value v)
{
    return setl_boolean(v == SETL_EMPTY_SET || becomes_shaped(v) ||
                        (becomes_map(v) && as_set(v)->keyed.table.used == count_of(v)));
}

#include "runtime/set/small_maps.h"

#include "runtime/set/from_members.h"
#include "runtime/set/key_survey.h"

static inline uint64_t bit_of_value(Value value)
{
    uint64_t place = key_digit(value, setl_small(0), 1);
    return place < MASK_WIDTH ? UINT64_C(1) << (place + MASK_BIAS) : 0;
}

static inline void keep_range(Set *map, Value mask)
{
    map->hash = HASH_IF_RANGE_IS_KEPT;
    map->head.members = (Value *)mask;
}

/* The slots for these keys, if they are integers that fit a cell; or a span of 0. */
static ALWAYS_INLINE KeyField few_slots_for(const MapEntry *pairs, size_t count)
{
    WordSurvey survey = word_survey(pairs[0].key);
    for (size_t i = 1; i < count; i++)
        word_survey_add(&survey, pairs[i].key);
    bool fit = !(survey.differences & 1) && (survey.most - survey.least) / 2 < CELL_SLOTS;
    return fit ? setl_field_for(&survey) : (KeyField){0};
}

/* Each is false if a key comes twice. */
static ALWAYS_INLINE bool place_in_slots(Table *table, const MapEntry *pairs, size_t count)
{
    Value *slots = table->slots, first_key = table->first_key;
    uint64_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        size_t at = (pairs[i].key - first_key) / 2;
        slots[at] = pairs[i].value;
        filled |= UINT64_C(1) << at;
    }
    *direct_bits(table) = filled;
    table->used = (uint32_t)__builtin_popcountll(filled);
    return table->used == count;
}

static ALWAYS_INLINE bool place_in_group(Table *table, const MapEntry *pairs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Value key = pairs[i].key;
        if (setl_is_object(key) || table_search(table, key, key, MAP_WIDTH, is_same_word))
            return false;
        *table_claim(table, key, key, MAP_WIDTH) = pairs[i].value;
    }
    return true;
}

Value setl_small_map_of(const MapEntry *pairs, size_t count)
{
    Value first = pairs[0].key;
    bool is_of_integers = setl_is_small(first) && count <= CELL_SLOTS;
    KeyField keys = is_of_integers ? few_slots_for(pairs, count) : (KeyField){0};
    bool is_hashed = count <= GROUP_KEYS && !is_character(first) &&
                     (setl_is_packed_tuple(first) || setl_is_short_string(first));
    if (!keys.span && !is_hashed)
        return 0;
    Set *map = set_new(FORM_MAP);
    Table *table = &map->keyed.table;
    map->keyed.order = NULL;
    map->keyed.layout = NULL;
    map->keyed.retired = 0;
    map->head.count = (uint32_t)count;
    if (keys.span)
        table_init_few_slots(table, keys);
    else
        table_init_group(table, count, MAP_WIDTH);
    if (keys.span ? place_in_slots(table, pairs, count) : place_in_group(table, pairs, count))
        return setl_from_object(map);
    setl_table_free(table);
    setl_object_free(&map->head.object);
    return 0;
}

/* It borrows no slots, since it is hardly larger than any table may be. */
static ALWAYS_INLINE void copy_direct(Table *copy, const Table *table, bool has_only_words)
{
    size_t size = table->size;
    Value *slots = setl_cell_new(setl_granules((size + 1) * sizeof(Value)));
    *copy = *table;
    copy->slots = slots;
    copy->loan = copy->walks = copy->forecast = 0;
    slots[size] = *direct_bits(table);
    if (has_only_words)
        memcpy(slots, table->slots, size * sizeof(Value));
    else if (UNLIKELY(setl_words_copy_noting_untagged(slots, table->slots, size)))
        for (Cursor at = {0}; table_next(copy, &at);)
            setl_retain(*at.place);
}

static ALWAYS_INLINE Set *unshare(Set *map, bool is_direct)
{
    Set *copy = set_new(FORM_MAP);
    copy->head.count = map->head.count;
    copy->keyed.order = NULL;
    copy->keyed.layout = key_layout_retain(map->keyed.layout);
    copy->keyed.retired = 0;
    if (is_direct)
        copy_direct(&copy->keyed.table, &map->keyed.table, kept_range(map));
    else
        setl_table_copy_group(&copy->keyed.table, &map->keyed.table);
    setl_note_copy(KIND_SET, map->head.count);
    map->head.object.holders--;
    return copy;
}

Value setl_small_map_unshare(Set *map)
{
    return setl_from_object(unshare(map, !map->keyed.table.tags));
}

Value setl_small_map_extended(Set *map, Value key, Value value)
{
    const Table *table = &map->keyed.table;
    uint64_t index = table_direct_index(table, map_stored_key(map, key));
    if (table->tags || index >= table->size || table->slots[index] != SETL_OM)
        return setl_map_add(setl_from_object(map), key, value);
    Value range = kept_range(map);
    Set *copy = unshare(map, true);
    if (range && bit_of_value(value))
        keep_range(copy, range | bit_of_value(value));
    copy->keyed.table.slots[index] = value;
    *direct_bits(&copy->keyed.table) |= UINT64_C(1) << index;
    copy->keyed.table.used++;
    copy->head.count++;
    return setl_from_object(copy);
}

void setl_map_destroy_flat(Value map)
{
    Set *own = as_set(map);
    const Keyed *keyed = &own->keyed;
    const Table *table = &keyed->table;
    if (form_of(own) == FORM_SHAPED && !own->capacity) {
        setl_object_free(&own->head.object);
    } else if (form_of(own) != FORM_MAP || table->has_object_keys) {
        setl_destroy(map);
    } else if (table->forecast || !is_small_map(own) || own->capacity || keyed->retired ||
               keyed->order || keyed->layout || (!table->tags && table->loan) ||
               !setl_recycled_granules) {
        setl_map_destroy_words(own);
    } else {
        setl_cell_recycle(table->slots, setl_granules(table_bytes(table)));
        setl_cell_recycle(own, setl_granules(sizeof *own));
    }
}

static OUT_OF_LINE Value range_of_any_values(const Set *map)
{
    Value values[SMALL_RANGE_MAX];
    size_t count = 0;
    for (Cursor at = {0}; table_next(&map->keyed.table, &at);)
        values[count++] = setl_retain(*at.place);
    return setl_set_from_members(values, count, USED_AS_BITS);
}

/* 0 if the range is no mask of 0..59. */
static ALWAYS_INLINE Value range_as_mask(Set *map)
{
    Value mask = kept_range(map);
    if (mask)
        return mask;
    mask = TAG_MASK;
    for (Cursor at = {0}; table_next(&map->keyed.table, &at);) {
        if (!bit_of_value(*at.place))
            return 0;
        mask |= bit_of_value(*at.place);
    }
    if (!map->capacity)
        keep_range(map, mask);
    return mask;
}

Value setl_small_map_range(Set *map)
{
    Value mask = range_as_mask(map);
    return mask ? mask : range_of_any_values(map);
}

bool setl_small_map_has_integer(Set *map, Value integer)
{
    Value mask = bit_of_value(integer) ? range_as_mask(map) : 0;
    const Table *table = &map->keyed.table;
    return mask ? mask & bit_of_value(integer)
                : setl_words_have(table->slots, table->size, integer);
}

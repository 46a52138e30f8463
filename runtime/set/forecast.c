#include "runtime/set/forecast.h"

#include "runtime/set/density.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/map.h"

enum {
    /* A table that never grows cannot find that another sort would suit. So one forecast in so many
     * is dropped. */
    LEAPS_BETWEEN_TRIALS = 64,
    /* Integers that are this far from the last map's show that the keys wander. */
    FAR = 512,
    /* With more keys, the table that they were too sparse for has repaid its growing. */
    FEW_KEYS = 1024,
    SCATTERED_KEYS = 64,
    KEYS_IF_EMPTIED = 20,
    /* A larger table takes far longer to fill than to make. */
    SPARE_SLOTS = 512,
};

/* The slots that a table may have: so many for each key, and so many more. */
typedef struct {
    uint32_t spread, allowance;
} Proportion;

static const Proportion direct_at_leap = {512, 1536}, direct_at_death = {64, 128},
                        hashed_at_leap = {64, 256}, hashed_at_death = {6, GROUP_SLOTS},
                        codes_at_leap = {256, 4096};

/* Keys with a layout are coded anew at each step of growth, so their table leaps sooner. */
static const Proportion coded_at_leap = {256, 2048};

static const Proportion close_codes = {4, 0};

typedef struct {
    KeyLayout *layout;
    Value sample;       /* 0, or a code in a snug layout that is yet to be loosened */
    KeyField keys;      /* the slots of a direct table; or a span of 0 */
    uint32_t room;      /* the keys that the table had room for, or that a direct one had */
    int64_t leaps_left; /* negative if the next death is to serve none */
    uint8_t leaps;
    Table spare; /* a dead map's, emptied, if it has slots. It is as the rest describes */
} Forecast;

static Forecast forecasts[UINT8_MAX + 1], set_forecasts[UINT8_MAX + 1];

static bool is_within(Proportion proportion, uint64_t slots, uint64_t keys)
{
    return slots <= proportion.spread * keys + proportion.allowance;
}

static ALWAYS_INLINE bool is_due(const Forecast *forecast, size_t count)
{
    if (forecast->leaps_left <= 0)
        return false;
    if (!forecast->keys.span)
        return forecast->room >= count &&
               is_within(forecast->layout ? coded_at_leap : hashed_at_leap, forecast->room, count);
    return forecast->keys.span <= CELL_SLOTS ||
           (is_within(direct_at_leap, forecast->keys.span, count) && setl_can_borrow_slots());
}

static void spend(Forecast *forecast)
{
    forecast->leaps_left = ++forecast->leaps % LEAPS_BETWEEN_TRIALS ? forecast->leaps_left - 1 : -1;
}

static void drop_spare(Forecast *forecast)
{
    if (forecast->spare.slots)
        setl_table_free(&forecast->spare);
    forecast->spare.slots = NULL;
}

static void forget(Forecast *forecast)
{
    drop_spare(forecast);
    forecast->leaps_left = 0;
    forecast->keys.span = 0;
}

static ALWAYS_INLINE void learn(Forecast *forecast, KeyLayout *layout, KeyField keys, uint32_t room)
{
    drop_spare(forecast);
    forecast->sample = 0;
    bool is_alike = keys.span == forecast->keys.span && (keys.span || room == forecast->room);
    forecast->leaps_left = is_alike ? forecast->leaps_left + 1 : 1;
    forecast->keys = keys;
    forecast->room = room;
    if (layout != forecast->layout) {
        setl_key_layout_release(forecast->layout);
        forecast->layout = key_layout_retain(layout);
    }
}

/* Maps */

/* Owned, or NULL. Its ranges take in those of the snug one, and have room for keys far beyond. */
static KeyLayout *loose_layout_for(KeyLayout *snug, Value key)
{
    KeySurvey survey;
    bool goes_on = setl_survey_start(&survey, key, snug, true, 0) &&
                   setl_survey_add(setl_small(snug->first_code), &survey) &&
                   setl_survey_add(setl_small(snug->last_code), &survey);
    for (size_t i = 0; goes_on && i < snug->shape.leaf_count; i++) {
        int64_t neighbour = snug->first_code + (int64_t)snug->digits[i].weight;
        goes_on = neighbour > snug->last_code || setl_survey_add(setl_small(neighbour), &survey);
    }
    return setl_survey_finish(&survey);
}

/* This waits for the next map, since nothing may be allocated while one is destroyed. Packed keys
 * need no layout. */
static OUT_OF_LINE void loosen(Forecast *forecast)
{
    KeyLayout *snug = forecast->layout;
    Value key = setl_key_decode(snug, forecast->sample);
    KeyLayout *loose = setl_is_object(key) ? loose_layout_for(snug, key) : NULL;
    drop_spare(forecast);
    forecast->sample = 0;
    forecast->layout = loose;
    setl_key_layout_release(snug);
    setl_release(key);
}

static ALWAYS_INLINE Forecast *forecast_to_follow(uint8_t number)
{
    if (UNLIKELY(forecasts[number].sample))
        loosen(&forecasts[number]);
    return &forecasts[number];
}

/* What the table would store for `key`, borrowed; or NO_CODE if it would have no room for that. */
static ALWAYS_INLINE Value stored_for(const Forecast *forecast, Value key)
{
    KeyField keys = forecast->keys;
    Value stored = forecast->layout ? setl_key_encode(forecast->layout, key) : key;
    return !keys.span || key_digit(stored, keys.low, (unsigned)keys.shift) < keys.span ? stored
                                                                                       : NO_CODE;
}

static ALWAYS_INLINE void take_spare(Keyed *keyed, Forecast *forecast)
{
    keyed->table = forecast->spare;
    forecast->spare.slots = NULL;
}

static void make_table(Keyed *keyed, Forecast *forecast)
{
    keyed->order = NULL;
    keyed->layout = key_layout_retain(forecast->layout);
    keyed->retired = 0;
    if (forecast->spare.slots) {
        take_spare(keyed, forecast);
    } else if (forecast->keys.span) {
        setl_table_init_direct(&keyed->table, forecast->keys);
        if (forecast->keys.span > CELL_SLOTS)
            setl_borrow_slots(&keyed->table);
    } else {
        setl_table_init(&keyed->table, forecast->room, MAP_WIDTH);
    }
    keyed->table.forecast = (uint8_t)(forecast - forecasts);
    spend(forecast);
}

static bool is_far(Value key, Value other)
{
    return (uint64_t)(setl_small_value(key) - setl_small_value(other) + FAR) > 2 * FAR;
}

/* A few integers are quicker in a hashed table just if each map has others. */
static ALWAYS_INLINE bool takes_first_key(Forecast *forecast, Value key)
{
    if (LIKELY(stored_for(forecast, key) != NO_CODE))
        return true;
    if (!setl_is_small(key) || forecast->layout || forecast->room > GROUP_KEYS ||
        !is_far(key, forecast->keys.low))
        return false;
    drop_spare(forecast);
    forecast->keys = (KeyField){0};
    return true;
}

static OUT_OF_LINE void start_afresh(Keyed *keyed, Value key, uint8_t number)
{
    keyed->order = NULL;
    keyed->layout = NULL;
    keyed->retired = 0;
    setl_table_init_for(&keyed->table, key);
    keyed->table.forecast = number;
}

static ALWAYS_INLINE Set *map_start(Form form, Value key, uint8_t number)
{
    Forecast *forecast = forecast_to_follow(number);
    Set *map = set_new(form);
    if (is_due(forecast, 1) && takes_first_key(forecast, key))
        make_table(&map->keyed, forecast);
    else
        start_afresh(&map->keyed, key, number);
    return map;
}

Value setl_map_start(Form form, Value key, uint8_t number)
{
    return setl_from_object(map_start(form, key, number));
}

static OUT_OF_LINE Value of_one_in_general(Value key, Value value, uint8_t number)
{
    Set *map = map_start(FORM_MAP, key, number);
    Table *table = &map->keyed.table;
    Value stored = setl_retain(map_stored_key(map, key));
    if (setl_is_object(stored))
        table->has_object_keys = true;
    *table_enter(table, stored, key_digest(stored), MAP_WIDTH) = value;
    map->head.count = 1;
    return setl_from_object(map);
}

/* A line whose maps die in turn hands one table on, and takes a way that makes no call. */
Value setl_map_of_one(Value key, Value value, uint8_t number)
{
    enum { GRANULES = sizeof(Set) / GRANULE_BYTES };
    Forecast *forecast = &forecasts[number];
    if (!forecast->spare.slots || forecast->layout || forecast->leaps_left <= 0 ||
        setl_is_object(key) || !table_has_room(&forecast->spare, key) || !setl_has_cell(GRANULES))
        return of_one_in_general(key, value, number);
    Set *map = setl_take_cell(KIND_SET, FORM_MAP, GRANULES);
    map->head.members = NULL;
    map->head.ordered = map->hash = map->capacity = 0;
    map->head.count = 1;
    map->keyed.order = NULL;
    map->keyed.layout = NULL;
    map->keyed.retired = 0;
    take_spare(&map->keyed, forecast);
    spend(forecast);
    *table_enter_first(&map->keyed.table, key) = value;
    return setl_from_object(map);
}

static bool takes_all_keys(const Forecast *forecast, const Set *map)
{
    bool fits = true;
    for (Cursor at = {0}; fits && table_next(&map->keyed.table, &at);) {
        Value key = map_key(map, at.key);
        fits = stored_for(forecast, key) != NO_CODE;
        setl_release(key);
    }
    return fits;
}

static void copy_entries(Keyed *to, const Set *map)
{
    for (Cursor at = {0}; table_next(&map->keyed.table, &at);) {
        Value key = map_key(map, at.key);
        Value stored = to->layout ? setl_key_encode(to->layout, key) : setl_retain(key);
        to->table.has_object_keys |= setl_is_object(stored);
        *table_enter(&to->table, stored, key_digest(stored), MAP_WIDTH) = setl_retain(*at.place);
        setl_release(key);
    }
}

bool setl_forecast_leap(Set *map, Value key)
{
    Keyed *keyed = &map->keyed, fresh;
    Forecast *forecast = forecast_to_follow(keyed->table.forecast);
    size_t count = keyed->table.used + 1;
    bool stays_direct = !forecast->keys.span && !keyed->table.tags && forecast->room <= GROUP_KEYS;
    if (!is_due(forecast, count) || stays_direct || stored_for(forecast, key) == NO_CODE ||
        !takes_all_keys(forecast, map))
        return false;
    make_table(&fresh, forecast);
    /* A map that found no leap left, and has all but grown up, must not take the next one's. */
    forecast->leaps_left += forecast->layout && keyed->table.tags && !forecast->keys.span &&
                            is_within(hashed_at_death, forecast->room, count);
    copy_entries(&fresh, map);
    setl_order_free(keyed->order);
    setl_table_clear(&keyed->table);
    setl_key_layout_release(keyed->layout);
    fresh.retired = keyed->retired;
    *keyed = fresh;
    return true;
}

/* The maps of one line mostly draw their keys from one range, but each has others. So the field
 * takes in the last one's too, if that leaves it in proportion. */
static ALWAYS_INLINE KeyField joined_keys(KeyField last, const Table *table)
{
    KeyField own = {table->first_key, table->size, table->shift};
    uint64_t most = direct_at_death.spread * (uint64_t)table->used + direct_at_death.allowance;
    if (!last.span || last.shift != own.shift)
        return own;
    bool starts_first = (own.low ^ member_bias(own.low)) < (last.low ^ member_bias(own.low));
    KeyField first = starts_first ? own : last, second = starts_first ? last : own;
    uint64_t distance = key_digit(second.low, first.low, (unsigned)own.shift);
    if (distance > most)
        return own;
    first.span = distance + second.span > first.span ? distance + second.span : first.span;
    return first.span <= most ? first : own;
}

/* Filling and scanning the slots of a sparse table cost more than hashing a few words would. Those
 * that this one stores are words. */
static void learn_to_hash(Forecast *forecast, const Keyed *dying)
{
    const Table *table = &dying->table;
    Cursor first = {0};
    if (table->used > FEW_KEYS || !table_next(table, &first)) {
        forget(forecast);
        return;
    }
    learn(forecast, dying->layout, (KeyField){0}, table->used + table->used / 4);
    forecast->sample = dying->layout && dying->layout->is_snug ? first.key : 0;
}

/* The snug layout of a few scattered keys seldom suits the next map's, and is dear to stretch. */
static bool has_passing_layout(const Forecast *forecast, const Keyed *keyed)
{
    return keyed->layout && keyed->layout->is_snug && forecast->layout &&
           keyed->layout != forecast->layout && keyed->table.used <= SCATTERED_KEYS &&
           (keyed->table.tags || !is_within(close_codes, keyed->table.size, keyed->table.used));
}

static OUT_OF_LINE void learn_anew(Forecast *forecast, const Set *dying)
{
    const Table *table = &dying->keyed.table;
    KeyLayout *layout = dying->keyed.layout;
    /* One that was emptied key by key has shrunk to what a few keys may have. */
    size_t count = table->used ? table->used : KEYS_IF_EMPTIED;
    if (!is_within(table->tags ? hashed_at_death : direct_at_death, table->size, count)) {
        if (table->tags)
            forget(forecast);
        else
            learn_to_hash(forecast, &dying->keyed);
    } else if (has_passing_layout(forecast, &dying->keyed)) {
        learn_to_hash(forecast, &dying->keyed);
    } else if (table->tags) {
        learn(forecast, layout, (KeyField){0}, table->used + table->room);
    } else {
        bool may_join = !layout && !forecast->layout;
        learn(forecast, layout, joined_keys(may_join ? forecast->keys : (KeyField){0}, table),
              table->used);
    }
}

static ALWAYS_INLINE bool is_as_forecast(const Forecast *forecast, const Keyed *keyed)
{
    const Table *table = &keyed->table;
    if (keyed->layout != forecast->layout || table->size > SPARE_SLOTS)
        return false;
    if (table->tags)
        return !forecast->keys.span && table->used + table->room == forecast->room &&
               is_within(hashed_at_death, table->size, table->used);
    return table->size == forecast->keys.span && table->first_key == forecast->keys.low &&
           table->shift == forecast->keys.shift &&
           is_within(direct_at_death, table->size, table->used);
}

void setl_forecast_inherit(const Set *dying)
{
    const Table *table = &dying->keyed.table;
    Forecast *forecast = &forecasts[table->forecast];
    bool is_alike = is_as_forecast(forecast, &dying->keyed);
    if (is_alike)
        forecast->leaps_left++;
    else
        learn_anew(forecast, dying);
    if (is_alike && !forecast->spare.slots)
        table_empty_into(&forecast->spare, table);
    else
        setl_table_free(table);
}

/* Sets */

static bool has_code(Value member, void *context)
{
    const KeyLayout *layout = context;
    Value code = setl_key_encode(layout, member);
    return code != NO_CODE && (!layout->is_snug || (setl_small_value(code) >= layout->first_code &&
                                                    setl_small_value(code) <= layout->last_code));
}

static bool leap_to_layout(Set *set, Value member, KeyLayout *layout)
{
    uint64_t codes = layout->is_snug ? (uint64_t)(layout->last_code - layout->first_code) : 0;
    if ((form_of(set) == FORM_FLAT && set->flat.layout == layout) ||
        !is_within(codes_at_leap, codes, set->head.count) || !has_code(member, layout) ||
        !setl_set_each(setl_from_object(set), has_code, layout))
        return false;
    setl_flat_lay_out(set, key_layout_retain(layout));
    return true;
}

static void move_from_array(Set *set, size_t room)
{
    Set array = *set;
    array.head.members = set->head.members == set->own ? array.own : set->head.members;
    members_retain(array.head.members, array.head.count);
    setl_hashed_init_with_room(set, array.head.members, array.head.count, room);
    setl_set_clear(&array);
}

static void move_from_table(Table *table, size_t room)
{
    Table fresh;
    setl_table_init(&fresh, room, SET_WIDTH);
    for (Cursor at = {0}; table_next(table, &at);)
        table_claim(&fresh, setl_retain(at.key), key_digest(at.key), SET_WIDTH);
    fresh.has_object_keys = table->has_object_keys;
    setl_table_clear(table);
    *table = fresh;
}

static bool leap_to_room(Set *set, const Forecast *forecast)
{
    if (form_of(set) == FORM_FLAT || !is_due(forecast, set->head.count + 1))
        return false;
    if (is_array(set))
        move_from_array(set, forecast->room);
    else
        move_from_table(&set->keyed.table, forecast->room);
    return true;
}

bool setl_forecast_leap_set(Set *set, Value member, uint8_t number)
{
    Forecast *forecast = &set_forecasts[number];
    if (forecast->leaps_left <= 0 ||
        !(forecast->layout ? leap_to_layout(set, member, forecast->layout)
                           : leap_to_room(set, forecast)))
        return false;
    spend(forecast);
    set_follow_forecast(set, number);
    return true;
}

void setl_forecast_learn_set(const Set *dying, uint8_t number)
{
    const Table *table = &dying->keyed.table;
    if (form_of(dying) == FORM_FLAT)
        learn(&set_forecasts[number], dying->flat.layout, (KeyField){0}, 0);
    else if (is_within(hashed_at_death, table->size, table->used))
        learn(&set_forecasts[number], NULL, (KeyField){0}, table->used + table->room);
    else
        set_forecasts[number].leaps_left = 0;
}

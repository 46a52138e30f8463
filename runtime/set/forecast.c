#include "runtime/set/forecast.h"

#include "runtime/set/density.h"

enum {
    PAGE_BYTES = 4096,
    /* A table that never grows cannot find that another sort would suit. So one map in so many
     * starts from nothing. */
    BIRTHS_BETWEEN_TRIALS = 64,
    HASHED_SPREAD = 6,
    /* Beyond its keys' own share of a direct table. */
    SPARE_SLOTS = 128,
    /* Integers that are this far from the last map's show that the keys wander. */
    FAR = 512,
};

typedef struct {
    KeyLayout *layout;
    KeyField keys; /* the slots of a direct table; or a span of 0 */
    uint32_t room; /* the keys that the table had room for, or that a direct one had */
    uint32_t births_left;
    uint8_t births;
} Forecast;

/* The first stands for none. */
static Forecast forecasts[UINT8_MAX + 1];

/* Where the code was loaded makes no difference, so neither does it to the time of a run. */
static uint8_t number_of(const void *line)
{
    return (uint8_t)((uintptr_t)line % PAGE_BYTES % UINT8_MAX + 1);
}

static bool is_far(Value key, Value other)
{
    return (uint64_t)(setl_small_value(key) - setl_small_value(other) + FAR) > 2 * FAR;
}

/* A few integers are quicker in a hashed table only if each map has others. */
static bool suits_hashed(const Forecast *forecast, Value key)
{
    if (!setl_is_small(key) || forecast->room >= GROUP_SLOTS)
        return !forecast->keys.span;
    return is_far(key, forecast->keys.span ? forecast->keys.low : setl_small(0));
}

static bool follow(const Forecast *forecast, Keyed *keyed, Value key)
{
    KeyField keys = forecast->keys;
    Value stored = forecast->layout ? setl_key_encode(forecast->layout, key) : key;
    if (stored == NO_CODE)
        return false;
    if (key_digit(stored, keys.low, (unsigned)keys.shift) < keys.span) {
        if (!setl_can_borrow_slots())
            return false;
        setl_table_init_direct(&keyed->table, keys);
        setl_borrow_slots(&keyed->table);
    } else if (suits_hashed(forecast, key)) {
        setl_table_init(&keyed->table, forecast->room, MAP_WIDTH);
    } else {
        return false;
    }
    keyed->layout = key_layout_retain(forecast->layout);
    return true;
}

void setl_forecast_start(Keyed *keyed, Value key, const void *line)
{
    Forecast *forecast = &forecasts[number_of(line)];
    *keyed = (Keyed){0};
    bool is_heeded = forecast->births_left && ++forecast->births % BIRTHS_BETWEEN_TRIALS;
    forecast->births_left -= is_heeded;
    if (!is_heeded || !follow(forecast, keyed, key))
        setl_table_init_for(&keyed->table, key);
    keyed->table.forecast = number_of(line);
}

static bool is_mostly_empty(const Table *table)
{
    return table->size > (table->tags ? GROUP_SLOTS + HASHED_SPREAD * table->used
                                      : SPARE_SLOTS + 2 * DIRECT_SPREAD * table->used);
}

void setl_forecast_learn(const Keyed *keyed)
{
    const Table *table = &keyed->table;
    Forecast *forecast = &forecasts[table->forecast];
    KeyField keys =
        table->tags ? (KeyField){0} : (KeyField){table->first_key, table->size, table->shift};
    uint32_t room = table->used + (table->tags ? table->room : 0);
    if (table->size > BEYOND_CACHE_SIZE || is_mostly_empty(table)) {
        forecast->births_left = 0;
        return;
    }
    bool is_alike = keys.span == forecast->keys.span && (keys.span || room == forecast->room);
    forecast->births_left = is_alike ? forecast->births_left + 1 : 1;
    forecast->keys = keys;
    forecast->room = room;
    if (keyed->layout != forecast->layout) {
        setl_key_layout_release(forecast->layout);
        forecast->layout = key_layout_retain(keyed->layout);
    }
}

/* Choosing and changing the layout of a map's keys. */
#include "runtime/set/density.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/map.h"
#include "runtime/value/widening.h"

/* Consumes the layout, which may be NULL. */
static void lay_out(Set *map, KeyLayout *layout)
{
    Keyed *keyed = &map->keyed;
    Table fresh;
    if (layout && layout->is_snug)
        setl_table_init_direct(&fresh, snug_codes(layout));
    else
        setl_table_init_grown(&fresh, &keyed->table);
    setl_table_recode(&keyed->table, fresh, &(Recoder){.from = keyed->layout, .to = layout});
    setl_order_free(keyed->order);
    keyed->order = NULL;
    setl_key_layout_release(keyed->layout);
    keyed->layout = layout;
}

/* A table may be sparse on the chance that it will fill. One whose keys keep leaving it instead, as
 * the edges of a growing graph do, would spend its time on empty slots. */
static bool is_sprawling(const Keyed *keyed)
{
    enum { STRETCHES = 3, LEAST_SLOTS = 2048, SPREAD = 24 };
    const Table *table = &keyed->table;
    return !table->tags && keyed->layout->stretches >= STRETCHES && table->size >= LEAST_SLOTS &&
           table->size > (uint64_t)SPREAD * table->used;
}

static KeyLayout *stretched_layout(Keyed *keyed, Value key)
{
    int64_t low, high;
    if (is_sprawling(keyed)) {
        keyed->table.was_sprawling = true;
        return NULL;
    }
    if (!keyed->layout->is_snug || !setl_table_bounds(&keyed->table, &low, &high))
        return NULL;
    return setl_key_layout_stretch(keyed->layout, key, low, high,
                                   setl_table_direct_limit(keyed->table.used, true));
}

static uint64_t snug_limit(const Table *table)
{
    return table->was_sprawling ? (uint64_t)DIRECT_SPREAD * table->used
                                : setl_table_direct_limit(table->used, false);
}

static KeyLayout *choose_layout(const Keyed *keyed, Value key, uint64_t limit)
{
    const Table *table = &keyed->table;
    KeySurvey survey;
    bool goes_on = setl_survey_start(&survey, key, keyed->layout, table->has_object_keys, limit);
    for (Cursor at = {0}; goes_on && table_next(table, &at);)
        goes_on = setl_survey_add(at.key, &survey);
    return setl_survey_finish(&survey);
}

void setl_map_review(Set *map, Value key)
{
    Keyed *keyed = &map->keyed;
    bool fits = map_stored_key(map, key) != NO_CODE;
    /* A snug layout that cannot stretch is given up: one with no slack would not last. */
    bool may_be_snug = fits || !keyed->layout->is_snug;
    if (keyed->layout ? fits && keyed->table.used <= keyed->layout->suited
                      : !setl_key_is_worth_surveying(key, keyed->table.used))
        return;
    KeyLayout *layout = fits ? NULL : stretched_layout(keyed, key);
    if (!layout)
        layout = choose_layout(keyed, key, may_be_snug ? snug_limit(&keyed->table) : 0);
    if (!fits)
        setl_note_widening(layout ? "flat keys to wider fields" : "flat keys to general keys");
    if (layout == keyed->layout)
        setl_key_layout_confirm(layout, keyed->table.used);
    else
        lay_out(map, layout);
}

/* Sorting again after each update costs far more than hashing, so it takes fewer packed keys to
 * repay a layout. */
bool setl_map_spare_sorting(Set *map, Value key)
{
    Keyed *keyed = &map->keyed;
    Table *table = &keyed->table;
    if (keyed->layout || !table->tags || table->has_object_keys || table->was_surveyed ||
        table->used <= GROUP_KEYS || !setl_is_packed_tuple(key))
        return false;
    table->was_surveyed = true;
    KeyLayout *layout = choose_layout(keyed, key, (uint64_t)DIRECT_SPREAD * table->used);
    if (layout)
        lay_out(map, layout);
    return layout;
}

void setl_map_try_snug_layout(Set *map, uint64_t limit)
{
    Keyed *keyed = &map->keyed;
    Cursor at = {0};
    table_next(&keyed->table, &at);
    Value key = map_key(map, at.key);
    KeySurvey survey;
    bool goes_on = setl_survey_start(&survey, key, keyed->layout, false, limit);
    while (goes_on && table_next(&keyed->table, &at))
        goes_on = setl_survey_add(at.key, &survey);
    KeyLayout *layout = setl_survey_finish(&survey);
    setl_release(key);
    if (layout && layout->is_snug && layout->keeps_order)
        lay_out(map, layout);
    else
        setl_key_layout_release(layout);
}

/* A loop's view may go on reading the old slots, so those are left to the collector. */
void setl_map_drop_layout(Set *map)
{
    if (!map->keyed.table.tags)
        setl_table_move_slots(&map->keyed.table);
    setl_note_widening("flat keys to general keys");
    lay_out(map, NULL);
}

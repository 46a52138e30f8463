#include "runtime/set/map_view.h"

#include "runtime/set/density.h"
#include "runtime/set/map.h"

/* Copying or walking a table takes time by its slots, so those stay in proportion to its keys. */
enum { BUSY_SPREAD = 256 };

/* A walker may be following the table of a map that has another holder. */
void setl_map_was_searched(Value map, uint64_t searches)
{
    if (searches & (searches - 1) || !setl_is_object_of(map, KIND_SET) || !is_map(as_set(map)) ||
        is_shared(map) || as_set(map)->keyed.layout)
        return;
    Table *table = &as_set(map)->keyed.table, direct;
    int64_t low, high;
    if (!table->tags || searches < table->size || !setl_table_bounds(table, &low, &high))
        return;
    uint64_t span = (uint64_t)high - (uint64_t)low + 1;
    if (span > BUSY_SPREAD * (uint64_t)table->used || span > setl_direct_limit_for_reads(searches))
        return;
    Recoder changes_nothing = {.run_start = 1, .run_length = UINT64_MAX};
    setl_table_init_direct(&direct, (KeyField){setl_small(low), span, 1});
    setl_table_recode(table, direct, &changes_nothing);
}

static bool has_direct_table(Value v, uint64_t expected)
{
    if (!setl_is_object_of(v, KIND_SET) || !is_map(as_set(v)))
        return false;
    uint64_t form = form_of(as_set(v)) == FORM_MAP ? VIEWS_VALUES : VIEWS_IMAGES;
    return expected & form && !as_set(v)->keyed.table.tags &&
           (expected & VIEWS_MASKS || map_stores_in_order(as_set(v)));
}

static void view_slots(MapView *view, const Table *table)
{
    view->slots = table->slots;
    view->size = 2 * (uint64_t)table->size;
}

static OUT_OF_LINE void view_codes(MapView *view, const Keyed *keyed, uint64_t integers)
{
    const KeyLayout *layout = keyed->layout;
    for (size_t i = 0; i < layout->shape.leaf_count; i++, integers >>= 1) {
        KeyField field = layout->digits[i].field;
        uint64_t weight = layout->digits[i].weight;
        if (integers & 1 && !setl_is_small(field.low))
            return;
        view->fields[i] = integers & 1
                              ? (ViewField){field.low - 1, 2 * field.span, 0, weight}
                              : (ViewField){field.low, field.span, field.shift, 2 * weight};
    }
    view->start = keyed->table.first_key - 1;
    view_slots(view, &keyed->table);
}

static void view_words(MapView *view, const Table *table, bool are_integers)
{
    if (are_integers && !setl_is_small(table->first_key))
        return;
    if (are_integers)
        view->start = table->first_key - 1;
    else
        view->fields[0] = (ViewField){table->first_key, table->size, table->shift, 2};
    view_slots(view, table);
}

void setl_map_open_view(MapView *view, Value map, uint64_t signature, uint64_t expected)
{
    static Value no_slots[1];
    view->size = view->writable_size = 0;
    view->slots = map == SETL_EMPTY_SET ? no_slots : NULL;
    if (!has_direct_table(map, expected))
        return;
    const Keyed *keyed = &as_set(map)->keyed;
    uint64_t integers = expected >> VIEW_LEAVES_SHIFT;
    if (!signature && !keyed->layout)
        view_words(view, &keyed->table, integers);
    else if (signature && keyed->layout && keyed->layout->signature == signature)
        view_codes(view, keyed, integers);
}

#include "runtime/set/map_view.h"

#include "runtime/set/density.h"
#include "runtime/set/map.h"

/* A walker may be following the table of a map that has another holder. */
static void reward_reads(Value map, uint64_t reads)
{
    if (reads < READS_BETWEEN_OPENINGS || reads & (reads - 1) ||
        !setl_is_object_of(map, KIND_SET) || !is_map(as_set(map)) || is_shared(map) ||
        as_set(map)->keyed.layout)
        return;
    Table *table = &as_set(map)->keyed.table, direct;
    int64_t low, high;
    if (!table->tags || reads < table->size || !setl_table_bounds(table, &low, &high))
        return;
    uint64_t span = (uint64_t)high - (uint64_t)low + 1;
    if (span > setl_direct_limit_for_reads(reads))
        return;
    setl_table_init_direct(&direct, (KeyField){setl_small(low), span, 1});
    setl_table_recode(
        table, direct,
        &(Recoder){.run_start = 1, .run_length = UINT64_MAX}); /* all stay as they are */
}

static bool has_direct_table(Value v, uint64_t expected)
{
    if (!setl_is_object_of(v, KIND_SET) || !is_map(as_set(v)))
        return false;
    uint64_t form = form_of(as_set(v)) == FORM_MAP ? VIEWS_VALUES : VIEWS_IMAGES;
    return expected & form && !as_set(v)->keyed.table.tags &&
           (expected & VIEWS_MASKS || map_stores_in_order(as_set(v)));
}

static bool view_codes(MapView *view, const Keyed *keyed, uint64_t integers)
{
    const KeyLayout *layout = keyed->layout;
    for (size_t i = 0; i < layout->shape.leaf_count; i++, integers >>= 1) {
        KeyField field = layout->digits[i].field;
        uint64_t weight = layout->digits[i].weight;
        if (integers & 1 && !setl_is_small(field.low))
            return false;
        view->fields[i] = integers & 1
                              ? (ViewField){field.low - 1, 2 * field.span, 0, weight}
                              : (ViewField){field.low, field.span, field.shift, 2 * weight};
    }
    view->start = keyed->table.first_key - 1;
    return true;
}

static bool view_words(MapView *view, const Table *table, bool are_integers)
{
    view->start = are_integers ? table->first_key - 1 : 0;
    if (are_integers)
        return setl_is_small(table->first_key);
    view->fields[0] = (ViewField){table->first_key, table->size, table->shift, 2};
    return true;
}

void setl_map_open_view(MapView *view, Value map, uint64_t signature, uint64_t expected)
{
    static Value no_slots[1];
    view->size = view->writable_size = 0;
    view->slots = map == SETL_EMPTY_SET ? no_slots : NULL;
    if (expected & VIEW_COUNTS_READS)
        reward_reads(map, view->hashed_reads);
    if (!has_direct_table(map, expected))
        return;
    const Keyed *keyed = &as_set(map)->keyed;
    uint64_t integers = expected >> VIEW_LEAVES_SHIFT;
    bool is_open = keyed->layout ? signature && keyed->layout->signature == signature &&
                                       view_codes(view, keyed, integers)
                                 : !signature && view_words(view, &keyed->table, integers);
    if (!is_open)
        return;
    view->slots = keyed->table.slots;
    view->size = 2 * (uint64_t)keyed->table.size;
}

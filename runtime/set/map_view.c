#include "runtime/set/map_view.h"

#include "runtime/set/density.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/symbol_keys.h"

/* Copying or walking a table takes time by its slots, so those stay in proportion to its keys. */
enum { BUSY_SPREAD = 256 };

/* Surveying a key for a layout takes as long as a few searches, and may find none. */
enum { SEARCHES_A_SURVEY = 8 };

static void try_direct_table(Table *table, uint64_t limit)
{
    int64_t low, high;
    if (!setl_table_bounds(table, &low, &high) || (uint64_t)high - (uint64_t)low >= limit)
        return;
    Table direct;
    Recoder changes_nothing = {.run_start = 1, .run_length = UINT64_MAX};
    setl_table_init_direct(&direct, (KeyField){setl_small(low), (uint64_t)(high - low) + 1, 1});
    setl_table_recode(table, direct, &changes_nothing);
}

/* A walker may be following the table of a map that has another holder. */
void setl_map_was_searched(Value map, uint64_t searches)
{
    if (searches & (searches - 1) || !setl_is_object_of(map, KIND_SET) || !is_map(as_set(map)) ||
        is_shared(map))
        return;
    Set *own = as_set(map);
    Table *table = &own->keyed.table;
    Cursor first = {0};
    if (!table->tags || table->has_object_keys || searches < table->size ||
        !table_next(table, &first))
        return;
    uint64_t limit = setl_direct_limit_for_reads(searches),
             most = BUSY_SPREAD * (uint64_t)table->used;
    limit = limit < most ? limit : most;
    if (!own->keyed.layout && setl_is_small(first.key))
        try_direct_table(table, limit);
    else if ((own->keyed.layout || setl_is_packed_tuple(first.key)) && !map_has_pairs(own) &&
             searches >= SEARCHES_A_SURVEY * (uint64_t)table->used)
        setl_map_try_snug_layout(own, limit);
}

static bool has_direct_table(Value v, uint64_t expected)
{
    if (!setl_is_object_of(v, KIND_SET) || !is_map(as_set(v)))
        return false;
    uint64_t form = form_of(as_set(v)) == FORM_MAP ? VIEWS_VALUES : VIEWS_IMAGES;
    return expected & form && !as_set(v)->keyed.table.tags &&
           (expected & VIEWS_MASKS || map_stores_in_order(as_set(v)));
}

/* False if the loop takes the leaf for an integer, and the field has none. */
static bool view_field(ViewField *view, KeyField field, uint64_t weight, bool is_integer)
{
    if (is_integer && !setl_is_small(field.low))
        return false;
    *view = is_integer ? (ViewField){1 - field.low, 2 * field.span, 0, weight}
                       : (ViewField){field.low, field.span, field.shift, 2 * weight};
    return true;
}

static OUT_OF_LINE void view_codes(MapView *view, const Keyed *keyed, uint64_t integers)
{
    const KeyDigit *digits = keyed->layout->digits;
    for (size_t i = 1; i < keyed->layout->shape.leaf_count; i++)
        if (!view_field(&view->fields[i], digits[i].field, digits[i].weight, integers >> i & 1))
            return;
    uint64_t row = digits->weight, first = (uint64_t)setl_small_value(keyed->table.first_key);
    assert(first % row == 0 && keyed->table.size % row == 0);
    KeyField rows = {digits->field.low + (first / row << digits->field.shift),
                     keyed->table.size / row, digits->field.shift};
    if (view_field(view->fields, rows, row, integers & 1))
        view->slots = keyed->table.slots;
    if (is_symbol_field(digits->field.low))
        view->fields[0].low = first / row;
}

static void view_words(MapView *view, const Table *table, bool are_integers)
{
    if (view_field(view->fields, (KeyField){table->first_key, table->size, table->shift}, 1,
                   are_integers))
        view->slots = table->slots;
}

void setl_map_open_view(MapView *view, Value map, uint64_t signature, uint64_t expected)
{
    static Value no_slots[1];
    view->fields[0].limit = view->writable_limit = 0;
    view->slots = map == SETL_EMPTY_SET ? no_slots : NULL;
    if (is_shaped(map) && !signature && !(expected >> VIEW_LEAVES_SHIFT) &&
        setl_shape_has_only_characters(as_shaped(map)->shape))
        setl_map_convert(as_set(map));
    if (!has_direct_table(map, expected))
        return;
    const Keyed *keyed = &as_set(map)->keyed;
    uint64_t integers = expected >> VIEW_LEAVES_SHIFT;
    uint64_t symbols = (expected ^ integers << VIEW_LEAVES_SHIFT) >> VIEW_SYMBOLS_SHIFT;
    if (!signature && !keyed->layout)
        view_words(view, &keyed->table, integers);
    else if (signature && keyed->layout && (keyed->layout->signature & ~HAS_SYMBOLS) == signature &&
             keyed->layout->symbol_leaves == symbols)
        view_codes(view, keyed, integers);
}

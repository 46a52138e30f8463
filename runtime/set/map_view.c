#include "runtime/set/map_view.h"

#include "runtime/set/map.h"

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
    view->size = view->writable_size = 0;
    if (!has_direct_table(map, expected))
        return;
    const Keyed *keyed = &as_set(map)->keyed;
    uint64_t integers = expected >> VIEW_LEAVES_SHIFT;
    bool is_open = keyed->layout ? signature && keyed->layout->signature == signature &&
                                       view_codes(view, keyed, integers)
                                 : !signature && view_words(view, &keyed->table, integers);
    view->slots = keyed->table.slots;
    view->size = is_open ? 2 * (uint64_t)keyed->table.size : 0;
}

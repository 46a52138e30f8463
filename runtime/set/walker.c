/* Walkers: what a loop that runs to its end goes through, in place of a set that would have to list
 * all its members first. Only that loop sees it.
 *
 * A walker looks like a set whose ordered prefix grows. But it keeps only a window on the latest
 * few elements, with `members` pointing to where the first would be, and makes the next few from
 * the source. The window holds what it has made, and reuses a pair that nothing else holds. */
#include "runtime/set/entry_lists.h"
#include "runtime/set/key_decoder.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/wide.h"

enum {
    WINDOW_LENGTH = 32,
    IMAGES_WINDOW_LENGTH = 256, /* for the entries of a multimap, which it only borrows */
    PEEK_LENGTH = 4,            /* for a loop that may stop at any entry */
    /* A set that is walked this often is better off listing its members. */
    WALKS_BEFORE_LISTING = 3,
    /* Likewise, where that takes a sort which no loop needs. */
    WALKS_BEFORE_SORTING = 16,
};

static size_t element_words(const Walker *walker)
{
    return walker->gives_entries ? 2 : 1;
}

static Set *walker_new(Value source, size_t window_length, bool gives_entries)
{
    Set *set = set_new(FORM_WALKER);
    set->head.count = (uint32_t)count_of(source);
    set->capacity = (uint32_t)(window_length < set->head.count ? window_length : set->head.count);
    set->walker = (Walker){.source = source, .gives_entries = gives_entries};
    size_t words = set->capacity * element_words(&set->walker);
    set->head.members = set->walker.window = setl_block_new(words * sizeof(Value));
    setl_words_fill(set->walker.window, words, SETL_OM);
    return set;
}

static void walker_clear(Set *set)
{
    Walker *walker = &set->walker;
    if (!walker->window) {
        setl_release(walker->source);
        return;
    }
    size_t words = set->capacity * element_words(walker);
    if (!walker->borrows)
        members_release(walker->window, words);
    setl_block_free(walker->window, words * sizeof(Value));
    setl_release(walker->source);
    if (walker->is_of_codes)
        setl_key_layout_release(walker->layout);
}

static ALWAYS_INLINE void replace(Value *element, Value owned)
{
    Value old = *element;
    *element = owned;
    setl_release(old);
}

/* Consumes the key. */
static ALWAYS_INLINE void replace_pair(Value *element, Value key, Value value)
{
    Value packed = setl_tuple_pack((Value[]){key, value}, 2);
    if (packed) {
        replace(element, packed);
        return;
    }
    Tuple *pair = (Tuple *)setl_object(*element);
    if (setl_is_object(*element) && pair->object.holders == 1 && !pair->object.flags) {
        replace(&pair->items[0], key);
        replace(&pair->items[1], setl_retain(value));
    } else {
        replace(element, setl_pair(key, setl_retain(value)));
    }
}

static ALWAYS_INLINE void next_key(Walker *walker, Set *map, Cursor *at)
{
    if (walker->follows_table) {
        table_next(&map->keyed.table, at);
    } else {
        at->key = map_ordered_key(map, at->next++);
        at->place = map_place_of(map, at->key);
    }
}

typedef enum { OWN_PAIRS, OWN_ENTRIES, BORROWED_ENTRIES } Filling;

/* Borrows the key and the value. */
static ALWAYS_INLINE void fill_element(Value *window, size_t index, Value key, Value value,
                                       Filling filling)
{
    if (filling == OWN_PAIRS) {
        replace_pair(&window[index], setl_retain(key), value);
    } else if (filling == OWN_ENTRIES) {
        replace(&window[2 * index], setl_retain(key));
        replace(&window[2 * index + 1], setl_retain(value));
    } else {
        window[2 * index] = key;
        window[2 * index + 1] = value;
    }
}

static Decoder decoder_for(const Walker *walker)
{
    const Keyed *keyed = &as_set(walker->source)->keyed;
    return (Decoder){keyed->layout, .codes_rise = !walker->follows_table || !keyed->table.tags};
}

/* The order may have an Object that is only the same as the table's, and may let go of it. */
static ALWAYS_INLINE Value key_to_fill(const Set *map, Decoder *decoder, const Cursor *at,
                                       Filling filling)
{
    if (filling == BORROWED_ENTRIES)
        return table_key_at(&map->keyed.table, at->place);
    return decoder->layout ? decode_next(decoder, at->key) : setl_retain(at->key);
}

static ALWAYS_INLINE void fill_from_map(Walker *walker, size_t count, Filling filling)
{
    Set *map = as_set(walker->source);
    Cursor at = walker->at;
    Decoder decoder = decoder_for(walker);
    for (size_t i = 0; i < count; i++) {
        next_key(walker, map, &at);
        Value key = key_to_fill(map, &decoder, &at, filling);
        fill_element(walker->window, i, key, *at.place, filling);
        if (filling != BORROWED_ENTRIES)
            setl_release(key);
    }
    walker->at = at;
}

/* The values at a place, or NULL unless the first `end` are listed. */
static const Value *values_at(const Set *map, Value *place, size_t end, Value *spelled)
{
    if (!map_holds_image(map, place))
        return map_lone_value(map, place);
    if (!setl_is_object(*place)) {
        mask_spell(*place, spelled);
        return spelled;
    }
    const SetHead *image = &as_set(*place)->head;
    return image->ordered >= end ? image->members : NULL;
}

static ALWAYS_INLINE void fill_from_multimap(Walker *walker, size_t count, Filling filling)
{
    Set *map = as_set(walker->source);
    Cursor at = walker->at;
    size_t index = walker->value_index;
    Value spelled[MASK_WIDTH];
    Decoder decoder = decoder_for(walker);
    for (size_t filled = 0; filled < count;) {
        if (index == 0)
            next_key(walker, map, &at);
        size_t all = map_count_at(map, at.place);
        size_t end = all - index < count - filled ? all : index + count - filled;
        const Value *values = values_at(map, at.place, end, spelled);
        Value key = key_to_fill(map, &decoder, &at, filling), *window = walker->window;
        for (; index < end; index++)
            fill_element(window, filled++, key,
                         values ? values[index] : map_value_at(map, at.place, index), filling);
        if (filling != BORROWED_ENTRIES)
            setl_release(key);
        index = end == all ? 0 : end;
    }
    walker->at = at;
    walker->value_index = (uint32_t)index;
}

static ALWAYS_INLINE void fill(Walker *walker, size_t count, Filling filling)
{
    if (has_form(walker->source, FORM_MAP))
        fill_from_map(walker, count, filling);
    else
        fill_from_multimap(walker, count, filling);
}

static void fill_from_codes(Walker *walker, size_t start, size_t count)
{
    Decoder decoder = {walker->layout, .codes_rise = !has_form(walker->source, FORM_WALKER)};
    for (size_t i = 0; i < count; i++)
        replace(&walker->window[i],
                decode_next(&decoder, setl_set_member(walker->source, start + i)));
}

static void advance(Set *set)
{
    Walker *walker = &set->walker;
    size_t start = set->head.ordered, left = set->head.count - start;
    size_t count = left < set->capacity ? left : set->capacity;
    bool starts_image = walker->borrows && walker->follows_table && !walker->value_index &&
                        has_form(walker->source, FORM_MULTIMAP);
    size_t whole = starts_image ? setl_copy_images(&as_set(walker->source)->keyed.table,
                                                   &walker->at, (MapEntry *)walker->window, count)
                                : 0;
    if (whole)
        count = whole;
    else if (walker->is_of_codes)
        fill_from_codes(walker, start, count);
    else if (walker->borrows && walker->follows_table && has_form(walker->source, FORM_MAP))
        setl_copy_entries(&as_set(walker->source)->keyed.table, &walker->at, walker->window, count);
    else if (walker->borrows)
        fill(walker, count, BORROWED_ENTRIES);
    else if (walker->gives_entries)
        fill(walker, count, OWN_ENTRIES);
    else
        fill(walker, count, OWN_PAIRS);
    if (walker->decodes)
        setl_decode_entries(&as_set(walker->source)->keyed, (MapEntry *)walker->window, count);
    uintptr_t skipped = start * element_words(walker) * sizeof(Value);
    set->head.members = (Value *)((uintptr_t)walker->window - skipped);
    set->head.ordered += (uint32_t)count;
}

/* The index never falls. */
static Value walker_reach(Set *set, size_t index)
{
    while (index >= set->head.ordered)
        advance(set);
    uintptr_t offset = index * element_words(&set->walker) * sizeof(Value);
    return *(const Value *)((uintptr_t)set->head.members + offset);
}

const FormOperations setl_walker_form = {.reach = walker_reach, .clear = walker_clear};

static Set *walk_map(Set *map, bool in_order, size_t window_length, bool gives_entries)
{
    if (in_order && !map_stores_in_order(map))
        setl_map_drop_layout(map);
    const Table *table = &map->keyed.table;
    Set *set = walker_new(setl_map_steady(map), window_length, gives_entries);
    set->walker.follows_table = !in_order || map_table_is_in_order(map);
    bool is_kept = window_length == SIZE_MAX;
    set->walker.borrows = gives_entries && (!is_kept || form_of(map) == FORM_MAP) &&
                          (!map->keyed.layout || setl_codes_are_packed(&map->keyed));
    set->walker.decodes = set->walker.borrows && map->keyed.layout;
    if (!set->walker.follows_table && window_length != PEEK_LENGTH)
        map_ordered_key(map, table->used - 1); /* one sort, since all are wanted */
    advance(set);
    if (is_kept && set->walker.borrows) {
        members_retain(set->walker.window, 2 * (size_t)set->head.count);
        set->walker.borrows = false;
    }
    return set;
}

static bool list_member(Value member, void *next)
{
    *(*(Value **)next)++ = setl_retain(member);
    return true;
}

/* A table may change its form while it is only read, so its members are all taken at once. They
 * stay alive until it is updated. */
static Value list_in_any_order(Value source)
{
    Set *set = walker_new(source, SIZE_MAX, false);
    Value *next = set->walker.window;
    if (has_form(source, FORM_HASHED)) {
        const Table table = as_set(source)->keyed.table;
        for (Cursor at = {0}; table_next(&table, &at);)
            *next++ = at.key;
        set->walker.borrows = true;
        set->walker.source = table.has_object_keys ? setl_retain(source) : SETL_OM;
    } else {
        setl_set_each(source, list_member, (void *)&next);
        set->walker.source = SETL_OM;
    }
    set->head.ordered = set->head.count;
    return setl_from_object(set);
}

/* Consumes the codes, or their walker. */
static Value walk_flat(const Flat *flat, Value codes)
{
    Set *set = walker_new(codes, WINDOW_LENGTH, false);
    set->walker.is_of_codes = true;
    set->walker.layout = key_layout_retain(flat->layout);
    return setl_from_object(set);
}

/* Boards are dear to make again for each walk. */
static bool is_better_listed(Flat *flat, bool in_order)
{
    if (flat->layout->keeps_order)
        return is_walked_often(&flat->walks, WALKS_BEFORE_LISTING);
    return in_order ||
           (flat->layout->region.leaves && is_walked_often(&flat->walks, WALKS_BEFORE_SORTING));
}

Value setl_set_walk(Value set, bool in_order)
{
    Set *own = as_set(set);
    if (!setl_is_object(set) || own->head.ordered == own->head.count)
        return setl_retain(set);
    switch (form_of(own)) {
    case FORM_MAP:
    case FORM_MULTIMAP:
        if (is_walked_often(&own->keyed.table.walks, WALKS_BEFORE_LISTING) &&
            map_stores_in_order(own))
            return setl_retain(set);
        return setl_from_object(walk_map(own, in_order, WINDOW_LENGTH, false));
    case FORM_FLAT:
        return is_better_listed(&own->flat, in_order)
                   ? setl_retain(set)
                   : walk_flat(&own->flat, setl_set_walk(own->flat.codes, in_order));
    case FORM_HASHED:
        return in_order || is_walked_often(&own->keyed.table.walks, WALKS_BEFORE_SORTING)
                   ? setl_retain(set)
                   : list_in_any_order(set);
    case FORM_WIDE:
        setl_wide_list(as_wide(set));
        return setl_retain(set);
    case FORM_NESTED:
        return in_order ? setl_retain(set) : list_in_any_order(set);
    default:
        return setl_retain(set);
    }
}

/* Searches of a changing set in order may cost a logarithm each. So only the first does without. */
Value setl_set_walk_to_search(Value set)
{
    Set *own = as_set(set);
    if (has_form(set, FORM_FLAT) && !own->flat.layout->keeps_order &&
        !is_walked_often(&own->flat.walks, WALKS_BEFORE_LISTING))
        return walk_flat(&own->flat, setl_set_walk_to_search(own->flat.codes));
    if (!has_form(set, FORM_HASHED) || own->keyed.order || own->keyed.table.was_searched)
        return setl_retain(set);
    own->keyed.table.was_searched = true;
    return list_in_any_order(set);
}

/* Maps with few entries */

/* A walker with no window of its own. */
static ALWAYS_INLINE Set *walker_in_cell(size_t count)
{
    Set *set = setl_object_new(KIND_SET, sizeof(Set) + 2 * sizeof(Value) * count);
    set_form(set, FORM_WALKER);
    set->capacity = set->head.ordered = set->head.count = (uint32_t)count;
    set->head.members = (Value *)(set + 1);
    set->walker = (Walker){.source = SETL_OM, .gives_entries = true};
    return set;
}

static Value item_or_om(Value tuple, size_t index)
{
    return index < setl_tuple_length(tuple) ? member_packed(setl_tuple_item(tuple, index))
                                            : SETL_OM;
}

/* For a few pairs, which are not worth a table; or for a set that is no map, since some lack a
 * part. */
static Value split_pairs(Value pairs)
{
    size_t count = count_of(pairs);
    Set *set = walker_in_cell(count);
    MapEntry *entries = (MapEntry *)set->head.members;
    for (size_t i = 0; i < count; i++) {
        Value pair = setl_set_member(pairs, i);
        if (UNLIKELY(!member_split(pair, &entries[i].key, &entries[i].value)))
            entries[i] = (MapEntry){item_or_om(pair, 0), item_or_om(pair, 1)};
    }
    set->walker.source = setl_retain(pairs);
    return setl_from_object(set);
}

/* The shape keeps the keys alive. */
static Value list_slots(Value map)
{
    Set *set = walker_in_cell(count_of(map) + 1);
    set->capacity = set->head.ordered = set->head.count = as_set(map)->head.count;
    if (shaped_list(map, (MapEntry *)set->head.members))
        set->walker.source = setl_retain(map);
    return setl_from_object(set);
}

/* Such a walker; or NULL if the map does not suit one. */
static Set *list_few_entries(Set *map, bool in_order)
{
    const Table *table = &map->keyed.table;
    if (form_of(map) != FORM_MAP || map->keyed.layout || table->used > FEW_ENTRIES)
        return NULL;
    bool needs_sorting = in_order && !map_table_is_in_order(map);
    if (needs_sorting && table->has_object_keys && table->used > OWN_MEMBERS)
        return NULL;
    Set *set = walker_in_cell(table->used);
    Value *entries = set->head.members;
    if (needs_sorting)
        setl_copy_entries_in_order(table, (MapEntry *)entries);
    else
        setl_copy_entries(table, &(Cursor){0}, entries, table->used);
    /* Unless the entries borrow from the map, it may be updated meanwhile with no copy. */
    if (setl_words_have_untagged(entries, 2 * (size_t)table->used))
        set->walker.source = setl_retain(setl_from_object(map));
    return set;
}

/* A walker that has everything needs no source, and serves any number of loops. So the map keeps
 * one until it is updated, and that one keeps what the map had retired. Generated code finds it. */
static Value listed_entries(Set *map)
{
    Value retired = map->keyed.retired;
    if (!retired || !setl_is_object_of(retired, KIND_SET)) {
        Set *set = list_few_entries(map, true);
        if (!set)
            set = walk_map(map, true, SIZE_MAX, true);
        replace(&set->walker.source, retired ? retired : SETL_OM);
        map->keyed.retired = setl_from_object(set);
    }
    return setl_retain(map->keyed.retired);
}

/* A few pairs leave no room to count their walks, so one walk in many makes a map. The rows of a
 * sparse matrix soon are maps, and a set that is walked once seldom pays for it. Pairs without a
 * real are more often combined as sets, which suits an array. */
static bool is_due_for_table(const Set *array)
{
    enum { SPLITS_FOR_A_TABLE = 61 };
    static unsigned splits;
    Value key, value;
    return form_of(array) == FORM_ARRAY && ++splits % SPLITS_FOR_A_TABLE == 0 &&
           member_split(array->head.members[0], &key, &value) && setl_kind(value) == KIND_REAL;
}

/* Most that are walked just once have been made for that walk, as the candidates of a query have.
 */
static bool is_better_split(Set *array)
{
    enum { MOST_SPLIT = 1024 };
    size_t count = array->head.count;
    if (count <= OWN_MEMBERS)
        return !is_due_for_table(array);
    return count <= MOST_SPLIT && array->head.members != array->own && !array->spill.wear++;
}

Value setl_map_walk(Value map, bool in_order)
{
    if (!setl_is_object(map))
        return map;
    Set *own = as_set(map);
    if (form_of(own) == FORM_SHAPED)
        return list_slots(map);
    if (is_array(own) && is_better_split(own))
        return split_pairs(map);
    if (UNLIKELY(!is_map(own)) && !setl_map_convert(own))
        return split_pairs(map);
    bool sorts_anyway = in_order || map_table_is_in_order(own);
    if (is_walked_often(&own->keyed.table.walks,
                        sorts_anyway ? WALKS_BEFORE_LISTING : WALKS_BEFORE_SORTING) &&
        (in_order || map_stores_in_order(own)))
        return listed_entries(own);
    Set *set = list_few_entries(own, in_order);
    size_t length = form_of(own) == FORM_MULTIMAP ? IMAGES_WINDOW_LENGTH : WINDOW_LENGTH;
    return setl_from_object(set ? set : walk_map(own, in_order, length, true));
}

Value setl_map_walk_partly(Value map)
{
    if (count_of(map) <= OWN_MEMBERS || is_shaped(map))
        return setl_map_walk(map, true);
    Set *own = as_set(map);
    if (!setl_map_convert(own))
        return split_pairs(map);
    if (own->head.count <= FEW_ENTRIES &&
        is_walked_often(&own->keyed.table.walks, WALKS_BEFORE_SORTING))
        return listed_entries(own);
    return setl_from_object(walk_map(own, true, PEEK_LENGTH, true));
}

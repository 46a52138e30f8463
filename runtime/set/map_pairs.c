/* A map seen as a set of pairs. */
#include "runtime/set/forecast.h"
#include "runtime/set/image_updates.h"
#include "runtime/set/map.h"

void setl_map_forget_pairs(Set *map)
{
    members_release(map->head.members, map->head.ordered);
    map->head.ordered = map->keyed.table.walks = 0;
    if (map->keyed.retired)
        setl_release(map->keyed.retired);
    map->keyed.retired = 0;
}

bool setl_map_has_pair(Set *map, Value key, Value value)
{
    Value *place = map_find(map, key);
    return place && map_place_has(map, place, value);
}

static OUT_OF_LINE bool has_in_general(Set *map, Value member)
{
    Value key, value;
    return member_split(member, &key, &value) && setl_map_has_pair(map, key, value);
}

static bool map_has(Set *map, Value member)
{
    if ((member & 0xff) != TAG_PAIR || map->keyed.layout)
        return has_in_general(map, member);
    Value *place = table_find_word(&map->keyed.table, pair_item(member, 0), MAP_WIDTH);
    return place && map_place_has(map, place, pair_item(member, 1));
}

static Value map_with(Set *map, Value member)
{
    Value key, value;
    if (!member_split(member, &key, &value))
        return setl_hashed_with_stranger(map, member);
    Value set = setl_map_add(setl_from_object(map), key, setl_retain(value));
    setl_release(member);
    return set;
}

static Value map_less(Set *map, Value member)
{
    Value key, value;
    return member_split(member, &key, &value) ? setl_map_less_pair(map, key, value)
                                              : setl_from_object(map);
}

Value setl_map_extend_prefix(Set *set, size_t index, Set *map, Position *listed, Join *join)
{
    size_t wanted = index * WHOLE_FRACTION < set->head.count ? 2 * index + 1 : set->head.count;
    setl_set_reserve_prefix(set, wanted);
    while (set->head.ordered < wanted) {
        Value stored = map_ordered_key(map, listed->key), key = map_key(map, stored);
        Value *place = map_place_of(map, stored);
        size_t count = map_count_at(map, place);
        for (; listed->value < count && set->head.ordered < wanted; listed->value++) {
            Value member = join(key, map_value_at(map, place, listed->value));
            set->head.members[set->head.ordered++] = member;
        }
        if (listed->value == count)
            *listed = (Position){.key = listed->key + 1};
        setl_release(key);
    }
    return set->head.members[index];
}

static Value map_reach(Set *map, size_t index)
{
    Position listed = map->head.ordered ? map->keyed.order->listed : (Position){0};
    Value member = setl_map_extend_prefix(map, index, map, &listed, member_join);
    map->keyed.order->listed = listed;
    return member;
}

Value setl_map_steady(Set *map)
{
    Value self = setl_from_object(map);
    return map_stores_in_order(map) ? setl_retain(self) : setl_set_copy(self);
}

typedef struct {
    Value key;
    Join *join;
    Visit *visit;
    void *context;
} PairWalk;

static inline bool visit_pair(Value value, void *context)
{
    const PairWalk *walk = context;
    Value pair = walk->join(walk->key, value);
    bool goes_on = walk->visit(pair, walk->context);
    setl_release(pair);
    return goes_on;
}

static ALWAYS_INLINE bool visit_image(Value image, PairWalk *walk)
{
    if (!has_form(image, FORM_WORDS) || !is_fitted(as_set(image)))
        return setl_set_each(image, visit_pair, walk);
    const SetHead *values = &as_set(image)->head;
    for (size_t i = 0; i < values->count; i++)
        if (!visit_pair(values->members[i], walk))
            return false;
    return true;
}

static ALWAYS_INLINE bool each_joined(Set *map, Join *join, Visit *visit, void *context)
{
    Value steady = setl_map_steady(map);
    const Set *own = as_set(steady);
    bool goes_on = true;
    for (Cursor at = {0}; goes_on && table_next(&own->keyed.table, &at);) {
        PairWalk walk = {map_key(own, at.key), join, visit, context};
        goes_on = map_holds_image(own, at.place)
                      ? visit_image(*at.place, &walk)
                      : visit_pair(*map_lone_value(own, at.place), &walk);
        setl_release(walk.key);
    }
    setl_release(steady);
    return goes_on;
}

bool setl_map_each_joined(Set *map, Join *join, Visit *visit, void *context)
{
    return each_joined(map, join, visit, context);
}

static bool map_each(Set *map, Visit *visit, void *context)
{
    return each_joined(map, member_join, visit, context);
}

static void map_copy(Set *copy, const Set *map)
{
    copy->keyed = (Keyed){.layout = key_layout_retain(map->keyed.layout)};
    setl_table_copy(&copy->keyed.table, &map->keyed.table, MAP_WIDTH);
    copy->keyed.table.walks = copy->keyed.table.forecast = 0;
}

/* For one whose keys and values have been released. */
static ALWAYS_INLINE void free_storage(Set *map)
{
    if (map->keyed.table.forecast)
        setl_forecast_inherit(map);
    else
        setl_table_free(&map->keyed.table);
    if (map->capacity || map->keyed.retired || map->keyed.order || map->keyed.layout) {
        setl_map_forget_pairs(map);
        setl_set_free_prefix(map);
        setl_order_free(map->keyed.order);
        setl_key_layout_release(map->keyed.layout);
    }
}

/* Most die with their map, and are no more than a cell. */
static void release_sets(const Table *direct)
{
    const Table table = *direct;
    for (Cursor at = {0}; table_next(&table, &at);) {
        Set *set = as_set(*at.place);
        if (setl_is_object_of(*at.place, KIND_SET) && !is_shared(*at.place) &&
            form_of(set) == FORM_WORDS && set->head.members == set->own)
            setl_object_free(&set->head.object);
        else
            setl_release(*at.place);
    }
}

static bool holds_sets(const Table *table)
{
    return !table->tags && table->used > OWN_MEMBERS &&
           setl_is_object_of(table->slots[direct_last(table)], KIND_SET);
}

static void map_clear(Set *map)
{
    Table *table = &map->keyed.table;
    if (holds_sets(table))
        release_sets(table);
    else
        setl_table_release(table);
    free_storage(map);
}

void setl_map_destroy_words(Set *map)
{
    free_storage(map);
    setl_object_free(&map->head.object);
}

const FormOperations setl_map_form = {
    .has = map_has,
    .with = map_with,
    .less = map_less,
    .reach = map_reach,
    .each = map_each,
    .copy = map_copy,
    .clear = map_clear,
};

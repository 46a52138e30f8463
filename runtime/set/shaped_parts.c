/* The keys and the values of shaped maps, and the comparing of two. */
#include "runtime/set/from_members.h"
#include "runtime/set/shaped.h"

/* Writes the keys in order, or else the values, retained. It may write one more. */
static ALWAYS_INLINE size_t list_column(Value map, bool wants_keys, Value *column)
{
    const ShapedMap *own = as_shaped(map);
    size_t count = 0;
    for (size_t i = 0, slots = own->shape->count; i < slots; i++) {
        column[count] = wants_keys ? own->shape->keys[i + 1] : setl_retain(own->values[i]);
        count += own->values[i] != SETL_OM;
    }
    if (wants_keys && own->shape->has_long_keys)
        members_retain(column, count);
    return count;
}

Value setl_shaped_domain(Value map)
{
    Set *keys = setl_array_new(count_of(map) + 1);
    return setl_array_finish(keys, list_column(map, true, keys->head.members));
}

Value setl_shaped_range(Value map)
{
    Value values[SHAPE_KEYS_MAX + 1];
    return setl_set_from_members(values, list_column(map, false, values), USED_AS_BITS);
}

Value setl_shaped_key_list(Value map)
{
    Tuple *list = (Tuple *)setl_object(setl_tuple_new(count_of(map) + 1));
    list->length = (uint32_t)list_column(map, true, list->items);
    return setl_from_object(list);
}

MapEntry setl_shaped_entry(Value map, size_t index)
{
    const ShapedMap *own = as_shaped(map);
    size_t at = index;
    if (own->head.count < own->shape->count)
        for (at = 0; own->values[at] == SETL_OM || index--;)
            at++;
    return (MapEntry){own->shape->keys[at + 1], own->values[at]};
}

Value setl_shaped_extreme_integer(Value map, bool is_greatest)
{
    const ShapedMap *own = as_shaped(map);
    Value common_bits = 1, flip = is_greatest ? 0 : ~(Value)1;
    int64_t best = INT64_MIN;
    for (size_t i = 0, slots = own->shape->count; i < slots; i++) {
        Value value = own->values[i], is_vacant = value == SETL_OM;
        int64_t word = (int64_t)(((value ^ flip) & (is_vacant - 1)) | is_vacant << 63);
        common_bits &= value | is_vacant;
        best = word > best ? word : best;
    }
    return common_bits ? (Value)best ^ flip : 0;
}

static inline bool is_same_value(Value a, Value b)
{
    return a == b || ((setl_is_object(a) || setl_is_object(b)) && setl_same(a, b));
}

bool setl_shaped_in_range(Value map, Value wanted)
{
    const ShapedMap *own = as_shaped(map);
    for (size_t i = 0; wanted != SETL_OM && i < own->shape->count; i++)
        if (is_same_value(own->values[i], wanted))
            return true;
    return false;
}

bool setl_shaped_same(Value a, Value b)
{
    const ShapedMap *left = as_shaped(a), *right = as_shaped(b);
    const MapShape *shape = left->shape;
    if (shape != right->shape)
        return setl_shaped_order(a, b) == 0;
    for (size_t i = 0; i < shape->count; i++)
        if (!is_same_value(left->values[i], right->values[i]))
            return false;
    return true;
}

static inline size_t next_filled(const ShapedMap *map, size_t at)
{
    while (map->values[at] == SETL_OM)
        at++;
    return at;
}

int setl_shaped_order(Value a, Value b)
{
    const ShapedMap *left = as_shaped(a), *right = as_shaped(b);
    int order = 0;
    for (size_t i = 0, j = 0, rest = left->head.count; rest && !order; rest--, i++, j++) {
        i = next_filled(left, i);
        j = next_filled(right, j);
        Value key = left->shape->keys[i + 1], other = right->shape->keys[j + 1];
        order = key == other ? 0 : item_order(key, other);
        if (!order && left->values[i] != right->values[j])
            order = item_order(left->values[i], right->values[j]);
    }
    return order;
}

/* Taking a pair out of a map, with its key's image left where it is. */
#include "runtime/builtins.h"
#include "runtime/set/image_updates.h"
#include "runtime/set/map.h"

static OUT_OF_LINE Value less_in_general(Set *map, Value *place, Value value)
{
    Value result = setl_from_object(map);
    if (!map_place_has(map, place, value))
        return result;
    setl_retain(value); /* which one of the pairs may have lent */
    setl_map_forget_pairs(map);
    if (map_count_at(map, place) == 1) {
        result = setl_map_remove_at(map, place);
    } else {
        *place = setl_set_less(*place, value);
        map->head.count--;
    }
    setl_release(value);
    return result;
}

Value setl_map_less_pair(Set *map, Value key, Value value)
{
    Value *place = map_find(map, key);
    if (!place)
        return setl_from_object(map);
    if (!map_holds_image(map, place) || map_has_pairs(map) || setl_is_object(value))
        return less_in_general(map, place, value);
    size_t before = count_of(*place);
    if (!remove_from_image_quickly(place, value))
        return less_in_general(map, place, value);
    map->head.count -= (uint32_t)(before - count_of(*place));
    map->keyed.table.walks = 0;
    return setl_from_object(map);
}

static OUT_OF_LINE Value less_pair(Value map, Value key, Value value)
{
    if (setl_in_image(map, key, value) == SETL_FALSE)
        return map;
    Value pair = member_join(key, value);
    map = setl_set_less(map, pair);
    setl_release(pair);
    return map;
}

Value setl_image_less(Value map, Value key, Value value)
{
    if (!is_own_set(map) || form_of(as_set(map)) != FORM_MULTIMAP || key == SETL_OM)
        return less_pair(map, key, value);
    return setl_map_less_pair(set_for_update(map), member_packed(key), value);
}

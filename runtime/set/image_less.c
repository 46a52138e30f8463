/* `f{k} less:= x`, with the image left where it is. */
#include "runtime/builtins.h"
#include "runtime/set/map.h"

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
    Set *own = as_set(map);
    if (!setl_is_object_of(map, KIND_SET) || form_of(own) != FORM_MULTIMAP || is_shared(map) ||
        map_has_pairs(own) || key == SETL_OM)
        return less_pair(map, key, value);
    Value *place = map_find(own, member_packed(key));
    if (!place)
        return map;
    size_t before = map_count_at(own, place);
    if (before == 1)
        return less_pair(map, key, value);
    *place = setl_set_less(*place, value);
    own->head.count -= (uint32_t)(before - count_of(*place));
    own->hash = 0;
    return map;
}

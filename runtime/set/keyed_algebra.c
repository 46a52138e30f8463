/* Flat sets combine as their codes do, and multimaps image by image. */
#include "runtime/set/keyed_algebra.h"

#include "runtime/set/map.h"

/* Consumes both. */
static Value apply(Keep keep, Value a, Value b)
{
    switch (keep) {
    case UNION:
        return setl_set_union(a, b);
    case INTERSECTION:
        return setl_set_intersection(a, b);
    case DIFFERENCE:
        return setl_set_difference(a, b);
    default:
        return setl_set_symmetric_difference(a, b);
    }
}

/* Consumes the set. */
static Value take_codes(Value set)
{
    Value codes = setl_retain(as_set(set)->flat.codes);
    setl_release(set);
    return codes;
}

Value setl_flat_sets_combine(Keep keep, Value a, Value b)
{
    KeyLayout *layout = key_layout_retain(as_set(a)->flat.layout);
    Value left = take_codes(a), codes = apply(keep, left, take_codes(b));
    Value result = codes == SETL_EMPTY_SET ? codes : setl_flat_new(layout, codes);
    setl_key_layout_release(layout);
    return result;
}

/* Consumes `map`, which is empty or has one holder, and `other`, the image to combine with. */
static Value update_image(Keep keep, Value map, Value key, Value other)
{
    Value *place = has_form(map, FORM_MULTIMAP) ? setl_map_lend_image(map, key) : NULL;
    if (!place || !map_holds_image(as_set(map), place)) {
        Value image = setl_is_object(map) ? setl_map_image(as_set(map), key) : SETL_EMPTY_SET;
        return setl_map_set_image(map, key, apply(keep, image, other));
    }
    size_t before = count_of(*place);
    *place = apply(keep, *place, other);
    as_set(map)->head.count += (uint32_t)(count_of(*place) - before);
    return *place == SETL_EMPTY_SET ? setl_map_set_image(map, key, SETL_EMPTY_SET) : map;
}

typedef struct {
    Value set, key;
} Pairing;

static bool add_pair(Value value, void *context)
{
    Pairing *pairing = context;
    pairing->set =
        setl_set_with(pairing->set, setl_pair(setl_retain(pairing->key), setl_retain(value)));
    return true;
}

Value setl_set_with_image(Value set, Value key, Value values)
{
    if (values == SETL_EMPTY_SET)
        return set;
    bool is_ready =
        set == SETL_EMPTY_SET || (setl_is_object(set) && is_map(as_set(set)) && !is_shared(set));
    if (is_ready && key != SETL_OM && count_of(set) + count_of(values) <= SET_COUNT_MAX)
        return update_image(UNION, set, member_packed(key), values);
    Pairing pairing = {set, key};
    setl_set_each(values, add_pair, &pairing);
    setl_release(values);
    return pairing.set;
}

/* The keys of the smaller are walked. Either the larger is updated at each, or the result is built
 * from the smaller's images. A few pairs are left to be added one by one, which may copy nothing.
 */
Value setl_multimaps_combine(Keep keep, Value a, Value b)
{
    bool walks_a = count_of(a) <= count_of(b);
    bool builds = walks_a ? !(keep & KEEP_RIGHT_ONLY) : keep == INTERSECTION;
    Value small = walks_a ? a : b, large = walks_a ? b : a;
    if (count_of(small) < 2 * (size_t)as_set(small)->keyed.table.used ||
        (!builds && is_shared(large) && count_of(small) < count_of(large) / WHOLE_FRACTION))
        return 0;
    Value steady = setl_map_steady(as_set(small));
    Value result = builds ? SETL_EMPTY_SET : setl_set_unshare(large);
    Set *walked = as_set(steady);
    for (Cursor at = {0}; table_next(&walked->keyed.table, &at);) {
        Value key = map_key(walked, at.key), image = setl_map_image(walked, key);
        result = builds ? setl_map_set_image(result, key,
                                             apply(keep, image, setl_map_image(as_set(large), key)))
                        : update_image(keep, result, key, image);
        setl_release(key);
    }
    members_release((Value[]){steady, small, large}, builds ? 3 : 2);
    return result;
}

/* Flat sets combine as their codes do, and multimaps image by image. */
#include "runtime/set/keyed_algebra.h"

#include "runtime/builtins.h"
#include "runtime/set/image_updates.h"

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

/* Consumes both. A union of bits needs no new cell. */
static ALWAYS_INLINE Value combine_images(Keep keep, Value a, Value b)
{
    if (keep != UNION)
        return apply(keep, a, b);
    if (!setl_is_object(a) && !setl_is_object(b) && mask_tag(a) == mask_tag(b))
        return a | b;
    WideMask *wide = as_wide(a);
    if (!has_form(a, FORM_WIDE) || is_shared(a) || !lines_up_with(b, wide))
        return setl_set_union(a, b);
    uint32_t count = 0;
#pragma GCC unroll 8
    for (int at = 0; at < WIDE_WORDS; at++)
        count += (uint32_t)__builtin_popcountll(wide->words[at] |= lined_word(b, at));
    wide_forget_order(wide);
    wide->head.count = count;
    wide->hash = 0;
    setl_release(b);
    return a;
}

/* Consumes `map`, which is empty or has one holder, and `other`, the image to combine with. */
static Value update_image(Keep keep, Value map, Value key, Value other)
{
    Value *place = has_form(map, FORM_MULTIMAP) ? setl_map_lend_image(map, key) : NULL;
    if (!place && has_form(map, FORM_MULTIMAP) && !(keep & KEEP_RIGHT_ONLY)) {
        setl_release(other);
        return map;
    }
    if (!place || !map_holds_image(as_set(map), place)) {
        Value image = setl_is_object(map) ? setl_map_image(as_set(map), key) : SETL_EMPTY_SET;
        return setl_map_set_image(map, key, apply(keep, image, other));
    }
    size_t before = count_of(*place);
    *place = combine_images(keep, *place, other);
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

static Value image_in(const Set *map, Value *place)
{
    return map_holds_image(map, place)
               ? setl_retain(*place)
               : setl_set_with(SETL_EMPTY_SET, setl_retain(*map_lone_value(map, place)));
}

/* Consumes `map`, which is empty or has one holder, and combines it with the pairs at a place of
 * another. */
static Value update_at(Keep keep, Value map, Value key, const Set *other, Value *place)
{
    if (map_count_at(other, place) > 1 || keep == SYMMETRIC_DIFFERENCE)
        return update_image(keep, map, key, image_in(other, place));
    Value value = map_value_at(other, place, 0);
    if (keep == UNION)
        return setl_map_add(map, key, setl_retain(value));
    return map == SETL_EMPTY_SET ? map : setl_map_less_pair(set_for_update(map), key, value);
}

/* Consumes `large`, which has one holder. */
static Value update_by_keys(Keep keep, Value large, const Set *small)
{
    for (Cursor at = {0}; table_next(&small->keyed.table, &at);) {
        Value key = map_key(small, at.key);
        large = update_at(keep, large, key, small, at.place);
        setl_release(key);
    }
    return large;
}

/* What is kept of the pairs at a place of `small`, given those at one of `large` or NULL. */
static Value kept_at(Keep keep, const Set *small, Value *place, const Set *large, Value *other)
{
    if (other && map_count_at(small, place) > 1)
        return apply(keep, image_in(small, place), image_in(large, other));
    bool is_common = other && map_place_has(large, other, map_value_at(small, place, 0));
    return keep & (is_common ? KEEP_COMMON : KEEP_LEFT_ONLY) ? image_in(small, place)
                                                             : SETL_EMPTY_SET;
}

static Value build_by_keys(Keep keep, const Set *small, const Set *large)
{
    Value result = SETL_EMPTY_SET;
    for (Cursor at = {0}; table_next(&small->keyed.table, &at);) {
        Value key = map_key(small, at.key);
        Value kept = kept_at(keep, small, at.place, large, map_find(large, key));
        if (kept != SETL_EMPTY_SET)
            result = setl_map_set_image(result, key, kept);
        setl_release(key);
    }
    return result;
}

/* The keys of the smaller are walked. Either the larger is updated at each, or the result is built
 * from the smaller's images. A few pairs are left to be added one by one, which may copy nothing.
 * What comes from a plain map alone is likewise left to become one. */
Value setl_multimaps_combine(Keep keep, Value a, Value b)
{
    bool walks_a = count_of(a) <= count_of(b);
    bool builds = walks_a ? !(keep & KEEP_RIGHT_ONLY) : keep == INTERSECTION;
    Value small = walks_a ? a : b, large = walks_a ? b : a;
    if (!has_form(builds ? small : large, FORM_MULTIMAP) ||
        (!builds && is_shared(large) && count_of(small) < count_of(large) / WHOLE_FRACTION))
        return 0;
    Value steady = setl_map_steady(as_set(small));
    Value result = builds ? build_by_keys(keep, as_set(steady), as_set(large))
                          : update_by_keys(keep, setl_set_unshare(large), as_set(steady));
    members_release((Value[]){steady, small, large}, builds ? 3 : 2);
    return result;
}

size_t setl_maps_common(Value small, Value large, size_t enough)
{
    Value steady = setl_map_steady(as_set(small));
    const Set *walked = as_set(steady), *searched = as_set(large);
    size_t count = 0;
    for (Cursor at = {0}; count < enough && table_next(&walked->keyed.table, &at);) {
        Value key = map_key(walked, at.key), *other = map_find(searched, key);
        setl_release(key);
        if (!other)
            continue;
        if (map_count_at(walked, at.place) == 1)
            count += map_place_has(searched, other, map_value_at(walked, at.place, 0));
        else if (map_holds_image(searched, other))
            count += (size_t)setl_small_value(setl_common_count(*at.place, *other));
        else
            count += setl_set_has(*at.place, *map_lone_value(searched, other));
    }
    setl_release(steady);
    return count;
}

static bool place_includes(const Set *whole, Value *place, const Set *part, Value *other)
{
    if (map_count_at(part, other) == 1)
        return map_place_has(whole, place, map_value_at(part, other, 0));
    if (map_count_at(whole, place) != map_count_at(part, other))
        return map_holds_image(whole, place) && setl_set_is_part(*other, *place);
    return setl_set_same(*other, *place);
}

bool setl_map_includes(Value whole, Value part)
{
    Value steady = setl_map_steady(as_set(part));
    const Set *walked = as_set(steady), *searched = as_set(whole);
    bool includes = true;
    for (Cursor at = {0}; includes && table_next(&walked->keyed.table, &at);) {
        Value key = map_key(walked, at.key), *place = map_find(searched, key);
        setl_release(key);
        includes = place && place_includes(searched, place, walked, at.place);
    }
    setl_release(steady);
    return includes;
}

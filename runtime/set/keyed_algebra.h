/* Algebra on sets that are made of other sets, without making their members. */
#ifndef SETL_SET_KEYED_ALGEBRA_H
#define SETL_SET_KEYED_ALGEBRA_H

#include "runtime/set/algebra.h"

/* Each consumes both operands, unless it gives 0. The codes of flat sets must line up. */
Value setl_flat_sets_combine(Keep keep, Value a, Value b);
Value setl_multimaps_combine(Keep keep, Value a, Value b);

/* How many pairs two maps have in common. It may stop once it has counted `enough`. */
size_t setl_maps_common(Value small, Value large, size_t enough);

/* Has one map all the pairs of another? */
bool setl_map_includes(Value whole, Value part);

/* Consumes `set` and `values`, and adds a pair of `key` with each of those. */
MUST_USE Value setl_set_with_image(Value set, Value key, Value values);

/* Are both flat, with the same code for each key? */
static inline bool codes_line_up(Value a, Value b)
{
    return has_form(a, FORM_FLAT) && has_form(b, FORM_FLAT) &&
           setl_key_layouts_agree(as_set(a)->flat.layout, as_set(b)->flat.layout);
}

/* Are both maps, and is one a multimap? */
static inline bool images_line_up(Value a, Value b)
{
    return setl_is_object(a | b) && is_map(as_set(a)) && is_map(as_set(b)) &&
           (has_form(a, FORM_MULTIMAP) || has_form(b, FORM_MULTIMAP));
}

static inline Value combine_keyed(Keep keep, Value a, Value b)
{
    if (images_line_up(a, b))
        return setl_multimaps_combine(keep, a, b);
    return codes_line_up(a, b) ? setl_flat_sets_combine(keep, a, b) : 0;
}

#endif

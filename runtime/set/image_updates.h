/* The commonest changes to an image, where it is: to a mask, or to a set with one holder that needs
 * no other cell. Each takes a word that is not om, and is false if it has done nothing. */
#ifndef SETL_SET_IMAGE_UPDATES_H
#define SETL_SET_IMAGE_UPDATES_H

#include "runtime/set/map.h"
#include "runtime/set/quick.h"

static ALWAYS_INLINE bool map_place_has(const Set *map, Value *place, Value value)
{
    return map_holds_image(map, place) ? set_has_quickly(*place, value)
                                       : setl_same(*map_lone_value(map, place), value);
}

/* For a map that is about to be updated. It borrows the key, which is packed, and the value. */
MUST_USE Value setl_map_less_pair(Set *map, Value key, Value value);

static ALWAYS_INLINE bool is_own_set(Value v)
{
    return setl_is_object_of(v, KIND_SET) && !is_shared(v);
}

static ALWAYS_INLINE bool is_few_integers(const Set *set)
{
    return form_of(set) == FORM_WORDS && set->head.members == set->own &&
           setl_is_small(set->own[0]);
}

static ALWAYS_INLINE bool is_above_masks(Value integer)
{
    return (int64_t)integer >= (int64_t)setl_small(MASK_WIDTH);
}

/* The image is left with some member, and in its form. */
static ALWAYS_INLINE bool remove_from_image_quickly(Value *place, Value value)
{
    if (setl_is_mask(*place) && !(*place & MASK_SIGNED)) {
        Value rest = *place & ~mask_bit(*place, value);
        *place = rest == SETL_EMPTY_SET ? *place : rest;
        return rest != SETL_EMPTY_SET;
    }
    Set *set = as_set(*place);
    if (!is_own_set(*place) || !is_few_integers(set))
        return false;
    size_t count = set->head.count, kept = 0;
    Value *words = set->own;
    size_t left = count - (words[count - 1] == value);
    if (!left || !is_above_masks(words[left - 1]))
        return false;
    for (size_t i = 0; i < count; i++)
        kept += (words[kept] = words[i]) != value;
    set->head.ordered = set->head.count = (uint32_t)kept;
    set->hash = 0;
    return true;
}

#endif

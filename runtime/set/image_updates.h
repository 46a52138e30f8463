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

/* It goes over all the slots, so as to take no branch on how many are in use. */
static ALWAYS_INLINE void add_in_whole_cell(Set *array, Value integer)
{
    size_t count = array->head.count;
    Value *words = array->own;
    unsigned lesser = 0;
#pragma GCC unroll 8
    for (size_t i = OWN_MEMBERS - 1; i--;)
        lesser = 2 * lesser + ((int64_t)words[i] < (int64_t)integer);
    size_t at = (size_t)__builtin_popcount(lesser & ((1U << count) - 1));
    if (UNLIKELY((at < count) & (words[at] == integer)))
        return;
#pragma GCC unroll 8
    for (size_t i = OWN_MEMBERS - 1; i > 0; i--)
        words[i] = words[i - (i > at)];
    words[at] = integer;
    array->head.ordered = array->head.count = (uint32_t)count + 1;
}

/* For a set with one holder. */
static ALWAYS_INLINE bool add_to_few_words(Set *set, Value member)
{
    size_t count = set->head.count;
    if (count >= FITTED_MAX || !array_has_lane(set, member) || count == set->capacity)
        return false;
    set->hash = 0;
    if (set->capacity == OWN_MEMBERS && set->head.members == set->own && setl_is_small(member))
        add_in_whole_cell(set, member);
    else
        few_words_add(set, member);
    return true;
}

/* For up to OWN_MEMBERS in the cell, and not the only one. Some are read or moved twice, so as to
 * take no branch on how many there are. */
static ALWAYS_INLINE void remove_from_cell(Set *array, Value member)
{
    size_t count = array->head.count;
    Value *words = array->own;
    unsigned found = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < OWN_MEMBERS; i++)
        found |= (unsigned)(words[i * count / OWN_MEMBERS] == member) << i;
    if (!found)
        return;
    size_t at = (size_t)__builtin_ctz(found) * count / OWN_MEMBERS;
#pragma GCC unroll 8
    for (size_t i = 0; i < OWN_MEMBERS; i++) {
        size_t to = i * (count - 1) / OWN_MEMBERS;
        words[to] = words[to + (to >= at)];
    }
    array->head.ordered = array->head.count = (uint32_t)count - 1;
    array->hash = 0;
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
    if (!is_own_set(*place) || !is_few_integers(set) || set->head.count > OWN_MEMBERS)
        return false;
    size_t left = set->head.count - (set->own[set->head.count - 1] == value);
    if (!left || !is_above_masks(set->own[left - 1]))
        return false;
    remove_from_cell(set, value);
    return true;
}

#endif

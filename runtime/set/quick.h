/* The commonest cases of searching and extending a set, for a member that is a word. They are
 * inline in the operations on sets and in those on the images of maps. */
#ifndef SETL_SET_QUICK_H
#define SETL_SET_QUICK_H

#include "runtime/set/fitted.h"
#include "runtime/set/wide.h"

static ALWAYS_INLINE bool set_has_quickly(Value set, Value member)
{
    if (!setl_is_object(set))
        return (set & mask_bit(set, member)) != 0;
    if (form_of(as_set(set)) == FORM_WIDE && !setl_is_object(member))
        return wide_contains(as_wide(set), member);
    if (form_of(as_set(set)) == FORM_BITSET)
        return bitset_contains(&as_set(set)->bits, member);
    if (form_of(as_set(set)) != FORM_WORDS || count_of(set) > FITTED_MAX || setl_is_object(member))
        return setl_set_has(set, member);
    const Value *words = as_set(set)->head.members;
    return count_of(set) <= OWN_MEMBERS ? eight_words_have(words, count_of(set), member)
                                        : few_words_have(words, count_of(set), member);
}

static ALWAYS_INLINE void add_bit(Set *set, uint64_t *word, unsigned bit)
{
    set->head.count += !(*word >> bit & 1);
    *word |= UINT64_C(1) << bit;
}

static ALWAYS_INLINE bool wide_add(Set *set, Value member)
{
    WideMask *wide = (WideMask *)set;
    uint64_t place = wide_place(wide->base, member);
    if (place >= WIDE_BITS || set->head.ordered || wide->base == CHARACTER_BASE)
        return false;
    add_bit(set, &wide->words[place / 64], place % 64);
    return true;
}

static ALWAYS_INLINE bool bitset_add(Set *set, Value integer)
{
    Bitset *bits = &set->bits;
    int64_t n = setl_small_value(integer);
    uint64_t at = (uint64_t)((n >> 6) - bits->base);
    if (at >= bits->size)
        return false;
    add_bit(set, &bits->words[at], n & 63);
    set->head.ordered = 0;
    bits->skip = at < bits->skip ? (uint32_t)at : bits->skip;
    return true;
}

/* Adds a word that is not om to a set that has one holder and is not full. False if that takes
 * more than a bit or a slot. */
static ALWAYS_INLINE bool set_add_quickly(Set *set, Value member)
{
    set->hash = 0;
    if (form_of(set) == FORM_WORDS)
        return array_append(set, member);
    if (form_of(set) == FORM_WIDE)
        return wide_add(set, member);
    return form_of(set) == FORM_BITSET && setl_is_small(member) && bitset_add(set, member);
}

#endif

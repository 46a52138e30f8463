/* Keys that are sets of two or three integers, as the edges of a graph are. Sets of one size order
 * as the tuples of their members do, so those members can be the leaves of a flat key. */
#ifndef SETL_SET_SET_KEYS_H
#define SETL_SET_SET_KEYS_H

#include "runtime/set/wide.h"

enum { SET_KEY_MEMBERS_MAX = 3 };

/* Fewer do not repay a layout. */
enum { SET_KEYS_MIN = 24 };

static inline bool is_set_key(Value key)
{
    if (!setl_is_object_of(key, KIND_SET) || count_of(key) - 2 > SET_KEY_MEMBERS_MAX - 2)
        return false;
    return is_wide_of_integers(key) ||
           (has_form(key, FORM_WORDS) && setl_is_small(as_set(key)->head.members[0]));
}

/* Which words its few members are in is hard to predict. */
static ALWAYS_INLINE void spell_few_bits(const WideMask *wide, size_t count, Value *members)
{
    unsigned filled = 0;
#pragma GCC unroll 8
    for (unsigned at = 0; at < WIDE_WORDS; at++)
        filled |= (unsigned)(wide->words[at] != 0) << at;
    uint64_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        int at = __builtin_ctz(filled);
        uint64_t word = wide->words[at] & ~taken, is_last = !(word & (word - 1));
        members[i] = setl_small(((int64_t)wide->base + at) * 64 + __builtin_ctzll(word));
        taken = (taken | (word & -word)) & (is_last - 1);
        filled ^= (unsigned)is_last << at;
    }
}

/* Writes the members in order, borrowed. False unless it is a set of so many. */
static ALWAYS_INLINE bool set_key_leaves(Value key, size_t count, Value *leaves)
{
    if (setl_kind(key) != KIND_SET || count_of(key) != count)
        return false;
    if (!setl_is_object(key)) {
        mask_spell(key, leaves);
        return true;
    }
    if (is_wide_of_integers(key)) {
        spell_few_bits(as_wide(key), count, leaves);
        return true;
    }
    const SetHead *head = &as_set(key)->head;
    for (size_t i = 0; i < count; i++)
        leaves[i] = i < head->ordered ? head->members[i] : setl_set_member(key, i);
    return true;
}

#endif

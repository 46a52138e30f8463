/* Whether two tuples match item by item. `=` and identity differ only in what they ask of items. */
#ifndef SETL_VALUE_TUPLE_MATCH_H
#define SETL_VALUE_TUPLE_MATCH_H

#include "runtime/value/items.h"

typedef bool ItemsMatch(Value a, Value b);

__attribute__((always_inline)) static inline bool
match_in_layouts(const Tuple *a, Layout left, const Tuple *b, Layout right, ItemsMatch *match)
{
    for (size_t i = 0; i < a->length; i++)
        if (!match(setl_item_load(a->items, left, i), setl_item_load(b->items, right, i)))
            return false;
    return true;
}

/* As the nodes of trees are. */
static inline bool are_in_words(const Tuple *a, const Tuple *b)
{
    return (setl_layout_of(a) | setl_layout_of(b)) == LAYOUT_WORDS;
}

/* For two of one length, which are not both in words. `match` is symmetric. A literal and a list
 * of integers often meet, and get a loop of their own. */
__attribute__((always_inline)) static inline bool
match_in_any_layouts(const Tuple *a, const Tuple *b, ItemsMatch *match)
{
    const Tuple *raw = setl_layout_of(a) == LAYOUT_WORDS ? b : a, *other = raw == a ? b : a;
    Layout left = setl_layout_of(raw), right = setl_layout_of(other);
    if (left == right && setl_layout_is_raw(left) && left != LAYOUT_REALS)
        return setl_items_are_identical(a, b);
    if (left == LAYOUT_INT32 && right == LAYOUT_WORDS)
        return match_in_layouts(raw, LAYOUT_INT32, other, LAYOUT_WORDS, match);
    return match_in_layouts(raw, left, other, right, match);
}

#endif

/* The items of a tuple in each layout: which layout holds what, and moving items between them. */
#ifndef SETL_ITEMS_H
#define SETL_ITEMS_H

#include "runtime/value/layout.h"

static inline bool setl_layout_is_integral(Layout layout)
{
    return layout == LAYOUT_INT8 || layout == LAYOUT_INT32;
}

static inline bool setl_layout_holds(Layout layout, Value item)
{
    switch (layout) {
    case LAYOUT_INT32:
        return setl_small((int32_t)setl_small_value(item)) == item;
    case LAYOUT_INT8:
        return setl_small((int8_t)setl_small_value(item)) == item;
    case LAYOUT_BOOLEANS:
        return item == SETL_TRUE || item == SETL_FALSE;
    case LAYOUT_REALS:
        return (item & 3) == TAG_REAL || setl_is_object_of(item, KIND_REAL);
    default:
        return true;
    }
}

/* The layout for a tuple that starts with `item`. Integers are given bytes only on the compiler's
 * advice, since most outgrow them and code is fastest on the layout that it expects. */
static inline Layout setl_layout_for(Value item)
{
    if (setl_is_small(item))
        return setl_layout_holds(LAYOUT_INT32, item) ? LAYOUT_INT32 : LAYOUT_WORDS;
    if (setl_layout_holds(LAYOUT_REALS, item))
        return LAYOUT_REALS;
    return setl_layout_holds(LAYOUT_BOOLEANS, item) ? LAYOUT_BOOLEANS : LAYOUT_WORDS;
}

/* The narrowest that holds all that either does. */
static inline Layout setl_layout_join(Layout a, Layout b)
{
    if (a == b)
        return a;
    return setl_layout_is_integral(a) && setl_layout_is_integral(b) ? LAYOUT_INT32 : LAYOUT_WORDS;
}

/* The item is borrowed. A real may be boxed on the way, and is then left to the collector. */
static inline Value setl_item_load(const void *items, Layout layout, size_t offset)
{
    switch (layout) {
    case LAYOUT_INT32:
        return setl_small(((const int32_t *)items)[offset]);
    case LAYOUT_INT8:
        return setl_small(((const int8_t *)items)[offset]);
    case LAYOUT_BOOLEANS:
        return setl_boolean(((const bool *)items)[offset]);
    case LAYOUT_REALS:
        return setl_real(((const double *)items)[offset]);
    default:
        return ((const Value *)items)[offset];
    }
}

/* The layout must hold the item. Nothing is counted. */
static inline void setl_item_store(void *items, Layout layout, size_t offset, Value item)
{
    switch (layout) {
    case LAYOUT_INT32:
        ((int32_t *)items)[offset] = (int32_t)setl_small_value(item);
        break;
    case LAYOUT_INT8:
        ((int8_t *)items)[offset] = (int8_t)setl_small_value(item);
        break;
    case LAYOUT_BOOLEANS:
        ((bool *)items)[offset] = item == SETL_TRUE;
        break;
    case LAYOUT_REALS:
        ((double *)items)[offset] = setl_real_value(item);
        break;
    default:
        ((Value *)items)[offset] = item;
    }
}

/* Where the item at `offset` lies. */
static inline void *setl_item_address(const Tuple *tuple, size_t offset)
{
    return (char *)tuple->items + (offset << setl_layout_shift(setl_layout_of(tuple)));
}

bool setl_layout_holds_all(Layout layout, const Value *words, size_t count);

/* Copies `count` items of `from`, from offset `start`, into another layout that holds them. */
void setl_items_convert(void *to, Layout layout, const Tuple *from, size_t start, size_t count);

/* For two raw tuples of one layout and length. */
static inline bool setl_items_are_identical(const Tuple *a, const Tuple *b)
{
    return !memcmp(a->items, b->items, (size_t)a->length << setl_layout_shift(setl_layout_of(a)));
}

#endif

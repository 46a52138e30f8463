/* The items of a tuple in each layout: which layout holds what, and moving items between them. */
#ifndef SETL_ITEMS_H
#define SETL_ITEMS_H

#include "runtime/value/flat_records.h"

static inline bool setl_layout_is_integral(Layout layout)
{
    return layout == LAYOUT_INT8 || layout == LAYOUT_INT32;
}

/* The words of an item that may have a count. */
static inline size_t setl_counted_words(Layout layout)
{
    return layout >= LAYOUT_COUNTED_RECORDS ? setl_record_width(layout) : layout == LAYOUT_WORDS;
}

/* Must the collector look at the items? A real in a word may be boxed. */
static inline bool setl_layout_is_scanned(Layout layout)
{
    return layout == LAYOUT_WORDS || setl_fields_of(layout) >= FIELDS_UNCOUNTED;
}

static inline bool setl_layout_is_numeric(Layout layout)
{
    return setl_layout_is_integral(layout) || layout == LAYOUT_REALS;
}

static inline bool setl_is_real(Value item)
{
    return (item & 3) == TAG_REAL || setl_is_object_of(item, KIND_REAL);
}

static inline bool setl_layout_holds(Layout layout, Value item)
{
    switch (layout) {
    case LAYOUT_WORDS:
        return true;
    case LAYOUT_INT32:
        return setl_small((int32_t)setl_small_value(item)) == item;
    case LAYOUT_INT8:
        return setl_small((int8_t)setl_small_value(item)) == item;
    case LAYOUT_BOOLEANS:
        return item == SETL_TRUE || item == SETL_FALSE;
    case LAYOUT_REALS:
        return setl_is_real(item) || setl_small((int32_t)setl_small_value(item)) == item;
    default:
        return setl_records_hold(layout, item);
    }
}

/* The layout for a tuple that starts with `item`. Integers are given bytes only on the compiler's
 * advice, since most outgrow them and code is fastest on the layout that it expects. */
static inline Layout setl_layout_for(Value item)
{
    if (setl_is_small(item))
        return setl_layout_holds(LAYOUT_INT32, item) ? LAYOUT_INT32 : LAYOUT_WORDS;
    if (setl_is_real(item))
        return LAYOUT_REALS;
    return setl_layout_holds(LAYOUT_BOOLEANS, item) ? LAYOUT_BOOLEANS : LAYOUT_WORDS;
}

/* The narrowest that holds all that either does. */
static inline Layout setl_layout_join(Layout a, Layout b)
{
    if (a == b)
        return a;
    if (!setl_layout_is_numeric(a) || !setl_layout_is_numeric(b))
        return LAYOUT_WORDS;
    return a == LAYOUT_REALS || b == LAYOUT_REALS ? LAYOUT_REALS : LAYOUT_INT32;
}

/* The item is borrowed. A real may be boxed on the way and a record is built, and those are left to
 * the collector. */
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
        return setl_number_of_bits(setl_bits_at(items, offset));
    case LAYOUT_WORDS:
        return ((const Value *)items)[offset];
    default:
        return setl_record_whole((const Value *)items + offset * setl_record_width(layout), layout);
    }
}

/* The layout must hold the item. It takes over the item's count, and does not look at what it
 * replaces. */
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
        memcpy((double *)items + offset, &(uint64_t){setl_bits_of_number(item)}, sizeof(double));
        break;
    case LAYOUT_WORDS:
        ((Value *)items)[offset] = item;
        break;
    default:
        setl_record_spread((Value *)items + offset * setl_record_width(layout), layout, item);
        setl_release(item);
    }
}

/* Where the item at `offset` lies. */
static inline void *setl_item_address(const Tuple *tuple, size_t offset)
{
    return (char *)tuple->items + offset * setl_layout_bytes(setl_layout_of(tuple));
}

bool setl_layout_holds_all(Layout layout, const Value *words, size_t count);

/* Is it in the layout of reals, with no integer among them? */
bool setl_items_are_reals(const Tuple *tuple);

/* Copies `count` items of `from`, from offset `start`, into another layout that holds them. The
 * copies have counts of their own. */
void setl_items_convert(void *to, Layout layout, const Tuple *from, size_t start, size_t count);

void setl_items_reverse(void *items, Layout layout, size_t count);

/* For two raw tuples of one layout and length. */
static inline bool setl_items_are_identical(const Tuple *a, const Tuple *b)
{
    return !memcmp(a->items, b->items, a->length * setl_layout_bytes(setl_layout_of(a)));
}

#endif

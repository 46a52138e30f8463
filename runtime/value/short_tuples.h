/* The shortest ways to make and fill a tuple in a cell. Searches copy, slice and join short tuples
 * at every step, so these make no call but the last, and their callers save no registers. Each is
 * for a layout of single items, and a function that cannot use them goes on in the general way. */
#ifndef SETL_SHORT_TUPLES_H
#define SETL_SHORT_TUPLES_H

#include "runtime/value/tuple_storage.h"

#define OUT_OF_LINE __attribute__((noinline))
#define IN_LINE __attribute__((always_inline)) static inline

/* The logarithm of an item's bytes. */
IN_LINE unsigned item_shift(unsigned layout)
{
#define LAYOUT(id, shift, name) | (shift) << 4 * LAYOUT_##id
    return (0 TUPLE_LAYOUTS) >> 4 * layout & 3;
#undef LAYOUT
}

/* An empty tuple with room for `count` items, or NULL if that would take a call. */
IN_LINE Tuple *cell_for(unsigned layout, size_t count)
{
    if (UNLIKELY(layout >= LAYOUT_COUNT))
        return NULL;
    size_t granules = setl_granules(sizeof(Tuple) + (count << item_shift(layout)));
    if (!setl_has_cell(granules))
        return NULL;
    Tuple *tuple = setl_take_cell(KIND_TUPLE, layout, granules);
    tuple->length = 0;
    tuple->capacity = (uint32_t)((granules * GRANULE_BYTES - sizeof(Tuple)) >> item_shift(layout));
    tuple->items = tuple->own;
    return tuple;
}

/* As with_items, for words, and where a count may wrap. */
Value setl_tuple_with_words(Tuple *to, const Value *words, size_t count);

IN_LINE Value with_words(Tuple *to, const Value *words, size_t count)
{
    enum { WORTH_SCANNING = 6 };
    Value *end = to->items + to->length;
    if (count < WORTH_SCANNING || setl_is_object(words[0]) || setl_scan_items(words, count, end))
        for (size_t i = 0; i < count; i++) {
            end[i] = words[i];
            if (!setl_is_object(end[i]))
                continue;
            if (UNLIKELY(setl_object(end[i])->holders == UINT32_MAX)) {
                to->length += (uint32_t)i;
                return setl_tuple_with_words(to, words + i, count - i);
            }
            setl_object(end[i])->holders++;
        }
    to->length += (uint32_t)count;
    if (count && UNLIKELY(words[count - 1] == SETL_OM))
        return setl_tuple_trim(setl_from_object(to));
    return setl_from_object(to);
}

/* Adds a few items of a tuple in the same layout to one that has the room, and trims that. */
IN_LINE Value with_items(Tuple *to, unsigned layout, const Tuple *from, size_t start, size_t count)
{
    if (layout == LAYOUT_WORDS)
        return with_words(to, from->items + start, count);
    unsigned shift = item_shift(layout);
    size_t length = to->length;
    to->length = (uint32_t)(length + count);
    copy_few_bytes((char *)to->items + (length << shift),
                   (const char *)from->items + (start << shift), count << shift);
    return setl_from_object(to);
}

#endif

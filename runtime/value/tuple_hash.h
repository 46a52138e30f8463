/* Hashing the items of a tuple that cannot be packed, inline for the searches of tables. */
#ifndef SETL_VALUE_TUPLE_HASH_H
#define SETL_VALUE_TUPLE_HASH_H

#include "runtime/value/items.h"
#include "runtime/value/text_hash.h"

/* A plain tuple has no Objects. */
static inline uint64_t item_digest(const Tuple *tuple, Layout layout, size_t offset, bool is_plain)
{
    Value item = setl_item_load(tuple->items, layout, offset);
    return is_plain || !setl_is_object(item) ? item : setl_digest(item);
}

/* For one that is no row. Each step takes four items, and only one of its products waits for the
 * step before. */
__attribute__((always_inline)) static inline uint64_t
digest_of_items(const Tuple *tuple, size_t length, Layout layout, bool is_plain)
{
    uint64_t state = ROOT_3 + length * ROOT_7;
    size_t i = 0;
    for (; i + 4 <= length; i += 4) {
        uint64_t front = fold(item_digest(tuple, layout, i, is_plain) ^ ROOT_3,
                              item_digest(tuple, layout, i + 1, is_plain) ^ ROOT_5);
        uint64_t back = fold(item_digest(tuple, layout, i + 2, is_plain) ^ ROOT_7,
                             item_digest(tuple, layout, i + 3, is_plain) ^ ROOT_3);
        state = fold(state ^ front, back ^ ROOT_5);
    }
    if (i + 2 <= length)
        state = fold(item_digest(tuple, layout, i, is_plain) ^ ROOT_5,
                     item_digest(tuple, layout, i + 1, is_plain) ^ state);
    if (length % 2)
        state = absorb(state, item_digest(tuple, layout, length - 1, is_plain));
    return state;
}

__attribute__((always_inline)) static inline uint64_t hash_items(const Tuple *tuple, size_t length,
                                                                 Layout layout, bool is_plain)
{
    return setl_hash_word(digest_of_items(tuple, length, layout, is_plain));
}

/* A row has four or more items, all integers of 32 bits. It is hashed as it would lie in that
 * layout, two items to a word. */
enum { ROW_LENGTH_MIN = 4 };

/* `strays` gains a bit unless both are such integers. */
__attribute__((always_inline)) static inline uint64_t two_of_row(const Tuple *tuple, Layout layout,
                                                                 size_t offset, uint64_t *strays)
{
    if (layout == LAYOUT_INT32)
        return text_word((const char *)tuple->items + offset * sizeof(int32_t));
    Value first = setl_item_load(tuple->items, layout, offset),
          second = setl_item_load(tuple->items, layout, offset + 1);
    if (layout != LAYOUT_INT8)
        *strays |= (first - setl_small(INT32_MIN)) | (second - setl_small(INT32_MIN));
    return (uint32_t)(first >> 1) | second >> 1 << 32;
}

/* False unless it is a row. No product waits for another, and the last may overlap. */
__attribute__((always_inline)) static inline bool digest_of_row(const Tuple *tuple, Layout layout,
                                                                uint64_t *digest)
{
    size_t last = tuple->length - (size_t)ROW_LENGTH_MIN;
    uint64_t sum = 0, strays = 0, left = ROOT_3, right = ROOT_5;
    for (size_t at = 0; at < last; at += ROW_LENGTH_MIN, left += ROOT_7, right += left)
        sum += fold(two_of_row(tuple, layout, at, &strays) ^ left,
                    two_of_row(tuple, layout, at + 2, &strays) ^ right);
    *digest = sum + last +
              fold(two_of_row(tuple, layout, last, &strays) ^ left,
                   two_of_row(tuple, layout, last + 2, &strays) ^ right);
    return !(strays & ~(UINT64_C(2) * UINT32_MAX));
}

#endif

/* Hashing the items of a tuple that cannot be packed, inline for the searches of tables. */
#ifndef SETL_VALUE_TUPLE_HASH_H
#define SETL_VALUE_TUPLE_HASH_H

#include "runtime/value/items.h"
#include "runtime/value/text_hash.h"

/* The word that an Object packs to, or else its hash. */
uint64_t setl_digest_of_item(Value object);

/* A plain tuple has no Objects. */
static inline uint64_t item_digest(const Tuple *tuple, Layout layout, size_t offset, bool is_plain)
{
    Value item = setl_item_load(tuple->items, layout, offset);
    return is_plain || !setl_is_object(item) ? item : setl_digest_of_item(item);
}

/* Each step takes four items, and only one of its products waits for the step before. */
__attribute__((always_inline)) static inline uint64_t hash_items(const Tuple *tuple, size_t length,
                                                                 Layout layout, bool is_plain)
{
    uint64_t state = absorb(ROOT_3, length);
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
    return setl_hash_word(state);
}

#endif

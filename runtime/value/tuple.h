/* Tuples, cheap to extend and to shorten at both ends. */
#ifndef SETL_TUPLE_H
#define SETL_TUPLE_H

#include "runtime/value/layout.h"

/* A tuple's items, borrowed, valid while this struct stays where it is and the tuple is
 * unchanged. */
typedef struct {
    const Value *items;
    size_t length;
    Value unpacked[3];
} TupleView;

static inline Value setl_packed_item(Value tuple, int offset)
{
    int bits = (tuple & 0xff) == TAG_PAIR ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
    int64_t field = (int64_t)(tuple << (offset * bits) >> (64 - bits));
    return setl_small(field - (INT64_C(1) << (bits - 1)));
}

static inline void setl_tuple_view(Value tuple, TupleView *view)
{
    if (setl_is_object(tuple)) {
        const Tuple *object = (const Tuple *)setl_object(tuple);
        view->items = object->items;
        view->length = object->length;
        return;
    }
    int length = (tuple & 0xff) == TAG_PAIR ? 2 : 3;
    for (int i = 0; i < length; i++)
        view->unpacked[i] = setl_packed_item(tuple, i);
    view->items = view->unpacked;
    view->length = (size_t)length;
}

/* The packed word for these items, or 0 if they have none. */
static inline Value setl_tuple_pack(const Value *items, size_t length)
{
    if (length != 2 && length != 3)
        return 0;
    int bits = length == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
    Value word = length == 2 ? TAG_PAIR : TAG_TRIPLE;
    for (int i = 0; i < (int)length; i++) {
        uint64_t field = (uint64_t)setl_small_value(items[i]) + (UINT64_C(1) << (bits - 1));
        if (!setl_is_small(items[i]) || field >> bits)
            return 0;
        word |= field << (64 - (i + 1) * bits);
    }
    return word;
}

#define TUPLE_LENGTH_MAX ((size_t)INT32_MAX)

static inline size_t setl_tuple_length(Value tuple)
{
    if (setl_is_object(tuple))
        return ((const Tuple *)setl_object(tuple))->length;
    return (tuple & 0xff) == TAG_PAIR ? 2 : 3;
}

/* The item at `offset` from 0, borrowed, or om past the end. */
static inline Value setl_tuple_item(Value tuple, size_t offset)
{
    if (offset >= setl_tuple_length(tuple))
        return SETL_OM;
    if (setl_is_object(tuple))
        return ((const Tuple *)setl_object(tuple))->items[offset];
    return setl_packed_item(tuple, (int)offset);
}

/* An empty tuple with room for `capacity` items. */
Value setl_tuple_new(size_t capacity);

/* Consumes the items. The result is packed if it can be, and never ends in om. */
Value setl_tuple_of(size_t count, const Value *items);
Value setl_pair(Value first, Value second);

/* Consumes both. Appends even an om, so a run of pushes that may end in one needs a trim. */
MUST_USE Value setl_tuple_push(Value tuple, Value item);
MUST_USE Value setl_tuple_trim(Value tuple);

/* Consumes `tuple`, and gives it with room to append `count` items. */
MUST_USE Value setl_tuple_reserve(Value tuple, size_t count);

/* Consumes `tuple`, and gives it as an Object with one holder and no flags. */
MUST_USE Value setl_tuple_unshare(Value tuple);

/* Consumes `tuple` and `item`, and stores the item at `offset` from 0, even past the end. */
MUST_USE Value setl_tuple_put(Value tuple, size_t offset, Value item);

/* Consumes both. */
MUST_USE Value setl_tuple_join(Value front, Value back);

/* Consumes `tuple`, and gives the `length` items from offset `start`, which it must have. */
MUST_USE Value setl_tuple_part(Value tuple, size_t start, size_t length);

/* Likewise, joined to the end of the part that has the first `front` items. */
MUST_USE Value setl_tuple_two_parts(Value tuple, size_t front, size_t start, size_t length);

/* Consumes `tuple`, and gives it without its first or last item, if it has any. */
MUST_USE Value setl_tuple_drop(Value tuple, bool is_first);

/* Consumes both tuples, and replaces the `length` items from offset `start`. `tuple` must have
 * them, unless there are none. */
MUST_USE Value setl_tuple_splice(Value tuple, size_t start, size_t length, Value replacement);

/* Borrows `tuple`, and gives `count` copies of it joined. */
Value setl_tuple_repeat(Value tuple, size_t count);

/* Consumes `tuple`. */
MUST_USE Value setl_tuple_reverse(Value tuple);

#endif

/* Tuples, cheap to extend and to shorten at both ends. */
#ifndef SETL_TUPLE_H
#define SETL_TUPLE_H

#include "runtime/value/layout.h"

enum { VIEW_ITEMS = 8 };

/* A tuple's items as words, borrowed, valid while this struct stays where it is and the tuple is
 * unchanged. Unless it is in words that costs its length, so use setl_tuple_item for a few of them.
 */
typedef struct {
    const Value *items;
    size_t length;
    Value unpacked[VIEW_ITEMS];
} TupleView;

/* items.c: what the functions below do for any layout but words. */
Value setl_raw_item(Value tuple, size_t offset);
void setl_raw_view(const Tuple *tuple, TupleView *view);
Value setl_raw_pack(const Tuple *tuple); /* of two or three items */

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
        if (setl_layout_of(object) != LAYOUT_WORDS)
            setl_raw_view(object, view);
        return;
    }
    int length = (tuple & 0xff) == TAG_PAIR ? 2 : 3;
    for (int i = 0; i < length; i++)
        view->unpacked[i] = setl_packed_item(tuple, i);
    view->items = view->unpacked;
    view->length = (size_t)length;
}

/* The items of an Object as borrowed words. In another layout they are left to the collector. */
const Value *setl_tuple_words(Value tuple);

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

/* Likewise, for the items of an Object. */
static inline Value setl_tuple_packed(const Tuple *tuple)
{
    if (tuple->length != 2 && tuple->length != 3)
        return 0;
    return setl_layout_of(tuple) == LAYOUT_WORDS ? setl_tuple_pack(tuple->items, tuple->length)
                                                 : setl_raw_pack(tuple);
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
    if (!setl_is_object(tuple))
        return setl_packed_item(tuple, (int)offset);
    const Tuple *object = (const Tuple *)setl_object(tuple);
    return setl_layout_of(object) == LAYOUT_WORDS ? object->items[offset]
                                                  : setl_raw_item(tuple, offset);
}

/* Is the item at an offset that it has om? This builds no record. */
bool setl_tuple_has_hole(Value tuple, size_t offset);

/* An empty tuple with room for `capacity` items. The first is in words. */
Value setl_tuple_new(size_t capacity);
Value setl_tuple_new_in(Layout layout, size_t capacity);

/* The `count` integers from `first` in steps of `step`, which are all small. */
Value setl_tuple_progression(int64_t first, int64_t step, size_t count);

/* Consumes the items. The result is packed if it can be, and never ends in om. */
Value setl_tuple_of(size_t count, const Value *items);
Value setl_pair(Value first, Value second);

/* Each consumes both, and appends even an om, so a run that may end in one needs a trim. The first
 * gives a tuple in words, and the second one in the layout that suits it. */
MUST_USE Value setl_tuple_push(Value tuple, Value item);
MUST_USE Value setl_tuple_append(Value tuple, Value item);
MUST_USE Value setl_tuple_trim(Value tuple);

/* Consumes `tuple`, and gives it with room to append `count` items. */
MUST_USE Value setl_tuple_reserve(Value tuple, size_t count);

/* Consumes a short tuple, and gives it in this layout if that holds its items. */
MUST_USE Value setl_tuple_lay_out(Value tuple, Layout layout);

/* Borrows an Object, and gives a copy with room for `more` items, which is 0 or 1. Gives 0 unless
 * the items lie in its cell. The second is for a tuple none of whose items is counted. */
Value setl_tuple_copy(Value tuple, size_t more);
Value setl_tuple_copy_flat(Value tuple, size_t more);

/* Consumes `tuple`, and gives it as an Object with one holder, and no flags but its layout. */
MUST_USE Value setl_tuple_unshare(Value tuple);

/* Likewise, and each item that is a container is a word, so that it can be updated where it lies.
 */
MUST_USE Value setl_tuple_with_places(Value tuple);

/* Consumes `tuple` and `item`, and stores the item at `offset` from 0, even past the end. */
MUST_USE Value setl_tuple_put(Value tuple, size_t offset, Value item);

/* Consumes both. */
MUST_USE Value setl_tuple_join(Value front, Value back);

/* Consumes `tuple`, and gives the `length` items from offset `start`, which it must have. */
MUST_USE Value setl_tuple_part(Value tuple, size_t start, size_t length);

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

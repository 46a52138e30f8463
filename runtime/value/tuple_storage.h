/* What the files that make and edit tuples share. storage.h says where items live.
 *
 * Invariant: only its one holder changes a tuple's layout, and gets a new tuple by that. So what
 * generated code has learnt about the layout of a value stays true. */
#ifndef SETL_TUPLE_STORAGE_H
#define SETL_TUPLE_STORAGE_H

#include "runtime/value/storage.h"
#include "runtime/value/tuple.h"

/* Up to this length, moving a tuple to a new cell is cheaper than planning how to avoid it. */
enum { SHORT_LENGTH = 32 };

enum { CELL_ROOM_MAX = FREE_LIST_MAX * GRANULE_BYTES - (int)sizeof(Tuple) };

void setl_tuple_check_length(size_t length);
Tuple *setl_tuple_new_in_block(Layout layout, size_t capacity);

/* Consumes `tuple`, and gives an updatable one of this layout, which must hold all its items. The
 * caller must fill the `inserted` slots that replace `removed` items from offset `start`. */
Tuple *setl_tuple_open_gap(Value tuple, Layout layout, size_t start, size_t removed,
                           size_t inserted);

/* Likewise, at the end. */
Tuple *setl_tuple_open_end(Value tuple, Layout layout, size_t inserted);

/* Likewise, after any holes up to `offset`, in a layout that is not raw. */
Tuple *setl_tuple_open_past_end(Value tuple, Layout layout, size_t offset, size_t inserted);

/* Consumes a tuple. If it is a dying window and all that holds its parent, gives the parent cut
 * down to match. */
Value setl_tuple_inherit(Value tuple);

/* Cuts an updatable tuple down to a part. */
void setl_tuple_narrow(Tuple *tuple, size_t start, size_t length);

static inline Tuple *new_tuple(Layout layout, size_t capacity)
{
    size_t room = capacity * setl_layout_bytes(layout);
    if (room > CELL_ROOM_MAX)
        return setl_tuple_new_in_block(layout, capacity);
    size_t bytes = setl_granules(sizeof(Tuple) + room) * GRANULE_BYTES;
    Tuple *tuple = setl_flagged_object_new(KIND_TUPLE, layout, bytes);
    tuple->length = 0;
    tuple->capacity = (uint32_t)setl_items_in(bytes - sizeof(Tuple), layout);
    tuple->items = tuple->own;
    return tuple;
}

static inline Layout layout_of(Value tuple)
{
    return setl_is_object(tuple) ? setl_layout_of(setl_as_tuple(tuple)) : LAYOUT_WORDS;
}

static inline bool is_window(const Tuple *tuple)
{
    return tuple->object.flags & IS_WINDOW;
}

/* For a tuple that is no window. It says no for one that has lost all its items from the front. */
static inline bool has_items_in_cell(const Tuple *tuple)
{
    return (uintptr_t)tuple->items - (uintptr_t)tuple <
           (uintptr_t)tuple->object.granules * GRANULE_BYTES;
}

static inline bool is_dying(Value tuple)
{
    return setl_is_object(tuple) && setl_object(tuple)->holders == 1;
}

static inline bool is_updatable(Value tuple)
{
    return is_dying(tuple) && !is_window(setl_as_tuple(tuple));
}

static inline bool is_updatable_as(Value tuple, Layout layout)
{
    return is_dying(tuple) && setl_object(tuple)->flags == layout;
}

static inline Spare spare_room(const Tuple *tuple)
{
    const void *storage = setl_tuple_is_in_cell(tuple) ? tuple->own : setl_tuple_block(tuple);
    size_t skipped = (size_t)((const char *)tuple->items - (const char *)storage);
    return (Spare){setl_items_in(skipped, setl_layout_of(tuple)), tuple->capacity - tuple->length};
}

/* Without a call, and with few branches: the pieces overlap. */
static inline void copy_few_bytes(char *to, const char *from, size_t count)
{
    enum { PIECE = 16 };
    if (count >= PIECE) {
        for (size_t done = 0; done + PIECE < count; done += PIECE)
            memcpy(to + done, from + done, PIECE);
        memcpy(to + count - PIECE, from + count - PIECE, PIECE);
    } else if (count >= 4) {
        size_t middle = count & 8 ? 4 : 0;
        memcpy(to, from, 4);
        memcpy(to + middle, from + middle, 4);
        memcpy(to + count - 4 - middle, from + count - 4 - middle, 4);
        memcpy(to + count - 4, from + count - 4, 4);
    } else if (count) {
        to[0] = from[0];
        to[count / 2] = from[count / 2];
        to[count - 1] = from[count - 1];
    }
}

static inline void copy_words(Value *to, const Value *from, size_t count)
{
    if (count >= 2 && !setl_is_object(from[0]) && !setl_scan_items(from, count, to))
        return;
    for (size_t i = 0; i < count; i++)
        to[i] = setl_retain(from[i]);
}

/* Searches make copies, slices and joins of short tuples at every step, so those take the shortest
 * way. This many words fit a cell. */
enum { CELL_ITEMS = CELL_ROOM_MAX / sizeof(Value) };

/* Adds a few items of a tuple in the same layout to one that has the room. */
__attribute__((always_inline)) static inline void add_few(Tuple *to, const Tuple *from,
                                                          size_t start, size_t count)
{
    Layout layout = setl_layout_of(from);
    size_t bytes = setl_layout_bytes(layout), counted = setl_counted_words(layout);
    if (counted)
        copy_words(to->items + to->length * counted, from->items + start * counted,
                   count * counted);
    else
        copy_few_bytes((char *)to->items + to->length * bytes,
                       (const char *)from->items + start * bytes, count * bytes);
    to->length += (uint32_t)count;
}

/* Copies `count` items of `tuple` from offset `start` to offset `at` of `to`, which holds them. */
static inline void copy_items(Tuple *to, size_t at, Value tuple, size_t start, size_t count)
{
    Layout layout = setl_layout_of(to);
    const Tuple *from = setl_as_tuple(tuple);
    if (!setl_is_object(tuple))
        for (size_t i = 0; i < count; i++)
            setl_item_store(to->items, layout, at + i, setl_packed_item(tuple, (int)(start + i)));
    else if (setl_layout_of(from) != layout)
        setl_items_convert(setl_item_address(to, at), layout, from, start, count);
    else if (setl_counted_words(layout))
        copy_words(setl_item_address(to, at), setl_item_address(from, start),
                   count * setl_counted_words(layout));
    else
        memcpy(setl_item_address(to, at), setl_item_address(from, start),
               count * setl_layout_bytes(layout));
}

/* Likewise for all the items, but consumes `tuple`. */
static inline void move_items(Tuple *to, size_t at, Value tuple)
{
    Layout layout = setl_layout_of(to);
    Tuple *from = setl_as_tuple(tuple);
    if (is_updatable_as(tuple, layout)) {
        memcpy(setl_item_address(to, at), from->items, from->length * setl_layout_bytes(layout));
        setl_tuple_free(from);
    } else {
        copy_items(to, at, tuple, 0, setl_tuple_length(tuple));
        setl_release(tuple);
    }
}

static inline void release_items(const Tuple *tuple, size_t start, size_t count)
{
    size_t counted = setl_counted_words(setl_layout_of(tuple));
    for (size_t i = start * counted; i < (start + count) * counted; i++)
        setl_release(tuple->items[i]);
}

static inline Value trimmed(Tuple *tuple)
{
    Layout layout = setl_layout_of(tuple);
    if (layout == LAYOUT_WORDS)
        while (tuple->length && UNLIKELY(tuple->items[tuple->length - 1] == SETL_OM))
            tuple->length--;
    else if (setl_layout_has_records(layout))
        while (tuple->length && setl_is_hole(setl_item_address(tuple, tuple->length - 1), layout))
            tuple->length--;
    return setl_from_object(tuple);
}

#endif

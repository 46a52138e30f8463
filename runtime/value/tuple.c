/* Making tuples, and storing single items. */
#include "runtime/value/tuple.h"

#include "runtime/value/short_tuples.h"
#include "runtime/value/watch.h"

Value setl_tuple_new(size_t capacity)
{
    return setl_tuple_new_in(LAYOUT_WORDS, capacity);
}

Value setl_tuple_new_in(Layout layout, size_t capacity)
{
    setl_tuple_check_length(capacity);
    return setl_from_object(new_tuple(layout, capacity));
}

Value setl_tuple_of(size_t count, const Value *items)
{
    while (count && items[count - 1] == SETL_OM)
        count--;
    Value packed = setl_tuple_pack(items, count);
    if (packed)
        return packed;
    setl_tuple_check_length(count);
    Tuple *tuple = new_tuple(LAYOUT_WORDS, count);
    for (size_t i = 0; i < count; i++)
        tuple->items[i] = items[i];
    tuple->length = (uint32_t)count;
    return setl_from_object(tuple);
}

Value setl_pair(Value first, Value second)
{
    Value packed = setl_is_small(first & second) ? setl_tuple_pack((Value[]){first, second}, 2) : 0;
    if (packed || second == SETL_OM)
        return packed ? packed : setl_tuple_of(1, (Value[]){first});
    Tuple *pair = new_tuple(LAYOUT_WORDS, 2);
    pair->own[0] = first;
    pair->own[1] = second;
    pair->length = 2;
    return setl_from_object(pair);
}

static Value unpacked(Value packed)
{
    Tuple *tuple = new_tuple(LAYOUT_WORDS, 3);
    tuple->length = (uint32_t)setl_tuple_length(packed);
    tuple->own[0] = setl_packed_item(packed, 0);
    tuple->own[1] = setl_packed_item(packed, 1);
    if (tuple->length > 2)
        tuple->own[2] = setl_packed_item(packed, 2);
    return setl_from_object(tuple);
}

/* The next state of a search is mostly the last with an item or two changed, so the whole cell is
 * copied as it is, spare room too. The new one has its header, and may be larger. */
IN_LINE Value filled_as(Tuple *copy, const Tuple *tuple, size_t granules)
{
    size_t own = tuple->object.granules;
    size_t added = (granules - own) * GRANULE_BYTES >> item_shift(tuple->object.flags);
    copy->length = tuple->length;
    copy->capacity = tuple->capacity + (uint32_t)added;
    copy->items = copy->own;
    copy->own[0] = tuple->own[0];
    for (size_t at = (own - 1) * GRANULE_BYTES; at > sizeof(Tuple); at -= GRANULE_BYTES)
        memcpy((char *)copy + at, (const char *)tuple + at, GRANULE_BYTES);
    return setl_from_object(copy);
}

static inline bool is_all_in_cell(const Tuple *tuple)
{
    return tuple->items == tuple->own && tuple->object.granules - 1U < FREE_LIST_MAX - 1 &&
           tuple->object.flags < LAYOUT_COUNT;
}

OUT_OF_LINE static Value noted_copy(const Tuple *tuple, size_t granules)
{
    Tuple *copy =
        setl_flagged_object_new(KIND_TUPLE, tuple->object.flags, granules * GRANULE_BYTES);
    if (tuple->length)
        setl_note_copy(KIND_TUPLE, tuple->length);
    return filled_as(copy, tuple, granules);
}

/* This way makes no call, and so saves no registers. */
Value setl_tuple_copy_flat(Value tuple, size_t more)
{
    const Tuple *object = setl_as_tuple(tuple);
    if (UNLIKELY(!is_all_in_cell(object)))
        return 0;
    size_t granules = (size_t)object->object.granules + (object->length + more > object->capacity);
    if (UNLIKELY(!setl_free_cells[granules] || setl_copy_log.on_copy))
        return noted_copy(object, granules);
    return filled_as(setl_take_cell(KIND_TUPLE, object->object.flags, granules), object, granules);
}

Value setl_tuple_copy(Value tuple, size_t more)
{
    const Tuple *object = setl_as_tuple(tuple);
    size_t length = object->length;
    if (object->object.flags == LAYOUT_WORDS && is_all_in_cell(object) &&
        (length < 2 || setl_is_object(object->own[0]) ||
         setl_scan_items(object->own, length, NULL)))
        for (size_t i = 0; i < length; i++)
            setl_retain(object->own[i]);
    return setl_tuple_copy_flat(tuple, more);
}

/* Consumes a window, and gives it or else a copy. A long one may yet inherit its parent. */
OUT_OF_LINE static Value own_if_short(Tuple *window, size_t more)
{
    Layout layout = setl_layout_of(window);
    bool is_short = window->length < SHORT_LENGTH && !setl_copy_log.on_copy;
    Tuple *copy = is_short ? cell_for(layout, window->length + more) : NULL;
    if (!copy)
        return setl_from_object(window);
    Value own = with_items(copy, layout, window, 0, window->length);
    setl_release(setl_from_object(window));
    return own;
}

/* Consumes `tuple`, and gives it or else a copy. */
static Value own_if_in_cell(Value tuple, size_t more)
{
    if (setl_is_object(tuple) && is_window(setl_as_tuple(tuple)))
        return own_if_short(setl_as_tuple(tuple), more);
    bool is_shared =
        setl_is_object(tuple) && setl_object(tuple)->holders > 1 && !setl_is_watched(tuple);
    Value copy = is_shared ? setl_tuple_copy(tuple, more) : 0;
    if (!copy)
        return tuple;
    setl_object(tuple)->holders--;
    return copy;
}

static bool has_room(Value tuple, Layout layout)
{
    return is_updatable_as(tuple, layout) &&
           setl_as_tuple(tuple)->length < setl_as_tuple(tuple)->capacity;
}

OUT_OF_LINE static Value push_as(Value tuple, Layout layout, Value item)
{
    Tuple *result = setl_tuple_open_end(tuple, layout, 1);
    setl_item_store(result->items, layout, result->length - 1, item);
    return setl_from_object(result);
}

Value setl_tuple_push(Value tuple, Value item)
{
    Tuple *object = setl_as_tuple(tuple);
    if (UNLIKELY(!has_room(tuple, LAYOUT_WORDS)))
        return push_as(tuple, LAYOUT_WORDS, item);
    object->items[object->length++] = item;
    return tuple;
}

/* A layout for the items of `tuple`, and for `item`. */
static inline Layout layout_with(Value tuple, Value item)
{
    Layout layout = layout_of(tuple);
    return setl_layout_holds(layout, item) ? layout
                                           : setl_layout_join(layout, setl_layout_for(item));
}

/* An empty tuple takes the layout of its first item. One in words that must move anyway is looked
 * over, which costs no more than the move; a record is left as code expects to find it. */
static Layout layout_to_append(Value tuple, Value item)
{
    size_t length = setl_tuple_length(tuple);
    Layout own = layout_of(tuple), fresh = setl_layout_for(item);
    if (own != LAYOUT_WORDS)
        return length || (setl_layout_is_raw(own) && setl_layout_holds(own, item))
                   ? layout_with(tuple, item)
                   : fresh;
    if (!length || fresh == LAYOUT_WORDS)
        return fresh;
    bool is_worth_a_look = length >= SHORT_LENGTH / 2 && !has_room(tuple, LAYOUT_WORDS);
    return is_worth_a_look && setl_layout_holds_all(fresh, setl_as_tuple(tuple)->items, length)
               ? fresh
               : LAYOUT_WORDS;
}

/* Consumes `tuple`. If it has filled a cell of its own, gives it in one twice as large. */
static inline Value grown_if_in_cell(Value tuple)
{
    Tuple *full = setl_as_tuple(tuple);
    size_t granules = 2 * (size_t)full->object.granules;
    if (full->length < full->capacity || !is_all_in_cell(full) || !setl_has_cell(granules))
        return tuple;
    Value grown =
        filled_as(setl_take_cell(KIND_TUPLE, full->object.flags, granules), full, granules);
    setl_object_free(&full->object);
    return grown;
}

OUT_OF_LINE static Value append_in_general(Value tuple, Value item)
{
    Layout layout = layout_to_append(tuple, item);
    if (layout == layout_of(tuple))
        tuple = is_updatable(tuple) ? grown_if_in_cell(tuple) : own_if_in_cell(tuple, 1);
    if (UNLIKELY(!has_room(tuple, layout)))
        return item != SETL_OM && setl_is_watched(tuple)
                   ? setl_watched_put(tuple, setl_tuple_length(tuple), item)
                   : push_as(tuple, layout, item);
    Tuple *object = setl_as_tuple(tuple);
    setl_item_store(object->items, layout, object->length++, item);
    return tuple;
}

/* Unoptimised code, and a round that has left its typed loop, come here for every item. */
Value setl_tuple_append(Value tuple, Value item)
{
    Tuple *to = setl_as_tuple(tuple);
    if (!is_dying(tuple) || to->length >= to->capacity)
        return append_in_general(tuple, item);
    if (to->object.flags == LAYOUT_INT32 && setl_layout_holds(LAYOUT_INT32, item))
        setl_item_store(to->items, LAYOUT_INT32, to->length++, item);
    else if (to->object.flags == LAYOUT_WORDS && to->length)
        to->items[to->length++] = item;
    else
        return append_in_general(tuple, item);
    return tuple;
}

Value setl_tuple_trim(Value tuple)
{
    return setl_is_object(tuple) ? trimmed(setl_as_tuple(tuple)) : tuple;
}

/* Consumes `tuple`, whose items the layout must hold. */
static Value moved(Value tuple, Layout layout, size_t capacity)
{
    Tuple *result = new_tuple(layout, capacity);
    result->length = (uint32_t)setl_tuple_length(tuple);
    move_items(result, 0, tuple);
    return setl_from_object(result);
}

OUT_OF_LINE static Value reserve_in_general(Value tuple, size_t count)
{
    size_t length = setl_tuple_length(tuple);
    if (is_updatable(tuple) && length + count <= setl_as_tuple(tuple)->capacity)
        return tuple;
    if (length || !is_updatable(tuple))
        return moved(tuple, layout_of(tuple), length + count);
    Tuple *roomy = new_tuple(layout_of(tuple), count);
    setl_tuple_free(setl_as_tuple(tuple));
    return setl_from_object(roomy);
}

/* A former starts from an empty literal. */
Value setl_tuple_reserve(Value tuple, size_t count)
{
    Tuple *empty = setl_as_tuple(tuple);
    bool is_literal = is_dying(tuple) && !empty->length && is_all_in_cell(empty) &&
                      count > empty->capacity && setl_recycled_granules;
    Tuple *roomy = is_literal ? cell_for(empty->object.flags, count) : NULL;
    if (!roomy)
        return reserve_in_general(tuple, count);
    setl_cell_recycle(empty, empty->object.granules);
    return setl_from_object(roomy);
}

Value setl_tuple_lay_out(Value tuple, Layout layout)
{
    TupleView view;
    if (layout_of(tuple) != LAYOUT_WORDS)
        return tuple;
    setl_tuple_view(tuple, &view);
    return setl_layout_holds_all(layout, view.items, view.length)
               ? moved(tuple, layout, view.length + ROOM_IF_EMPTY)
               : tuple;
}

Value setl_tuple_unshare(Value tuple)
{
    if (!setl_is_object(tuple))
        return unpacked(tuple);
    tuple = own_if_in_cell(tuple, 0);
    if (is_updatable(tuple))
        return tuple;
    return setl_from_object(setl_tuple_open_end(tuple, layout_of(tuple), 0));
}

Value setl_tuple_with_places(Value tuple)
{
    if (UNLIKELY(setl_layout_has_records(layout_of(tuple))))
        return setl_from_object(setl_tuple_open_end(tuple, LAYOUT_WORDS, 0));
    return setl_tuple_unshare(tuple);
}

static Value put_past_end(Value tuple, size_t offset, Value item)
{
    if (item == SETL_OM)
        return tuple;
    if (offset == setl_tuple_length(tuple))
        return setl_tuple_append(tuple, item);
    Tuple *object = setl_as_tuple(tuple);
    if (is_updatable_as(tuple, LAYOUT_WORDS) && offset < object->capacity) {
        for (size_t i = object->length; i < offset; i++)
            object->items[i] = SETL_OM;
        object->items[offset] = item;
        object->length = (uint32_t)offset + 1;
        return tuple;
    }
    Layout layout = setl_tuple_length(tuple) ? layout_with(tuple, item) : LAYOUT_WORDS;
    layout = setl_layout_is_raw(layout) ? LAYOUT_WORDS : layout;
    Tuple *longer = setl_tuple_open_past_end(tuple, layout, offset, 1);
    setl_item_store(longer->items, layout, offset, item);
    return setl_from_object(longer);
}

Value setl_tuple_put(Value tuple, size_t offset, Value item)
{
    if (setl_is_watched(tuple))
        return setl_watched_put(tuple, offset, item);
    size_t length = setl_tuple_length(tuple);
    if (offset >= length)
        return put_past_end(tuple, offset, item);
    /* A stack that is popped so keeps its layout. */
    if (item == SETL_OM && offset == length - 1)
        return setl_tuple_drop(tuple, false);
    Layout layout = layout_with(tuple, item);
    if (layout == layout_of(tuple))
        tuple = own_if_in_cell(tuple, 0);
    Tuple *result = is_updatable_as(tuple, layout) ? setl_as_tuple(tuple)
                                                   : setl_tuple_open_end(tuple, layout, 0);
    release_items(result, offset, 1);
    setl_item_store(result->items, layout, offset, item);
    return setl_from_object(result);
}

/* Four at a time, of which the last overlap. The sums wrap, and those that are stored fit. */
IN_LINE void count_in_int32s(uint32_t *items, uint32_t first, uint32_t step, size_t count)
{
    typedef uint32_t Four __attribute__((vector_size(16), aligned(4), may_alias));
    if (count < 4) {
        for (uint32_t i = 0; i < count; i++)
            items[i] = first + i * step;
        return;
    }
    Four start = {first, first + step, first + 2 * step, first + 3 * step}, four = start;
    for (size_t i = 0; i + 4 < count; i += 4, four += 4 * step)
        *(Four *)(items + i) = four;
    *(Four *)(items + count - 4) = start + (uint32_t)(count - 4) * step;
}

OUT_OF_LINE static Value any_progression(int64_t first, int64_t step, size_t count, Layout layout)
{
    Tuple *tuple = setl_as_tuple(setl_tuple_new_in(layout, count));
    if (layout == LAYOUT_INT32)
        count_in_int32s((uint32_t *)tuple->items, (uint32_t)first, (uint32_t)step, count);
    else
        for (size_t i = 0; i < count; i++)
            tuple->items[i] = setl_small(first + step * (int64_t)i);
    tuple->length = (uint32_t)count;
    return setl_from_object(tuple);
}

Value setl_tuple_progression(int64_t first, int64_t step, size_t count)
{
    int64_t last = first + step * (int64_t)(count ? count - 1 : 0);
    if (first != (int32_t)first || last != (int32_t)last)
        return any_progression(first, step, count, LAYOUT_WORDS);
    Tuple *tuple = count <= CELL_ITEMS ? cell_for(LAYOUT_INT32, count) : NULL;
    if (!tuple)
        return any_progression(first, step, count, LAYOUT_INT32);
    tuple->length = (uint32_t)count;
    count_in_int32s((uint32_t *)tuple->own, (uint32_t)first, (uint32_t)step, count);
    return setl_from_object(tuple);
}

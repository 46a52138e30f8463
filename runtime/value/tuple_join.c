/* Filling a tuple with pieces. Each function has a short way that makes no call. */
#include "runtime/value/pieces.h"
#include "runtime/value/short_tuples.h"

Value setl_tuple_with_words(Tuple *to, const Value *words, size_t count)
{
    copy_words(to->items + to->length, words, count);
    to->length += (uint32_t)count;
    return trimmed(to);
}

Value setl_tuple_like(Value model, size_t room)
{
    Layout layout = layout_of(model);
    size_t granules = setl_granules(sizeof(Tuple) + room * setl_layout_bytes(layout));
    if (UNLIKELY(!setl_has_cell(granules)))
        return setl_tuple_new_in(layout, room);
    Tuple *tuple = setl_take_cell(KIND_TUPLE, layout, granules);
    tuple->length = 0;
    tuple->capacity = (uint32_t)room;
    tuple->items = tuple->own;
    return setl_from_object(tuple);
}

OUT_OF_LINE static Value with_more_room(Value tuple, size_t more)
{
    Tuple *object = setl_as_tuple(tuple);
    size_t length = setl_tuple_length(tuple);
    if (setl_is_object(tuple) && !is_dying(tuple) && length + more <= CELL_ITEMS) {
        Tuple *copy = new_tuple(setl_layout_of(object), length + more);
        add_few(copy, object, 0, length);
        if (length)
            setl_note_copy(KIND_TUPLE, length);
        object->object.holders--;
        return setl_from_object(copy);
    }
    object = setl_tuple_open_end(tuple, layout_of(tuple), more);
    object->length = (uint32_t)length;
    return setl_from_object(object);
}

Value setl_tuple_with_room(Value tuple, size_t more)
{
    Tuple *object = setl_as_tuple(tuple);
    if (!more || (is_updatable(tuple) && more <= object->capacity - object->length))
        return tuple;
    bool is_shared = setl_is_object(tuple) && !is_dying(tuple) && !setl_copy_log.on_copy;
    Layout layout = layout_of(tuple);
    Tuple *copy = is_shared ? cell_for(layout, object->length + more) : NULL;
    if (!copy)
        return with_more_room(tuple, more);
    object->object.holders--;
    return with_items(copy, layout, object, 0, object->length);
}

OUT_OF_LINE static Value add_any_part(Value tuple, Value source, size_t start, size_t count)
{
    if (!count)
        return tuple;
    if (layout_of(tuple) != layout_of(source))
        return setl_tuple_join(tuple, setl_tuple_part(setl_retain(source), start, count));
    size_t length = setl_tuple_length(tuple);
    Tuple *longer = setl_tuple_open_end(tuple, layout_of(tuple), count);
    copy_items(longer, length, source, start, count);
    return trimmed(longer);
}

OUT_OF_LINE static Value add_records(Tuple *to, const Tuple *from, size_t start, size_t count)
{
    add_few(to, from, start, count);
    return trimmed(to);
}

static inline bool can_copy(const Tuple *to, Value source, size_t count)
{
    return setl_is_object(source) && layout_of(source) == to->object.flags && count <= CELL_ITEMS &&
           count <= to->capacity - to->length && to->object.holders == 1;
}

Value setl_tuple_add_part(Value tuple, Value source, size_t start, size_t count)
{
    Tuple *to = setl_as_tuple(tuple);
    const Tuple *from = setl_as_tuple(source);
    if (UNLIKELY(!setl_is_object(tuple) || !can_copy(to, source, count)))
        return add_any_part(tuple, source, start, count);
    if (to->object.flags >= LAYOUT_COUNT)
        return add_records(to, from, start, count);
    return with_items(to, to->object.flags, from, start, count);
}

Value setl_tuple_add_reversed(Value tuple, Value source, size_t start, size_t count)
{
    if (!count)
        return tuple;
    Tuple *to = setl_as_tuple(tuple);
    if (!setl_is_object(tuple) || !can_copy(to, source, count))
        return setl_tuple_join(
            tuple, setl_tuple_reverse(setl_tuple_part(setl_retain(source), start, count)));
    size_t length = to->length;
    to = setl_as_tuple(setl_tuple_add_part(tuple, source, start, count));
    setl_items_reverse(setl_item_address(to, length), setl_layout_of(to), to->length - length);
    return trimmed(to);
}

Value setl_tuple_add_item(Value tuple, Value item)
{
    Tuple *to = setl_as_tuple(tuple);
    if (UNLIKELY(!is_dying(tuple) || to->length >= to->capacity))
        return setl_tuple_append(tuple, item);
    if (to->object.flags == LAYOUT_INT32 && setl_layout_holds(LAYOUT_INT32, item))
        setl_item_store(to->items, LAYOUT_INT32, to->length++, item);
    else if (to->object.flags == LAYOUT_INT8 && setl_layout_holds(LAYOUT_INT8, item))
        setl_item_store(to->items, LAYOUT_INT8, to->length++, item);
    else if (to->object.flags == LAYOUT_WORDS)
        to->items[to->length++] = item;
    else if (!is_window(to) && setl_layout_has_records(setl_layout_of(to)) &&
             setl_records_hold(setl_layout_of(to), item))
        setl_item_store(to->items, setl_layout_of(to), to->length++, item);
    else
        return setl_tuple_append(tuple, item);
    return tuple;
}

/* Two pieces */

OUT_OF_LINE static Value of_any_two(Value front, size_t start, size_t count, Value back,
                                    size_t back_start, size_t back_count)
{
    if (count && count == setl_tuple_length(front))
        setl_note_copy(KIND_TUPLE, count);
    Value tuple = setl_tuple_like(count ? front : back, count + back_count);
    return setl_tuple_add_part(setl_tuple_add_part(tuple, front, start, count), back, back_start,
                               back_count);
}

/* With its layout known, a copy needs few registers. */
#define OF_TWO(name, layout)                                                           \
    OUT_OF_LINE static Value name(Value front, size_t start, size_t count, Value back, \
                                  size_t back_start, size_t back_count)                \
    {                                                                                  \
        Tuple *tuple = cell_for(layout, count + back_count);                           \
        if (!tuple)                                                                    \
            return of_any_two(front, start, count, back, back_start, back_count);      \
        with_items(tuple, layout, setl_as_tuple(front), start, count);                 \
        return with_items(tuple, layout, setl_as_tuple(back), back_start, back_count); \
    }

OF_TWO(of_two_in_words, LAYOUT_WORDS)
OF_TWO(of_two_in_int8s, LAYOUT_INT8)
OF_TWO(of_two_in_int32s, LAYOUT_INT32)

Value setl_tuple_of_two(Value front, size_t start, size_t count, Value back, size_t back_start,
                        size_t back_count)
{
    if (!back_count && count == setl_as_tuple(front)->length)
        return setl_retain(front);
    Layout layout = setl_layout_of(setl_as_tuple(front));
    if (layout == setl_layout_of(setl_as_tuple(back)) && !setl_copy_log.on_copy) {
        if (layout == LAYOUT_INT32)
            return of_two_in_int32s(front, start, count, back, back_start, back_count);
        if (layout == LAYOUT_WORDS)
            return of_two_in_words(front, start, count, back, back_start, back_count);
        if (layout == LAYOUT_INT8)
            return of_two_in_int8s(front, start, count, back, back_start, back_count);
    }
    return of_any_two(front, start, count, back, back_start, back_count);
}

OUT_OF_LINE static Value of_any_item_and_part(Value item, Value source, size_t start, size_t count,
                                              bool is_first)
{
    if (!is_first && count && count == setl_tuple_length(source))
        setl_note_copy(KIND_TUPLE, count);
    Value tuple = setl_tuple_like(source, count + 1);
    return is_first ? setl_tuple_add_part(setl_tuple_add_item(tuple, item), source, start, count)
                    : setl_tuple_add_item(setl_tuple_add_part(tuple, source, start, count), item);
}

IN_LINE Value of_item_and_part(Layout layout, Value item, Value source, size_t start, size_t count,
                               bool is_first)
{
    Tuple *tuple = setl_copy_log.on_copy ? NULL : cell_for(layout, count + 1);
    if (!tuple)
        return of_any_item_and_part(item, source, start, count, is_first);
    if (!is_first)
        with_items(tuple, layout, setl_as_tuple(source), start, count);
    setl_item_store(tuple->own, layout, tuple->length++, item);
    return is_first ? with_items(tuple, layout, setl_as_tuple(source), start, count)
                    : setl_from_object(tuple);
}

Value setl_tuple_of_item_and_part(Value item, Value source, size_t start, size_t count,
                                  bool is_first)
{
    Layout layout = setl_layout_of(setl_as_tuple(source));
    if (layout == LAYOUT_INT32 && setl_layout_holds(LAYOUT_INT32, item))
        return of_item_and_part(LAYOUT_INT32, item, source, start, count, is_first);
    if (layout == LAYOUT_WORDS)
        return of_item_and_part(LAYOUT_WORDS, item, source, start, count, is_first);
    return of_any_item_and_part(item, source, start, count, is_first);
}

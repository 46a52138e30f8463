/* Filling a tuple with pieces. Each function has a short way that makes no call. */
#include "runtime/value/pieces.h"
#include "runtime/value/tuple_storage.h"

#define OUT_OF_LINE __attribute__((noinline))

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
    const Tuple *object = setl_as_tuple(tuple);
    bool has_room = is_updatable(tuple) && more <= object->capacity - object->length;
    return has_room || !more ? tuple : with_more_room(tuple, more);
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

OUT_OF_LINE static Value add_counted(Tuple *to, const Tuple *from, size_t start, size_t count)
{
    add_few(to, from, start, count);
    return trimmed(to);
}

static inline bool can_copy(const Tuple *to, Value source, size_t count)
{
    return setl_is_object(source) && layout_of(source) == to->object.flags &&
           count - 1 < CELL_ITEMS && count <= to->capacity - to->length && to->object.holders == 1;
}

Value setl_tuple_add_part(Value tuple, Value source, size_t start, size_t count)
{
    Tuple *to = setl_as_tuple(tuple);
    const Tuple *from = setl_as_tuple(source);
    if (UNLIKELY(!setl_is_object(tuple) || !can_copy(to, source, count)))
        return add_any_part(tuple, source, start, count);
    Layout layout = (Layout)to->object.flags;
    size_t length = to->length, bytes = setl_layout_bytes(layout);
    if (layout == LAYOUT_WORDS) {
        const Value *words = from->items + start;
        bool has_objects = setl_is_object(*words);
        if (count == 1)
            to->items[length] = *words;
        else if (!has_objects)
            has_objects = setl_scan_items(words, count, to->items + length);
        if (has_objects || words[count - 1] == SETL_OM)
            return add_counted(to, from, start, count);
    } else if (layout < LAYOUT_COUNTED_RECORDS) {
        const char *first = (const char *)from->items + start * bytes;
        if (setl_layout_has_records(layout) &&
            setl_is_hole((const Value *)(first + (count - 1) * bytes), layout))
            return add_counted(to, from, start, count);
        copy_few_bytes((char *)to->items + length * bytes, first, count * bytes);
    } else {
        return add_counted(to, from, start, count);
    }
    to->length = (uint32_t)(length + count);
    return tuple;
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

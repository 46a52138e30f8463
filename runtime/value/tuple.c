/* Making, editing and slicing tuples. storage.h says where their items live. */
#include "runtime/value/tuple.h"

#include "runtime/core/fault.h"
#include "runtime/value/storage.h"

enum { CELL_ITEMS_MAX = (FREE_LIST_MAX * GRANULE_BYTES - (int)sizeof(Tuple)) / (int)sizeof(Value) };

/* Up to this length, moving a tuple to a new cell is cheaper than planning how to avoid it. */
enum { SHORT_LENGTH = 32 };

static void check_length(size_t length)
{
    if (UNLIKELY(length > TUPLE_LENGTH_MAX))
        setl_fault("the tuple would be too long: the limit is %zu items", TUPLE_LENGTH_MAX);
}

static Tuple *new_in_block(size_t capacity)
{
    size_t room = setl_block_room(capacity * sizeof(Value));
    Value *block = setl_block_new(room);
    Tuple *tuple = setl_object_new(KIND_TUPLE, sizeof(Tuple) + sizeof(Value));
    tuple->length = 0;
    tuple->capacity = (uint32_t)(room / sizeof(Value));
    tuple->items = block;
    tuple->own[0] = setl_from_object(block);
    return tuple;
}

static inline Tuple *new_tuple(size_t capacity)
{
    if (capacity > CELL_ITEMS_MAX)
        return new_in_block(capacity);
    capacity |= 1; /* an odd number fills the last granule */
    Tuple *tuple = setl_object_new(KIND_TUPLE, sizeof(Tuple) + capacity * sizeof(Value));
    tuple->length = 0;
    tuple->capacity = (uint32_t)capacity;
    tuple->items = tuple->own;
    return tuple;
}

static inline bool is_updatable(Value tuple)
{
    return setl_is_object(tuple) && setl_object(tuple)->holders == 1 && !setl_object(tuple)->flags;
}

static inline Spare spare_room(const Tuple *tuple)
{
    const Value *storage = setl_tuple_is_in_cell(tuple) ? tuple->own : setl_tuple_block(tuple);
    return (Spare){(size_t)(tuple->items - storage), tuple->capacity - tuple->length};
}

static inline void copy_items(Value *to, const Value *from, size_t count)
{
    if (count >= 2 && !setl_is_object(from[0]) && !setl_scan_items(from, count, to))
        return;
    for (size_t i = 0; i < count; i++)
        to[i] = setl_retain(from[i]);
}

static inline void release_items(const Value *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_release(items[i]);
}

/* Consumes `tuple`, and gives its items to `to`. */
static inline void move_items(Value *to, Value tuple)
{
    Tuple *object = setl_as_tuple(tuple);
    if (!setl_is_object(tuple)) {
        for (size_t i = 0; i < setl_tuple_length(tuple); i++)
            to[i] = setl_packed_item(tuple, (int)i);
    } else if (is_updatable(tuple)) {
        memcpy(to, object->items, object->length * sizeof(Value));
        setl_tuple_free(object);
    } else {
        copy_items(to, object->items, object->length);
        setl_release(tuple);
    }
}

static inline Value trimmed(Tuple *tuple)
{
    while (tuple->length && UNLIKELY(tuple->items[tuple->length - 1] == SETL_OM))
        tuple->length--;
    return setl_from_object(tuple);
}

static inline void narrow(Tuple *tuple, size_t start, size_t length)
{
    release_items(tuple->items, start);
    release_items(tuple->items + start + length, tuple->length - start - length);
    tuple->items += start;
    tuple->capacity -= (uint32_t)start;
    tuple->length = (uint32_t)length;
}

/* Consumes a tuple. If it is a dying window and all that holds its parent, gives the parent cut
 * down to match. */
static inline Value inherit(Value tuple)
{
    if (LIKELY(!setl_is_object(tuple) || !setl_object(tuple)->flags))
        return tuple;
    Tuple *window = setl_as_tuple(tuple);
    Tuple *parent = setl_as_tuple(window->own[0]);
    if (window->object.holders > 1 || parent->object.holders > 1)
        return tuple;
    narrow(parent, (size_t)(window->items - parent->items), window->length);
    setl_object_free(&window->object);
    return setl_from_object(parent);
}

static Tuple *edited_copy(Value tuple, Edit edit)
{
    TupleView view;
    setl_tuple_view(tuple, &view);
    Tuple *copy = new_tuple(setl_edit_result(edit));
    copy_items(copy->items, view.items, edit.start);
    copy_items(copy->items + edit.start + edit.inserted, view.items + edit.start + edit.removed,
               setl_edit_tail(edit));
    if (setl_is_object(tuple) && view.length)
        setl_note_copy(KIND_TUPLE, view.length);
    setl_release(tuple);
    return copy;
}

static Tuple *edited_in_place(Tuple *tuple, Edit edit)
{
    release_items(tuple->items + edit.start, edit.removed);
    Value *end = tuple->items + tuple->capacity;
    tuple->items = setl_edit_in_place(edit, tuple->items, sizeof(Value));
    tuple->capacity = (uint32_t)(end - tuple->items);
    return tuple;
}

static Tuple *edited_with_growth(Tuple *tuple, Edit edit)
{
    Spare spare = setl_edit_growth(edit, spare_room(tuple));
    /* An item that fits is pushed without a check, so the room ends at the limit. */
    size_t room = setl_edit_result(edit) + spare.back;
    Tuple *grown = new_tuple(spare.front + (room < TUPLE_LENGTH_MAX ? room : TUPLE_LENGTH_MAX));
    grown->items += spare.front;
    grown->capacity -= (uint32_t)spare.front;
    release_items(tuple->items + edit.start, edit.removed);
    setl_edit_copy(edit, grown->items, tuple->items, sizeof(Value));
    setl_tuple_free(tuple);
    return grown;
}

/* Consumes `tuple`, and gives an updatable one in which the caller must fill `inserted` slots. */
static Tuple *open_gap(Value tuple, size_t start, size_t removed, size_t inserted)
{
    Edit edit = {setl_tuple_length(tuple), start, removed, inserted};
    check_length(setl_edit_result(edit));
    tuple = inherit(tuple);
    Tuple *result;
    if (!is_updatable(tuple))
        result = edited_copy(tuple, edit);
    else if (setl_edit_fits(edit, spare_room(setl_as_tuple(tuple))))
        result = edited_in_place(setl_as_tuple(tuple), edit);
    else
        result = edited_with_growth(setl_as_tuple(tuple), edit);
    result->length = (uint32_t)setl_edit_result(edit);
    return result;
}

/* open_gap at the end of a tuple of `length` items, with shortcuts. */
static inline Tuple *open_at_end(Value tuple, size_t length, size_t count)
{
    Tuple *result = setl_as_tuple(tuple);
    size_t total = length + count;
    bool is_own = is_updatable(tuple);
    if (!is_own || total > result->capacity) {
        if (total > SHORT_LENGTH)
            return open_gap(tuple, length, 0, count);
        result = new_tuple(is_own ? total + length / 2 + 1 : total);
        if (!is_own && setl_is_object(tuple) && length)
            setl_note_copy(KIND_TUPLE, length);
        move_items(result->items, tuple);
    }
    result->length = (uint32_t)total;
    return result;
}

/* Consumes `tuple`. Appends holes up to `offset`, and then `count` slots for the caller to fill. */
static Tuple *open_past_end(Value tuple, size_t offset, size_t count)
{
    check_length(offset);
    size_t length = setl_tuple_length(tuple);
    Tuple *result = open_at_end(tuple, length, offset - length + count);
    for (size_t i = length; i < offset; i++)
        result->items[i] = SETL_OM;
    return result;
}

Value setl_tuple_new(size_t capacity)
{
    check_length(capacity);
    return setl_from_object(new_tuple(capacity));
}

Value setl_tuple_of(size_t count, const Value *items)
{
    while (count && items[count - 1] == SETL_OM)
        count--;
    Value packed = setl_tuple_pack(items, count);
    if (packed)
        return packed;
    check_length(count);
    Tuple *tuple = new_tuple(count);
    for (size_t i = 0; i < count; i++)
        tuple->items[i] = items[i];
    tuple->length = (uint32_t)count;
    return setl_from_object(tuple);
}

Value setl_pair(Value first, Value second)
{
    return setl_tuple_of(2, (Value[]){first, second});
}

__attribute__((noinline)) static Value push_with_growth(Value tuple, Value item)
{
    size_t length = setl_tuple_length(tuple);
    Tuple *result = open_at_end(tuple, length, 1);
    result->items[length] = item;
    return setl_from_object(result);
}

Value setl_tuple_push(Value tuple, Value item)
{
    Tuple *object = setl_as_tuple(tuple);
    if (UNLIKELY(!is_updatable(tuple) || object->length == object->capacity))
        return push_with_growth(tuple, item);
    object->items[object->length++] = item;
    return tuple;
}

Value setl_tuple_trim(Value tuple)
{
    return setl_is_object(tuple) ? trimmed(setl_as_tuple(tuple)) : tuple;
}

Value setl_tuple_reserve(Value tuple, size_t count)
{
    size_t length = setl_tuple_length(tuple);
    if (is_updatable(tuple) && length + count <= setl_as_tuple(tuple)->capacity)
        return tuple;
    Tuple *roomy = new_tuple(length + count);
    move_items(roomy->items, tuple);
    roomy->length = (uint32_t)length;
    return setl_from_object(roomy);
}

Value setl_tuple_unshare(Value tuple)
{
    if (is_updatable(tuple))
        return tuple;
    return setl_from_object(open_at_end(tuple, setl_tuple_length(tuple), 0));
}

Value setl_tuple_put(Value tuple, size_t offset, Value item)
{
    if (offset >= setl_tuple_length(tuple)) {
        if (item == SETL_OM)
            return tuple;
        if (offset == setl_tuple_length(tuple))
            return setl_tuple_push(tuple, item);
        Tuple *longer = open_past_end(tuple, offset, 1);
        longer->items[offset] = item;
        return setl_from_object(longer);
    }
    Tuple *result = setl_as_tuple(setl_tuple_unshare(tuple));
    Value old = result->items[offset];
    result->items[offset] = item;
    setl_release(old);
    return trimmed(result);
}

static inline bool is_dying(Value tuple)
{
    return setl_is_object(tuple) && setl_object(tuple)->holders == 1;
}

Value setl_tuple_join(Value front, Value back)
{
    size_t front_length = setl_tuple_length(front);
    size_t back_length = setl_tuple_length(back);
    if (!back_length || !front_length) {
        setl_release(back_length ? front : back);
        return back_length ? back : front;
    }
    Tuple *result;
    if (front_length + back_length > SHORT_LENGTH && is_dying(back) && back_length > front_length) {
        result = open_gap(back, 0, 0, front_length);
        move_items(result->items, front);
    } else {
        result = open_at_end(front, front_length, back_length);
        move_items(result->items + front_length, back);
    }
    return setl_from_object(result);
}

/* Consumes `tuple`, whose items from `first` on are those of `parent`. */
static Value new_window(Value tuple, Value parent, Value *first, size_t length)
{
    Tuple *window = setl_object_new(KIND_TUPLE, sizeof(Tuple) + sizeof(Value));
    window->object.flags = IS_WINDOW;
    window->length = (uint32_t)length;
    window->capacity = 0;
    window->items = first;
    window->own[0] = setl_retain(parent);
    setl_release(tuple);
    return trimmed(window);
}

/* Consumes `tuple`, and copies `length` items from `first`, which are its own. */
static inline Value copied_part(Value tuple, const Value *first, size_t length)
{
    Tuple *part = new_tuple(length);
    copy_items(part->items, first, length);
    part->length = (uint32_t)length;
    setl_release(tuple);
    return trimmed(part);
}

__attribute__((noinline)) static Value any_part(Value tuple, size_t start, size_t length)
{
    tuple = inherit(tuple);
    Tuple *object = setl_as_tuple(tuple);
    if (is_updatable(tuple)) {
        if (setl_suits_storage(length, spare_room(object).front + object->capacity)) {
            narrow(object, start, length);
            return trimmed(object);
        }
    } else if (setl_is_object(tuple)) {
        Value parent = object->object.flags ? object->own[0] : tuple;
        if (setl_suits_window(length, setl_as_tuple(parent)->length))
            return new_window(tuple, parent, object->items + start, length);
    }
    TupleView view;
    setl_tuple_view(tuple, &view);
    return copied_part(tuple, view.items + start, length);
}

Value setl_tuple_part(Value tuple, size_t start, size_t length)
{
    if (length == setl_tuple_length(tuple))
        return tuple;
    if (length <= SHORT_LENGTH && setl_is_object(tuple) && !is_dying(tuple))
        return copied_part(tuple, setl_as_tuple(tuple)->items + start, length);
    return any_part(tuple, start, length);
}

Value setl_tuple_two_parts(Value tuple, size_t front, size_t start, size_t length)
{
    TupleView view;
    setl_tuple_view(tuple, &view);
    while (front && UNLIKELY(view.items[front - 1] == SETL_OM))
        front--;
    if (!front || !length)
        return setl_tuple_part(tuple, front ? 0 : start, front + length);
    if (is_updatable(tuple) && start >= front && start + length == view.length)
        return setl_from_object(open_gap(tuple, front, start - front, 0));
    check_length(front + length);
    Tuple *joined = new_tuple(front + length);
    copy_items(joined->items, view.items, front);
    copy_items(joined->items + front, view.items + start, length);
    joined->length = (uint32_t)(front + length);
    setl_release(tuple);
    return trimmed(joined);
}

Value setl_tuple_drop(Value tuple, bool is_first)
{
    size_t length = setl_tuple_length(tuple);
    if (UNLIKELY(!is_updatable(tuple) || length % STORAGE_CHECK_PERIOD == 0))
        return length ? setl_tuple_part(tuple, is_first, length - 1) : tuple;
    Tuple *object = setl_as_tuple(tuple);
    Value dropped = object->items[is_first ? 0 : length - 1];
    object->items += is_first;
    object->capacity -= is_first;
    object->length--;
    setl_release(dropped);
    return trimmed(object);
}

Value setl_tuple_splice(Value tuple, size_t start, size_t length, Value replacement)
{
    size_t inserted = setl_tuple_length(replacement);
    if (!length && !inserted) {
        setl_release(replacement);
        return tuple;
    }
    Tuple *result = start > setl_tuple_length(tuple) ? open_past_end(tuple, start, inserted)
                                                     : open_gap(tuple, start, length, inserted);
    move_items(result->items + start, replacement);
    return trimmed(result);
}

Value setl_tuple_repeat(Value tuple, size_t count)
{
    TupleView view;
    setl_tuple_view(tuple, &view);
    size_t total;
    if (__builtin_mul_overflow(view.length, count, &total))
        total = SIZE_MAX;
    Tuple *result = setl_as_tuple(setl_tuple_new(total));
    result->length = (uint32_t)total;
    if (!total)
        return setl_from_object(result);
    Value *items = result->items;
    for (size_t i = 0; i < view.length; i++) {
        items[i] = view.items[i];
        if (setl_is_object(items[i]))
            setl_retain_times(items[i], (uint32_t)count);
    }
    setl_fill_with_copies(items, view.length * sizeof(Value), total * sizeof(Value));
    return setl_from_object(result);
}

Value setl_tuple_reverse(Value tuple)
{
    Tuple *result = setl_as_tuple(setl_tuple_unshare(tuple));
    Value *items = result->items;
    for (size_t low = 0, end = result->length; low + 1 < end; low++, end--) {
        Value item = items[low];
        items[low] = items[end - 1];
        items[end - 1] = item;
    }
    return trimmed(result);
}

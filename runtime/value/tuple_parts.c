/* Slicing, joining, repeating and reversing tuples. Each result keeps the layout if it can. */
#include "runtime/value/short_tuples.h"
#include "runtime/value/watch.h"

/* Does the layout of `tuple` hold the items of `other`, which is in words? Looking at those must
 * cost no more than the widening that it may save. But records that are side by side stay so, since
 * the code that they reach expects that. */
static bool can_take_in(Value tuple, Value other)
{
    bool is_worth_a_look =
        setl_layout_has_records(layout_of(tuple))
            ? setl_tuple_length(tuple) > 0
            : setl_tuple_length(other) <= setl_tuple_length(tuple) + SHORT_LENGTH;
    if (layout_of(other) != LAYOUT_WORDS || !is_worth_a_look)
        return false;
    TupleView view;
    setl_tuple_view(other, &view);
    return setl_layout_holds_all(layout_of(tuple), view.items, view.length);
}

/* A layout for the items of both. */
static Layout common_layout(Value a, Value b)
{
    if (layout_of(a) == layout_of(b) || can_take_in(a, b))
        return layout_of(a);
    return can_take_in(b, a) ? layout_of(b) : setl_layout_join(layout_of(a), layout_of(b));
}

Value setl_tuple_join(Value front, Value back)
{
    size_t front_length = setl_tuple_length(front);
    size_t back_length = setl_tuple_length(back);
    bool is_one_item = back_length == 1 && !setl_layout_has_records(layout_of(back));
    if (!back_length || (!front_length && !is_one_item)) {
        setl_release(back_length ? front : back);
        return back_length ? back : front;
    }
    if (is_one_item) {
        Value item = setl_retain(setl_tuple_item(back, 0));
        setl_release(back);
        return setl_tuple_append(front, item);
    }
    Layout layout = common_layout(front, back);
    Tuple *result;
    if (front_length + back_length > SHORT_LENGTH && is_dying(back) && back_length > front_length) {
        result = setl_tuple_open_gap(back, layout, 0, 0, front_length);
        move_items(result, 0, front);
    } else {
        result = setl_tuple_open_end(front, layout, back_length);
        move_items(result, front_length, back);
    }
    return setl_from_object(result);
}

enum { WINDOW_GRANULES = (sizeof(Tuple) + sizeof(Value)) / GRANULE_BYTES };

/* Does window_on need no call? */
static inline bool is_window_at_hand(const Tuple *whole)
{
    return setl_has_cell(WINDOW_GRANULES) &&
           (!is_window(whole) || setl_object(whole->own[0])->holders < UINT32_MAX);
}

/* Consumes `whole`, which is a window or lives on. The part does not end in a hole, or the caller
 * trims it. */
IN_LINE Tuple *window_on(Tuple *whole, size_t start, size_t length)
{
    Tuple *window = whole;
    void *first = setl_item_address(whole, start);
    if (whole->object.holders > 1) {
        window = setl_flagged_object_new(KIND_TUPLE, IS_WINDOW | whole->object.flags,
                                         WINDOW_GRANULES * GRANULE_BYTES);
        window->capacity = 0;
        window->own[0] = is_window(whole) ? setl_retain(whole->own[0]) : setl_from_object(whole);
        whole->object.holders -= is_window(whole);
    }
    window->items = first;
    window->length = (uint32_t)length;
    return window;
}

OUT_OF_LINE static Value any_window(Tuple *whole, size_t start, size_t length)
{
    return trimmed(window_on(whole, start, length));
}

/* Consumes `tuple`. */
static inline Value copied_part(Value tuple, size_t start, size_t length)
{
    Tuple *part = new_tuple(layout_of(tuple), length);
    copy_items(part, 0, tuple, start, length);
    part->length = (uint32_t)length;
    setl_release(tuple);
    return trimmed(part);
}

OUT_OF_LINE static Value any_part(Value tuple, size_t start, size_t length)
{
    tuple = setl_tuple_inherit(tuple);
    Tuple *object = setl_as_tuple(tuple);
    if (is_updatable(tuple)) {
        if (setl_suits_storage(length, spare_room(object).front + object->capacity)) {
            setl_tuple_narrow(object, start, length);
            return trimmed(object);
        }
    } else if (setl_is_object(tuple)) {
        Value parent = is_window(object) ? object->own[0] : tuple;
        if (setl_suits_window(length, setl_as_tuple(parent)->length))
            return any_window(object, start, length);
    }
    return copied_part(tuple, start, length);
}

/* Of a tuple that lives on. */
OUT_OF_LINE static Value short_copy(Tuple *whole, size_t start, size_t length)
{
    Layout layout = setl_layout_of(whole);
    Tuple *part = cell_for(layout, length);
    if (!part)
        return copied_part(setl_from_object(whole), start, length);
    whole->object.holders--;
    return with_items(part, layout, whole, start, length);
}

/* A recursion over a list takes all but one item at each step. A window on a short list keeps
 * little alive however far it shrinks, and so no step copies. */
static inline bool is_step_in_short_list(const Tuple *whole, size_t start, size_t length)
{
    const Tuple *parent = is_window(whole) ? setl_as_tuple(whole->own[0]) : whole;
    Layout layout = setl_layout_of(whole);
    return length + 1 == whole->length &&
           (start || !length || setl_layout_is_raw(layout) ||
            (layout == LAYOUT_WORDS && whole->items[length - 1] != SETL_OM)) &&
           (parent->capacity <= 2 * CELL_ITEMS || has_items_in_cell(parent)) &&
           (parent->object.holders | whole->object.holders) > 1;
}

Value setl_tuple_part(Value tuple, size_t start, size_t length)
{
    Tuple *whole = setl_as_tuple(tuple);
    if (length == setl_tuple_length(tuple))
        return tuple;
    if (!setl_is_object(tuple))
        return any_part(tuple, start, length);
    if (is_step_in_short_list(whole, start, length))
        return is_window_at_hand(whole) ? setl_from_object(window_on(whole, start, length))
                                        : any_window(whole, start, length);
    return length > CELL_ITEMS || is_dying(tuple) ? any_part(tuple, start, length)
                                                  : short_copy(whole, start, length);
}

Value setl_tuple_drop(Value tuple, bool is_first)
{
    if (setl_is_watched(tuple))
        return setl_watched_drop(tuple, is_first);
    size_t length = setl_tuple_length(tuple);
    /* A short stack is about to be pushed on too, so it is copied with its room. */
    if (!is_first && length && length < SHORT_LENGTH && setl_is_object(tuple) && !is_dying(tuple))
        tuple = setl_tuple_unshare(tuple);
    if (UNLIKELY(!is_updatable(tuple) || length % STORAGE_CHECK_PERIOD == 0))
        return length ? setl_tuple_part(tuple, is_first, length - 1) : tuple;
    setl_tuple_narrow(setl_as_tuple(tuple), is_first, length - 1);
    return trimmed(setl_as_tuple(tuple));
}

/* A tuple that keeps its length, or stays in its cell, only has items moved. */
static bool splices_in_place(Value tuple, Edit edit, Value replacement)
{
    Layout layout = layout_of(tuple);
    const Tuple *whole = setl_as_tuple(tuple);
    return is_updatable_as(tuple, layout) && edit.start <= edit.length &&
           (!edit.inserted || layout_of(replacement) == layout) &&
           (edit.inserted == edit.removed ||
            (has_items_in_cell(whole) && setl_edit_result(edit) <= whole->capacity));
}

static Value spliced_in_place(Tuple *whole, Edit edit, Value replacement)
{
    size_t bytes = setl_layout_bytes(setl_layout_of(whole));
    char *place = setl_item_address(whole, edit.start);
    release_items(whole, edit.start, edit.removed);
    if (edit.inserted != edit.removed)
        memmove(place + edit.inserted * bytes, place + edit.removed * bytes,
                setl_edit_tail(edit) * bytes);
    whole->length = (uint32_t)setl_edit_result(edit);
    if (edit.inserted)
        move_items(whole, edit.start, replacement);
    else
        setl_release(replacement);
    return trimmed(whole);
}

Value setl_tuple_splice(Value tuple, size_t start, size_t length, Value replacement)
{
    size_t inserted = setl_tuple_length(replacement);
    if (!length && !inserted) {
        setl_release(replacement);
        return tuple;
    }
    Edit edit = {setl_tuple_length(tuple), start, length, inserted};
    if (splices_in_place(tuple, edit, replacement))
        return spliced_in_place(setl_as_tuple(tuple), edit, replacement);
    Tuple *result =
        start > setl_tuple_length(tuple)
            ? setl_tuple_open_past_end(tuple, LAYOUT_WORDS, start, inserted)
            : setl_tuple_open_gap(tuple,
                                  inserted ? common_layout(tuple, replacement) : layout_of(tuple),
                                  start, length, inserted);
    move_items(result, start, replacement);
    return trimmed(result);
}

static Layout layout_for_copies(Value tuple)
{
    if (layout_of(tuple) != LAYOUT_WORDS || !setl_tuple_length(tuple))
        return layout_of(tuple);
    TupleView view;
    setl_tuple_view(tuple, &view);
    Layout layout = setl_layout_for(view.items[0]);
    return setl_layout_holds_all(layout, view.items, view.length) ? layout : LAYOUT_WORDS;
}

/* A large one has room at both ends, so that `[1] + [0] * n` needs no second copy. */
static Tuple *new_table(Layout layout, size_t length)
{
    enum { LARGE = 4096, MARGIN = 64 };
    if (length < LARGE || length > INT32_MAX)
        return new_tuple(layout, length);
    Tuple *table = new_tuple(layout, MARGIN + length + MARGIN);
    table->items = setl_item_address(table, MARGIN);
    table->capacity -= MARGIN;
    return table;
}

OUT_OF_LINE static Value any_repeat(Value tuple, size_t count)
{
    size_t length = setl_tuple_length(tuple), total;
    if (__builtin_mul_overflow(length, count, &total))
        total = SIZE_MAX;
    setl_tuple_check_length(total);
    Layout layout = layout_for_copies(tuple);
    Tuple *result = new_table(layout, total);
    if (!total)
        return setl_from_object(result);
    copy_items(result, 0, tuple, 0, length);
    for (size_t i = 0; i < length * setl_counted_words(layout); i++)
        if (setl_is_object(result->items[i]))
            setl_retain_times(result->items[i], (uint32_t)count - 1);
    size_t bytes = setl_layout_bytes(layout);
    setl_fill_with_copies(result->items, length * bytes, total * bytes);
    result->length = (uint32_t)total;
    return setl_from_object(result);
}

/* `[x] * n` of what is not counted, as when a row is made or a list is padded. The last step
 * overlaps the one before it. */
IN_LINE Value plain_copies(Value item, Layout layout, size_t count)
{
    typedef uint64_t TwoWords __attribute__((vector_size(16), aligned(1), may_alias));
    enum { STEP = 2 * sizeof(TwoWords) };
    size_t each = setl_layout_bytes(layout), bytes = count * each;
    Tuple *result = new_tuple(layout, count);
    char *items = (char *)result->items;
    result->length = (uint32_t)count;
    for (size_t i = 0; i < (bytes < STEP ? count : 1); i++)
        setl_item_store(items, layout, i, item);
    if (bytes < STEP)
        return setl_from_object(result);
    TwoWords two = (TwoWords){0} + setl_word_of_copies(items, each);
    for (size_t at = 0; at + STEP < bytes; at += STEP)
        ((TwoWords *)(items + at))[0] = ((TwoWords *)(items + at))[1] = two;
    ((TwoWords *)(items + bytes))[-2] = ((TwoWords *)(items + bytes))[-1] = two;
    return setl_from_object(result);
}

/* The C library copies a long run faster. */
Value setl_tuple_repeat(Value tuple, size_t count)
{
    enum { MOST_STORED = 1024 };
    if (count > MOST_STORED || setl_tuple_length(tuple) != 1 ||
        setl_layout_has_records(layout_of(tuple)))
        return any_repeat(tuple, count);
    Value item = setl_tuple_item(tuple, 0);
    if (setl_is_object(item))
        return any_repeat(tuple, count);
    switch (layout_of(tuple) == LAYOUT_WORDS ? setl_layout_for(item) : layout_of(tuple)) {
    case LAYOUT_INT32:
        return plain_copies(item, LAYOUT_INT32, count);
    case LAYOUT_INT8:
        return plain_copies(item, LAYOUT_INT8, count);
    case LAYOUT_BOOLEANS:
        return plain_copies(item, LAYOUT_BOOLEANS, count);
    case LAYOUT_REALS:
        return plain_copies(item, LAYOUT_REALS, count);
    default:
        return plain_copies(item, LAYOUT_WORDS, count);
    }
}

OUT_OF_LINE static Value any_reversal(Value tuple)
{
    Tuple *result = setl_as_tuple(setl_tuple_unshare(tuple));
    setl_items_reverse(result->items, setl_layout_of(result), result->length);
    return trimmed(result);
}

/* Each two integers change places as they move, so `to` may be `from`. */
static inline Value reversed_into(Tuple *to, const Tuple *from)
{
    const int32_t *items = (const int32_t *)from->items;
    for (size_t low = 0, end = to->length = from->length; low < end--; low++) {
        int32_t first = items[low];
        ((int32_t *)to->items)[low] = items[end];
        ((int32_t *)to->items)[end] = first;
    }
    return setl_from_object(to);
}

Value setl_tuple_reverse(Value tuple)
{
    Tuple *from = setl_as_tuple(tuple);
    if (is_updatable_as(tuple, LAYOUT_INT32))
        return reversed_into(from, from);
    bool is_shared = layout_of(tuple) == LAYOUT_INT32 && !is_dying(tuple) && !setl_copy_log.on_copy;
    Tuple *copy = is_shared ? cell_for(LAYOUT_INT32, from->length) : NULL;
    if (!copy)
        return any_reversal(tuple);
    from->object.holders--;
    return reversed_into(copy, from);
}

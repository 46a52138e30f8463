/* Making room in a tuple: in place, by growing, by copying, or by changing its layout. */
#include "runtime/value/tuple_storage.h"

#include "runtime/core/fault.h"
#include "runtime/core/spares.h"
#include "runtime/value/watch.h"
#include "runtime/value/widening.h"

void (*setl_on_widening)(const char *change);

void setl_tuple_check_length(size_t length)
{
    if (UNLIKELY(length > TUPLE_LENGTH_MAX))
        setl_fault("the tuple would be too long: the limit is %zu items", TUPLE_LENGTH_MAX);
}

Tuple *setl_tuple_new_in_block(Layout layout, size_t capacity)
{
    size_t room = setl_block_room(capacity * setl_layout_bytes(layout));
    void *block = setl_layout_is_scanned(layout) ? setl_block_new(room) : setl_bytes_new(room);
    Tuple *tuple = setl_flagged_object_new(KIND_TUPLE, layout, sizeof(Tuple) + sizeof(Value));
    tuple->length = 0;
    tuple->capacity = (uint32_t)setl_items_in(room, layout);
    tuple->items = block;
    tuple->own[0] = setl_from_object(block);
    return tuple;
}

static size_t block_bytes(const Tuple *tuple)
{
    return (size_t)((char *)setl_item_address(tuple, tuple->capacity) -
                    (char *)setl_tuple_block(tuple));
}

void setl_tuple_free_block(Tuple *tuple)
{
    bool is_scanned = setl_layout_is_scanned(setl_layout_of(tuple));
    (is_scanned ? setl_block_free : setl_bytes_free)(setl_tuple_block(tuple), block_bytes(tuple));
}

/* For an updatable tuple whose items have moved to more room. */
static void free_outgrown(Tuple *tuple)
{
    if (!setl_tuple_is_in_cell(tuple))
        setl_memory_outgrow(setl_tuple_block(tuple), block_bytes(tuple));
    setl_tuple_free(tuple);
}

static void skip_items(Tuple *tuple, size_t count)
{
    tuple->items = setl_item_address(tuple, count);
    tuple->capacity -= (uint32_t)count;
}

/* As when a recursion goes on with the second half of its list. */
static void drop_items(Tuple *tuple, size_t start, size_t count)
{
    enum { WORTH_A_SYSTEM_CALL = 4 * MEBIBYTE };
    release_items(tuple, start, count);
    size_t bytes = count * setl_layout_bytes(setl_layout_of(tuple));
    if (UNLIKELY(bytes >= WORTH_A_SYSTEM_CALL))
        setl_release_pages(setl_item_address(tuple, start), bytes);
}

void setl_tuple_narrow(Tuple *tuple, size_t start, size_t length)
{
    drop_items(tuple, 0, start);
    drop_items(tuple, start + length, tuple->length - start - length);
    skip_items(tuple, start);
    tuple->length = (uint32_t)length;
}

Value setl_tuple_inherit(Value tuple)
{
    Tuple *window = setl_as_tuple(tuple);
    if (LIKELY(!is_dying(tuple) || !is_window(window)) || !is_dying(window->own[0]))
        return tuple;
    Tuple *parent = setl_as_tuple(window->own[0]);
    size_t skipped = (size_t)((char *)window->items - (char *)parent->items);
    setl_tuple_narrow(parent, setl_items_in(skipped, setl_layout_of(parent)), window->length);
    setl_object_free(&window->object);
    return setl_from_object(parent);
}

static Tuple *new_with_spare(Layout layout, size_t length, Spare spare)
{
    /* An item that fits is pushed without a check, so the room ends at the limit. */
    size_t room = length + spare.back;
    Tuple *tuple =
        new_tuple(layout, spare.front + (room < TUPLE_LENGTH_MAX ? room : TUPLE_LENGTH_MAX));
    skip_items(tuple, spare.front);
    return tuple;
}

/* Fills `to` with what the edit keeps of `tuple`, which is consumed. */
static Tuple *edited_into(Tuple *to, Value tuple, Edit edit)
{
    copy_items(to, 0, tuple, 0, edit.start);
    copy_items(to, edit.start + edit.inserted, tuple, edit.start + edit.removed,
               setl_edit_tail(edit));
    setl_release(tuple);
    return to;
}

static Tuple *edited_in_place(Tuple *tuple, Edit edit)
{
    Layout layout = setl_layout_of(tuple);
    release_items(tuple, edit.start, edit.removed);
    char *end = setl_item_address(tuple, tuple->capacity);
    tuple->items = setl_edit_in_place(edit, tuple->items, setl_layout_bytes(layout));
    tuple->capacity = (uint32_t)setl_items_in((size_t)(end - (char *)tuple->items), layout);
    return tuple;
}

static Tuple *edited_with_growth(Tuple *tuple, Edit edit)
{
    Layout layout = setl_layout_of(tuple);
    Tuple *grown =
        new_with_spare(layout, setl_edit_result(edit), setl_edit_growth(edit, spare_room(tuple)));
    release_items(tuple, edit.start, edit.removed);
    setl_edit_copy(edit, grown->items, tuple->items, setl_layout_bytes(layout));
    free_outgrown(tuple);
    return grown;
}

/* It keeps its spare room, so that a run of changes to and fro is paid for by growth. */
static Tuple *edited_in_other_layout(Tuple *tuple, Layout layout, Edit edit)
{
    Spare spare = spare_room(tuple);
    if (!setl_edit_fits(edit, spare))
        spare = setl_edit_growth(edit, spare);
    return edited_into(new_with_spare(layout, setl_edit_result(edit), spare),
                       setl_from_object(tuple), edit);
}

static const char *widening_text(Layout from, Layout to)
{
    static const char *const to_words[] = {
#define LAYOUT(id, shift, name) [LAYOUT_##id] = "tuple of " name " to words",
        TUPLE_LAYOUTS
#undef LAYOUT
    };
    if (setl_layout_has_records(from))
        return "tuple of flat records to words";
    if (to == LAYOUT_REALS)
        return "tuple of integers to reals";
    return to == LAYOUT_WORDS ? to_words[from] : "tuple of 8-bit to 32-bit integers";
}

static void note_changes(Value tuple, Layout layout)
{
    size_t length = setl_tuple_length(tuple);
    if (!setl_is_object(tuple) || !length)
        return;
    if (!is_updatable(tuple))
        setl_note_copy(KIND_TUPLE, length);
    if (layout_of(tuple) != layout && layout_of(tuple) != LAYOUT_WORDS)
        setl_note_widening(widening_text(layout_of(tuple), layout));
}

Tuple *setl_tuple_open_gap(Value tuple, Layout layout, size_t start, size_t removed,
                           size_t inserted)
{
    Edit edit = {setl_tuple_length(tuple), start, removed, inserted};
    setl_tuple_check_length(setl_edit_result(edit));
    setl_unwatch(tuple);
    tuple = setl_tuple_inherit(tuple);
    note_changes(tuple, layout);
    Tuple *result = setl_as_tuple(tuple);
    if (!is_updatable(tuple))
        result = edited_into(new_tuple(layout, setl_edit_result(edit)), tuple, edit);
    else if (setl_layout_of(result) != layout)
        result = edited_in_other_layout(result, layout, edit);
    else if (setl_edit_fits(edit, spare_room(result)))
        result = edited_in_place(result, edit);
    else
        result = edited_with_growth(result, edit);
    result->length = (uint32_t)setl_edit_result(edit);
    return result;
}

Tuple *setl_tuple_open_end(Value tuple, Layout layout, size_t inserted)
{
    Tuple *result = setl_as_tuple(tuple);
    size_t length = setl_tuple_length(tuple), total = length + inserted;
    bool is_own = is_updatable_as(tuple, layout);
    if (!is_own || total > result->capacity) {
        if (total > SHORT_LENGTH || (!is_own && is_updatable(tuple)))
            return setl_tuple_open_gap(tuple, layout, length, 0, inserted);
        result = new_tuple(layout, is_own ? total + length + 1 : total);
        if (!is_own)
            note_changes(tuple, layout);
        move_items(result, 0, tuple);
    }
    result->length = (uint32_t)total;
    return result;
}

Tuple *setl_tuple_open_past_end(Value tuple, Layout layout, size_t offset, size_t inserted)
{
    setl_tuple_check_length(offset);
    size_t length = setl_tuple_length(tuple);
    Tuple *result = setl_tuple_open_end(tuple, layout, offset - length + inserted);
    for (size_t i = length; i < offset; i++)
        setl_item_store(result->items, layout, i, SETL_OM);
    return result;
}

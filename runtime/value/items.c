#include "runtime/value/items.h"

#include "runtime/core/memory.h"
#include "runtime/value/tuple.h"

bool setl_layout_holds_all(Layout layout, const Value *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!setl_layout_holds(layout, words[i]))
            return false;
    return true;
}

bool setl_items_are_reals(const Tuple *tuple)
{
    if (setl_layout_of(tuple) != LAYOUT_REALS)
        return false;
    bool has_integer = false;
    for (size_t i = 0; i < tuple->length; i++)
        has_integer |= setl_is_disguised(setl_bits_at(tuple->items, i));
    return !has_integer;
}

static inline void convert(void *to, Layout layout, const void *from, Layout old, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_item_store(to, layout, i, setl_item_load(from, old, i));
}

static void spread_records(Value *to, Layout layout, const Value *records, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_record_spread(to + i * setl_record_width(layout), layout, records[i]);
}

/* Where one of the two layouts is raw, no item is counted; and a record that is built brings its
 * count. The usual changes get loops of their own. */
void setl_items_convert(void *to, Layout layout, const Tuple *from, size_t start, size_t count)
{
    Layout old = setl_layout_of(from);
    const void *first = setl_item_address(from, start);
    if (old == LAYOUT_INT32 && layout == LAYOUT_WORDS)
        convert(to, LAYOUT_WORDS, first, LAYOUT_INT32, count);
    else if (old == LAYOUT_INT32 && layout == LAYOUT_REALS)
        convert(to, LAYOUT_REALS, first, LAYOUT_INT32, count);
    else if (old == LAYOUT_WORDS && layout == LAYOUT_INT32)
        convert(to, LAYOUT_INT32, first, LAYOUT_WORDS, count);
    else if (old == LAYOUT_WORDS && setl_layout_has_records(layout))
        spread_records(to, layout, first, count);
    else
        convert(to, layout, first, old, count);
}

Value setl_raw_item(Value tuple, size_t offset)
{
    const Tuple *object = (const Tuple *)setl_object(tuple);
    return setl_item_load(object->items, setl_layout_of(object), offset);
}

const Value *setl_tuple_words(Value tuple)
{
    const Tuple *object = (const Tuple *)setl_object(tuple);
    if (setl_layout_of(object) == LAYOUT_WORDS)
        return object->items;
    Value *words = setl_block_new(object->length * sizeof(Value));
    setl_items_convert(words, LAYOUT_WORDS, object, 0, object->length);
    return words;
}

void setl_raw_view(const Tuple *tuple, TupleView *view)
{
    if (tuple->length > VIEW_ITEMS) {
        view->items = setl_tuple_words(setl_from_object(tuple));
        return;
    }
    setl_items_convert(view->unpacked, LAYOUT_WORDS, tuple, 0, tuple->length);
    view->items = view->unpacked;
}

static inline Value pack(const Tuple *tuple, Layout layout)
{
    Value words[] = {setl_item_load(tuple->items, layout, 0),
                     setl_item_load(tuple->items, layout, 1),
                     setl_item_load(tuple->items, layout, tuple->length - 1)};
    return tuple->length == 2 ? setl_tuple_pack(words, 2) : setl_tuple_pack(words, 3);
}

Value setl_raw_pack(const Tuple *tuple)
{
    Layout layout = setl_layout_of(tuple);
    return layout == LAYOUT_INT32  ? pack(tuple, LAYOUT_INT32)
           : layout == LAYOUT_INT8 ? pack(tuple, LAYOUT_INT8)
           : layout == LAYOUT_REALS && setl_is_disguised(setl_bits_at(tuple->items, 0))
               ? pack(tuple, LAYOUT_REALS)
               : 0;
}

static inline void reverse_items(char *items, size_t count, size_t width)
{
    char held[RECORD_WIDTH_MAX * sizeof(Value)];
    for (size_t low = 0, end = count; low + 1 < end; low++, end--) {
        memcpy(held, items + low * width, width);
        memcpy(items + low * width, items + (end - 1) * width, width);
        memcpy(items + (end - 1) * width, held, width);
    }
}

/* With a constant width, an item moves in one instruction. */
void setl_items_reverse(void *items, Layout layout, size_t count)
{
    size_t bytes = setl_layout_bytes(layout);
    if (bytes == 1)
        reverse_items(items, count, 1);
    else if (bytes == 4)
        reverse_items(items, count, 4);
    else if (bytes == 8)
        reverse_items(items, count, 8);
    else
        reverse_items(items, count, bytes);
}

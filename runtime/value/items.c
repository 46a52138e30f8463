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

/* One of the two layouts is raw, so no item is counted. */
void setl_items_convert(void *to, Layout layout, const Tuple *from, size_t start, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_item_store(to, layout, i,
                        setl_item_load(from->items, setl_layout_of(from), start + i));
}

Value setl_raw_item(Value tuple, size_t offset)
{
    const Tuple *object = (const Tuple *)setl_object(tuple);
    return setl_item_load(object->items, setl_layout_of(object), offset);
}

void setl_raw_view(const Tuple *tuple, TupleView *view)
{
    Value *words = tuple->length <= VIEW_ITEMS ? view->unpacked
                                               : setl_block_new(tuple->length * sizeof(Value));
    setl_items_convert(words, LAYOUT_WORDS, tuple, 0, tuple->length);
    view->items = words;
}

Value setl_raw_pack(const Tuple *tuple)
{
    Value words[3];
    if (tuple->length > 3 || !setl_layout_is_integral(setl_layout_of(tuple)))
        return 0;
    setl_items_convert(words, LAYOUT_WORDS, tuple, 0, tuple->length);
    return setl_tuple_pack(words, tuple->length);
}

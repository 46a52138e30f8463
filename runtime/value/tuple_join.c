/* A tuple made of pieces, each copied once. */
#include "runtime/value/pieces.h"
#include "runtime/value/tuple_storage.h"

#define SPECIALISED static inline __attribute__((always_inline))

SPECIALISED Layout layout_with_words(Layout layout, const Value *words, size_t count)
{
    for (size_t i = 0; i < count && layout != LAYOUT_WORDS; i++)
        if (UNLIKELY(!setl_layout_holds(layout, words[i])))
            layout = setl_layout_join(layout, setl_layout_for(words[i]));
    return layout;
}

/* Pieces that are not in words say most. If there is none, the first item chooses, as it does when
 * a list grows. */
SPECIALISED Layout layout_of_pieces(const Piece *pieces, const Piece *end)
{
    Layout layout = LAYOUT_COUNT;
    const Piece *in_words = NULL;
    for (const Piece *piece = pieces; piece < end; piece++) {
        if (!piece->count)
            continue;
        if (piece->layout != LAYOUT_WORDS)
            layout =
                layout == LAYOUT_COUNT ? piece->layout : setl_layout_join(layout, piece->layout);
        else if (!in_words)
            in_words = piece;
    }
    if (!in_words)
        return layout == LAYOUT_COUNT ? pieces->layout : layout;
    if (layout == LAYOUT_COUNT)
        layout = setl_layout_for(*(const Value *)in_words->items);
    for (const Piece *piece = in_words; piece < end && layout != LAYOUT_WORDS; piece++)
        if (piece->layout == LAYOUT_WORDS)
            layout = layout_with_words(layout, piece->items, piece->count);
    return layout;
}

SPECIALISED void copy_bytes(char *to, const void *from, size_t count)
{
    if (count <= CELL_ROOM_MAX)
        copy_few_bytes(to, from, count);
    else
        memcpy(to, from, count);
}

/* The items of a tuple that dies keep their counts. */
SPECIALISED void put_words(Value *to, const Piece *piece, size_t count)
{
    if (piece->is_all_of_source && is_updatable(piece->source)) {
        copy_bytes((char *)to, piece->items, count * sizeof(Value));
        setl_as_tuple(piece->source)->length = 0;
    } else {
        copy_words(to, piece->items, count);
    }
}

SPECIALISED void put_pieces(char *to, Layout layout, const Piece *piece, const Piece *end)
{
    size_t bytes = setl_layout_bytes(layout), counted = setl_counted_words(layout);
    for (; piece < end; to += piece++->count * bytes) {
        const Value *words = piece->items;
        if (piece->layout == layout && counted)
            put_words((Value *)to, piece, piece->count * counted);
        else if (piece->layout == layout)
            copy_bytes(to, piece->items, piece->count * bytes);
        else if (piece->layout == LAYOUT_WORDS)
            for (size_t i = 0; i < piece->count; i++)
                setl_item_store(to, layout, i,
                                setl_layout_is_raw(layout) ? words[i] : setl_retain(words[i]));
        else
            setl_items_convert(to, layout, setl_as_tuple(piece->source), piece->start,
                               piece->count);
        if (piece->is_reversed)
            setl_items_reverse(to, layout, piece->count);
    }
}

Value setl_tuple_of_pieces(const Piece *pieces, size_t count, size_t total)
{
    if (UNLIKELY(total > CELL_ITEMS))
        setl_tuple_check_length(total);
    Layout layout = layout_of_pieces(pieces, pieces + count);
    Tuple *tuple = new_tuple(layout, total);
    tuple->length = (uint32_t)total;
    if (layout == LAYOUT_INT32)
        put_pieces((char *)tuple->items, LAYOUT_INT32, pieces, pieces + count);
    else if (layout == LAYOUT_WORDS)
        put_pieces((char *)tuple->items, LAYOUT_WORDS, pieces, pieces + count);
    else
        put_pieces((char *)tuple->items, layout, pieces, pieces + count);
    return setl_from_object(tuple);
}

bool setl_tuple_add_pieces(const Piece *pieces, size_t count, size_t total)
{
    Tuple *tuple = setl_as_tuple(pieces->source);
    if (!is_updatable(pieces->source) || total > tuple->capacity)
        return false;
    Layout layout = setl_layout_of(tuple);
    bool keeps_layout = layout == LAYOUT_WORDS && tuple->length;
    if (!keeps_layout && layout_of_pieces(pieces, pieces + count) != layout)
        return false;
    put_pieces(setl_item_address(tuple, tuple->length), layout, pieces + 1, pieces + count);
    tuple->length = (uint32_t)total;
    return true;
}

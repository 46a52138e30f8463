/* Takes values apart into pieces. */
#include <stdlib.h>

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/embed/host.h"
#include "runtime/embed/pieces.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"
#include "runtime/value/items.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

enum { FIRST_PIECES = 4, UNCHECKED_BYTES = 1 << 24 };

/* Shared parts are written out each time, so a small value may need more than there is. */
static void *resized(void *block, size_t bytes)
{
    if (bytes > UNCHECKED_BYTES)
        setl_memory_require(2 * bytes, 1);
    void *larger = realloc(block, bytes);
    if (!larger)
        setl_fault("out of memory: no room for %zu bytes of pieces", bytes);
    return larger;
}

static inline void add(PieceWriter *writer, setl_piece piece)
{
    if (UNLIKELY(writer->count == writer->capacity)) {
        size_t capacity = writer->capacity ? 2 * writer->capacity : FIRST_PIECES;
        writer->pieces = resized(writer->pieces, capacity * sizeof piece);
        writer->capacity = capacity;
    }
    writer->pieces[writer->count++] = piece;
}

/* Gives the place for the piece's data, which is valid until the next is added. */
static void *add_with_data(PieceWriter *writer, setl_piece_kind kind, size_t count, size_t bytes)
{
    if (count > UINT32_MAX)
        setl_fault("a string of %zu bytes is too long for a piece", count);
    size_t offset = writer->data_size, end = offset + ((bytes + sizeof(double)) & -sizeof(double));
    if (end > writer->data_capacity) {
        size_t capacity = end + writer->data_capacity;
        writer->data = resized(writer->data, capacity);
        writer->data_capacity = capacity;
    }
    writer->data_size = end;
    writer->needs_finish = true;
    add(writer, (setl_piece){kind, (uint32_t)count, .value = offset});
    writer->data[offset + bytes] = '\0';
    return writer->data + offset;
}

static void write_large_integer(PieceWriter *writer, Value v)
{
    int64_t n;
    if (setl_integer_to_int64(v, &n)) {
        add(writer, (setl_piece){SETL_PIECE_INTEGER, .integer = n});
        return;
    }
    IntegerView view;
    mpz_srcptr number = setl_integer_view(v, &view);
    size_t length = mpz_sizeinbase(number, 16) + (mpz_sgn(number) < 0);
    mpz_get_str(add_with_data(writer, SETL_PIECE_DIGITS, length, length), 16, number);
}

static void write_string(PieceWriter *writer, Value v)
{
    StringView view;
    setl_string_view(v, &view);
    memcpy(add_with_data(writer, SETL_PIECE_STRING, view.length, view.length), view.bytes,
           view.length);
}

/* False unless the tuple's layout says that it holds numbers of one type. */
static bool write_numbers(PieceWriter *writer, const Tuple *tuple)
{
    Layout layout = setl_layout_of(tuple);
    size_t count = tuple->length, bytes = count * sizeof(double);
    bool are_reals = setl_items_are_reals(tuple);
    if (are_reals) {
        memcpy(add_with_data(writer, SETL_PIECE_REALS, count, bytes), tuple->items, bytes);
    } else if (setl_layout_is_integral(layout)) {
        int64_t *numbers = add_with_data(writer, SETL_PIECE_INTEGERS, count, bytes);
        for (size_t i = 0; i < count; i++)
            numbers[i] = setl_small_value(setl_item_load(tuple->items, layout, i));
    }
    return are_reals || setl_layout_is_integral(layout);
}

static inline void write_part(PieceWriter *writer, Value v)
{
    if (setl_is_small(v))
        add(writer, (setl_piece){SETL_PIECE_INTEGER, .integer = setl_small_value(v)});
    else
        setl_pieces_write(writer, v, false);
}

static void write_tuple(PieceWriter *writer, Value v)
{
    if (setl_is_object(v) && write_numbers(writer, (const Tuple *)setl_object(v)))
        return;
    size_t count = setl_tuple_length(v);
    add(writer, (setl_piece){SETL_PIECE_TUPLE, .count = (uint32_t)count});
    for (size_t i = 0; i < count; i++)
        write_part(writer, setl_tuple_item(v, i));
}

static void write_set(PieceWriter *writer, Value v)
{
    size_t count = setl_set_count(v);
    add(writer, (setl_piece){SETL_PIECE_SET, .count = (uint32_t)count});
    Value walk = setl_set_walk(v, false);
    for (size_t i = 0; i < count; i++)
        write_part(writer, setl_set_member(walk, i));
    setl_release(walk);
}

static void write_whole(PieceWriter *writer, Value v)
{
    writer->needs_finish = true;
    add(writer, (setl_piece){SETL_PIECE_VALUE, .value = v});
}

void setl_pieces_write(PieceWriter *writer, Value v, bool is_whole)
{
    if (UNLIKELY(setl_interrupted))
        setl_interrupt();
    switch (is_whole ? KIND_ATOM : setl_kind(v)) {
    case KIND_OM:
        add(writer, (setl_piece){.kind = SETL_PIECE_OM});
        break;
    case KIND_BOOLEAN:
        add(writer, (setl_piece){SETL_PIECE_BOOLEAN, .integer = v == SETL_TRUE});
        break;
    case KIND_INTEGER:
        write_large_integer(writer, v);
        break;
    case KIND_REAL:
        add(writer, (setl_piece){SETL_PIECE_REAL, .real = setl_real_value(v)});
        break;
    case KIND_STRING:
        write_string(writer, v);
        break;
    case KIND_TUPLE:
        write_tuple(writer, v);
        break;
    case KIND_SET:
        write_set(writer, v);
        break;
    default:
        write_whole(writer, v);
    }
}

static void settle(setl_piece *piece, const char *data)
{
    if (piece->kind == SETL_PIECE_VALUE)
        setl_host_give(setl_retain(piece->value));
    else if (piece->kind == SETL_PIECE_STRING || piece->kind == SETL_PIECE_DIGITS ||
             piece->kind == SETL_PIECE_INTEGERS || piece->kind == SETL_PIECE_REALS)
        piece->bytes = data + piece->value;
}

setl_piece *setl_pieces_finish(PieceWriter *writer)
{
    size_t count = writer->count;
    if (writer->data_size) {
        writer->pieces = resized(writer->pieces, count * sizeof(setl_piece) + writer->data_size);
        memcpy(writer->pieces + count, writer->data, writer->data_size);
    }
    setl_piece *pieces = writer->pieces;
    for (size_t i = 0; writer->needs_finish && i < count; i++)
        settle(&pieces[i], (const char *)(pieces + count));
    writer->pieces = NULL;
    return pieces;
}

void setl_pieces_discard(PieceWriter *writer)
{
    free(writer->pieces);
    free(writer->data);
}

void setl_pieces_drop(setl_piece *pieces, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (pieces[i].kind == SETL_PIECE_VALUE)
            setl_drop(pieces[i].value);
    free(pieces);
}

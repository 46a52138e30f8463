/* Makes values from pieces. Each container is made once, at its size and in the layout that suits
 * it. */
#include <ctype.h>

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/embed/pieces.h"
#include "runtime/set/set.h"
#include "runtime/value/big.h"
#include "runtime/value/items.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

/* A tuple as short as this is a record, which is kept in words. */
enum { RECORD_ITEMS = 8 };

static Value from_digits(const char *digits, size_t length)
{
    bool is_negative = length && *digits == '-', is_valid = length > is_negative;
    for (size_t i = is_negative; i < length; i++)
        is_valid &= isxdigit((unsigned char)digits[i]) != 0;
    if (!is_valid)
        setl_fault("a SETL_PIECE_DIGITS must be hexadecimal digits, after an optional '-'");
    Value magnitude = setl_integer_from_digits(digits + is_negative, length - is_negative, 16);
    return is_negative ? setl_big_negate(magnitude) : magnitude;
}

static inline Value from_int64(int64_t n)
{
    return LIKELY(n >= SMALL_MIN && n <= SMALL_MAX) ? setl_small(n) : setl_integer(n);
}

static Tuple *filled_tuple(Layout layout, size_t count)
{
    Tuple *tuple = (Tuple *)setl_object(setl_tuple_new_in(layout, count));
    tuple->length = (uint32_t)count;
    return tuple;
}

static Value from_reals(const double *numbers, size_t count)
{
    Tuple *tuple = filled_tuple(count ? LAYOUT_REALS : LAYOUT_WORDS, count);
    if (count)
        memcpy(tuple->items, numbers, count * sizeof *numbers);
    return setl_from_object(tuple);
}

static Value from_integers(const int64_t *numbers, size_t count)
{
    if (count <= RECORD_ITEMS) {
        Value items[RECORD_ITEMS];
        for (size_t i = 0; i < count; i++)
            items[i] = from_int64(numbers[i]);
        return setl_tuple_of(count, items);
    }
    size_t narrow = 0;
    while (narrow < count && numbers[narrow] == (int32_t)numbers[narrow])
        narrow++;
    Tuple *tuple = filled_tuple(narrow == count ? LAYOUT_INT32 : LAYOUT_WORDS, count);
    for (size_t i = 0; i < count; i++)
        if (narrow == count)
            ((int32_t *)tuple->items)[i] = (int32_t)numbers[i];
        else
            tuple->items[i] = from_int64(numbers[i]);
    return setl_from_object(tuple);
}

static inline Value read_part(PieceReader *reader)
{
    if (LIKELY(reader->next != reader->end && reader->next->kind == SETL_PIECE_INTEGER))
        return from_int64(reader->next++->integer);
    return setl_pieces_read(reader);
}

static Value read_tuple(PieceReader *reader, size_t count)
{
    if (count <= RECORD_ITEMS) {
        Value items[RECORD_ITEMS];
        for (size_t i = 0; i < count; i++)
            items[i] = read_part(reader);
        return setl_tuple_of(count, items);
    }
    Value first = read_part(reader);
    Value tuple = setl_tuple_append(setl_tuple_new_in(setl_layout_for(first), count), first);
    for (size_t i = 1; i < count; i++)
        tuple = setl_tuple_append(tuple, read_part(reader));
    return setl_tuple_trim(tuple);
}

static Value read_set(PieceReader *reader, size_t count)
{
    size_t bytes = count * sizeof(Value);
    Value *members = setl_block_new(bytes);
    for (size_t i = 0; i < count; i++)
        if ((members[i] = read_part(reader)) == SETL_OM)
            setl_fault("a set cannot hold om");
    Value set = setl_set_of(count, members);
    setl_block_free(members, bytes);
    return set;
}

SETL_FAULTS static void refuse_end(void)
{
    setl_fault("the pieces end in the middle of a value");
}

static Value read_container(PieceReader *reader, const setl_piece *piece)
{
    if (piece->count > (size_t)(reader->end - reader->next))
        refuse_end();
    if (UNLIKELY(setl_interrupted))
        setl_interrupt();
    return (piece->kind == SETL_PIECE_SET ? read_set : read_tuple)(reader, piece->count);
}

Value setl_pieces_read(PieceReader *reader)
{
    if (reader->next == reader->end)
        refuse_end();
    const setl_piece *piece = reader->next++;
    switch (piece->kind) {
    case SETL_PIECE_OM:
        return SETL_OM;
    case SETL_PIECE_BOOLEAN:
        return setl_boolean(piece->integer);
    case SETL_PIECE_INTEGER:
        return from_int64(piece->integer);
    case SETL_PIECE_DIGITS:
        return from_digits(piece->bytes, piece->count);
    case SETL_PIECE_REAL:
        return setl_real(piece->real);
    case SETL_PIECE_STRING:
        return setl_string(piece->count ? piece->bytes : "", piece->count);
    case SETL_PIECE_TUPLE:
    case SETL_PIECE_SET:
        return read_container(reader, piece);
    case SETL_PIECE_INTEGERS:
        return from_integers(piece->integers, piece->count);
    case SETL_PIECE_REALS:
        return from_reals(piece->reals, piece->count);
    case SETL_PIECE_VALUE:
        if (piece->value == SETL_NO_VALUE)
            setl_fault("SETL_NO_VALUE was given where a value is needed");
        return setl_retain(piece->value);
    default:
        setl_fault("%u is not a kind of piece", piece->kind);
    }
}

/* Makes values from pieces. Each container is made once, at its size and in the layout that suits
 * it. */
#include <ctype.h>

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/embed/pieces.h"
#include "runtime/set/from_pairs.h"
#include "runtime/value/big.h"
#include "runtime/value/items.h"
#include "runtime/value/string.h"
#include "runtime/value/text_hash.h"
#include "runtime/value/tuple.h"

/* A tuple as short as this is a record, which is kept in words. */
enum { RECORD_ITEMS = 8 };

enum { MANY_PIECES = 1024, PIECES_PER_SLOT = 4, MOST_SLOTS = 1 << 19, WAYS = 2, LOOK_AHEAD = 24 };

typedef struct {
    const setl_piece *next, *end;
    /* Data names the same things again and again, so equal strings are made once. This holds the
     * first WAYS with each hash. It is NULL until a string is met, and while the pieces are few. */
    Value *strings;
    size_t slot_count;
} PieceReader;

static Value read_value(PieceReader *reader);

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

/* With the start of its bytes, if it is a string. */
static void prefetch_value(Value v)
{
    if (!setl_is_object(v))
        return;
    __builtin_prefetch(setl_object(v));
    __builtin_prefetch((const char *)setl_object(v) + sizeof(String));
}

static Value *slot_for(const PieceReader *reader, const setl_piece *piece)
{
    return &reader->strings[setl_hash_word(digest_of_bytes(piece->bytes, piece->count, 0)) &
                            (reader->slot_count - WAYS)];
}

static bool is_heap_string(const setl_piece *piece)
{
    return piece->kind == SETL_PIECE_STRING && piece->count > SHORT_STRING_MAX;
}

/* Asks for the slot of a piece that is far ahead, and for the strings in that of a nearer one. */
static inline void look_ahead(const PieceReader *reader)
{
    if (!reader->strings || reader->end - reader->next <= 2 * LOOK_AHEAD)
        return;
    if (is_heap_string(reader->next + 2 * LOOK_AHEAD))
        __builtin_prefetch(slot_for(reader, reader->next + 2 * LOOK_AHEAD));
    if (!is_heap_string(reader->next + LOOK_AHEAD))
        return;
    const Value *slot = slot_for(reader, reader->next + LOOK_AHEAD);
    for (int way = 0; way < WAYS && slot[way]; way++)
        prefetch_value(slot[way]);
}

static void start_sharing(PieceReader *reader)
{
    size_t wanted = (size_t)(reader->end - reader->next) / PIECES_PER_SLOT;
    for (reader->slot_count = WAYS; reader->slot_count < wanted && reader->slot_count < MOST_SLOTS;)
        reader->slot_count *= 2;
    size_t bytes = reader->slot_count * sizeof(Value);
    reader->strings = memset(setl_block_new(bytes), 0, bytes);
}

static void end_sharing(const PieceReader *reader)
{
    for (size_t i = 0; i < reader->slot_count; i++)
        if (reader->strings[i])
            setl_release(reader->strings[i]);
    setl_block_free(reader->strings, reader->slot_count * sizeof(Value));
}

static bool spells(const setl_piece *piece, Value string)
{
    const StringHead *known = (const StringHead *)setl_object(string);
    return known->length == piece->count && memcmp(known->bytes, piece->bytes, piece->count) == 0;
}

static Value read_string(PieceReader *reader, const setl_piece *piece)
{
    if (!is_heap_string(piece) || (!reader->strings && reader->end - piece < MANY_PIECES))
        return setl_string(piece->count ? piece->bytes : "", piece->count);
    if (!reader->strings)
        start_sharing(reader);
    Value *slot = slot_for(reader, piece);
    for (int way = 0; way < WAYS && slot[way]; way++)
        if (spells(piece, slot[way]))
            return setl_retain(slot[way]);
    Value fresh = setl_string(piece->bytes, piece->count);
    int way = 0;
    while (way < WAYS && slot[way])
        way++;
    if (way < WAYS)
        slot[way] = setl_retain(fresh);
    return fresh;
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
    for (size_t i = 0; i < count; i++)
        ((double *)tuple->items)[i] = setl_undisguisable(numbers[i]);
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
    return read_value(reader);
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

static bool is_at_named_pair(const PieceReader *reader)
{
    const setl_piece *pair = reader->next, *key = pair + 1;
    return reader->end - pair > 2 && pair->kind == SETL_PIECE_TUPLE && pair->count == 2 &&
           (key->kind == SETL_PIECE_STRING ||
            (key->kind == SETL_PIECE_VALUE && setl_is_short_string(key->value)));
}

/* Pairs with string keys would become a map one by one. This reads as far as the members are such
 * pairs, and lowers `*count` by that many. */
static Value read_relation(PieceReader *reader, size_t *count)
{
    size_t bytes = *count * sizeof(MapEntry), taken = 0;
    MapEntry *pairs = setl_block_new(bytes);
    Value singles = SETL_EMPTY_SET;
    for (; *count && is_at_named_pair(reader); --*count) {
        reader->next++;
        Value key = read_value(reader), value = read_part(reader);
        if (value == SETL_OM)
            singles = setl_set_with(singles, setl_tuple_of(1, &key));
        else
            pairs[taken++] = (MapEntry){key, value};
    }
    Value set = setl_set_union(setl_relation_from_pairs(taken, pairs), singles);
    setl_block_free(pairs, bytes);
    return set;
}

/* A map's keys differ, so looking for an equal string would be in vain. */
static Value read_key(PieceReader *reader)
{
    const setl_piece *piece = reader->next;
    if (piece == reader->end || !is_heap_string(piece))
        return read_part(reader);
    reader->next++;
    return setl_string(piece->bytes, piece->count);
}

static Value read_map(PieceReader *reader, size_t count)
{
    MapEntry *pairs = setl_block_new(count * sizeof *pairs);
    for (size_t i = 0; i < count; i++) {
        pairs[i].key = read_key(reader);
        pairs[i].value = read_part(reader);
        if (pairs[i].key == SETL_OM || pairs[i].value == SETL_OM)
            setl_fault("a map cannot hold om");
    }
    Value map = setl_map_from_pairs(count, pairs);
    setl_block_free(pairs, count * sizeof *pairs);
    if (setl_set_count(map) != count)
        setl_fault("two keys of a map are the same value in SETL");
    return map;
}

static Value read_members(PieceReader *reader, size_t count)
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

static Value read_set(PieceReader *reader, size_t count)
{
    if (count < MANY_PIECES || !is_at_named_pair(reader))
        return read_members(reader, count);
    Value relation = read_relation(reader, &count);
    return count ? setl_set_union(relation, read_members(reader, count)) : relation;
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
    if (piece->kind == SETL_PIECE_MAP)
        return read_map(reader, piece->count);
    return (piece->kind == SETL_PIECE_SET ? read_set : read_tuple)(reader, piece->count);
}

static Value read_value(PieceReader *reader)
{
    look_ahead(reader);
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
        return setl_real(setl_undisguisable(piece->real));
    case SETL_PIECE_STRING:
        return read_string(reader, piece);
    case SETL_PIECE_TUPLE:
    case SETL_PIECE_SET:
    case SETL_PIECE_MAP:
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

Value setl_pieces_read(const setl_piece **next, const setl_piece *end)
{
    PieceReader reader = {*next, .end = end};
    Value value = read_value(&reader);
    end_sharing(&reader);
    *next = reader.next;
    return value;
}

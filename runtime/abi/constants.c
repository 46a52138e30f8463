/* Building a module's constants from their bytes. */
#include "runtime/abi/constants.h"

#include "runtime/builtins.h"
#include "runtime/set/alphabet.h"
#include "runtime/set/map_shape.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

typedef struct {
    const uint8_t *next;
} Reader;

static Value decode(Reader *reader);

static const char *take_bytes(Reader *reader, size_t count)
{
    const char *bytes = (const char *)reader->next;
    reader->next += count;
    return bytes;
}

/* The items gather in a tuple, where the collector sees them. */
static Value decode_container(Reader *reader, size_t count, bool is_set)
{
    Value items = setl_tuple_new(count);
    for (size_t i = 0; i < count; i++)
        items = setl_tuple_push(items, decode(reader));
    Tuple *gathered = (Tuple *)setl_object(items);
    Value container = (is_set ? setl_set_of : setl_tuple_of)(count, gathered->items);
    gathered->length = 0;
    setl_release(items);
    return container;
}

/* What is packed stays so, as does what has a layout already. */
static Value laid_out(Value tuple, Layout layout)
{
    if (!setl_is_object_of(tuple, KIND_TUPLE))
        return tuple;
    Tuple *rows = (Tuple *)setl_object(tuple);
    if (setl_layout_of(rows) != LAYOUT_WORDS)
        return tuple;
    for (size_t i = 0; i < rows->length && !setl_layout_has_records(layout); i++)
        rows->items[i] = laid_out(rows->items[i], layout);
    return rows->length ? setl_tuple_lay_out(tuple, layout) : tuple;
}

static Value decode(Reader *reader)
{
    EncodedTag tag = (EncodedTag)*take_bytes(reader, 1);
    union {
        uint64_t word;
        double real;
    } field;
    memcpy(&field, take_bytes(reader, sizeof field), sizeof field);
    switch (tag) {
    case ENCODED_REAL:
        return setl_real(field.real);
    case ENCODED_DIGITS:
    case ENCODED_NEGATIVE: {
        Value magnitude = setl_integer_from_digits(take_bytes(reader, field.word), field.word, 10);
        return tag == ENCODED_NEGATIVE ? setl_negate(magnitude) : magnitude;
    }
    case ENCODED_STRING:
        return setl_shared_constant(setl_string(take_bytes(reader, field.word), field.word));
    case ENCODED_TUPLE:
    case ENCODED_SET:
        return decode_container(reader, field.word, tag == ENCODED_SET);
    case ENCODED_UNPACKED:
        return setl_tuple_unshare(field.word);
    case ENCODED_LAID_OUT:
        return laid_out(decode(reader), (Layout)field.word);
    default:
        return field.word;
    }
}

static void read_symbols(Reader *reader)
{
    uint64_t count;
    take_bytes(reader, 1);
    memcpy(&count, take_bytes(reader, sizeof count), sizeof count);
    Value strings[LETTER_PLACES];
    for (size_t i = 0; i < count; i++)
        strings[i] = decode(reader);
    setl_alphabet_seed(strings, count);
    for (size_t i = 0; i < count; i++)
        setl_release(strings[i]);
}

void setl_constants_build(const uint8_t *data, Value *constants, size_t count)
{
    Reader reader = {data};
    if (count && *data == ENCODED_SYMBOLS)
        read_symbols(&reader);
    setl_alphabet.may_seed = false;
    for (size_t i = 0; i < count; i++)
        constants[i] = decode(&reader);
}

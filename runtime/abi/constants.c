/* Building a module's constants from their bytes. */
#include "runtime/abi/constants.h"

#include "runtime/builtins.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

static Value decode(const uint8_t **next);

static const char *take_bytes(const uint8_t **next, size_t count)
{
    const char *bytes = (const char *)*next;
    *next += count;
    return bytes;
}

/* The items gather in a tuple, where the collector sees them. */
static Value decode_container(const uint8_t **next, size_t count, bool is_set)
{
    Value items = setl_tuple_new(count);
    for (size_t i = 0; i < count; i++)
        items = setl_tuple_push(items, decode(next));
    Tuple *gathered = (Tuple *)setl_object(items);
    Value container = (is_set ? setl_set_of : setl_tuple_of)(count, gathered->items);
    gathered->length = 0;
    setl_release(items);
    return container;
}

static Value decode(const uint8_t **next)
{
    EncodedTag tag = (EncodedTag)*take_bytes(next, 1);
    union {
        uint64_t word;
        double real;
    } field;
    memcpy(&field, take_bytes(next, sizeof field), sizeof field);
    switch (tag) {
    case ENCODED_REAL:
        return setl_real(field.real);
    case ENCODED_DIGITS:
    case ENCODED_NEGATIVE: {
        Value magnitude = setl_integer_from_digits(take_bytes(next, field.word), field.word, 10);
        return tag == ENCODED_NEGATIVE ? setl_negate(magnitude) : magnitude;
    }
    case ENCODED_STRING:
        return setl_string(take_bytes(next, field.word), field.word);
    case ENCODED_TUPLE:
    case ENCODED_SET:
        return decode_container(next, field.word, tag == ENCODED_SET);
    case ENCODED_UNPACKED:
        return setl_tuple_unshare(field.word);
    default:
        return field.word;
    }
}

void setl_constants_build(const uint8_t *data, Value *constants, size_t count)
{
    for (size_t i = 0; i < count; i++)
        constants[i] = decode(&data);
}

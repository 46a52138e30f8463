/* Strings of bytes, cheap to extend and to shorten at both ends. */
#ifndef SETL_STRING_H
#define SETL_STRING_H

#include "runtime/value/layout.h"

/* The flags of a string that is not in its own cell. */
enum { STRING_IN_BLOCK = 1, STRING_IS_WINDOW = TUPLE_LAYOUT_MASK + 1 };

/* A string in its own cell has its bytes in place of the union. Generated code reads all this. */
typedef struct {
    StringHead head;
    union {
        Value parent;
        struct {
            char *block;
            size_t block_size;
        };
    };
} String;

/* A string's bytes, valid while this struct stays where it is and the string is unchanged. */
typedef struct {
    const char *bytes;
    size_t length;
    char spelled[8]; /* the bytes of a string held in a word */
} StringView;

static inline void setl_string_view(Value string, StringView *view)
{
    if (setl_is_object(string)) {
        const StringHead *head = (const StringHead *)setl_object(string);
        view->bytes = head->bytes;
        view->length = head->length;
        return;
    }
    uint64_t first_byte_lowest = __builtin_bswap64(string);
    memcpy(view->spelled, &first_byte_lowest, sizeof view->spelled);
    view->bytes = view->spelled;
    view->length = string >> 5 & 7;
}

static inline bool setl_is_string(Value v)
{
    return setl_is_object(v) ? setl_object(v)->kind == KIND_STRING : setl_is_short_string(v);
}

static inline Value setl_character(unsigned char c)
{
    return (Value)c << 56 | 1 << 5 | TAG_SHORT_STRING;
}

static inline size_t setl_string_length(Value string)
{
    if (setl_is_object(string))
        return ((const StringHead *)setl_object(string))->length;
    return string >> 5 & 7;
}

/* `text` has the first byte on top, and anything below the first `length`. */
static inline Value setl_short_string(uint64_t text, size_t length)
{
    return (text & ~(UINT64_MAX >> (8 * length))) | length << 5 | TAG_SHORT_STRING;
}

/* Up to a word of bytes from `offset`, the first on top, with anything after the string's end. The
 * offset is 0, or that of a byte. An Object has at least a word of bytes, so none is read beyond
 * it. This is quicker than a view, whose bytes are slow to read just after they were spelled. */
static inline uint64_t setl_text_at(Value string, size_t offset)
{
    if (!setl_is_object(string))
        return string << (8 * offset);
    const StringHead *head = (const StringHead *)setl_object(string);
    uint64_t text;
    size_t last = head->length - sizeof text, from = offset < last ? offset : last;
    memcpy(&text, head->bytes + from, sizeof text);
    return __builtin_bswap64(text) << (8 * (offset - from));
}

Value setl_string(const char *bytes, size_t length);
Value setl_string_from_c(const char *text);

/* Borrows `string`, and gives a copy of the `length` bytes from offset `start`, which it must have.
 */
static inline Value setl_substring(Value string, size_t start, size_t length)
{
    if (length > SHORT_STRING_MAX)
        return setl_string(((const StringHead *)setl_object(string))->bytes + start, length);
    return length ? setl_short_string(setl_text_at(string, start), length) : SETL_EMPTY_STRING;
}

/* As memmem. */
const char *setl_find_bytes(const char *text, size_t length, const char *sought, size_t count);

/* Is `part` anywhere in `string`? */
bool setl_string_has(Value string, Value part);
bool setl_string_has_byte(Value string, uint64_t byte);

/* Negative, zero or positive, as `a` comes before `b`, is the same or comes after. */
int64_t setl_string_order(Value a, Value b);

/* For two Objects. */
bool setl_string_same(Value a, Value b);

/* Where a string that is an Object first stands among any values; or else `count`. */
size_t setl_string_offset_among(Value string, const Value *values, size_t count);

/* Are the `length` bytes from these offsets the same? Each string must have them. */
bool setl_string_parts_agree(Value a, size_t a_start, Value b, size_t b_start, size_t length);

/* A copy that ends in a zero, left to the collector. */
char *setl_string_to_c(Value string);

/* Consumes `string`. A run of appends costs time in proportion to the bytes added. */
MUST_USE Value setl_string_append(Value string, const char *bytes, size_t length);

/* Consumes `string`, and gives the `length` bytes from offset `start`, which it must have. */
MUST_USE Value setl_string_part(Value string, size_t start, size_t length);

/* Consumes `string`, and replaces the `length` bytes from offset `start`, which it must have.
 * Borrows `replacement`. */
MUST_USE Value setl_string_splice(Value string, size_t start, size_t length, Value replacement);

/* Consumes `string`, and gives it with this byte at an offset that it has. */
MUST_USE Value setl_string_put(Value string, size_t offset, uint64_t byte);

/* Consumes both. */
MUST_USE Value setl_string_join(Value front, Value back);

/* Consumes `string`, and appends `count` copies of the bytes, which lie outside it. */
MUST_USE Value setl_string_append_copies(Value string, const char *bytes, size_t length,
                                         size_t count);

/* Consumes `string`. */
MUST_USE Value setl_string_reverse(Value string);

#endif

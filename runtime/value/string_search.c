/* Looking for a byte or a string in a string. Most searches are short, and the C library's take
 * long to start. */
#include "runtime/arch/byte_match.h"
#include "runtime/value/string.h"

static inline bool word_has_byte(uint64_t text, size_t length, uint64_t byte)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    /* The bytes that match become zero, and those past the end cannot. */
    uint64_t differences = (text ^ byte * ones) | (length < 8 ? UINT64_MAX >> (8 * length) : 0);
    return (differences - ones) & ~differences & ones << 7;
}

bool setl_string_has_byte(Value string, uint64_t byte)
{
    size_t length = setl_string_length(string);
    if (!setl_is_object(string))
        return word_has_byte(string, length, byte);
    const uint8_t *bytes = (const uint8_t *)((const StringHead *)setl_object(string))->bytes;
    if (length < MATCHED_BYTES)
        return word_has_byte(setl_text_at(string, 0), 8, byte) ||
               word_has_byte(setl_text_at(string, length - 8), 8, byte);
    if (length > 4 * (size_t)MATCHED_BYTES)
        return memchr(bytes, (int)byte, length) != NULL;
    unsigned hits = setl_match_bytes(bytes + length - MATCHED_BYTES, (unsigned)byte);
    for (size_t at = 0; at + MATCHED_BYTES < length; at += MATCHED_BYTES)
        hits |= setl_match_bytes(bytes + at, (unsigned)byte);
    return hits;
}

static inline bool starts_with(const char *text, const char *sought, size_t count)
{
    size_t same = 0;
    while (same < count && text[same] == sought[same])
        same++;
    return same == count;
}

/* Bit i says whether the byte at offset `at` + i is `byte`, for as many as the text has of the next
 * MATCHED_BYTES. It has at least a word, and a byte at `at`. */
static inline unsigned matches_from(const char *text, size_t length, size_t at, char byte)
{
    enum { WORD = sizeof(Value) };
    const uint8_t *bytes = (const uint8_t *)text;
    if (length >= MATCHED_BYTES) {
        size_t from = at < length - MATCHED_BYTES ? at : length - MATCHED_BYTES;
        return setl_match_bytes(bytes + from, (uint8_t)byte) >> (at - from);
    }
    unsigned hits = setl_match_halves(bytes, bytes + length - WORD, (uint8_t)byte);
    return ((hits & UINT8_MAX) | hits >> WORD << (length - WORD)) >> at % MATCHED_BYTES;
}

/* Only the places where the first and the last byte agree are tried. Each try is short, or else the
 * library's search takes over, whose time is linear. */
const char *setl_find_bytes(const char *text, size_t length, const char *sought, size_t count)
{
    enum { LONGEST_SOUGHT = 32 };
    if (count > length)
        return NULL;
    if (count == 1)
        return memchr(text, sought[0], length);
    if (!count || count > LONGEST_SOUGHT)
        return memmem(text, length, sought, count);
    size_t places = length - count + 1;
    if (length < sizeof(Value)) {
        for (size_t at = 0; at < places; at++)
            if (starts_with(text + at, sought, count))
                return text + at;
        return NULL;
    }
    for (size_t at = 0; at < places; at += MATCHED_BYTES) {
        unsigned hits = matches_from(text, length, at, sought[0]) &
                        matches_from(text, length, at + count - 1, sought[count - 1]);
        for (; hits; hits &= hits - 1)
            if (starts_with(text + at + __builtin_ctz(hits) + 1, sought + 1, count - 2))
                return text + at + __builtin_ctz(hits);
    }
    return NULL;
}

/* Of two strings in words. The part is tried at all offsets, with no branch. */
static inline bool word_has(Value string, Value part)
{
    size_t length = setl_string_length(string), count = setl_string_length(part);
    uint64_t compared = ~(UINT64_MAX >> (8 * count));
    unsigned hits = 0;
#pragma GCC unroll 7
    for (size_t at = 0; at < SHORT_STRING_MAX; at++)
        hits |= (unsigned)!((string << (8 * at) ^ part) & compared) << at;
    return hits & ((2U << length) - 1) >> count;
}

bool setl_string_has(Value string, Value part)
{
    if (setl_string_length(part) == 1)
        return setl_string_has_byte(string, part >> 56);
    if (!setl_is_object(string))
        return !setl_is_object(part) && word_has(string, part);
    const StringHead *whole = (const StringHead *)setl_object(string);
    StringView sought;
    setl_string_view(part, &sought);
    return setl_find_bytes(whole->bytes, whole->length, sought.bytes, sought.length) != NULL;
}

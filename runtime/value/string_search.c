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

/* Only the places where the first and the last byte agree are tried. Each try is short, or else the
 * library's search takes over, whose time is linear. */
const char *setl_find_bytes(const char *text, size_t length, const char *sought, size_t count)
{
    enum { LONGEST_SOUGHT = 32 };
    if (count == 1)
        return memchr(text, sought[0], length);
    if (!count || count > length || count > LONGEST_SOUGHT)
        return memmem(text, length, sought, count);
    size_t places = length - count + 1, at = 0;
    for (; places - at >= MATCHED_BYTES; at += MATCHED_BYTES) {
        const uint8_t *first = (const uint8_t *)text + at;
        unsigned hits = setl_match_bytes(first, (uint8_t)sought[0]) &
                        setl_match_bytes(first + count - 1, (uint8_t)sought[count - 1]);
        for (; hits; hits &= hits - 1)
            if (starts_with(text + at + __builtin_ctz(hits) + 1, sought + 1, count - 2))
                return text + at + __builtin_ctz(hits);
    }
    for (; at < places; at++)
        if (starts_with(text + at, sought, count))
            return text + at;
    return NULL;
}

bool setl_string_has(Value string, Value part)
{
    if (setl_string_length(part) == 1)
        return setl_string_has_byte(string, part >> 56);
    StringView whole, sought;
    setl_string_view(string, &whole);
    setl_string_view(part, &sought);
    return setl_find_bytes(whole.bytes, whole.length, sought.bytes, sought.length) != NULL;
}

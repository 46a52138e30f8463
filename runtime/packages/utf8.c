#include "runtime/packages/utf8.h"

size_t setl_utf8_length(const char *at, const char *end)
{
    const uint8_t *b = (const uint8_t *)at;
    if (b[0] < 0x80)
        return 1;
    size_t length = 2 + (size_t)(b[0] >= 0xe0) + (size_t)(b[0] >= 0xf0);
    if (b[0] < 0xc2 || b[0] > 0xf4 || (size_t)(end - at) < length)
        return 0;
    uint32_t code = b[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((b[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (b[i] & 0x3fU);
    }
    bool is_overlong = length > 2 && code < (length == 3 ? 0x800 : FIRST_ASTRAL);
    bool is_surrogate = code >= FIRST_SURROGATE && code <= LAST_SURROGATE;
    return is_overlong || is_surrogate || code > LAST_CODE_POINT ? 0 : length;
}

const char *setl_utf8_check(const char *at, const char *end)
{
    while (at < end) {
        uint64_t word;
        if ((size_t)(end - at) >= sizeof word) {
            memcpy(&word, at, sizeof word);
            if (!(word & UINT64_C(0x8080808080808080))) {
                at += sizeof word;
                continue;
            }
        }
        size_t length = setl_utf8_length(at, end);
        if (!length)
            break;
        at += length;
    }
    return at;
}

const char *setl_utf8_skip(const char *at, const char *end, size_t characters)
{
    for (; characters && at < end; characters--) {
        size_t length = setl_utf8_length(at, end);
        at += length ? length : 1;
    }
    return at;
}

size_t setl_utf8_count(const char *at, const char *end)
{
    size_t count = 0;
    for (; at < end; count++)
        at = setl_utf8_skip(at, end, 1);
    return count;
}

void setl_utf8_add(Draft *draft, uint32_t code)
{
    size_t more = (size_t)(code >= 0x80) + (size_t)(code >= 0x800) + (size_t)(code >= FIRST_ASTRAL);
    char *out = setl_draft_extend(draft, more + 1);
    for (size_t i = more; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(more ? 0xff80U >> more | code : code);
}

/* UTF-8 in strings that may hold any bytes. */
#ifndef SETL_PACKAGES_UTF8_H
#define SETL_PACKAGES_UTF8_H

#include "runtime/library/draft.h"

enum {
    FIRST_SURROGATE = 0xd800,
    FIRST_LOW_SURROGATE = 0xdc00,
    LAST_SURROGATE = 0xdfff,
    FIRST_ASTRAL = 0x10000,
    LAST_CODE_POINT = 0x10ffff,
};

#define UTF8_MARK "\xef\xbb\xbf"

/* The bytes in the character at `at` < `end`, or 0 if none starts there. */
size_t setl_utf8_length(const char *at, const char *end);

/* The first byte that is in no character, or `end`. */
const char *setl_utf8_check(const char *at, const char *end);

/* For both of these, such a byte counts as a character. */
const char *setl_utf8_skip(const char *at, const char *end, size_t characters);
size_t setl_utf8_count(const char *at, const char *end);

void setl_utf8_add(Draft *draft, uint32_t code);

static inline bool is_high_surrogate(uint32_t code)
{
    return code >= FIRST_SURROGATE && code < FIRST_LOW_SURROGATE;
}

static inline bool is_low_surrogate(uint32_t code)
{
    return code >= FIRST_LOW_SURROGATE && code <= LAST_SURROGATE;
}

static inline uint32_t join_surrogates(uint32_t high, uint32_t low)
{
    return FIRST_ASTRAL + ((high - FIRST_SURROGATE) << 10) + (low - FIRST_LOW_SURROGATE);
}

#endif

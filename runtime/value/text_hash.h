/* Hashing and comparing runs of at least a word of bytes, inline for the searches of tables. */
#ifndef SETL_VALUE_TEXT_HASH_H
#define SETL_VALUE_TEXT_HASH_H

#include "runtime/value/compare.h"

/* The first bits of the fractions of the square roots of 3, 5 and 7, which follow no pattern. */
#define ROOT_3 UINT64_C(0xbb67ae8584caa73b)
#define ROOT_5 UINT64_C(0x3c6ef372fe94f82b)
#define ROOT_7 UINT64_C(0xa54ff53a5f1d36f1)

static inline uint64_t fold(uint64_t a, uint64_t b)
{
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t absorb(uint64_t state, uint64_t word)
{
    return fold(state ^ word, ROOT_7);
}

static inline uint64_t text_word(const char *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline uint64_t absorb_pair(uint64_t state, const char *first, const char *second)
{
    return fold(text_word(first) ^ ROOT_5, text_word(second) ^ state);
}

/* The last step may overlap the one before. */
static inline uint64_t digest_of_bytes(const char *bytes, size_t length, uint64_t seed)
{
    const char *end = bytes + length;
    uint64_t state = ROOT_3 + seed * ROOT_7;
    if (length > 16) {
        for (; end - bytes > 16; bytes += 16)
            state = absorb_pair(state, bytes, bytes + 8);
        bytes = end - 16;
    }
    return absorb_pair(state, bytes, end - 8);
}

/* Two words that may overlap cover most, and need no call. */
static inline bool same_text(const char *a, const char *b, size_t length)
{
    enum { WORD = sizeof(Value) };
    size_t last = length - WORD;
    return memcmp(a, b, WORD) == 0 && memcmp(a + last, b + last, WORD) == 0 &&
           (last <= WORD || memcmp(a + WORD, b + WORD, last - WORD) == 0);
}

#endif

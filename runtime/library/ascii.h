/* Classes of characters. Unlike those of <ctype.h>, they ignore a host program's locale. */
#ifndef SETL_LIBRARY_ASCII_H
#define SETL_LIBRARY_ASCII_H

#include <stdbool.h>

enum { RADIX_MAX = 36 };

static inline bool ascii_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool ascii_is_letter(int c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool ascii_is_word(int c)
{
    return ascii_is_letter(c) || ascii_is_digit(c) || c == '_';
}

static inline bool ascii_is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool ascii_is_printable(int c)
{
    return c >= ' ' && c <= '~';
}

/* RADIX_MAX if `c` is a digit in no radix. */
static inline int ascii_digit_value(int c)
{
    if (ascii_is_digit(c))
        return c - '0';
    return ascii_is_letter(c) ? (c | 0x20) - 'a' + 10 : RADIX_MAX;
}

#endif

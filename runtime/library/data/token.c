/* Numbers, names, booleans and om, from their text. */
#include "runtime/library/data/token.h"

#include <locale.h>
#include <stdlib.h>

#include "runtime/builtins.h"
#include "runtime/library/ascii.h"
#include "runtime/library/draft.h"
#include "runtime/value/integer.h"

/* So many decimal digits always make a small integer. */
enum { SMALL_DIGITS = 18 };

static const char *skip_digits(const char *next, const char *end, int radix)
{
    while (next < end && ascii_digit_value(*next) < radix)
        next++;
    return next;
}

static const char *skip_sign(const char *next, const char *end)
{
    return next + (next < end && (*next == '+' || *next == '-'));
}

static Value integer_value(const char *digits, const char *end, int radix, bool negative)
{
    if (radix <= 10 && end - digits <= SMALL_DIGITS) {
        int64_t n = 0;
        while (digits < end)
            n = n * radix + *digits++ - '0';
        return setl_small(negative ? -n : n);
    }
    Value n = setl_integer_from_digits(digits, (size_t)(end - digits), radix);
    return negative ? setl_negate(n) : n;
}

/* radix_integer = radix '#' digits [ '#' ] */
static Value radix_integer(const char *text, const char *sharp, const char *end, bool negative)
{
    int radix = 0;
    while (text < sharp && radix <= RADIX_MAX)
        radix = radix * 10 + *text++ - '0';
    if (radix < 2 || radix > RADIX_MAX)
        return 0;
    const char *digits = sharp + 1, *stop = skip_digits(digits, end, radix);
    if (stop == digits || stop + (stop < end && *stop == '#') != end)
        return 0;
    return integer_value(digits, stop, radix, negative);
}

/* real = digits [ '.' digits ] [ 'e' [ sign ] digits ], with a digit before or after the point */
static bool is_real(const char *text, const char *end)
{
    const char *next = skip_digits(text, end, 10);
    bool has_point = next < end && *next == '.';
    if (has_point)
        next = skip_digits(next + 1, end, 10);
    if (next - text == has_point)
        return false;
    if (next == end)
        return true;
    const char *exponent = skip_sign(next + 1, end);
    return (*next == 'e' || *next == 'E') && exponent < end &&
           skip_digits(exponent, end, 10) == end;
}

/* The decimal point is '.', whatever locale a host program has chosen. */
static Value real_value(const char *text, size_t length)
{
    static locale_t plain;
    if (!plain)
        plain = newlocale(LC_ALL_MASK, "C", NULL);
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_add(&draft, text, length);
    setl_draft_add_byte(&draft, 0);
    double number = strtod_l(draft.bytes, NULL, plain);
    setl_draft_discard(&draft);
    return setl_real(number);
}

Value setl_number_spelled(const char *text, size_t length)
{
    const char *end = text + length;
    const char *digits = skip_sign(text, end), *stop = skip_digits(digits, end, 10);
    if (stop > digits && stop == end)
        return integer_value(digits, end, 10, *text == '-');
    if (stop > digits && *stop == '#')
        return radix_integer(digits, stop, end, *text == '-');
    return is_real(digits, end) ? real_value(text, length) : 0;
}

static Value name_value(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!ascii_is_word(text[i]))
            return 0;
    return setl_string(text, length);
}

Value setl_token_value(const char *text, size_t length)
{
    if (ascii_is_letter(*text))
        return name_value(text, length);
    if (length == 1 && *text == '*')
        return SETL_OM;
    if (length == 2 && *text == '#' && (text[1] == 'T' || text[1] == 't'))
        return SETL_TRUE;
    if (length == 2 && *text == '#' && (text[1] == 'F' || text[1] == 'f'))
        return SETL_FALSE;
    return setl_number_spelled(text, length);
}

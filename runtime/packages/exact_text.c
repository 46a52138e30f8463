#include "runtime/packages/exact_text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/library/ascii.h"
#include "runtime/operators/atoms.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/set.h"
#include "runtime/value/tuple.h"

enum { SAFE_DIGITS = 15, MOST_DIGITS = 17, EXACT_TENS = 22, WORD_FIVES = 27, NUMBER_TEXT = 48 };

static const double tens[EXACT_TENS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                            1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static uint64_t power_of_five(unsigned exponent)
{
    uint64_t power = 1;
    for (uint64_t square = 5; exponent; exponent >>= 1, square *= square)
        power *= exponent & 1 ? square : 1;
    return power;
}

/* Each way rounds once: an operation on two exact doubles, or the conversion of an integer. That of
 * a quotient has 63 bits or more, and its last says whether anything remained. */
bool setl_real_from_decimal(uint64_t digits, int64_t exponent, double *number)
{
    uint64_t size = (uint64_t)llabs(exponent);
    if (digits >> 53 == 0 && size <= EXACT_TENS) {
        *number = exponent < 0 ? (double)digits / tens[size] : (double)digits * tens[size];
        return true;
    }
    if (size > WORD_FIVES || !digits)
        return false;
    uint64_t five = power_of_five((unsigned)size);
    if (exponent >= 0) {
        *number = ldexp((double)((__uint128_t)digits * five), (int)exponent);
        return true;
    }
    int up = __builtin_clzll(digits) + 63, down = __builtin_clzll(five);
    __uint128_t dividend = (__uint128_t)digits << up;
    uint64_t divisor = five << down, quotient = (uint64_t)(dividend / divisor);
    quotient |= (__uint128_t)quotient * divisor != dividend;
    *number = ldexp((double)quotient, down - up + (int)exponent);
    return true;
}

/* digits * 10 ** exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

static double value_of(Decimal decimal)
{
    double number;
    if (setl_real_from_decimal(decimal.digits, decimal.exponent, &number))
        return number;
    char text[NUMBER_TEXT];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", decimal.digits, decimal.exponent);
    return strtod(text, NULL);
}

static Decimal rounded(double number, int length)
{
    char text[NUMBER_TEXT], *at = text;
    snprintf(text, sizeof text, "%.*e", length - 1, number);
    uint64_t digits = 0;
    for (; *at != 'e'; at++)
        digits = ascii_is_digit(*at) ? digits * 10 + (uint64_t)(*at - '0') : digits;
    return (Decimal){digits, (int)strtol(at + 1, NULL, 10) - length + 1};
}

/* For a positive number. At most one decimal of SAFE_DIGITS reads back as a normal one. Above a
 * power of two reals are twice as far apart, so the decimal after the nearest may be the one. */
static Decimal shortest(double number)
{
    int places = SAFE_DIGITS - 1 - (int)floor(log10(number));
    if (places >= 0 && places <= EXACT_TENS) {
        Decimal guess = {(uint64_t)llround(number * tens[places]), -places};
        if (guess.digits < (uint64_t)tens[SAFE_DIGITS] && value_of(guess) == number)
            return guess;
    }
    int unused;
    for (int length = isnormal(number) ? SAFE_DIGITS : 1; length < MOST_DIGITS; length++) {
        Decimal near = rounded(number, length), after = {near.digits + 1, near.exponent};
        if (value_of(near) == number)
            return near;
        if (frexp(number, &unused) == 0.5 && value_of(after) == number)
            return after;
    }
    return rounded(number, MOST_DIGITS);
}

static void add_text(Draft *draft, const char *text)
{
    setl_draft_add(draft, text, strlen(text));
}

static void add_zeros(Draft *draft, int count)
{
    for (; count > 0; count--)
        setl_draft_add_byte(draft, '0');
}

static void add_decimal(Draft *draft, Decimal decimal)
{
    for (; decimal.digits % 10 == 0; decimal.digits /= 10)
        decimal.exponent++;
    char text[NUMBER_TEXT], *end = text + sizeof text, *digits = end;
    for (; decimal.digits; decimal.digits /= 10)
        *--digits = (char)('0' + decimal.digits % 10);
    int length = (int)(end - digits), point = length + decimal.exponent;
    bool is_scientific = point < -3 || point > SAFE_DIGITS + 1;
    int whole = is_scientific ? 1 : point < 0 ? 0 : point < length ? point : length;
    setl_draft_add(draft, digits, (size_t)whole);
    add_zeros(draft, is_scientific ? 0 : point > 0 ? point - length : 1);
    if (!is_scientific || length > 1)
        setl_draft_add_byte(draft, '.');
    add_zeros(draft, is_scientific ? 0 : whole == length ? 1 : -point);
    setl_draft_add(draft, digits + whole, (size_t)(length - whole));
    if (is_scientific)
        setl_draft_add(draft, text, (size_t)snprintf(text, sizeof text, "e%+03d", point - 1));
}

void setl_draft_add_real(Draft *draft, double number)
{
    if (signbit(number) && !isnan(number))
        setl_draft_add_byte(draft, '-');
    if (isfinite(number) && number != 0)
        add_decimal(draft, shortest(fabs(number)));
    else
        add_text(draft, isnan(number) ? "nan" : isinf(number) ? "inf" : "0.0");
}

static void add_quoted(Draft *draft, Value string, size_t limit)
{
    static const char plain[] = "\\'\n\r\t", escaped[] = "\\'nrt";
    StringView text;
    setl_string_view(string, &text);
    const char *at = text.bytes, *end = at + text.length;
    setl_draft_add_byte(draft, '\'');
    while (at < end && draft->length < limit) {
        size_t length = setl_utf8_length(at, end);
        const char *special = memchr(plain, *at, sizeof plain - 1);
        char code[sizeof "\\xff"];
        if (special)
            setl_draft_add(draft, (char[]){'\\', escaped[special - plain]}, 2);
        else if (length > 1 || ascii_is_printable(*at))
            setl_draft_add(draft, at, length);
        else
            setl_draft_add(draft, code,
                           (size_t)snprintf(code, sizeof code, "\\x%02x", (uint8_t)*at));
        at += length ? length : 1;
    }
    add_text(draft, at < end ? "...'" : "'");
}

static void add_container(Draft *draft, Value v, size_t limit)
{
    bool is_set = setl_kind(v) == KIND_SET;
    size_t count = is_set ? setl_set_count(v) : setl_tuple_length(v);
    setl_draft_add_byte(draft, is_set ? '{' : '[');
    for (size_t i = 0; i < count; i++) {
        add_text(draft, i ? ", " : "");
        if (draft->length >= limit) {
            add_text(draft, "...");
            break;
        }
        setl_draft_add_literal(draft, is_set ? setl_set_member(v, i) : setl_tuple_item(v, i),
                               limit);
    }
    setl_draft_add_byte(draft, is_set ? '}' : ']');
}

void setl_draft_add_literal(Draft *draft, Value v, size_t limit)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_REAL)
        setl_draft_add_real(draft, setl_real_value(v));
    else if (kind == KIND_STRING)
        add_quoted(draft, v, limit);
    else if (kind == KIND_SET || kind == KIND_TUPLE)
        add_container(draft, v, limit);
    else if (kind == KIND_BOOLEAN || kind == KIND_OM)
        add_text(draft, v == SETL_OM ? "om" : v == SETL_TRUE ? "true" : "false");
    else if (v == SETL_JSON_NULL)
        add_text(draft, "json_null");
    else
        setl_draft_add_value(draft, v);
}

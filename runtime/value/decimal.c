#include "runtime/value/decimal.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { PLACES_MAX = 18, FRACTION_BITS = 52, EXPONENT_BIAS = 1023, SIGNIFICANT_DIGITS = 15 };

static uint64_t power_of_ten(int exponent)
{
    uint64_t power = 1;
    for (uint64_t square = 10; exponent; exponent /= 2, square *= square)
        power *= exponent % 2 ? square : 1;
    return power;
}

/* The magnitude times 10 ** places, rounded to even, or UINT64_MAX if that is out of reach. The
 * product of the significand and the power is exact in 128 bits. */
static uint64_t scaled(double number, int places)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    int shift = EXPONENT_BIAS + FRACTION_BITS - (int)(bits << 1 >> (FRACTION_BITS + 1));
    if (number == 0 && places <= PLACES_MAX)
        return 0;
    if (places > PLACES_MAX || shift < 1 || shift > 127)
        return UINT64_MAX;
    uint64_t one = UINT64_C(1) << FRACTION_BITS;
    __uint128_t product = (__uint128_t)(one | (bits & (one - 1))) * power_of_ten(places);
    __uint128_t whole = product >> shift, half = (__uint128_t)1 << (shift - 1);
    __uint128_t rest = product - (whole << shift);
    whole += rest > half || (rest == half && whole % 2);
    return whole < UINT64_MAX ? (uint64_t)whole : UINT64_MAX;
}

static size_t spelled(char *text, double number, uint64_t digits, int places)
{
    char reversed[DECIMAL_TEXT_MAX];
    size_t length = 0;
    for (int place = 0; digits || place <= places; place++, digits /= 10) {
        if (place == places && places)
            reversed[length++] = '.';
        reversed[length++] = (char)('0' + digits % 10);
    }
    if (signbit(number))
        reversed[length++] = '-';
    for (size_t i = 0; i < length; i++)
        text[i] = reversed[length - 1 - i];
    return length;
}

size_t setl_decimal_fixed(char text[DECIMAL_TEXT_MAX], double number, int places)
{
    uint64_t digits = scaled(number, places);
    return digits == UINT64_MAX ? 0 : spelled(text, number, digits, places);
}

size_t setl_decimal_general(char text[DECIMAL_TEXT_MAX], double number)
{
    static const double powers[PLACES_MAX + 1] = {1e14, 1e13, 1e12, 1e11, 1e10, 1e9, 1e8,
                                                  1e7,  1e6,  1e5,  1e4,  1e3,  1e2, 1e1,
                                                  1,    1e-1, 1e-2, 1e-3, 1e-4};
    int places = 0;
    while (places <= PLACES_MAX && fabs(number) < powers[places])
        places++;
    uint64_t digits = scaled(number, places), least = power_of_ten(SIGNIFICANT_DIGITS - 1);
    if (digits < least || digits >= 10 * least)
        return 0;
    for (; places && digits % 10 == 0; places--)
        digits /= 10;
    return spelled(text, number, digits, places);
}

/* The quick decimal text of reals against printf's. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/value/decimal.h"

static long failures, handled;

static void compare(const char *text, size_t length, const char *expected)
{
    handled += length > 0;
    if (!length || (length == strlen(expected) && !memcmp(text, expected, length)))
        return;
    printf("%.*s is not %s\n", (int)length, text, expected);
    failures++;
}

static void check(double number)
{
    char text[DECIMAL_TEXT_MAX], expected[400];
    (void)snprintf(expected, sizeof expected, "%.15g", number);
    compare(text, setl_decimal_general(text, number), expected);
    for (int places = 0; places <= 20; places += 1 + places / 4) {
        (void)snprintf(expected, sizeof expected, "%.*f", places, number);
        compare(text, setl_decimal_fixed(text, number, places), expected);
    }
}

static void check_around(double number)
{
    check(number);
    check(-nextafter(number, 0));
    check(nextafter(number, INFINITY));
}

int main(void)
{
    const double edges[] = {0.0, -0.0, INFINITY, NAN, 5e-324, 0x1p52, 0x1p53, 0x1p-75, 0x1p-76};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
        check_around(edges[i]);
    for (int exponent = -25; exponent <= 20; exponent++) {
        check_around(pow(10, exponent));
        check_around(pow(10, exponent) * 0.9999999999999995);
        for (int i = 1; i < 100; i++)
            check_around(pow(10, exponent) * i / 97);
    }
    for (int i = 0; i < 2000; i++) /* ties */
        check_around(i / 64.0);
    return failures || handled < 50000;
}

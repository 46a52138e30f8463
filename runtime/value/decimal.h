/* The decimal text of most reals, exactly as printf gives it but ten times as fast. */
#ifndef SETL_DECIMAL_H
#define SETL_DECIMAL_H

#include <stddef.h>

enum { DECIMAL_TEXT_MAX = 24 };

/* As "%.*f" and as "%.15g". Each gives the length, or 0 for a number that it leaves to printf. */
size_t setl_decimal_fixed(char text[DECIMAL_TEXT_MAX], double number, int places);
size_t setl_decimal_general(char text[DECIMAL_TEXT_MAX], double number);

#endif

/* Unbounded integers: a word while they fit, else limbs of our own that GMP works on. */
#ifndef SETL_INTEGER_H
#define SETL_INTEGER_H

#include <gmp.h>

#include "runtime/value/value.h"

Value setl_integer(int64_t n);
Value setl_integer_from_mpz(mpz_srcptr n);

/* `digits` are valid in `radix`, without a sign. */
Value setl_integer_from_digits(const char *digits, size_t length, int radix);

/* False if the integer needs more than 64 bits. */
bool setl_integer_to_int64(Value integer, int64_t *n);

/* An integer or real as a double; integers truncate toward zero. */
double setl_number_value(Value number);

/* A read-only GMP integer, valid while `view` and the value are. */
typedef struct {
    mpz_t number;
    mp_limb_t limb;
} IntegerView;

mpz_srcptr setl_integer_view(Value integer, IntegerView *view);

/* Faults unless an integer of `limbs` limbs is allowed, and there is memory for GMP to work on it.
 * GMP itself would abort. */
void setl_integer_require(size_t limbs);

/* Consumes `string`, and appends the integer in decimal. */
MUST_USE Value setl_append_integer(Value string, Value integer);

/* Negative, zero or positive, as `a` is to `b`. */
int setl_integer_compare(Value a, Value b);

/* -1, 0 or 1. */
int setl_integer_sign(Value integer);

#endif

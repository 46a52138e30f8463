/* Arithmetic on integers of any size, for operands that are known to be integers. Private to
 * runtime/value. */
#ifndef SETL_BIG_H
#define SETL_BIG_H

#include "runtime/value/integer.h"
#include "runtime/value/items.h"
#include "runtime/value/storage.h"

BigInteger *setl_big_new_in_block(size_t limbs);

/* An integer with room for `limbs`, which the caller fills and then finishes. */
static inline BigInteger *setl_big_new(size_t limbs)
{
    enum { GRANULE_LIMBS = GRANULE_BYTES / sizeof(mp_limb_t) };
    if (limbs > (FREE_LIST_MAX - 1) * GRANULE_LIMBS)
        return setl_big_new_in_block(limbs);
    size_t capacity = (limbs + GRANULE_LIMBS - 1) / GRANULE_LIMBS * GRANULE_LIMBS;
    BigInteger *big =
        setl_object_new(KIND_INTEGER, sizeof(BigInteger) + capacity * sizeof(mp_limb_t));
    big->capacity = (uint32_t)capacity;
    return big;
}

static inline bool fits_small(mp_limb_t magnitude, bool is_negative)
{
    return magnitude <= (mp_limb_t)SMALL_MAX + is_negative;
}

static inline Value signed_small(mp_limb_t magnitude, bool is_negative)
{
    return setl_small(is_negative ? -(int64_t)magnitude : (int64_t)magnitude);
}

/* Consumes `big`, whose low `limbs` hold the magnitude, and gives the canonical value. */
static inline Value setl_big_finish(BigInteger *big, size_t limbs, bool is_negative)
{
    limbs -= limbs > 1 && !big->limbs[limbs - 1]; /* as likely as not, so without a branch */
    while (limbs > 1 && UNLIKELY(!big->limbs[limbs - 1]))
        limbs--;
    if (limbs == 1 && fits_small(big->limbs[0], is_negative)) {
        Value small = signed_small(big->limbs[0], is_negative);
        setl_big_free(big);
        return small;
    }
    big->size = is_negative ? -(int32_t)limbs : (int32_t)limbs;
    return setl_from_object(big);
}

Value setl_integer_from_int128(__int128_t n);

/* Each consumes its operands, and works in one that has no other holder. */
Value setl_big_add(Value a, Value b);
Value setl_big_subtract(Value a, Value b);
Value setl_big_multiply(Value a, Value b);
Value setl_big_negate(Value a);

/* The divisor is not 0. The quotient consumes `a`, and is truncated. */
Value setl_big_quotient(Value a, Value b);
Value setl_big_remainder(Value a, Value b);
Value setl_big_modulo(Value a, Value b);

/* The exponent is not negative, and the modulus is not 0. */
Value setl_big_power(Value base, Value exponent);
Value setl_big_power_mod(Value base, Value exponent, Value modulus);

/* A GMP operation whose result is no longer than its longer operand, give or take a limb. */
typedef void MpzOperation(mpz_ptr result, mpz_srcptr a, mpz_srcptr b);
Value setl_big_apply(MpzOperation *operation, Value a, Value b);

/* `whole` is finite and has no fraction. */
Value setl_integer_from_real(double whole);

static inline bool setl_is_integer(Value v)
{
    return setl_is_small(v) || setl_is_object_of(v, KIND_INTEGER);
}

static inline bool setl_is_number(Value v)
{
    return setl_is_integer(v) || setl_is_real(v);
}

static inline bool setl_integer_is_odd(Value integer)
{
    return setl_is_small(integer) ? integer & 2 : setl_as_big(integer)->limbs[0] & 1;
}

#endif

/* Integers of up to 127 bits, which the processor handles far sooner than GMP can be set up.
 * Hashes, random generators and modular products spend their time here. */
#ifndef SETL_WIDE_H
#define SETL_WIDE_H

#include <assert.h>

#include "runtime/value/big.h"

/* False if the integer is too large. */
static inline bool wide_read(Value integer, __int128_t *n)
{
    if (setl_is_small(integer)) {
        *n = setl_small_value(integer);
        return true;
    }
    const BigInteger *big = setl_as_big(integer);
    int32_t size = big->size < 0 ? -big->size : big->size;
    mp_limb_t high = size == 2 ? big->limbs[1] : 0;
    if (size > 2 || high > INT64_MAX)
        return false;
    __int128_t magnitude = (__int128_t)((__uint128_t)high << GMP_NUMB_BITS | big->limbs[0]);
    *n = big->size < 0 ? -magnitude : magnitude;
    return true;
}

static inline bool wide_read_both(Value a, Value b, __int128_t *left, __int128_t *right)
{
    return wide_read(a, left) && wide_read(b, right);
}

static inline bool wide_is_small(__int128_t n)
{
    return n >= SMALL_MIN && n <= SMALL_MAX;
}

/* `big` has room for two limbs, and `n` is not small. */
static inline Value wide_write(BigInteger *big, __int128_t n)
{
    __uint128_t magnitude = n < 0 ? -(__uint128_t)n : (__uint128_t)n;
    big->limbs[0] = (mp_limb_t)magnitude;
    big->limbs[1] = (mp_limb_t)(magnitude >> GMP_NUMB_BITS);
    int32_t size = big->limbs[1] ? 2 : 1;
    big->size = n < 0 ? -size : size;
    return setl_from_object(big);
}

/* Truncated, as C's `%`. */
static inline __int128_t wide_remainder(__int128_t dividend, __int128_t divisor)
{
    assert(divisor != 0);
    bool is_power_of_two = divisor > 0 && !(divisor & (divisor - 1));
    return dividend >= 0 && is_power_of_two ? dividend & (divisor - 1) : dividend % divisor;
}

#endif

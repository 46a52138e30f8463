/* Arithmetic on integers of any size.
 *
 * Operands of two limbs take the short way of wide.h. What takes linear time runs on our own limbs,
 * in those of a dying operand if it has room. The rest goes through one GMP integer that is kept
 * for the purpose, and is copied out. */
#include "runtime/value/big.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/value/wide.h"

/* An integer's magnitude and sign. It has at least one limb, even if it is 0. */
typedef struct {
    Value value;
    const mp_limb_t *limbs;
    size_t size;
    bool is_negative;
    mp_limb_t small;
} Operand;

static inline void read_operand(Value integer, Operand *operand)
{
    operand->value = integer;
    if (setl_is_small(integer)) {
        operand->small = (mp_limb_t)labs(setl_small_value(integer));
        operand->limbs = &operand->small;
        operand->size = 1;
        operand->is_negative = (int64_t)integer < 0;
    } else {
        const BigInteger *big = setl_as_big(integer);
        operand->limbs = big->limbs;
        operand->size = (size_t)abs(big->size);
        operand->is_negative = big->size < 0;
    }
}

static inline bool can_hold(Value integer, size_t limbs)
{
    return !setl_is_small(integer) && setl_object(integer)->holders == 1 &&
           setl_as_big(integer)->capacity >= limbs;
}

/* Where to put a result of `limbs`: in an operand that is being consumed, if one will do. */
static inline BigInteger *destination(Value a, Value b, size_t limbs)
{
    if (can_hold(a, limbs))
        return setl_as_big(a);
    return can_hold(b, limbs) ? setl_as_big(b) : setl_big_new(limbs);
}

static inline void release_unless_reused(Value operand, const BigInteger *result)
{
    if (operand != setl_from_object(result))
        setl_release(operand);
}

static inline Value finish(BigInteger *result, size_t limbs, bool is_negative, Value a, Value b)
{
    release_unless_reused(a, result);
    release_unless_reused(b, result);
    return setl_big_finish(result, limbs, is_negative);
}

/* Consumes the operands that `n` was computed from. */
static inline Value finish_wide(__int128_t n, Value a, Value b)
{
    BigInteger *result = wide_is_small(n) ? NULL : destination(a, b, 2);
    release_unless_reused(a, result);
    release_unless_reused(b, result);
    return result ? wide_write(result, n) : setl_small((int64_t)n);
}

static Value add_signed(Value left, Value right, bool negates_right)
{
    Operand operands[2];
    read_operand(left, &operands[0]);
    read_operand(right, &operands[1]);
    operands[1].is_negative ^= negates_right;
    bool adds = operands[0].is_negative == operands[1].is_negative;
    bool swaps = operands[0].size < operands[1].size;
    if (!adds && operands[0].size == operands[1].size)
        swaps = mpn_cmp(operands[0].limbs, operands[1].limbs, (mp_size_t)operands[0].size) < 0;
    const Operand *a = &operands[swaps];
    const Operand *b = &operands[!swaps];

    size_t size = a->size + adds;
    BigInteger *result = destination(a->value, b->value, size);
    if (adds)
        result->limbs[a->size] =
            mpn_add(result->limbs, a->limbs, (mp_size_t)a->size, b->limbs, (mp_size_t)b->size);
    else
        mpn_sub(result->limbs, a->limbs, (mp_size_t)a->size, b->limbs, (mp_size_t)b->size);
    return finish(result, size, a->is_negative, left, right);
}

Value setl_big_add(Value a, Value b)
{
    __int128_t left, right, sum;
    if (wide_read_both(a, b, &left, &right) && !__builtin_add_overflow(left, right, &sum))
        return finish_wide(sum, a, b);
    return add_signed(a, b, false);
}

Value setl_big_subtract(Value a, Value b)
{
    __int128_t left, right, difference;
    if (wide_read_both(a, b, &left, &right) && !__builtin_sub_overflow(left, right, &difference))
        return finish_wide(difference, a, b);
    return add_signed(a, b, true);
}

Value setl_big_negate(Value a)
{
    if (can_hold(a, 1))
        return setl_big_finish(setl_as_big(a), (size_t)abs(setl_as_big(a)->size),
                               setl_as_big(a)->size > 0);
    return add_signed(setl_small(0), a, true);
}

static Value multiply_limbs(Value a, Value b)
{
    Operand operands[2];
    read_operand(a, &operands[0]);
    read_operand(b, &operands[1]);
    bool swaps = operands[0].size < operands[1].size;
    const Operand *longer = &operands[swaps];
    const Operand *shorter = &operands[!swaps];

    size_t size = longer->size + shorter->size;
    BigInteger *result;
    if (shorter->size == 1) {
        result = destination(a, b, size);
        result->limbs[longer->size] =
            mpn_mul_1(result->limbs, longer->limbs, (mp_size_t)longer->size, shorter->limbs[0]);
    } else {
        result = setl_big_new(size);
        setl_integer_require(size);
        if (a == b)
            mpn_sqr(result->limbs, longer->limbs, (mp_size_t)longer->size);
        else
            mpn_mul(result->limbs, longer->limbs, (mp_size_t)longer->size, shorter->limbs,
                    (mp_size_t)shorter->size);
    }
    return finish(result, size, longer->is_negative != shorter->is_negative, a, b);
}

Value setl_big_multiply(Value a, Value b)
{
    __int128_t left, right, product;
    if (wide_read_both(a, b, &left, &right) && !__builtin_mul_overflow(left, right, &product))
        return finish_wide(product, a, b);
    return multiply_limbs(a, b);
}

static mpz_ptr scratch(void)
{
    static mpz_t number;
    static bool is_ready;
    if (!is_ready)
        mpz_init(number);
    is_ready = true;
    return number;
}

static Value from_scratch(mpz_ptr number)
{
    enum { LIMBS_KEPT = 1 << 16 };
    Value result = setl_integer_from_mpz(number);
    if (mpz_size(number) > LIMBS_KEPT)
        mpz_realloc2(number, GMP_NUMB_BITS);
    return result;
}

Value setl_big_apply(MpzOperation *operation, Value a, Value b)
{
    IntegerView views[2];
    mpz_srcptr left = setl_integer_view(a, &views[0]);
    mpz_srcptr right = setl_integer_view(b, &views[1]);
    setl_integer_require(mpz_size(mpz_size(left) > mpz_size(right) ? left : right));
    mpz_ptr result = scratch();
    operation(result, left, right);
    return from_scratch(result);
}

Value setl_big_quotient(Value a, Value b)
{
    __int128_t left, right;
    if (wide_read_both(a, b, &left, &right) && right)
        return finish_wide(left / right, a, setl_small(0));
    Operand dividend;
    Operand divisor;
    read_operand(a, &dividend);
    read_operand(b, &divisor);
    if (divisor.size > 1) {
        Value quotient = setl_big_apply(mpz_tdiv_q, a, b);
        setl_release(a);
        return quotient;
    }
    mp_limb_t limb = divisor.limbs[0];
    mp_size_t size = (mp_size_t)dividend.size;
    BigInteger *result = can_hold(a, dividend.size) ? setl_as_big(a) : setl_big_new(dividend.size);
    if (limb > 1 && !(limb & (limb - 1)))
        mpn_rshift(result->limbs, dividend.limbs, size, (unsigned)__builtin_ctzl(limb));
    else
        mpn_divrem_1(result->limbs, 0, dividend.limbs, size, limb);
    release_unless_reused(a, result);
    return setl_big_finish(result, dividend.size, dividend.is_negative != divisor.is_negative);
}

static mp_limb_t limb_remainder(const Operand *dividend, mp_limb_t divisor)
{
    const mp_limb_t *limbs = dividend->limbs;
    if (!(divisor & (divisor - 1)))
        return limbs[0] & (divisor - 1);
    return mpn_mod_1(limbs, (mp_size_t)dividend->size, divisor);
}

/* Up to so many limbs, GMP's integers cost as much to go through as the division does. */
enum { DIRECT_LIMBS = 32 };

/* The divisor has several limbs, and the dividend at least as many. */
static Value direct_remainder(const Operand *dividend, const Operand *divisor)
{
    mp_limb_t quotient[DIRECT_LIMBS];
    BigInteger *rest = setl_big_new(divisor->size);
    mpn_tdiv_qr(quotient, rest->limbs, 0, dividend->limbs, (mp_size_t)dividend->size,
                divisor->limbs, (mp_size_t)divisor->size);
    return setl_big_finish(rest, divisor->size, false);
}

static Value remainder_of(Value a, Value b, bool is_never_negative)
{
    __int128_t left, right;
    if (wide_read_both(a, b, &left, &right)) {
        __int128_t rest = wide_remainder(left, right), size = right < 0 ? -right : right;
        return setl_integer_from_int128(rest < 0 && is_never_negative ? rest + size : rest);
    }
    Operand dividend;
    Operand divisor;
    read_operand(a, &dividend);
    read_operand(b, &divisor);
    if (divisor.size > 1 && !dividend.is_negative && dividend.size <= DIRECT_LIMBS)
        return dividend.size < divisor.size ? setl_retain(a)
                                            : direct_remainder(&dividend, &divisor);
    if (divisor.size > 1)
        return setl_big_apply(is_never_negative ? mpz_mod : mpz_tdiv_r, a, b);
    __int128_t rest = limb_remainder(&dividend, divisor.limbs[0]);
    if (dividend.is_negative && rest)
        rest = is_never_negative ? divisor.limbs[0] - rest : -rest;
    return setl_integer_from_int128(rest);
}

Value setl_big_remainder(Value a, Value b)
{
    return remainder_of(a, b, false);
}

Value setl_big_modulo(Value a, Value b)
{
    return remainder_of(a, b, true);
}

/* False if the power needs more than 127 bits. */
static bool wide_power(__int128_t base, int64_t exponent, __int128_t *power)
{
    *power = 1;
    for (;;) {
        if (exponent & 1 && __builtin_mul_overflow(*power, base, power))
            return false;
        exponent >>= 1;
        if (!exponent)
            return true;
        if (__builtin_mul_overflow(base, base, &base))
            return false;
    }
}

/* About how many limbs a power has, up to SIZE_MAX. */
static size_t power_size(mpz_srcptr base, Value exponent)
{
    long scale;
    double fraction = fabs(mpz_get_d_2exp(&scale, base));
    double limbs = (log2(fraction) + (double)scale) * setl_number_value(exponent) / GMP_NUMB_BITS;
    return limbs < 0x1p62 ? (size_t)limbs + 1 : SIZE_MAX;
}

Value setl_big_power(Value base, Value exponent)
{
    if (setl_is_small(base) && labs(setl_small_value(base)) <= 1 && exponent != setl_small(0))
        return setl_integer_is_odd(exponent) ? base : setl_small(base != setl_small(0));
    __int128_t power;
    if (setl_is_small(base & exponent) &&
        wide_power(setl_small_value(base), setl_small_value(exponent), &power))
        return setl_integer_from_int128(power);
    IntegerView view;
    mpz_srcptr number = setl_integer_view(base, &view);
    setl_integer_require(power_size(number, exponent));
    mpz_ptr result = scratch();
    mpz_pow_ui(result, number, (unsigned long)setl_small_value(exponent));
    return from_scratch(result);
}

static inline uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t modulus)
{
    return modulus <= UINT32_MAX ? a * b % modulus : (uint64_t)((__uint128_t)a * b % modulus);
}

static Value word_power_mod(Value base, uint64_t exponent, Value small_modulus)
{
    uint64_t modulus = (uint64_t)labs(setl_small_value(small_modulus));
    uint64_t square = (uint64_t)setl_small_value(setl_big_modulo(base, small_modulus));
    uint64_t power = 1 % modulus;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1)
            power = multiply_mod(power, square, modulus);
        square = multiply_mod(square, square, modulus);
    }
    return setl_small((int64_t)power);
}

Value setl_big_power_mod(Value base, Value exponent, Value modulus)
{
    if (setl_is_small(exponent & modulus))
        return word_power_mod(base, (uint64_t)setl_small_value(exponent), modulus);
    IntegerView views[3];
    mpz_srcptr number = setl_integer_view(base, &views[0]);
    mpz_srcptr times = setl_integer_view(exponent, &views[1]);
    mpz_srcptr divisor = setl_integer_view(modulus, &views[2]);
    /* GMP keeps a table of powers, which grows with the exponent. */
    enum { TABLE_FACTOR_MAX = 64 };
    size_t factor = mpz_size(times) < TABLE_FACTOR_MAX ? mpz_size(times) + 1 : TABLE_FACTOR_MAX;
    setl_integer_require(mpz_size(number) + mpz_size(divisor) * factor);
    mpz_ptr result = scratch();
    mpz_powm(result, number, times, divisor);
    return from_scratch(result);
}

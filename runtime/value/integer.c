/* Making integers, and converting them to and from other types. */
#include <float.h>
#include <stdlib.h>

#include "runtime/core/fault.h"
#include "runtime/value/string.h"
#include "runtime/value/wide.h"

_Static_assert(GMP_NUMB_BITS == 64, "a small integer is one limb");

#define LIMBS_MAX ((size_t)1 << 27)

enum {
    /* On fewer limbs than this, GMP's working space is on the stack. */
    LIMBS_WITHOUT_MALLOC = 256,
    /* A bound on its working space, as a multiple of the largest number involved. */
    SCRATCH_FACTOR = 10,
};

static void check_size(size_t limbs)
{
    if (UNLIKELY(limbs > LIMBS_MAX))
        setl_fault("the integer would be too large: the limit is %zu bits",
                   LIMBS_MAX * GMP_NUMB_BITS);
}

void setl_integer_require(size_t limbs)
{
    if (limbs < LIMBS_WITHOUT_MALLOC)
        return;
    check_size(limbs);
    setl_memory_require(limbs * sizeof(mp_limb_t), limbs * sizeof(mp_limb_t) * SCRATCH_FACTOR);
}

BigInteger *setl_big_new_in_block(size_t limbs)
{
    check_size(limbs);
    /* The extra limbs let a long number grow in place for a while. */
    size_t room = setl_block_room(sizeof(BigInteger) + (limbs + limbs / 64) * sizeof(mp_limb_t));
    BigInteger *big = setl_bytes_new(room);
    big->object = (Object){.holders = 1, .kind = KIND_INTEGER};
    big->capacity = (uint32_t)((room - sizeof(BigInteger)) / sizeof(mp_limb_t));
    return big;
}

Value setl_integer_from_int128(__int128_t n)
{
    return wide_is_small(n) ? setl_small((int64_t)n) : wide_write(setl_big_new(2), n);
}

Value setl_integer(int64_t n)
{
    return setl_integer_from_int128(n);
}

Value setl_integer_from_mpz(mpz_srcptr n)
{
    size_t limbs = mpz_size(n);
    bool is_negative = mpz_sgn(n) < 0;
    if (limbs <= 1 && fits_small(mpz_getlimbn(n, 0), is_negative))
        return signed_small(mpz_getlimbn(n, 0), is_negative);
    BigInteger *big = setl_big_new(limbs);
    memcpy(big->limbs, mpz_limbs_read(n), limbs * sizeof(mp_limb_t));
    return setl_big_finish(big, limbs, is_negative);
}

Value setl_integer_from_real(double whole)
{
    if (whole > -0x1p62 && whole < 0x1p62)
        return setl_small((int64_t)whole);
    mpz_t number;
    mpz_init_set_d(number, whole);
    Value integer = setl_integer_from_mpz(number);
    mpz_clear(number);
    return integer;
}

static unsigned char digit_value(char digit)
{
    return (unsigned char)(digit <= '9' ? digit - '0' : (digit | ('a' - 'A')) - 'a' + 10);
}

Value setl_integer_from_digits(const char *digits, size_t length, int radix)
{
    while (length && *digits == '0') {
        digits++;
        length--;
    }
    size_t bits = length * (size_t)(32 - __builtin_clz((unsigned)radix - 1));
    if (bits < 127) {
        __int128_t n = 0;
        for (size_t i = 0; i < length; i++)
            n = n * radix + digit_value(digits[i]);
        return setl_integer_from_int128(n);
    }
    size_t limbs = bits / GMP_NUMB_BITS + 2;
    BigInteger *big = setl_big_new(limbs);
    unsigned char *values = setl_bytes_new(length);
    for (size_t i = 0; i < length; i++)
        values[i] = digit_value(digits[i]);
    setl_integer_require(limbs);
    limbs = (size_t)mpn_set_str(big->limbs, values, length, radix);
    setl_bytes_free(values, length);
    return setl_big_finish(big, limbs, false);
}

bool setl_integer_to_int64(Value integer, int64_t *n)
{
    if (setl_is_small(integer)) {
        *n = setl_small_value(integer);
        return true;
    }
    const BigInteger *big = setl_as_big(integer);
    bool is_negative = big->size < 0;
    if (abs(big->size) > 1 || big->limbs[0] > (mp_limb_t)INT64_MAX + is_negative)
        return false;
    *n = (int64_t)(is_negative ? -big->limbs[0] : big->limbs[0]);
    return true;
}

mpz_srcptr setl_integer_view(Value integer, IntegerView *view)
{
    if (setl_is_small(integer)) {
        int64_t n = setl_small_value(integer);
        view->limb = (mp_limb_t)labs(n);
        return mpz_roinit_n(view->number, &view->limb, n < 0 ? -1 : 1);
    }
    return mpz_roinit_n(view->number, setl_as_big(integer)->limbs, setl_as_big(integer)->size);
}

double setl_number_value(Value number)
{
    if (setl_is_small(number)) {
        if (LIKELY(labs(setl_small_value(number)) <= INT64_C(1) << DBL_MANT_DIG))
            return (double)setl_small_value(number);
    } else if (setl_is_real(number)) {
        return setl_real_value(number);
    }
    IntegerView view;
    return mpz_get_d(setl_integer_view(number, &view));
}

Value setl_real_box(double number)
{
    BoxedReal *box = setl_bytes_new(sizeof(BoxedReal));
    *box = (BoxedReal){{.holders = HOLDERS_UNCOUNTED, .kind = KIND_REAL}, number};
    return setl_from_object(box);
}

int setl_integer_sign(Value integer)
{
    int64_t signed_part =
        setl_is_small(integer) ? setl_small_value(integer) : setl_as_big(integer)->size;
    return (signed_part > 0) - (signed_part < 0);
}

int setl_integer_compare(Value a, Value b)
{
    if (setl_is_small(a & b))
        return ((int64_t)a > (int64_t)b) - ((int64_t)a < (int64_t)b);
    if (setl_is_small(a | b))
        return setl_is_small(a) ? -setl_integer_sign(b) : setl_integer_sign(a);
    const BigInteger *left = setl_as_big(a);
    const BigInteger *right = setl_as_big(b);
    if (left->size != right->size)
        return left->size < right->size ? -1 : 1;
    return setl_integer_sign(a) * mpn_cmp(left->limbs, right->limbs, abs(left->size));
}

/* The eight digits of a number below 10 ** 8, a byte each and the first on top. Each step halves
 * every field at once, with a multiplication for the division. */
static inline uint64_t spread_digits(uint32_t n)
{
    uint64_t fours = (uint64_t)(n / 10000) << 32 | n % 10000;
    uint64_t hundreds = fours * 5243 >> 19 & UINT64_C(0x0000007f0000007f);
    uint64_t twos = hundreds << 16 | (fours - 100 * hundreds);
    uint64_t tens = twos * 103 >> 10 & UINT64_C(0x000f000f000f000f);
    return tens << 8 | (twos - 10 * tens);
}

enum { WORD_LIMIT = 10000000 }; /* the least number that no short string spells */

static inline Value word_of_digits(uint32_t n, bool has_zeros_in_front)
{
    uint64_t digits = spread_digits(n);
    size_t skipped = has_zeros_in_front ? 1 : (size_t)__builtin_clzll(digits | 1) / 8;
    return setl_short_string((digits | UINT64_MAX / UINT8_MAX * '0') << 8 * skipped, 8 - skipped);
}

static Value append_digits(Value string, uint64_t n)
{
    if (n >= WORD_LIMIT)
        return setl_string_join(append_digits(string, n / WORD_LIMIT),
                                word_of_digits((uint32_t)(n % WORD_LIMIT), true));
    Value digits = word_of_digits((uint32_t)n, false);
    return string == SETL_EMPTY_STRING ? digits : setl_string_join(string, digits);
}

static Value append_small(Value string, int64_t n)
{
    return append_digits(n < 0 ? setl_string_join(string, setl_character('-')) : string,
                         (uint64_t)labs(n));
}

__attribute__((noinline)) static Value append_big(Value string, Value integer)
{
    IntegerView view;
    mpz_srcptr number = setl_integer_view(integer, &view);
    size_t room = mpz_sizeinbase(number, 10) + sizeof "-";
    char *text = setl_bytes_new(room);
    setl_integer_require(mpz_size(number));
    mpz_get_str(text, 10, number);
    string = setl_string_append(string, text, strlen(text));
    setl_bytes_free(text, room);
    return string;
}

Value setl_append_integer(Value string, Value integer)
{
    if (string == SETL_EMPTY_STRING && setl_is_small(integer) && integer < setl_small(WORD_LIMIT))
        return word_of_digits((uint32_t)setl_small_value(integer), false);
    return setl_is_small(integer) ? append_small(string, setl_small_value(integer))
                                  : append_big(string, integer);
}

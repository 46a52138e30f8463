/* Integer arithmetic against GMP, on operands near the edges of words and limbs, shared or not.
 * The argument is the number of rounds, and the seed. */
#include "runtime/value/compare.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "test/unit/value_check.h"

typedef struct {
    Value (*ours)(Value, Value);
    void (*expected)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    int consumed; /* how many operands, from the left */
    bool divides;
} Operation;

static const Operation operations[] = {
    {setl_add, mpz_add, 2, false},      {setl_accumulate, mpz_add, 2, false},
    {setl_subtract, mpz_sub, 2, false}, {setl_multiply, mpz_mul, 2, false},
    {setl_div, mpz_tdiv_q, 1, true},    {setl_mod, mpz_mod, 2, true},
    {setl_rem, mpz_tdiv_r, 0, true},    {setl_bit_and, mpz_and, 0, false},
    {setl_bit_or, mpz_ior, 0, false},   {setl_bit_xor, mpz_xor, 0, false},
};

static gmp_randstate_t generator;
static mpz_t left, right, third, expected;

static void choose_integer(mpz_ptr n)
{
    static const unsigned edges[] = {0, 1, 31, 32, 53, 61, 62, 63, 64, 124, 126, 127, 128, 192};
    if (choose(2)) {
        mpz_ui_pow_ui(n, 2, edges[choose(sizeof edges / sizeof *edges)]);
        mpz_add_ui(n, n, choose(3));
        mpz_sub_ui(n, n, 1);
    } else {
        mpz_rrandomb(n, generator, choose(choose(50) ? 200 : 20000));
    }
    if (choose(2))
        mpz_neg(n, n);
}

/* Consumes `v`, which must also be in canonical form. */
static void expect(Value v, mpz_srcptr n)
{
    IntegerView view;
    CHECK(mpz_cmp(setl_integer_view(v, &view), n) == 0);
    CHECK(setl_is_small(v) == (mpz_cmp_si(n, SMALL_MIN) >= 0 && mpz_cmp_si(n, SMALL_MAX) <= 0));
    Value fresh = setl_integer_from_mpz(n);
    CHECK(setl_same(v, fresh) && setl_hash(v) == setl_hash(fresh));
    CHECK(setl_is_small(v) || setl_object(v)->holders >= 1);
    setl_release(fresh);
    setl_release(v);
}

static void check_binary(const Operation *operation)
{
    if (operation->divides && mpz_sgn(right) == 0)
        return;
    Value a = setl_integer_from_mpz(left);
    Value b = mpz_cmp(left, right) == 0 ? setl_retain(a) : setl_integer_from_mpz(right);
    bool keeps_a = operation->consumed < 1 || choose(2);
    bool keeps_b = operation->consumed < 2 || choose(2);
    if (keeps_a && operation->consumed >= 1)
        setl_retain(a);
    if (keeps_b && operation->consumed >= 2)
        setl_retain(b);
    operation->expected(expected, left, right);
    expect(operation->ours(a, b), expected);
    if (keeps_a)
        expect(a, left);
    if (keeps_b)
        expect(b, right);
}

static void check_unary(Value a)
{
    mpz_neg(expected, left);
    expect(setl_negate(setl_retain(a)), expected);
    expect(setl_negate(setl_integer_from_mpz(left)), expected);
    mpz_abs(expected, left);
    expect(setl_abs(a), expected);
    mpz_com(expected, left);
    expect(setl_bit_not(a), expected);
    CHECK(setl_odd(a) == setl_boolean(mpz_odd_p(left)));
    CHECK(setl_sign(a) == setl_small(mpz_sgn(left)));
    CHECK(setl_number_value(a) == mpz_get_d(left));
    int64_t n;
    CHECK(setl_integer_to_int64(a, &n) ? n == mpz_get_si(left) : !mpz_fits_slong_p(left));
}

static void check_text(Value a)
{
    char *decimal = mpz_get_str(NULL, 10, left);
    Value text = setl_str(a);
    CHECK(strcmp(setl_string_to_c(text), decimal) == 0);
    setl_release(text);
    free(decimal);

    int radix = 2 + (int)choose(35);
    mpz_abs(expected, left);
    char *digits = mpz_get_str(NULL, choose(2) ? radix : -radix, expected);
    expect(setl_integer_from_digits(digits, strlen(digits), radix), expected);
    free(digits);
}

static void check_powers(Value a, Value b)
{
    size_t exponent = choose(mpz_size(left) > 1 ? 4 : 70);
    mpz_pow_ui(expected, left, exponent);
    expect(setl_power(a, setl_small((int64_t)exponent)), expected);
    choose_integer(third);
    mpz_fdiv_r_2exp(third, third, choose(130));
    if (mpz_sgn(right) == 0 || mpz_size(right) > 4)
        return;
    Value times = setl_integer_from_mpz(third);
    mpz_powm(expected, left, third, right);
    expect(setl_power_mod(a, times, b), expected);
    setl_release(times);
}

static void check_round(void)
{
    choose_integer(left);
    choose_integer(right);
    if (choose(8) == 0)
        mpz_add_ui(right, left, choose(2));
    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++)
        check_binary(&operations[i]);
    Value a = setl_integer_from_mpz(left);
    Value b = setl_integer_from_mpz(right);
    CHECK(setl_less_than(a, b) == setl_boolean(mpz_cmp(left, right) < 0));
    CHECK(setl_equal(a, b) == setl_boolean(mpz_cmp(left, right) == 0));
    check_unary(a);
    check_text(a);
    check_powers(a, b);
    expect(a, left);
    expect(b, right);
}

static void check_integers(void *rounds)
{
    gmp_randinit_default(generator);
    mpz_inits(left, right, third, expected, NULL);
    for (size_t i = 0; i < *(size_t *)rounds; i++)
        check_round();
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_integers);
}

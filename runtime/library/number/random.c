/* `random`. It draws from GMP's default generator just as GNU SETL does, so the sequences agree. */
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"

static __gmp_randstate_struct *generator(void)
{
    static gmp_randstate_t state;
    static bool started;
    if (!started) {
        gmp_randinit_default(state);
        started = true;
    }
    return state;
}

static uint64_t draw_below(uint64_t bound)
{
    return gmp_urandomm_ui(generator(), bound);
}

static Value random_integer(Value limit)
{
    if (setl_is_small(limit)) {
        int64_t n = setl_small_value(limit);
        int64_t drawn = (int64_t)draw_below((uint64_t)(n < 0 ? -n : n) + 1);
        return setl_small(n < 0 ? -drawn : drawn);
    }
    IntegerView view;
    mpz_srcptr n = setl_integer_view(limit, &view);
    mpz_t drawn;
    mpz_init(drawn);
    mpz_abs(drawn, n);
    mpz_add_ui(drawn, drawn, 1);
    mpz_urandomm(drawn, generator(), drawn);
    if (mpz_sgn(n) < 0)
        mpz_neg(drawn, drawn);
    Value result = setl_integer_from_mpz(drawn);
    mpz_clear(drawn);
    return result;
}

/* Converting all 64 bits at once would branch on the top one. The sum rounds alike. */
static double random_fraction(void)
{
    uint64_t bits = gmp_urandomb_ui(generator(), 64);
    return (double)(uint32_t)(bits >> 32) * 0x1p-32 + (double)(uint32_t)bits * 0x1p-64;
}

Value setl_random(Value source)
{
    switch (setl_kind(source)) {
    case KIND_INTEGER:
        return random_integer(source);
    case KIND_REAL:
        return setl_real(setl_real_value(source) * random_fraction());
    case KIND_STRING: {
        StringView string;
        setl_string_view(source, &string);
        return string.length ? setl_character(string.bytes[draw_below(string.length)]) : SETL_OM;
    }
    case KIND_TUPLE: {
        size_t length = setl_tuple_length(source);
        return length ? setl_retain(setl_tuple_item(source, draw_below(length))) : SETL_OM;
    }
    case KIND_SET: {
        size_t count = setl_set_count(source);
        return count ? setl_retain(setl_set_member(source, draw_below(count))) : SETL_OM;
    }
    default:
        setl_fault_operand(0, source, "random needs a number, a string, a tuple or a set");
    }
}

static uint64_t unpredictable_seed(void)
{
    uint64_t seed;
    if (getrandom(&seed, sizeof seed, GRND_NONBLOCK) == sizeof seed)
        return seed;
    return (uint64_t)time(NULL) << 32 ^ (uint64_t)getpid();
}

Value setl_setrandom(Value seed)
{
    setl_need_integer("setrandom", 0, seed);
    if (seed == setl_small(0)) {
        gmp_randseed_ui(generator(), unpredictable_seed());
        return SETL_OM;
    }
    IntegerView view;
    mpz_srcptr n = setl_integer_view(seed, &view);
    mpz_t magnitude;
    gmp_randseed(generator(), mpz_roinit_n(magnitude, mpz_limbs_read(n), (mp_size_t)mpz_size(n)));
    return SETL_OM;
}

/* Arithmetic whose result is only wanted modulo a number, and so need not outgrow a word. */
#include "runtime/builtins.h"
#include "runtime/value/integer.h"

static Value reduced(Value exact, Value modulus)
{
    bool can_reduce = setl_is_small(modulus) && modulus != setl_small(0);
    return can_reduce && !setl_is_small(exact) ? setl_mod(exact, modulus) : exact;
}

static bool is_on_words(Value a, Value b, Value modulus)
{
    return setl_is_small(a & b & modulus) && setl_small_value(modulus) > 0;
}

/* Touches no memory. It keeps the sign. */
static Value remainder_of(__int128_t exact, Value modulus)
{
    return setl_small((int64_t)(exact % setl_small_value(modulus)));
}

Value setl_congruent_sum(Value a, Value b, Value modulus)
{
    return is_on_words(a, b, modulus)
               ? remainder_of(setl_small_value(a) + setl_small_value(b), modulus)
               : reduced(setl_add(a, b), modulus);
}

Value setl_congruent_difference(Value a, Value b, Value modulus)
{
    return is_on_words(a, b, modulus)
               ? remainder_of(setl_small_value(a) - setl_small_value(b), modulus)
               : reduced(setl_subtract(a, b), modulus);
}

Value setl_congruent_product(Value a, Value b, Value modulus)
{
    return is_on_words(a, b, modulus)
               ? remainder_of((__int128_t)setl_small_value(a) * setl_small_value(b), modulus)
               : reduced(setl_multiply(a, b), modulus);
}

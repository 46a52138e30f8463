/* Numbers laid out as text: `whole`, `fixed`, `floating` and `strad`. */
#include <float.h>
#include <stdio.h>

#include "runtime/library/arguments.h"
#include "runtime/library/ascii.h"
#include "runtime/library/draft.h"
#include "runtime/value/decimal.h"
#include "runtime/value/integer.h"

enum {
    PLACES_MAX = 1000000,
    /* The most that a real needs besides its places: a sign, its digits, a point and a zero. */
    REAL_TEXT_MAX = DBL_MAX_10_EXP + 4,
};

static Value finish_padded(Draft *draft, const char *who, Value width)
{
    setl_draft_pad(draft, setl_need_between(who, 1, width, -SMALL_MAX, SMALL_MAX));
    return setl_draft_finish(draft);
}

Value setl_whole(Value x, Value width)
{
    double number = setl_need_number("whole", 0, x);
    Value rounded = setl_round(x);
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_add_value(&draft, rounded == SETL_OM ? setl_real(number) : rounded);
    setl_release(rounded);
    return finish_padded(&draft, "whole", width);
}

static Value format_real(const char *who, bool has_exponent, Value x, Value width, Value places)
{
    double number = setl_unsigned_nan(setl_need_number(who, 0, x));
    int precision = (int)setl_need_between(who, 2, places, 0, PLACES_MAX);
    size_t room = (size_t)precision + REAL_TEXT_MAX;
    Draft draft;
    setl_draft_start(&draft);
    char *text = setl_draft_extend(&draft, room);
    draft.length = has_exponent ? 0 : setl_decimal_fixed(text, number, precision);
    if (!draft.length)
        draft.length =
            (size_t)snprintf(text, room, has_exponent ? "%.*e" : "%.*f", precision, number);
    return finish_padded(&draft, who, width);
}

Value setl_fixed(Value x, Value width, Value places)
{
    return format_real("fixed", false, x, width, places);
}

Value setl_floating(Value x, Value width, Value places)
{
    return format_real("floating", true, x, width, places);
}

Value setl_strad(Value integer, Value radix)
{
    setl_need_integer("strad", 0, integer);
    int base = (int)setl_need_between("strad", 1, radix, 2, RADIX_MAX);
    IntegerView view;
    mpz_srcptr n = setl_integer_view(integer, &view);
    Draft draft;
    setl_draft_start(&draft);
    if (mpz_sgn(n) < 0)
        setl_draft_add_byte(&draft, '-');
    setl_draft_add_value(&draft, radix);
    setl_draft_add_byte(&draft, '#');

    mpz_t magnitude;
    mpz_roinit_n(magnitude, mpz_limbs_read(n), (mp_size_t)mpz_size(n));
    size_t prefix = draft.length;
    char *digits = setl_draft_extend(&draft, mpz_sizeinbase(n, base) + 2);
    draft.length = prefix + strlen(mpz_get_str(digits, base, magnitude));
    return setl_draft_finish(&draft);
}

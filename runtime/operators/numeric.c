/* The prefix operators on numbers, and the codes of characters. */
#include <limits.h>
#include <math.h>

#include "runtime/builtins.h"
#include "runtime/value/big.h"
#include "runtime/value/fault.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

static inline Value need_number(const char *operation, Value v)
{
    if (UNLIKELY(!setl_is_number(v)))
        setl_fault_operand(0, v, "`%s` needs a number", operation);
    return v;
}

static inline Value need_integer(const char *operation, Value v)
{
    if (UNLIKELY(!setl_is_integer(v)))
        setl_fault_operand(0, v, "`%s` needs an integer", operation);
    return v;
}

static inline bool is_character(Value v)
{
    return (v & 0xff) == setl_character(0);
}

Value setl_negate(Value v)
{
    if (setl_is_small(v) && v != setl_small(SMALL_MIN))
        return setl_small(-setl_small_value(v));
    if (setl_is_real(need_number("-", v)))
        return setl_real(-setl_real_value(v));
    return setl_big_negate(v);
}

Value setl_plus(Value v)
{
    return setl_retain(need_number("+", v));
}

static Value euclidean_norm(Value tuple)
{
    TupleView view;
    setl_tuple_view(tuple, &view);
    double sum = 0;
    for (size_t i = 0; i < view.length; i++) {
        if (!setl_is_number(view.items[i]))
            setl_fault_operand(0, tuple, "`abs` of a tuple needs every item to be a number");
        double item = setl_number_value(view.items[i]);
        sum += item * item;
    }
    return setl_real(sqrt(sum));
}

Value setl_abs(Value v)
{
    if (setl_is_integer(v))
        return setl_integer_sign(v) < 0 ? setl_negate(setl_retain(v)) : setl_retain(v);
    if (setl_is_real(v))
        return setl_real(fabs(setl_real_value(v)));
    if (is_character(v))
        return setl_ichar(v);
    if (setl_kind(v) != KIND_TUPLE)
        setl_fault_operand(0, v, "`abs` needs a number, one character or a tuple of numbers");
    return euclidean_norm(v);
}

Value setl_sign(Value v)
{
    if (setl_is_integer(need_number("sign", v)))
        return setl_small(setl_integer_sign(v));
    double number = setl_real_value(v);
    return setl_small(number < 0 ? -1 : number != 0);
}

Value setl_even(Value v)
{
    return setl_boolean(!setl_integer_is_odd(need_integer("even", v)));
}

Value setl_odd(Value v)
{
    return setl_boolean(setl_integer_is_odd(need_integer("odd", v)));
}

Value setl_bit_not(Value v)
{
    if (setl_is_small(v))
        return ~v | 1;
    return setl_big_subtract(setl_small(-1), setl_retain(need_integer("bit_not", v)));
}

Value setl_float(Value v)
{
    return setl_real(setl_number_value(need_number("float", v)));
}

static inline Value rounded(const char *operation, double rounding(double), Value v)
{
    if (setl_is_integer(need_number(operation, v)))
        return setl_retain(v);
    double number = setl_real_value(v);
    return isfinite(number) ? setl_integer_from_real(rounding(number)) : SETL_OM;
}

Value setl_fix(Value v)
{
    return rounded("fix", trunc, v);
}

Value setl_floor(Value v)
{
    return rounded("floor", floor, v);
}

Value setl_ceil(Value v)
{
    return rounded("ceil", ceil, v);
}

Value setl_round(Value v)
{
    return rounded("round", round, v);
}

Value setl_sqrt(Value v)
{
    double number = setl_number_value(need_number("sqrt", v));
    if (number < 0)
        setl_fault_operand(0, v, "`sqrt` needs a number that is not negative");
    return setl_real(sqrt(number));
}

Value setl_ichar(Value v)
{
    if (!is_character(v))
        setl_fault_operand(0, v, "`ichar` needs a string of one character");
    return setl_small((int64_t)(v >> 56));
}

Value setl_char(Value v)
{
    if (!setl_is_small(v) || (uint64_t)setl_small_value(v) > UCHAR_MAX)
        setl_fault_operand(0, v, "`char` needs an integer from 0 to 255");
    return setl_character((unsigned char)setl_small_value(v));
}

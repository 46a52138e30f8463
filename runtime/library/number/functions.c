/* Powers, and the exponential, trigonometric and hyperbolic functions. */
#include <math.h>

#include "runtime/abi/support.h"
#include "runtime/library/arguments.h"

#define TOTAL_FUNCTION(name)                                   \
    double setl_real_##name(double x)                          \
    {                                                          \
        return name(x);                                        \
    }                                                          \
    Value setl_##name(Value x)                                 \
    {                                                          \
        return setl_real(name(setl_need_number(#name, 0, x))); \
    }

TOTAL_FUNCTION(exp)
TOTAL_FUNCTION(sin)
TOTAL_FUNCTION(cos)
TOTAL_FUNCTION(tan)
TOTAL_FUNCTION(atan)
TOTAL_FUNCTION(sinh)
TOTAL_FUNCTION(cosh)
TOTAL_FUNCTION(tanh)

double setl_real_log(double x)
{
    return log(x);
}

Value setl_log(Value x)
{
    double number = setl_need_number("log", 0, x);
    if (number <= 0)
        setl_fault_operand(0, x, "log needs a number above 0");
    return setl_real(log(number));
}

static double need_sine(const char *who, Value x)
{
    double number = setl_need_number(who, 0, x);
    if (fabs(number) > 1)
        setl_fault_operand(0, x, "%s needs a number from -1 to 1", who);
    return number;
}

Value setl_asin(Value x)
{
    return setl_real(asin(need_sine("asin", x)));
}

Value setl_acos(Value x)
{
    return setl_real(acos(need_sine("acos", x)));
}

double setl_real_atan2(double y, double x)
{
    return atan2(y, x);
}

Value setl_atan2(Value y, Value x)
{
    double rise = setl_need_number("atan2", 0, y);
    return setl_real(atan2(rise, setl_need_number("atan2", 1, x)));
}

int64_t setl_small_power(int64_t base, int64_t exponent)
{
    int64_t power = 1;
    if (base >= -1 && base <= 1 && exponent > 0)
        return exponent & 1 ? base : base * base;
    for (; exponent > 0; exponent >>= 1)
        if ((exponent & 1 && __builtin_mul_overflow(power, base, &power)) ||
            (exponent > 1 && __builtin_mul_overflow(base, base, &base)))
            return INT64_MAX;
    return exponent ? INT64_MAX : power;
}

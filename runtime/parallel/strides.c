/* Counts the rounds of a loop whose step is only known at run time. */
#include "runtime/builtins.h"

Value setl_strides(Value from, Value to, Value step)
{
    if (!setl_is_small(from & to & step) || step == setl_small(0))
        return SETL_OM;
    int64_t steps = (setl_small_value(to) - setl_small_value(from)) / setl_small_value(step);
    return steps < 0 || steps > SMALL_MAX ? SETL_OM : setl_small(steps);
}

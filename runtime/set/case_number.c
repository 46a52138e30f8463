/* Finding the arm of a long `case` in a constant map from its integers and strings. */
#include <float.h>
#include <math.h>

#include "runtime/builtins.h"
#include "runtime/set/set.h"

/* The key that `value` equals, if it is one at all; else om. No integer key is so large that a real
 * could equal it and another. */
static Value as_key(Value value)
{
    if (setl_is_small(value) || setl_kind(value) == KIND_STRING)
        return value;
    if (setl_kind(value) != KIND_REAL)
        return SETL_OM;
    double real = setl_real_value(value);
    bool is_whole = fabs(real) < (double)(INT64_C(1) << DBL_MANT_DIG) && real == trunc(real);
    return is_whole ? setl_small((int64_t)real) : SETL_OM;
}

Value setl_case_value(Value values, Value value)
{
    Value key = as_key(value);
    return key == SETL_OM ? SETL_OM : setl_retain(setl_map_get(values, key));
}

Value setl_case_number(Value numbers, Value value)
{
    Value number = setl_case_value(numbers, value);
    return number == SETL_OM ? setl_small(0) : number;
}

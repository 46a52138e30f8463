/* Logic, conditions, and the operations that end a program. */
#include "runtime/builtins.h"
#include "runtime/core/report.h"
#include "runtime/core/unwind.h"
#include "runtime/value/big.h"
#include "runtime/value/fault.h"
#include "runtime/value/hooks.h"
#include "runtime/value/string.h"

static inline bool is_boolean(Value v)
{
    return v == SETL_TRUE || v == SETL_FALSE;
}

static inline bool truth_of(const char *operation, int index, Value v)
{
    if (UNLIKELY(!is_boolean(v)))
        setl_fault_operand(index, v, "`%s` needs true or false", operation);
    return v == SETL_TRUE;
}

Value setl_not(Value v)
{
    return setl_boolean(!truth_of("not", 0, v));
}

Value setl_and(Value a, Value b)
{
    bool left = truth_of("and", 0, a);
    return setl_boolean(truth_of("and", 1, b) && left);
}

Value setl_or(Value a, Value b)
{
    bool left = truth_of("or", 0, a);
    return setl_boolean(truth_of("or", 1, b) || left);
}

Value setl_impl(Value a, Value b)
{
    bool left = truth_of("impl", 0, a);
    return setl_boolean(truth_of("impl", 1, b) || !left);
}

Value setl_default(Value v, Value fallback)
{
    return setl_retain(v == SETL_OM ? fallback : v);
}

Value setl_condition(Value v)
{
    if (UNLIKELY(!is_boolean(v)))
        setl_fault_operand(0, v, "a condition must be true or false");
    return v;
}

Value setl_assert(Value condition, size_t count, const Value *shown)
{
    truth_of("assert", 0, condition);
    setl_fault_begin(WHOLE_OPERATION);
    setl_report_add("assertion failed");
    for (size_t i = 0; i + 1 < count; i += 2)
        setl_report_add("%s %s is %s", i ? "," : ":", setl_string_to_c(shown[i]),
                        setl_brief(shown[i + 1]));
    setl_fault_finish();
}

Value setl_stop(Value status)
{
    enum { STATUS_COUNT = 256 };
    if (status == SETL_ABSENT)
        setl_exit(0);
    if (!setl_is_integer(status))
        setl_fault_operand(0, status, "`stop` needs an integer for the exit status");
    setl_exit((int)setl_small_value(setl_big_modulo(status, setl_small(STATUS_COUNT))));
}

Value setl_raise(Value message)
{
    setl_fault("%s", setl_string_to_c(message));
}

Value setl_deny(Value name)
{
    setl_fault("`%s` is not allowed in restricted mode", setl_string_to_c(name));
}

/* The built-in operators on plain sets. */
#include "runtime/builtins.h"
#include "runtime/set/form.h"
#include "runtime/set/operands.h"

Value setl_less(Value set, Value member)
{
    require_set(0, set, "less");
    return setl_set_take_out(set, member);
}

Value setl_subset(Value part, Value whole)
{
    require_set(0, part, "subset");
    require_set(1, whole, "subset");
    return setl_boolean(setl_set_is_subset(part, whole));
}

Value setl_incs(Value whole, Value part)
{
    require_set(0, whole, "incs");
    require_set(1, part, "incs");
    return setl_boolean(setl_set_is_subset(part, whole));
}

Value setl_arb(Value set)
{
    require_set(0, set, "arb");
    return set == SETL_EMPTY_SET ? SETL_OM : setl_retain(setl_set_member(set, 0));
}

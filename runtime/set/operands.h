/* Checks on the operands of the built-in operations on sets. */
#ifndef SETL_SET_OPERANDS_H
#define SETL_SET_OPERANDS_H

#include "runtime/value/fault.h"

static inline bool is_set(Value v)
{
    return setl_is_object(v) ? setl_object(v)->kind == KIND_SET
                             : setl_is_mask(v) || setl_is_letters(v);
}

/* `operation` completes "... needs a set". */
static inline void require_set(int index, Value operand, const char *operation)
{
    if (UNLIKELY(!is_set(operand)))
        setl_fault_operand(index, operand, "%s needs a set", operation);
}

#endif

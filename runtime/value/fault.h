/* Faults that name the operands at fault. */
#ifndef SETL_VALUE_FAULT_H
#define SETL_VALUE_FAULT_H

#include "runtime/core/fault.h"
#include "runtime/value/value.h"

/* Marks the operation's operand at `index`, from 0, and says "`t(2)` is om, but <complaint>".
 * A complaint reads like "sqrt needs a number that is not negative". */
SETL_FAULTS void setl_fault_operand(int index, Value operand, const char *complaint, ...)
    __attribute__((format(printf, 3, 4)));

/* The binary `operation` does not apply to these two. If one is om, that one is marked. */
SETL_FAULTS void setl_fault_operands(const char *operation, Value left, Value right);

#endif

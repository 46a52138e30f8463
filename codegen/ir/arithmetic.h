/* The ranges of integer results, for inference and for lowering's overflow checks. */
#ifndef SETL_ARITHMETIC_H
#define SETL_ARITHMETIC_H

#include "codegen/ir/ir.h"
#include "codegen/ir/range.h"

/* What the built-in gives on integers in these ranges; `b` is ignored if it takes one operand.
 * Empty if an operand's range is, or if the built-in is no arithmetic on integers. */
Range range_of_operation(BuiltinId builtin, Range a, Range b);

/* The exponent of a power, if it is a constant that a few multiplications can stand for; or 0. */
int ir_low_exponent(const Inst *power);

#endif

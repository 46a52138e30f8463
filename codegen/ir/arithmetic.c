#include "codegen/ir/arithmetic.h"

static Range range_same(Range a)
{
    return a;
}

static Range range_sign(Range a)
{
    return range_min(range_max(a, (Range){-1, -1}), (Range){1, 1});
}

static Range range_bit_not(Range a)
{
    return range_subtract((Range){-1, -1}, a);
}

Range range_of_operation(BuiltinId builtin, Range a, Range b)
{
    static const struct {
        Range (*unary)(Range);
        Range (*binary)(Range, Range);
    } rules[BI_COUNT] = {
        [BI_ADD] = {.binary = range_add},
        [BI_ACCUMULATE] = {.binary = range_add},
        [BI_SUBTRACT] = {.binary = range_subtract},
        [BI_MULTIPLY] = {.binary = range_multiply},
        [BI_DIV] = {.binary = range_div},
        [BI_CLASSIC_DIVIDE] = {.binary = range_div},
        [BI_MOD] = {.binary = range_mod},
        [BI_REM] = {.binary = range_rem},
        [BI_CLASSIC_REMAINDER] = {.binary = range_rem},
        [BI_POWER] = {.binary = range_power},
        [BI_MAX] = {.binary = range_max},
        [BI_MIN] = {.binary = range_min},
        [BI_BIT_AND] = {.binary = range_bit_and},
        [BI_BIT_OR] = {.binary = range_bit_or},
        [BI_BIT_XOR] = {.binary = range_bit_or},
        [BI_NEGATE] = {.unary = range_negate},
        [BI_CLASSIC_NEGATE] = {.unary = range_negate},
        [BI_ABS] = {.unary = range_abs},
        [BI_SIGN] = {.unary = range_sign},
        [BI_BIT_NOT] = {.unary = range_bit_not},
        [BI_PLUS] = {.unary = range_same},
        [BI_BOUND] = {.unary = range_same},
        [BI_FIX] = {.unary = range_same},
        [BI_FLOOR] = {.unary = range_same},
        [BI_CEIL] = {.unary = range_same},
        [BI_ROUND] = {.unary = range_same},
    };
    if (range_is_empty(a))
        return RANGE_EMPTY;
    if (rules[builtin].unary)
        return rules[builtin].unary(a);
    return rules[builtin].binary && !range_is_empty(b) ? rules[builtin].binary(a, b) : RANGE_EMPTY;
}

int ir_low_exponent(const Inst *power)
{
    enum { MAX_FACTORS = 5 };
    for (int n = 2; n <= MAX_FACTORS; n++)
        if (ir_is_word(ir_operand(power, 1), setl_small(n)))
            return n;
    return 0;
}

/* The types of the results of arithmetic, comparison and logic. */
#include "codegen/builtins/rules.h"

#include "codegen/ir/arithmetic.h"

enum { EITHER_TRUTH = MAY_BE_FALSE | MAY_BE_TRUE, RULE_OPERANDS = 4 };

static const Type *kinds_if(bool condition, uint32_t kinds)
{
    return type_of_kinds(condition ? kinds : 0);
}

static bool both_may_be(const Type *a, const Type *b, uint32_t kinds)
{
    return type_may_be(a, kinds) && type_may_be(b, kinds);
}

static bool either_way(const Type *a, const Type *b, uint32_t some, uint32_t others)
{
    return (type_may_be(a, some) && type_may_be(b, others)) ||
           (type_may_be(b, some) && type_may_be(a, others));
}

static const Type *on_integers(BuiltinId builtin, const Type *a, const Type *b)
{
    return type_of_range(range_of_operation(builtin, a->range, b->range));
}

static const Type *on_numbers(BuiltinId builtin, const Type *a, const Type *b)
{
    return type_join(on_integers(builtin, a, b),
                     kinds_if(either_way(a, b, TY_REAL, TY_NUMBER), TY_REAL));
}

static const Type *on_one_number(BuiltinId builtin, const Type *a)
{
    return type_join(on_integers(builtin, a, a), type_only(a, TY_REAL));
}

static const Type *united(const Type *a, const Type *b)
{
    if (!both_may_be(a, b, TY_SET))
        return type_of_kinds(0);
    return type_join(type_only(a, TY_SET), type_only(b, TY_SET));
}

static const Type *sum(BuiltinId builtin, const Type *a, const Type *b)
{
    const Type *result = type_join(on_numbers(builtin, a, b), united(a, b));
    if (both_may_be(a, b, TY_TUPLE))
        result = type_join(result, type_of_list(type_join(type_item(a), type_item(b))));
    if (builtin == BI_ACCUMULATE && type_may_be(a, TY_OM))
        result = type_join(result, type_only(b, TY_NUMBER | TY_CONTAINER | TY_BITS));
    bool joins_text = type_may_be(a, TY_STRING) || (builtin == BI_ADD && type_may_be(b, TY_STRING));
    result = type_join(result, kinds_if(joins_text, TY_STRING));
    return type_join(result, kinds_if(both_may_be(a, b, TY_BITS), TY_BITS));
}

static const Type *product(const Type *a, const Type *b)
{
    const Type *result = on_numbers(BI_MULTIPLY, a, b);
    if (both_may_be(a, b, TY_SET)) {
        const Type *other = type_member(b);
        result = type_join(result, type_of_set(type_within(type_only(type_member(a), other->kinds),
                                                           other->range)));
    }
    if (either_way(a, b, TY_TUPLE, TY_INTEGER))
        result = type_join(result, type_of_list(type_join(type_item(a), type_item(b))));
    result = type_join(result, kinds_if(either_way(a, b, TY_BITS, TY_INTEGER), TY_BITS));
    return type_join(result, kinds_if(either_way(a, b, TY_STRING, TY_INTEGER), TY_STRING));
}

static const Type *quotient(const Inst *inst, const Type *a, const Type *b)
{
    const Type *result = kinds_if(both_may_be(a, b, TY_NUMBER), TY_REAL);
    if (inst->block->function->module->may_set_intslash)
        return type_join(result, on_integers(BI_DIV, a, b));
    return result;
}

static const Type *power(const Type *a, const Type *b)
{
    return type_join(on_numbers(BI_POWER, a, b),
                     kinds_if(type_may_be(a, TY_INTEGER) && b->range.low < 0, TY_REAL));
}

/* It is one of its operands. */
static const Type *extreme(BuiltinId builtin, const Type *a, const Type *b)
{
    static const uint32_t families[] = {TY_NUMBER, TY_STRING, TY_TUPLE, TY_BITS};
    const Type *result = type_of_kinds(0);
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (both_may_be(a, b, families[i]))
            result = type_join(result, type_only(type_join(a, b), families[i]));
    if (either_way(a, b, TY_REAL, TY_INTEGER))
        return result;
    return type_within(result, range_of_operation(builtin, a->range, b->range));
}

static const Type *absolute(const Type *a)
{
    const Type *result =
        type_join(on_one_number(BI_ABS, a), kinds_if(type_may_be(a, TY_TUPLE), TY_REAL));
    return type_may_be(a, TY_STRING) ? type_join(result, type_of_range((Range){0, UINT8_MAX}))
                                     : result;
}

static const Type *truths_if(bool may_be_true, bool may_be_false)
{
    return type_of_truths((may_be_true ? MAY_BE_TRUE : 0) | (may_be_false ? MAY_BE_FALSE : 0));
}

static const Type *opposite(const Type *a)
{
    return truths_if(a->truths & MAY_BE_FALSE, a->truths & MAY_BE_TRUE);
}

static const Type *less_than(const Type *a, const Type *b, bool or_equal)
{
    if (type_is(a, TY_SMALL) && type_is(b, TY_SMALL))
        return truths_if(a->range.low < b->range.high + or_equal,
                         a->range.high >= b->range.low + or_equal);
    return kinds_if(extreme(BI_MAX, a, b)->kinds, TY_BOOLEAN);
}

static const Type *equality(const Type *a, const Type *b)
{
    int64_t m, n;
    bool may_be_equal = (a->kinds & b->kinds & ~(TY_INTEGER | TY_BOOLEAN)) ||
                        (a->truths & b->truths) || either_way(a, b, TY_REAL, TY_INTEGER) ||
                        !range_is_empty(range_meet(a->range, b->range));
    bool is_single = a->kinds == TY_OM || (a->kinds == TY_BOOLEAN && a->truths != EITHER_TRUTH);
    bool must_be_equal =
        (a == b && is_single) || (type_is_constant(a, &m) && type_is_constant(b, &n) && m == n);
    return truths_if(may_be_equal, !must_be_equal);
}

static const Type *parity(const Type *a, int64_t remainder)
{
    int64_t n;
    if (type_is_constant(a, &n))
        return truths_if((n & 1) == remainder, (n & 1) != remainder);
    return kinds_if(type_may_be(a, TY_INTEGER), TY_BOOLEAN);
}

/* `and` and `or` give their right side unchecked, unless the left is `decisive`. */
static const Type *logic(const Type *a, const Type *b, unsigned decisive)
{
    const Type *result = type_of_truths(a->truths & decisive);
    return a->truths & ~decisive ? type_join(result, b) : result;
}

static const Type *rule_for_scalars(const Inst *inst, const Type *a, const Type *b, const Type *c)
{
    BuiltinId builtin = inst->builtin;
    switch (builtin) {
    case BI_ADD:
    case BI_ACCUMULATE:
        return sum(builtin, a, b);
    case BI_SUBTRACT:
        return type_join(on_numbers(builtin, a, b),
                         type_only(a, type_may_be(b, TY_SET) ? TY_SET : 0));
    case BI_MULTIPLY:
        return product(a, b);
    case BI_DIVIDE:
        return quotient(inst, a, b);
    case BI_CLASSIC_DIVIDE:
        return on_numbers(builtin, a, b);
    case BI_MOD:
    case BI_CLASSIC_REMAINDER:
        return type_join(on_integers(builtin, a, b), united(a, b));
    case BI_DIV:
    case BI_REM:
    case BI_BIT_AND:
    case BI_BIT_OR:
    case BI_BIT_XOR:
        return on_integers(builtin, a, b);
    case BI_BIT_NOT:
    case BI_BOUND:
        return on_integers(builtin, a, a);
    case BI_POWER:
        return power(a, b);
    case BI_POWER_MOD:
    case BI_MULTIPLY_MOD:
        return on_integers(BI_MOD, type_of_kinds(TY_INTEGER), builtin == BI_POWER_MOD ? c : b);
    case BI_MAX:
    case BI_MIN:
        return extreme(builtin, a, b);
    case BI_NEGATE:
    case BI_PLUS:
        return on_one_number(builtin, a);
    case BI_CLASSIC_NEGATE:
        return type_may_be(a, TY_TUPLE) ? NULL : on_one_number(builtin, a);
    case BI_ABS:
        return absolute(a);
    case BI_SIGN:
        return type_of_range((Range){-1, 1});
    case BI_FIX:
    case BI_FLOOR:
    case BI_CEIL:
    case BI_ROUND:
        return type_may_be(a, TY_REAL) ? NULL : on_integers(builtin, a, a);
    case BI_CHAR:
        return type_of_short_string();
    case BI_ICHAR:
        return type_of_range((Range){0, UINT8_MAX});
    case BI_EVEN:
    case BI_ODD:
        return parity(a, builtin == BI_ODD);
    case BI_EQUAL:
        return equality(a, b);
    case BI_NOT_EQUAL:
        return opposite(equality(a, b));
    case BI_LESS_THAN:
    case BI_AT_MOST:
        return less_than(a, b, builtin == BI_AT_MOST);
    case BI_GREATER_THAN:
    case BI_AT_LEAST:
        return less_than(b, a, builtin == BI_AT_LEAST);
    case BI_NOT:
    case BI_CLASSIC_NOT:
        return type_join(opposite(a), type_only(a, TY_BITS));
    case BI_CONDITION:
        return type_only(a, TY_BOOLEAN);
    case BI_AND:
    case BI_OR:
        return logic(a, b, builtin == BI_AND ? MAY_BE_FALSE : MAY_BE_TRUE);
    case BI_DEFAULT:
        return type_join(type_only(a, TY_ANY & ~TY_OM),
                         type_may_be(a, TY_OM) ? b : type_of_kinds(0));
    default:
        return NULL;
    }
}

static const Type *unassumed_result(const Inst *inst, const Type *const *operands)
{
    uint32_t tested = kinds_tested_by(inst->builtin);
    if (tested)
        return truths_if(type_may_be(operands[0], tested), type_may_be(operands[0], ~tested));
    if (builtins[inst->builtin].effects & FX_STOPS)
        return type_of_kinds(0);
    const Type *result = rule_for_scalars(inst, operands[0], operands[1], operands[2]);
    if (!result)
        result = rule_for_collection(inst, operands);
    return result ? result : type_of_column(builtins[inst->builtin].result);
}

const Type *rule_for_builtin(const Inst *inst)
{
    const Type *operands[RULE_OPERANDS];
    for (size_t i = 0; i < RULE_OPERANDS; i++) {
        operands[i] =
            i < inst->uses.count ? assumed_operand_type(inst, i) : type_of_kinds(TY_ABSENT);
        if (!operands[i]->kinds)
            return operands[i];
    }
    const Type *result = unassumed_result(inst, operands);
    if (inst->assumes == ASSUME_SMALL && inst->builtin != BI_DIVIDE)
        return type_only(result, TY_SMALL | TY_BOOLEAN);
    return inst->assumes == ASSUME_REAL ? type_only(result, TY_REAL | TY_BOOLEAN) : result;
}

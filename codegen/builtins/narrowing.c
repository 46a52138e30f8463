/* What a test's outcome, or an operation's success, tells about its operands. */
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"

uint32_t kinds_tested_by(BuiltinId builtin)
{
    static const uint32_t tests[BI_COUNT] = {
        [BI_IS_ATOM] = TY_ATOM,       [BI_IS_BOOLEAN] = TY_BOOLEAN, [BI_IS_INTEGER] = TY_INTEGER,
        [BI_IS_INT] = TY_INTEGER,     [BI_IS_REAL] = TY_REAL,       [BI_IS_NUMERIC] = TY_NUMBER,
        [BI_IS_STRING] = TY_STRING,   [BI_IS_TUPLE] = TY_TUPLE,     [BI_IS_SET] = TY_SET,
        [BI_IS_ROUTINE] = TY_ROUTINE, [BI_IS_OM] = TY_OM,
    };
    return tests[builtin];
}

const Type *assumed_operand_type(const Inst *inst, size_t index)
{
    const Type *type = ir_operand_type(inst, index);
    uint32_t om = index == 0 && inst->builtin == BI_ACCUMULATE ? TY_OM : 0;
    switch (inst->assumes) {
    case ASSUME_SMALL:
        return type_only(type, TY_SMALL | om);
    case ASSUME_REAL:
        return type_only(type, TY_REAL | TY_SMALL | om);
    case ASSUME_INLINE:
        return type_only(type, TY_ANY & ~TY_OM);
    case ASSUME_TUPLE:
        if (index == 1 && !ir_is_append(inst))
            return type_only(type, TY_SMALL);
        return type_only(type, index == 0 ? TY_TUPLE : TY_ANY & ~TY_OM);
    default:
        return type;
    }
}

/* The kinds that the first two operands must have had. */
typedef struct {
    uint32_t first, second;
} Needs;

static Needs needs_of(const Inst *inst)
{
    enum { ORDERED = TY_NUMBER | TY_STRING | TY_TUPLE | TY_BITS, SIZED = TY_CONTAINER | TY_BITS };
    static const Needs needs[BI_COUNT] = {
        [BI_BOUND] = {TY_INTEGER},
        [BI_EVEN] = {TY_INTEGER},
        [BI_ODD] = {TY_INTEGER},
        [BI_DIV] = {TY_INTEGER, TY_INTEGER},
        [BI_REM] = {TY_INTEGER, TY_INTEGER},
        [BI_MOD] = {TY_INTEGER | TY_SET, TY_INTEGER | TY_SET},
        [BI_SUBTRACT] = {TY_NUMBER | TY_SET, TY_NUMBER | TY_SET},
        [BI_DIVIDE] = {TY_NUMBER, TY_NUMBER},
        [BI_LESS_THAN] = {ORDERED, ORDERED},
        [BI_AT_MOST] = {ORDERED, ORDERED},
        [BI_GREATER_THAN] = {ORDERED, ORDERED},
        [BI_AT_LEAST] = {ORDERED, ORDERED},
        [BI_CONDITION] = {TY_BOOLEAN},
        [BI_COMPONENT] = {TY_TUPLE | TY_OM},
        [BI_SIZE] = {SIZED},
        [BI_ITERABLE] = {SIZED},
        [BI_APPLY] = {SIZED, TY_ANY & ~TY_OM},
        [BI_MEMBER] = {0, SIZED},
        [BI_NOT_MEMBER] = {0, SIZED},
    };
    Needs found = needs[inst->builtin];
    if (inst->builtin == BI_APPLY && type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM))
        found.second = TY_INTEGER;
    /* These take two of one family. */
    if (found.first == found.second && found.first) {
        bool is_numeric = type_is(ir_operand_type(inst, 0), TY_NUMBER | TY_OM) ||
                          type_is(ir_operand_type(inst, 1), TY_NUMBER | TY_OM);
        found.first = found.second &= is_numeric ? TY_NUMBER : TY_ANY;
    }
    return found;
}

void narrow_after(const Inst *inst, Narrower *narrow, void *context)
{
    if (inst->assumes) {
        FOR_EACH (use, inst->uses)
            narrow(context, use.value, assumed_operand_type(inst, use_at));
    } else if (inst->op == IR_BUILTIN) {
        Needs needs = needs_of(inst);
        if (needs.first)
            narrow(context, ir_operand(inst, 0), type_only(ir_operand_type(inst, 0), needs.first));
        if (needs.second)
            narrow(context, ir_operand(inst, 1), type_only(ir_operand_type(inst, 1), needs.second));
    }
}

/* `type`, given that its value is less than one of `bound`, by at least `gap`. */
static const Type *below(const Type *type, const Type *bound, int64_t gap)
{
    if (type_may_be(bound, TY_REAL) || !type_may_be(bound, TY_INTEGER))
        return type;
    return type_within(type, (Range){INT64_MIN, range_add(bound->range, (Range){-gap, -gap}).high});
}

static const Type *above(const Type *type, const Type *bound, int64_t gap)
{
    if (type_may_be(bound, TY_REAL) || !type_may_be(bound, TY_INTEGER))
        return type;
    return type_within(type, (Range){range_add(bound->range, (Range){gap, gap}).low, INT64_MAX});
}

static const Type *equal_to(const Type *type, const Type *other)
{
    uint32_t kinds = other->kinds | (type_may_be(other, TY_NUMBER) ? TY_NUMBER : 0) |
                     (type_may_be(other, TY_TUPLE) ? TY_TUPLE : 0);
    return above(below(type_only(type, kinds), other, 0), other, 0);
}

static const Type *unequal_to(const Type *type, const Type *other)
{
    int64_t n;
    if (other->kinds == TY_OM)
        return type_only(type, TY_ANY & ~TY_OM);
    if (!type_is_constant(other, &n))
        return type;
    return n == type->range.low    ? above(type, other, 1)
           : n == type->range.high ? below(type, other, 1)
                                   : type;
}

static void narrow_by_comparison(const Inst *test, bool truth, Narrower *narrow, void *context)
{
    BuiltinId builtin = test->builtin;
    bool is_strict = builtin == BI_LESS_THAN || builtin == BI_GREATER_THAN;
    size_t lesser = (builtin == BI_LESS_THAN || builtin == BI_AT_MOST) != truth;
    const Type *low = ir_operand_type(test, lesser), *high = ir_operand_type(test, !lesser);
    narrow(context, ir_operand(test, lesser), below(low, high, is_strict == truth));
    narrow(context, ir_operand(test, !lesser), above(high, low, is_strict == truth));
}

static void narrow_by_builtin(const Inst *test, bool truth, Narrower *narrow, void *context)
{
    uint32_t tested = kinds_tested_by(test->builtin);
    switch (test->builtin) {
    case BI_NOT:
    case BI_CONDITION:
        narrow_by(ir_operand(test, 0), truth == (test->builtin == BI_CONDITION), narrow, context);
        break;
    case BI_EQUAL:
    case BI_NOT_EQUAL:
        for (size_t i = 0; i < 2; i++)
            narrow(context, ir_operand(test, i),
                   (truth == (test->builtin == BI_EQUAL) ? equal_to : unequal_to)(
                       ir_operand_type(test, i), ir_operand_type(test, !i)));
        break;
    case BI_LESS_THAN:
    case BI_AT_MOST:
    case BI_GREATER_THAN:
    case BI_AT_LEAST:
        narrow_by_comparison(test, truth, narrow, context);
        break;
    default:
        if (tested)
            narrow(context, ir_operand(test, 0),
                   type_only(ir_operand_type(test, 0), truth ? tested : ~tested));
    }
}

void narrow_by(Inst *condition, bool truth, Narrower *narrow, void *context)
{
    narrow(context, condition, type_of_truths(truth ? MAY_BE_TRUE : MAY_BE_FALSE));
    if (condition->op == IR_BUILTIN)
        narrow_by_builtin(condition, truth, narrow, context);
    else if (condition->op == IR_FITS && truth)
        narrow(context, ir_operand(condition, 0), condition->expected);
}

/* Arithmetic on small integers, each n held as 2n. A check for overflow is left out where the
 * operands' ranges rule it out. */
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/paths/path.h"

static Range range_at(const Path *p, size_t index)
{
    Range range = range_meet(p->operands[index].type->range, RANGE_SMALL);
    return may_have(p, index, AS_OM) ? range_join(range, (Range){0, 0}) : range;
}

static bool may_overflow(const Path *p)
{
    Range result = range_of_operation(p->inst->builtin, range_at(p, 0), range_at(p, p->count - 1));
    return !range_is_inside(result, RANGE_SMALL);
}

static bool may_all_be_small(const Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_SMALL))
            return false;
    return p->inst->assumes != ASSUME_REAL;
}

/* One test serves for two words. */
static void guard_both_small(Path *p, LLVMValueRef *a, LLVMValueRef *b)
{
    if (!surely_has(p, 0, AS_SMALL) && !surely_has(p, 1, AS_SMALL)) {
        guard(p, has_tag(p->lw, binary(p->lw, LLVMAnd, word_of(p, 0), word_of(p, 1)), 1, 1));
        p->operands[0].encodings = p->operands[1].encodings = AS_SMALL;
    }
    *a = guard_small(p, 0);
    *b = guard_small(p, 1);
}

static LLVMValueRef exactly(Path *p, LLVMOpcode op, LLVMValueRef a, LLVMValueRef b)
{
    Lowering *lw = p->lw;
    if (!may_overflow(p)) {
        LLVMValueRef result = binary(lw, op, a, b);
        if (LLVMIsAInstruction(result))
            LLVMSetNSW(result, true);
        return result;
    }
    const char *name = op == LLVMAdd   ? "llvm.sadd.with.overflow"
                       : op == LLVMSub ? "llvm.ssub.with.overflow"
                                       : "llvm.smul.with.overflow";
    LLVMValueRef checked = call_intrinsic(lw, name, VALUES(a, b));
    guard(p, negation(lw, LLVMBuildExtractValue(lw->builder, checked, 1, "")));
    return LLVMBuildExtractValue(lw->builder, checked, 0, "");
}

static LLVMValueRef combine(Path *p, LLVMValueRef a, LLVMValueRef b)
{
    Lowering *lw = p->lw;
    switch (p->inst->builtin) {
    case BI_SUBTRACT:
        return exactly(p, LLVMSub, a, b);
    case BI_MULTIPLY:
        return LLVMIsConstant(a) ? exactly(p, LLVMMul, b, halved(lw, a))
                                 : exactly(p, LLVMMul, a, halved(lw, b));
    case BI_BIT_AND:
        return binary(lw, LLVMAnd, a, b);
    case BI_BIT_OR:
        return binary(lw, LLVMOr, a, b);
    case BI_BIT_XOR:
        return binary(lw, LLVMXor, a, b);
    default:
        return exactly(p, LLVMAdd, a, b);
    }
}

/* `+:=` starts from om as from zero. */
static void read_om_as_zero(Path *p)
{
    Operand *total = &p->operands[0];
    LLVMValueRef word = word_of(p, 0);
    total->value = choose(p->lw, compare_to(p->lw, LLVMIntEQ, word, SETL_OM),
                          constant(p->lw, setl_small(0)), word);
    total->encodings = (total->encodings & ~AS_OM) | AS_SMALL;
    total->type = type_join(total->type, type_of_range((Range){0, 0}));
}

bool small_arithmetic(Path *p)
{
    LLVMValueRef a, b;
    bool starts_from_om = builtin_has(p->inst->builtin, STARTS_FROM_OM) && may_have(p, 0, AS_OM);
    if (starts_from_om && may_have(p, 1, AS_SMALL) && p->inst->assumes != ASSUME_REAL)
        read_om_as_zero(p);
    if (!may_all_be_small(p))
        return false;
    guard_both_small(p, &a, &b);
    return yield(p, combine(p, a, b), REPR_INTEGER);
}

static LLVMValueRef residue(Path *p, LLVMValueRef a, LLVMValueRef b)
{
    Lowering *lw = p->lw;
    uint64_t modulus = LLVMIsAConstantInt(b) ? LLVMConstIntGetZExtValue(b) : 0;
    if (__builtin_popcountll(modulus) == 1)
        return binary_by(lw, LLVMAnd, a, modulus - 1);
    LLVMValueRef remainder = binary(lw, LLVMSRem, a, b);
    return choose(lw, compare_to(lw, LLVMIntSLT, remainder, 0), binary(lw, LLVMAdd, remainder, b),
                  remainder);
}

/* Divisors that are not positive are left to the runtime. */
bool small_division(Path *p)
{
    Lowering *lw = p->lw;
    LLVMValueRef a, b;
    if (!may_all_be_small(p) || range_at(p, 1).high < 1)
        return false;
    guard_both_small(p, &a, &b);
    if (range_at(p, 1).low < 1)
        guard(p, compare_to(lw, LLVMIntSGT, b, 0));
    bool is_natural = range_at(p, 0).low >= 0;
    if (p->inst->builtin == BI_DIV || p->inst->builtin == BI_CLASSIC_DIVIDE)
        return yield(p,
                     binary_by(lw, LLVMShl, binary(lw, is_natural ? LLVMUDiv : LLVMSDiv, a, b), 1),
                     REPR_INTEGER);
    if (is_natural || p->inst->builtin != BI_MOD)
        return yield(p, binary(lw, is_natural ? LLVMURem : LLVMSRem, a, b), REPR_INTEGER);
    return yield(p, residue(p, a, b), REPR_INTEGER);
}

/* A product that outgrows the word is reduced by the runtime, which then touches no memory. */
bool small_product_residue(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_all_be_small(p) || range_at(p, 1).high < 1)
        return false;
    LLVMValueRef a = guard_small(p, 0), modulus = guard_small(p, 1), b = guard_small(p, 2);
    guard(p, compare_to(lw, LLVMIntSGT, modulus, 0));
    LLVMValueRef checked = call_intrinsic(lw, "llvm.smul.with.overflow", VALUES(a, halved(lw, b)));
    LLVMBasicBlockRef wide = add_block(lw, "wide");
    go_on_if(lw, negation(lw, LLVMBuildExtractValue(lw->builder, checked, 1, "")), wide, true);
    yield(p, residue(p, LLVMBuildExtractValue(lw->builder, checked, 0, ""), modulus), REPR_INTEGER);
    go_on_in(lw, wide);
    LLVMValueRef call =
        call_function_of(lw, BI_MULTIPLY_MOD, VALUES(word_of(p, 0), word_of(p, 1), word_of(p, 2)));
    mark_sort(lw, call, SORT_FREE_LIST);
    return yield(p, call, REPR_WORD);
}

bool small_low_power(Path *p)
{
    if (!may_all_be_small(p))
        return false;
    LLVMValueRef base = guard_small(p, 0), power = base;
    for (int factors = ir_low_exponent(p->inst); factors > 1; factors--)
        power = exactly(p, LLVMMul, power, halved(p->lw, base));
    return yield(p, power, REPR_INTEGER);
}

bool small_power_of_two(Path *p)
{
    enum { MAX_EXPONENT = 61 };
    if (!may_all_be_small(p))
        return false;
    LLVMValueRef exponent = halved(p->lw, guard_small(p, 1));
    guard(p, compare_to(p->lw, LLVMIntULE, exponent, MAX_EXPONENT));
    return yield(p, binary(p->lw, LLVMShl, constant(p->lw, 2), exponent), REPR_INTEGER);
}

bool small_comparison(Path *p)
{
    LLVMIntPredicate how = predicates_of(p->inst->builtin).on_integers;
    LLVMValueRef a, b;
    if (may_all_be_small(p)) {
        guard_both_small(p, &a, &b);
        return yield(p, compare(p->lw, how, a, b), REPR_BOOLEAN);
    }
    if (how == LLVMIntEQ || how == LLVMIntNE || p->inst->assumes ||
        !may_have(p, 0, AS_SHORT_STRING) || !may_have(p, 1, AS_SHORT_STRING))
        return false;
    /* Short strings order as unsigned words do. */
    guard_encoding(p, 0, AS_SHORT_STRING);
    guard_encoding(p, 1, AS_SHORT_STRING);
    a = binary_by(p->lw, LLVMXor, word_of(p, 0), (uint64_t)INT64_MIN);
    b = binary_by(p->lw, LLVMXor, word_of(p, 1), (uint64_t)INT64_MIN);
    return yield(p, compare(p->lw, how, a, b), REPR_BOOLEAN);
}

bool small_unary(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_all_be_small(p))
        return false;
    LLVMValueRef a = guard_small(p, 0), zero = constant(lw, 0);
    switch (p->inst->builtin) {
    case BI_ABS:
        return yield(p, call_intrinsic(lw, "llvm.smax", VALUES(a, exactly(p, LLVMSub, zero, a))),
                     REPR_INTEGER);
    case BI_EVEN:
    case BI_ODD:
        return yield(p, has_tag(lw, a, 2, p->inst->builtin == BI_ODD ? 2 : 0), REPR_BOOLEAN);
    case BI_BIT_NOT:
        return yield(p, binary_by(lw, LLVMXor, a, ~UINT64_C(1)), REPR_INTEGER);
    default:
        return yield(p, exactly(p, LLVMSub, zero, a), REPR_INTEGER);
    }
}

bool small_sign(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_all_be_small(p))
        return false;
    LLVMValueRef a =
        call_intrinsic(lw, "llvm.smax", VALUES(guard_small(p, 0), constant(lw, (uint64_t)-2)));
    return yield(p, call_intrinsic(lw, "llvm.smin", VALUES(a, constant(lw, 2))), REPR_INTEGER);
}

bool small_function(Path *p)
{
    Lowering *lw = p->lw;
    LLVMValueRef arguments[PATH_OPERANDS];
    if (!may_all_be_small(p))
        return false;
    if (p->count > 1)
        guard_both_small(p, &arguments[0], &arguments[1]);
    for (size_t i = p->count > 1 ? 2 : 0; i < p->count; i++)
        arguments[i] = guard_small(p, i);
    if (p->path->scales)
        return yield(p, apply_raw_function(p, arguments), REPR_INTEGER);
    for (size_t i = 0; i < p->count; i++)
        arguments[i] = halved(lw, arguments[i]);
    LLVMValueRef n = apply_raw_function(p, arguments), doubled = binary_by(lw, LLVMShl, n, 1);
    guard(p, compare(lw, LLVMIntEQ, binary_by(lw, LLVMAShr, doubled, 1), n));
    return yield(p, doubled, REPR_INTEGER);
}

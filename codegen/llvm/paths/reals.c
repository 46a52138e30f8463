/* Arithmetic on reals, in IEEE doubles and in the order written. */
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/numbers.h"
#include "codegen/llvm/paths/path.h"
#include "codegen/llvm/x86_64/target.h"

/* Beyond this the runtime truncates an integer, where the processor would round it. */
#define EXACT_IN_DOUBLE (INT64_C(1) << 53)

static LLVMValueRef real_constant(Lowering *lw, double number)
{
    return LLVMConstReal(lw->f64, number);
}

static LLVMValueRef small_as_real(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef n = binary_by(lw, LLVMAShr, guard_small(p, index), 1);
    if (!range_is_inside(p->operands[index].type->range,
                         (Range){-EXACT_IN_DOUBLE, EXACT_IN_DOUBLE}))
        guard(p, compare_to(lw, LLVMIntULE, binary_by(lw, LLVMAdd, n, EXACT_IN_DOUBLE),
                            2 * EXACT_IN_DOUBLE));
    return LLVMBuildSIToFP(lw->builder, n, lw->f64, "");
}

static LLVMValueRef real_or_start(Path *p)
{
    Lowering *lw = p->lw;
    const Operand *sum = &p->operands[0];
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, sum->value, sum->encodings, AS_REAL), other, true);
    join_add(lw, &join, decode_real(lw, sum->value));
    go_on_in(lw, other);
    guard(p, compare_to(lw, LLVMIntEQ, sum->value, SETL_OM));
    join_add(lw, &join, LLVMConstReal(lw->f64, -0.0));
    p->operands[0].encodings &= AS_REAL | AS_OM;
    return join_finish(lw, &join);
}

/* Only a NaN needs a closer look. */
static LLVMValueRef real_of_number(Path *p, size_t index, bool starts_from_om)
{
    Lowering *lw = p->lw;
    LLVMValueRef number = p->operands[index].value;
    if (surely_has(p, index, AS_ANY_REAL))
        return number;
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, compare_reals(lw, LLVMRealORD, number, number), other, true);
    join_add(lw, &join, number);
    go_on_in(lw, other);
    LLVMValueRef word = undisguised(lw, number), is_om = compare_to(lw, LLVMIntEQ, word, SETL_OM);
    LLVMValueRef real = number;
    if (may_have(p, index, AS_SMALL))
        real = choose(lw, is_disguised(lw, number),
                      LLVMBuildSIToFP(lw->builder, binary_by(lw, LLVMAShr, word, 1), lw->f64, ""),
                      number);
    if (starts_from_om)
        real = choose(lw, is_om, real_constant(lw, -0.0), real);
    else if (may_have(p, index, AS_OM))
        guard(p, negation(lw, is_om));
    join_add(lw, &join, real);
    return join_finish(lw, &join);
}

/* `+:=` starts from om as from -0.0, which adds to anything without changing it. */
static LLVMValueRef number_at(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    Operand *operand = &p->operands[index];
    bool starts_from_om = index == 0 && builtin_has(p->inst->builtin, STARTS_FROM_OM) &&
                          may_have(p, 0, AS_OM) && !may_have(p, 1, AS_SMALL);
    if (operand->repr == REPR_NUMBER)
        return real_of_number(p, index, starts_from_om);
    if (starts_from_om) {
        if (may_have(p, 0, AS_REAL) && !may_have(p, 0, AS_SMALL))
            return real_or_start(p);
        operand->value = choose(lw, compare_to(lw, LLVMIntEQ, operand->value, SETL_OM),
                                constant(lw, setl_real_word(-0.0)), operand->value);
        operand->encodings = (operand->encodings & ~AS_OM) | AS_REAL;
    }
    if (operand->repr == REPR_REAL)
        return operand->value;
    if (!may_have(p, index, AS_REAL))
        return small_as_real(p, index);
    if (!may_have(p, index, AS_SMALL)) {
        guard_encoding(p, index, AS_REAL);
        return decode_real(lw, operand->value);
    }
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, operand->value, operand->encodings, AS_REAL), other, false);
    join_add(lw, &join, decode_real(lw, operand->value));
    go_on_in(lw, other);
    join_add(lw, &join, small_as_real(p, index));
    return join_finish(lw, &join);
}

static bool may_all_be_numbers(const Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_REAL | AS_SMALL))
            return false;
    return p->inst->assumes != ASSUME_SMALL && p->inst->assumes != ASSUME_NUMBER;
}

/* Where nothing at all is known, reals are too unlikely to be worth the code. */
static bool may_involve_a_real(const Path *p)
{
    bool may_be_real = false, is_unknown = true;
    for (size_t i = 0; i < p->count; i++) {
        may_be_real |= may_have(p, i, AS_REAL);
        is_unknown &= may_have(p, i, AS_ATOM) || !may_have(p, i, AS_REAL);
    }
    return may_all_be_numbers(p) && may_be_real &&
           (!is_unknown || p->inst->assumes || p->inst->block->loop);
}

static void guard_real(Path *p, size_t index)
{
    guard_encoding(p, index, p->operands[index].repr == REPR_WORD ? AS_REAL : AS_ANY_REAL);
}

static void guard_some_real(Path *p)
{
    if (!may_have(p, 0, AS_SMALL) || !may_have(p, 1, AS_SMALL))
        return;
    if (!may_have(p, 0, AS_REAL) || !may_have(p, 1, AS_REAL))
        guard_real(p, may_have(p, 0, AS_REAL) ? 0 : 1);
    else
        guard(p,
              has_tag(p->lw, binary(p->lw, LLVMAnd, kind_of_operand(p, 0), kind_of_operand(p, 1)),
                      1, 0));
}

static bool is_constant_nan(LLVMValueRef real)
{
    LLVMBool is_inexact;
    return LLVMIsAConstantFP(real) && __builtin_isnan(LLVMConstRealGetDouble(real, &is_inexact));
}

/* LLVM folds 0 / 0 to a NaN whose sign may not be the processor's, and a set tells them apart. */
static LLVMValueRef compute(Lowering *lw, LLVMOpcode op, LLVMValueRef a, LLVMValueRef b)
{
    LLVMValueRef result = binary(lw, op, a, b);
    if (!is_constant_nan(result) || is_constant_nan(a) || is_constant_nan(b))
        return result;
    volatile double zero = 0;
    return real_constant(lw, zero / zero);
}

bool real_arithmetic(Path *p)
{
    static const LLVMOpcode ops[BI_COUNT] = {
        [BI_ADD] = LLVMFAdd,      [BI_ACCUMULATE] = LLVMFAdd, [BI_SUBTRACT] = LLVMFSub,
        [BI_MULTIPLY] = LLVMFMul, [BI_DIVIDE] = LLVMFDiv,     [BI_CLASSIC_DIVIDE] = LLVMFDiv,
    };
    bool always_real = p->inst->builtin == BI_DIVIDE && !p->lw->module->may_set_intslash;
    if (always_real ? !may_all_be_numbers(p) : !may_involve_a_real(p))
        return false;
    if (!always_real)
        guard_some_real(p);
    LLVMValueRef a = number_at(p, 0), b = number_at(p, 1);
    return yield(p, compute(p->lw, ops[p->inst->builtin], a, b), REPR_REAL);
}

bool real_comparison(Path *p)
{
    if (!may_involve_a_real(p))
        return false;
    LLVMValueRef a = number_at(p, 0), b = number_at(p, 1);
    return yield(p, compare_reals(p->lw, predicates_of(p->inst->builtin).on_reals, a, b),
                 REPR_BOOLEAN);
}

static LLVMValueRef real_at(Path *p, size_t index)
{
    guard_real(p, index);
    return number_at(p, index);
}

/* A real, and what rounding took from it. */
typedef struct {
    LLVMValueRef value, error;
} Rounded;

static LLVMValueRef high_half(Lowering *lw, LLVMValueRef x)
{
    enum { LOW_BITS = 27 };
    LLVMValueRef bits = LLVMBuildBitCast(lw->builder, x, lw->i64, "");
    return LLVMBuildBitCast(lw->builder, binary_by(lw, LLVMAnd, bits, UINT64_MAX << LOW_BITS),
                            lw->f64, "");
}

static bool has_fused_products(const Lowering *lw)
{
    return lw->unit->tier != TIER_WARM && target_has_fused_products(lw->unit->processor);
}

static Rounded fused_product(Lowering *lw, LLVMValueRef a, LLVMValueRef b)
{
    LLVMValueRef product = binary(lw, LLVMFMul, a, b);
    LLVMValueRef negative = LLVMBuildFNeg(lw->builder, product, "");
    return (Rounded){product, call_intrinsic(lw, "llvm.fma", VALUES(a, b, negative))};
}

/* Else by Dekker's method: high halves multiply exactly, and the rest is too small to need that. */
static Rounded square_of(Lowering *lw, LLVMValueRef x)
{
    if (has_fused_products(lw))
        return fused_product(lw, x, x);
    LLVMValueRef square = binary(lw, LLVMFMul, x, x), high = high_half(lw, x);
    LLVMValueRef rest =
        binary(lw, LLVMFMul, binary(lw, LLVMFSub, x, high), binary(lw, LLVMFAdd, x, high));
    return (Rounded){
        square,
        binary(lw, LLVMFAdd, binary(lw, LLVMFSub, binary(lw, LLVMFMul, high, high), square), rest)};
}

static Rounded sum_of(Lowering *lw, LLVMValueRef large, LLVMValueRef small)
{
    LLVMValueRef sum = binary(lw, LLVMFAdd, large, small);
    return (Rounded){sum, binary(lw, LLVMFSub, small, binary(lw, LLVMFSub, sum, large))};
}

static Rounded times(Lowering *lw, Rounded a, LLVMValueRef x)
{
    if (has_fused_products(lw)) {
        Rounded product = fused_product(lw, a.value, x);
        return sum_of(lw, product.value,
                      call_intrinsic(lw, "llvm.fma", VALUES(a.error, x, product.error)));
    }
    LLVMValueRef a_high = high_half(lw, a.value), x_high = high_half(lw, x);
    LLVMValueRef a_low = binary(lw, LLVMFAdd, binary(lw, LLVMFSub, a.value, a_high), a.error);
    LLVMValueRef exact = binary(lw, LLVMFMul, a_high, x_high);
    LLVMValueRef rest =
        binary(lw, LLVMFAdd, binary(lw, LLVMFMul, a_high, binary(lw, LLVMFSub, x, x_high)),
               binary(lw, LLVMFMul, a_low, x));
    return sum_of(lw, exact, rest);
}

static LLVMValueRef is_moderate(Lowering *lw, LLVMValueRef real)
{
    enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023, REACH = 128 };
    LLVMValueRef bits = LLVMBuildBitCast(lw->builder, real, lw->i64, "");
    LLVMValueRef exponent =
        binary_by(lw, LLVMLShr, binary_by(lw, LLVMShl, bits, 1), FRACTION_BITS + 1);
    return compare_to(lw, LLVMIntULT, binary_by(lw, LLVMSub, exponent, EXPONENT_BIAS - REACH),
                      REACH + REACH);
}

/* The real that the power is added to, if nothing else uses that; or NULL. */
static LLVMValueRef only_addend(Lowering *lw, const Inst *power)
{
    if (power->index != POWER_ONLY_ADDED)
        return NULL;
    const Inst *other = ir_operand(power->next, ir_operand(power->next, 0) == power);
    return working_repr(other) == REPR_REAL ? value_as(lw, other, REPR_REAL) : NULL;
}

/* `**` is the C library's pow, which on moderate numbers is out by less than 0.52 of the last
 * place. So it gives the nearest real, unless the exact power is nearly halfway to a rival. Even
 * then either will do, if both give the same sum. */
static LLVMValueRef stands_for_pow(Path *p, Rounded power)
{
    Lowering *lw = p->lw;
    LLVMValueRef margin = binary(lw, LLVMFMul, power.error, real_constant(lw, 0.5 / 0.48));
    LLVMValueRef nearest = power.value, rival = binary(lw, LLVMFAdd, nearest, margin);
    LLVMValueRef addend = only_addend(lw, p->inst);
    if (addend) {
        nearest = binary(lw, LLVMFAdd, addend, nearest);
        rival = binary(lw, LLVMFAdd, addend, rival);
    }
    return binary(lw, LLVMAnd, is_moderate(lw, power.value),
                  compare_reals(lw, LLVMRealOEQ, rival, nearest));
}

static bool real_low_power(Path *p, int exponent)
{
    Lowering *lw = p->lw;
    LLVMValueRef x = real_at(p, 0);
    Rounded power = square_of(lw, x);
    for (int factors = 2; factors < exponent; factors++)
        power = times(lw, power, x);
    LLVMBasicBlockRef doubtful = add_block(lw, "doubtful");
    Join join = {0};
    go_on_if(lw, stands_for_pow(p, power), doubtful, true);
    join_add(lw, &join, power.value);
    go_on_in(lw, doubtful);
    LLVMValueRef call = call_runtime(lw, RT_REAL_POWER, VALUES(x, real_constant(lw, exponent)));
    mark_sort(lw, call, SORT_FREE_LIST);
    join_add(lw, &join, call);
    return yield(p, join_finish(lw, &join), REPR_REAL);
}

bool real_power(Path *p)
{
    if (!may_involve_a_real(p))
        return false;
    if (ir_low_exponent(p->inst))
        return real_low_power(p, ir_low_exponent(p->inst));
    guard_some_real(p);
    LLVMValueRef base = number_at(p, 0), exponent = number_at(p, 1);
    LLVMValueRef call = call_runtime(p->lw, RT_REAL_POWER, VALUES(base, exponent));
    mark_sort(p->lw, call, SORT_FREE_LIST);
    return yield(p, call, REPR_REAL);
}

/* As in `0 max x`, it gives the operand that wins, of whichever kind that is. */
bool real_extreme(Path *p)
{
    Lowering *lw = p->lw;
    bool is_mixed = !p->inst->assumes && (may_have(p, 0, AS_SMALL) || may_have(p, 1, AS_SMALL));
    if (!may_involve_a_real(p) ||
        (!is_mixed && (!may_have(p, 0, AS_REAL) || !may_have(p, 1, AS_REAL))))
        return false;
    LLVMValueRef (*operand_at)(Path *p, size_t index) = is_mixed ? number_at : real_at;
    LLVMValueRef a = operand_at(p, 0), b = operand_at(p, 1);
    guard(p, compare_reals(lw, LLVMRealORD, a, b));
    LLVMValueRef b_wins =
        compare_reals(lw, p->inst->builtin == BI_MAX ? LLVMRealOGT : LLVMRealOLT, b, a);
    if (!is_mixed)
        return yield(p, choose(lw, b_wins, b, a), REPR_REAL);
    a = word_of(p, 0);
    return yield(p, choose(lw, b_wins, word_of(p, 1), a), REPR_WORD);
}

bool real_negation(Path *p)
{
    return may_involve_a_real(p) &&
           yield(p, LLVMBuildFNeg(p->lw->builder, real_at(p, 0), ""), REPR_REAL);
}

static bool yield_function(Path *p, LLVMValueRef (*operand_at)(Path *p, size_t index))
{
    LLVMValueRef arguments[PATH_OPERANDS] = {operand_at(p, 0)};
    for (size_t i = 1; i < p->count; i++)
        arguments[i] = operand_at(p, i);
    if (p->path->needs_no_sign)
        guard(p, compare_reals(p->lw, p->inst->builtin == BI_LOG ? LLVMRealOGT : LLVMRealOGE,
                               arguments[0], real_constant(p->lw, 0)));
    return yield(p, apply_raw_function(p, arguments), REPR_REAL);
}

bool real_function(Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_REAL))
            return false;
    return may_involve_a_real(p) && yield_function(p, real_at);
}

bool number_function(Path *p)
{
    return may_all_be_numbers(p) && yield_function(p, number_at);
}

/* Each way of rounding steps away from the truncated integer if the fraction lies beyond a bound.
 */
static LLVMValueRef step_for_fraction(Lowering *lw, BuiltinId builtin, LLVMValueRef fraction)
{
    bool is_round = builtin == BI_ROUND;
    LLVMValueRef up = compare_reals(lw, is_round ? LLVMRealOGE : LLVMRealOGT, fraction,
                                    real_constant(lw, is_round ? 0.5 : 0));
    LLVMValueRef down = compare_reals(lw, is_round ? LLVMRealOLE : LLVMRealOLT, fraction,
                                      real_constant(lw, is_round ? -0.5 : 0));
    return binary(lw, LLVMSub, builtin == BI_FLOOR ? constant(lw, 0) : widened(lw, up),
                  builtin == BI_CEIL ? constant(lw, 0) : widened(lw, down));
}

bool real_to_integer(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_REAL))
        return false;
    LLVMValueRef a = real_at(p, 0);
    guard(p, compare_reals(lw, LLVMRealOLT, call_intrinsic(lw, "llvm.fabs", 1, &a),
                           real_constant(lw, (double)EXACT_IN_DOUBLE)));
    LLVMValueRef n = LLVMBuildFPToSI(lw->builder, a, lw->i64, "");
    if (p->inst->builtin != BI_FIX) {
        LLVMValueRef fraction =
            binary(lw, LLVMFSub, a, LLVMBuildSIToFP(lw->builder, n, lw->f64, ""));
        n = binary(lw, LLVMAdd, n, step_for_fraction(lw, p->inst->builtin, fraction));
    }
    return yield(p, binary_by(lw, LLVMShl, n, 1), REPR_INTEGER);
}

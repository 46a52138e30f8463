/* Arithmetic on numbers that may each be real or a 32-bit integer; see lower/numbers.h. Each path
 * first takes its operands for reals. */
#include "codegen/ir/layouts.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/numbers.h"
#include "codegen/llvm/paths/path.h"

#define RANGE_OF_WORDS ((Range){-(int64_t)DISGUISE_REACH, DISGUISE_REACH - 1})

typedef struct {
    LLVMValueRef held;  /* as REPR_NUMBER */
    LLVMValueRef hasty; /* as a real, which is NaN if there is more to find out */
    bool may_be_real, may_be_integer;
} Number;

typedef struct {
    LLVMValueRef real, is_integer;
} Unmasked;

static bool is_on_mixture(const Path *p, bool needs_integers)
{
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_SMALL | AS_REAL))
            return false;
    if (p->inst->assumes)
        return p->inst->assumes == ASSUME_NUMBER;
    return (is_mostly_real(p) || working_repr(p->inst) == REPR_NUMBER) &&
           (!needs_integers || (may_have(p, 0, AS_SMALL) && may_have(p, p->count - 1, AS_SMALL)));
}

static LLVMValueRef real_of_word(Lowering *lw, LLVMValueRef word)
{
    return LLVMBuildSIToFP(lw->builder, binary_by(lw, LLVMAShr, word, 1), lw->f64, "");
}

/* It may still be om. */
static Number guard_number(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    Operand *operand = &p->operands[index];
    Number n = {operand->value, operand->value, may_have(p, index, AS_REAL),
                may_have(p, index, AS_SMALL | AS_OM)};
    LLVMValueRef is_held;
    if (!n.may_be_real && !may_have(p, index, AS_OM)) {
        LLVMValueRef word = convert(lw, guard_small(p, index), REPR_INTEGER, REPR_WORD);
        if (!range_is_inside(operand->type->range, type_held_by(LAYOUT_INT32)->range))
            guard(p, is_within(lw, word, RANGE_OF_WORDS));
        n.held = disguised(lw, word);
        n.hasty = real_of_word(lw, word);
    } else if (operand->repr == REPR_WORD) {
        n.held = n.hasty = number_of_word(lw, operand->value, operand->type, true, &is_held);
        guard(p, is_held);
        operand->encodings &= AS_REAL | AS_SMALL | AS_OM;
    }
    return n;
}

/* `+:=` starts from om as from the integer 0, or as from -0.0 if it adds a real. */
static Unmasked unmask(Path *p, size_t index, Number n)
{
    Lowering *lw = p->lw;
    if (!n.may_be_integer)
        return (Unmasked){n.held, LLVMConstInt(lw->i1, false, false)};
    LLVMValueRef word = undisguised(lw, n.held), real = real_of_word(lw, word);
    LLVMValueRef is_om = compare_to(lw, LLVMIntEQ, word, SETL_OM);
    if (may_have(p, index, AS_OM) && !index && builtin_has(p->inst->builtin, STARTS_FROM_OM))
        real = choose(lw, is_om, LLVMConstReal(lw->f64, -0.0), real);
    else if (may_have(p, index, AS_OM))
        guard(p, negation(lw, is_om));
    if (!n.may_be_real)
        return (Unmasked){real, LLVMConstInt(lw->i1, true, false)};
    LLVMValueRef is_integer = is_disguised(lw, n.held);
    return (Unmasked){choose(lw, is_integer, real, n.held), is_integer};
}

/* Gives the result as it is if `condition` shows that real operands made it, and goes on where not.
 */
static void yield_if_real(Path *p, LLVMValueRef condition, LLVMValueRef result, Repr repr)
{
    LLVMBasicBlockRef other = add_block(p->lw, "mixed");
    if (type_may_be(p->inst->type, TY_REAL)) {
        go_on_if(p->lw, condition, other, true);
        yield(p, result, repr);
    } else {
        LLVMBuildBr(p->lw->builder, other);
    }
    go_on_in(p->lw, other);
}

/* A result of integers is exact if it has 32 bits. */
static bool yield_of_kind(Path *p, LLVMValueRef result, LLVMValueRef is_integer)
{
    Lowering *lw = p->lw;
    if (type_may_be(p->inst->type, TY_REAL)) {
        LLVMBasicBlockRef integer = add_block(lw, "");
        go_on_if(lw, negation(lw, is_integer), integer, false);
        yield(p, result, REPR_REAL);
        go_on_in(lw, integer);
    }
    LLVMValueRef size = call_intrinsic(lw, "llvm.fabs", 1, &result);
    guard(p, compare_reals(lw, LLVMRealOLE, size, LLVMConstReal(lw->f64, INT32_MAX)));
    return yield(p, doubled(lw, LLVMBuildFPToSI(lw->builder, result, lw->i64, "")), REPR_INTEGER);
}

static LLVMValueRef are_ordered(Lowering *lw, LLVMValueRef a, LLVMValueRef b)
{
    return compare_reals(lw, LLVMRealORD, a, b);
}

/* An operand that is surely an integer is no NaN, so another must be able to be one. */
static bool has_telling_operand(Number a, Number b)
{
    return a.may_be_real || b.may_be_real;
}

bool mixed_arithmetic(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_on_mixture(p, true))
        return false;
    BuiltinId builtin = p->inst->builtin;
    LLVMOpcode op = builtin == BI_MULTIPLY   ? LLVMFMul
                    : builtin == BI_SUBTRACT ? LLVMFSub
                                             : LLVMFAdd;
    Number a = guard_number(p, 0), b = guard_number(p, 1);
    if (has_telling_operand(a, b)) {
        LLVMValueRef hasty = binary(lw, op, a.hasty, b.hasty);
        yield_if_real(p, are_ordered(lw, hasty, hasty), hasty, REPR_REAL);
    }
    Unmasked x = unmask(p, 0, a), y = unmask(p, 1, b);
    return yield_of_kind(p, binary(lw, op, x.real, y.real),
                         binary(lw, LLVMAnd, x.is_integer, y.is_integer));
}

static LLVMValueRef unary_on_real(Path *p, LLVMValueRef real)
{
    return p->inst->builtin == BI_ABS ? call_intrinsic(p->lw, "llvm.fabs", 1, &real)
                                      : LLVMBuildFNeg(p->lw->builder, real, "");
}

bool mixed_unary(Path *p)
{
    if (!is_on_mixture(p, true))
        return false;
    Number a = guard_number(p, 0);
    if (a.may_be_real)
        yield_if_real(p, are_ordered(p->lw, a.held, a.held), unary_on_real(p, a.held), REPR_REAL);
    Unmasked x = unmask(p, 0, a);
    return yield_of_kind(p, unary_on_real(p, x.real), x.is_integer);
}

static LLVMValueRef winner(Path *p, Number a, Number b, LLVMValueRef x, LLVMValueRef y)
{
    LLVMRealPredicate beats = p->inst->builtin == BI_MAX ? LLVMRealOGT : LLVMRealOLT;
    return choose(p->lw, compare_reals(p->lw, beats, y, x), b.held, a.held);
}

/* As in `0 max x`, it gives the operand that wins, of whichever kind that is. */
bool mixed_extreme(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_on_mixture(p, false) ||
        (!p->inst->assumes && !may_have(p, 0, AS_SMALL) && !may_have(p, 1, AS_SMALL)))
        return false;
    Number a = guard_number(p, 0), b = guard_number(p, 1);
    yield_if_real(p, are_ordered(lw, a.hasty, b.hasty), winner(p, a, b, a.hasty, b.hasty),
                  REPR_NUMBER);
    Unmasked x = unmask(p, 0, a), y = unmask(p, 1, b);
    guard(p, are_ordered(lw, x.real, y.real));
    return yield(p, winner(p, a, b, x.real, y.real), REPR_NUMBER);
}

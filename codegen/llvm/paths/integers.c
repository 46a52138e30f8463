/* Arithmetic on small integers, each n held as 2n. A check for overflow is left out where the
 * operands' ranges rule it out. */
#include "codegen/analysis/loops.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/paths/constant_moduli.h"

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

static bool may_work_on_integers(const Path *p)
{
    return p->inst->assumes != ASSUME_REAL && p->inst->assumes != ASSUME_NUMBER;
}

static bool may_all_be_small(const Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_SMALL))
            return false;
    return may_work_on_integers(p);
}

/* One test serves for two words. */
static void guard_both_small(Path *p, LLVMValueRef *a, LLVMValueRef *b)
{
    if (!surely_has(p, 0, AS_SMALL) && !surely_has(p, 1, AS_SMALL)) {
        guard(p,
              has_tag(p->lw, binary(p->lw, LLVMAnd, kind_of_operand(p, 0), kind_of_operand(p, 1)),
                      1, 1));
        p->operands[0].encodings = p->operands[1].encodings = AS_SMALL;
    }
    *a = guard_small(p, 0);
    *b = guard_small(p, 1);
}

/* What a loop does not change is halved before it. */
static bool halves_cheaply(const Path *p, size_t index, LLVMValueRef twice)
{
    const NaturalLoop *loop = p->inst->block->loop;
    return halves_freely(twice) || LLVMIsAConstantInt(twice) ||
           (loop && loop_is_invariant(loop, ir_operand(p->inst, index)));
}

/* Work on such operands is done on the plain numbers, so that the result halves freely too. */
static bool go_plain(const Path *p, LLVMValueRef a, LLVMValueRef b)
{
    return (halves_freely(a) || halves_freely(b)) && halves_cheaply(p, 0, a) &&
           halves_cheaply(p, p->count > 1, b);
}

/* Goes to `otherwise` on overflow. */
static LLVMValueRef checked(Lowering *lw, LLVMOpcode op, LLVMValueRef a, LLVMValueRef b,
                            LLVMBasicBlockRef otherwise)
{
    const char *name = op == LLVMAdd   ? "llvm.sadd.with.overflow"
                       : op == LLVMSub ? "llvm.ssub.with.overflow"
                                       : "llvm.smul.with.overflow";
    LLVMValueRef both = call_intrinsic(lw, name, VALUES(a, b));
    go_on_if(lw, negation(lw, LLVMBuildExtractValue(lw->builder, both, 1, "")), otherwise, true);
    return LLVMBuildExtractValue(lw->builder, both, 0, "");
}

static LLVMValueRef exactly(Path *p, LLVMOpcode op, LLVMValueRef a, LLVMValueRef b)
{
    if (may_overflow(p))
        return checked(p->lw, op, a, b, miss_of(p));
    bool goes_plain = op == LLVMMul ? halves_freely(a) : go_plain(p, a, b);
    if (goes_plain) {
        a = halved(p->lw, a);
        b = op == LLVMMul ? b : halved(p->lw, b);
    }
    LLVMValueRef result = binary(p->lw, op, a, b);
    if (LLVMIsAInstruction(result))
        LLVMSetNSW(result, true);
    return goes_plain ? doubled(p->lw, result) : result;
}

static LLVMValueRef combine(Path *p, LLVMValueRef a, LLVMValueRef b)
{
    Lowering *lw = p->lw;
    switch (p->inst->builtin) {
    case BI_SUBTRACT:
        return exactly(p, LLVMSub, a, b);
    case BI_MULTIPLY:
        return LLVMIsConstant(a) || (halves_freely(b) && !halves_freely(a) &&
                                     halves_cheaply(p, 0, a) && !may_overflow(p))
                   ? exactly(p, LLVMMul, b, halved(lw, a))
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

/* A map has been asked whether it has the key, so a branch on that is free, and is soon merged. */
static LLVMValueRef small_or_zero(Path *p, LLVMValueRef word)
{
    Lowering *lw = p->lw;
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, has_tag(lw, word, 1, 1), other, true);
    join_add(lw, &join, word);
    go_on_in(lw, other);
    guard(p, compare_to(lw, LLVMIntEQ, word, SETL_OM));
    join_add(lw, &join, constant(lw, setl_small(0)));
    p->operands[0].encodings = AS_SMALL;
    return join_finish(lw, &join);
}

/* `+:=` starts from om as from zero. */
static void read_om_as_zero(Path *p)
{
    Operand *total = &p->operands[0];
    LLVMValueRef word = word_of(p, 0);
    const Inst *source = ir_operand(p->inst, 0);
    bool is_from_map = source->op == IR_TAKE && type_is(ir_operand_type(source, 0), TY_SET) &&
                       type_is(total->type, TY_INTEGER | TY_OM);
    total->repr = REPR_WORD;
    total->value = is_from_map ? small_or_zero(p, word)
                               : choose(p->lw, compare_to(p->lw, LLVMIntEQ, word, SETL_OM),
                                        constant(p->lw, setl_small(0)), word);
    total->encodings = (total->encodings & ~AS_OM) | AS_SMALL;
    total->type = type_join(total->type, type_of_range((Range){0, 0}));
}

bool small_arithmetic(Path *p)
{
    LLVMValueRef a, b;
    bool starts_from_om = builtin_has(p->inst->builtin, STARTS_FROM_OM) && may_have(p, 0, AS_OM);
    if (starts_from_om && may_have(p, 1, AS_SMALL) && may_work_on_integers(p))
        read_om_as_zero(p);
    if (!may_all_be_small(p))
        return false;
    guard_both_small(p, &a, &b);
    return yield(p, combine(p, a, b), REPR_INTEGER);
}

static bool is_power_of_two(const Path *p, size_t index)
{
    int64_t n;
    const Inst *value = ir_operand(p->inst, index);
    if (type_is_constant(p->operands[index].type, &n))
        return n > 0 && !(n & (n - 1));
    return ir_is_builtin(value, BI_POWER) && ir_is_word(ir_operand(value, 0), setl_small(2));
}

/* By the second operand, which is `b`. */
static LLVMValueRef residue(Path *p, LLVMValueRef a, LLVMValueRef b)
{
    Lowering *lw = p->lw;
    if (is_power_of_two(p, 1))
        return binary(lw, LLVMAnd, a, binary_by(lw, LLVMSub, b, 1));
    LLVMValueRef remainder = binary(lw, LLVMSRem, a, b);
    return choose(lw, compare_to(lw, LLVMIntSLT, remainder, 0), binary(lw, LLVMAdd, remainder, b),
                  remainder);
}

/* Of a plain number. A multiple of the modulus lifts it above zero, so that no sign need be mended.
 */
static LLVMValueRef residue_by_constant(Lowering *lw, LLVMValueRef a, int64_t modulus)
{
    uint64_t lift = ((uint64_t)SMALL_MAX / (uint64_t)modulus + 1) * (uint64_t)modulus;
    return binary_by(lw, LLVMURem, binary_by(lw, LLVMAdd, a, lift), (uint64_t)modulus);
}

static LLVMValueRef quotient(Path *p, LLVMValueRef a, LLVMValueRef b, bool is_natural)
{
    Lowering *lw = p->lw;
    if (LLVMIsConstant(b) || !is_power_of_two(p, 1))
        return binary(lw, is_natural ? LLVMUDiv : LLVMSDiv, a, b);
    if (!is_natural) /* it is rounded towards zero */
        a = binary(
            lw, LLVMAdd, a,
            binary(lw, LLVMAnd, binary_by(lw, LLVMAShr, a, 63), binary_by(lw, LLVMSub, b, 1)));
    return binary(lw, LLVMAShr, a, lowest_bit(lw, b));
}

/* As in `(i + 1) mod n`, which seldom has far to go. */
static bool may_just_wrap(const Path *p)
{
    const Inst *a = ir_operand(p->inst, 0), *b = ir_operand(p->inst, 1);
    const NaturalLoop *loop = p->inst->block->loop;
    if (p->inst->builtin != BI_MOD || ir_is_constant(b) || is_power_of_two(p, 1) ||
        ir_is_constant(a) || (loop && !loop_is_invariant(loop, b) && !ir_is_builtin(b, BI_SIZE)))
        return false;
    if (!ir_is_builtin(a, BI_ADD) && !ir_is_builtin(a, BI_SUBTRACT))
        return a->op == IR_PHI && loop;
    return !ir_is_builtin(ir_operand(a, 0), BI_MULTIPLY) &&
           !ir_is_builtin(ir_operand(a, 1), BI_MULTIPLY);
}

/* Within one divisor of the result, that needs no division, nor a branch on the side. Further off,
 * it gives what is out of range. */
static LLVMValueRef wrapped(Path *p, LLVMValueRef a, LLVMValueRef b)
{
    Lowering *lw = p->lw;
    if (range_at(p, 0).low < 0)
        a = binary(lw, LLVMAdd, a, binary(lw, LLVMAnd, binary_by(lw, LLVMAShr, a, 63), b));
    return call_intrinsic(lw, "llvm.umin", VALUES(a, binary(lw, LLVMSub, a, b)));
}

/* As does a sum of two residues. */
static bool surely_just_wraps(const Path *p)
{
    int64_t least = range_at(p, 1).low;
    return p->inst->builtin == BI_MOD && !is_power_of_two(p, 1) && least > 0 &&
           range_at(p, 1).high <= SMALL_MAX / 2 &&
           range_is_inside(range_at(p, 0), (Range){-least, 2 * least - 1});
}

static void try_wrapping(Path *p, LLVMValueRef a, LLVMValueRef b, bool goes_plain)
{
    Lowering *lw = p->lw;
    LLVMValueRef near = wrapped(p, a, b);
    LLVMBasicBlockRef far = add_block(lw, "far");
    go_on_if(lw, compare(lw, LLVMIntULT, near, b), far, false);
    yield(p, goes_plain ? doubled(lw, near) : near, REPR_INTEGER);
    go_on_in(lw, far);
}

static bool gives_quotient(const Path *p)
{
    return p->inst->builtin == BI_DIV || p->inst->builtin == BI_CLASSIC_DIVIDE;
}

/* NULL where that is wrong, or where there is a shorter way. */
static LLVMValueRef try_fraction(Path *p, LLVMValueRef a)
{
    int64_t modulus;
    bool is_residue = p->inst->builtin == BI_MOD || (!gives_quotient(p) && range_at(p, 0).low >= 0);
    if (!is_residue || !type_is_constant(p->operands[1].type, &modulus) || is_power_of_two(p, 1) ||
        surely_just_wraps(p))
        return NULL;
    return residue_by_fraction(p, a, modulus);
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
    bool is_natural = range_at(p, 0).low >= 0, goes_plain = halves_freely(a);
    LLVMValueRef by_fraction = try_fraction(p, a);
    if (by_fraction)
        return yield(p, doubled(lw, by_fraction), REPR_INTEGER);
    if (goes_plain) {
        a = halved(lw, a);
        b = halved(lw, b);
    }
    if (gives_quotient(p))
        return yield(p, doubled(lw, quotient(p, a, b, is_natural)), REPR_INTEGER);
    if (surely_just_wraps(p))
        return yield(p, goes_plain ? doubled(lw, wrapped(p, a, b)) : wrapped(p, a, b),
                     REPR_INTEGER);
    if (may_just_wrap(p))
        try_wrapping(p, a, b, goes_plain);
    int64_t modulus;
    if (p->inst->builtin == BI_MOD && !is_natural && !is_power_of_two(p, 1) &&
        type_is_constant(p->operands[1].type, &modulus))
        return yield(p, residue_by_constant(lw, goes_plain ? a : halved(lw, a), modulus),
                     REPR_PLAIN);
    bool has_sign_of_a = p->inst->builtin != BI_MOD || (is_natural && !is_power_of_two(p, 1));
    LLVMValueRef rest =
        has_sign_of_a ? binary(lw, is_natural ? LLVMURem : LLVMSRem, a, b) : residue(p, a, b);
    return yield(p, goes_plain ? doubled(lw, rest) : rest, REPR_INTEGER);
}

/* What outgrows the word is reduced by the runtime, which then touches no memory. */
static bool yield_reduced(Path *p, LLVMBasicBlockRef wide)
{
    go_on_in(p->lw, wide);
    LLVMValueRef call = call_function_of(p->lw, p->inst->builtin,
                                         VALUES(word_of(p, 0), word_of(p, 1), word_of(p, 2)));
    mark_sort(p->lw, call, SORT_FREE_LIST);
    return yield(p, call, REPR_WORD);
}

bool small_product_residue(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_all_be_small(p) || range_at(p, 1).high < 1)
        return false;
    LLVMValueRef a = guard_small(p, 0), modulus = guard_small(p, 1);
    LLVMValueRef b = halved(lw, guard_small(p, 2));
    guard(p, compare_to(lw, LLVMIntSGT, modulus, 0));
    if (is_power_of_two(p, 1))
        return yield(p, residue(p, binary(lw, LLVMMul, a, b), modulus), REPR_INTEGER);
    LLVMBasicBlockRef wide = add_block(lw, "wide");
    Repr repr = halves_freely(a) ? REPR_PLAIN : REPR_INTEGER;
    LLVMValueRef product = checked(lw, LLVMMul, convert(lw, a, REPR_INTEGER, repr), b, wide);
    modulus = convert(lw, modulus, REPR_INTEGER, repr);
    bool is_natural = range_at(p, 0).low >= 0 && range_at(p, 2).low >= 0;
    yield(p, is_natural ? binary(lw, LLVMURem, product, modulus) : residue(p, product, modulus),
          repr);
    return yield_reduced(p, wide);
}

bool small_congruent(Path *p)
{
    Lowering *lw = p->lw;
    BuiltinId builtin = p->inst->builtin;
    LLVMValueRef a, b;
    if (!may_all_be_small(p))
        return false;
    guard_both_small(p, &a, &b);
    LLVMValueRef modulus = guard_small(p, 2);
    guard(p, compare_to(lw, LLVMIntSGT, modulus, 0));
    LLVMOpcode op = builtin == BI_CONGRUENT_SUM       ? LLVMAdd
                    : builtin == BI_CONGRUENT_PRODUCT ? LLVMMul
                                                      : LLVMSub;
    if (op == LLVMMul)
        b = halved(lw, b);
    if (ir_is_constant(ir_operand(p->inst, 2)) && is_power_of_two(p, 2))
        return yield(p, binary(lw, op, a, b), REPR_INTEGER);
    LLVMBasicBlockRef wide = add_block(lw, "wide");
    yield(p, checked(lw, op, a, b, wide), REPR_INTEGER);
    return yield_reduced(p, wide);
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
    if (is_mostly_real(p) && p->inst->assumes != ASSUME_SMALL)
        return false;
    if (may_all_be_small(p)) {
        guard_both_small(p, &a, &b);
        if (go_plain(p, a, b)) {
            a = halved(p->lw, a);
            b = halved(p->lw, b);
        }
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

static LLVMValueRef magnitude(Path *p, LLVMValueRef a)
{
    Lowering *lw = p->lw;
    LLVMValueRef opposite = exactly(p, LLVMSub, constant(lw, 0), a);
    if (!go_plain(p, a, opposite))
        return call_intrinsic(lw, "llvm.smax", VALUES(a, opposite));
    return doubled(lw,
                   call_intrinsic(lw, "llvm.smax", VALUES(halved(lw, a), halved(lw, opposite))));
}

bool small_unary(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_all_be_small(p))
        return false;
    LLVMValueRef a = guard_small(p, 0), zero = constant(lw, 0);
    switch (p->inst->builtin) {
    case BI_ABS:
        return yield(p, magnitude(p, a), REPR_INTEGER);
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
    LLVMValueRef arguments[PATH_OPERANDS] = {0};
    if (!may_all_be_small(p))
        return false;
    if (p->count > 1)
        guard_both_small(p, &arguments[0], &arguments[1]);
    for (size_t i = p->count > 1 ? 2 : 0; i < p->count; i++)
        arguments[i] = guard_small(p, i);
    if (p->path->scales && !go_plain(p, arguments[0], arguments[p->count > 1]))
        return yield(p, apply_raw_function(p, arguments), REPR_INTEGER);
    for (size_t i = 0; i < p->count; i++)
        arguments[i] = halved(lw, arguments[i]);
    if (p->path->scales)
        return yield(p, doubled(lw, apply_raw_function(p, arguments)), REPR_INTEGER);
    LLVMValueRef n = apply_raw_function(p, arguments), twice = binary_by(lw, LLVMShl, n, 1);
    guard(p, compare(lw, LLVMIntEQ, binary_by(lw, LLVMAShr, twice, 1), n));
    return yield(p, twice, REPR_INTEGER);
}

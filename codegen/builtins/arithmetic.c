/* The descriptors of arithmetic, with what its operators do to sets, tuples and strings. */
#include "codegen/builtins/subject.h"
#include "codegen/ir/constant_values.h"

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

/* Anything but a string is joined as its text, except the om that starts a sum. */
static const Type *joined_text(const Type *a, const Type *b, BuiltinId builtin)
{
    uint32_t in_front = builtin == BI_ACCUMULATE ? TY_STRING | TY_OM : TY_STRING;
    if (!type_is(a, in_front) || !type_is(b, TY_STRING) || a->has_long_strings ||
        b->has_long_strings)
        return type_of_kinds(TY_STRING);
    unsigned lengths = 0;
    for (unsigned length = 0; length <= SHORT_STRING_MAX; length++)
        lengths |= a->lengths >> length & 1 ? (unsigned)b->lengths << length : 0;
    return lengths > SHORT_LENGTHS ? type_of_kinds(TY_STRING) : type_of_short_strings(lengths);
}

static const Type *sum(const Given *x)
{
    const Type *a = x->a, *b = x->b;
    BuiltinId builtin = x->inst->builtin;
    const Type *result = type_join(on_numbers(builtin, a, b), united(a, b));
    if (both_may_be(a, b, TY_TUPLE))
        result = type_join(result, type_of_list(type_join(type_item(a), type_item(b))));
    if (builtin == BI_ACCUMULATE && type_may_be(a, TY_OM))
        result = type_join(result, type_only(b, TY_NUMBER | TY_CONTAINER | TY_BITS));
    bool joins_text = type_may_be(a, TY_STRING) || (builtin == BI_ADD && type_may_be(b, TY_STRING));
    if (joins_text)
        result = type_join(result, joined_text(a, b, builtin));
    return type_join(result, kinds_if(both_may_be(a, b, TY_BITS), TY_BITS));
}

static const Type *difference(const Given *x)
{
    return type_join(on_numbers(BI_SUBTRACT, x->a, x->b),
                     type_only(x->a, type_may_be(x->b, TY_SET) ? TY_SET : 0));
}

static const Type *common_members(const Type *a, const Type *b)
{
    return b->width == 2 ? type_meet(a, b) : type_within(type_only(a, b->kinds), b->range);
}

static const Type *product(const Given *x)
{
    const Type *a = x->a, *b = x->b;
    const Type *result = on_numbers(BI_MULTIPLY, a, b);
    if (both_may_be(a, b, TY_SET))
        result = type_join(result, type_of_set(common_members(type_member(a), type_member(b))));
    if (either_way(a, b, TY_TUPLE, TY_INTEGER))
        result = type_join(result, type_of_list(type_join(type_item(a), type_item(b))));
    result = type_join(result, kinds_if(either_way(a, b, TY_BITS, TY_INTEGER), TY_BITS));
    return type_join(result, kinds_if(either_way(a, b, TY_STRING, TY_INTEGER), TY_STRING));
}

static bool may_divide_as_integers(const Inst *inst)
{
    return inst->block->function->module->may_set_intslash;
}

static const Type *quotient(const Given *x)
{
    const Type *result = kinds_if(both_may_be(x->a, x->b, TY_NUMBER), TY_REAL);
    return may_divide_as_integers(x->inst) ? type_join(result, on_integers(BI_DIV, x->a, x->b))
                                           : result;
}

static const Type *power(const Given *x)
{
    const Type *a = x->a, *b = x->b;
    return type_join(on_numbers(BI_POWER, a, b),
                     kinds_if(type_may_be(a, TY_INTEGER) && b->range.low < 0, TY_REAL));
}

/* It is one of its operands. */
const Type *rule_for_extreme(BuiltinId builtin, const Type *a, const Type *b)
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

static const Type *extreme(const Given *x)
{
    return rule_for_extreme(x->inst->builtin, x->a, x->b);
}

static const Type *absolute(const Given *x)
{
    const Type *a = x->a;
    const Type *result =
        type_join(on_one_number(BI_ABS, a), kinds_if(type_may_be(a, TY_TUPLE), TY_REAL));
    return type_may_be(a, TY_STRING) ? type_join(result, type_of_range((Range){0, UINT8_MAX}))
                                     : result;
}

static const Type *of_numbers(const Given *x)
{
    return on_numbers(x->inst->builtin, x->a, x->b);
}

static const Type *of_one_number(const Given *x)
{
    return on_one_number(x->inst->builtin, x->a);
}

static const Type *of_integers(const Given *x)
{
    return on_integers(x->inst->builtin, x->a, x->b);
}

static const Type *of_integers_or_sets(const Given *x)
{
    return type_join(of_integers(x), united(x->a, x->b));
}

static const Type *residue(const Given *x)
{
    return on_integers(BI_MOD, type_of_kinds(TY_INTEGER),
                       x->inst->builtin == BI_POWER_MOD ? x->c : x->b);
}

/* A power of two divides that by which machine arithmetic wraps, so the sign may then be lost. */
static const Type *congruent(const Given *x)
{
    int64_t modulus;
    bool may_wrap = type_is_constant(x->c, &modulus) && !(modulus & (modulus - 1));
    bool is_natural = x->inst->builtin != BI_CONGRUENT_DIFFERENCE && x->a->range.low >= 0 &&
                      x->b->range.low >= 0 && !may_wrap;
    Range range = type_is(x->c, TY_SMALL) && !range_has(x->c->range, 0) ? RANGE_SMALL : RANGE_ALL;
    return type_of_range((Range){is_natural ? 0 : range.low, range.high});
}

static bool is_on_integers(const Inst *inst)
{
    return both_are(inst, TY_INTEGER);
}

static const Type *classic_negative(const Given *x)
{
    return type_may_be(x->a, TY_TUPLE) ? NULL : of_one_number(x);
}

static const Type *sign(const Given *x)
{
    (void)x;
    return type_of_range((Range){-1, 1});
}

static const Type *rounded(const Given *x)
{
    if (x->inst->assumes)
        return type_of_range(EXACT_AS_REAL);
    return type_may_be(x->a, TY_REAL) ? NULL : of_integers(x);
}

/* One that is too large to have a fraction is rare. */
static bool rounds_real(const Inst *inst)
{
    return type_is(ir_operand_type(inst, 0), TY_REAL | TY_OM);
}

static bool divisor_is_not_zero(const Inst *inst)
{
    return both_are(inst, TY_INTEGER) && !range_has(ir_operand_type(inst, 1)->range, 0);
}

static bool is_real_division(const Inst *inst)
{
    return both_are(inst, TY_NUMBER) && !may_divide_as_integers(inst);
}

int ir_low_exponent(const Inst *power)
{
    enum { MAX_FACTORS = 5 };
    for (int n = 2; n <= MAX_FACTORS; n++)
        if (ir_is_word(ir_operand(power, 1), setl_small(n)))
            return n;
    return 0;
}

static bool has_low_exponent(const Inst *inst)
{
    return ir_low_exponent(inst);
}

static bool has_other_exponent(const Inst *inst)
{
    return !ir_low_exponent(inst);
}

static bool is_power_of_two(const Inst *inst)
{
    return ir_is_word(ir_operand(inst, 0), setl_small(2)) && !ir_low_exponent(inst);
}

static BuiltinId standard_division(const Inst *inst)
{
    return divisor_is_not_zero(inst) ? BI_DIV : inst->builtin;
}

/* The two differ only on a negative dividend, and `mod` has the more rewrites. */
static BuiltinId remainder_as_residue(const Inst *inst)
{
    return divisor_is_not_zero(inst) && ir_operand_type(inst, 0)->range.low >= 0 ? BI_MOD : BI_REM;
}

static BuiltinId standard_remainder(const Inst *inst)
{
    return divisor_is_not_zero(inst) ? remainder_as_residue(inst)
           : both_are(inst, TY_SET)  ? BI_MOD
                                     : inst->builtin;
}

static BuiltinId standard_negation(const Inst *inst)
{
    return operand_is(inst, 0, TY_NUMBER) ? BI_NEGATE : inst->builtin;
}

/* Leaves the result in `a`. */
static bool calculate(BuiltinId builtin, mpz_t a, mpz_t b)
{
    if (builtin != BI_POWER) {
        (builtin == BI_ADD ? mpz_add : builtin == BI_SUBTRACT ? mpz_sub : mpz_mul)(a, a, b);
        return true;
    }
    if (mpz_sgn(b) < 0 || mpz_cmp_ui(b, MAX_FOLDED_BITS / mpz_sizeinbase(a, 2)) > 0)
        return false;
    mpz_pow_ui(a, a, mpz_get_ui(b));
    return true;
}

static Inst *fold_strings(IrModule *module, const Inst *inst)
{
    enum { LONGEST_FOLDED = 256 };
    if (!both_are(inst, TY_STRING))
        return NULL;
    size_t length, more;
    const char *front = type_constant_text(ir_operand_type(inst, 0), &length);
    const char *back = type_constant_text(ir_operand_type(inst, 1), &more);
    if (front && !length)
        return ir_operand(inst, 1);
    if (!front || !back || length + more > LONGEST_FOLDED)
        return NULL;
    char both[LONGEST_FOLDED];
    memcpy((char *)memcpy(both, front, length) + length, back, more);
    return ir_string(module, both, length + more);
}

static Inst *first_addend(IrModule *module, const Inst *inst)
{
    bool starts_sum = ir_is_word(ir_operand(inst, 0), SETL_OM);
    return starts_sum && type_is(ir_operand_type(inst, 1), TY_NUMBER | TY_STRING)
               ? ir_operand(inst, 1)
               : fold_strings(module, inst);
}

static Inst *fold_integers(IrModule *module, const Inst *inst)
{
    return ir_constant_arithmetic(module, inst, calculate);
}

static Inst *fold_sum(IrModule *module, const Inst *inst)
{
    return both_are(inst, TY_STRING) ? fold_strings(module, inst) : fold_integers(module, inst);
}

/* What several have in common. */
#define ALGEBRA(function)                                                                    \
    {PATH_MIXED_ARITHMETIC}, {PATH_SMALL_ARITHMETIC}, {PATH_REAL_ARITHMETIC}, SMALL_ALGEBRA, \
    {                                                                                        \
        PATH_SET_CALL, .call = (function), .sets = BOTH_OPERANDS                             \
    }
#define SUM \
    .paths = {ALGEBRA(RT_SET_UNION), {PATH_SHORT_JOIN}, {PATH_SHORT_APPEND}, {PATH_STRING_JOIN}}
#define INTEGER_DIVISION                                                       \
    .traits = DIVIDES, .type = of_integers, .needs = {TY_INTEGER, TY_INTEGER}, \
    .is_sure = divisor_is_not_zero, .paths = {{PATH_SMALL_DIVISION}}
#define EXTREME(name)                                                          \
    .type = extreme, .sure = {{TY_NUMBER, TY_NUMBER}, {TY_STRING, TY_STRING}}, \
    .fold_tests = {BI_IS_NUMERIC},                                             \
    .paths = {{PATH_MIXED_EXTREME},                                            \
              {PATH_SMALL_FUNCTION, .intrinsic = (name), .scales = true},      \
              {PATH_REAL_EXTREME}}
#define BITWISE                                                                             \
    .type = of_integers, .sure = {{TY_INTEGER, TY_INTEGER}}, .fold_tests = {BI_IS_INTEGER}, \
    .paths = {{PATH_SMALL_ARITHMETIC}}
#define TOTAL_FUNCTION(function)                          \
    .needs = {TY_NUMBER}, .sure = {{TY_SMALL | TY_REAL}}, \
    .paths = {{PATH_NUMBER_FUNCTION, .call = (function)}}
#define CONGRUENT                                                          \
    .traits = TAKES_MODULUS, .type = congruent, .is_sure = is_on_integers, \
    .paths = {{PATH_SMALL_CONGRUENT}}
#define ROUNDING                                                   \
    .type = rounded, .unary_range = range_same, .keeps = TY_SMALL, \
    .paths = {{PATH_REAL_TO_INTEGER}}, .hardly_misses = rounds_real

const Descriptors arithmetic_descriptors = {
    DESCRIBE(ADD, .traits = REUSES_EITHER | WORKS_IN_PLACE, .on_integers = COMMUTES_AS_SUM,
             .on_sets = COMMUTES_AS_UNION, .type = sum, .binary_range = range_add,
             .sure = {{TY_NUMBER, TY_NUMBER},
                      {TY_SET, TY_SET},
                      {TY_TUPLE, TY_TUPLE},
                      {TY_STRING, TY_STRING}},
             .fold_tests = {BI_IS_NUMERIC, BI_IS_SET, BI_IS_STRING, BI_IS_TUPLE}, .fold = fold_sum,
             SUM, .hardly_misses = is_on_plain_masks),
    DESCRIBE(ACCUMULATE, .traits = REUSES_EITHER | UPDATES_FIRST | STARTS_FROM_OM,
             .on_integers = COMMUTES_AS_SUM, .on_sets = COMMUTES_AS_UNION, .type = sum,
             .binary_range = range_add,
             .sure = {{TY_NUMBER | TY_OM, TY_NUMBER},
                      {TY_SET | TY_OM, TY_SET},
                      {TY_TUPLE | TY_OM, TY_TUPLE},
                      {TY_STRING | TY_OM, TY_STRING}},
             .fold = first_addend, SUM),
    DESCRIBE(SUBTRACT, .traits = REUSES_EITHER | WORKS_IN_PLACE, .type = difference,
             .binary_range = range_subtract, .needs = {TY_NUMBER | TY_SET, TY_NUMBER | TY_SET},
             .sure = {{TY_NUMBER, TY_NUMBER}, {TY_SET, TY_SET}}, .fold = fold_integers,
             .paths = {ALGEBRA(RT_SET_DIFFERENCE)}, .hardly_misses = is_on_plain_masks),
    DESCRIBE(MULTIPLY, .traits = REUSES_EITHER, .type = product, .binary_range = range_multiply,
             .sure = {{TY_NUMBER, TY_NUMBER}, {TY_SET, TY_SET}},
             .fold_tests = {BI_IS_NUMERIC, BI_IS_SET}, .fold = fold_integers,
             .paths = {ALGEBRA(RT_SET_INTERSECTION), {PATH_RUNS_REPETITION}},
             .hardly_misses = is_on_plain_masks),
    DESCRIBE(POWER, .type = power, .binary_range = range_power, .fold = fold_integers,
             .paths = {{PATH_SMALL_LOW_POWER, has_low_exponent},
                       {PATH_SMALL_POWER_OF_TWO, is_power_of_two},
                       {PATH_SMALL_FUNCTION, has_other_exponent, .call = RT_SMALL_POWER},
                       {PATH_REAL_POWER}}),

    DESCRIBE(DIVIDE, .traits = DIVIDES, .type = quotient, .needs = {TY_NUMBER, TY_NUMBER},
             .is_sure = is_real_division, .reads_state = may_divide_as_integers,
             .paths = {{PATH_REAL_ARITHMETIC}}),
    DESCRIBE(CLASSIC_DIVIDE, .type = of_numbers, .binary_range = range_div,
             .standard = standard_division,
             .paths = {{PATH_SMALL_DIVISION}, {PATH_REAL_ARITHMETIC}}),
    DESCRIBE(DIV, INTEGER_DIVISION, .binary_range = range_div),
    DESCRIBE(REM, INTEGER_DIVISION, .binary_range = range_rem, .standard = remainder_as_residue),
    DESCRIBE(MOD, .traits = DIVIDES | REUSES_EITHER | TAKES_MODULUS, .type = of_integers_or_sets,
             .binary_range = range_mod, .needs = {TY_INTEGER | TY_SET, TY_INTEGER | TY_SET},
             .sure = {{TY_SET, TY_SET}}, .is_sure = divisor_is_not_zero,
             .paths = {{PATH_SMALL_DIVISION}, SMALL_ALGEBRA}),
    DESCRIBE(CLASSIC_REMAINDER, .type = of_integers_or_sets, .binary_range = range_rem,
             .standard = standard_remainder, .paths = {{PATH_SMALL_DIVISION}}),
    DESCRIBE(MULTIPLY_MOD, .traits = TAKES_MODULUS, .type = residue, .is_sure = divisor_is_not_zero,
             .paths = {{PATH_SMALL_PRODUCT_RESIDUE}}),
    DESCRIBE(CONGRUENT_SUM, CONGRUENT),
    DESCRIBE(CONGRUENT_DIFFERENCE, CONGRUENT),
    DESCRIBE(CONGRUENT_PRODUCT, CONGRUENT),
    DESCRIBE(POWER_MOD, .type = residue),

    DESCRIBE(MAX, EXTREME("llvm.smax"), .on_integers = COMMUTES_AS_GREATEST,
             .binary_range = range_max),
    DESCRIBE(MIN, EXTREME("llvm.smin"), .on_integers = COMMUTES_AS_LEAST,
             .binary_range = range_min),
    DESCRIBE(BIT_AND, BITWISE, .binary_range = range_bit_and),
    DESCRIBE(BIT_OR, BITWISE, .binary_range = range_bit_or),
    DESCRIBE(BIT_XOR, BITWISE, .binary_range = range_bit_or),
    DESCRIBE(BIT_NOT, .type = of_integers, .unary_range = range_bit_not, .sure = {{TY_INTEGER}},
             .paths = {{PATH_SMALL_UNARY}}),

    DESCRIBE(PLUS, .type = of_one_number, .unary_range = range_same, .sure = {{TY_NUMBER}}),
    DESCRIBE(NEGATE, .type = of_one_number, .unary_range = range_negate, .sure = {{TY_NUMBER}},
             .paths = {{PATH_MIXED_UNARY}, {PATH_SMALL_UNARY}, {PATH_REAL_NEGATION}}),
    DESCRIBE(CLASSIC_NEGATE, .type = classic_negative, .unary_range = range_negate,
             .standard = standard_negation, .paths = {{PATH_SMALL_UNARY}, {PATH_REAL_NEGATION}}),
    DESCRIBE(ABS, .type = absolute, .unary_range = range_abs, .sure = {{TY_NUMBER}},
             .paths = {{PATH_MIXED_UNARY},
                       {PATH_SMALL_UNARY},
                       {PATH_REAL_FUNCTION, .intrinsic = "llvm.fabs"},
                       {PATH_CHARACTER_CODE}}),
    DESCRIBE(SIGN, .type = sign, .unary_range = range_sign, .paths = {{PATH_SMALL_SIGN}}),
    DESCRIBE(SQRT, .traits = DIVIDES, .needs = {TY_NUMBER},
             .paths = {{PATH_NUMBER_FUNCTION, .intrinsic = "llvm.sqrt", .needs_no_sign = true}}),
    DESCRIBE(LOG, .needs = {TY_NUMBER},
             .paths = {{PATH_NUMBER_FUNCTION, .call = RT_REAL_LOG, .needs_no_sign = true}}),
    DESCRIBE(EXP, TOTAL_FUNCTION(RT_REAL_EXP)),
    DESCRIBE(SIN, TOTAL_FUNCTION(RT_REAL_SIN)),
    DESCRIBE(COS, TOTAL_FUNCTION(RT_REAL_COS)),
    DESCRIBE(TAN, TOTAL_FUNCTION(RT_REAL_TAN)),
    DESCRIBE(ATAN, TOTAL_FUNCTION(RT_REAL_ATAN)),
    DESCRIBE(SINH, TOTAL_FUNCTION(RT_REAL_SINH)),
    DESCRIBE(COSH, TOTAL_FUNCTION(RT_REAL_COSH)),
    DESCRIBE(TANH, TOTAL_FUNCTION(RT_REAL_TANH)),
    DESCRIBE(ATAN2, .needs = {TY_NUMBER, TY_NUMBER},
             .sure = {{TY_SMALL | TY_REAL, TY_SMALL | TY_REAL}},
             .paths = {{PATH_NUMBER_FUNCTION, .call = RT_REAL_ATAN2}}),

    DESCRIBE(BOUND, .type = of_integers, .unary_range = range_same, .needs = {TY_INTEGER},
             .sure = {{TY_SMALL}}, .keeps = TY_SMALL,
             .paths = {{PATH_SMALL_FUNCTION, .scales = true}}),
    DESCRIBE(FLOAT, .sure = {{TY_SMALL}}, .keeps = TY_REAL, .paths = {{PATH_NUMBER_FUNCTION}}),
    DESCRIBE(FIX, ROUNDING),
    DESCRIBE(FLOOR, ROUNDING),
    DESCRIBE(CEIL, ROUNDING),
    DESCRIBE(ROUND, ROUNDING),
};

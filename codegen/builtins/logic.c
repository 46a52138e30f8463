/* The descriptors of comparisons, tests and logic. */
#include "codegen/builtins/subject.h"

enum {
    EITHER_TRUTH = MAY_BE_FALSE | MAY_BE_TRUE,
    ORDERED = TY_NUMBER | TY_STRING | TY_TUPLE | TY_BITS
};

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
    return kinds_if(rule_for_extreme(BI_MAX, a, b)->kinds, TY_BOOLEAN);
}

static const Type *ordering(const Given *x)
{
    unsigned holds_if = descriptor_of(x->inst->builtin)->holds_if;
    return holds_if & IF_LESS ? less_than(x->a, x->b, holds_if & IF_EQUAL)
                              : less_than(x->b, x->a, holds_if & IF_EQUAL);
}

static const Type *equality(const Given *x)
{
    const Type *a = x->a, *b = x->b;
    int64_t m, n;
    bool may_be_equal = (a->kinds & b->kinds & ~(TY_INTEGER | TY_BOOLEAN)) ||
                        (a->truths & b->truths) || either_way(a, b, TY_REAL, TY_INTEGER) ||
                        !range_is_empty(range_meet(a->range, b->range));
    bool is_single = a->kinds == TY_OM || (a->kinds == TY_BOOLEAN && a->truths != EITHER_TRUTH);
    bool must_be_equal =
        (a == b && is_single) || (type_is_constant(a, &m) && type_is_constant(b, &n) && m == n);
    return truths_if(may_be_equal, !must_be_equal);
}

static const Type *inequality(const Given *x)
{
    return opposite(equality(x));
}

static const Type *parity(const Given *x)
{
    const Type *a = x->a;
    int64_t remainder = x->inst->builtin == BI_ODD;
    int64_t n;
    if (type_is_constant(a, &n))
        return truths_if((n & 1) == remainder, (n & 1) != remainder);
    return kinds_if(type_may_be(a, TY_INTEGER), TY_BOOLEAN);
}

static const Type *kind_test(const Given *x)
{
    uint32_t tested = descriptor_of(x->inst->builtin)->tests;
    return truths_if(type_may_be(x->a, tested), type_may_be(x->a, ~tested));
}

/* `and` and `or` give their right side unchecked, unless the left is `decisive`. */
static const Type *logic(const Given *x)
{
    const Type *a = x->a, *b = x->b;
    unsigned decisive = x->inst->builtin == BI_AND ? MAY_BE_FALSE : MAY_BE_TRUE;
    const Type *result = type_of_truths(a->truths & decisive);
    return a->truths & ~decisive ? type_join(result, b) : result;
}

static const Type *negation(const Given *x)
{
    return type_join(opposite(x->a), type_only(x->a, TY_BITS));
}

static const Type *condition(const Given *x)
{
    return type_only(x->a, TY_BOOLEAN);
}

static const Type *first_present(const Given *x)
{
    return type_join(without_om(x->a), if_may_be(x->a, TY_OM, x->b));
}

static BuiltinId standard_not(const Inst *inst)
{
    return operand_is(inst, 0, TY_BOOLEAN) ? BI_NOT : inst->builtin;
}

/* What several have in common. */
#define EQUALITY                                                                      \
    .looks_at = BOTH_OPERANDS,                                                        \
    .paths = {{PATH_WORD_EQUALITY},   {PATH_ARRAY_EQUALITY},   {PATH_TUPLE_IDENTITY}, \
              {PATH_STRING_EQUALITY}, {PATH_SMALL_COMPARISON}, {PATH_REAL_COMPARISON}}
#define ORDERING                                                              \
    .looks_at = BOTH_OPERANDS, .type = ordering, .needs = {ORDERED, ORDERED}, \
    .sure = {{TY_NUMBER, TY_NUMBER}, {TY_STRING, TY_STRING}},                 \
    .paths = {{PATH_SMALL_COMPARISON},                                        \
              {PATH_REAL_COMPARISON},                                         \
              {PATH_STRING_ORDER},                                            \
              {PATH_PACKED_ORDER},                                            \
              {PATH_FIRST_ITEM_ORDER}}
#define PARITY \
    .type = parity, .needs = {TY_INTEGER}, .sure = {{TY_INTEGER}}, .paths = {{PATH_SMALL_UNARY}}
#define CONNECTIVE .sure = {{TY_BOOLEAN, TY_BOOLEAN}}, .paths = {{PATH_BOOLEAN_LOGIC}}
#define TEST_OF(kinds) .type = kind_test, .tests = (kinds), .paths = {{PATH_KIND_TEST}}

const Descriptors logic_descriptors = {
    DESCRIBE(EQUAL, EQUALITY, .type = equality, .holds_if = IF_EQUAL),
    DESCRIBE(NOT_EQUAL, EQUALITY, .type = inequality, .holds_if = IF_UNEQUAL),
    DESCRIBE(EQUAL_PARTS, .paths = {{PATH_PART_MISMATCH}}),
    DESCRIBE(UNEQUAL_PARTS, .paths = {{PATH_PART_MISMATCH}}),
    DESCRIBE(LESS_THAN, ORDERING, .holds_if = IF_LESS),
    DESCRIBE(AT_MOST, ORDERING, .holds_if = IF_LESS | IF_EQUAL),
    DESCRIBE(GREATER_THAN, ORDERING, .holds_if = IF_GREATER),
    DESCRIBE(AT_LEAST, ORDERING, .holds_if = IF_GREATER | IF_EQUAL),
    DESCRIBE(EVEN, PARITY),
    DESCRIBE(ODD, PARITY),

    DESCRIBE(CONDITION, .traits = AFFIRMS, .type = condition, .needs = {TY_BOOLEAN},
             .sure = {{TY_BOOLEAN}}, .keeps = TY_BOOLEAN, .paths = {{PATH_BOOLEAN_LOGIC}},
             .hardly_misses = ir_may_fault),
    DESCRIBE(NOT, .traits = NEGATES, .type = negation, .sure = {{TY_BOOLEAN}},
             .paths = {{PATH_BOOLEAN_LOGIC}}, .hardly_misses = ir_may_fault),
    DESCRIBE(CLASSIC_NOT, .type = negation, .standard = standard_not,
             .paths = {{PATH_BOOLEAN_LOGIC}}),
    DESCRIBE(AND, CONNECTIVE, .type = logic, .fold_tests = {BI_IS_BOOLEAN}),
    DESCRIBE(OR, CONNECTIVE, .type = logic, .fold_tests = {BI_IS_BOOLEAN}),
    DESCRIBE(IMPL, CONNECTIVE),
    DESCRIBE(DEFAULT, .type = first_present),

    DESCRIBE(IS_ATOM, TEST_OF(TY_ATOM)),
    DESCRIBE(IS_BOOLEAN, TEST_OF(TY_BOOLEAN)),
    DESCRIBE(IS_INTEGER, TEST_OF(TY_INTEGER)),
    DESCRIBE(IS_INT, TEST_OF(TY_INTEGER)),
    DESCRIBE(IS_NUMERIC, TEST_OF(TY_NUMBER)),
    DESCRIBE(IS_REAL, TEST_OF(TY_REAL)),
    DESCRIBE(IS_STRING, TEST_OF(TY_STRING)),
    DESCRIBE(IS_TUPLE, TEST_OF(TY_TUPLE)),
    DESCRIBE(IS_SET, TEST_OF(TY_SET)),
    DESCRIBE(IS_ROUTINE, TEST_OF(TY_ROUTINE)),
    DESCRIBE(IS_OM, TEST_OF(TY_OM), .traits = IS_TRIVIAL),
};

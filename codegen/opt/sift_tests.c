#include "codegen/opt/sift_tests.h"

#include "codegen/ir/range.h"
#include "runtime/set/sift.h"

_Static_assert(SIFT_BELOW == (int)IF_LESS && SIFT_AT == (int)IF_EQUAL &&
                   SIFT_ABOVE == (int)IF_GREATER,
               "a comparison's descriptor says how to sift");

/* Likely masks */

/* The differences of a mask's members are mostly taken in one order, which their type need not
 * show. */
static bool is_likely_in_mask(const Type *member)
{
    Range range = member->range;
    return type_is(member, TY_INTEGER) &&
           (range.low > -MASK_WIDTH || range_bound_is_vague(range.low)) &&
           (range.high < MASK_WIDTH || range_bound_is_vague(range.high));
}

bool is_likely_mask(const Type *type, bool may_be_letters)
{
    const Type *member = type_member(type);
    return type_is(type, TY_SET | TY_OM) &&
           (is_likely_in_mask(member) || (may_be_letters && type_is(member, TY_STRING)));
}

/* Tests */

unsigned relation_of(const Inst *test)
{
    return test->op == IR_BUILTIN ? descriptor_of(test->builtin)->holds_if : 0;
}

/* The operand beside the element; or NULL. */
static Inst *beside(const Inst *inst, const Inst *element)
{
    if (inst->op != IR_BUILTIN || inst->uses.count != 2)
        return NULL;
    return ir_operand(inst, 0) == element   ? ir_operand(inst, 1)
           : ir_operand(inst, 1) == element ? ir_operand(inst, 0)
                                            : NULL;
}

static bool match_offset(const Inst *sum, const Inst *element, Sift *sift)
{
    sift->parts[0] = sum;
    if (sum == element)
        return true;
    if (ir_is_builtin(sum, BI_NEGATE) && ir_operand(sum, 0) == element) {
        sift->how |= SIFT_FROM_OFFSET;
        return true;
    }
    sift->number = beside(sum, element);
    if (sift->number && sum->builtin == BI_SUBTRACT)
        sift->how |= ir_operand(sum, 0) == element ? SIFT_LESS_OFFSET : SIFT_FROM_OFFSET;
    return sift->number && (sum->builtin == BI_ADD || sum->builtin == BI_SUBTRACT);
}

bool match_test_of_member(const RoundFilter *filter, const Inst *element, Sift *sift)
{
    const Inst *test = filter->condition;
    if (ir_is_membership(test)) {
        sift->builtin = BI_SIFT_BY_SET;
        sift->other = ir_operand(test, 1);
        sift->how = filter->passes_if == (test->builtin == BI_MEMBER) ? 0 : SIFT_OUTSIDE;
        return is_likely_mask(sift->other->type, false) &&
               match_offset(ir_operand(test, 0), element, sift);
    }
    unsigned relation = relation_of(test);
    sift->builtin = BI_SIFT_BY_BOUND;
    sift->number = relation ? beside(test, element) : NULL;
    if (!sift->number)
        return false;
    relation = ir_operand(test, 0) == element ? relation : sift_mirrored(relation);
    sift->how = filter->passes_if ? relation : relation ^ ANY_RELATION;
    return type_is(sift->number->type, TY_INTEGER | TY_OM);
}

/* Of an operation on the element and another set, whose size or emptiness is what matters. */
static bool match_overlap(const Inst *inst, const Inst *element, Sift *sift)
{
    sift->other = beside(inst, element);
    if (!sift->other)
        return false;
    bool is_first = ir_operand(inst, 0) == element;
    switch (inst->builtin) {
    case BI_MULTIPLY:
    case BI_COMMON_COUNT:
    case BI_DISJOINT:
        return true;
    case BI_INCS:
    case BI_SUBSET:
    case BI_SUBTRACT:
    case BI_DIFFERENCE_COUNT:
    case BI_NO_DIFFERENCE:
        sift->how |= is_first != (inst->builtin == BI_INCS) ? SIFT_OWN_REST : SIFT_OTHER_REST;
        return true;
    default:
        return false;
    }
}

static bool match_measure(const Inst *measure, const Inst *element, Sift *sift)
{
    sift->parts[0] = measure;
    if (!ir_is_builtin(measure, BI_SIZE))
        return type_is(measure->type, TY_SET | TY_INTEGER) && match_overlap(measure, element, sift);
    const Inst *set = sift->parts[1] = ir_operand(measure, 0);
    sift->how |= set == element ? SIFT_OWN_REST : 0;
    return set == element || (type_is(set->type, TY_SET) && match_overlap(set, element, sift));
}

/* Gives how the measure stands to the bound where the test holds; or 0. */
static unsigned match_relation_of_set(const Inst *test, const Inst *element, Sift *sift)
{
    unsigned relation = relation_of(test);
    if (ir_is_membership(test)) {
        sift->other = ir_operand(test, 0);
        sift->how = SIFT_BY_MEMBER;
        return ir_operand(test, 1) != element ? 0
               : test->builtin == BI_MEMBER   ? IF_UNEQUAL
                                              : IF_EQUAL;
    }
    if (!relation)
        return match_overlap(test, element, sift) ? IF_EQUAL : 0;
    const Inst *measure = ir_operand(test, 0);
    if (!match_measure(measure, element, sift))
        return 0;
    if (type_is(measure->type, TY_INTEGER)) {
        sift->number = ir_operand(test, 1);
        return relation;
    }
    bool is_equality = relation == IF_EQUAL || relation == IF_UNEQUAL;
    return is_equality && ir_is_word(ir_operand(test, 1), SETL_EMPTY_SET) ? relation : 0;
}

bool match_test_of_set(const RoundFilter *filter, const Inst *element, Sift *sift)
{
    sift->builtin = BI_SIFT_SETS;
    unsigned relation = match_relation_of_set(filter->condition, element, sift);
    sift->how |= filter->passes_if ? relation : relation ^ ANY_RELATION;
    return relation;
}

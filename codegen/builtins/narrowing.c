/* What a test's outcome, or an operation's success, tells about its operands. */
#include "codegen/builtins/rules.h"
#include "codegen/ir/cfg.h"
#include "codegen/ir/frames.h"
#include "codegen/ir/range.h"

const Type *assumed_operand_type(const Inst *inst, size_t index)
{
    const Type *type = ir_operand_type(inst, index);
    uint32_t om = index == 0 && builtin_has(inst->builtin, STARTS_FROM_OM) ? TY_OM : 0;
    if (inst->op == IR_ITEM || inst->op == IR_ENTRY)
        return type;
    switch (inst->assumes) {
    case ASSUME_SMALL:
        return type_only(type, TY_SMALL | om);
    case ASSUME_REAL:
    case ASSUME_NUMBER:
        return type_only(type, TY_REAL | TY_SMALL | om);
    case ASSUME_INLINE:
        return type_only(type, TY_ANY & ~TY_OM);
    case ASSUME_TUPLE:
        if (index == 1 && !ir_builtin_has(inst, APPENDS))
            return type_only(type, TY_SMALL);
        return type_only(type, index == 0 ? TY_TUPLE : TY_ANY & ~TY_OM);
    default:
        return type;
    }
}

static Kinds needs_of(const Inst *inst)
{
    Kinds found = descriptor_of(inst->builtin)->needs;
    if (found.second && builtin_has(inst->builtin, SELECTS) &&
        type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM))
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
        Kinds needs = needs_of(inst);
        if (needs.first)
            narrow(context, ir_operand(inst, 0), type_only(ir_operand_type(inst, 0), needs.first));
        if (needs.second)
            narrow(context, ir_operand(inst, 1), type_only(ir_operand_type(inst, 1), needs.second));
        FOR_EACH (use, inst->uses)
            if (!needs.first && type_may_be(use.type, TY_OM) && rule_refuses_om(inst, use_at))
                narrow(context, use.value, type_only(use.type, TY_ANY & ~TY_OM));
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
    type = above(below(type_only(type, kinds), other, 0), other, 0);
    return other->texts ? type_meet(type, type_join(other, type_only(type, ~TY_STRING))) : type;
}

static const Type *unequal_to(const Type *type, const Type *other)
{
    int64_t n;
    if (other->kinds == TY_OM)
        return type_only(type, TY_ANY & ~TY_OM);
    if (!type_is_constant(other, &n))
        return type_without_text(type, other);
    return n == type->range.low    ? above(type, other, 1)
           : n == type->range.high ? below(type, other, 1)
                                   : type;
}

static void narrow_by_comparison(const Inst *test, bool truth, Narrower *narrow, void *context)
{
    unsigned holds_if = descriptor_of(test->builtin)->holds_if;
    bool is_strict = !(holds_if & IF_EQUAL);
    size_t lesser = (bool)(holds_if & IF_LESS) != truth;
    const Type *low = ir_operand_type(test, lesser), *high = ir_operand_type(test, !lesser);
    narrow(context, ir_operand(test, lesser), below(low, high, is_strict == truth));
    narrow(context, ir_operand(test, !lesser), above(high, low, is_strict == truth));
}

/* As when a square is found on the board. A literal's items gain too. */
static void narrow_to_bounds(const Use *found, const Type *members, Narrower *narrow, void *context)
{
    const Inst *value = found->value;
    if (type_is(found->type, TY_INTEGER) ||
        (type_is(found->type, TY_TUPLE) && type_is(members, TY_TUPLE)))
        narrow(context, found->value, members);
    for (size_t i = 0; value->op == IR_TUPLE && i < value->uses.count && i < members->width; i++)
        if (type_is(ir_operand_type(value, i), TY_INTEGER))
            narrow(context, ir_operand(value, i), type_part(members, i));
}

static void narrow_by_membership(const Inst *test, Narrower *narrow, void *context)
{
    const Type *collection = ir_operand_type(test, 1);
    if (type_is(collection, TY_SET | TY_TUPLE) && type_is_near_origin(rule_for_element(collection)))
        narrow_to_bounds(test->uses.items, rule_for_element(collection), narrow, context);
    if (type_is(collection, TY_SET | TY_TUPLE) && rule_for_element(collection)->texts)
        narrow(context, ir_operand(test, 0),
               equal_to(ir_operand_type(test, 0), type_with_om(rule_for_element(collection))));
}

/* Conditions may share their parts, so following them all could take exponential time. */
typedef struct {
    Narrower *narrow;
    void *context;
    int conditions_left;
} Inquiry;

static void follow(Inquiry *inquiry, Inst *condition, bool truth);

static void narrow_by_builtin(Inquiry *inquiry, const Inst *test, bool truth)
{
    Narrower *narrow = inquiry->narrow;
    void *context = inquiry->context;
    const Descriptor *descriptor = descriptor_of(test->builtin);
    unsigned holds_if = descriptor->holds_if;
    if (descriptor->traits & (AFFIRMS | NEGATES)) {
        follow(inquiry, ir_operand(test, 0), descriptor->traits & AFFIRMS ? truth : !truth);
    } else if (test->builtin == (truth ? BI_AND : BI_OR) && test->uses.count == 2 &&
               type_is(ir_operand_type(test, 0), TY_BOOLEAN) &&
               type_is(ir_operand_type(test, 1), TY_BOOLEAN)) {
        FOR_EACH (part, test->uses)
            follow(inquiry, part.value, truth);
    } else if (holds_if == IF_EQUAL || holds_if == IF_UNEQUAL) {
        for (size_t i = 0; i < 2; i++)
            narrow(context, ir_operand(test, i),
                   (truth == (holds_if == IF_EQUAL) ? equal_to : unequal_to)(
                       ir_operand_type(test, i), ir_operand_type(test, !i)));
    } else if (holds_if) {
        narrow_by_comparison(test, truth, narrow, context);
    } else if (test->builtin == (truth ? BI_MEMBER : BI_NOT_MEMBER)) {
        narrow_by_membership(test, narrow, context);
    } else if (descriptor->tests) {
        narrow(context, ir_operand(test, 0),
               type_only(ir_operand_type(test, 0), truth ? descriptor->tests : ~descriptor->tests));
    }
}

/* As for `x in [1..n]`: if only one way in can give this outcome, all the tests on it have held. */
static void narrow_by_way_in(Inquiry *inquiry, const Inst *phi, bool truth)
{
    enum { MOST_WAYS = 4, MOST_TESTS = 4 };
    const Block *from = NULL;
    Inst *outcome = NULL;
    if (phi->uses.count > MOST_WAYS || cfg_is_cycle_head(phi->block))
        return;
    FOR_EACH (use, phi->uses) {
        if (ir_is_word(use.value, setl_boolean(!truth)))
            continue;
        if (from || use.value->op == IR_PHI)
            return;
        from = phi->block->predecessors.items[use_at];
        outcome = use.value;
    }
    if (!from || !ir_operand_type(phi, ir_predecessor_index(phi->block, from))->kinds)
        return;
    follow(inquiry, outcome, truth);
    for (int i = 0;
         i < MOST_TESTS && from != phi->block->dominator && from->predecessors.count == 1; i++) {
        const Block *before = from->predecessors.items[0];
        if (before->last->op == IR_BRANCH && ir_operand(before->last, 0)->op == IR_BUILTIN)
            follow(inquiry, ir_operand(before->last, 0), from == before->successors[0]);
        from = before;
    }
}

static void follow(Inquiry *inquiry, Inst *condition, bool truth)
{
    if (--inquiry->conditions_left < 0)
        return;
    inquiry->narrow(inquiry->context, condition,
                    type_of_truths(truth ? MAY_BE_TRUE : MAY_BE_FALSE));
    if (condition->op == IR_BUILTIN)
        narrow_by_builtin(inquiry, condition, truth);
    else if (condition->op == IR_PHI)
        narrow_by_way_in(inquiry, condition, truth);
    else if (condition->op == IR_FITS && truth)
        inquiry->narrow(inquiry->context, ir_operand(condition, 0), condition->expected);
}

void narrow_by(Inst *condition, bool truth, Narrower *narrow, void *context)
{
    enum { MOST_CONDITIONS = 32 };
    follow(&(Inquiry){narrow, context, MOST_CONDITIONS}, condition, truth);
}

/* The operations that can work on the words of a loose set. */
#include "codegen/opt/loose_sets.h"

#include "runtime/set/sift.h"

enum { MOST_LISTED = 8, MOST_PLACES_UNINDEXED = 128 };

/* Then it is quick to read, and none of its members is a real that could equal an integer. */
static bool is_readable(const Inst *inst, size_t index, uint32_t other_kinds)
{
    const Type *set = ir_operand_type(inst, index), *member = type_member(set);
    return type_is(set, TY_SET | other_kinds) && type_may_be(set, TY_SET) &&
           (!member->kinds || type_is_near_origin(member));
}

static bool are_readable(const Inst *inst, uint32_t beside_first, uint32_t beside_second)
{
    return is_readable(inst, 0, beside_first) && is_readable(inst, 1, beside_second);
}

/* Is it sure to be a member of a set just if it has the place of one? */
static bool is_placeable(const Inst *inst, size_t index)
{
    const Type *type = ir_operand_type(inst, index);
    const Inst *value = ir_operand(inst, index);
    if (value->op == IR_PROBE && value->uses.count != 2)
        return false;
    return type_is(type, TY_INTEGER | TY_OM) ||
           (type_is(type, TY_TUPLE | TY_OM) && type_is(type_item(type), TY_INTEGER | TY_OM));
}

static SetRole role_of_algebra(const Inst *inst)
{
    bool is_equality = inst->builtin == BI_EQUAL || inst->builtin == BI_NOT_EQUAL;
    bool takes_om = is_equality || ir_builtin_has(inst, STARTS_FROM_OM);
    if (!are_readable(inst, takes_om ? 0 : TY_OM, takes_om ? 0 : TY_OM))
        return NEEDS_WHOLE;
    return algebra_of(inst).gives == GIVES_SET ? COMBINES : MEASURES;
}

static unsigned sifting_of(const Inst *sift)
{
    return (unsigned)setl_small_value(ir_operand(sift, 3)->word);
}

static bool is_plain_range(const Inst *range)
{
    return ir_is_word(ir_operand(range, 1), setl_small(1)) &&
           type_is(ir_operand_type(range, 0), TY_SMALL) &&
           type_is(ir_operand_type(range, 2), TY_SMALL);
}

static SetRole role_if(bool condition, SetRole role)
{
    return condition ? role : NEEDS_WHOLE;
}

static SetRole role_of_builtin(const Inst *inst)
{
    switch (inst->builtin) {
    case BI_WITH:
    case BI_LESS:
        return role_if(is_readable(inst, 0, TY_OM) && is_placeable(inst, 1) &&
                           !(inst->index & USED_AS_MAP),
                       UPDATES);
    case BI_SET_RANGE:
        return role_if(is_plain_range(inst), SPANS);
    case BI_DROP_FIRST:
        return role_if(is_readable(inst, 0, 0), DROPS_FIRST);
    case BI_SIFT_BY_SET:
        return role_if(sifting_of(inst) & SIFT_ANY_BITS && are_readable(inst, 0, TY_OM), SIFTS);
    case BI_SETTLE:
    case BI_ITERABLE:
        return role_if(is_readable(inst, 0, 0), COPIES);
    case BI_MEMBER:
    case BI_NOT_MEMBER:
        return role_if(is_readable(inst, 1, TY_OM) && is_placeable(inst, 0), TESTS_MEMBER);
    case BI_SIZE:
        return role_if(is_readable(inst, 0, 0), COUNTS);
    case BI_ARB:
    case BI_FROM:
    case BI_LAST_MEMBER:
        return role_if(is_readable(inst, 0, 0), PICKS_END);
    case BI_IS_LARGE:
        return role_if(type_has_frame(ir_operand_type(inst, 0)) &&
                           frame_for_members(type_member(ir_operand_type(inst, 0))).size <=
                               MOST_PLACES_UNINDEXED,
                       TESTS_LENGTH);
    default:
        return algebra_of(inst).keep ? role_of_algebra(inst) : NEEDS_WHOLE;
    }
}

static bool is_short_literal(const Inst *literal)
{
    for (size_t i = 0; i < literal->uses.count; i++)
        if (!is_placeable(literal, i))
            return false;
    return literal->uses.count <= MOST_LISTED && !(literal->index & USED_AS_MAP);
}

SetRole role_of(const Inst *inst)
{
    if (inst->assumes || inst->records || inst->has_flat_entries)
        return NEEDS_WHOLE;
    if (inst->op == IR_NEW_SET)
        return role_if(is_short_literal(inst), LISTS);
    if (inst->op == IR_WALKER)
        return role_if(is_readable(inst, 0, 0), COPIES);
    return inst->op == IR_BUILTIN ? role_of_builtin(inst) : NEEDS_WHOLE;
}

bool role_takes_set(SetRole role, size_t index)
{
    if (role == NEEDS_WHOLE || role == LISTS || role == SPANS)
        return false;
    if (role == COMBINES || role == MEASURES || role == SIFTS)
        return index < 2;
    return index == (role == TESTS_MEMBER);
}

Keep kept_by(const Inst *inst)
{
    if (inst->builtin == BI_SIFT_BY_SET)
        return sifting_of(inst) & SIFT_OUTSIDE ? DIFFERENCE : INTERSECTION;
    return inst->builtin == BI_WITH   ? UNION
           : inst->builtin == BI_LESS ? DIFFERENCE
                                      : algebra_of(inst).keep;
}

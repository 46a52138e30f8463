/* The descriptors of the steps of planned queries. */
#include "codegen/builtins/queries.h"

#include "codegen/builtins/subject.h"
#include "runtime/index/plan.h"

static View view_in(const Type *operand)
{
    int64_t view = VIEW_MEMBERS;
    type_is_constant(operand, &view);
    return (View)view;
}

static const Type *seen_through(const Type *source, View view)
{
    source = type_only(source, TY_SET | TY_TUPLE);
    if (view == VIEW_INTEGERS)
        return type_of_kinds(TY_SMALL);
    if (view == VIEW_MEMBERS)
        return rule_for_element(source);
    return view == VIEW_DOMAIN ? pair_part(source, 0) : rule_for_value(source);
}

static const Type *next_member(const Given *x)
{
    return type_with_om(seen_through(x->b, view_in(x->c)));
}

static const Type *entry_key(const Given *x)
{
    return rule_for_key(x->b);
}

static const Type *part_of(const Type *source, bool is_range)
{
    if (is_range)
        return type_with_om(type_of_set(type_of_kinds(TY_SMALL)));
    const Type *tuple = list_like(type_only(source, TY_TUPLE));
    return type_with_om(
        type_join(tuple, if_may_be(source, TY_SET, type_of_set(type_member(source)))));
}

static const Type *candidates(const Given *x)
{
    return part_of(x->b, view_in(x->c) == VIEW_INTEGERS);
}

static const Type *answer(const Given *x)
{
    return part_of(x->b, !ir_is_word(ir_operand(x->inst, 2), SETL_OM));
}

static const Type *picked(const Given *x)
{
    return type_of_range((Range){x->c->range.low, x->d->range.high});
}

static const Type *extreme(const Given *x)
{
    return type_with_om(seen_through(x->a, view_in(x->b)));
}

static const Type *total(const Given *x)
{
    const Type *item = seen_through(x->a, VIEW_MEMBERS);
    return type_of_kinds(TY_OM | (type_may_be(item, TY_INTEGER) ? TY_INTEGER : 0) |
                         (type_may_be(item, TY_REAL) ? TY_REAL : 0));
}

static const Type *member_count(const Given *x)
{
    (void)x;
    return type_of_range((Range){0, INT32_MAX});
}

static const Type *largeness(const Given *x)
{
    const Type *containers = type_only(x->a, TY_SET | TY_TUPLE);
    return containers->kinds && rule_for_size(containers, 0)->range.high >= x->b->range.low
               ? type_of_kinds(TY_BOOLEAN)
               : type_of_truths(MAY_BE_FALSE);
}

static bool is_of_map(const Inst *inst)
{
    return is_map(inst, 0);
}

const Descriptors query_descriptors = {
    DESCRIBE(IS_LARGE, .traits = IS_TRIVIAL, .type = largeness, .paths = {{PATH_LARGE_CONTAINER}}),
    DESCRIBE(QUERY_NEXT, .type = next_member),
    DESCRIBE(QUERY_KEY, .type = entry_key),
    DESCRIBE(QUERY_RESULT, .type = candidates),
    DESCRIBE(QUERY_PICK, .type = picked),
    DESCRIBE(EXTREME, .type = extreme),
    DESCRIBE(IN_MAP_RANGE, .is_sure = is_of_map, .paths = {{PATH_IN_KEPT_RANGE}}),
    DESCRIBE(QUERY_ASK, .type = answer),
    DESCRIBE(QUERY_COUNTED, .type = member_count),
    DESCRIBE(TOTAL, .type = total),
};

bool ir_consults_index(const Inst *inst)
{
    if (inst->op == IR_TRIAL)
        return inst->uses.count && ir_is_builtin(ir_operand(inst, 0), BI_QUERY);
    return ir_is_builtin(inst, BI_QUERY) || ir_is_builtin(inst, BI_QUERY_STOPPED) ||
           ir_is_builtin(inst, BI_QUERY_RESULT) || ir_is_builtin(inst, BI_QUERY_PICK) ||
           ir_is_builtin(inst, BI_QUERY_POSITIONS) || ir_is_builtin(inst, BI_EXTREME) ||
           ir_is_builtin(inst, BI_QUERY_ASK) || ir_is_builtin(inst, BI_QUERY_COUNTED) ||
           ir_is_builtin(inst, BI_SCANNED) || ir_is_builtin(inst, BI_TOTAL) ||
           ir_is_builtin(inst, BI_QUERY_SUMMED);
}

bool ir_begins_walk_of_few(const Block *block)
{
    const Block *before = block->predecessors.count == 1 ? block->predecessors.items[0] : NULL;
    return before && before->last->op == IR_BRANCH && block == before->successors[1] &&
           ir_is_builtin(ir_operand(before->last, 0), BI_IS_LARGE);
}

bool ir_may_index(const Inst *inst, size_t operand)
{
    if (ir_is_builtin(inst, BI_IN_MAP_RANGE))
        return operand == 0;
    return ir_is_membership(inst) && operand == 1;
}

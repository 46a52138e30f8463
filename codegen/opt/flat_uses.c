/* What instructions do with flat lists, and which records are loose; see flat_records.h. */
#include "codegen/opt/flat_choice.h"

bool fetches_record(const Inst *access)
{
    return ir_builtin_has(access, SELECTS) || access->op == IR_ITEM || access->op == IR_ENTRY ||
           access->op == IR_TAKE || ir_is_builtin(access, BI_COMPONENT) ||
           ir_is_builtin(access, BI_FROMB) || ir_is_builtin(access, BI_FROME);
}

static bool changes_items(const Inst *inst)
{
    return ir_builtin_has(inst, STORES | APPENDS) || inst->op == IR_PUT ||
           ir_is_builtin(inst, BI_UNSHARE) || ir_is_builtin(inst, BI_DROP_FIRST) ||
           ir_is_builtin(inst, BI_DROP_LAST) || ir_is_builtin(inst, BI_TRIM);
}

bool accesses_list(const Inst *inst)
{
    return fetches_record(inst) || changes_items(inst) || inst->op == IR_PLACE;
}

/* The update of a constant is of a copy, which is in the flow of the result. */
Flow list_accessed_by(Flows *flows, const Inst *inst)
{
    if (inst->op == IR_TUPLE || (changes_items(inst) && ir_is_constant(ir_operand(inst, 0))))
        return flow_of(flows, inst);
    return accesses_list(inst) ? flow_of(flows, ir_operand(inst, 0)) : 0;
}

Flow flat_list_of(const FlatPlan *plan, const Inst *inst)
{
    Flow flow = list_accessed_by(plan->flows, inst);
    bool is_on_record = flow && inst->op != IR_TUPLE && is_loose(plan, ir_operand(inst, 0));
    return plan->layouts[flow] && !is_on_record && inst->type->kinds ? flow : 0;
}

Looseness *looseness_of(const FlatPlan *plan, const Inst *value)
{
    return &plan->looseness[value->block->function->id][value->id];
}

Flow origin_of_loose(const FlatPlan *plan, const Inst *value)
{
    return ir_is_constant(value) ? 0 : looseness_of(plan, value)->origin;
}

bool is_loose(const FlatPlan *plan, const Inst *value)
{
    return origin_of_loose(plan, value);
}

bool names_field(const Inst *access, uint32_t *field)
{
    int64_t index = 0;
    bool is_named = type_is_constant(ir_operand_type(access, 1), &index) && index >= 1 &&
                    index <= RECORD_WIDTH_MAX;
    *field = (uint32_t)index - 1;
    return is_named;
}

bool can_be_loose(const Type *type)
{
    return type_is(type, TY_TUPLE | TY_OM) && type->width && type->width <= RECORD_WIDTH_MAX;
}

static bool updates_field(const Inst *inst)
{
    uint32_t field;
    if (ir_is_builtin(inst, BI_UNSHARE))
        return can_be_loose(inst->type);
    bool is_store = ir_builtin_has(inst, STORES) || inst->op == IR_PUT;
    return (inst->op == IR_PLACE || (is_store && can_be_loose(inst->type))) &&
           names_field(inst, &field);
}

static bool tests_for_om(const Inst *inst, size_t index)
{
    if (ir_is_builtin(inst, BI_EQUAL) || ir_is_builtin(inst, BI_NOT_EQUAL))
        return ir_is_word(ir_operand(inst, !index), SETL_OM);
    return ir_is_builtin(inst, BI_IS_OM) || ir_is_builtin(inst, BI_IS_TUPLE);
}

bool is_item_given(const Inst *access, size_t index)
{
    return access->op == IR_TUPLE ||
           (changes_items(access) && index == (ir_builtin_has(access, APPENDS) ? 1 : 2));
}

RecordUse record_use(const FlatPlan *plan, const Inst *user, size_t index)
{
    if (user->op == IR_PHI)
        return is_loose(plan, user) ? USED_BY_PHI : USED_WHOLE;
    if (is_item_given(user, index) && flat_list_of(plan, user))
        return USED_BY_LIST;
    if (tests_for_om(user, index) && !user->assumes)
        return USED_BY_TEST;
    bool selects =
        ir_builtin_has(user, SELECTS) || user->op == IR_TAKE || ir_is_builtin(user, BI_COMPONENT);
    if (index || !user->type->kinds)
        return USED_WHOLE;
    return selects ? USED_BY_SELECTION : updates_field(user) ? USED_BY_UPDATE : USED_WHOLE;
}

bool may_hold_records(const Type *type)
{
    return type_may_be(type_item(type), TY_TUPLE);
}

Layout layout_for_constant(const FlatPlan *plan, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    return value->op == IR_CONSTANT && may_hold_records(value->type)
               ? plan->layouts[flow_from(plan->flows, user, index)]
               : LAYOUT_WORDS;
}

/* Loose records */

static Flow origin_for(const FlatPlan *plan, const Inst *inst)
{
    if (inst->op != IR_PHI) {
        if (updates_field(inst) && is_loose(plan, ir_operand(inst, 0)))
            return origin_of_loose(plan, ir_operand(inst, 0));
        return fetches_record(inst) ? flat_list_of(plan, inst) : 0;
    }
    if (can_be_loose(inst->type) || type_is(inst->type, TY_PLACE))
        FOR_EACH (use, inst->uses)
            if (is_loose(plan, use.value))
                return origin_of_loose(plan, use.value);
    return 0;
}

bool joins_literals(const Inst *value)
{
    if (value->op != IR_PHI || !can_be_loose(value->type))
        return false;
    FOR_EACH (use, value->uses)
        if (use.value->op != IR_TUPLE && !ir_is_constant(use.value))
            return false;
    return true;
}

/* Gives whether another sweep is needed. */
bool spread_looseness(const FlatPlan *plan, const Function *function)
{
    bool has_changed = false;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Flow origin = is_loose(plan, inst) ? 0 : origin_for(plan, inst);
            if (origin)
                looseness_of(plan, inst)->origin = origin;
            has_changed |= origin != 0;
            FOR_EACH (use, inst->uses)
                if (joins_literals(use.value) && record_use(plan, inst, use_at) == USED_BY_LIST)
                    looseness_of(plan, use.value)->origin = flat_list_of(plan, inst);
        }
    return has_changed;
}

/* A field has a place only as long as its record is in a cell, so all that share a place must agree
 * on that. And what is lent to a global must stay one object. */
bool must_stay_whole(const FlatPlan *plan, const Inst *user, size_t index)
{
    bool has_place = user->op == IR_PLACE || user->op == IR_TAKE || user->op == IR_PUT;
    if (user->op == IR_PHI && type_is(user->type, TY_PLACE)) {
        FOR_EACH (use, user->uses)
            if (!is_loose(plan, use.value))
                return true;
        return false;
    }
    if (!has_place || (index && !type_is(ir_operand_type(user, index), TY_PLACE)))
        return user->op == IR_LEND_GLOBAL || user->op == IR_KEEP || user->op == IR_REFRESH;
    const Inst *place = user->op == IR_PLACE ? user : ir_operand(user, user->uses.count - 1);
    return !is_loose(plan, place) || !is_loose(plan, ir_operand(user, 0)) ||
           record_use(plan, user, 0) == USED_WHOLE;
}

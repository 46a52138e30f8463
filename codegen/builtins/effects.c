#include "codegen/builtins/effects.h"

bool ir_consumes(const Inst *inst, size_t index)
{
    if (inst->op == IR_CALL)
        return inst->callee->parameters.items[index].is_owned;
    if (inst->op == IR_CALL_VALUE && inst->spreads)
        return false;
    if (inst->records && index > 1 &&
        (inst->op == IR_PUT || ir_builtin_has(inst, STORES | APPENDS)))
        return true;
    if (inst->op != IR_BUILTIN)
        return op_info[inst->op].consumes >> (index < 31 ? index : 31) & 1;
    Passing passing = builtin_passing(inst->builtin, index);
    return passing == PASS_TAKE || passing == PASS_RW || passing == PASS_TAKE_REST ||
           passing == PASS_WR_REST;
}

BuiltinId ir_standard_builtin(const Inst *inst)
{
    const Descriptor *descriptor = descriptor_of(inst->builtin);
    return descriptor->standard ? descriptor->standard(inst) : inst->builtin;
}

static bool has_kinds(const Inst *inst, Kinds kinds)
{
    return (kinds.first || kinds.second) &&
           (!kinds.first || type_is(ir_operand_type(inst, 0), kinds.first)) &&
           (!kinds.second || type_is(ir_operand_type(inst, 1), kinds.second));
}

static bool is_sure_builtin(const Inst *inst)
{
    const Descriptor *descriptor = descriptor_of(inst->builtin);
    for (size_t i = 0; i < MAX_FAMILIES; i++)
        if (has_kinds(inst, descriptor->sure[i]))
            return true;
    if (descriptor->is_sure)
        return descriptor->is_sure(inst);
    return !descriptor->sure[0].first && !descriptor->sure[0].second &&
           !(builtins[inst->builtin].effects & FX_FAULTS);
}

static bool is_sure_part(const Inst *part)
{
    const Type *key = ir_operand_type(part, 1);
    return part->builtin == BI_COMPONENT || (ir_is_word(ir_operand(part, 0), SETL_TRUE) &&
                                             type_is(key, TY_INTEGER) && key->range.low >= 1);
}

bool ir_may_fault(const Inst *inst)
{
    switch (inst->op) {
    case IR_BUILTIN:
    case IR_TAKE:
    case IR_PUT:
        return !is_sure_builtin(inst);
    case IR_PART:
        return !is_sure_part(inst);
    case IR_CALL:
    case IR_CALL_VALUE:
    case IR_WINDOW:
    case IR_POLL:
        return true;
    default:
        return false;
    }
}

static bool reads_state(const Inst *inst)
{
    InstTest *test = descriptor_of(inst->builtin)->reads_state;
    return test ? test(inst) : builtins[inst->builtin].effects & FX_READS;
}

bool ir_is_repeatable(const Inst *inst)
{
    if (inst->op != IR_BUILTIN)
        return op_info[inst->op].traits & OP_PURE;
    return !(builtins[inst->builtin].effects & FX_WRITES) && !reads_state(inst) &&
           inst->next->op != IR_RESULT;
}

bool ir_is_removable(const Inst *inst)
{
    if (inst->op != IR_BUILTIN)
        return !(op_info[inst->op].traits & OP_KEPT) && !inst->assumes && !ir_may_fault(inst);
    return !(builtins[inst->builtin].effects & FX_WRITES) && !inst->assumes && !ir_may_fault(inst);
}

/* Such a window is its tuple, or else faults. */
static bool is_window_on_array(const Inst *inst)
{
    return inst->op == IR_WINDOW &&
           type_is(ir_operand_type(inst, 0), TY_ARRAY | TY_OM | TY_NUMBER) &&
           type_is(ir_operand_type(inst, 1), TY_SMALL | TY_ABSENT) &&
           type_is(ir_operand_type(inst, 2), TY_SMALL | TY_ABSENT);
}

Inst *ir_container_of(const Inst *inst)
{
    if (inst->op == IR_RESULT && ir_operand(inst, 0)->op == IR_ENTRY)
        inst = ir_operand(inst, 0);
    InstTest *gives_element =
        inst->op == IR_BUILTIN ? descriptor_of(inst->builtin)->gives_element : NULL;
    bool is_element = inst->op == IR_ITEM || inst->op == IR_ENTRY || inst->op == IR_FIELD ||
                      (gives_element && gives_element(inst));
    return is_element || is_window_on_array(inst) ? ir_operand(inst, 0) : NULL;
}

Inst *ir_record_of(const Inst *inst, size_t *index)
{
    if ((!ir_is_builtin(inst, BI_COMPONENT) && !ir_builtin_has(inst, SELECTS)) || inst->records)
        return NULL;
    const Inst *key = ir_operand(inst, 1);
    if (key->op != IR_WORD || !setl_is_small(key->word) || setl_small_value(key->word) < 1)
        return NULL;
    *index = (size_t)setl_small_value(key->word) - 1;
    return ir_operand(inst, 0);
}

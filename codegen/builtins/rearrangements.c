#include "codegen/builtins/rearrangements.h"

#include "codegen/builtins/subject.h"

static bool add_item(Rearrangement *found, const Inst *inst, uint32_t operand, int64_t index)
{
    if (found->count == MAX_SHORT_FORMER)
        return false;
    found->may_fault |= index != WHOLE_OPERAND && operand_may_be(inst, operand, TY_OM);
    found->items[found->count++] = (ItemSource){operand, (int32_t)index};
    return true;
}

/* It may be om only where that is a fault. */
static bool is_record_or_fault(const Inst *inst, uint32_t operand)
{
    bool takes_om = inst->builtin == BI_ACCUMULATE || inst->builtin == BI_CLASSIC_SLICE;
    return ir_operand_type(inst, operand)->width &&
           operand_is(inst, operand, takes_om ? TY_TUPLE : TY_TUPLE | TY_OM);
}

/* One variant only, so that a list that grows in a loop is seen to be one in its second round. */
static bool add_record(Rearrangement *found, const Inst *inst, uint32_t operand)
{
    const Type *record = ir_operand_type(inst, operand);
    if (!is_record_or_fault(inst, operand) || type_variant_count(record) > 1 ||
        type_may_be(type_part(record, record->width - 1), TY_OM))
        return false;
    for (int64_t i = 0; i < record->width; i++)
        if (!add_item(found, inst, operand, i))
            return false;
    return true;
}

static bool add_repetition(Rearrangement *found, const Inst *inst, uint32_t operand)
{
    int64_t times;
    if (!type_is_constant(ir_operand_type(inst, !operand), &times) || times < 1)
        return false;
    while (times--)
        if (!add_record(found, inst, operand))
            return false;
    return true;
}

static bool add_reversal(Rearrangement *found, const Inst *inst)
{
    if (!add_record(found, inst, 0))
        return false;
    for (size_t i = 0; i < found->count; i++)
        found->items[i].index = (int32_t)(found->count - 1 - i);
    return true;
}

/* The classic dialect gives a length where the standard one gives the last index. */
static bool add_slice(Rearrangement *found, const Inst *inst)
{
    const Type *record = ir_operand_type(inst, 0);
    bool is_open = ir_is_word(ir_operand(inst, 2), SETL_ABSENT);
    int64_t first = 1, last = record->width;
    if (!is_record_or_fault(inst, 0) || record->width > MAX_SHORT_FORMER ||
        (!ir_is_word(ir_operand(inst, 1), SETL_ABSENT) &&
         !type_is_constant(ir_operand_type(inst, 1), &first)) ||
        (!is_open && !type_is_constant(ir_operand_type(inst, 2), &last)))
        return false;
    if (first < 1 || first > record->width || last < 1 || last > record->width)
        return false;
    last += inst->builtin == BI_CLASSIC_SLICE && !is_open ? first - 1 : 0;
    for (int64_t index = first; index <= last; index++)
        add_item(found, inst, 0, index - 1);
    found->may_be_shorter = type_may_be(type_part(record, (size_t)last - 1), TY_OM);
    return first <= last && last <= record->width;
}

bool find_rearrangement(const Inst *inst, Rearrangement *found)
{
    found->count = 0;
    found->may_fault = found->may_be_shorter = false;
    if (inst->op != IR_BUILTIN || inst->assumes)
        return false;
    switch (inst->builtin) {
    case BI_ADD:
    case BI_ACCUMULATE:
        return add_record(found, inst, 0) && add_record(found, inst, 1);
    case BI_MULTIPLY:
        return add_repetition(found, inst, !operand_may_be(inst, 0, TY_TUPLE));
    case BI_WITH:
        return add_record(found, inst, 0) && add_item(found, inst, 1, WHOLE_OPERAND);
    case BI_REVERSE:
        return add_reversal(found, inst);
    case BI_SLICE:
    case BI_CLASSIC_SLICE:
        return add_slice(found, inst);
    default:
        return false;
    }
}

const Type *rule_for_rearrangement(const Inst *inst)
{
    Rearrangement found;
    const Type *parts[MAX_SHORT_FORMER];
    if (!find_rearrangement(inst, &found) || found.may_be_shorter)
        return NULL;
    for (size_t i = 0; i < found.count; i++) {
        ItemSource source = found.items[i];
        const Type *operand = ir_operand_type(inst, source.operand);
        parts[i] =
            source.index == WHOLE_OPERAND ? operand : type_part(operand, (size_t)source.index);
    }
    return type_of_record(parts, found.count);
}

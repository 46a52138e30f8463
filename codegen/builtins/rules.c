/* The type and the value of a built-in's result, from its descriptor. */
#include "codegen/builtins/rules.h"

#include "codegen/builtins/rearrangements.h"
#include "codegen/ir/layouts.h"
#include "codegen/ir/range.h"

Range range_of_operation(BuiltinId builtin, Range a, Range b)
{
    const Descriptor *descriptor = descriptor_of(builtin);
    if (range_is_empty(a))
        return RANGE_EMPTY;
    if (descriptor->unary_range)
        return descriptor->unary_range(a);
    return descriptor->binary_range && !range_is_empty(b) ? descriptor->binary_range(a, b)
                                                          : RANGE_EMPTY;
}

static const Type *unassumed_result(const Given *given)
{
    const Builtin *row = &builtins[given->inst->builtin];
    const Descriptor *descriptor = descriptor_of(given->inst->builtin);
    if (row->effects & FX_STOPS)
        return type_of_kinds(0);
    const Type *result = rule_for_rearrangement(given->inst);
    if (!result && descriptor->type)
        result = descriptor->type(given);
    return result ? result : type_of_column(row->result);
}

const Type *rule_for_builtin(const Inst *inst)
{
    const Type *types[4];
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        types[i] = i < inst->uses.count ? assumed_operand_type(inst, i) : type_of_kinds(TY_ABSENT);
        if (!types[i]->kinds)
            return types[i];
    }
    const Type *result = unassumed_result(&(Given){inst, types[0], types[1], types[2], types[3]});
    if (inst->assumes == ASSUME_SMALL)
        return type_only(result, TY_SMALL | TY_BOOLEAN);
    if (inst->assumes == ASSUME_NUMBER)
        return type_meet(result, type_held_by(LAYOUT_REALS));
    return inst->assumes == ASSUME_REAL ? type_only(result, TY_REAL | TY_BOOLEAN) : result;
}

bool rule_refuses_om(const Inst *inst, size_t index)
{
    if (inst->op != IR_BUILTIN || inst->uses.count > 2)
        return false;
    const Descriptor *descriptor = descriptor_of(inst->builtin);
    uint32_t needed = index ? descriptor->needs.second : descriptor->needs.first;
    if (needed)
        return !(needed & TY_OM);
    if (!descriptor->unary_range && !descriptor->binary_range)
        return false;
    const Type *absent = type_of_kinds(TY_ABSENT), *types[] = {absent, absent};
    FOR_EACH (use, inst->uses)
        types[use_at] = use_at == index ? type_of_kinds(TY_OM) : use.type;
    return !unassumed_result(&(Given){inst, types[0], types[1], absent, absent})->kinds;
}

Inst *fold_builtin(IrModule *module, const Inst *inst)
{
    const Descriptor *descriptor = descriptor_of(inst->builtin);
    if (type_is(ir_operand_type(inst, 0), descriptor->keeps) ||
        (descriptor->changes_nothing && descriptor->changes_nothing(inst)))
        return ir_operand(inst, 0);
    return descriptor->fold ? descriptor->fold(module, inst) : NULL;
}

#include "codegen/ir/effects.h"

#include "codegen/ir/range.h"

bool ir_has_result(const Inst *inst)
{
    switch (inst->op) {
    case IR_SET:
    case IR_SET_GLOBAL:
    case IR_PUT_GLOBAL:
    case IR_LEND_GLOBAL:
    case IR_KEEP:
    case IR_REFRESH:
    case IR_RETAIN:
    case IR_RELEASE:
    case IR_SHOW:
    case IR_STEP:
    case IR_POLL:
        return false;
    default:
        return !(op_info[inst->op].traits & OP_ENDS);
    }
}

bool ir_consumes(const Inst *inst, size_t index)
{
    if (inst->op == IR_CALL)
        return inst->callee->parameters.items[index].is_owned;
    if (inst->op == IR_CALL_VALUE && inst->spreads)
        return false;
    if (inst->op != IR_BUILTIN)
        return op_info[inst->op].consumes >> (index < 31 ? index : 31) & 1;
    Passing passing = builtin_passing(inst->builtin, index);
    return passing == PASS_TAKE || passing == PASS_RW || passing == PASS_WR_REST;
}

static bool operand_is(const Inst *inst, size_t index, uint32_t kinds)
{
    return type_is(ir_operand_type(inst, index), kinds);
}

static bool operand_may_be(const Inst *inst, size_t index, uint32_t kinds)
{
    return type_may_be(ir_operand_type(inst, index), kinds);
}

static bool both_are(const Inst *inst, uint32_t kinds)
{
    return operand_is(inst, 0, kinds) && operand_is(inst, 1, kinds);
}

static bool is_map(const Inst *inst, size_t index)
{
    return operand_is(inst, index, TY_SET) && type_has_only_maps(ir_operand_type(inst, index));
}

/* Both dialects select from tuples and maps alike, given a key that cannot fault. */
static bool is_sure_selection(const Inst *inst)
{
    if (is_map(inst, 0))
        return !operand_may_be(inst, 1, TY_OM);
    return operand_is(inst, 0, TY_TUPLE) && operand_is(inst, 1, TY_SMALL) &&
           ir_operand_type(inst, 1)->range.low >= 1;
}

static bool selects_alike(const Inst *inst)
{
    return is_map(inst, 0) && is_sure_selection(inst);
}

static bool divisor_is_not_zero(const Inst *inst)
{
    return both_are(inst, TY_INTEGER) && !range_has(ir_operand_type(inst, 1)->range, 0);
}

BuiltinId ir_standard_builtin(const Inst *inst)
{
    BuiltinId own = inst->builtin;
    switch (own) {
    case BI_CLASSIC_WITH:
        return operand_is(inst, 0, TY_SET | TY_TUPLE) && !operand_may_be(inst, 1, TY_OM) ? BI_WITH
                                                                                         : own;
    case BI_CLASSIC_INSERT:
        return operand_is(inst, 0, TY_SET) && !operand_may_be(inst, 1, TY_OM) ? BI_WITH : own;
    case BI_CLASSIC_DIVIDE:
        return divisor_is_not_zero(inst) ? BI_DIV : own;
    case BI_CLASSIC_REMAINDER:
        return divisor_is_not_zero(inst) ? BI_REM : both_are(inst, TY_SET) ? BI_MOD : own;
    case BI_CLASSIC_NEGATE:
        return operand_is(inst, 0, TY_NUMBER) ? BI_NEGATE : own;
    case BI_CLASSIC_NOT:
        return operand_is(inst, 0, TY_BOOLEAN) ? BI_NOT : own;
    case BI_CLASSIC_APPLY:
        return selects_alike(inst) ? BI_APPLY : own;
    case BI_CLASSIC_STORE:
        return selects_alike(inst) ? BI_STORE : own;
    case BI_CLASSIC_IMAGE:
        return selects_alike(inst) ? BI_IMAGE : own;
    default:
        return own;
    }
}

static bool is_sure_sum(const Inst *inst)
{
    uint32_t om = inst->builtin == BI_ACCUMULATE ? TY_OM : 0;
    static const uint32_t families[] = {TY_NUMBER, TY_SET, TY_TUPLE, TY_STRING};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (operand_is(inst, 0, families[i] | om) && operand_is(inst, 1, families[i]))
            return true;
    return false;
}

static bool is_sure_builtin(const Inst *inst)
{
    switch (inst->builtin) {
    case BI_ADD:
    case BI_ACCUMULATE:
        return is_sure_sum(inst);
    case BI_SUBTRACT:
    case BI_MULTIPLY:
        return both_are(inst, TY_NUMBER) || both_are(inst, TY_SET);
    case BI_DIVIDE:
        return both_are(inst, TY_NUMBER) && !inst->block->function->module->may_set_intslash;
    case BI_MOD:
    case BI_MULTIPLY_MOD:
        return divisor_is_not_zero(inst) || both_are(inst, TY_SET);
    case BI_DIV:
    case BI_REM:
        return divisor_is_not_zero(inst);
    case BI_MAX:
    case BI_MIN:
    case BI_LESS_THAN:
    case BI_AT_MOST:
    case BI_GREATER_THAN:
    case BI_AT_LEAST:
        return both_are(inst, TY_NUMBER) || both_are(inst, TY_STRING);
    case BI_NEGATE:
    case BI_PLUS:
    case BI_ABS:
        return operand_is(inst, 0, TY_NUMBER);
    case BI_EVEN:
    case BI_ODD:
    case BI_BIT_NOT:
        return operand_is(inst, 0, TY_INTEGER);
    case BI_BOUND:
    case BI_FLOAT:
        return operand_is(inst, 0, TY_SMALL);
    case BI_BIT_AND:
    case BI_BIT_OR:
    case BI_BIT_XOR:
        return both_are(inst, TY_INTEGER);
    case BI_NOT:
    case BI_CONDITION:
        return operand_is(inst, 0, TY_BOOLEAN);
    case BI_AND:
    case BI_OR:
    case BI_IMPL:
        return both_are(inst, TY_BOOLEAN);
    case BI_SIZE:
    case BI_ITERABLE:
        return operand_is(inst, 0, TY_CONTAINER);
    case BI_ENTRIES:
        return operand_is(inst, 0, TY_TUPLE | TY_STRING);
    case BI_MEMBER:
    case BI_NOT_MEMBER:
        return operand_is(inst, 1, TY_SET | TY_TUPLE) || both_are(inst, TY_STRING);
    case BI_WITH:
        return operand_is(inst, 0, TY_SET | TY_TUPLE);
    case BI_LESS:
    case BI_ARB:
    case BI_FROM:
        return operand_is(inst, 0, TY_SET);
    case BI_COMMON_COUNT:
    case BI_DISJOINT:
    case BI_SUBSET:
    case BI_INCS:
        return both_are(inst, TY_SET);
    case BI_COMPONENT:
        return operand_is(inst, 0, TY_TUPLE | TY_OM);
    case BI_APPLY:
    case BI_CLASSIC_APPLY:
        return is_sure_selection(inst);
    case BI_STORE:
    case BI_IMAGE:
    case BI_IMAGE_WITH:
    case BI_IN_IMAGE:
        return is_map(inst, 0) && is_sure_selection(inst);
    case BI_DOMAIN:
    case BI_DOMAIN_FOR:
    case BI_RANGE:
    case BI_DOMAIN_SIZE:
    case BI_IN_DOMAIN:
        return is_map(inst, 0);
    default:
        return !(builtins[inst->builtin].effects & FX_FAULTS);
    }
}

bool ir_may_fault(const Inst *inst)
{
    switch (inst->op) {
    case IR_BUILTIN:
    case IR_TAKE:
    case IR_PUT:
        return !is_sure_builtin(inst);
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
    switch (inst->builtin) {
    case BI_DIVIDE:
        return inst->block->function->module->may_set_intslash;
    case BI_APPLY:
    case BI_STORE:
        return operand_may_be(inst, 0, TY_STRING) && operand_may_be(inst, 1, TY_STRING);
    default:
        return builtins[inst->builtin].effects & FX_READS;
    }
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
        return !(op_info[inst->op].traits & OP_KEPT) && !inst->assumes;
    return !(builtins[inst->builtin].effects & FX_WRITES) && !inst->assumes && !ir_may_fault(inst);
}

Inst *ir_container_of(const Inst *inst)
{
    if (inst->op == IR_RESULT && ir_operand(inst, 0)->op == IR_ENTRY)
        inst = ir_operand(inst, 0);
    if (inst->op == IR_ITEM || inst->op == IR_ENTRY || ir_is_builtin(inst, BI_COMPONENT))
        return ir_operand(inst, 0);
    /* A string's match and a classic remainder are made afresh. */
    if (ir_is_builtin(inst, BI_APPLY) && !operand_may_be(inst, 0, TY_STRING | TY_BITS))
        return ir_operand(inst, 0);
    if (ir_is_builtin(inst, BI_CLASSIC_APPLY) && operand_is(inst, 0, TY_TUPLE | TY_OM))
        return ir_operand(inst, 0);
    return NULL;
}

#include "codegen/builtins/expected_layout.h"

#include "codegen/builtins/descriptor.h"

/* What a tuple holds says most, unless that leaves the kind of number open. */
static const Type *telling_item(const Inst *access)
{
    if (ir_builtin_has(access, STORES | APPENDS) || access->op == IR_PUT) {
        const Type *held = type_item(access->type);
        bool is_open =
            type_may_be(held, TY_REAL) && type_may_be(held, TY_SMALL) && !type_is_mixture(held);
        const Type *given = ir_operand_type(access, ir_builtin_has(access, APPENDS) ? 1 : 2);
        return is_open ? given : held;
    }
    if (access->assumes && access->expected)
        return access->expected;
    return type_item(ir_operand_type(access, 0));
}

Layout expected_layout_of_list(const Inst *inst, const Type *item)
{
    Layout layout = likely_layout_for(item);
    return layout == LAYOUT_INT32 && inst->proposed ? (Layout)inst->proposed : layout;
}

Layout expected_layout_of(const Inst *inst, const Type *tuple)
{
    if (!tuple->width)
        return expected_layout_of_list(inst, type_item(tuple));
    return inst->proposed ? (Layout)inst->proposed : likely_layout(tuple);
}

Layout expected_layout(const Inst *access)
{
    if (access->records)
        return (Layout)access->records;
    const Type *tuple = ir_operand_type(access, 0);
    if (tuple->width)
        return expected_layout_of(access, tuple);
    return expected_layout_of_list(access, telling_item(access));
}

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

Layout expected_layout(const Inst *access)
{
    if (access->records)
        return (Layout)access->records;
    if (ir_operand_type(access, 0)->width)
        return likely_layout(ir_operand_type(access, 0));
    Layout layout = likely_layout_for(telling_item(access));
    return layout == LAYOUT_INT32 && access->proposed ? (Layout)access->proposed : layout;
}

/* Turns the classic `hd x` and `tl x` into the selection and the slice that they are on a tuple, so
 * that all that is known of those applies. On anything else they still run, and are sure to fault.
 */
#include "codegen/opt/passes.h"

static void spell_out(Inst *inst)
{
    Function *function = inst->block->function;
    Inst *test = ir_builtin_new(function, BI_IS_TUPLE, inst->site, OPERANDS(ir_operand(inst, 0)));
    test->type = type_of_kinds(TY_BOOLEAN);
    ir_fault_unless(inst, ir_insert_before(inst, test), true);

    bool is_head = inst->builtin == BI_CLASSIC_HEAD;
    inst->builtin = is_head ? BI_COMPONENT : BI_SLICE;
    ir_add_operand(function, inst, ir_small(function->module, is_head ? 1 : 2));
    if (!is_head)
        ir_add_operand(function, inst, ir_word(function->module, SETL_ABSENT));
}

/* From the last back, so that splitting a long block moves each instruction once. */
void spell_out_heads(Function *function)
{
    InstList found = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_builtin(inst, BI_CLASSIC_HEAD) || ir_is_builtin(inst, BI_CLASSIC_TAIL))
                PUSH(function->module->scratch, found, inst);
    for (size_t i = found.count; i--;)
        spell_out(found.items[i]);
    if (found.count)
        cfg_analyse(function);
}

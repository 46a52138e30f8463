/* Turns the classic `hd x` and `tl x` into the selection and the slice that they are on a tuple, so
 * that all that is known of those applies. On anything else they still run, and are sure to fault.
 */
#include "codegen/opt/passes.h"

static Inst *new_builtin(const Inst *model, BuiltinId builtin)
{
    Inst *operand = ir_operand(model, 0);
    Inst *inst = ir_builtin_new(model->block->function, builtin, model->site, 1, &operand);
    return inst;
}

static void spell_out(Inst *inst)
{
    Function *function = inst->block->function;
    Block *before = inst->block, *fault = ir_block_new(function);
    Inst *test = ir_insert_before(inst, new_builtin(inst, BI_IS_TUPLE));
    test->type = type_of_kinds(TY_BOOLEAN);
    ir_append(fault, new_builtin(inst, inst->builtin))->is_cold = true;
    ir_end_block(fault, ir_inst_new(function, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, 0, 1, &test), ir_split_before(inst),
                 fault);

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

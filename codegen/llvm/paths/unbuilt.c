/* Building a key that was left unbuilt, where a path or the runtime turns out to need it. */
#include "codegen/llvm/paths/path.h"

static bool has_unbuilt_item(const Inst *probe)
{
    FOR_EACH (item, probe->uses)
        if (ir_is_unbuilt(item.value))
            return true;
    return false;
}

bool build_operand(Lowering *lw, const Inst *user, size_t index)
{
    const Inst *probe = ir_operand(user, index);
    bool is_in_frame = ir_only_looks_at(user, index) && !has_unbuilt_item(probe);
    /* It is lowered here as the instruction that it stands for. */
    Inst model = *probe;
    model.op = is_in_frame ? IR_PROBE : IR_TUPLE;
    model.index = PROBE_IN_FRAME;
    model.is_borrowed = is_in_frame;
    lower_with_paths(lw, &model);
    return !is_in_frame;
}

LLVMValueRef owned_item(Lowering *lw, const Inst *pair, size_t index)
{
    const Use *use = &pair->uses.items[index];
    bool is_owned = ir_is_unbuilt(use->value) && build_operand(lw, pair, index);
    LLVMValueRef word = value_as(lw, use->value, REPR_WORD);
    if (!is_owned)
        retain(lw, word, encodings_of_use(use));
    return word;
}

void guard_item_defined(Path *p, const Inst *pair, size_t index)
{
    if (type_may_be(ir_operand_type(pair, index), TY_OM))
        guard(p, compare_to(p->lw, LLVMIntNE, value_as(p->lw, ir_operand(pair, index), REPR_WORD),
                            SETL_OM));
}

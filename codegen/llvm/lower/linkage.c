#include "codegen/llvm/lower/linkage.h"

void keep_within_module(const Lowering *lw, LLVMValueRef global)
{
    if (lw->unit->further_pieces)
        LLVMSetVisibility(global, LLVMHiddenVisibility);
    else if (lw->unit->tier == TIER_WHOLE)
        LLVMSetLinkage(global, LLVMInternalLinkage);
}

LLVMValueRef declare_function(Lowering *lw, const Function *function)
{
    const char *symbol =
        unit_function_symbol(lw->arena, lw->unit, function->routine->name, function->id);
    LLVMValueRef code = declare_code(lw, symbol, signature_of(lw, function), false);
    keep_within_module(lw, code);
    return lw->functions[function->id] = code;
}

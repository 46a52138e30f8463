/* Calls into the runtime. Each function is declared from its row, and each call is held to that. */
#include <stdlib.h>

#include "codegen/llvm/lower/lower.h"

static LLVMTypeRef machine_type(Lowering *lw, MachineType type)
{
    if (type == MACHINE_TWO_WORDS)
        return LLVMStructTypeInContext(lw->context, (LLVMTypeRef[]){lw->i64, lw->i64}, 2, false);
    const LLVMTypeRef types[] = {
        [MACHINE_VOID] = lw->none, [MACHINE_BYTE] = lw->i8,    [MACHINE_INT32] = lw->i32,
        [MACHINE_INT64] = lw->i64, [MACHINE_DOUBLE] = lw->f64, [MACHINE_POINTER] = lw->ptr,
    };
    return types[type];
}

static LLVMValueRef call_by_signature(Lowering *lw, const Signature *signature, size_t count,
                                      LLVMValueRef *arguments)
{
    LLVMTypeRef result = machine_type(lw, signature->result),
                types[COUNT_OF(signature->parameters)];
    unsigned arity = 0;
    bool agrees = true;
    for (; signature->parameters[arity] != MACHINE_VOID; arity++) {
        types[arity] = machine_type(lw, signature->parameters[arity]);
        agrees &= arity < count && LLVMTypeOf(arguments[arity]) == types[arity];
    }
    if (!agrees || count != arity) {
        fprintf(stderr, "internal error: a call of %s disagrees with its row\n", signature->symbol);
        abort();
    }
    LLVMValueRef code = LLVMGetNamedFunction(lw->llvm, signature->symbol);
    if (!code) {
        code = LLVMAddFunction(lw->llvm, signature->symbol,
                               LLVMFunctionType(result, types, arity, false));
        add_attribute(lw, code, "nounwind", NULL);
    }
    return call_code(lw, code, result, count, arguments);
}

LLVMValueRef call_runtime(Lowering *lw, SupportId id, size_t count, LLVMValueRef *arguments)
{
    return call_by_signature(lw, support_signature(id), count, arguments);
}

LLVMValueRef call_function_of(Lowering *lw, BuiltinId id, size_t count, LLVMValueRef *arguments)
{
    Signature signature = builtin_signature(id);
    return call_by_signature(lw, &signature, count, arguments);
}

LLVMValueRef runtime_data(Lowering *lw, SupportId id)
{
    return external_data(lw, support_signature(id)->symbol);
}

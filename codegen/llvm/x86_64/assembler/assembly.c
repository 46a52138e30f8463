#include "codegen/llvm/x86_64/assembler/assembly.h"

#include <string.h>

unsigned bits_of(Assembly *a, LLVMValueRef value)
{
    LLVMTypeRef type = LLVMTypeOf(value);
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    if (kind == LLVMPointerTypeKind || kind == LLVMDoubleTypeKind)
        return WORD_BITS;
    unsigned bits = kind == LLVMIntegerTypeKind ? LLVMGetIntTypeWidth(type) : 0;
    bool is_usual = bits == WORD_BITS || bits == 1 || bits == 8 || bits == 16 || bits == 32;
    give_up_unless(a, is_usual);
    return is_usual ? bits : WORD_BITS;
}

bool is_real(LLVMValueRef value)
{
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMDoubleTypeKind;
}

int64_t stride_of(Assembly *a, LLVMValueRef address)
{
    LLVMValueRef steps = LLVMGetOperand(address, LLVMGetNumOperands(address) - 1);
    bool has_no_sign = LLVMIsAConstantInt(steps) && LLVMConstIntGetSExtValue(steps) >= 0;
    give_up_unless(a, LLVMGetNumOperands(address) == 2 &&
                          (has_no_sign || bits_of(a, steps) == WORD_BITS));
    return (int64_t)LLVMABISizeOfType(a->layout, LLVMGetGEPSourceElementType(address));
}

static Scalar scalar_of_expression(Assembly *a, LLVMValueRef expression)
{
    LLVMOpcode opcode = LLVMGetConstOpcode(expression);
    Scalar base = scalar_of(a, LLVMGetOperand(expression, 0));
    if (opcode == LLVMPtrToInt || opcode == LLVMIntToPtr)
        return base;
    if (opcode != LLVMGetElementPtr && opcode != LLVMSub) {
        give_up_unless(a, false);
        return base;
    }
    Scalar steps = scalar_of(a, LLVMGetOperand(expression, 1));
    base.number += steps.number * (opcode == LLVMSub ? -1 : stride_of(a, expression));
    give_up_unless(a, !steps.symbol && (!base.symbol || base.number == (int32_t)base.number));
    return base;
}

static Scalar scalar_of_real(LLVMValueRef constant)
{
    LLVMBool is_inexact;
    double real = LLVMConstRealGetDouble(constant, &is_inexact);
    Scalar scalar = {0};
    memcpy(&scalar.number, &real, sizeof real);
    return scalar;
}

Scalar scalar_of(Assembly *a, LLVMValueRef constant)
{
    switch (LLVMGetValueKind(constant)) {
    case LLVMFunctionValueKind:
    case LLVMGlobalVariableValueKind:
        return (Scalar){.symbol = image_symbol(&a->image, constant)};
    case LLVMConstantExprValueKind:
        give_up_unless(a, bits_of(a, constant) == WORD_BITS);
        return scalar_of_expression(a, constant);
    case LLVMConstantFPValueKind:
        bits_of(a, constant);
        return scalar_of_real(constant);
    case LLVMConstantIntValueKind:
        bits_of(a, constant);
        return (Scalar){.number =
                            a->has_given_up ? 0 : (int64_t)LLVMConstIntGetZExtValue(constant)};
    default:
        give_up_unless(a, LLVMIsAConstantPointerNull(constant) || LLVMIsUndef(constant));
        return (Scalar){0};
    }
}

void go_on_at_site(Assembly *a, uint32_t site)
{
    if (a->rows.count && a->rows.items[a->rows.count - 1].offset == a->code->size)
        a->rows.count--;
    if (site != (a->rows.count ? a->rows.items[a->rows.count - 1].site : 0))
        PUSH(a->image.arena, a->rows, (CodeRow){a->code->size, site});
}

void end_function(Assembly *a, LLVMValueRef function, uint32_t start)
{
    give_up_unless(a, LLVMGetFunctionCallConv(function) == LLVMCCallConv);
    Symbol *symbol = image_symbol(&a->image, function);
    symbol->section = SECTION_CODE;
    symbol->offset = start;
    symbol->size = a->code->size - start;
}

Passage next_passage(Passing *passing, bool is_for_real)
{
    if (!is_for_real && passing->words < X86_WORD_ARGUMENTS)
        return (Passage){AS_WORD, passing->words++};
    if (is_for_real && passing->reals < X86_REAL_ARGUMENTS)
        return (Passage){AS_REAL, passing->reals++};
    return (Passage){ON_STACK, passing->stacked++};
}

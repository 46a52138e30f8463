/* Both sides of a call. */
#include <string.h>

#include "codegen/llvm/x86_64/quick/frame.h"

void receive_arguments(Frame *f, LLVMValueRef function)
{
    Passing passing = {0};
    for (LLVMValueRef value = LLVMGetFirstParam(function); value; value = LLVMGetNextParam(value)) {
        give_up_unless(f->assembly, bits_of(f->assembly, value) == WORD_BITS);
        Passage passage = next_passage(&passing, is_real(value));
        if (passage.way == ON_STACK) {
            define_in_frame(f, value,
                            (int32_t)(X86_FIRST_STACK_ARGUMENT + passage.index * WORD_BYTES));
            continue;
        }
        if (passage.way == AS_REAL)
            x86_move_from_real(f->code, RAX, passage.index);
        x86_store(f->code, WORD_BYTES,
                  passage.way == AS_REAL ? RAX : x86_argument_registers[passage.index], RBP,
                  (int32_t)location_of(f, value).number);
    }
}

/* Gives the bytes that it has pushed. Pushing meets the protected page, however many they are. */
static int32_t pass_arguments(Frame *f, LLVMValueRef call)
{
    Passing passing = {0};
    LIST(LLVMValueRef) stacked = {0};
    for (unsigned i = 0, count = LLVMGetNumArgOperands(call); i < count; i++) {
        LLVMValueRef value = LLVMGetOperand(call, i);
        Passage passage = next_passage(&passing, is_real(value));
        if (passage.way == AS_WORD) {
            fetch(f, x86_argument_registers[passage.index], value);
        } else if (passage.way == AS_REAL) {
            fetch(f, R11, value);
            x86_move_to_real(f->code, passage.index, R11);
        } else {
            PUSH(f->arena, stacked, value);
        }
    }
    uint32_t padding = stacked.count % 2;
    if (padding)
        x86_push(f->code, RAX);
    for (uint32_t i = stacked.count; i--;) {
        fetch(f, R11, stacked.items[i]);
        x86_push(f->code, R11);
    }
    return (int32_t)((stacked.count + padding) * WORD_BYTES);
}

static void receive_pair(Frame *f, LLVMValueRef call)
{
    LLVMTypeRef type = LLVMTypeOf(call), word = LLVMInt64TypeInContext(LLVMGetTypeContext(type));
    give_up_unless(f->assembly, LLVMCountStructElementTypes(type) == 2 &&
                                    LLVMStructGetTypeAtIndex(type, 0) == word &&
                                    LLVMStructGetTypeAtIndex(type, 1) == word);
    int32_t pair = frame_room(f, (uint64_t)2 * WORD_BYTES, WORD_BYTES);
    x86_store(f->code, WORD_BYTES, RAX, RBP, pair);
    x86_store(f->code, WORD_BYTES, RDX, RBP, pair + WORD_BYTES);
    define_in_frame(f, call, pair);
}

static void receive_result(Frame *f, LLVMValueRef call)
{
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(call));
    if (kind == LLVMStructTypeKind) {
        receive_pair(f, call);
    } else if (kind != LLVMVoidTypeKind) {
        if (kind == LLVMDoubleTypeKind)
            x86_move_from_real(f->code, RAX, 0);
        x86_keep_bits(f->code, bits_of(f->assembly, call));
        define(f, call, (Location){.kind = IN_RAX});
    }
}

void assemble_call(Frame *f, LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (LLVMIsAFunction(callee) && LLVMGetIntrinsicID(callee)) {
        size_t length;
        give_up_unless(f->assembly, strcmp(LLVMGetValueName2(callee, &length), "llvm.trap") == 0);
        x86_trap(f->code);
        return;
    }
    give_up_unless(f->assembly, LLVMGetInstructionCallConv(call) == LLVMCCallConv);
    int32_t pushed = pass_arguments(f, call);
    Location code = location_of(f, callee);
    if (code.kind == IS_SYMBOL && !code.number) {
        x86_call_symbol(f->code, code.symbol);
    } else {
        fetch_from(f, RAX, code);
        x86_call(f->code, RAX);
    }
    x86_move_address(f->code, RSP, RSP, pushed);
    receive_result(f, call);
}

void assemble_return(Frame *f, LLVMValueRef inst)
{
    if (LLVMGetNumOperands(inst)) {
        LLVMValueRef value = LLVMGetOperand(inst, 0);
        bits_of(f->assembly, value);
        fetch(f, RAX, value);
        if (is_real(value))
            x86_move_to_real(f->code, 0, RAX);
    }
    x86_return(f->code);
}

/* Both sides of a call, by C's convention, which hot code follows too. */
#include <string.h>

#include "codegen/llvm/quick/assembly.h"

/* How many arguments so far go each way. */
typedef struct {
    unsigned words, reals, stacked;
} Passing;

typedef struct {
    enum { AS_WORD, AS_REAL, ON_STACK } way;
    unsigned index;
} Passage;

static Passage next_passage(Passing *passing, LLVMValueRef value)
{
    if (!is_real(value) && passing->words < X86_WORD_ARGUMENTS)
        return (Passage){AS_WORD, passing->words++};
    if (is_real(value) && passing->reals < X86_REAL_ARGUMENTS)
        return (Passage){AS_REAL, passing->reals++};
    return (Passage){ON_STACK, passing->stacked++};
}

void receive_arguments(Assembly *a, LLVMValueRef function)
{
    Passing passing = {0};
    for (LLVMValueRef value = LLVMGetFirstParam(function); value; value = LLVMGetNextParam(value)) {
        give_up_unless(a, bits_of(a, value) == WORD_BITS);
        Passage passage = next_passage(&passing, value);
        if (passage.way == ON_STACK) {
            define_in_frame(a, value,
                            (int32_t)(X86_FIRST_STACK_ARGUMENT + passage.index * WORD_BYTES));
            continue;
        }
        if (passage.way == AS_REAL)
            x86_move_from_real(a->code, RAX, passage.index);
        x86_store(a->code, WORD_BYTES,
                  passage.way == AS_REAL ? RAX : x86_argument_registers[passage.index], RBP,
                  (int32_t)location_of(a, value).number);
    }
}

/* Gives the bytes that it has pushed. Pushing meets the protected page, however many they are. */
static int32_t pass_arguments(Assembly *a, LLVMValueRef call)
{
    Passing passing = {0};
    LIST(LLVMValueRef) stacked = {0};
    for (unsigned i = 0, count = LLVMGetNumArgOperands(call); i < count; i++) {
        LLVMValueRef value = LLVMGetOperand(call, i);
        Passage passage = next_passage(&passing, value);
        if (passage.way == AS_WORD) {
            fetch(a, x86_argument_registers[passage.index], value);
        } else if (passage.way == AS_REAL) {
            fetch(a, R11, value);
            x86_move_to_real(a->code, passage.index, R11);
        } else {
            PUSH(a->frame.arena, stacked, value);
        }
    }
    uint32_t padding = stacked.count % 2;
    if (padding)
        x86_push(a->code, RAX);
    for (uint32_t i = stacked.count; i--;) {
        fetch(a, R11, stacked.items[i]);
        x86_push(a->code, R11);
    }
    return (int32_t)((stacked.count + padding) * WORD_BYTES);
}

static void receive_pair(Assembly *a, LLVMValueRef call)
{
    LLVMTypeRef type = LLVMTypeOf(call), word = LLVMInt64TypeInContext(LLVMGetTypeContext(type));
    give_up_unless(a, LLVMCountStructElementTypes(type) == 2 &&
                          LLVMStructGetTypeAtIndex(type, 0) == word &&
                          LLVMStructGetTypeAtIndex(type, 1) == word);
    int32_t pair = frame_room(a, (uint64_t)2 * WORD_BYTES, WORD_BYTES);
    x86_store(a->code, WORD_BYTES, RAX, RBP, pair);
    x86_store(a->code, WORD_BYTES, RDX, RBP, pair + WORD_BYTES);
    define_in_frame(a, call, pair);
}

static void receive_result(Assembly *a, LLVMValueRef call)
{
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(call));
    if (kind == LLVMStructTypeKind) {
        receive_pair(a, call);
    } else if (kind != LLVMVoidTypeKind) {
        if (kind == LLVMDoubleTypeKind)
            x86_move_from_real(a->code, RAX, 0);
        x86_keep_bits(a->code, bits_of(a, call));
        define(a, call, (Location){.kind = IN_RAX});
    }
}

void assemble_call(Assembly *a, LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (LLVMIsAFunction(callee) && LLVMGetIntrinsicID(callee)) {
        size_t length;
        give_up_unless(a, strcmp(LLVMGetValueName2(callee, &length), "llvm.trap") == 0);
        x86_trap(a->code);
        return;
    }
    give_up_unless(a, LLVMGetInstructionCallConv(call) == LLVMCCallConv);
    int32_t pushed = pass_arguments(a, call);
    Location code = location_of(a, callee);
    if (code.kind == IS_SYMBOL && !code.number) {
        x86_call_symbol(a->code, code.symbol);
    } else {
        fetch_from(a, RAX, code);
        x86_call(a->code, RAX);
    }
    x86_move_address(a->code, RSP, RSP, pushed);
    receive_result(a, call);
}

void assemble_return(Assembly *a, LLVMValueRef inst)
{
    if (LLVMGetNumOperands(inst)) {
        LLVMValueRef value = LLVMGetOperand(inst, 0);
        bits_of(a, value);
        fetch(a, RAX, value);
        if (is_real(value))
            x86_move_to_real(a->code, 0, RAX);
    }
    x86_return(a->code);
}

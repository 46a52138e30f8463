/* Where each value is. Those that stay within a block share slots with those of other blocks. */
#include <string.h>

#include "codegen/llvm/quick/assembly.h"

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
    give_up_unless(a, LLVMGetNumOperands(address) == 2 &&
                          bits_of(a, LLVMGetOperand(address, 1)) == WORD_BITS);
    return (int64_t)LLVMABISizeOfType(a->layout, LLVMGetGEPSourceElementType(address));
}

int32_t frame_room(Assembly *a, uint64_t bytes, uint32_t alignment)
{
    give_up_unless(a, alignment <= SECTION_ALIGNMENT);
    a->frame.bytes = (a->frame.bytes + bytes + alignment - 1) & -alignment;
    return -(int32_t)a->frame.bytes;
}

static Location *note_of(Assembly *a, LLVMValueRef value)
{
    return pointer_map_note(a->frame.arena, &a->frame.locations, value, sizeof(Location));
}

static Location location_of_expression(Assembly *a, LLVMValueRef expression)
{
    LLVMOpcode opcode = LLVMGetConstOpcode(expression);
    Location base = location_of(a, LLVMGetOperand(expression, 0));
    give_up_unless(a, bits_of(a, expression) == WORD_BITS);
    if (opcode == LLVMPtrToInt || opcode == LLVMIntToPtr)
        return base;
    if (opcode != LLVMGetElementPtr && opcode != LLVMSub) {
        give_up_unless(a, false);
        return base;
    }
    Location steps = location_of(a, LLVMGetOperand(expression, 1));
    base.number += steps.number * (opcode == LLVMSub ? -1 : stride_of(a, expression));
    give_up_unless(a, steps.kind == IS_NUMBER && base.number == (int32_t)base.number);
    return base;
}

static Location location_of_real(LLVMValueRef constant)
{
    LLVMBool is_inexact;
    double real = LLVMConstRealGetDouble(constant, &is_inexact);
    Location location = {.kind = IS_NUMBER};
    memcpy(&location.number, &real, sizeof real);
    return location;
}

/* One that is not yet defined will be, in a later block. */
static Location location_of_result(Assembly *a, LLVMValueRef value)
{
    Location *note = note_of(a, value);
    if (note->kind == UNPLACED) {
        bits_of(a, value);
        *note = (Location){IN_FRAME, .number = frame_room(a, WORD_BYTES, WORD_BYTES)};
    }
    return *note;
}

Location location_of(Assembly *a, LLVMValueRef value)
{
    if (value == a->frame.passed)
        return a->frame.passed_in;
    switch (LLVMGetValueKind(value)) {
    case LLVMInstructionValueKind:
    case LLVMArgumentValueKind:
        return location_of_result(a, value);
    case LLVMFunctionValueKind:
    case LLVMGlobalVariableValueKind:
        return (Location){IS_SYMBOL, .symbol = image_symbol(&a->image, value)};
    case LLVMConstantExprValueKind:
        return location_of_expression(a, value);
    case LLVMConstantFPValueKind:
        bits_of(a, value);
        return location_of_real(value);
    case LLVMConstantIntValueKind:
        bits_of(a, value);
        return (Location){IS_NUMBER,
                          .number = a->has_given_up ? 0 : (int64_t)LLVMConstIntGetZExtValue(value)};
    default:
        give_up_unless(a, LLVMIsAConstantPointerNull(value) || LLVMIsUndef(value));
        return (Location){.kind = IS_NUMBER};
    }
}

void fetch_from(Assembly *a, Register to, Location location)
{
    switch (location.kind) {
    case IS_SYMBOL:
        x86_move_symbol(a->code, to, location.symbol);
        x86_move_address(a->code, to, to, (int32_t)location.number);
        break;
    case IS_FRAME_ADDRESS:
        x86_move_address(a->code, to, RBP, (int32_t)location.number);
        break;
    case IN_FRAME:
        x86_load(a->code, WORD_BYTES, to, RBP, (int32_t)location.number);
        break;
    case IN_RAX:
        x86_move(a->code, to, RAX);
        break;
    case IN_FLAGS:
        x86_move_flag(a->code, to, (Condition)location.number);
        break;
    default:
        x86_move_number(a->code, to, location.number);
    }
}

void fetch(Assembly *a, Register to, LLVMValueRef value)
{
    fetch_from(a, to, location_of(a, value));
}

Condition fetch_truth(Assembly *a, LLVMValueRef truth)
{
    Location location = location_of(a, truth);
    if (location.kind == IN_FLAGS)
        return (Condition)location.number;
    fetch_from(a, RAX, location);
    x86_keep_bits(a->code, 1);
    return IF_NOT_EQUAL;
}

static bool stays_in_block(const Assembly *a, LLVMUseRef use)
{
    for (; use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMGetInstructionParent(user) != a->frame.block || LLVMIsAPHINode(user))
            return false;
    }
    return true;
}

static int32_t slot_for_block(Assembly *a)
{
    Slots *free = &a->frame.free_slots;
    int32_t slot = free->count ? free->items[--free->count] : frame_room(a, WORD_BYTES, WORD_BYTES);
    PUSH(a->frame.arena, a->frame.slots_of_block, slot);
    return slot;
}

void free_slots_of_block(Assembly *a)
{
    FOR_EACH (slot, a->frame.slots_of_block)
        PUSH(a->frame.arena, a->frame.free_slots, slot);
    a->frame.slots_of_block.count = 0;
}

static void keep(Assembly *a, LLVMValueRef value, Location location)
{
    Location *note = note_of(a, value);
    if (note->kind == UNPLACED && location.kind < IN_FRAME) {
        *note = location;
        return;
    }
    if (note->kind == UNPLACED)
        *note = (Location){IN_FRAME, .number = stays_in_block(a, LLVMGetFirstUse(value))
                                                   ? slot_for_block(a)
                                                   : frame_room(a, WORD_BYTES, WORD_BYTES)};
    fetch_from(a, RAX, location);
    x86_store(a->code, WORD_BYTES, RAX, RBP, (int32_t)note->number);
}

void define(Assembly *a, LLVMValueRef value, Location location)
{
    LLVMUseRef use = LLVMGetFirstUse(value);
    if (use && LLVMGetUser(use) == a->frame.next && !LLVMGetNextUse(use)) {
        a->frame.passed = value;
        a->frame.passed_in = location;
    } else if (use) {
        keep(a, value, location);
    }
}

/* For a value that has its own room there, and has not been asked for. */
void define_in_frame(Assembly *a, LLVMValueRef value, int32_t offset)
{
    *note_of(a, value) = (Location){IN_FRAME, .number = offset};
}

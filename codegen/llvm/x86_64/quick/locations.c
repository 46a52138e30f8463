/* Where each value is. Those that stay within a block share slots with those of other blocks. */
#include "codegen/llvm/x86_64/quick/frame.h"

int32_t frame_room(Frame *f, uint64_t bytes, uint32_t alignment)
{
    give_up_unless(f->assembly, alignment <= SECTION_ALIGNMENT);
    f->bytes = (f->bytes + bytes + alignment - 1) & -alignment;
    return -(int32_t)f->bytes;
}

static Location *note_of(Frame *f, LLVMValueRef value)
{
    return pointer_map_note(f->arena, &f->locations, value, sizeof(Location));
}

/* One that is not yet defined will be, in a later block. */
static Location location_of_result(Frame *f, LLVMValueRef value)
{
    Location *note = note_of(f, value);
    if (note->kind == UNPLACED) {
        bits_of(f->assembly, value);
        *note = (Location){IN_FRAME, .number = frame_room(f, WORD_BYTES, WORD_BYTES)};
    }
    return *note;
}

Location location_of(Frame *f, LLVMValueRef value)
{
    if (value == f->passed)
        return f->passed_in;
    LLVMValueKind kind = LLVMGetValueKind(value);
    if (kind == LLVMInstructionValueKind || kind == LLVMArgumentValueKind)
        return location_of_result(f, value);
    Scalar scalar = scalar_of(f->assembly, value);
    return (Location){scalar.symbol ? IS_SYMBOL : IS_NUMBER, scalar.number, scalar.symbol};
}

void fetch_from(Frame *f, Register to, Location location)
{
    switch (location.kind) {
    case IS_SYMBOL:
        x86_move_symbol(f->code, to, location.symbol);
        x86_move_address(f->code, to, to, (int32_t)location.number);
        break;
    case IS_FRAME_ADDRESS:
        x86_move_address(f->code, to, RBP, (int32_t)location.number);
        break;
    case IN_FRAME:
        x86_load(f->code, WORD_BYTES, to, RBP, (int32_t)location.number);
        break;
    case IN_RAX:
        x86_move(f->code, to, RAX);
        break;
    case IN_FLAGS:
        x86_move_flag(f->code, to, (Condition)location.number);
        break;
    default:
        x86_move_number(f->code, to, location.number);
    }
}

void fetch(Frame *f, Register to, LLVMValueRef value)
{
    fetch_from(f, to, location_of(f, value));
}

Condition fetch_truth(Frame *f, LLVMValueRef truth)
{
    Location location = location_of(f, truth);
    if (location.kind == IN_FLAGS)
        return (Condition)location.number;
    fetch_from(f, RAX, location);
    x86_keep_bits(f->code, 1);
    return IF_NOT_EQUAL;
}

static bool stays_in_block(const Frame *f, LLVMUseRef use)
{
    for (; use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMGetInstructionParent(user) != f->block || LLVMIsAPHINode(user))
            return false;
    }
    return true;
}

static int32_t slot_for_block(Frame *f)
{
    Slots *free = &f->free_slots;
    int32_t slot = free->count ? free->items[--free->count] : frame_room(f, WORD_BYTES, WORD_BYTES);
    PUSH(f->arena, f->slots_of_block, slot);
    return slot;
}

void free_slots_of_block(Frame *f)
{
    FOR_EACH (slot, f->slots_of_block)
        PUSH(f->arena, f->free_slots, slot);
    f->slots_of_block.count = 0;
}

static void keep(Frame *f, LLVMValueRef value, Location location)
{
    Location *note = note_of(f, value);
    if (note->kind == UNPLACED && location.kind < IN_FRAME) {
        *note = location;
        return;
    }
    if (note->kind == UNPLACED)
        *note = (Location){IN_FRAME, .number = stays_in_block(f, LLVMGetFirstUse(value))
                                                   ? slot_for_block(f)
                                                   : frame_room(f, WORD_BYTES, WORD_BYTES)};
    fetch_from(f, RAX, location);
    x86_store(f->code, WORD_BYTES, RAX, RBP, (int32_t)note->number);
}

void define(Frame *f, LLVMValueRef value, Location location)
{
    LLVMUseRef use = LLVMGetFirstUse(value);
    if (use && LLVMGetUser(use) == f->next && !LLVMGetNextUse(use)) {
        f->passed = value;
        f->passed_in = location;
    } else if (use) {
        keep(f, value, location);
    }
}

/* For a value that has its own room there, and has not been asked for. */
void define_in_frame(Frame *f, LLVMValueRef value, int32_t offset)
{
    *note_of(f, value) = (Location){IN_FRAME, .number = offset};
}

/* Arithmetic, comparisons, conversions and accesses to memory. */
#include "codegen/llvm/x86_64/quick/frame.h"

static const Location in_rax = {.kind = IN_RAX};

static void fetch_both(Frame *f, LLVMValueRef inst)
{
    fetch(f, RCX, LLVMGetOperand(inst, 1));
    fetch(f, RAX, LLVMGetOperand(inst, 0));
}

static Location arithmetic(Frame *f, LLVMValueRef inst, LLVMOpcode opcode)
{
    unsigned bits = bits_of(f->assembly, inst);
    fetch_both(f, inst);
    give_up_unless(f->assembly,
                   x86_arithmetic(f->code, opcode) && (opcode != LLVMAShr || bits == WORD_BITS));
    x86_keep_bits(f->code, bits);
    return in_rax;
}

static Location comparison(Frame *f, LLVMValueRef inst)
{
    LLVMIntPredicate predicate = LLVMGetICmpPredicate(inst);
    give_up_unless(f->assembly, bits_of(f->assembly, LLVMGetOperand(inst, 0)) == WORD_BITS ||
                                    predicate < LLVMIntSGT);
    fetch_both(f, inst);
    x86_compare(f->code);
    return (Location){IN_FLAGS, .number = x86_condition(predicate)};
}

static Location selection(Frame *f, LLVMValueRef inst)
{
    bits_of(f->assembly, inst);
    fetch(f, RCX, LLVMGetOperand(inst, 1));
    fetch(f, RDX, LLVMGetOperand(inst, 2));
    Condition condition = fetch_truth(f, LLVMGetOperand(inst, 0));
    x86_move(f->code, RAX, RDX);
    x86_move_if(f->code, condition, RAX, RCX);
    return in_rax;
}

static Location conversion(Frame *f, LLVMValueRef inst, LLVMOpcode opcode)
{
    LLVMValueRef operand = LLVMGetOperand(inst, 0);
    unsigned from = bits_of(f->assembly, operand), to = bits_of(f->assembly, inst);
    fetch(f, RAX, operand);
    if (opcode == LLVMSIToFP) {
        give_up_unless(f->assembly, from == WORD_BITS);
        x86_real_of_integer(f->code);
    }
    x86_keep_bits(f->code, to);
    return in_rax;
}

static Location element_address(Frame *f, LLVMValueRef inst)
{
    int64_t stride = stride_of(f->assembly, inst);
    Location base = location_of(f, LLVMGetOperand(inst, 0));
    Location index = location_of(f, LLVMGetOperand(inst, 1));
    int64_t offset = (int64_t)(base.number + (uint64_t)index.number * stride);
    if (index.kind == IS_NUMBER && base.kind < IN_FRAME && offset == (int32_t)offset)
        return (Location){base.kind, offset, base.symbol};
    fetch_from(f, RDX, base);
    fetch_from(f, RAX, index);
    if (stride != 1) {
        x86_move_number(f->code, RCX, stride);
        x86_arithmetic(f->code, LLVMMul);
    }
    x86_move(f->code, RCX, RDX);
    x86_arithmetic(f->code, LLVMAdd);
    return in_rax;
}

typedef struct {
    Register base;
    int32_t offset;
    unsigned bytes;
} Access;

static Access access_to(Frame *f, LLVMValueRef inst, LLVMValueRef pointer, LLVMValueRef value)
{
    give_up_unless(f->assembly, LLVMGetOrdering(inst) == LLVMAtomicOrderingNotAtomic);
    Location location = location_of(f, pointer);
    unsigned bytes = (bits_of(f->assembly, value) + 7) / 8;
    if (location.kind == IS_FRAME_ADDRESS)
        return (Access){RBP, (int32_t)location.number, bytes};
    fetch_from(f, RCX, location);
    return (Access){RCX, 0, bytes};
}

static Location loaded(Frame *f, LLVMValueRef inst)
{
    Access access = access_to(f, inst, LLVMGetOperand(inst, 0), inst);
    x86_load(f->code, access.bytes, RAX, access.base, access.offset);
    return in_rax;
}

static Location stored(Frame *f, LLVMValueRef inst)
{
    LLVMValueRef value = LLVMGetOperand(inst, 0);
    Access access = access_to(f, inst, LLVMGetOperand(inst, 1), value);
    fetch(f, RAX, value);
    x86_store(f->code, access.bytes, RAX, access.base, access.offset);
    return in_rax;
}

static Location local_memory(Frame *f, LLVMValueRef inst)
{
    Location count = location_of(f, LLVMGetOperand(inst, 0));
    give_up_unless(f->assembly, count.kind == IS_NUMBER && count.number == 1);
    uint64_t bytes = LLVMABISizeOfType(f->assembly->layout, LLVMGetAllocatedType(inst));
    return (Location){IS_FRAME_ADDRESS, .number = frame_room(f, bytes, LLVMGetAlignment(inst))};
}

/* The only aggregates are the pairs of words that calls give. */
static Location half_of_pair(Frame *f, LLVMValueRef inst)
{
    Location pair = location_of(f, LLVMGetOperand(inst, 0));
    give_up_unless(f->assembly, pair.kind == IN_FRAME);
    return (Location){IN_FRAME,
                      .number = pair.number + (int64_t)LLVMGetIndices(inst)[0] * WORD_BYTES};
}

static Location result_of(Frame *f, LLVMValueRef inst, LLVMOpcode opcode)
{
    switch (opcode) {
    case LLVMGetElementPtr:
        return element_address(f, inst);
    case LLVMLoad:
        return loaded(f, inst);
    case LLVMStore:
        return stored(f, inst);
    case LLVMAlloca:
        return local_memory(f, inst);
    case LLVMICmp:
        return comparison(f, inst);
    case LLVMFCmp:
        bits_of(f->assembly, LLVMGetOperand(inst, 0));
        fetch_both(f, inst);
        give_up_unless(f->assembly, x86_compare_reals(f->code, LLVMGetFCmpPredicate(inst)));
        return in_rax;
    case LLVMSelect:
        return selection(f, inst);
    case LLVMExtractValue:
        return half_of_pair(f, inst);
    case LLVMZExt:
    case LLVMTrunc:
    case LLVMPtrToInt:
    case LLVMIntToPtr:
    case LLVMBitCast:
    case LLVMSIToFP:
        return conversion(f, inst, opcode);
    default:
        give_up_unless(f->assembly, LLVMIsABinaryOperator(inst));
        return f->assembly->has_given_up ? in_rax : arithmetic(f, inst, opcode);
    }
}

void assemble_operation(Frame *f, LLVMValueRef inst, LLVMOpcode opcode)
{
    define(f, inst, result_of(f, inst, opcode));
}

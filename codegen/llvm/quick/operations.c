/* Arithmetic, comparisons, conversions and accesses to memory. */
#include "codegen/llvm/quick/assembly.h"

static const Location in_rax = {.kind = IN_RAX};

static void fetch_both(Assembly *a, LLVMValueRef inst)
{
    fetch(a, RCX, LLVMGetOperand(inst, 1));
    fetch(a, RAX, LLVMGetOperand(inst, 0));
}

static Location arithmetic(Assembly *a, LLVMValueRef inst, LLVMOpcode opcode)
{
    unsigned bits = bits_of(a, inst);
    fetch_both(a, inst);
    give_up_unless(a, x86_arithmetic(a->code, opcode) && (opcode != LLVMAShr || bits == WORD_BITS));
    x86_keep_bits(a->code, bits);
    return in_rax;
}

static Location comparison(Assembly *a, LLVMValueRef inst)
{
    LLVMIntPredicate predicate = LLVMGetICmpPredicate(inst);
    give_up_unless(a, bits_of(a, LLVMGetOperand(inst, 0)) == WORD_BITS || predicate < LLVMIntSGT);
    fetch_both(a, inst);
    x86_compare(a->code);
    return (Location){IN_FLAGS, .number = x86_condition(predicate)};
}

static Location selection(Assembly *a, LLVMValueRef inst)
{
    bits_of(a, inst);
    fetch(a, RCX, LLVMGetOperand(inst, 1));
    fetch(a, RDX, LLVMGetOperand(inst, 2));
    Condition condition = fetch_truth(a, LLVMGetOperand(inst, 0));
    x86_move(a->code, RAX, RDX);
    x86_move_if(a->code, condition, RAX, RCX);
    return in_rax;
}

static Location conversion(Assembly *a, LLVMValueRef inst, LLVMOpcode opcode)
{
    LLVMValueRef operand = LLVMGetOperand(inst, 0);
    unsigned from = bits_of(a, operand), to = bits_of(a, inst);
    fetch(a, RAX, operand);
    if (opcode == LLVMSIToFP) {
        give_up_unless(a, from == WORD_BITS);
        x86_real_of_integer(a->code);
    }
    x86_keep_bits(a->code, to);
    return in_rax;
}

static Location element_address(Assembly *a, LLVMValueRef inst)
{
    int64_t stride = stride_of(a, inst);
    Location base = location_of(a, LLVMGetOperand(inst, 0));
    Location index = location_of(a, LLVMGetOperand(inst, 1));
    int64_t offset = (int64_t)(base.number + (uint64_t)index.number * stride);
    if (index.kind == IS_NUMBER && base.kind < IN_FRAME && offset == (int32_t)offset)
        return (Location){base.kind, offset, base.symbol};
    fetch_from(a, RDX, base);
    fetch_from(a, RAX, index);
    if (stride != 1) {
        x86_move_number(a->code, RCX, stride);
        x86_arithmetic(a->code, LLVMMul);
    }
    x86_move(a->code, RCX, RDX);
    x86_arithmetic(a->code, LLVMAdd);
    return in_rax;
}

typedef struct {
    Register base;
    int32_t offset;
    unsigned bytes;
} Access;

static Access access_to(Assembly *a, LLVMValueRef inst, LLVMValueRef pointer, LLVMValueRef value)
{
    give_up_unless(a, LLVMGetOrdering(inst) == LLVMAtomicOrderingNotAtomic);
    Location location = location_of(a, pointer);
    unsigned bytes = (bits_of(a, value) + 7) / 8;
    if (location.kind == IS_FRAME_ADDRESS)
        return (Access){RBP, (int32_t)location.number, bytes};
    fetch_from(a, RCX, location);
    return (Access){RCX, 0, bytes};
}

static Location loaded(Assembly *a, LLVMValueRef inst)
{
    Access access = access_to(a, inst, LLVMGetOperand(inst, 0), inst);
    x86_load(a->code, access.bytes, RAX, access.base, access.offset);
    return in_rax;
}

static Location stored(Assembly *a, LLVMValueRef inst)
{
    LLVMValueRef value = LLVMGetOperand(inst, 0);
    Access access = access_to(a, inst, LLVMGetOperand(inst, 1), value);
    fetch(a, RAX, value);
    x86_store(a->code, access.bytes, RAX, access.base, access.offset);
    return in_rax;
}

static Location local_memory(Assembly *a, LLVMValueRef inst)
{
    Location count = location_of(a, LLVMGetOperand(inst, 0));
    give_up_unless(a, count.kind == IS_NUMBER && count.number == 1);
    uint64_t bytes = LLVMABISizeOfType(a->layout, LLVMGetAllocatedType(inst));
    return (Location){IS_FRAME_ADDRESS, .number = frame_room(a, bytes, LLVMGetAlignment(inst))};
}

/* The only aggregates are the pairs of words that calls give. */
static Location half_of_pair(Assembly *a, LLVMValueRef inst)
{
    Location pair = location_of(a, LLVMGetOperand(inst, 0));
    give_up_unless(a, pair.kind == IN_FRAME);
    return (Location){IN_FRAME,
                      .number = pair.number + (int64_t)LLVMGetIndices(inst)[0] * WORD_BYTES};
}

static Location result_of(Assembly *a, LLVMValueRef inst, LLVMOpcode opcode)
{
    switch (opcode) {
    case LLVMGetElementPtr:
        return element_address(a, inst);
    case LLVMLoad:
        return loaded(a, inst);
    case LLVMStore:
        return stored(a, inst);
    case LLVMAlloca:
        return local_memory(a, inst);
    case LLVMICmp:
        return comparison(a, inst);
    case LLVMFCmp:
        bits_of(a, LLVMGetOperand(inst, 0));
        fetch_both(a, inst);
        give_up_unless(a, x86_compare_reals(a->code, LLVMGetFCmpPredicate(inst)));
        return in_rax;
    case LLVMSelect:
        return selection(a, inst);
    case LLVMExtractValue:
        return half_of_pair(a, inst);
    case LLVMZExt:
    case LLVMTrunc:
    case LLVMPtrToInt:
    case LLVMIntToPtr:
    case LLVMBitCast:
    case LLVMSIToFP:
        return conversion(a, inst, opcode);
    default:
        give_up_unless(a, LLVMIsABinaryOperator(inst));
        return a->has_given_up ? in_rax : arithmetic(a, inst, opcode);
    }
}

void assemble_operation(Assembly *a, LLVMValueRef inst, LLVMOpcode opcode)
{
    define(a, inst, result_of(a, inst, opcode));
}

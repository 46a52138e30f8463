/* Sifting the members of a mask; runtime/set/sift.h says what that gives. */
#include "codegen/llvm/paths/masks.h"
#include "runtime/set/sift.h"

static unsigned how_of(const Path *p)
{
    return (unsigned)setl_small_value(ir_operand(p->inst, p->count - 1)->word);
}

/* Goes to `declined` unless the operand has one of these encodings. */
static LLVMValueRef require(Path *p, size_t index, uint32_t encodings, LLVMBasicBlockRef declined)
{
    Operand *operand = &p->operands[index];
    LLVMValueRef word = word_of(p, index);
    go_on_if(p->lw, has_encoding(p->lw, word, operand->encodings, encodings), declined, false);
    return word;
}

static LLVMValueRef bias_of(Path *p, size_t index)
{
    return mask_bias(p->lw, word_of(p, index), p->operands[index].encodings);
}

static bool yield_sifted(Path *p, LLVMValueRef kept, LLVMBasicBlockRef declined)
{
    Lowering *lw = p->lw;
    Join join = {0};
    LLVMValueRef mask =
        binary(lw, LLVMAnd, word_of(p, 0), binary_by(lw, LLVMOr, kept, MASK_TAG_BITS));
    join_add(lw, &join, may_have(p, 0, AS_SIGNED_MASK) ? canonical_mask(lw, mask) : mask);
    go_on_in(lw, declined);
    join_add(lw, &join, constant(lw, SETL_OM));
    return yield(p, join_finish(lw, &join), REPR_WORD);
}

static LLVMValueRef bits_below(Lowering *lw, LLVMValueRef position)
{
    LLVMValueRef from = call_intrinsic(lw, "llvm.smax", VALUES(position, constant(lw, 0)));
    return choose(lw, compare_to(lw, LLVMIntULT, from, 64),
                  negation(lw, binary(lw, LLVMShl, constant(lw, UINT64_MAX), from)),
                  constant(lw, UINT64_MAX));
}

bool sift_by_bound(Path *p)
{
    Lowering *lw = p->lw;
    unsigned how = how_of(p);
    LLVMBasicBlockRef declined = add_block(lw, "declined");
    require(p, 0, AS_MASK, declined);
    LLVMValueRef bound = binary_by(lw, LLVMAShr, require(p, 1, AS_SMALL, declined), 1);
    LLVMValueRef position = binary(lw, LLVMAdd, bound, bias_of(p, 0));
    LLVMValueRef below = bits_below(lw, position);
    LLVMValueRef through = bits_below(lw, binary_by(lw, LLVMAdd, position, 1));
    /* Each side where the verdict changes flips the bits below it. */
    LLVMValueRef kept = constant(lw, how & SIFT_ABOVE ? UINT64_MAX : 0);
    if (!(how & SIFT_ABOVE) != !(how & SIFT_AT))
        kept = binary(lw, LLVMXor, kept, through);
    if (!(how & SIFT_AT) != !(how & SIFT_BELOW))
        kept = binary(lw, LLVMXor, kept, below);
    return yield_sifted(p, kept, declined);
}

/* By any distance, to the left if that is negative. */
static LLVMValueRef shifted_right(Lowering *lw, LLVMValueRef bits, LLVMValueRef distance)
{
    LLVMValueRef back = LLVMBuildNeg(lw->builder, distance, "");
    LLVMValueRef left = choose(lw, compare_to(lw, LLVMIntULT, back, 64),
                               binary(lw, LLVMShl, bits, back), constant(lw, 0));
    return choose(lw, compare_to(lw, LLVMIntULT, distance, 64),
                  binary(lw, LLVMLShr, bits, distance), left);
}

/* Leaves to the runtime a set Object that has enough members. */
static void pass_on_many_bits(Path *p, LLVMBasicBlockRef declined)
{
    Lowering *lw = p->lw;
    LLVMValueRef set = word_of(p, 0);
    LLVMBasicBlockRef no_object = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, set, p->operands[0].encodings, AS_SET), no_object, false);
    go_on_if(lw, compare_to(lw, LLVMIntUGE, size_of_object(lw, set, AS_SET), SIFTED_BITS_MIN),
             declined, false);
    LLVMBuildBr(lw->builder, miss_of(p));
    go_on_in(lw, no_object);
}

/* Moves the other's bits to where the members are that ask for them. */
bool sift_by_set(Path *p)
{
    Lowering *lw = p->lw;
    unsigned how = how_of(p);
    LLVMBasicBlockRef declined = add_block(lw, "declined");
    if (how & SIFT_ANY_BITS && may_have(p, 0, AS_SET))
        pass_on_many_bits(p, declined);
    require(p, 0, AS_MASK, declined);
    LLVMValueRef bits = without_tag(lw, require(p, 1, AS_MASK, declined));
    LLVMValueRef offset = binary_by(lw, LLVMAShr, require(p, 2, AS_SMALL, declined), 1);
    LLVMValueRef start = /* the other's bit for a member 0 */
        binary(lw, how & SIFT_LESS_OFFSET ? LLVMSub : LLVMAdd, bias_of(p, 1), offset);
    if (how & SIFT_FROM_OFFSET) {
        bits = call_intrinsic(lw, "llvm.bitreverse", 1, &bits);
        start = binary(lw, LLVMSub, constant(lw, 63), start);
    }
    bits = shifted_right(lw, bits, binary(lw, LLVMSub, start, bias_of(p, 0)));
    return yield_sifted(p, how & SIFT_OUTSIDE ? negation(lw, bits) : bits, declined);
}

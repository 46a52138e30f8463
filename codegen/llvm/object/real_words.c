/* A real's word is its bits after an addition and a rotation (runtime/value/value.h). Done among
 * the integers, that takes a move between the two sorts of register, which costs more than all the
 * rest of `f(k) +:= x`. So a word that is decoded is loaded a second time, as a double, and one
 * that is stored is stored as a double.
 *
 * That is valid since the second load stands beside the first, and moving a double changes no bit
 * of it. The same steps are then done in the first lane of a vector. */
#include "codegen/llvm/object/real_words.h"

#include <llvm-c/DebugInfo.h>

#include "codegen/llvm/x86_64/target.h"

/* Keeping a second copy of a word for more blocks could take a register from something better. */
enum { FARTHEST_SOURCE = 6, WORD_BITS = 64, TAG_BITS = 3 };

static LLVMValueRef operand_if(LLVMValueRef value, LLVMOpcode opcode)
{
    return value && LLVMGetInstructionOpcode(value) == opcode ? LLVMGetOperand(value, 0) : NULL;
}

/* Each gives what the value is made from, or NULL if it is not made in that way. */

static LLVMValueRef before_adding(Lowering *lw, LLVMValueRef value, uint64_t term)
{
    LLVMValueRef first = operand_if(value, LLVMAdd);
    return first && LLVMGetOperand(value, 1) == constant(lw, term) ? first : NULL;
}

static LLVMValueRef before_rotating(Lowering *lw, LLVMValueRef value, unsigned left)
{
    if (!value || !LLVMIsAIntrinsicInst(value) ||
        LLVMGetIntrinsicID(LLVMGetCalledValue(value)) !=
            LLVMLookupIntrinsicID("llvm.fshl", strlen("llvm.fshl")))
        return NULL;
    LLVMValueRef bits = LLVMGetOperand(value, 0);
    return LLVMGetOperand(value, 1) == bits && LLVMGetOperand(value, 2) == constant(lw, left)
               ? bits
               : NULL;
}

static LLVMValueRef before_decoding(Lowering *lw, LLVMValueRef real)
{
    if (LLVMTypeOf(real) != lw->f64)
        return NULL;
    return before_rotating(lw, before_adding(lw, operand_if(real, LLVMBitCast), -REAL_OFFSET),
                           WORD_BITS - REAL_ROTATION);
}

static LLVMValueRef before_encoding(Lowering *lw, LLVMValueRef word)
{
    LLVMValueRef real = operand_if(
        before_adding(lw, before_rotating(lw, word, REAL_ROTATION), REAL_OFFSET), LLVMBitCast);
    return real && LLVMTypeOf(real) == lw->f64 ? real : NULL;
}

/* Vectors */

static void go_before(Lowering *lw, LLVMValueRef inst)
{
    LLVMPositionBuilderBefore(lw->builder, inst);
    LLVMSetCurrentDebugLocation2(lw->builder, LLVMInstructionGetDebugLoc(inst));
}

static LLVMValueRef in_both_lanes(Lowering *lw, uint64_t bits)
{
    return LLVMConstVector((LLVMValueRef[]){constant(lw, bits), constant(lw, bits)}, 2);
}

static LLVMValueRef into_lane(Lowering *lw, LLVMValueRef number)
{
    LLVMValueRef numbers = LLVMBuildInsertElement(
        lw->builder, LLVMGetPoison(LLVMVectorType(lw->f64, 2)), number, constant(lw, 0), "");
    return LLVMBuildBitCast(lw->builder, numbers, LLVMVectorType(lw->i64, 2), "");
}

static LLVMValueRef out_of_lane(Lowering *lw, LLVMValueRef words)
{
    LLVMValueRef numbers = LLVMBuildBitCast(lw->builder, words, LLVMVectorType(lw->f64, 2), "");
    return LLVMBuildExtractElement(lw->builder, numbers, constant(lw, 0), "");
}

static LLVMValueRef add_to_lanes(Lowering *lw, LLVMValueRef words, uint64_t term)
{
    return LLVMBuildAdd(lw->builder, words, in_both_lanes(lw, term), "");
}

static LLVMValueRef rotate_lanes(Lowering *lw, LLVMValueRef words, unsigned left)
{
    return call_intrinsic(lw, "llvm.fshl", VALUES(words, words, in_both_lanes(lw, left)));
}

/* Words in lanes. LLVM would make a phi of doubles one of integers again. */

typedef struct {
    bool (*applies)(Lowering *lw, LLVMValueRef word);
    LLVMValueRef (*in_lane)(Lowering *lw, LLVMValueRef word);
} Origin;

static LLVMValueRef join_in_lane(Lowering *lw, LLVMValueRef phi, Origin origin)
{
    go_before(lw, phi);
    LLVMValueRef joined = LLVMBuildPhi(lw->builder, LLVMVectorType(lw->i64, 2), "");
    for (unsigned i = 0; i < LLVMCountIncoming(phi); i++) {
        LLVMBasicBlockRef from = LLVMGetIncomingBlock(phi, i);
        LLVMValueRef word = LLVMGetIncomingValue(phi, i), lanes = NULL;
        for (unsigned earlier = 0; earlier < i; earlier++)
            if (LLVMGetIncomingBlock(phi, earlier) == from)
                lanes = LLVMGetIncomingValue(joined, earlier);
        if (!lanes && origin.applies(lw, word))
            lanes = origin.in_lane(lw, word);
        if (!lanes) {
            go_before(lw, LLVMGetBasicBlockTerminator(from));
            lanes = into_lane(lw, LLVMBuildBitCast(lw->builder, word, lw->f64, ""));
        }
        LLVMAddIncoming(joined, &lanes, &from, 1);
    }
    return joined;
}

/* A vector with the word, if the word has that origin, or may have it by a phi; or NULL. */
static LLVMValueRef word_in_lane(Lowering *lw, LLVMValueRef word, Origin origin)
{
    enum { MOST_WAYS = 6 };
    if (origin.applies(lw, word))
        return origin.in_lane(lw, word);
    if (!LLVMIsAPHINode(word) || LLVMCountIncoming(word) > MOST_WAYS)
        return NULL;
    for (unsigned i = 0; i < LLVMCountIncoming(word); i++)
        if (origin.applies(lw, LLVMGetIncomingValue(word, i)))
            return join_in_lane(lw, word, origin);
    return NULL;
}

static bool is_loaded(Lowering *lw, LLVMValueRef word)
{
    (void)lw;
    return LLVMIsALoadInst(word) && !LLVMGetVolatile(word);
}

static LLVMValueRef load_again(Lowering *lw, LLVMValueRef word)
{
    go_before(lw, word);
    LLVMValueRef number = LLVMBuildLoad2(lw->builder, lw->f64, LLVMGetOperand(word, 0), "");
    LLVMSetAlignment(number, LLVMGetAlignment(word));
    return into_lane(lw, number);
}

static bool is_encoded(Lowering *lw, LLVMValueRef word)
{
    return before_encoding(lw, word);
}

static bool tests_for_real(Lowering *lw, LLVMValueRef test)
{
    return LLVMIsAICmpInst(test) && LLVMGetICmpPredicate(test) == LLVMIntEQ &&
           LLVMGetOperand(test, 1) == constant(lw, TAG_REAL);
}

/* Whether its word would have the tag. */
static LLVMValueRef fits_word(Lowering *lw, LLVMValueRef real)
{
    enum { TAG_SHIFT = WORD_BITS - REAL_ROTATION };
    LLVMValueRef excess =
        add_to_lanes(lw, into_lane(lw, real), REAL_OFFSET - ((uint64_t)TAG_REAL << TAG_SHIFT));
    LLVMValueRef tag[] = {constant(lw, (uint64_t)TAG_BITS << TAG_SHIFT), constant(lw, 0)};
    LLVMValueRef is_clear =
        call_intrinsic(lw, TARGET_SHARE_NO_BITS, VALUES(excess, LLVMConstVector(tag, 2)));
    return compare_to(lw, LLVMIntNE, is_clear, 0);
}

static void convert_tests_of_tag(Lowering *lw, LLVMValueRef word)
{
    for (LLVMUseRef use = LLVMGetFirstUse(word); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef tag = LLVMGetUser(use);
        if (!operand_if(tag, LLVMAnd) || LLVMGetOperand(tag, 1) != constant(lw, TAG_BITS))
            continue;
        for (LLVMUseRef later = LLVMGetFirstUse(tag); later; later = LLVMGetNextUse(later)) {
            LLVMValueRef test = LLVMGetUser(later);
            if (tests_for_real(lw, test)) {
                go_before(lw, test);
                LLVMReplaceAllUsesWith(test, fits_word(lw, before_encoding(lw, word)));
            }
        }
    }
}

static LLVMValueRef encode_in_lane(Lowering *lw, LLVMValueRef word)
{
    convert_tests_of_tag(lw, word);
    go_before(lw, word);
    LLVMValueRef sum = add_to_lanes(lw, into_lane(lw, before_encoding(lw, word)), REAL_OFFSET);
    return rotate_lanes(lw, sum, REAL_ROTATION);
}

static bool follows_soon(LLVMBasicBlockRef block, LLVMBasicBlockRef earlier, int steps)
{
    enum { WAYS_TRIED = 2 };
    LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block));
    for (int ways = 0; block != earlier && steps && use && ways < WAYS_TRIED;
         ways++, use = LLVMGetNextUse(use))
        if (LLVMIsAInstruction(LLVMGetUser(use)) &&
            follows_soon(LLVMGetInstructionParent(LLVMGetUser(use)), earlier, steps - 1))
            return true;
    return block == earlier;
}

static bool is_near(LLVMValueRef word, LLVMValueRef user)
{
    return LLVMIsAInstruction(word) &&
           follows_soon(LLVMGetInstructionParent(user), LLVMGetInstructionParent(word),
                        FARTHEST_SOURCE);
}

static void convert_decoding(Lowering *lw, LLVMValueRef real)
{
    LLVMValueRef word = before_decoding(lw, real);
    LLVMValueRef lanes = word && is_near(word, real)
                             ? word_in_lane(lw, word, (Origin){is_loaded, load_again})
                             : NULL;
    if (!lanes)
        return;
    go_before(lw, real);
    LLVMValueRef rotated = rotate_lanes(lw, lanes, WORD_BITS - REAL_ROTATION);
    LLVMReplaceAllUsesWith(real, out_of_lane(lw, add_to_lanes(lw, rotated, -REAL_OFFSET)));
}

static void convert_store(Lowering *lw, LLVMValueRef store)
{
    LLVMValueRef lanes =
        word_in_lane(lw, LLVMGetOperand(store, 0), (Origin){is_encoded, encode_in_lane});
    if (!lanes)
        return;
    go_before(lw, store);
    LLVMSetOperand(store, 0, out_of_lane(lw, lanes));
}

void convert_reals_in_vectors(Lowering *lw)
{
    for (LLVMValueRef code = LLVMGetFirstFunction(lw->llvm); code; code = LLVMGetNextFunction(code))
        for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(code); block;
             block = LLVMGetNextBasicBlock(block))
            for (LLVMValueRef inst = LLVMGetFirstInstruction(block); inst;
                 inst = LLVMGetNextInstruction(inst))
                (LLVMIsAStoreInst(inst) ? convert_store : convert_decoding)(lw, inst);
}

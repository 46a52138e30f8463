/* Sets of integers that are held in a word. */
#include "codegen/llvm/paths/masks.h"

#include "codegen/ir/range.h"

static bool may_fit_a_mask(const Type *member)
{
    Range window = {MASK_BIAS - MASK_SIGNED_BIAS, MASK_WIDTH - 1};
    return !member->kinds || !range_is_empty(range_meet(member->range, window));
}

/* Every set may be the empty mask, but only one with small members is likely to be a mask. Where
 * nothing is known, it need not even be a set. */
static bool is_mask_worth_trying(const Path *p, size_t index)
{
    bool is_arithmetic = builtin_has(p->inst->builtin, REUSES_EITHER);
    if (is_arithmetic && may_have(p, 0, AS_SMALL) && may_have(p, 1, AS_SMALL))
        return false;
    return may_have(p, index, AS_MASK) && may_fit_a_mask(type_member(p->operands[index].type));
}

typedef struct {
    LLVMValueRef mask, position;
    LLVMValueRef is_inside; /* the window of this mask */
} Bit;

static Bit bit_for(Path *p, size_t set, size_t member, uint32_t encodings)
{
    Lowering *lw = p->lw;
    branch_on_encoding(p, set, encodings);
    Bit bit = {.mask = word_of(p, set), .is_inside = LLVMConstInt(lw->i1, true, false)};
    LLVMValueRef n = binary_by(lw, LLVMAShr, guard_small(p, member), 1);
    bit.position = binary(lw, LLVMAdd, n, mask_bias(lw, bit.mask, p->operands[set].encodings));
    int64_t high =
        MASK_WIDTH - 1 + (may_have(p, set, AS_SIGNED_MASK) ? MASK_BIAS - MASK_SIGNED_BIAS : 0);
    if (!range_is_inside(p->operands[member].type->range, (Range){0, high}))
        bit.is_inside =
            compare_to(lw, LLVMIntULT, binary_by(lw, LLVMSub, bit.position, MASK_BIAS), MASK_WIDTH);
    return bit;
}

static bool may_meet_in_mask(const Path *p, size_t set, size_t member)
{
    return is_mask_worth_trying(p, set) && may_have(p, member, AS_SMALL) &&
           may_fit_a_mask(p->operands[member].type);
}

/* The position, or else that of a bit of the tag. */
static LLVMValueRef clamped(Lowering *lw, Bit bit)
{
    if (LLVMIsAConstant(bit.is_inside))
        return choose(lw, bit.is_inside, bit.position, constant(lw, 0));
    return choose(lw, compare_to(lw, LLVMIntULT, bit.position, 64), bit.position, constant(lw, 0));
}

bool mask_member(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_meet_in_mask(p, 1, 0))
        return false;
    Bit bit = bit_for(p, 1, 0, AS_MASK);
    return yield_membership(p, is_bit_set(lw, without_tag(lw, bit.mask), clamped(lw, bit)));
}

static LLVMValueRef guard_bit(Path *p, Bit bit)
{
    guard(p, bit.is_inside);
    return binary(p->lw, LLVMShl, constant(p->lw, 1), bit.position);
}

bool mask_with(Path *p)
{
    if (!may_meet_in_mask(p, 0, 1))
        return false;
    Bit bit = bit_for(p, 0, 1, AS_MASK);
    return yield(p, binary(p->lw, LLVMOr, bit.mask, guard_bit(p, bit)), REPR_WORD);
}

LLVMValueRef canonical_mask(Lowering *lw, LLVMValueRef mask)
{
    uint64_t negative_part = (UINT64_C(1) << MASK_SIGNED_BIAS) - 1;
    LLVMValueRef shifted = binary_by(lw, LLVMLShr, mask, MASK_SIGNED_BIAS - MASK_BIAS);
    return choose(lw, has_tag(lw, mask, negative_part, TAG_MASK | MASK_SIGNED),
                  binary_by(lw, LLVMOr, shifted, TAG_MASK), mask);
}

bool mask_less(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_meet_in_mask(p, 0, 1))
        return false;
    Bit bit = bit_for(p, 0, 1, AS_MASK);
    LLVMValueRef lost = binary(lw, LLVMShl, constant(lw, 1), clamped(lw, bit));
    if (!LLVMIsAConstant(bit.is_inside))
        lost = without_tag(lw, lost);
    LLVMValueRef rest = combined_bits(lw, DIFFERENCE, bit.mask, lost);
    return yield(p, may_have(p, 0, AS_SIGNED_MASK) ? canonical_mask(lw, rest) : rest, REPR_WORD);
}

static bool guard_plain_masks(Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!is_mask_worth_trying(p, i) || !may_have(p, i, AS_PLAIN_MASK) ||
            (p->inst->assumes && p->inst->assumes != ASSUME_INLINE))
            return false;
    for (size_t i = 0; i < p->count; i++)
        branch_on_encoding(p, i, AS_PLAIN_MASK);
    return true;
}

LLVMValueRef combined_bits(Lowering *lw, Keep keep, LLVMValueRef a, LLVMValueRef b)
{
    if (keep == DIFFERENCE)
        return binary(lw, LLVMAnd, a, negation(lw, b));
    if (keep == KEEP_RIGHT_ONLY)
        return binary(lw, LLVMAnd, b, negation(lw, a));
    return binary(lw, keep == UNION ? LLVMOr : keep == INTERSECTION ? LLVMAnd : LLVMXor, a, b);
}

LLVMValueRef without_tag(Lowering *lw, LLVMValueRef mask)
{
    return binary_by(lw, LLVMAnd, mask, ~(uint64_t)MASK_TAG_BITS);
}

bool yield_measure(Path *p, LLVMValueRef bits)
{
    Lowering *lw = p->lw;
    if (algebra_of(p->inst).gives == GIVES_EMPTINESS)
        return yield(p, compare_to(lw, LLVMIntEQ, bits, 0), REPR_BOOLEAN);
    return yield(p, binary_by(lw, LLVMShl, call_intrinsic(lw, "llvm.ctpop", 1, &bits), 1),
                 REPR_INTEGER);
}

/* Sets about which little is known are more likely to be plain, or no masks at all. */
static bool is_likely_signed(const Path *p, size_t index)
{
    Range range = type_member(p->operands[index].type)->range;
    return may_have(p, index, AS_SIGNED_MASK) && range.low >= INT16_MIN && range.high <= INT16_MAX;
}

/* Its bits where a signed mask has them. Adds to `lost` those that do not fit there. */
static LLVMValueRef signed_bits(Path *p, size_t index, LLVMValueRef *lost)
{
    enum { SHIFT = MASK_SIGNED_BIAS - MASK_BIAS };
    Lowering *lw = p->lw;
    branch_on_encoding(p, index, AS_MASK);
    LLVMValueRef bits = without_tag(lw, word_of(p, index));
    LLVMValueRef is_plain = has_tag(lw, word_of(p, index), MASK_SIGNED, 0);
    if (type_member(p->operands[index].type)->range.high >= MASK_WIDTH - SHIFT)
        *lost = binary(
            lw, LLVMOr, *lost,
            choose(lw, is_plain, binary_by(lw, LLVMLShr, bits, 64 - SHIFT), constant(lw, 0)));
    return choose(lw, is_plain, binary_by(lw, LLVMShl, bits, SHIFT), bits);
}

static bool signed_algebra(Path *p, Algebra algebra)
{
    Lowering *lw = p->lw;
    LLVMValueRef lost = constant(lw, 0), a = signed_bits(p, 0, &lost), b = signed_bits(p, 1, &lost);
    guard(p, compare_to(lw, LLVMIntEQ, lost, 0));
    LLVMValueRef bits = combined_bits(lw, algebra.keep, a, b);
    if (algebra.gives != GIVES_SET)
        return yield_measure(p, bits);
    return yield(p, canonical_mask(lw, binary_by(lw, LLVMOr, bits, TAG_MASK | MASK_SIGNED)),
                 REPR_WORD);
}

bool mask_algebra(Path *p)
{
    Lowering *lw = p->lw;
    Algebra algebra = algebra_of(p->inst);
    if (measures_against_wide(p))
        return false;
    if ((is_likely_signed(p, 0) || is_likely_signed(p, 1)) && !p->inst->assumes &&
        is_mask_worth_trying(p, 0) && is_mask_worth_trying(p, 1))
        return signed_algebra(p, algebra);
    if (!guard_plain_masks(p))
        return false;
    LLVMValueRef word = combined_bits(lw, algebra.keep, word_of(p, 0), word_of(p, 1));
    bool keeps_tag = algebra.keep & KEEP_COMMON;
    if (algebra.gives != GIVES_SET)
        return yield_measure(p, keeps_tag ? without_tag(lw, word) : word);
    return yield(p, keeps_tag ? word : binary_by(lw, LLVMOr, word, TAG_MASK), REPR_WORD);
}

static LLVMValueRef last_in_mask(Lowering *lw, LLVMValueRef mask, uint32_t encodings)
{
    LLVMValueRef above =
        call_intrinsic(lw, "llvm.ctlz", VALUES(mask, LLVMConstInt(lw->i1, true, false)));
    LLVMValueRef position = binary_by(lw, LLVMXor, above, 63);
    return doubled(lw, binary(lw, LLVMSub, position, mask_bias(lw, mask, encodings)));
}

/* For `arb`, `from` and the last member. */
bool mask_end(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_mask_worth_trying(p, 0) || !type_may_be(p->inst->type, TY_SMALL))
        return false;
    branch_on_encoding(p, 0, AS_MASK);
    LLVMValueRef mask = word_of(p, 0), bits = without_tag(lw, mask);
    uint32_t encodings = p->operands[0].encodings;
    LLVMValueRef end =
        convert(lw,
                p->inst->builtin == BI_LAST_MEMBER ? last_in_mask(lw, mask, encodings)
                                                   : first_in_mask(lw, mask, encodings, bits),
                REPR_INTEGER, REPR_WORD);
    return yield(p, choose(lw, compare_to(lw, LLVMIntEQ, bits, 0), constant(lw, SETL_OM), end),
                 REPR_WORD);
}

bool mask_drop_first(Path *p)
{
    Lowering *lw = p->lw;
    if (!guard_plain_masks(p))
        return false;
    LLVMValueRef bits = binary_by(lw, LLVMXor, word_of(p, 0), TAG_MASK);
    LLVMValueRef rest = binary(lw, LLVMAnd, bits, binary_by(lw, LLVMSub, bits, 1));
    return yield(p, binary_by(lw, LLVMOr, rest, TAG_MASK), REPR_WORD);
}

bool mask_literal(Path *p)
{
    Lowering *lw = p->lw;
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_SMALL) || !may_fit_a_mask(p->operands[i].type))
            return false;
    LLVMValueRef mask = constant(lw, TAG_MASK);
    for (size_t i = 0; i < p->count; i++) {
        LLVMValueRef n = binary_by(lw, LLVMAShr, guard_small(p, i), 1);
        if (!range_is_inside(p->operands[i].type->range, (Range){0, MASK_WIDTH - 1}))
            guard(p, compare_to(lw, LLVMIntULT, n, MASK_WIDTH));
        mask = binary(lw, LLVMOr, mask,
                      binary(lw, LLVMShl, constant(lw, UINT64_C(1) << MASK_BIAS), n));
    }
    return yield(p, mask, REPR_WORD);
}

bool mask_range(Path *p)
{
    Lowering *lw = p->lw;
    if (!ir_is_word(ir_operand(p->inst, 1), setl_small(1)) || !may_have(p, 0, AS_SMALL) ||
        !may_have(p, 2, AS_SMALL))
        return false;
    LLVMValueRef first = binary_by(lw, LLVMAShr, guard_small(p, 0), 1);
    LLVMValueRef last = binary_by(lw, LLVMAShr, guard_small(p, 2), 1);
    guard(p, binary(lw, LLVMAnd, compare_to(lw, LLVMIntULT, first, MASK_WIDTH),
                    compare_to(lw, LLVMIntULT, last, MASK_WIDTH)));
    LLVMValueRef from_first = binary(lw, LLVMShl, constant(lw, UINT64_MAX << MASK_BIAS), first);
    LLVMValueRef past_last = binary(lw, LLVMShl, constant(lw, UINT64_MAX << (MASK_BIAS + 1)), last);
    LLVMValueRef bits = binary(lw, LLVMAnd, from_first, negation(lw, past_last));
    return yield(p, binary_by(lw, LLVMOr, bits, TAG_MASK), REPR_WORD);
}

/* Sets that are masks, inline; and direct calls for those known to be sets. */
#include "codegen/ir/range.h"
#include "codegen/llvm/paths/path.h"
#include "runtime/value/layout.h"

enum { MASK_TAG_BITS = 15 };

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

bool mask_member(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_meet_in_mask(p, 1, 0))
        return false;
    Bit bit = bit_for(p, 1, 0, AS_MASK);
    LLVMValueRef is_set = is_bit_set(lw, bit.mask, binary_by(lw, LLVMAnd, bit.position, 63));
    return yield_membership(p, binary(lw, LLVMAnd, is_set, bit.is_inside));
}

bool letters_member(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 1, AS_LETTERS) || !surely_has(p, 0, AS_SHORT_STRING | AS_STRING | AS_OM) ||
        surely_has(p, 0, AS_OM))
        return false;
    branch_on_encoding(p, 1, AS_LETTERS);
    guard(p, has_tag(lw, word_of(p, 0), UINT8_MAX, CHARACTER_TAG));
    p->operands[0].encodings = AS_SHORT_STRING;
    LLVMValueRef code = binary_by(lw, LLVMLShr, word_of(p, 0), 56);
    LLVMValueRef is_letter =
        compare_to(lw, LLVMIntULE, binary_by(lw, LLVMSub, code, 'A'), 'z' - 'A');
    LLVMValueRef position =
        binary_by(lw, LLVMAnd, binary_by(lw, LLVMAdd, code, (uint64_t)LETTERS_BIAS), 63);
    return yield_membership(
        p, binary(lw, LLVMAnd, is_bit_set(lw, word_of(p, 1), position), is_letter));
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

/* A signed mask that loses members may have to become a plain one, so that is the runtime's. */
bool mask_less(Path *p)
{
    if (!may_meet_in_mask(p, 0, 1) || !may_have(p, 0, AS_PLAIN_MASK))
        return false;
    Bit bit = bit_for(p, 0, 1, AS_PLAIN_MASK);
    return yield(p, binary(p->lw, LLVMAnd, bit.mask, negation(p->lw, guard_bit(p, bit))),
                 REPR_WORD);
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

bool mask_algebra(Path *p)
{
    Lowering *lw = p->lw;
    if (!guard_plain_masks(p))
        return false;
    LLVMValueRef a = word_of(p, 0), b = word_of(p, 1);
    switch (p->inst->builtin) {
    case BI_MULTIPLY:
        return yield(p, binary(lw, LLVMAnd, a, b), REPR_WORD);
    case BI_SUBTRACT:
        return yield(p, binary_by(lw, LLVMOr, binary(lw, LLVMAnd, a, negation(lw, b)), TAG_MASK),
                     REPR_WORD);
    case BI_MOD:
        return yield(p, binary_by(lw, LLVMOr, binary(lw, LLVMXor, a, b), TAG_MASK), REPR_WORD);
    default:
        return yield(p, binary(lw, LLVMOr, a, b), REPR_WORD);
    }
}

bool mask_inclusion(Path *p)
{
    Lowering *lw = p->lw;
    size_t part = p->inst->builtin == BI_INCS;
    if (!guard_plain_masks(p))
        return false;
    LLVMValueRef outside = binary(lw, LLVMAnd, word_of(p, part), negation(lw, word_of(p, !part)));
    return yield(p, compare_to(lw, LLVMIntEQ, outside, 0), REPR_BOOLEAN);
}

bool mask_first(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_mask_worth_trying(p, 0) || !type_may_be(p->inst->type, TY_SMALL))
        return false;
    branch_on_encoding(p, 0, AS_MASK);
    LLVMValueRef mask = word_of(p, 0),
                 bits = binary_by(lw, LLVMAnd, mask, ~(uint64_t)MASK_TAG_BITS);
    LLVMValueRef first = convert(lw, first_in_mask(lw, mask, p->operands[0].encodings, bits),
                                 REPR_INTEGER, REPR_WORD);
    return yield(p, choose(lw, compare_to(lw, LLVMIntEQ, bits, 0), constant(lw, SETL_OM), first),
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

bool set_call(Path *p)
{
    SupportId function = p->path->call;
    unsigned sets = p->path->sets;
    for (size_t i = 0; i < 2; i++)
        if (sets >> i & 1 && (!type_is(p->operands[i].type, TY_SET) || p->inst->assumes))
            return false;
    LLVMValueRef words[3];
    for (size_t i = 0; i < p->count; i++)
        words[i] = ir_consumes(p->inst, i) ? take_word(p, i) : word_of(p, i);
    if (sets == SECOND_OPERAND) {
        LLVMValueRef found = call_runtime(p->lw, function, VALUES(words[1], words[0]));
        return yield_membership(p, compare_to(p->lw, LLVMIntNE, found, 0));
    }
    LLVMValueRef result = call_runtime(p->lw, function, p->count, words);
    return builtin_has(p->inst->builtin, SELECTS) ? yield_element(p, result)
                                                  : yield(p, result, REPR_WORD);
}

bool map_place(Path *p)
{
    if (!may_have(p, 0, AS_SET) || p->inst->assumes)
        return false;
    guard_encoding(p, 0, AS_SET);
    return yield(p, call_runtime(p->lw, RT_MAP_PLACE, VALUES(word_of(p, 0), word_of(p, 1))),
                 REPR_PLACE);
}

/* A plain map that has no place for a key does not have the key, so it need not be searched again.
 */
static bool guard_absent_key(Path *p)
{
    Lowering *lw = p->lw;
    const Inst *place = ir_operand(p->inst, p->count - 1);
    if (!lw->has_fast_paths || lw->is_cold || place->assumes || !may_have(p, 0, AS_SET) ||
        !type_may_be(p->operands[1].type, TY_ANY & ~TY_OM))
        return false;
    guard(p, LLVMBuildIsNull(lw->builder, p->operands[p->count - 1].value, ""));
    guard_encoding(p, 0, AS_SET);
    guard_encoding(p, 1, ~(uint32_t)AS_OM);
    LLVMValueRef flags = field(lw, object_of(lw, word_of(p, 0)), offsetof(Object, flags));
    guard(p, compare_to(lw, LLVMIntEQ, load(lw, lw->i8, flags, SORT_KIND), SET_IS_PLAIN_MAP));
    return true;
}

bool take_absent(Path *p)
{
    return type_may_be(p->inst->type, TY_OM) && guard_absent_key(p) &&
           yield(p, constant(p->lw, SETL_OM), REPR_WORD);
}

bool put_absent(Path *p)
{
    if (surely_has(p, 2, AS_OM) || !guard_absent_key(p))
        return false;
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    LLVMValueRef words[] = {take_word(p, 0), word_of(p, 1), take_word(p, 2)};
    return yield(p, call_runtime(p->lw, RT_MAP_PUT_ABSENT, COUNT_OF(words), words), REPR_WORD);
}

/* Sets of characters or symbols that are held in a word. runtime/set/alphabet.h gives each its bit.
 */
#include "codegen/llvm/lower/alphabet.h"
#include "codegen/llvm/paths/masks.h"

static bool may_be_letters(const Path *p, size_t index)
{
    const Type *member = type_member(p->operands[index].type);
    return is_surely_set(p, index) && (!member->kinds || type_may_be(member, TY_STRING));
}

static bool may_be_symbol(const Path *p, size_t index)
{
    return p->lw->module->symbols.count && !type_has_only_characters(p->operands[index].type);
}

static bool is_likely_letter(const Path *p, size_t index)
{
    return surely_has(p, index, AS_SHORT_STRING | AS_STRING | AS_OM) &&
           (may_have(p, index, AS_SHORT_STRING) || may_be_symbol(p, index));
}

/* A mask of characters, or the empty set. */
static LLVMValueRef guard_letters(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = word_of(p, index);
    guard_encoding(p, index, ~(uint32_t)AS_OM);
    if (type_may_be(type_member(p->operands[index].type), TY_SMALL))
        guard(p, binary(lw, LLVMOr, compare_to(lw, LLVMIntEQ, word, SETL_EMPTY_SET),
                        has_encoding(lw, word, p->operands[index].encodings, AS_LETTERS)));
    else
        branch_on_encoding(p, index, AS_LETTERS | AS_PLAIN_MASK);
    p->operands[index].encodings &= AS_LETTERS | AS_PLAIN_MASK;
    return word;
}

/* It is 0 for a character that no mask has. */
static LLVMValueRef guard_letter_bit(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    if (!may_be_symbol(p, index))
        return bit_of_letter(lw, guard_character(p, index));
    uint32_t encodings = p->operands[index].encodings;
    LLVMBasicBlockRef other = add_block(lw, "");
    Join join = {0};
    join_add(lw, &join, bit_of_symbol(lw, word_of(p, index), other));
    go_on_in(lw, other);
    join_add(lw, &join, bit_of_letter(lw, guard_character(p, index)));
    p->operands[index].encodings = encodings;
    return join_finish(lw, &join);
}

static bool yield_letters(Path *p, LLVMValueRef bits)
{
    Lowering *lw = p->lw;
    return yield(p,
                 choose(lw, compare_to(lw, LLVMIntEQ, bits, 0), constant(lw, SETL_EMPTY_SET),
                        binary_by(lw, LLVMOr, bits, TAG_LETTERS)),
                 REPR_WORD);
}

bool letters_member(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 1, AS_LETTERS) || !is_likely_letter(p, 0))
        return false;
    LLVMValueRef mask = guard_letters(p, 1);
    LLVMValueRef found = binary(lw, LLVMAnd, mask, guard_letter_bit(p, 0));
    return yield_membership(p, compare_to(lw, LLVMIntNE, found, 0));
}

static bool yield_with_letters(Path *p, LLVMValueRef bits, size_t first)
{
    Lowering *lw = p->lw;
    for (size_t i = first; i < p->count; i++) {
        LLVMValueRef bit = guard_letter_bit(p, i);
        guard(p, compare_to(lw, LLVMIntNE, bit, 0));
        bits = binary(lw, LLVMOr, bits, bit);
    }
    return yield(p, binary_by(lw, LLVMOr, bits, TAG_LETTERS), REPR_WORD);
}

bool letters_with(Path *p)
{
    return may_be_letters(p, 0) && is_likely_letter(p, 1) &&
           yield_with_letters(p, without_tag(p->lw, guard_letters(p, 0)), 1);
}

bool letters_literal(Path *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!is_likely_letter(p, i))
            return false;
    return p->count && yield_with_letters(p, constant(p->lw, 0), 0);
}

bool letters_less(Path *p)
{
    if (!may_be_letters(p, 0) || !is_likely_letter(p, 1))
        return false;
    LLVMValueRef bits = without_tag(p->lw, guard_letters(p, 0));
    return yield_letters(p, combined_bits(p->lw, DIFFERENCE, bits, guard_letter_bit(p, 1)));
}

bool letters_algebra(Path *p)
{
    Lowering *lw = p->lw;
    Algebra algebra = algebra_of(p->inst);
    if (!may_be_letters(p, 0) || !may_be_letters(p, 1) ||
        !(may_have(p, 0, AS_LETTERS) || may_have(p, 1, AS_LETTERS)))
        return false;
    LLVMValueRef a = guard_letters(p, 0), b = guard_letters(p, 1);
    LLVMValueRef bits = without_tag(lw, combined_bits(lw, algebra.keep, a, b));
    return algebra.gives == GIVES_SET ? yield_letters(p, bits) : yield_measure(p, bits);
}

/* The bits of a mask of characters whose lowest is its first member; or NULL. */
static LLVMValueRef guard_letters_in_order(Path *p)
{
    if (!is_surely_set(p, 0) || !may_have(p, 0, AS_LETTERS))
        return NULL;
    branch_on_encoding(p, 0, AS_LETTERS);
    guard(p, has_no_strays(p->lw, word_of(p, 0)));
    return without_tag(p->lw, word_of(p, 0));
}

bool letters_first(Path *p)
{
    LLVMValueRef bits = guard_letters_in_order(p);
    return bits && yield_element(p, first_letter(p->lw, bits));
}

bool letters_drop_first(Path *p)
{
    LLVMValueRef bits = guard_letters_in_order(p);
    return bits &&
           yield_letters(p, binary(p->lw, LLVMAnd, bits, binary_by(p->lw, LLVMSub, bits, 1)));
}

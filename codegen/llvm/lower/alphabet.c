#include "codegen/llvm/lower/alphabet.h"

#include "runtime/set/alphabet.h"

/* Only the runtime writes the alphabet, so it shares a sort with what is hardly ever stored. */
static LLVMValueRef read_alphabet(Lowering *lw, LLVMTypeRef type, size_t start, LLVMValueRef offset)
{
    LLVMValueRef table = field(lw, runtime_data(lw, RT_ALPHABET), start);
    return load(lw, type, address(lw, table, offset), SORT_KIND);
}

LLVMValueRef bit_of_letter(Lowering *lw, LLVMValueRef code)
{
    return read_alphabet(lw, lw->i64, offsetof(Alphabet, bits),
                         binary_by(lw, LLVMMul, code, sizeof(uint64_t)));
}

LLVMValueRef first_letter(Lowering *lw, LLVMValueRef bits)
{
    LLVMValueRef bit = lowest_bit(lw, bits);
    return read_alphabet(lw, lw->i64, offsetof(Alphabet, members) - MASK_BIAS * sizeof(Value),
                         binary_by(lw, LLVMMul, bit, sizeof(Value)));
}

/* Goes to `other` unless this very word was seeded. */
static LLVMValueRef slot_of_symbol(Lowering *lw, LLVMValueRef word, LLVMBasicBlockRef other)
{
    LLVMValueRef factor = read_alphabet(lw, lw->i64, offsetof(Alphabet, factor), constant(lw, 0));
    LLVMValueRef slot =
        binary_by(lw, LLVMLShr, binary(lw, LLVMMul, word, factor), 64 - SYMBOL_SLOT_BITS);
    LLVMValueRef found = read_alphabet(lw, lw->i64, offsetof(Alphabet, slots[0].word),
                                       binary_by(lw, LLVMMul, slot, sizeof(SymbolSlot)));
    go_on_if(lw, compare(lw, LLVMIntEQ, found, word), other, true);
    return slot;
}

LLVMValueRef bit_of_symbol(Lowering *lw, LLVMValueRef word, LLVMBasicBlockRef other)
{
    return read_alphabet(
        lw, lw->i64, offsetof(Alphabet, slots[0].bit),
        binary_by(lw, LLVMMul, slot_of_symbol(lw, word, other), sizeof(SymbolSlot)));
}

LLVMValueRef first_ordinal(Lowering *lw, LLVMValueRef bits)
{
    return binary_by(lw, LLVMSub, lowest_bit(lw, bits), MASK_BIAS + FIRST_PLACE);
}

LLVMValueRef ordinal_of_word(Lowering *lw, LLVMValueRef word, LLVMBasicBlockRef unsure)
{
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    LLVMValueRef slot = slot_of_symbol(lw, word, other);
    join_add(lw, &join, widened(lw, read_alphabet(lw, lw->i8, offsetof(Alphabet, ordinals), slot)));
    go_on_in(lw, other);
    go_on_if(lw, negation(lw, has_tag(lw, word, 15, 0)), unsure, true);
    join_add(lw, &join, constant(lw, LETTER_PLACES));
    return join_finish(lw, &join);
}

LLVMValueRef has_no_strays(Lowering *lw, LLVMValueRef mask)
{
    LLVMValueRef strays = read_alphabet(lw, lw->i64, offsetof(Alphabet, strays), constant(lw, 0));
    return compare_to(lw, LLVMIntEQ, binary(lw, LLVMAnd, mask, strays), 0);
}

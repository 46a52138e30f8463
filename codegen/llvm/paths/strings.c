/* Single characters of strings. */
#include "codegen/ir/constant_values.h"
#include "codegen/llvm/paths/path.h"

enum { TOP_BYTE = 56 };

static void yield_character(Path *p, uint32_t encoding, LLVMValueRef offset)
{
    LLVMValueRef string = word_of(p, 0);
    guard(p, compare(p->lw, LLVMIntULT, offset, size_of_object(p->lw, string, encoding)));
    p->operands[0].encodings = encoding;
    yield(p, character_at(p->lw, string, encoding, offset), REPR_WORD);
}

bool string_character(Path *p)
{
    Lowering *lw = p->lw;
    if (!surely_has(p, 0, AS_STRING | AS_SHORT_STRING | AS_OM) ||
        !may_have(p, 0, AS_STRING | AS_SHORT_STRING) || !may_have(p, 1, AS_SMALL))
        return false;
    LLVMValueRef offset = binary_by(lw, LLVMSub, binary_by(lw, LLVMAShr, guard_small(p, 1), 1), 1);
    guard_encoding(p, 0, AS_STRING | AS_SHORT_STRING);
    if (!may_have(p, 0, AS_STRING)) {
        yield_character(p, AS_SHORT_STRING, offset);
        return true;
    }
    LLVMBasicBlockRef in_word = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, word_of(p, 0), p->operands[0].encodings, AS_STRING), in_word,
             false);
    yield_character(p, AS_STRING, offset);
    go_on_in(lw, in_word);
    yield_character(p, AS_SHORT_STRING, offset);
    return true;
}

bool character_code(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SHORT_STRING))
        return false;
    guard(p, has_tag(lw, word_of(p, 0), UINT8_MAX, CHARACTER_TAG));
    p->operands[0].encodings = AS_SHORT_STRING;
    return yield(p, binary_by(lw, LLVMShl, binary_by(lw, LLVMLShr, word_of(p, 0), TOP_BYTE), 1),
                 REPR_INTEGER);
}

bool coded_character(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SMALL))
        return false;
    LLVMValueRef code = guard_small(p, 0);
    guard(p, compare_to(lw, LLVMIntULE, code, UINT64_C(2) * UINT8_MAX));
    return yield(p,
                 binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, code, TOP_BYTE - 1), CHARACTER_TAG),
                 REPR_WORD);
}

/* `c in 'aeiou'` and `c in {'+', '-'}` look in a table of two words. */
bool listed_character(Path *p)
{
    Lowering *lw = p->lw;
    uint64_t table[2] = {0};
    if (!may_have(p, 0, AS_SHORT_STRING) ||
        !ir_constant_characters(lw->module, ir_operand(p->inst, 1), table))
        return false;
    LLVMValueRef word = word_of(p, 0), code = binary_by(lw, LLVMLShr, word, TOP_BYTE);
    guard(p, has_tag(lw, word, (uint64_t)INT64_MIN | UINT8_MAX, CHARACTER_TAG));
    p->operands[0].encodings = AS_SHORT_STRING;
    LLVMValueRef half = choose(lw, compare_to(lw, LLVMIntULT, code, 64), constant(lw, table[0]),
                               constant(lw, table[1]));
    return yield_membership(p, is_bit_set(lw, half, binary_by(lw, LLVMAnd, code, 63)));
}

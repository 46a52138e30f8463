#include "codegen/llvm/lower/numbers.h"

#include "codegen/builtins/speculation.h"
#include "codegen/ir/layouts.h"
#include "codegen/ir/range.h"

static bool is_item_of_list(const Inst *value)
{
    bool fetches = value->op == IR_ITEM || value->op == IR_ENTRY ||
                   (ir_builtin_has(value, SELECTS) && !is_tested_for_om(value));
    return fetches && !value->records && type_is(ir_operand_type(value, 0), TY_TUPLE | TY_OM) &&
           likely_layout(ir_operand_type(value, 0)) != LAYOUT_WORDS;
}

/* Its last operand is the one field that it selects, if the record is there. */
static bool is_real_part(const Inst *value)
{
    return value->op == IR_PART && !value->records && value->uses.count == 3 &&
           type_is(ir_operand(value, 2)->type, TY_REAL);
}

/* What comes as a word, as from a map or a call, stays one. */
bool is_held_as_number(const Inst *value)
{
    if ((value->type->kinds != (TY_REAL | TY_OM) && !type_is_mixture(value->type)) ||
        value->is_cold)
        return false;
    const Descriptor *descriptor = value->op == IR_BUILTIN ? descriptor_of(value->builtin) : NULL;
    return value->op == IR_PHI || is_item_of_list(value) || is_real_part(value) ||
           (descriptor && (descriptor->binary_range || descriptor->unary_range));
}

LLVMValueRef undisguised(Lowering *lw, LLVMValueRef number)
{
    return binary_by(lw, LLVMSub, LLVMBuildBitCast(lw->builder, number, lw->i64, ""), DISGUISE);
}

LLVMValueRef disguised(Lowering *lw, LLVMValueRef word)
{
    return LLVMBuildBitCast(lw->builder, binary_by(lw, LLVMAdd, word, DISGUISE), lw->f64, "");
}

LLVMValueRef is_disguised(Lowering *lw, LLVMValueRef number)
{
    return is_within(lw, undisguised(lw, number),
                     (Range){-(int64_t)DISGUISE_REACH, DISGUISE_REACH - 1});
}

LLVMValueRef word_of_like_kind(Lowering *lw, LLVMValueRef value, Repr repr)
{
    if (repr != REPR_NUMBER)
        return convert(lw, value, repr, REPR_WORD);
    return choose(lw, is_disguised(lw, value), undisguised(lw, value),
                  constant(lw, setl_real_word(0)));
}

static LLVMValueRef is_modest(Lowering *lw, LLVMValueRef word, const Type *type)
{
    LLVMValueRef is_small = has_encoding(lw, word, encodings_of(type), AS_SMALL);
    if (range_is_inside(type->range, type_held_by(LAYOUT_INT32)->range))
        return is_small;
    return binary(lw, LLVMAnd, is_small,
                  is_within(lw, word, (Range){-(int64_t)DISGUISE_REACH, DISGUISE_REACH - 1}));
}

LLVMValueRef number_of_word(Lowering *lw, LLVMValueRef word, const Type *type, bool takes_om,
                            LLVMValueRef *is_held)
{
    LLVMValueRef is_real = has_tag(lw, word, 3, TAG_REAL);
    *is_held = binary(lw, LLVMOr, is_real, is_modest(lw, word, type));
    if (takes_om && type_may_be(type, TY_OM))
        *is_held = binary(lw, LLVMOr, *is_held, compare_to(lw, LLVMIntEQ, word, SETL_OM));
    return choose(lw, is_real, decode_real(lw, word), disguised(lw, word));
}

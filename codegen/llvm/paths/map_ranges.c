/* The range that a small map keeps as a mask; see runtime/set/small_maps.h. */
#include "codegen/llvm/paths/tables.h"
#include "runtime/value/layout.h"

static bool may_keep_range(const Path *p)
{
    const Type *values = type_part(type_member(p->operands[0].type), 1);
    return may_have(p, 0, AS_SET) && type_is(values, TY_INTEGER | TY_OM) &&
           type_may_be(values, TY_SMALL);
}

static LLVMValueRef guard_range(Path *p)
{
    Lowering *lw = p->lw;
    guard_encoding(p, 0, AS_SET);
    LLVMValueRef map = object_of(lw, word_of(p, 0));
    guard(p, compare_to(lw, LLVMIntEQ, set_count(lw, map, in_set.hash), HASH_IF_RANGE_IS_KEPT));
    guard(p, compare_to(lw, LLVMIntEQ, set_count(lw, map, in_set.capacity), 0));
    return LLVMBuildPtrToInt(lw->builder, set_pointer(lw, map, offsetof(SetHead, members)), lw->i64,
                             "");
}

bool kept_range(Path *p)
{
    return may_keep_range(p) && yield(p, guard_range(p), REPR_WORD);
}

bool in_kept_range(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_keep_range(p) || !may_have(p, 1, AS_SMALL))
        return false;
    LLVMValueRef n = halved(lw, guard_small(p, 1));
    guard(p, compare_to(lw, LLVMIntULT, n, MASK_WIDTH));
    LLVMValueRef mask = guard_range(p);
    return yield(p, is_bit_set(lw, mask, binary_by(lw, LLVMAdd, n, MASK_BIAS)), REPR_BOOLEAN);
}

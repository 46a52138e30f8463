/* Comparing parts of strings where they lie. Most differ in their first two bytes, and the rest are
 * left to the runtime. */
#include "codegen/llvm/paths/strings.h"

enum { OPERANDS_OF_PART = 3, FIRST_BYTES = 2 };

static bool has_bound(const Path *p, size_t index)
{
    return !ir_is_word(ir_operand(p->inst, index), SETL_ABSENT);
}

static bool may_be_part(const Path *p, size_t first)
{
    for (size_t i = first + 1; i < first + OPERANDS_OF_PART; i++)
        if (has_bound(p, i) && !may_have(p, i, AS_SMALL))
            return false;
    return may_have(p, first, AS_TEXT);
}

/* The first is the lower. */
static LLVMValueRef guard_bytes_at(Path *p, LLVMValueRef string, uint32_t encoding,
                                   LLVMValueRef start)
{
    Lowering *lw = p->lw;
    LLVMValueRef end = binary_by(lw, LLVMAdd, start, FIRST_BYTES);
    guard(p, compare(lw, LLVMIntULE, end, size_of_object(lw, string, encoding)));
    if (encoding == AS_SHORT_STRING) {
        LLVMValueRef text = binary(lw, LLVMLShr, call_intrinsic(lw, "llvm.bswap", 1, &string),
                                   binary_by(lw, LLVMShl, start, 3));
        return binary_by(lw, LLVMAnd, text, UINT16_MAX);
    }
    LLVMValueRef bytes = load(lw, LLVMInt16TypeInContext(lw->context),
                              address(lw, bytes_of(lw, string), start), SORT_BYTE);
    LLVMSetAlignment(bytes, 1);
    return widened(lw, bytes);
}

/* The bytes where a part starts, which its string must have. So must the part, if `are_its_own`.
 * Its bounds have been checked. */
static LLVMValueRef guard_first_bytes(Path *p, size_t first, bool are_its_own)
{
    Lowering *lw = p->lw;
    guard_encoding(p, first, AS_TEXT);
    LLVMValueRef string = word_of(p, first);
    LLVMValueRef start = has_bound(p, first + 1) ? guard_offset(p, first + 1) : constant(lw, 0);
    if (are_its_own && has_bound(p, first + 2))
        guard(p, compare(lw, LLVMIntULE, binary_by(lw, LLVMAdd, start, FIRST_BYTES),
                         halved(lw, guard_small(p, first + 2))));
    Join bytes = {0};
    LLVMBasicBlockRef in_word = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, string, p->operands[first].encodings, AS_STRING), in_word, false);
    join_add(lw, &bytes, guard_bytes_at(p, string, AS_STRING, start));
    go_on_in(lw, in_word);
    join_add(lw, &bytes, guard_bytes_at(p, string, AS_SHORT_STRING, start));
    return join_finish(lw, &bytes);
}

/* If one part has those bytes, so has any that is equal to it. So the other's end needs no look. */
bool part_mismatch(Path *p)
{
    if (!may_be_part(p, 0) || !may_be_part(p, OPERANDS_OF_PART))
        return false;
    bool measures_left = !has_bound(p, 2);
    LLVMValueRef a = guard_first_bytes(p, 0, measures_left);
    LLVMValueRef b = guard_first_bytes(p, OPERANDS_OF_PART, !measures_left);
    guard(p, compare(p->lw, LLVMIntNE, a, b));
    return yield(p, LLVMConstInt(p->lw->i1, p->inst->builtin == BI_UNEQUAL_PARTS, false),
                 REPR_BOOLEAN);
}

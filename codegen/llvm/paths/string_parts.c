/* Slices of strings, and their ends. A part that fits a word is made inline. */
#include "codegen/llvm/paths/strings.h"

/* The string of the `length` <= SHORT_STRING_MAX bytes that follow `skipped` others in `text`. */
static LLVMValueRef short_part(Lowering *lw, LLVMValueRef text, LLVMValueRef skipped,
                               LLVMValueRef length)
{
    LLVMValueRef on_top = binary(lw, LLVMShl, text, binary_by(lw, LLVMShl, skipped, 3));
    LLVMValueRef surplus =
        binary(lw, LLVMLShr, constant(lw, UINT64_MAX), binary_by(lw, LLVMShl, length, 3));
    LLVMValueRef tag =
        binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, length, LENGTH_SHIFT), TAG_SHORT_STRING);
    return binary(lw, LLVMOr, binary(lw, LLVMAnd, on_top, negation(lw, surplus)), tag);
}

/* An Object has at least a word of bytes, so some word within it covers any short part. */
static LLVMValueRef short_part_of_object(Lowering *lw, LLVMValueRef string, LLVMValueRef start,
                                         LLVMValueRef length)
{
    LLVMValueRef last_word =
        binary_by(lw, LLVMSub, size_of_object(lw, string, AS_STRING), sizeof(Value));
    LLVMValueRef from = call_intrinsic(lw, "llvm.umin", VALUES(start, last_word));
    LLVMValueRef text = load(lw, lw->i64, address(lw, bytes_of(lw, string), from), SORT_BYTE);
    LLVMSetAlignment(text, 1);
    return short_part(lw, call_intrinsic(lw, "llvm.bswap", 1, &text),
                      binary(lw, LLVMSub, start, from), length);
}

static bool is_absent(const Path *p, size_t index)
{
    return ir_is_word(ir_operand(p->inst, index), SETL_ABSENT);
}

typedef struct {
    LLVMValueRef start, length;
} Stretch;

static bool may_slice(const Path *p, uint32_t encoding)
{
    for (size_t i = 1; i < 3; i++)
        if (!is_absent(p, i) && !may_have(p, i, AS_SMALL))
            return false;
    return is_surely_string(p, 0) && may_have(p, 0, encoding) && !p->inst->assumes;
}

/* Guards that the slice is not empty, and lies within its string. */
static Stretch guard_stretch(Path *p, uint32_t encoding)
{
    Lowering *lw = p->lw;
    branch_on_encoding(p, 0, encoding);
    LLVMValueRef size = size_of_object(lw, word_of(p, 0), encoding);
    LLVMValueRef start = is_absent(p, 1) ? constant(lw, 0) : guard_offset(p, 1);
    LLVMValueRef end = is_absent(p, 2) ? size : binary_by(lw, LLVMAShr, guard_small(p, 2), 1);
    if (p->inst->builtin == BI_CLASSIC_SLICE && !is_absent(p, 2))
        end = binary(lw, LLVMAdd, start, end); /* it was a length */
    guard(p, binary(lw, LLVMAnd, compare(lw, LLVMIntULT, start, end),
                    compare(lw, LLVMIntULE, end, size)));
    return (Stretch){start, binary(lw, LLVMSub, end, start)};
}

static bool yield_part(Path *p, uint32_t encoding, Stretch part)
{
    Lowering *lw = p->lw;
    LLVMValueRef string = word_of(p, 0), start = part.start, length = part.length;
    if (encoding == AS_SHORT_STRING)
        return yield(p, short_part(lw, string, start, length), REPR_WORD);
    LLVMBasicBlockRef is_long = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntULE, length, SHORT_STRING_MAX), is_long, false);
    yield(p, short_part_of_object(lw, string, start, length), REPR_WORD);
    go_on_in(lw, is_long);
    return yield(p, call_runtime(lw, RT_STRING_PART, VALUES(take_word(p, 0), start, length)),
                 REPR_WORD);
}

bool string_slice(Path *p)
{
    return may_slice(p, AS_STRING) && yield_part(p, AS_STRING, guard_stretch(p, AS_STRING));
}

bool short_slice(Path *p)
{
    return may_slice(p, AS_SHORT_STRING) &&
           yield_part(p, AS_SHORT_STRING, guard_stretch(p, AS_SHORT_STRING));
}

bool slice_equality(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_slice(p, AS_STRING))
        return false;
    Stretch part = guard_stretch(p, AS_STRING);
    LLVMValueRef string = word_of(p, 0), other = word_of(p, 3);
    LLVMBasicBlockRef is_long = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntULE, part.length, SHORT_STRING_MAX), is_long, false);
    LLVMValueRef word = short_part_of_object(lw, string, part.start, part.length);
    yield(p, compare(lw, LLVMIntEQ, word, other), REPR_BOOLEAN);
    go_on_in(lw, is_long);
    LLVMValueRef same =
        call_runtime(lw, RT_STRING_PART_IS, VALUES(string, part.start, part.length, other));
    return yield(p, compare_to(lw, LLVMIntNE, same, 0), REPR_BOOLEAN);
}

/* For the halves of `fromb` and `frome`: the length of a string that is not empty, or NULL. */
static LLVMValueRef guard_length(Path *p, uint32_t encoding)
{
    if (!is_surely_string(p, 0) || !may_have(p, 0, encoding) || p->inst->assumes)
        return NULL;
    branch_on_encoding(p, 0, encoding);
    LLVMValueRef length = size_of_object(p->lw, word_of(p, 0), encoding);
    if (encoding == AS_SHORT_STRING)
        guard(p, compare_to(p->lw, LLVMIntNE, length, 0));
    return length;
}

static bool yield_end(Path *p, uint32_t encoding)
{
    Lowering *lw = p->lw;
    LLVMValueRef length = guard_length(p, encoding);
    if (!length)
        return false;
    LLVMValueRef last = binary_by(lw, LLVMSub, length, 1), first = constant(lw, 0);
    if (p->inst->builtin == BI_FROMB || p->inst->builtin == BI_FROME)
        return yield(
            p,
            character_at(lw, word_of(p, 0), encoding, p->inst->builtin == BI_FROMB ? first : last),
            REPR_WORD);
    return yield_part(p, encoding,
                      (Stretch){constant(lw, p->inst->builtin == BI_DROP_FIRST), last});
}

bool string_end(Path *p)
{
    return yield_end(p, AS_STRING);
}

bool short_end(Path *p)
{
    return yield_end(p, AS_SHORT_STRING);
}

/* Slices, and the ends of strings. A string that fits a word is made inline. */
#include <limits.h>

#include "codegen/builtins/speculation.h"
#include "codegen/llvm/paths/runs.h"
#include "runtime/value/watch.h"

LLVMValueRef short_part(Lowering *lw, LLVMValueRef text, Stretch part)
{
    LLVMValueRef on_top = binary(lw, LLVMShl, text, binary_by(lw, LLVMShl, part.start, 3));
    LLVMValueRef surplus =
        binary(lw, LLVMLShr, constant(lw, UINT64_MAX), binary_by(lw, LLVMShl, part.length, 3));
    LLVMValueRef tag =
        binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, part.length, LENGTH_SHIFT), TAG_SHORT_STRING);
    return binary(lw, LLVMOr, binary(lw, LLVMAnd, on_top, negation(lw, surplus)), tag);
}

/* As setl_text_at. */
LLVMValueRef short_part_of_object(Lowering *lw, LLVMValueRef string, Stretch part)
{
    LLVMValueRef last_word =
        binary_by(lw, LLVMSub, size_of_object(lw, string, AS_STRING), sizeof(Value));
    LLVMValueRef from = call_intrinsic(lw, "llvm.umin", VALUES(part.start, last_word));
    LLVMValueRef text = load(lw, lw->i64, address(lw, bytes_of(lw, string), from), SORT_BYTE);
    LLVMSetAlignment(text, 1);
    return short_part(lw, call_intrinsic(lw, "llvm.bswap", 1, &text),
                      (Stretch){binary(lw, LLVMSub, part.start, from), part.length});
}

static bool is_absent(const Path *p, size_t index)
{
    return ir_is_word(ir_operand(p->inst, index), SETL_ABSENT);
}

static bool may_have_bounds(const Path *p)
{
    for (size_t i = 1; i < 3; i++)
        if (!is_absent(p, i) && !may_have(p, i, AS_SMALL))
            return false;
    return !p->inst->assumes;
}

static bool may_slice(const Path *p, uint32_t encoding)
{
    return may_have_bounds(p) && (is_surely_string(p, 0) || subscripts_input(p->inst)) &&
           may_have(p, 0, encoding);
}

static bool is_in_frame(const Path *p)
{
    return p->inst->index != SLICE_ON_HEAP;
}

/* Guards that the slice lies within its sequence. It may be empty, as at the end of a recursion,
 * only where no element of it will be loaded. */
static Stretch guard_stretch(Path *p, uint32_t encoding)
{
    Lowering *lw = p->lw;
    branch_on_encoding(p, 0, encoding);
    LLVMValueRef size = size_of_object(lw, word_of(p, 0), encoding);
    LLVMValueRef start = is_absent(p, 1) ? constant(lw, 0) : guard_offset(p, 1);
    LLVMValueRef end = is_absent(p, 2) ? size : binary_by(lw, LLVMAShr, guard_small(p, 2), 1);
    if (p->inst->builtin == BI_CLASSIC_SLICE && !is_absent(p, 2))
        end = binary(lw, LLVMAdd, start, end); /* it was a length */
    bool may_be_empty = p->inst->builtin != BI_CLASSIC_SLICE &&
                        (encoding == AS_SHORT_STRING || (encoding == AS_ARRAY && !is_in_frame(p)));
    guard(p, binary(lw, LLVMAnd, compare(lw, may_be_empty ? LLVMIntULE : LLVMIntULT, start, end),
                    compare(lw, LLVMIntULE, end, size)));
    return (Stretch){start, binary(lw, LLVMSub, end, start)};
}

/* The head of a window that holds nothing, and is never freed. */
static LLVMValueRef window_in_frame(Lowering *lw, Kind kind, LLVMValueRef flags)
{
    LLVMValueRef window = add_local(lw, LLVMArrayType2(lw->i8, sizeof(String)));
    LLVMSetAlignment(window, GRANULE_BYTES);
    uint64_t header;
    memcpy(&header, &(Object){HOLDERS_UNCOUNTED, (uint8_t)kind, STRING_IS_WINDOW, 0},
           sizeof header);
    flags = binary_by(lw, LLVMShl, flags, CHAR_BIT * offsetof(Object, flags));
    store(lw, binary_by(lw, LLVMOr, flags, header), window, SORT_UNKNOWN);
    return window;
}

/* Those of a tuple and of a string have their length and their address in the same places. */
static bool yield_window(Path *p, LLVMValueRef window, LLVMValueRef first, LLVMValueRef length)
{
    Lowering *lw = p->lw;
    store(lw, length, field(lw, window, offsetof(StringHead, length)), SORT_UNKNOWN);
    store(lw, first, field(lw, window, offsetof(StringHead, bytes)), SORT_POINTER);
    return yield(p, LLVMBuildPtrToInt(lw->builder, window, lw->i64, ""), REPR_WORD);
}

/* Whether it should let go of its storage is for the runtime to see, each time that its length
 * passes a multiple of the period. */
void narrow_string(Path *p, Stretch part)
{
    Lowering *lw = p->lw;
    LLVMValueRef string = word_of(p, 0), head = object_of(lw, string);
    LLVMValueRef change = binary(lw, LLVMXor, size_of_object(lw, string, AS_STRING), part.length);
    branch_on(p, compare_to(lw, LLVMIntEQ, load(lw, lw->i32, head, SORT_HOLDERS), 1));
    guard(p, compare_to(lw, LLVMIntULT, change, STORAGE_CHECK_PERIOD));
    store(lw, address(lw, bytes_of(lw, string), part.start),
          field(lw, head, offsetof(StringHead, bytes)), SORT_POINTER);
    store(lw, part.length, field(lw, head, offsetof(StringHead, length)), SORT_LENGTH);
}

static void try_narrowing(Path *p, Stretch part)
{
    Lowering *lw = p->lw;
    Path narrowed = *p;
    narrowed.miss = NULL;
    narrow_string(&narrowed, part);
    yield(&narrowed, take_word(&narrowed, 0), REPR_WORD);
    p->results = narrowed.results;
    go_on_in(lw, narrowed.miss);
}

static bool yield_part(Path *p, uint32_t encoding, Stretch part)
{
    Lowering *lw = p->lw;
    LLVMValueRef string = word_of(p, 0), start = part.start, length = part.length;
    if (encoding == AS_SHORT_STRING)
        return yield(p, short_part(lw, string, part), REPR_WORD);
    LLVMBasicBlockRef is_long = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntULE, length, SHORT_STRING_MAX), is_long, false);
    yield(p, short_part_of_object(lw, string, part), REPR_WORD);
    go_on_in(lw, is_long);
    if (is_in_frame(p))
        return yield_window(p, window_in_frame(lw, KIND_STRING, constant(lw, 0)),
                            address(lw, bytes_of(lw, string), start), length);
    if (p->operands[0].is_owned)
        try_narrowing(p, part);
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

/* Gives the address of the first item, once the last is known not to be a hole. */
static LLVMValueRef guard_items(Path *p, Array array, Layout layout, Stretch part)
{
    Lowering *lw = p->lw;
    if (layout == LAYOUT_WORDS && type_may_be(type_item(p->operands[0].type), TY_OM)) {
        LLVMValueRef last = binary_by(lw, LLVMSub, binary(lw, LLVMAdd, part.start, part.length), 1);
        LLVMValueRef place = item_address(lw, array, layout, doubled(lw, last));
        guard(p, compare_to(lw, LLVMIntNE, load(lw, lw->i64, place, array.sort), SETL_OM));
    }
    return item_address(lw, array, layout, doubled(lw, part.start));
}

static bool yield_items_in_frame(Path *p, Stretch part)
{
    Lowering *lw = p->lw;
    Array array = array_to_read(lw, p->inst, word_of(p, 0));
    array.inlined &= layout_bit(LAYOUT_COUNT) - 1;
    if (p->inst->index == SLICE_IN_FRAME_IF_SHORT)
        guard(p, compare_to(lw, LLVMIntULT, part.length, INDEXED_SIZE_MIN));
    Join first = {0};
    LayoutArm arm = first_arm(array);
    while (enter_arm(lw, &arm))
        join_add(lw, &first, guard_items(p, array, arm.layout, part));
    if (!arm.is_exhaustive)
        LLVMBuildBr(lw->builder, miss_of(p));
    LLVMValueRef items = join_finish(lw, &first);
    return yield_window(p, window_in_frame(lw, KIND_TUPLE, widened(lw, array.layout)), items,
                        part.length);
}

bool runs_slice(Path *p)
{
    Layout layout = layout_of_runs(p);
    if (layout == LAYOUT_COUNT || !may_have_bounds(p) || !may_have(p, 0, AS_ARRAY) ||
        is_in_frame(p))
        return false;
    Stretch part = guard_stretch(p, AS_ARRAY);
    Run run = guard_part_run(p, layout, word_of(p, 0), part, false);
    return yield_runs(p, layout, &run, 1, AVOIDABLE_RUNS_MAX);
}

bool runs_splice(Path *p)
{
    Lowering *lw = p->lw;
    Layout layout = layout_of_runs(p);
    if (layout == LAYOUT_COUNT || !may_have(p, 0, AS_ARRAY) || !may_have(p, 3, AS_ARRAY) ||
        !may_have_bounds(p))
        return false;
    Stretch gone = guard_stretch(p, AS_ARRAY);
    LLVMValueRef array = word_of(p, 0), end = binary(lw, LLVMAdd, gone.start, gone.length);
    Stretch front = {constant(lw, 0), gone.start};
    Stretch back = {end, binary(lw, LLVMSub, size_of_object(lw, array, AS_ARRAY), end)};
    Run runs[3];
    size_t count = 0;
    runs[count++] = guard_part_run(p, layout, array, front, false);
    if (!type_is(p->operands[3].type, TY_TUPLE) || type_item(p->operands[3].type)->kinds)
        runs[count++] = guard_whole_run(p, layout, 3, false);
    runs[count++] = guard_part_run(p, layout, array, back, false);
    return yield_runs(p, layout, runs, count, AVOIDABLE_RUNS_MAX);
}

bool array_slice(Path *p)
{
    if (!may_have_bounds(p) || !may_have(p, 0, AS_ARRAY) || may_have(p, 0, AS_TEXT))
        return false;
    Stretch part = guard_stretch(p, AS_ARRAY);
    if (is_in_frame(p))
        return yield_items_in_frame(p, part);
    return yield(
        p, call_runtime(p->lw, RT_TUPLE_PART, VALUES(take_word(p, 0), part.start, part.length)),
        REPR_WORD);
}

/* Gives it as REPR_INTEGER. It is far from the largest small integer, so that two can be added. */
static LLVMValueRef guard_bound(Path *p, size_t index, uint64_t least)
{
    LLVMValueRef bound = guard_small(p, index);
    guard(p, compare_to(p->lw, LLVMIntULT, binary_by(p->lw, LLVMSub, bound, 2 * least),
                        SMALL_MAX / 2));
    return bound;
}

bool slice_end(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have_bounds(p) || surely_has(p, 0, AS_OM))
        return false;
    guard_encoding(p, 0, ~(uint32_t)AS_OM);
    LLVMValueRef first = is_absent(p, 1) ? NULL : guard_bound(p, 1, 1);
    if (is_absent(p, 2))
        return yield(p, constant(lw, setl_small(SMALL_MAX)), REPR_WORD);
    LLVMValueRef last = guard_bound(p, 2, 0);
    if (p->inst->builtin == BI_CLASSIC_SLICE_END) /* that was a length */
        last = binary(lw, LLVMAdd, binary_by(lw, LLVMSub, first, 2), last);
    return yield(p, last, REPR_INTEGER);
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

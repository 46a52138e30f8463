/* No step branches on the words, since which of them has a member is hard to predict. */
#include "codegen/llvm/paths/loose_sets.h"

#include "runtime/set/board.h"

#define NO_PLACE UINT64_MAX

/* Quick code has no intrinsics. */
static LLVMValueRef bit_count(Lowering *lw, LLVMValueRef word)
{
    return lw->has_fast_paths ? call_intrinsic(lw, "llvm.ctpop", 1, &word)
                              : call_runtime(lw, RT_BIT_COUNT, 1, &word);
}

static LLVMValueRef end_bit(Lowering *lw, LLVMValueRef word, bool is_last)
{
    if (!lw->has_fast_paths)
        return call_runtime(lw, is_last ? RT_HIGHEST_BIT : RT_LOWEST_BIT, 1, &word);
    if (!is_last)
        return lowest_bit(lw, word);
    LLVMValueRef above = call_intrinsic(lw, "llvm.ctlz", VALUES(word, LLVMConstAllOnes(lw->i1)));
    return binary_by(lw, LLVMXor, above, 63);
}

LLVMValueRef union_of_operands(Lowering *lw, const Inst *inst, size_t count)
{
    LLVMValueRef all = bare_operand(lw, inst, 0);
    for (size_t i = 1; i < count; i++)
        all = binary(lw, LLVMOr, all, bare_operand(lw, inst, i));
    return all;
}

LLVMValueRef bits_in_operands(Lowering *lw, const Inst *inst)
{
    LLVMValueRef count = bit_count(lw, bare_operand(lw, inst, 0));
    for (size_t i = 1; i < inst->uses.count; i++)
        count = binary(lw, LLVMAdd, count, bit_count(lw, bare_operand(lw, inst, i)));
    return count;
}

static LLVMValueRef end_place(Lowering *lw, const Inst *inst, bool is_last)
{
    LLVMValueRef place = NULL;
    for (size_t step = 0; step < inst->uses.count; step++) {
        size_t at = is_last ? step : inst->uses.count - 1 - step;
        LLVMValueRef word = bare_operand(lw, inst, at);
        LLVMValueRef own = binary_by(lw, LLVMAdd, end_bit(lw, word, is_last), 64 * at);
        place = place ? choose(lw, compare_to(lw, LLVMIntNE, word, 0), own, place) : own;
    }
    return place;
}

static LLVMValueRef beyond_first(Lowering *lw, const Inst *inst)
{
    size_t earlier = inst->uses.count - 1;
    LLVMValueRef word = bare_operand(lw, inst, earlier), one = constant(lw, 1);
    if (earlier)
        one = widened(lw, compare_to(lw, LLVMIntEQ, union_of_operands(lw, inst, earlier), 0));
    return binary(lw, LLVMAnd, word, binary(lw, LLVMSub, word, one));
}

/* Places */

/* An operand's distance from `first`, if it is a small integer; or else NO_PLACE. */
static LLVMValueRef distance_of(Lowering *lw, const Inst *inst, size_t index, int64_t first)
{
    const Use *use = &inst->uses.items[index];
    if (type_is(use->type, TY_SMALL))
        return binary_by(lw, LLVMSub, halved(lw, value_as(lw, use->value, REPR_INTEGER)),
                         (uint64_t)first);
    LLVMValueRef word = bare_operand(lw, inst, index);
    return choose(lw, has_tag(lw, word, 1, 1),
                  binary_by(lw, LLVMSub, binary_by(lw, LLVMAShr, word, 1), (uint64_t)first),
                  constant(lw, NO_PLACE));
}

static uint64_t first_square(SetFrame frame)
{
    return FIRST_SQUARE + ((uint64_t)(frame.first - BOARD_FIRST) << ROW_SHIFT) +
           ((uint64_t)(frame.first_column - BOARD_FIRST) << COLUMN_SHIFT);
}

static LLVMValueRef packed_operand(Lowering *lw, const Inst *inst)
{
    LLVMValueRef word = bare_operand(lw, inst, 0);
    if (!lw->has_fast_paths)
        return call_runtime(lw, RT_PACKED_MEMBER, 1, &word);
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, has_tag(lw, word, UINT8_MAX, TAG_PAIR), other, true);
    join_add(lw, &join, word);
    go_on_in(lw, other);
    join_add(lw, &join, call_runtime(lw, RT_PACKED_MEMBER, 1, &word));
    return join_finish(lw, &join);
}

/* As square_place, with fields of a byte. */
static LLVMValueRef place_of_square(Lowering *lw, const Inst *inst)
{
    SetFrame frame = frame_of(inst);
    LLVMValueRef distance = binary_by(lw, LLVMSub, packed_operand(lw, inst), first_square(frame));
    uint64_t factor = (uint64_t)frame.columns << (PLACE_SHIFT - ROW_SHIFT) |
                      UINT64_C(1) << (PLACE_SHIFT - COLUMN_SHIFT);
    LLVMValueRef place =
        binary_by(lw, LLVMLShr, binary_by(lw, LLVMMul, distance, factor), PLACE_SHIFT);
    if (inst->is_in_range)
        return place;
    uint64_t fields = (uint64_t)UINT8_MAX << ROW_SHIFT | (uint64_t)UINT8_MAX << COLUMN_SHIFT;
    uint64_t last = (uint64_t)(frame.size / frame.columns - 1) << ROW_SHIFT |
                    (uint64_t)(frame.columns - 1) << COLUMN_SHIFT;
    LLVMValueRef both =
        binary(lw, LLVMOr, distance, binary_by(lw, LLVMAdd, distance, fields - last));
    return choose(lw, has_tag(lw, both, ~fields, 0), place, constant(lw, NO_PLACE));
}

static LLVMValueRef place_of_items(Lowering *lw, const Inst *inst)
{
    SetFrame frame = frame_of(inst);
    LLVMValueRef row = distance_of(lw, inst, 0, frame.first);
    LLVMValueRef column = distance_of(lw, inst, 1, frame.first_column);
    LLVMValueRef place = binary(lw, LLVMAdd, binary_by(lw, LLVMMul, row, frame.columns), column);
    if (inst->is_in_range)
        return place;
    LLVMValueRef is_inside =
        binary(lw, LLVMAnd, compare_to(lw, LLVMIntULT, row, frame.size / frame.columns),
               compare_to(lw, LLVMIntULT, column, frame.columns));
    return choose(lw, is_inside, place, constant(lw, NO_PLACE));
}

static LLVMValueRef square_in_frame(Lowering *lw, SetFrame frame, LLVMValueRef place)
{
    _Static_assert(FRAME_PLACES * FRAME_PLACES <= 1 << ROW_RECIPROCAL_SHIFT, "a product divides");
    LLVMValueRef row = frame.columns & (frame.columns - 1)
                           ? binary_by(lw, LLVMLShr,
                                       binary_by(lw, LLVMMul, place,
                                                 (1U << ROW_RECIPROCAL_SHIFT) / frame.columns + 1),
                                       ROW_RECIPROCAL_SHIFT)
                           : binary_by(lw, LLVMLShr, place, (uint64_t)__builtin_ctz(frame.columns));
    uint64_t row_step = (UINT64_C(1) << PAIR_ITEM_BITS) - frame.columns;
    LLVMValueRef items = binary(lw, LLVMAdd, place, binary_by(lw, LLVMMul, row, row_step));
    return binary_by(lw, LLVMAdd, binary_by(lw, LLVMShl, items, COLUMN_SHIFT), first_square(frame));
}

static void define_member(Lowering *lw, const Inst *inst)
{
    SetFrame frame = frame_of(inst);
    LLVMValueRef place = bare_operand(lw, inst, 0);
    LLVMValueRef member = frame.columns
                              ? square_in_frame(lw, frame, place)
                              : doubled(lw, binary_by(lw, LLVMAdd, place, (uint64_t)frame.first));
    Repr repr = frame.columns ? REPR_WORD : REPR_INTEGER;
    if (inst->uses.count == 1)
        define_value(lw, inst, member, repr);
    else
        define_value(lw, inst,
                     choose(lw, value_as(lw, ir_operand(inst, 1), REPR_BOOLEAN),
                            convert(lw, member, repr, REPR_WORD), constant(lw, SETL_OM)),
                     REPR_WORD);
}

/* Single bits */

static LLVMValueRef one_bit(Lowering *lw, const Inst *inst)
{
    LLVMValueRef place = bare_operand(lw, inst, 0);
    LLVMValueRef bit = binary(lw, LLVMShl, constant(lw, 1), binary_by(lw, LLVMAnd, place, 63));
    if (inst->is_in_range && frame_words(frame_of(inst)) == 1)
        return bit;
    LLVMValueRef is_here =
        compare(lw, LLVMIntEQ, binary_by(lw, LLVMLShr, place, 6), bare_operand(lw, inst, 1));
    return choose(lw, is_here, bit, constant(lw, 0));
}

static LLVMValueRef has_bit(Lowering *lw, const Inst *inst)
{
    size_t count = inst->uses.count - 1;
    LLVMValueRef place = bare_operand(lw, inst, count), word = bare_operand(lw, inst, 0);
    for (size_t i = 1; i < count + !inst->is_in_range; i++)
        word = choose(lw, compare_to(lw, LLVMIntULT, place, 64 * i), word,
                      i < count ? bare_operand(lw, inst, i) : constant(lw, 0));
    return is_bit_set(lw, word, binary_by(lw, LLVMAnd, place, 63));
}

static LLVMValueRef bits_of_lesser(Lowering *lw, const Inst *inst)
{
    LLVMValueRef bound = binary_by(lw, LLVMAShr, bare_operand(lw, inst, 0), 1);
    LLVMValueRef position = binary(lw, LLVMSub, bound, bare_operand(lw, inst, 1));
    LLVMValueRef bit = binary(lw, LLVMShl, constant(lw, 1), binary_by(lw, LLVMAnd, position, 63));
    LLVMValueRef all_or_none = negation(lw, binary_by(lw, LLVMAShr, position, 63));
    return choose(lw, compare_to(lw, LLVMIntULT, position, 64), binary_by(lw, LLVMSub, bit, 1),
                  all_or_none);
}

static LLVMValueRef bare_result(Lowering *lw, const Inst *inst)
{
    switch ((BitStep)inst->index) {
    case BITS_COMBINE:
        return combined_bits(lw, (Keep)inst->word, bare_operand(lw, inst, 0),
                             bare_operand(lw, inst, 1));
    case BITS_PLACE:
        if (inst->uses.count == 2)
            return place_of_items(lw, inst);
        return frame_of(inst).columns ? place_of_square(lw, inst)
                                      : distance_of(lw, inst, 0, frame_of(inst).first);
    case BITS_ONE:
        return one_bit(lw, inst);
    case BITS_BELOW:
        return bits_of_lesser(lw, inst);
    case BITS_BEYOND_FIRST:
        return beyond_first(lw, inst);
    default:
        return end_place(lw, inst, inst->index == BITS_LAST);
    }
}

void lower_bit_step(Lowering *lw, const Inst *inst)
{
    switch ((BitStep)inst->index) {
    case BITS_MEMBER:
        define_member(lw, inst);
        break;
    case BITS_HAS:
        define_value(lw, inst, has_bit(lw, inst), REPR_BOOLEAN);
        break;
    case BITS_LACKS:
        define_value(lw, inst, negation(lw, has_bit(lw, inst)), REPR_BOOLEAN);
        break;
    case BITS_SOME:
    case BITS_NONE:
        define_value(lw, inst,
                     compare_to(lw, inst->index == BITS_SOME ? LLVMIntNE : LLVMIntEQ,
                                union_of_operands(lw, inst, inst->uses.count), 0),
                     REPR_BOOLEAN);
        break;
    case BITS_COUNT:
        define_value(lw, inst, doubled(lw, bits_in_operands(lw, inst)), REPR_INTEGER);
        break;
    default:
        define_value(lw, inst, bare_result(lw, inst), REPR_WORD);
    }
}

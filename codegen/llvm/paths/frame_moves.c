/* Moves bits between the words of a loose set and those of a mask or a wide mask. */
#include "codegen/llvm/paths/loose_sets.h"

#include "codegen/llvm/x86_64/target.h"
#include "runtime/set/board.h"

/* The bits of one word of a wide mask that lie side by side in one word of the frame. */
typedef struct {
    unsigned wide_word, own_word;
    uint64_t wide_bits;
    unsigned own_shift;
} Stretch;

typedef struct {
    Stretch items[WIDE_WORDS + FRAME_WORDS];
    size_t count;
} Stretches;

static unsigned wide_place_of(SetFrame frame, unsigned place)
{
    if (!frame.columns)
        return (unsigned)frame.first + place;
    return (place / frame.columns + (unsigned)(frame.first - BOARD_FIRST)) * BOARD_COLUMNS +
           place % frame.columns + (unsigned)(frame.first_column - BOARD_FIRST);
}

static Stretches stretches_of(SetFrame frame)
{
    Stretches all = {0};
    Stretch *last = NULL;
    for (unsigned place = 0; place < frame.size; place++) {
        unsigned wide = wide_place_of(frame, place);
        if (!last || last->wide_word != wide / 64 || last->own_word != place / 64) {
            last = &all.items[all.count++];
            *last = (Stretch){wide / 64, place / 64, .own_shift = place % 64};
        }
        last->wide_bits |= UINT64_C(1) << wide % 64;
    }
    return all;
}

static uint64_t lowest_run(uint64_t bits)
{
    return bits & ~(bits + (bits & -bits));
}

/* Warm code is made by our own generator, which does not know these instructions. */
static bool gathers_at_once(const Lowering *lw, Stretch stretch)
{
    return lowest_run(stretch.wide_bits) != stretch.wide_bits && lw->unit->tier != TIER_WARM &&
           target_gathers_bits(lw->unit->processor);
}

static LLVMValueRef shifted(Lowering *lw, LLVMValueRef word, int left)
{
    return binary_by(lw, left < 0 ? LLVMLShr : LLVMShl, word, (uint64_t)(left < 0 ? -left : left));
}

static LLVMValueRef moved(Lowering *lw, Stretch stretch, LLVMValueRef word, bool to_frame)
{
    LLVMValueRef bits = constant(lw, stretch.wide_bits), all = constant(lw, 0);
    int own = (int)stretch.own_shift;
    if (gathers_at_once(lw, stretch))
        return to_frame
                   ? shifted(lw, call_intrinsic(lw, TARGET_GATHER_BITS, VALUES(word, bits)), own)
                   : call_intrinsic(lw, TARGET_SCATTER_BITS, VALUES(shifted(lw, word, -own), bits));
    for (uint64_t left = stretch.wide_bits, run; left; left -= run) {
        run = lowest_run(left);
        int distance = own - __builtin_ctzll(run);
        all = binary(lw, LLVMOr,
                     to_frame ? shifted(lw, binary_by(lw, LLVMAnd, word, run), distance)
                              : binary_by(lw, LLVMAnd, shifted(lw, word, -distance), run),
                     all);
        own += __builtin_popcountll(run);
    }
    return all;
}

static uint32_t base_for(SetFrame frame)
{
    return frame.columns ? (uint32_t)BOARD_BASE : 0;
}

static bool is_inline(const Lowering *lw, const Inst *inst)
{
    return lw->has_fast_paths && !lw->is_cold && frame_is_inline(frame_of(inst));
}

static LLVMValueRef wide_word(Lowering *lw, LLVMValueRef cell, size_t index)
{
    return field(lw, cell, offsetof(WideMask, words) + index * sizeof(uint64_t));
}

/* Reading */

/* The words that each way of reading has given, by word and then by way. */
typedef struct {
    Join join;
    LLVMValueRef words[FRAME_WORDS][3];
} Readings;

static void add_reading(Lowering *lw, Readings *readings, const LLVMValueRef *words)
{
    for (size_t i = 0; i < FRAME_WORDS; i++)
        readings->words[i][readings->join.count] = words[i];
    join_add(lw, &readings->join, words[0]);
}

/* Whether a set of integers is a mask is a toss-up, so a blank wide mask is read in its place. The
 * only mask of squares is empty. What is read from a value that is no set is never used. */
static void read_inline(Lowering *lw, const Inst *inst, Readings *readings, LLVMBasicBlockRef other)
{
    SetFrame frame = frame_of(inst);
    uint32_t encodings = encodings_of(ir_operand_type(inst, 0));
    LLVMValueRef set = bare_operand(lw, inst, 0), cell = object_of(lw, set), words[FRAME_WORDS];
    LLVMValueRef is_object = has_encoding(lw, set, encodings, AS_SET);
    for (size_t i = 0; i < FRAME_WORDS; i++)
        words[i] = constant(lw, 0);
    if (frame.columns) {
        LLVMBasicBlockRef empty = add_block(lw, "empty");
        go_on_if(lw, is_object, empty, true);
        LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
        go_on_in(lw, empty);
        add_reading(lw, readings, words);
        go_on_in(lw, here);
    } else {
        go_on_if(lw, negation(lw, has_encoding(lw, set, encodings, AS_SIGNED_MASK)), other, true);
        cell = choose(lw, is_object, cell, runtime_data(lw, RT_BLANK_MASK));
    }
    if (encodings & AS_SET) {
        go_on_if(lw, is_wide(lw, cell), other, true);
        go_on_if(lw, compare_to(lw, LLVMIntEQ, base_of(lw, cell), base_for(frame)), other, true);
    }
    Stretches all = stretches_of(frame);
    for (const Stretch *each = all.items; each < all.items + all.count; each++) {
        LLVMValueRef word = encodings & AS_SET
                                ? load(lw, lw->i64, wide_word(lw, cell, each->wide_word), SORT_BYTE)
                                : constant(lw, 0);
        if (!frame.columns && !each->wide_word)
            word = choose(lw, is_object, word, binary_by(lw, LLVMLShr, set, MASK_BIAS));
        words[each->own_word] =
            binary(lw, LLVMOr, moved(lw, *each, word, true), words[each->own_word]);
    }
    add_reading(lw, readings, words);
}

void lower_bits_of_set(Lowering *lw, const Inst *inst)
{
    LLVMValueRef words[FRAME_WORDS] = {0};
    unsigned count = frame_words(frame_of(inst));
    Readings readings = {0};
    if (is_inline(lw, inst)) {
        LLVMBasicBlockRef other = add_block(lw, "other");
        read_inline(lw, inst, &readings, other);
        go_on_in(lw, other);
    }
    call_runtime(lw, RT_BITS_OF_SET,
                 VALUES(constant(lw, inst->word), bare_operand(lw, inst, 0), lw->scratch));
    for (unsigned i = 0; i < count; i++)
        words[i] = load(lw, lw->i64, scratch_slot(lw, i), SORT_UNKNOWN);
    if (readings.join.count) {
        add_reading(lw, &readings, words);
        words[0] = join_finish(lw, &readings.join);
        for (unsigned i = 1; i < count; i++)
            words[i] = join_beside(lw, &readings.join, readings.words[i]);
    }
    for (unsigned i = 0; i < count; i++, inst = inst->next)
        define_value(lw, inst, words[i], REPR_WORD);
}

/* Building */

static LLVMValueRef build_inline(Lowering *lw, const Inst *inst)
{
    SetFrame frame = frame_of(inst);
    LLVMValueRef words[WIDE_WORDS], zero = constant(lw, 0);
    for (size_t i = 0; i < WIDE_WORDS; i++)
        words[i] = zero;
    Stretches all = stretches_of(frame);
    for (const Stretch *each = all.items; each < all.items + all.count; each++)
        words[each->wide_word] =
            binary(lw, LLVMOr, moved(lw, *each, bare_operand(lw, inst, each->own_word), false),
                   words[each->wide_word]);
    LLVMValueRef mask = constant(lw, TAG_MASK), beyond;
    if (frame.columns) {
        beyond = union_of_operands(lw, inst, inst->uses.count);
    } else {
        mask = binary(lw, LLVMOr, binary_by(lw, LLVMShl, words[0], MASK_BIAS), mask);
        beyond = binary_by(lw, LLVMLShr, words[0], MASK_WIDTH);
        for (size_t i = 1; i < WIDE_WORDS; i++)
            beyond = binary(lw, LLVMOr, beyond, words[i]);
    }
    if (!type_is_counted(inst->type))
        return mask;
    Join join = {0};
    LLVMBasicBlockRef wide = add_block(lw, "wide");
    go_on_if(lw, compare_to(lw, LLVMIntEQ, beyond, 0), wide, false);
    join_add(lw, &join, mask);
    go_on_in(lw, wide);
    LLVMValueRef cell = new_wide_cell(lw);
    store_wide_head(lw, cell, bits_in_operands(lw, inst),
                    LLVMConstInt(lw->i32, base_for(frame), false));
    for (size_t i = 0; i < WIDE_WORDS; i++)
        store(lw, words[i], wide_word(lw, cell, i), SORT_UNKNOWN);
    join_add(lw, &join, LLVMBuildPtrToInt(lw->builder, cell, lw->i64, ""));
    return join_finish(lw, &join);
}

void lower_set_of_bits(Lowering *lw, const Inst *inst)
{
    if (is_inline(lw, inst)) {
        define_value(lw, inst, build_inline(lw, inst), REPR_WORD);
        return;
    }
    for (size_t i = 0; i < inst->uses.count; i++)
        store(lw, bare_operand(lw, inst, i), scratch_slot(lw, i), SORT_UNKNOWN);
    define_value(lw, inst,
                 call_runtime(lw, RT_SET_OF_BITS, VALUES(constant(lw, inst->word), lw->scratch)),
                 REPR_WORD);
}

/* Sets of integers or squares that are wide masks, as vectors. runtime/set/wide_layout.h has the
 * layout. */
#include "codegen/llvm/paths/boards.h"

#include "codegen/ir/range.h"
#include "codegen/llvm/paths/tables.h"
#include "runtime/set/wide_layout.h"

static bool may_be_wide(const Path *p, size_t index)
{
    return is_surely_set(p, index) && may_have(p, index, AS_SET) &&
           type_may_be(type_member(p->operands[index].type), TY_SMALL);
}

/* The wide masks that an operation is compiled for. */
typedef struct {
    LLVMTypeRef vector; /* of the words that can have members */
    int32_t base; /* NO_BASE if any will do. A mask in a word passes for one of this, or of 0 */
} Frame;

static Frame frame_for(Lowering *lw, const Type *members)
{
    if (may_be_squares(members))
        return (Frame){LLVMVectorType(lw->i64, WIDE_WORDS), BOARD_BASE};
    unsigned words = 2;
    while (words < WIDE_WORDS && !range_is_inside(members->range, (Range){0, 64 * words - 1}))
        words *= 2;
    return (Frame){LLVMVectorType(lw->i64, words), words < WIDE_WORDS ? 0 : NO_BASE};
}

static LLVMValueRef base_of_masks(Lowering *lw, Frame frame)
{
    return LLVMConstInt(lw->i32, frame.base == NO_BASE ? 0 : (uint32_t)frame.base, false);
}

LLVMValueRef is_wide(Lowering *lw, LLVMValueRef set)
{
    LLVMValueRef flags = load(lw, lw->i8, field(lw, set, offsetof(Object, flags)), SORT_KIND);
    return compare_to(lw, LLVMIntEQ, flags, SET_IS_WIDE);
}

LLVMValueRef base_of(Lowering *lw, LLVMValueRef set)
{
    return load(lw, lw->i32, field(lw, set, offsetof(WideMask, base)), SORT_KIND);
}

/* Guards that a set Object is a wide mask, and gives its base. */
static LLVMValueRef guard_wide(Path *p, Frame frame, LLVMValueRef set)
{
    (frame.base == NO_BASE ? branch_on : guard)(p, is_wide(p->lw, set));
    return base_of(p->lw, set);
}

BitPlace wide_bit(Lowering *lw, LLVMValueRef set, LLVMValueRef index, LLVMValueRef position)
{
    LLVMValueRef offset = binary_by(lw, LLVMMul, index, sizeof(uint64_t));
    return (BitPlace){index, address(lw, field(lw, set, offsetof(WideMask, words)), offset),
                      binary_by(lw, LLVMAnd, position, 63)};
}

BitPlace find_wide_bit(Lowering *lw, LLVMValueRef set, LLVMValueRef integer,
                       LLVMBasicBlockRef other, LLVMBasicBlockRef outside)
{
    go_on_if(lw, is_wide(lw, set), other, false);
    LLVMValueRef base = base_of(lw, set), n = binary_by(lw, LLVMAShr, integer, 1);
    go_on_if(lw, compare_to(lw, LLVMIntSGE, base, (uint32_t)LEAST_INTEGER_BASE), other, true);
    LLVMValueRef index = binary(lw, LLVMSub, binary_by(lw, LLVMAShr, n, 6),
                                LLVMBuildSExt(lw->builder, base, lw->i64, ""));
    go_on_if(lw, compare_to(lw, LLVMIntULT, index, WIDE_WORDS), outside, true);
    return wide_bit(lw, set, index, n);
}

typedef struct {
    LLVMValueRef base, words;
} Bits;

static LLVMValueRef in_first_word(Lowering *lw, LLVMTypeRef vector, LLVMValueRef word)
{
    return LLVMBuildInsertElement(lw->builder, LLVMConstNull(vector), word, constant(lw, 0), "");
}

static LLVMValueRef words_of(Lowering *lw, LLVMTypeRef vector, LLVMValueRef set)
{
    LLVMValueRef words = load(lw, vector, field(lw, set, offsetof(WideMask, words)), SORT_BYTE);
    LLVMSetAlignment(words, sizeof(uint64_t));
    return words;
}

static LLVMValueRef is_plain_mask(Lowering *lw, LLVMValueRef word, uint32_t encodings)
{
    return has_encoding(lw, word, encodings, AS_PLAIN_MASK);
}

/* The only mask among sets of squares is the empty set. */
static LLVMValueRef words_of_mask(Lowering *lw, Frame frame, LLVMValueRef mask)
{
    return frame.base == BOARD_BASE
               ? LLVMConstNull(frame.vector)
               : in_first_word(lw, frame.vector, binary_by(lw, LLVMLShr, mask, MASK_BIAS));
}

/* Of a plain mask or a wide one. */
static Bits guard_bits(Path *p, Frame frame, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = word_of(p, index);
    LLVMBasicBlockRef no_object = add_block(lw, "");
    uint32_t encodings = p->operands[index].encodings;
    Join bases = {0}, words = {0};
    go_on_if(lw, has_encoding(lw, word, encodings, AS_SET), no_object, frame.base != NO_BASE);
    join_add(lw, &bases, guard_wide(p, frame, object_of(lw, word)));
    join_add(lw, &words, words_of(lw, frame.vector, object_of(lw, word)));
    go_on_in(lw, no_object);
    guard(p, is_plain_mask(lw, word, encodings & ~AS_SET));
    join_add(lw, &bases, base_of_masks(lw, frame));
    join_add(lw, &words, words_of_mask(lw, frame, word));
    Bits bits = {join_finish(lw, &bases), LLVMBuildPhi(lw->builder, frame.vector, "")};
    LLVMAddIncoming(bits.words, words.values, words.blocks, words.count);
    return bits;
}

/* Of any set or om, with no branch. The base is NO_BASE unless it is a plain mask or a wide one. */
static Bits read_bits(Lowering *lw, Frame frame, LLVMValueRef word, uint32_t encodings)
{
    LLVMValueRef is_object = has_encoding(lw, word, encodings, AS_SET),
                 is_mask = is_plain_mask(lw, word, encodings);
    LLVMValueRef set = choose(lw, is_object, object_of(lw, word), runtime_data(lw, RT_BLANK_MASK));
    LLVMValueRef base = choose(lw, binary(lw, LLVMAnd, is_wide(lw, set), is_object),
                               base_of(lw, set), LLVMConstInt(lw->i32, NO_BASE, false));
    LLVMValueRef own = words_of_mask(lw, frame, choose(lw, is_mask, word, constant(lw, 0)));
    return (Bits){choose(lw, is_mask, base_of_masks(lw, frame), base),
                  binary(lw, LLVMOr, words_of(lw, frame.vector, set), own)};
}

/* One that is only its operand passed on need not yet be a set where LLVM's value is made. */
static bool is_made_outside_loop(const Path *p, size_t index)
{
    const Inst *value = ir_operand(p->inst, index);
    const NaturalLoop *loop = p->inst->block->loop;
    LLVMValueRef word = p->operands[index].value;
    if (!loop || ir_is_constant(value) || cfg_loop_has(loop, value->block) ||
        !type_is(value->type, TY_SET | TY_OM) || !LLVMIsAInstruction(word))
        return false;
    FOR_EACH (use, value->uses)
        if (!ir_is_constant(use.value) && p->lw->values[use.value->id] == word)
            return false;
    return true;
}

/* Reads an operand where it is made, which LLVM would not do past the calls in a loop. A set keeps
 * its members while it is held. If it becomes a wide mask meanwhile, it only misses this path. */
static Bits read_bits_early(Path *p, Frame frame, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = p->operands[index].value, next = LLVMGetNextInstruction(word);
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    LLVMMetadataRef place = LLVMGetCurrentDebugLocation2(lw->builder);
    while (next && LLVMIsAPHINode(next))
        next = LLVMGetNextInstruction(next);
    LLVMPositionBuilder(lw->builder, LLVMGetInstructionParent(word), next);
    Bits bits = read_bits(lw, frame, word, encodings_of(ir_operand(p->inst, index)->type));
    go_on_in(lw, here);
    LLVMSetCurrentDebugLocation2(lw->builder, place);
    return bits;
}

static LLVMValueRef is_blank(Lowering *lw, LLVMValueRef words)
{
    return compare_to(lw, LLVMIntEQ, call_intrinsic(lw, "llvm.vector.reduce.or", 1, &words), 0);
}

static LLVMValueRef count_bits(Lowering *lw, LLVMValueRef words)
{
    LLVMValueRef counts = call_intrinsic(lw, "llvm.ctpop", 1, &words);
    return call_intrinsic(lw, "llvm.vector.reduce.add", 1, &counts);
}

/* Each of these two words has a zero below its field: `ordered`, and `hash`. */
void store_wide_head(Lowering *lw, LLVMValueRef cell, LLVMValueRef count, LLVMValueRef base)
{
    store(lw, binary_by(lw, LLVMShl, count, 32), field(lw, cell, offsetof(SetHead, ordered)),
          SORT_UNKNOWN);
    store(lw, binary_by(lw, LLVMShl, widened(lw, base), 32),
          field(lw, cell, offsetof(WideMask, hash)), SORT_UNKNOWN);
}

static void store_bits(Lowering *lw, LLVMValueRef cell, Bits bits)
{
    store_wide_head(lw, cell, count_bits(lw, bits.words), bits.base);
    LLVMValueRef words = field(lw, cell, offsetof(WideMask, words));
    LLVMSetAlignment(LLVMBuildStore(lw->builder, bits.words, words), sizeof(uint64_t));
}

LLVMValueRef new_wide_cell(Lowering *lw)
{
    enum { GRANULES = sizeof(WideMask) / GRANULE_BYTES };
    Object header = {1, KIND_SET, SET_IS_WIDE, GRANULES};
    uint64_t header_word;
    memcpy(&header_word, &header, sizeof header_word);
    LLVMValueRef cell = allocate_cell(lw, GRANULES);
    store(lw, constant(lw, header_word), cell, SORT_UNKNOWN);
    store(lw, LLVMConstNull(lw->ptr), field(lw, cell, offsetof(SetHead, members)), SORT_POINTER);
    return cell;
}

static LLVMValueRef blank_cell(Lowering *lw, LLVMTypeRef vector)
{
    LLVMValueRef cell = new_wide_cell(lw);
    unsigned step = LLVMGetVectorSize(vector);
    for (size_t at = step; at < WIDE_WORDS; at += step) {
        LLVMValueRef place = field(lw, cell, offsetof(WideMask, words) + at * sizeof(uint64_t));
        LLVMSetAlignment(LLVMBuildStore(lw->builder, LLVMConstNull(vector), place),
                         sizeof(uint64_t));
    }
    return cell;
}

/* The first operand's cell takes the result, if it has no other holder and has listed no members.
 * It is written whole, since a vector that is read soon after a store to one word has to wait. */
static void try_own_cell(Path *p, Bits bits)
{
    Lowering *lw = p->lw;
    LLVMBasicBlockRef other = add_block(lw, "");
    LLVMValueRef word = word_of(p, 0), cell = object_of(lw, word);
    go_on_if(lw, has_encoding(lw, word, p->operands[0].encodings, AS_OBJECT), other, false);
    LLVMValueRef ordered = set_count(lw, cell, offsetof(SetHead, ordered));
    go_on_if(lw, has_one_holder(lw, cell), other, false);
    go_on_if(lw, compare_to(lw, LLVMIntEQ, ordered, 0), other, true);
    store_bits(lw, cell, bits);
    yield(p, take_word(p, 0), REPR_WORD);
    p->operands[0].is_owned = true;
    go_on_in(lw, other);
}

/* The base is not that of negative integers or characters, so the set fits a word only if it is
 * empty or a plain mask. */
static bool yield_bits(Path *p, Bits bits, bool may_reuse_first)
{
    Lowering *lw = p->lw;
    LLVMValueRef room = choose(lw, compare_to(lw, LLVMIntEQ, bits.base, 0),
                               constant(lw, UINT64_MAX >> MASK_BIAS), constant(lw, 0));
    LLVMValueRef beyond =
        combined_bits(lw, DIFFERENCE, bits.words, in_first_word(lw, LLVMTypeOf(bits.words), room));
    LLVMBasicBlockRef wide = add_block(lw, "wide");
    Join join = {0};
    go_on_if(lw, is_blank(lw, beyond), wide, false);
    LLVMValueRef first = LLVMBuildExtractElement(lw->builder, bits.words, constant(lw, 0), "");
    first = binary(lw, LLVMAnd, first, room);
    join_add(lw, &join, binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, first, MASK_BIAS), TAG_MASK));
    go_on_in(lw, wide);
    if (may_reuse_first && p->operands[0].is_owned && may_have(p, 0, AS_SET))
        try_own_cell(p, bits);
    LLVMValueRef cell = blank_cell(lw, LLVMTypeOf(bits.words));
    store_bits(lw, cell, bits);
    join_add(lw, &join, LLVMBuildPtrToInt(lw->builder, cell, lw->i64, ""));
    return yield(p, join_finish(lw, &join), REPR_WORD);
}

static void guard_base(Path *p, Frame frame, Bits *bits)
{
    guard(p, compare(p->lw, LLVMIntEQ, bits->base, base_of_masks(p->lw, frame)));
    bits->base = base_of_masks(p->lw, frame);
}

static Frame frame_of_algebra(const Path *p)
{
    return frame_for(p->lw,
                     type_join(type_member(p->operands[0].type), type_member(p->operands[1].type)));
}

bool measures_against_wide(const Path *p)
{
    return algebra_of(p->inst).gives != GIVES_SET && may_be_wide(p, 0) && may_be_wide(p, 1) &&
           frame_of_algebra(p).base == 0 &&
           (is_made_outside_loop(p, 0) || is_made_outside_loop(p, 1));
}

bool wide_algebra(Path *p)
{
    Lowering *lw = p->lw;
    Algebra algebra = algebra_of(p->inst);
    if (!is_surely_set(p, 0) || !is_surely_set(p, 1))
        return false;
    Frame frame = frame_of_algebra(p);
    if (frame.base != BOARD_BASE && !may_be_wide(p, 0) && !may_be_wide(p, 1))
        return false;
    /* At most one is read early, so that NO_BASE matches no other. */
    bool is_early = is_made_outside_loop(p, 0);
    Bits a = is_early ? read_bits_early(p, frame, 0) : guard_bits(p, frame, 0);
    Bits b = !is_early && is_made_outside_loop(p, 1) ? read_bits_early(p, frame, 1)
                                                     : guard_bits(p, frame, 1);
    guard(p, compare(lw, LLVMIntEQ, a.base, b.base));
    if (frame.base != NO_BASE)
        guard_base(p, frame, &a);
    Bits kept = {a.base, combined_bits(lw, algebra.keep, a.words, b.words)};
    if (algebra.gives == GIVES_EMPTINESS)
        return yield(p, is_blank(lw, kept.words), REPR_BOOLEAN);
    if (algebra.gives == GIVES_COUNT)
        return yield(p, binary_by(lw, LLVMShl, count_bits(lw, kept.words), 1), REPR_INTEGER);
    if (frame.base == NO_BASE)
        guard(p, compare_to(lw, LLVMIntSGE, kept.base, 0));
    return yield_bits(p, kept, !is_early && frame.base != NO_BASE);
}

/* Single members */

/* The word at this index has the bits, and the others have none. */
static LLVMValueRef in_word_at(Lowering *lw, Frame frame, LLVMValueRef index, LLVMValueRef bits)
{
    unsigned size = LLVMGetVectorSize(frame.vector);
    LLVMValueRef numbers[WIDE_WORDS];
    for (unsigned i = 0; i < size; i++)
        numbers[i] = constant(lw, i);
    LLVMValueRef is_there =
        compare(lw, LLVMIntEQ, in_all_lanes(lw, index, size), LLVMConstVector(numbers, size));
    return choose(lw, is_there, in_all_lanes(lw, bits, size), LLVMConstNull(frame.vector));
}

/* The words of the set of just this operand. */
static LLVMValueRef guard_single(Path *p, Frame frame, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef place;
    if (frame.base == BOARD_BASE) {
        place = guard_square(p, index);
    } else {
        place = binary_by(lw, LLVMAShr, guard_small(p, index), 1);
        guard(p, compare_to(lw, LLVMIntULT, place, 64 * (uint64_t)LLVMGetVectorSize(frame.vector)));
    }
    return in_word_at(lw, frame, binary_by(lw, LLVMLShr, place, 6),
                      binary(lw, LLVMShl, constant(lw, 1), binary_by(lw, LLVMAnd, place, 63)));
}

/* Only where the types show which base the result is likely to have does the code repay. A literal
 * of squares is a board in any case, and a search that hands down copies of its squares mostly is
 * on one. */
static bool suits_frame(const Path *p, Frame frame, size_t member)
{
    if (frame.base == BOARD_BASE)
        return (p->inst->op == IR_NEW_SET || is_likely_board(p->inst->type) ||
                !p->operands[0].is_owned) &&
               may_be_square(p, member);
    return frame.base == 0 && type_is(type_member(p->inst->type), TY_SMALL) &&
           type_is_counted(p->inst->type) && may_have(p, member, AS_SMALL);
}

static Frame frame_of_update(const Path *p)
{
    return frame_for(p->lw,
                     type_join(type_member(p->operands[0].type), type_member(p->inst->type)));
}

bool has_known_frame(const Path *p)
{
    return is_surely_set(p, 0) && suits_frame(p, frame_of_update(p), 1);
}

/* `s with x` and `s less x`. */
bool wide_update(Path *p)
{
    Lowering *lw = p->lw;
    if (!has_known_frame(p))
        return false;
    Frame frame = frame_of_update(p);
    Bits bits = guard_bits(p, frame, 0);
    guard_base(p, frame, &bits);
    bits.words = combined_bits(lw, p->inst->builtin == BI_LESS ? DIFFERENCE : UNION, bits.words,
                               guard_single(p, frame, 1));
    return yield_bits(p, bits, true);
}

bool wide_literal(Path *p)
{
    enum { MOST_MEMBERS = 4 };
    Lowering *lw = p->lw;
    Frame frame = frame_for(lw, type_member(p->inst->type));
    for (size_t i = 0; i < p->count; i++)
        if (i == MOST_MEMBERS || !suits_frame(p, frame, i))
            return false;
    Bits bits = {base_of_masks(lw, frame), LLVMConstNull(frame.vector)};
    for (size_t i = 0; i < p->count; i++)
        bits.words = binary(lw, LLVMOr, guard_single(p, frame, i), bits.words);
    return yield_bits(p, bits, false);
}

/* The first member, as of a worklist */

static bool may_start_with_bit(const Path *p, Frame frame)
{
    const Type *member = type_member(p->operands[0].type);
    bool may_be_near = !range_is_empty(range_meet(member->range, (Range){0, WIDE_BITS - 1}));
    return is_surely_set(p, 0) && may_have(p, 0, AS_SET) &&
           (frame.base == BOARD_BASE || (type_is(member, TY_INTEGER) && may_be_near));
}

static Bits guard_wide_operand(Path *p, Frame frame)
{
    branch_on_encoding(p, 0, AS_SET);
    LLVMValueRef set = object_of(p->lw, word_of(p, 0));
    branch_on(p, is_wide(p->lw, set));
    Bits bits = {.base = base_of(p->lw, set)};
    if (frame.base == NO_BASE)
        guard(p, compare_to(p->lw, LLVMIntSGE, bits.base, 0));
    else
        guard_base(p, frame, &bits);
    bits.words = words_of(p->lw, frame.vector, set);
    return bits;
}

/* The index of the first word that has a member. */
static LLVMValueRef first_occupied(Lowering *lw, LLVMValueRef words)
{
    LLVMTypeRef flags = LLVMIntTypeInContext(lw->context, LLVMGetVectorSize(LLVMTypeOf(words)));
    LLVMValueRef occupied = compare(lw, LLVMIntNE, words, LLVMConstNull(LLVMTypeOf(words)));
    return lowest_bit(lw, widened(lw, LLVMBuildBitCast(lw->builder, occupied, flags, "")));
}

/* Yields the result for a wide mask whose first member is in the word at `index`. */
typedef bool AtFirstWord(Path *p, Frame frame, Bits bits, LLVMValueRef index);

static bool from_first_word(Path *p, AtFirstWord *finish)
{
    Frame frame = frame_for(p->lw, type_member(p->operands[0].type));
    if (!may_start_with_bit(p, frame))
        return false;
    Bits bits = guard_wide_operand(p, frame);
    return finish(p, frame, bits, first_occupied(p->lw, bits.words));
}

static bool yield_first(Path *p, Frame frame, Bits bits, LLVMValueRef index)
{
    Lowering *lw = p->lw;
    BitPlace first = wide_bit(lw, object_of(lw, word_of(p, 0)), index, index);
    if (frame.base != BOARD_BASE)
        index = binary(lw, LLVMAdd, index, widened(lw, bits.base));
    LLVMValueRef place = binary(lw, LLVMOr, binary_by(lw, LLVMShl, index, 6),
                                lowest_bit(lw, load(lw, lw->i64, first.address, SORT_BYTE)));
    return frame.base == BOARD_BASE ? yield(p, square_at(lw, place), REPR_WORD)
                                    : yield(p, doubled(lw, place), REPR_INTEGER);
}

static bool yield_rest(Path *p, Frame frame, Bits bits, LLVMValueRef index)
{
    Lowering *lw = p->lw;
    LLVMValueRef one = in_word_at(lw, frame, index, constant(lw, 1));
    bits.words = binary(lw, LLVMAnd, bits.words, binary(lw, LLVMSub, bits.words, one));
    return yield_bits(p, bits, true);
}

bool wide_first(Path *p)
{
    return from_first_word(p, yield_first);
}

bool wide_drop_first(Path *p)
{
    return from_first_word(p, yield_rest);
}

/* Sets of integers that are wide masks, as vectors. runtime/set/wide_layout.h has the layout. */
#include "codegen/llvm/paths/masks.h"

#include "codegen/ir/range.h"
#include "runtime/set/wide_layout.h"

static bool may_be_wide(const Path *p, size_t index)
{
    return is_surely_set(p, index) && may_have(p, index, AS_SET) &&
           type_may_be(type_member(p->operands[index].type), TY_SMALL);
}

/* The words that the operands' members can be in, at base 0; or all, if that may not suit them. */
static LLVMTypeRef vector_for(const Path *p)
{
    Range members = range_join(type_member(p->operands[0].type)->range,
                               type_member(p->operands[1].type)->range);
    unsigned words = 2;
    while (words < WIDE_WORDS && !range_is_inside(members, (Range){0, 64 * words - 1}))
        words *= 2;
    return LLVMVectorType(p->lw->i64, words);
}

static LLVMValueRef is_wide(Lowering *lw, LLVMValueRef set)
{
    LLVMValueRef flags = load(lw, lw->i8, field(lw, set, offsetof(Object, flags)), SORT_KIND);
    return compare_to(lw, LLVMIntEQ, flags, SET_IS_WIDE);
}

static LLVMValueRef base_of(Lowering *lw, LLVMValueRef set)
{
    return load(lw, lw->i32, field(lw, set, offsetof(WideMask, base)), SORT_KIND);
}

/* Guards that a set Object is a wide mask, and gives its base. */
static LLVMValueRef guard_wide(Path *p, LLVMValueRef set)
{
    branch_on(p, is_wide(p->lw, set));
    return base_of(p->lw, set);
}

BitPlace find_wide_bit(Lowering *lw, LLVMValueRef set, LLVMValueRef integer,
                       LLVMBasicBlockRef other, LLVMBasicBlockRef outside)
{
    go_on_if(lw, is_wide(lw, set), other, false);
    LLVMValueRef base = base_of(lw, set), n = binary_by(lw, LLVMAShr, integer, 1);
    go_on_if(lw, compare_to(lw, LLVMIntNE, base, (uint32_t)CHARACTER_BASE), other, true);
    LLVMValueRef index = binary(lw, LLVMSub, binary_by(lw, LLVMAShr, n, 6),
                                LLVMBuildSExt(lw->builder, base, lw->i64, ""));
    go_on_if(lw, compare_to(lw, LLVMIntULT, index, WIDE_WORDS), outside, true);
    LLVMValueRef offset = binary_by(lw, LLVMMul, index, sizeof(uint64_t));
    return (BitPlace){index, address(lw, field(lw, set, offsetof(WideMask, words)), offset),
                      binary_by(lw, LLVMAnd, n, 63)};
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

/* Of a plain mask or a wide one. */
static Bits guard_bits(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = word_of(p, index);
    LLVMBasicBlockRef no_object = add_block(lw, "");
    uint32_t encodings = p->operands[index].encodings;
    Join bases = {0}, words = {0};
    go_on_if(lw, has_encoding(lw, word, encodings, AS_SET), no_object, false);
    join_add(lw, &bases, guard_wide(p, object_of(lw, word)));
    join_add(lw, &words, words_of(lw, vector_for(p), object_of(lw, word)));
    go_on_in(lw, no_object);
    guard(p, is_plain_mask(lw, word, encodings & ~AS_SET));
    join_add(lw, &bases, LLVMConstNull(lw->i32));
    join_add(lw, &words,
             in_first_word(lw, vector_for(p), binary_by(lw, LLVMLShr, word, MASK_BIAS)));
    Bits bits = {join_finish(lw, &bases), LLVMBuildPhi(lw->builder, vector_for(p), "")};
    LLVMAddIncoming(bits.words, words.values, words.blocks, words.count);
    return bits;
}

/* Of any set or om, with no branch. The base is NO_BASE unless it is a plain mask or a wide one. */
static Bits read_bits(Lowering *lw, LLVMTypeRef vector, LLVMValueRef word, uint32_t encodings)
{
    LLVMValueRef is_object = has_encoding(lw, word, encodings, AS_SET),
                 is_mask = is_plain_mask(lw, word, encodings);
    LLVMValueRef set = choose(lw, is_object, object_of(lw, word), runtime_data(lw, RT_BLANK_MASK));
    LLVMValueRef has_bits =
        binary(lw, LLVMAnd, is_wide(lw, set), binary(lw, LLVMOr, is_object, is_mask));
    LLVMValueRef own =
        choose(lw, is_mask, binary_by(lw, LLVMLShr, word, MASK_BIAS), constant(lw, 0));
    return (Bits){choose(lw, has_bits, base_of(lw, set), LLVMConstInt(lw->i32, NO_BASE, false)),
                  binary(lw, LLVMOr, words_of(lw, vector, set), in_first_word(lw, vector, own))};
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

/* Reads an operand where it is made, which LLVM would not do past the calls in a loop. A wide mask
 * stays as it is while it is held. Another set may become one, and then only misses this path. */
static Bits read_bits_early(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = p->operands[index].value, next = LLVMGetNextInstruction(word);
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    LLVMMetadataRef place = LLVMGetCurrentDebugLocation2(lw->builder);
    while (next && LLVMIsAPHINode(next))
        next = LLVMGetNextInstruction(next);
    LLVMPositionBuilder(lw->builder, LLVMGetInstructionParent(word), next);
    Bits bits = read_bits(lw, vector_for(p), word, encodings_of(ir_operand(p->inst, index)->type));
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

static LLVMValueRef new_wide(Lowering *lw, Bits bits)
{
    enum { GRANULES = sizeof(WideMask) / GRANULE_BYTES };
    Object header = {1, KIND_SET, SET_IS_WIDE, GRANULES};
    uint64_t header_word;
    memcpy(&header_word, &header, sizeof header_word);
    LLVMValueRef counts = binary_by(lw, LLVMShl, count_bits(lw, bits.words), 32);
    LLVMValueRef cell = allocate_cell(lw, GRANULES);
    store(lw, constant(lw, header_word), cell, SORT_UNKNOWN);
    /* Each of these words has a zero below its field: `ordered`, and `hash`. */
    store(lw, counts, field(lw, cell, offsetof(SetHead, ordered)), SORT_UNKNOWN);
    store(lw, binary_by(lw, LLVMShl, widened(lw, bits.base), 32),
          field(lw, cell, offsetof(WideMask, hash)), SORT_UNKNOWN);
    store(lw, LLVMConstNull(lw->ptr), field(lw, cell, offsetof(SetHead, members)), SORT_POINTER);
    unsigned step = LLVMGetVectorSize(LLVMTypeOf(bits.words));
    for (size_t at = 0; at < WIDE_WORDS; at += step) {
        LLVMValueRef words = at ? LLVMConstNull(LLVMTypeOf(bits.words)) : bits.words;
        LLVMValueRef place = field(lw, cell, offsetof(WideMask, words) + at * sizeof(uint64_t));
        LLVMSetAlignment(LLVMBuildStore(lw->builder, words, place), sizeof(uint64_t));
    }
    return LLVMBuildPtrToInt(lw->builder, cell, lw->i64, "");
}

/* The base is not negative, so the set fits a word only if it is empty or a plain mask. */
static LLVMValueRef set_of_bits(Lowering *lw, Bits bits)
{
    LLVMValueRef room = choose(lw, compare_to(lw, LLVMIntEQ, bits.base, 0),
                               constant(lw, UINT64_MAX >> MASK_BIAS), constant(lw, 0));
    LLVMValueRef beyond =
        combined_bits(lw, DIFFERENCE, bits.words, in_first_word(lw, LLVMTypeOf(bits.words), room));
    LLVMBasicBlockRef wide = add_block(lw, "wide");
    Join join = {0};
    go_on_if(lw, is_blank(lw, beyond), wide, false);
    LLVMValueRef first = LLVMBuildExtractElement(lw->builder, bits.words, constant(lw, 0), "");
    join_add(lw, &join, binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, first, MASK_BIAS), TAG_MASK));
    go_on_in(lw, wide);
    join_add(lw, &join, new_wide(lw, bits));
    return join_finish(lw, &join);
}

bool wide_algebra(Path *p)
{
    Lowering *lw = p->lw;
    Algebra algebra = algebra_of(p->inst);
    if (!is_surely_set(p, 0) || !is_surely_set(p, 1) || !(may_be_wide(p, 0) || may_be_wide(p, 1)))
        return false;
    /* At most one is read early, so that NO_BASE matches no other. */
    bool is_early = is_made_outside_loop(p, 0);
    Bits a = is_early ? read_bits_early(p, 0) : guard_bits(p, 0);
    Bits b = !is_early && is_made_outside_loop(p, 1) ? read_bits_early(p, 1) : guard_bits(p, 1);
    if (LLVMGetVectorSize(vector_for(p)) < WIDE_WORDS) {
        guard(p, compare_to(lw, LLVMIntEQ, binary(lw, LLVMOr, a.base, b.base), 0));
        a.base = LLVMConstNull(lw->i32);
    } else {
        guard(p, compare(lw, LLVMIntEQ, a.base, b.base));
    }
    Bits kept = {a.base, combined_bits(lw, algebra.keep, a.words, b.words)};
    if (algebra.gives == GIVES_EMPTINESS)
        return yield(p, is_blank(lw, kept.words), REPR_BOOLEAN);
    if (algebra.gives == GIVES_COUNT)
        return yield(p, binary_by(lw, LLVMShl, count_bits(lw, kept.words), 1), REPR_INTEGER);
    guard(p, compare_to(lw, LLVMIntSGE, kept.base, 0));
    return yield(p, set_of_bits(lw, kept), REPR_WORD);
}

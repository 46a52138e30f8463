/* Comparing and counting two numbered sets (runtime/set/numbered.h), by the bits in their cells. */
#include "codegen/llvm/paths/boards.h"
#include "codegen/llvm/paths/tables.h"

static bool may_be_numbered(const Path *p, size_t index)
{
    const Type *member = type_member(p->operands[index].type);
    return is_surely_set(p, index) && may_have(p, index, AS_SET) && !may_be_squares(member) &&
           (type_may_be(member, TY_TUPLE | TY_SET | TY_ATOM) || !type_has_only_characters(member));
}

static LLVMValueRef guard_numbered(Path *p, size_t index)
{
    branch_on_encoding(p, index, AS_SET);
    LLVMValueRef set = object_of(p->lw, word_of(p, index));
    guard(p, set_has_form(p->lw, set, in_set.forms.numbered));
    return set;
}

static LLVMValueRef low_words(Lowering *lw, LLVMValueRef set)
{
    LLVMValueRef words = load(lw, LLVMVectorType(lw->i64, in_set.numbered.words),
                              field(lw, set, in_set.numbered.low), SORT_BYTE);
    LLVMSetAlignment(words, sizeof(uint64_t));
    return words;
}

static LLVMValueRef has_no_rest(Lowering *lw, LLVMValueRef set)
{
    return compare_to(lw, LLVMIntEQ, set_word(lw, set, in_set.numbered.rest), SETL_EMPTY_SET);
}

/* Whether the operation keeps no number beyond those in the cells, as far as that is plain. */
static LLVMValueRef keeps_no_rest(Lowering *lw, Keep keep, LLVMValueRef a, LLVMValueRef b)
{
    if (keep == DIFFERENCE || keep == KEEP_RIGHT_ONLY)
        return has_no_rest(lw, keep == DIFFERENCE ? a : b);
    LLVMValueRef left = has_no_rest(lw, a);
    return binary(lw, keep == INTERSECTION ? LLVMOr : LLVMAnd, left, has_no_rest(lw, b));
}

/* Each addition would wait for the last, so the addresses of the sets pick one test in many to make
 * it for all. The gain shares a sort with what no loop keeps in registers. */
static void add_gain(Path *p, LLVMValueRef universe)
{
    enum { PERIOD = 64, CELL_ALIGNMENT = 32 };
    Lowering *lw = p->lw;
    LLVMValueRef lot = binary(lw, LLVMAdd, word_of(p, 0), word_of(p, 1));
    lot = binary_by(lw, LLVMAnd, lot, (uint64_t)(PERIOD - 1) * CELL_ALIGNMENT);
    LLVMBasicBlockRef picked = add_block(lw, "picked");
    Join join = {0};
    go_on_if(lw, compare_to(lw, LLVMIntNE, lot, 0), picked, true);
    join_add(lw, &join, NULL);
    go_on_in(lw, picked);
    LLVMValueRef place = field(lw, universe, in_set.numbered.gain);
    LLVMValueRef gain = load(lw, lw->i64, place, SORT_FREE_LIST);
    store(lw, binary_by(lw, LLVMAdd, gain, PERIOD * in_set.numbered.test_gain), place,
          SORT_FREE_LIST);
    join_add(lw, &join, NULL);
    join_finish(lw, &join);
}

bool numbered_measure(Path *p)
{
    Lowering *lw = p->lw;
    Algebra algebra = algebra_of(p->inst);
    if (!may_be_numbered(p, 0) || !may_be_numbered(p, 1))
        return false;
    LLVMValueRef a = guard_numbered(p, 0), b = guard_numbered(p, 1);
    LLVMValueRef universe = set_pointer(lw, a, in_set.numbered.universe);
    guard(p, compare(lw, LLVMIntEQ, universe, set_pointer(lw, b, in_set.numbered.universe)));
    LLVMValueRef left = low_words(lw, a);
    LLVMValueRef kept = combined_bits(lw, algebra.keep, left, low_words(lw, b));
    add_gain(p, universe);
    if (algebra.gives == GIVES_COUNT) {
        guard(p, keeps_no_rest(lw, algebra.keep, a, b));
        LLVMValueRef counts = call_intrinsic(lw, "llvm.ctpop", 1, &kept);
        return yield(p, doubled(lw, call_intrinsic(lw, "llvm.vector.reduce.add", 1, &counts)),
                     REPR_INTEGER);
    }
    LLVMBasicBlockRef blank = add_block(lw, "blank");
    LLVMValueRef some = call_intrinsic(lw, "llvm.vector.reduce.or", 1, &kept);
    Join join = {0};
    go_on_if(lw, compare_to(lw, LLVMIntNE, some, 0), blank, false);
    join_add(lw, &join, LLVMConstNull(lw->i1));
    go_on_in(lw, blank);
    guard(p, keeps_no_rest(lw, algebra.keep, a, b));
    join_add(lw, &join, LLVMConstInt(lw->i1, true, false));
    return yield(p, join_finish(lw, &join), REPR_BOOLEAN);
}

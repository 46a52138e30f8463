/* `x in t` and `t = u` for short tuples, as when a path must not cross itself. The items are
 * compared a vector at a time, with no branch on where x is or on how many there are.
 *
 * The vectors end where the items do. So the first may start before them, and a guard keeps that
 * within the page. */
#include "codegen/builtins/expected_layout.h"
#include "codegen/llvm/paths/runs.h"
#include "runtime/value/items.h"
#include "runtime/value/watch.h"

/* What is looked for: an item whose bits under the mask are `wanted`; or if that is NULL, one that
 * differs from its fellow among the `others`. */
typedef struct {
    Layout layout;
    uint64_t mask;
    LLVMValueRef wanted, others;
} Search;

enum { BYTE_LANES = 16, LANES = 8 };

static unsigned lanes_for(Layout layout)
{
    return setl_layout_shift(layout) ? LANES : BYTE_LANES;
}

static unsigned items_a_round(Layout layout)
{
    return layout == LAYOUT_WORDS ? LANES : BYTE_LANES;
}

static LLVMValueRef vector_at(Lowering *lw, Layout layout, LLVMValueRef items, LLVMValueRef offset)
{
    LLVMValueRef bytes = binary_by(lw, LLVMShl, offset, setl_layout_shift(layout));
    return load_anywhere(lw, LLVMVectorType(item_type(lw, layout), lanes_for(layout)),
                         address_outside(lw, items, bytes));
}

static LLVMValueRef matching_lanes(Lowering *lw, Search search, LLVMValueRef items,
                                   LLVMValueRef offset)
{
    unsigned lanes = lanes_for(search.layout);
    LLVMValueRef own = vector_at(lw, search.layout, items, offset);
    if (search.mask != UINT64_MAX)
        own = binary(lw, LLVMAnd, own, in_all_lanes(lw, constant(lw, search.mask), lanes));
    LLVMValueRef equal =
        compare(lw, LLVMIntEQ, own,
                search.wanted ? in_all_lanes(lw, search.wanted, lanes)
                              : vector_at(lw, search.layout, search.others, offset));
    LLVMValueRef bits =
        LLVMBuildBitCast(lw->builder, equal, LLVMIntTypeInContext(lw->context, lanes), "");
    return widened(lw, search.wanted ? bits : negation(lw, bits));
}

/* A bit for each item of the round. */
static LLVMValueRef matches(Lowering *lw, Search search, LLVMValueRef items, LLVMValueRef start)
{
    LLVMValueRef bits = constant(lw, 0);
    for (size_t at = 0; at < items_a_round(search.layout); at += lanes_for(search.layout)) {
        LLVMValueRef own = matching_lanes(lw, search, items, binary_by(lw, LLVMAdd, start, at));
        bits = binary(lw, LLVMOr, binary_by(lw, LLVMShl, own, at), bits);
    }
    return bits;
}

/* Is any of the items so? */
static LLVMValueRef has_match(Lowering *lw, Array array, Search search)
{
    LLVMBasicBlockRef blocks[] = {LLVMGetInsertBlock(lw->builder), add_block(lw, "search")};
    LLVMBasicBlockRef searched = add_block(lw, "searched");
    LLVMBuildBr(lw->builder, blocks[1]);
    go_on_in(lw, blocks[1]);
    LLVMValueRef end = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef before = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef start = binary_by(lw, LLVMSub, end, items_a_round(search.layout));
    LLVMValueRef surplus = call_intrinsic(
        lw, "llvm.smax", VALUES(LLVMBuildNeg(lw->builder, start, ""), constant(lw, 0)));
    LLVMValueRef found = binary(
        lw, LLVMOr, before, binary(lw, LLVMLShr, matches(lw, search, array.items, start), surplus));
    LLVMAddIncoming(end, (LLVMValueRef[]){array.length, start}, blocks, COUNT_OF(blocks));
    LLVMAddIncoming(before, (LLVMValueRef[]){constant(lw, 0), found}, blocks, COUNT_OF(blocks));
    LLVMBuildCondBr(lw->builder, compare_to(lw, LLVMIntSGT, start, 0), blocks[1], searched);
    go_on_in(lw, searched);
    return compare_to(lw, LLVMIntNE, found, 0);
}

/* The encodings of values that equal no such item but their own word; or else an Object. */
static uint32_t sought_among(Layout layout, const Type *item)
{
    if (layout != LAYOUT_WORDS)
        return setl_layout_is_integral(layout) ? AS_SMALL : 0;
    uint32_t words = AS_SHORT_STRING | AS_ATOM | AS_ANY_MASK | AS_PACKED;
    return (words | (type_may_be(item, TY_REAL) ? 0 : AS_SMALL)) & encodings_of(item);
}

/* A longer tuple may have an index. */
static Array guard_short_array(Path *p, size_t index, Layout layout)
{
    enum { REACH = 64 };
    Lowering *lw = p->lw;
    guard_encoding(p, index, AS_ARRAY);
    LLVMValueRef object = object_of(lw, word_of(p, index));
    Array array = {.items = items_of_array(lw, object), .length = length_of_array(lw, object)};
    branch_on(p, compare_to(lw, LLVMIntULT, array.length, INDEXED_SIZE_MIN));
    guard(p, has_tag(lw, flags_of_array(lw, object), TUPLE_LAYOUT_MASK, layout));
    guard_reach_back(p, LLVMBuildPtrToInt(lw->builder, array.items, lw->i64, ""), REACH);
    return array;
}

bool array_member(Path *p)
{
    Lowering *lw = p->lw;
    const Type *tuple = p->operands[1].type;
    Layout layout = expected_layout_of(p->inst, tuple);
    uint32_t sought = sought_among(layout, type_item(tuple));
    if (p->inst->assumes || !type_is(tuple, TY_TUPLE | TY_OM) || !may_have(p, 1, AS_ARRAY) ||
        !may_have(p, 0, sought))
        return false;
    Array array = guard_short_array(p, 1, layout);
    LLVMValueRef wanted = word_of(p, 0);
    branch_on_encoding(p, 0, sought);
    if (layout != LAYOUT_WORDS)
        wanted = guard_item_run(p, layout, 0).item;
    if (may_have(p, 0, AS_PACKED)) /* which has a second spelling */
        guard(p, negation(lw, has_match(lw, array, (Search){layout, 15, constant(lw, 0), NULL})));
    return yield_membership(p, has_match(lw, array, (Search){layout, UINT64_MAX, wanted, NULL}));
}

/* Items that are equal just if their bits are. */
static bool have_one_spelling(Layout layout, const Type *item)
{
    return layout == LAYOUT_WORDS ? !type_is_counted(item) && !type_may_be(item, TY_REAL)
                                  : layout != LAYOUT_REALS;
}

bool array_equality(Path *p)
{
    Lowering *lw = p->lw;
    Layout layout = expected_layout_of(p->inst, p->operands[0].type);
    for (size_t i = 0; i < 2; i++) {
        const Type *tuple = p->operands[i].type;
        if (p->inst->assumes || !type_is(tuple, TY_TUPLE | TY_OM) || !may_have(p, i, AS_ARRAY) ||
            !have_one_spelling(layout, type_item(tuple)))
            return false;
    }
    Array array = guard_short_array(p, 0, layout), other = guard_short_array(p, 1, layout);
    LLVMValueRef are_uneven = compare(lw, LLVMIntNE, array.length, other.length);
    array.length = choose(lw, are_uneven, constant(lw, 0), array.length);
    LLVMValueRef differ =
        binary(lw, LLVMOr, are_uneven,
               has_match(lw, array, (Search){layout, UINT64_MAX, NULL, other.items}));
    return yield(p, p->inst->builtin == BI_EQUAL ? negation(lw, differ) : differ, REPR_BOOLEAN);
}

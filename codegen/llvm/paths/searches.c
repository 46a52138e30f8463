/* `x in t` for a short tuple, as when a path must not cross itself. The items are compared a vector
 * at a time, with no branch on where x is or on how many there are.
 *
 * The vectors end where the items do. So the first may start before them, and a guard keeps that
 * within the page. */
#include "codegen/builtins/expected_layout.h"
#include "codegen/llvm/paths/runs.h"
#include "runtime/value/items.h"
#include "runtime/value/watch.h"

/* The items of a round, in one or two vectors. */
typedef struct {
    Layout layout;
    unsigned lanes, vectors;
} Round;

static Round round_for(Layout layout)
{
    enum { BYTE_LANES = 16, LANES = 8 };
    return (Round){layout, layout == LAYOUT_INT8 ? BYTE_LANES : LANES,
                   1 + (layout == LAYOUT_INT32)};
}

/* A bit for each item of the round that starts at `first`, if its bits under the mask are `wanted`.
 */
static LLVMValueRef matches(Lowering *lw, Round round, LLVMValueRef first, uint64_t mask,
                            LLVMValueRef wanted)
{
    LLVMTypeRef item = item_type(lw, round.layout), type = LLVMVectorType(item, round.lanes);
    LLVMValueRef bits = constant(lw, 0);
    for (size_t i = 0; i < round.vectors; i++) {
        size_t start = i * round.lanes;
        LLVMValueRef items =
            load_anywhere(lw, type, field(lw, first, start * setl_layout_bytes(round.layout)));
        if (mask != UINT64_MAX)
            items = binary(lw, LLVMAnd, items,
                           in_all_lanes(lw, LLVMConstInt(item, mask, false), round.lanes));
        LLVMValueRef equal = compare(lw, LLVMIntEQ, items, in_all_lanes(lw, wanted, round.lanes));
        LLVMValueRef own = LLVMBuildBitCast(lw->builder, equal,
                                            LLVMIntTypeInContext(lw->context, round.lanes), "");
        bits = binary(lw, LLVMOr, binary_by(lw, LLVMShl, widened(lw, own), start), bits);
    }
    return bits;
}

/* Is any of the items so? */
static LLVMValueRef has_match(Lowering *lw, Round round, Array array, uint64_t mask,
                              LLVMValueRef wanted)
{
    LLVMBasicBlockRef blocks[] = {LLVMGetInsertBlock(lw->builder), add_block(lw, "search")};
    LLVMBasicBlockRef searched = add_block(lw, "searched");
    LLVMBuildBr(lw->builder, blocks[1]);
    go_on_in(lw, blocks[1]);
    LLVMValueRef end = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef before = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef start = binary_by(lw, LLVMSub, end, (uint64_t)round.lanes * round.vectors);
    LLVMValueRef first = address_outside(
        lw, array.items, binary_by(lw, LLVMShl, start, setl_layout_shift(round.layout)));
    LLVMValueRef surplus = call_intrinsic(
        lw, "llvm.smax", VALUES(LLVMBuildNeg(lw->builder, start, ""), constant(lw, 0)));
    LLVMValueRef found = binary(
        lw, LLVMOr, before, binary(lw, LLVMLShr, matches(lw, round, first, mask, wanted), surplus));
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
static Array guard_short_array(Path *p, Layout layout)
{
    enum { REACH = 64 };
    Lowering *lw = p->lw;
    guard_encoding(p, 1, AS_ARRAY);
    LLVMValueRef object = object_of(lw, word_of(p, 1));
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
    Array array = guard_short_array(p, layout);
    LLVMValueRef wanted = word_of(p, 0);
    branch_on_encoding(p, 0, sought);
    if (layout != LAYOUT_WORDS)
        wanted = guard_item_run(p, layout, 0).item;
    if (may_have(p, 0, AS_PACKED)) /* which has a second spelling */
        guard(p, negation(lw, has_match(lw, round_for(layout), array, 15, constant(lw, 0))));
    return yield_membership(p, has_match(lw, round_for(layout), array, UINT64_MAX, wanted));
}

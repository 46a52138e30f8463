#include "codegen/llvm/paths/runs.h"

#include "codegen/builtins/expected_layout.h"
#include "runtime/core/memory.h"

enum { MOVE_BYTES = 16, PAGE_BYTES = 4096 };

_Static_assert(MOVE_BYTES <= sizeof(Tuple), "what spills over the first run stays in the cell");

/* Words may have holes, which would have to be trimmed off. */
Layout layout_of_runs(const Path *p)
{
    const Inst *inst = p->inst;
    const Type *item = type_item(inst->type);
    bool may_run_often = inst->block->loop || inst->block->function->id;
    if (inst->assumes || !may_run_often || !type_is(inst->type, TY_TUPLE) || !item->kinds)
        return LAYOUT_COUNT;
    Layout layout = expected_layout_of_list(inst, item);
    bool are_plain =
        layout != LAYOUT_WORDS || (!type_is_counted(item) && !type_may_be(item, TY_OM));
    return are_plain ? layout : LAYOUT_COUNT;
}

static LLVMValueRef bytes_of_items(Lowering *lw, Layout layout, LLVMValueRef count)
{
    return binary_by(lw, LLVMShl, count, setl_layout_shift(layout));
}

void guard_reach_back(Path *p, LLVMValueRef address, uint64_t bytes)
{
    guard(p, negation(p->lw, has_tag(p->lw, address, PAGE_BYTES - bytes, 0)));
}

Run guard_part_run(Path *p, Layout layout, LLVMValueRef array, Stretch part, bool is_reversed)
{
    Lowering *lw = p->lw;
    LLVMValueRef object = object_of(lw, array);
    guard(p, binary(lw, LLVMOr, has_tag(lw, flags_of_array(lw, object), TUPLE_LAYOUT_MASK, layout),
                    compare_to(lw, LLVMIntEQ, length_of_array(lw, object), 0)));
    LLVMValueRef from =
        address(lw, items_of_array(lw, object), bytes_of_items(lw, layout, part.start));
    /* The move that reaches furthest reads the bytes just before this. */
    LLVMValueRef end = LLVMBuildPtrToInt(lw->builder, from, lw->i64, "");
    if (is_reversed)
        end = binary_by(lw, LLVMAdd,
                        binary(lw, LLVMAdd, end, bytes_of_items(lw, layout, part.length)),
                        MOVE_BYTES - 1);
    guard_reach_back(p, end, MOVE_BYTES);
    return (Run){part.length, from, .is_reversed = is_reversed};
}

Run guard_whole_run(Path *p, Layout layout, size_t index, bool is_reversed)
{
    guard_encoding(p, index, AS_ARRAY);
    LLVMValueRef array = word_of(p, index);
    Stretch all = {constant(p->lw, 0), size_of_object(p->lw, array, AS_ARRAY)};
    return guard_part_run(p, layout, array, all, is_reversed);
}

static Run run_of_copies(Path *p, Layout layout, Operand item, LLVMValueRef length)
{
    Lowering *lw = p->lw;
    return (Run){length, .item = layout == LAYOUT_WORDS
                                     ? convert(lw, item.value, item.repr, REPR_WORD)
                                     : raw_item_for(lw, layout, item.value, item.repr, item.type,
                                                    miss_of(p))};
}

Run guard_item_run(Path *p, Layout layout, size_t index)
{
    return run_of_copies(p, layout, p->operands[index], constant(p->lw, 1));
}

/* Moves */

LLVMValueRef load_anywhere(Lowering *lw, LLVMTypeRef type, LLVMValueRef from)
{
    LLVMValueRef loaded = load(lw, type, from, SORT_UNKNOWN);
    LLVMSetAlignment(loaded, 1);
    return loaded;
}

static void store_anywhere(Lowering *lw, LLVMValueRef value, LLVMValueRef to)
{
    LLVMSetAlignment(LLVMBuildStore(lw->builder, value, to), 1);
}

static LLVMTypeRef moved_items(Lowering *lw, Layout layout)
{
    return LLVMVectorType(item_type(lw, layout), MOVE_BYTES >> setl_layout_shift(layout));
}

static LLVMValueRef reversed(Lowering *lw, LLVMValueRef vector)
{
    LLVMValueRef order[MOVE_BYTES];
    unsigned count = LLVMGetVectorSize(LLVMTypeOf(vector));
    for (unsigned i = 0; i < count; i++)
        order[i] = LLVMConstInt(lw->i32, count - 1 - i, false);
    return LLVMBuildShuffleVector(lw->builder, vector, LLVMGetPoison(LLVMTypeOf(vector)),
                                  LLVMConstVector(order, count), "");
}

/* Not every processor can shuffle bytes. */
static void move_reversed(Lowering *lw, Layout layout, LLVMValueRef to, LLVMValueRef from)
{
    if (setl_layout_shift(layout)) {
        store_anywhere(lw, reversed(lw, load_anywhere(lw, moved_items(lw, layout), from)), to);
        return;
    }
    for (size_t at = 0; at < MOVE_BYTES; at += sizeof(Value)) {
        LLVMValueRef word = load_anywhere(lw, lw->i64, field(lw, from, at));
        store_anywhere(lw, call_intrinsic(lw, "llvm.bswap", 1, &word),
                       field(lw, to, MOVE_BYTES - sizeof(Value) - at));
    }
}

LLVMValueRef address_outside(Lowering *lw, LLVMValueRef pointer, LLVMValueRef offset)
{
    return LLVMBuildGEP2(lw->builder, lw->i8, pointer, &offset, 1, "");
}

/* Fills the bytes from `offset` on of a run that starts at `to`. */
static void move_at(Lowering *lw, Layout layout, Run run, LLVMValueRef to, LLVMValueRef offset)
{
    to = address_outside(lw, to, offset);
    if (!run.from) {
        store_anywhere(lw, in_all_lanes(lw, run.item, MOVE_BYTES >> setl_layout_shift(layout)), to);
    } else if (run.is_reversed) {
        LLVMValueRef last =
            binary_by(lw, LLVMSub, bytes_of_items(lw, layout, run.length), MOVE_BYTES);
        move_reversed(lw, layout, to,
                      address_outside(lw, run.from, binary(lw, LLVMSub, last, offset)));
    } else {
        LLVMTypeRef bytes = LLVMVectorType(lw->i8, MOVE_BYTES);
        store_anywhere(lw, load_anywhere(lw, bytes, address_outside(lw, run.from, offset)), to);
    }
}

/* A round makes two moves, so that most runs take one round whatever their length. */
static void move_run(Lowering *lw, Layout layout, Run run, LLVMValueRef to)
{
    if (!run.from && run.length == constant(lw, 1)) {
        store(lw, run.item, to, SORT_UNKNOWN);
        return;
    }
    LLVMValueRef size = bytes_of_items(lw, layout, run.length);
    LLVMBasicBlockRef blocks[] = {LLVMGetInsertBlock(lw->builder), add_block(lw, "move")};
    LLVMBasicBlockRef moved = add_block(lw, "moved");
    LLVMBuildBr(lw->builder, blocks[1]);
    go_on_in(lw, blocks[1]);
    LLVMValueRef end = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef ends[] = {size, binary_by(lw, LLVMSub, end, 2 * (uint64_t)MOVE_BYTES)};
    LLVMAddIncoming(end, ends, blocks, COUNT_OF(ends));
    move_at(lw, layout, run, to, binary_by(lw, LLVMSub, end, MOVE_BYTES));
    move_at(lw, layout, run, to,
            call_intrinsic(lw, "llvm.smax", VALUES(ends[1], constant(lw, -(uint64_t)MOVE_BYTES))));
    LLVMBuildCondBr(lw->builder, compare_to(lw, LLVMIntSGT, ends[1], 0), blocks[1], moved);
    go_on_in(lw, moved);
}

/* Cells */

static void store_head(Lowering *lw, LLVMValueRef cell, Layout layout, LLVMValueRef granules,
                       LLVMValueRef length)
{
    LLVMValueRef room =
        binary_by(lw, LLVMSub, binary_by(lw, LLVMMul, granules, GRANULE_BYTES), sizeof(Tuple));
    store_tuple_head(lw, cell, layout, granules, length,
                     binary_by(lw, LLVMLShr, room, setl_layout_shift(layout)));
}

/* The profiler is told of copies by the runtime. */
bool yield_runs(Path *p, Layout layout, const Run *runs, size_t count, size_t most_bytes)
{
    Lowering *lw = p->lw;
    LLVMValueRef starts[PATH_OPERANDS + 1] = {constant(lw, 0)};
    for (size_t i = 0; i < count; i++)
        starts[i + 1] = binary(lw, LLVMAdd, starts[i], runs[i].length);
    LLVMValueRef length = starts[count];
    branch_on(p, compare_to(lw, LLVMIntULE, length, setl_items_in(most_bytes, layout)));
    guard(p, copies_go_unnoticed(lw));
    LLVMValueRef granules = granules_for_bytes(lw, bytes_of_items(lw, layout, length));
    LLVMValueRef cell = allocate_cell_of(lw, granules);
    LLVMValueRef items = field(lw, cell, offsetof(Tuple, own));
    for (size_t i = count; i--;)
        move_run(lw, layout, runs[i], address(lw, items, bytes_of_items(lw, layout, starts[i])));
    store_head(lw, cell, layout, granules, length);
    return yield(p, LLVMBuildPtrToInt(lw->builder, cell, lw->i64, ""), REPR_WORD);
}

/* The paths that need no more than this */

bool runs_reversal(Path *p)
{
    Layout layout = layout_of_runs(p);
    if (layout == LAYOUT_COUNT || !may_have(p, 0, AS_ARRAY))
        return false;
    Run run = guard_whole_run(p, layout, 0, true);
    return yield_runs(p, layout, &run, 1, COPIED_RUNS_MAX);
}

/* The item of a tuple that has just that one, if its type shows it. */
static Value lone_item(const Type *tuple)
{
    int64_t n;
    if (!type_is(tuple, TY_TUPLE) || tuple->width != 1)
        return 0;
    const Type *item = type_part(tuple, 0);
    if (item->kinds == TY_BOOLEAN && item->truths != (MAY_BE_FALSE | MAY_BE_TRUE))
        return setl_boolean(item->truths == MAY_BE_TRUE);
    return type_is_constant(item, &n) ? setl_small(n) : 0;
}

bool runs_repetition(Path *p)
{
    Lowering *lw = p->lw;
    size_t once = may_have(p, 0, AS_SMALL);
    Layout layout = layout_of_runs(p);
    Value word = lone_item(p->operands[once].type);
    if (layout == LAYOUT_COUNT || !word || !may_have(p, !once, AS_SMALL) ||
        p->operands[!once].type->range.low > (int64_t)setl_items_in(COPIED_RUNS_MAX, layout))
        return false;
    Operand item = {constant(lw, word), REPR_WORD, .type = type_part(p->operands[once].type, 0)};
    Run run = run_of_copies(p, layout, item, halved(lw, guard_small(p, !once)));
    return yield_runs(p, layout, &run, 1, COPIED_RUNS_MAX);
}

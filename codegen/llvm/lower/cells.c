/* The cells that records live in: taking one from its free list, and giving it back. */
#include "codegen/llvm/lower/cells.h"

#include "runtime/core/memory.h"

size_t granules_for_items(size_t count)
{
    return (sizeof(Tuple) + count * sizeof(Value) + GRANULE_BYTES - 1) / GRANULE_BYTES;
}

LLVMValueRef granules_for_bytes(Lowering *lw, LLVMValueRef item_bytes)
{
    return binary_by(lw, LLVMLShr,
                     binary_by(lw, LLVMAdd, item_bytes, sizeof(Tuple) + GRANULE_BYTES - 1),
                     (uint64_t)__builtin_ctz(GRANULE_BYTES));
}

static LLVMValueRef list_of_size(Lowering *lw, LLVMValueRef granules)
{
    return address(lw, runtime_data(lw, RT_FREE_CELLS),
                   binary_by(lw, LLVMMul, granules, sizeof(void *)));
}

LLVMValueRef allocate_cell(Lowering *lw, size_t granules)
{
    return allocate_cell_of(lw, constant(lw, granules));
}

LLVMValueRef allocate_cell_of(Lowering *lw, LLVMValueRef granules)
{
    LLVMValueRef list = list_of_size(lw, granules);
    LLVMValueRef head = load(lw, lw->ptr, list, SORT_FREE_LIST);
    LLVMBasicBlockRef empty = add_block(lw, "refill");
    Join join = {0};
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, head, ""), empty, true);
    join_add(lw, &join, head);
    go_on_in(lw, empty);
    join_add(lw, &join, call_runtime(lw, RT_REFILL_CELLS, VALUES(granules)));
    LLVMValueRef cell = join_finish(lw, &join);
    store(lw, load(lw, lw->ptr, cell, SORT_UNKNOWN), list, SORT_FREE_LIST);
    return cell;
}

void store_tuple_head(Lowering *lw, LLVMValueRef cell, Layout layout, LLVMValueRef granules,
                      LLVMValueRef length, LLVMValueRef capacity)
{
    uint64_t header;
    memcpy(&header, &(Object){1, KIND_TUPLE, (uint8_t)layout, 0}, sizeof header);
    LLVMValueRef size = binary_by(lw, LLVMShl, granules, 8 * offsetof(Object, granules));
    store(lw, binary_by(lw, LLVMOr, size, header), cell, SORT_UNKNOWN);
    store(lw, binary(lw, LLVMOr, binary_by(lw, LLVMShl, capacity, 8 * sizeof(uint32_t)), length),
          field(lw, cell, offsetof(Tuple, length)), SORT_UNKNOWN);
    store(lw, field(lw, cell, offsetof(Tuple, own)), field(lw, cell, offsetof(Tuple, items)),
          SORT_POINTER);
}

static LLVMValueRef granules_of(Lowering *lw, LLVMValueRef cell)
{
    return widened(lw, load(lw, LLVMInt16TypeInContext(lw->context),
                            field(lw, cell, offsetof(Object, granules)), SORT_KIND));
}

static void go_on_if_recycled(Lowering *lw, LLVMValueRef granules, LLVMBasicBlockRef otherwise)
{
    LLVMValueRef recycled =
        load(lw, lw->i64, runtime_data(lw, RT_RECYCLED_GRANULES), SORT_FREE_LIST);
    go_on_if(lw, compare(lw, LLVMIntUGE, recycled, granules), otherwise, true);
}

static void recycle(Lowering *lw, LLVMValueRef cell, LLVMValueRef granules)
{
    LLVMValueRef list = list_of_size(lw, granules);
    store(lw, load(lw, lw->ptr, list, SORT_FREE_LIST), cell, SORT_UNKNOWN);
    store(lw, cell, list, SORT_FREE_LIST);
}

/* The items of a window lie elsewhere, and a cell that is too large for a list has 0 granules. */
void free_cell_of_array(Lowering *lw, LLVMValueRef array, bool is_flat, LLVMBasicBlockRef otherwise)
{
    LLVMValueRef cell = object_of(lw, array), granules = granules_of(lw, cell);
    if (!is_flat) {
        LLVMValueRef flags = load(lw, lw->i8, field(lw, cell, offsetof(Object, flags)), SORT_KIND);
        go_on_if(lw,
                 is_within(lw, widened(lw, flags),
                           (Range){LAYOUT_WORDS + 1, LAYOUT_COUNTED_RECORDS - 1}),
                 otherwise, true);
    }
    LLVMValueRef items = load(lw, lw->ptr, field(lw, cell, offsetof(Tuple, items)), SORT_POINTER);
    LLVMValueRef offset =
        binary(lw, LLVMSub, LLVMBuildPtrToInt(lw->builder, items, lw->i64, ""), array);
    go_on_if(lw, compare(lw, LLVMIntULT, offset, binary_by(lw, LLVMMul, granules, GRANULE_BYTES)),
             otherwise, true);
    go_on_if_recycled(lw, granules, otherwise);
    recycle(lw, cell, granules);
}

LLVMValueRef copies_go_unnoticed(Lowering *lw)
{
    LLVMValueRef observer = field(lw, runtime_data(lw, RT_COPY_LOG), offsetof(CopyLog, on_copy));
    return LLVMBuildIsNull(lw->builder, load(lw, lw->ptr, observer, SORT_FREE_LIST), "");
}

enum { COPIED_BYTES = 2 * GRANULE_BYTES };

static void copy_at(Lowering *lw, LLVMValueRef to, LLVMValueRef from, LLVMValueRef offset)
{
    LLVMValueRef bytes = load(lw, LLVMVectorType(lw->i64, COPIED_BYTES / sizeof(Value)),
                              address(lw, from, offset), SORT_UNKNOWN);
    LLVMSetAlignment(bytes, GRANULE_BYTES);
    LLVMSetAlignment(LLVMBuildStore(lw->builder, bytes, address(lw, to, offset)), GRANULE_BYTES);
}

/* All but perhaps the first granule, from the end. A tuple has at least two. */
static void copy_granules(Lowering *lw, LLVMValueRef to, LLVMValueRef from, LLVMValueRef granules)
{
    LLVMValueRef size = binary_by(lw, LLVMMul, granules, GRANULE_BYTES);
    LLVMBasicBlockRef blocks[] = {LLVMGetInsertBlock(lw->builder), add_block(lw, "copy")};
    LLVMBasicBlockRef copied = add_block(lw, "copied");
    LLVMBuildBr(lw->builder, blocks[1]);
    go_on_in(lw, blocks[1]);
    LLVMValueRef end = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef ends[] = {size, binary_by(lw, LLVMSub, end, COPIED_BYTES)};
    LLVMAddIncoming(end, ends, blocks, COUNT_OF(ends));
    copy_at(lw, to, from, ends[1]);
    LLVMBuildCondBr(lw->builder, compare_to(lw, LLVMIntUGT, ends[1], GRANULE_BYTES), blocks[1],
                    copied);
    go_on_in(lw, copied);
}

/* A wide load of a count or a length that has just been stored would stall, and so would any load
 * of a header that was stored in parts. */
static void copy_head(Lowering *lw, LLVMValueRef to, LLVMValueRef from)
{
    size_t rest = offsetof(Object, kind);
    LLVMValueRef header = widened(lw, load(lw, lw->i32, field(lw, from, rest), SORT_UNKNOWN));
    store(lw, binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, header, 8 * rest), 1), to, SORT_UNKNOWN);
    for (size_t at = sizeof(Object); at < offsetof(Tuple, items); at += sizeof(uint32_t))
        store(lw, load(lw, lw->i32, field(lw, from, at), SORT_UNKNOWN), field(lw, to, at),
              SORT_UNKNOWN);
    store(lw, field(lw, to, offsetof(Tuple, own)), field(lw, to, offsetof(Tuple, items)),
          SORT_POINTER);
}

/* As setl_tuple_copy_flat. */
LLVMValueRef copy_of_cell(Lowering *lw, LLVMValueRef array, LLVMBasicBlockRef otherwise)
{
    LLVMValueRef items = load(lw, lw->ptr, field(lw, array, offsetof(Tuple, items)), SORT_POINTER);
    go_on_if(lw, compare(lw, LLVMIntEQ, items, field(lw, array, offsetof(Tuple, own))), otherwise,
             true);
    go_on_if(lw, copies_go_unnoticed(lw), otherwise, true);
    /* A cell that is too large for a list has 0 granules, and that list is always empty. */
    LLVMValueRef granules = granules_of(lw, array);
    LLVMValueRef list = list_of_size(lw, granules);
    LLVMValueRef cell = load(lw, lw->ptr, list, SORT_FREE_LIST);
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, cell, ""), otherwise, true);
    store(lw, load(lw, lw->ptr, cell, SORT_UNKNOWN), list, SORT_FREE_LIST);
    copy_granules(lw, cell, array, granules);
    copy_head(lw, cell, array);
    return LLVMBuildPtrToInt(lw->builder, cell, lw->i64, "");
}

/* Goes on if the record has one holder, and lies in words in a cell as a literal leaves it. */
static void go_on_if_reusable(Lowering *lw, LLVMValueRef cell, size_t granules,
                              LLVMBasicBlockRef otherwise)
{
    uint64_t header;
    memcpy(&header, &(Object){1, KIND_TUPLE, LAYOUT_WORDS, (uint16_t)granules}, sizeof header);
    /* A wide load of a count that has just been stored would stall. */
    for (size_t half = 0; half < 2; half++) {
        LLVMValueRef bits = load(lw, lw->i32, field(lw, cell, half * sizeof(uint32_t)),
                                 half ? SORT_UNKNOWN : SORT_HOLDERS);
        go_on_if(lw, compare_to(lw, LLVMIntEQ, bits, (uint32_t)(header >> 32 * half)), otherwise,
                 half);
    }
    LLVMValueRef items = load(lw, lw->ptr, field(lw, cell, offsetof(Tuple, items)), SORT_POINTER);
    go_on_if(lw, compare(lw, LLVMIntEQ, items, field(lw, cell, offsetof(Tuple, own))), otherwise,
             true);
    go_on_if_recycled(lw, constant(lw, granules), otherwise);
}

static bool is_taken(const Inst *dismantle, size_t wanted)
{
    size_t index;
    for (size_t i = 1; i < dismantle->uses.count; i++)
        if (ir_record_of(ir_operand(dismantle, i), &index) && index == wanted)
            return true;
    return false;
}

static void release_item(Lowering *lw, LLVMValueRef cell, size_t index, const Type *type)
{
    LLVMValueRef place = field(lw, cell, offsetof(Tuple, own) + index * sizeof(Value));
    LLVMValueRef item = load(lw, lw->i64, place, SORT_ITEM);
    if (type_may_be(type, TY_OM)) {
        LLVMValueRef length =
            load(lw, lw->i32, field(lw, cell, offsetof(Tuple, length)), SORT_LENGTH);
        item = choose(lw, compare_to(lw, LLVMIntUGT, length, index), item, constant(lw, SETL_OM));
    }
    release_typed(lw, item, encodings_of(type), type);
}

static void take_over_items(Lowering *lw, const Inst *inst, LLVMValueRef word, Join *done)
{
    const Type *record = ir_operand_type(inst, 0);
    size_t granules = granules_for_items(record->width);
    LLVMBasicBlockRef shared = add_block(lw, "shared");
    LLVMValueRef cell = object_of(lw, word);
    go_on_if(lw, has_encoding(lw, word, encodings_of(record), AS_ARRAY), shared, false);
    go_on_if_reusable(lw, cell, granules, shared);
    for (size_t i = 0; i < record->width; i++)
        if (!is_taken(inst, i) && type_is_counted(type_part(record, i)))
            release_item(lw, cell, i, type_part(record, i));
    recycle(lw, cell, constant(lw, granules));
    join_add(lw, done, NULL);
    go_on_in(lw, shared);
}

void lower_dismantling(Lowering *lw, const Inst *inst)
{
    const Use *record = &inst->uses.items[0];
    LLVMValueRef word = value_as(lw, record->value, REPR_WORD);
    Join done = {0};
    if (lw->has_fast_paths && !lw->is_cold &&
        granules_for_items(record->type->width) <= FREE_LIST_MAX)
        take_over_items(lw, inst, word, &done);
    for (const Use *item = record + 1; item < record + inst->uses.count; item++)
        retain(lw, value_as(lw, item->value, REPR_WORD), encodings_of_use(item));
    release_typed(lw, word, encodings_of_use(record), record->type);
    join_add(lw, &done, NULL);
    join_finish(lw, &done);
}

/* Updating an array that has one holder, and the places of elements. */
#include "codegen/llvm/paths/tables.h"
#include "codegen/llvm/paths/tuples.h"

static void guard_one_holder(Path *p, LLVMValueRef object)
{
    guard(p, compare_to(p->lw, LLVMIntEQ, load(p->lw, p->lw->i32, object, SORT_HOLDERS), 1));
}

/* Flat records have no places, and only code that expects them can let go of one. */
static uint64_t last_layout_for(const Inst *inst)
{
    return inst->records ? LAYOUT_LAST : LAYOUT_RECORDS - 1;
}

static void guard_only_a_layout(Path *p, LLVMValueRef object)
{
    Lowering *lw = p->lw;
    LLVMValueRef flags = load(lw, lw->i8, field(lw, object, offsetof(Object, flags)), SORT_KIND);
    guard(p, compare_to(lw, LLVMIntULE, flags, last_layout_for(p->inst)));
}

static bool may_update_array(const Path *p)
{
    return may_have(p, 0, AS_ARRAY) && p->operands[0].is_owned;
}

static bool needs_copy(const Path *p)
{
    return may_have(p, 0, AS_ARRAY) && !p->operands[0].is_owned && !p->inst->assumes &&
           !p->inst->records && type_is(p->operands[0].type, TY_TUPLE | TY_OM);
}

/* Goes on if the record has its full width, and small integers in words. */
static void go_on_if_all_small(Lowering *lw, Array array, unsigned width,
                               LLVMBasicBlockRef otherwise)
{
    go_on_if(lw, compare_to(lw, LLVMIntEQ, array.layout, LAYOUT_WORDS), otherwise, true);
    go_on_if(lw, compare_to(lw, LLVMIntEQ, array.length, width), otherwise, true);
    LLVMValueRef all = constant(lw, 1);
    for (size_t i = 0; i < width; i++)
        all = binary(lw, LLVMAnd,
                     load(lw, lw->i64, field(lw, array.items, i * sizeof(Value)), array.sort), all);
    go_on_if(lw, compare_to(lw, LLVMIntNE, all, 0), otherwise, true);
}

/* Inline, if the types or a short test can show that no item is counted. */
static LLVMValueRef copy_with_room(Path *p, uint64_t more)
{
    enum { WIDEST_TESTED = 16 };
    Lowering *lw = p->lw;
    const Type *tuple = p->operands[0].type, *item = type_item(tuple);
    bool is_flat = !type_is_counted(item);
    LLVMValueRef word = guard_is_array(p);
    Join join = {0};
    if (is_flat || (type_is(item, TY_INTEGER | TY_OM) && tuple->width <= WIDEST_TESTED)) {
        LLVMBasicBlockRef by_call = add_block(lw, "copy");
        Array array = array_to_read(lw, p->inst, word);
        if (!is_flat && tuple->width && array.likely == LAYOUT_WORDS)
            go_on_if_all_small(lw, array, tuple->width, by_call);
        else if (!is_flat)
            go_on_if(lw, compare_to(lw, LLVMIntNE, array.layout, LAYOUT_WORDS), by_call, true);
        if (more)
            go_on_if(lw, compare(lw, LLVMIntULT, array.length, capacity_of_array(lw, array.object)),
                     by_call, true);
        join_add(lw, &join, copy_of_cell(lw, array.object, by_call));
        go_on_in(lw, by_call);
    }
    LLVMValueRef copy = call_runtime(lw, is_flat ? RT_TUPLE_COPY_FLAT : RT_TUPLE_COPY,
                                     VALUES(word, constant(lw, more)));
    guard(p, compare_to(lw, LLVMIntNE, copy, 0));
    join_add(lw, &join, copy);
    return join_finish(lw, &join);
}

/* The tuple is needed later, so `update` gets a copy with room for `more` items. */
static bool update_copy(Path *p, uint64_t more, PathEmitter *update)
{
    Lowering *lw = p->lw;
    LLVMValueRef copy = copy_with_room(p, more);
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder), miss = miss_of(p);
    go_on_in(lw, p->miss = add_block(lw, "unused.copy"));
    call_runtime(lw, RT_DESTROY, 1, &copy);
    LLVMBuildBr(lw->builder, miss);
    go_on_in(lw, here);
    p->operands[0].value = copy;
    p->operands[0].is_owned = true;
    update(p);
    p->miss = miss;
    return true;
}

Array guard_array_for(Path *p, size_t index)
{
    LLVMValueRef word = guard_is_array(p);
    if (!access_here(p->lw, p->inst).container)
        guard_one_holder(p, object_of(p->lw, word));
    return array_to_write(p->lw, p->inst, word, p->operands[index].type);
}

/* For one that only takes items away. */
static Array guard_own_array(Path *p)
{
    Array array = guard_array(p);
    guard_one_holder(p, array.object);
    guard_only_a_layout(p, array.object);
    return array;
}

typedef void WordWriter(Path *p, Array array, size_t index, LLVMValueRef slot);

/* A raw layout holds nothing that is counted, so either way the operand is spent. */
static void write_operand(Path *p, Array array, LLVMValueRef offset, size_t index,
                          WordWriter *write_word)
{
    Lowering *lw = p->lw;
    Operand item = p->operands[index];
    Join join = {0};
    LayoutArm arm = first_arm(array);
    while (enter_arm(lw, &arm)) {
        if (arm.layout == LAYOUT_WORDS)
            write_word(p, array, index, item_address(lw, array, LAYOUT_WORDS, offset));
        else
            write_raw_item(lw, array, arm.layout, offset, item.value, item.repr, item.type,
                           miss_of(p));
        p->operands[index] = item;
        join_add(lw, &join, NULL);
    }
    if (!arm.is_exhaustive)
        LLVMBuildBr(lw->builder, miss_of(p));
    join_finish(lw, &join);
    p->operands[index].is_owned = false;
}

static void replace_word(Path *p, Array array, size_t index, LLVMValueRef slot)
{
    Lowering *lw = p->lw;
    const Type *items = type_item(p->operands[0].type);
    guard_encoding(p, index, ~(uint32_t)AS_OM);
    /* A detached element leaves `true` behind, which the tuple's type does not show. */
    uint32_t old_encodings = encodings_of(items) | AS_BOOLEAN;
    LLVMValueRef old = old_encodings & AS_COUNTED ? load(lw, lw->i64, slot, array.sort) : NULL;
    if (old && (old_encodings & AS_COUNTED) == AS_BIG) {
        guard(p, negation(lw, has_tag(lw, old, 15, 0)));
        old_encodings = 0;
    }
    store(lw, take_word(p, index), slot, array.sort);
    release_typed(lw, old, old_encodings, items);
}

/* As in `next := board; next(i)(j) := x`, where the row is taken out of a copy of its matrix. */
static bool is_surely_shared_row(const Path *p)
{
    const Inst *row = ir_operand(p->inst, 0);
    const Inst *matrix = row->op == IR_TAKE ? ir_operand(row, 0) : NULL;
    return matrix && ir_is_builtin(matrix, BI_UNSHARE) && !matrix->uses.items[0].moves &&
           p->inst->op == IR_BUILTIN && !p->inst->assumes && !p->inst->records &&
           type_is(p->operands[0].type, TY_TUPLE | TY_OM) && p->count < PATH_OPERANDS;
}

static bool store_in_own_array(Path *p)
{
    Array array = guard_array_for(p, 2);
    write_operand(p, array, guard_offset(p, array), 2, replace_word);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* The row stays as a further operand, so that the end of the path releases it. */
static bool store_in_copy_of_row(Path *p)
{
    p->operands[p->count++] = p->operands[0];
    update_copy(p, 0, store_in_own_array);
    p->count--;
    return true;
}

bool array_store(Path *p)
{
    if (!may_index_array(p) || surely_has(p, 2, AS_OM))
        return false;
    if (!may_update_array(p))
        return needs_copy(p) && update_copy(p, 0, store_in_own_array);
    return is_surely_shared_row(p) ? store_in_copy_of_row(p) : store_in_own_array(p);
}

void set_length(Lowering *lw, Array array, LLVMOpcode by_one)
{
    LLVMValueRef length =
        binary_by(lw, by_one, LLVMBuildTrunc(lw->builder, array.length, lw->i32, ""), 1);
    LLVMSetNUW(length, true);
    store(lw, length, field(lw, array.object, offsetof(Tuple, length)), SORT_LENGTH);
}

bool array_with_room(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_index_array(p) || !may_have(p, 2, AS_SMALL))
        return false;
    Array array = guard_array(p);
    LLVMValueRef first = guard_small(p, 1),
                 twice_span = binary(lw, LLVMSub, guard_small(p, 2), first);
    LLVMValueRef room = binary(lw, LLVMSub, capacity_of_array(lw, array.object), array.length);
    guard(p, compare(lw, LLVMIntSLT, twice_span, doubled(lw, room)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_in_layout(Path *p)
{
    if (!may_have(p, 0, AS_ARRAY))
        return false;
    branch_on(p, compare_to(p->lw, LLVMIntNE, guard_array(p).layout, LAYOUT_WORDS));
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* The runtime gives an empty tuple the layout of its first item. */
static void add_word(Path *p, Array array, size_t index, LLVMValueRef slot)
{
    if (p->inst->builtin != BI_PUSH || p->inst->assumes)
        guard_encoding(p, index, ~(uint32_t)AS_OM);
    if (array.likely != LAYOUT_WORDS)
        guard(p, compare_to(p->lw, LLVMIntNE, array.length, 0));
    store(p->lw, take_word(p, index), slot, SORT_ITEM);
}

void guard_room(Path *p, Array array)
{
    Lowering *lw = p->lw;
    if (!access_here(lw, p->inst).is_settled)
        guard(p, compare(lw, LLVMIntULT, array.length, capacity_of_array(lw, array.object)));
}

static bool append(Path *p, Array array, size_t index)
{
    Lowering *lw = p->lw;
    guard_room(p, array);
    write_operand(p, array, offset_from_end(lw, array, 0), index, add_word);
    set_length(lw, array, LLVMAdd);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_append(Path *p)
{
    if (surely_has(p, 1, AS_OM))
        return false;
    return may_update_array(p) ? append(p, guard_array_for(p, 1), 1)
                               : needs_copy(p) && update_copy(p, 1, array_append);
}

/* `t(#t + 1) := x`, which would otherwise leave its typed loop in every round. */
bool array_store_at_end(Path *p)
{
    if (!may_update_array(p) || !may_index_array(p) || surely_has(p, 2, AS_OM) ||
        p->inst->is_in_range || !p->inst->assumes || access_here(p->lw, p->inst).is_settled)
        return false;
    Array array = guard_array_for(p, 2);
    guard(p, compare(p->lw, LLVMIntEQ, binary_by(p->lw, LLVMSub, guard_small(p, 1), 2),
                     doubled(p->lw, array.length)));
    return append(p, array, 2);
}

/* The item so far from the end if it is a word, and else one that is neither om nor counted. */
static LLVMValueRef word_from_end(Lowering *lw, Array array, uint64_t back)
{
    Join join = {0};
    LLVMBasicBlockRef raw = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntEQ, array.layout, LAYOUT_WORDS), raw, false);
    LLVMValueRef slot = item_address(lw, array, LAYOUT_WORDS, offset_from_end(lw, array, back));
    join_add(lw, &join, load(lw, lw->i64, slot, array.sort));
    go_on_in(lw, raw);
    join_add(lw, &join, constant(lw, setl_small(0)));
    return join_finish(lw, &join);
}

/* The tuple has an item that is not om so far from its end. */
static void guard_filled(Path *p, Array array, uint64_t back)
{
    guard(p, compare_to(p->lw, LLVMIntUGE, array.length, back));
    if (type_may_be(type_item(p->operands[0].type), TY_OM))
        guard(p, compare_to(p->lw, LLVMIntNE, word_from_end(p->lw, array, back), SETL_OM));
}

bool array_trim(Path *p)
{
    if (!may_have(p, 0, AS_ARRAY))
        return false;
    Array array = guard_array(p);
    LLVMBasicBlockRef empty = add_block(p->lw, "");
    Join join = {0};
    go_on_if(p->lw, compare_to(p->lw, LLVMIntNE, array.length, 0), empty, false);
    guard_filled(p, array, 1);
    join_add(p->lw, &join, NULL);
    go_on_in(p->lw, empty);
    join_add(p->lw, &join, NULL);
    join_finish(p->lw, &join);
    return yield(p, take_word(p, 0), REPR_WORD);
}

static bool yield_without(Path *p, Array array, LLVMValueRef dropped)
{
    set_length(p->lw, array, LLVMSub);
    release(p->lw, dropped, encodings_of(type_item(p->operands[0].type)) | AS_SMALL);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_drop_last(Path *p)
{
    if (!may_update_array(p))
        return false;
    Array array = guard_own_array(p);
    LLVMBasicBlockRef not_last = add_block(p->lw, "");
    Join join = {0};
    go_on_if(p->lw, compare_to(p->lw, LLVMIntEQ, array.length, 1), not_last, false);
    join_add(p->lw, &join, NULL);
    go_on_in(p->lw, not_last);
    guard_filled(p, array, 2);
    join_add(p->lw, &join, NULL);
    join_finish(p->lw, &join);
    return yield_without(p, array, word_from_end(p->lw, array, 1));
}

static LLVMValueRef item_bytes(Lowering *lw, Array array)
{
    uint64_t bytes = 0;
    for (Layout layout = 0; layout < LAYOUT_COUNT; layout++)
        bytes |= (UINT64_C(1) << setl_layout_shift(layout)) << 8 * layout;
    if (array.possible == layout_bit(LAYOUT_WORDS))
        return constant(lw, sizeof(Value));
    LLVMValueRef position = binary_by(lw, LLVMShl, widened(lw, array.layout), 3);
    return binary_by(lw, LLVMAnd, binary(lw, LLVMLShr, constant(lw, bytes), position), UINT8_MAX);
}

void skip_first(Lowering *lw, Array array, LLVMValueRef item_bytes)
{
    LLVMValueRef capacity = binary_by(lw, LLVMSub, capacity_of_array(lw, array.object), 1);
    store(lw, address(lw, array.items, item_bytes), field(lw, array.object, offsetof(Tuple, items)),
          SORT_POINTER);
    store(lw, LLVMBuildTrunc(lw->builder, capacity, lw->i32, ""),
          field(lw, array.object, offsetof(Tuple, capacity)), SORT_CAPACITY);
}

bool array_drop_first(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_update_array(p) || may_have(p, 0, AS_SET))
        return false;
    Array array = guard_own_array(p), first_only = array;
    guard(p, negation(lw, has_tag(lw, array.length, STORAGE_CHECK_PERIOD - 1, 0)));
    first_only.length = constant(lw, 1);
    LLVMValueRef first = word_from_end(lw, first_only, 1);
    skip_first(lw, array, item_bytes(lw, array));
    return yield_without(p, array, first);
}

static bool yield_unique_view(Path *p, const View *view)
{
    Lowering *lw = p->lw;
    if (!lw->views->is_raw)
        guard(p,
              compare_to(lw, LLVMIntULE, opened(lw, view)->own_layout, last_layout_for(p->inst)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* The runtime would search a shared tuple of masks for counted items, which its type rules out. */
static void try_flat_copy(Path *p)
{
    Lowering *lw = p->lw;
    const Type *type = p->operands[0].type;
    if (p->inst->assumes || p->inst->records || !p->inst->block->loop || !type_is(type, TY_TUPLE) ||
        !type_may_be(type_item(type), TY_SET) || type_is_counted(type_item(type)))
        return;
    LLVMValueRef object = object_of(lw, word_of(p, 0));
    LLVMBasicBlockRef unique = add_block(lw, "unique");
    go_on_if(lw, negation(lw, has_one_holder(lw, object)), unique, false);
    guard_only_a_layout(p, object);
    yield(p, copy_with_room(p, 0), REPR_WORD);
    go_on_in(lw, unique);
}

bool unique_container(Path *p)
{
    const View *view = access_here(p->lw, p->inst).container;
    if (view)
        return yield_unique_view(p, view);
    if (needs_copy(p))
        return update_copy(p, 0, unique_container);
    bool is_set = !may_have(p, 0, AS_ARRAY);
    if (!p->operands[0].is_owned || !may_have(p, 0, AS_ARRAY | AS_SET))
        return false;
    guard_encoding(p, 0, is_set ? AS_SET : p->inst->assumes ? AS_ARRAY : AS_ARRAY | AS_SET);
    try_flat_copy(p);
    LLVMValueRef object = object_of(p->lw, word_of(p, 0));
    guard_one_holder(p, object);
    if (!is_set)
        guard_only_a_layout(p, object);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* Only a word has a place. */
bool array_place(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_index_array(p))
        return false;
    if (access_here(lw, p->inst).row)
        return yield(p, guard_row(p)->place, REPR_PLACE);
    p->operands[0].encodings &= ~AS_PACKED; /* it has been unshared */
    Array array = guard_array(p);
    LLVMValueRef place = item_address(lw, array, LAYOUT_WORDS, guard_offset(p, array));
    if (array.possible == layout_bit(LAYOUT_WORDS))
        return yield(p, place, REPR_PLACE);
    LLVMValueRef is_in_words = compare_to(lw, LLVMIntEQ, array.layout, LAYOUT_WORDS);
    if (!p->inst->assumes)
        return yield(p, choose(lw, is_in_words, place, LLVMConstNull(lw->ptr)), REPR_PLACE);
    guard(p, is_in_words);
    return yield(p, place, REPR_PLACE);
}

static LLVMValueRef guard_place(Path *p)
{
    size_t index = p->count - 1;
    LLVMValueRef place = p->operands[index].value;
    if (!ir_operand(p->inst, index)->assumes)
        guard(p, LLVMBuildIsNotNull(p->lw->builder, place, ""));
    return place;
}

static Sort sort_of_place(const Path *p)
{
    const Type *container = p->inst->op == IR_PUT ? p->inst->type : p->operands[0].type;
    return type_may_be(container, TY_SET) ? SORT_ITEM : sort_of_items(container);
}

bool take_from_place(Path *p)
{
    const View *row = access_here(p->lw, p->inst).row;
    if (row)
        return yield(p, opened(p->lw, row)->word, REPR_WORD);
    return yield(p, load(p->lw, p->lw->i64, guard_place(p), sort_of_place(p)), REPR_WORD);
}

bool put_in_place(Path *p)
{
    if (surely_has(p, 2, AS_OM))
        return false;
    LLVMValueRef place = guard_place(p);
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    LLVMValueRef element = take_word(p, 2);
    if (!access_here(p->lw, p->inst).row) /* which has not moved */
        store(p->lw, element, place, sort_of_place(p));
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* An array without a place for an index that it has is raw. */
static bool may_lack_place(Path *p)
{
    if (!p->lw->has_fast_paths || p->lw->is_cold || !may_index_array(p) ||
        possible_layouts(p->operands[0].type) == layout_bit(LAYOUT_WORDS))
        return false;
    guard(p, LLVMBuildIsNull(p->lw->builder, p->operands[p->count - 1].value, ""));
    return true;
}

bool take_raw(Path *p)
{
    return may_lack_place(p) && array_item(p);
}

bool put_raw(Path *p)
{
    return may_update_array(p) && !surely_has(p, 2, AS_OM) && may_lack_place(p) && array_store(p);
}

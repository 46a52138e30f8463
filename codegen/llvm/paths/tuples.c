/* Reading and updating tuples. An array is a tuple that is an Object. */
#include "codegen/ir/range.h"
#include "codegen/llvm/paths/path.h"
#include "runtime/value/layout.h"

typedef struct {
    LLVMValueRef object, length;
    Sort sort;
} Array;

static bool is_likely_packed(const Type *tuple)
{
    return tuple->width && tuple->width <= 3 && type_may_be(tuple, TY_PACKED);
}

static Array guard_array(Path *p)
{
    const Type *type = p->operands[0].type;
    if (is_likely_packed(type) || p->inst->builtin == BI_COMPONENT ||
        (type_may_be(type, TY_SET) && !p->inst->assumes))
        branch_on_encoding(p, 0, AS_ARRAY);
    else
        guard_encoding(p, 0, AS_ARRAY);
    LLVMValueRef word = word_of(p, 0);
    return (Array){object_of(p->lw, word), size_of_object(p->lw, word, AS_ARRAY),
                   sort_of_items(type)};
}

/* `twice_offset` is in REPR_INTEGER. */
static LLVMValueRef slot_at(Lowering *lw, Array array, LLVMValueRef twice_offset)
{
    LLVMValueRef items =
        load(lw, lw->ptr, field(lw, array.object, offsetof(Tuple, items)), SORT_POINTER);
    return LLVMBuildInBoundsGEP2(lw->builder, lw->i32, items, &twice_offset, 1, "");
}

static LLVMValueRef slot_from_end(Lowering *lw, Array array, uint64_t back)
{
    return slot_at(lw, array,
                   binary_by(lw, LLVMShl, binary_by(lw, LLVMSub, array.length, back), 1));
}

static bool is_surely_in_range(const Path *p)
{
    const Type *tuple = p->operands[0].type;
    return tuple->width && range_is_inside(p->operands[1].type->range, (Range){1, tuple->width}) &&
           !type_may_be(tuple->parts[tuple->width - 1], TY_OM);
}

static LLVMValueRef guard_slot(Path *p, Array array)
{
    Lowering *lw = p->lw;
    LLVMValueRef offset = binary_by(lw, LLVMSub, guard_small(p, 1), 2);
    if (!p->inst->is_in_range && !is_surely_in_range(p))
        guard(p, compare(lw, LLVMIntULT, offset, binary_by(lw, LLVMShl, array.length, 1)));
    return slot_at(lw, array, offset);
}

static bool may_index_array(const Path *p)
{
    return may_have(p, 0, AS_ARRAY) && may_have(p, 1, AS_SMALL);
}

/* A tuple that ends in om is shorter than its target, and that is common enough. */
static bool yield_component(Path *p, Array array)
{
    Lowering *lw = p->lw;
    uint64_t offset = (uint64_t)p->operands[1].type->range.low - 1;
    LLVMBasicBlockRef missing = add_block(lw, "");
    Join join = {0};
    go_on_if(lw, compare_to(lw, LLVMIntUGT, array.length, offset), missing, false);
    join_add(lw, &join,
             load(lw, lw->i64, slot_at(lw, array, constant(lw, 2 * offset)), array.sort));
    go_on_in(lw, missing);
    join_add(lw, &join, constant(lw, SETL_OM));
    return yield_element(p, join_finish(lw, &join));
}

bool array_item(Path *p)
{
    if (!may_index_array(p))
        return false;
    Array array = guard_array(p);
    return yield_element(p, load(p->lw, p->lw->i64, guard_slot(p, array), array.sort));
}

bool array_component(Path *p)
{
    return may_index_array(p) && !is_surely_in_range(p) ? yield_component(p, guard_array(p))
                                                        : array_item(p);
}

/* Gives whether it is a pair. Its type says which it is likely to be, or else its target does. */
static LLVMValueRef guard_packed(Path *p)
{
    const Type *tuple = p->operands[0].type;
    size_t width = tuple->width ? tuple->width : p->inst->index;
    bool is_sure = tuple->width == 2 || (tuple->width == 3 && !type_may_be(tuple->parts[2], TY_OM));
    if (is_sure || (width != 2 && width != 3)) {
        guard_encoding(p, 0, AS_PACKED);
        return is_sure ? LLVMConstInt(p->lw->i1, width == 2, false)
                       : has_tag(p->lw, word_of(p, 0), UINT8_MAX, TAG_PAIR);
    }
    guard(p, has_tag(p->lw, word_of(p, 0), UINT8_MAX, width == 2 ? TAG_PAIR : TAG_TRIPLE));
    p->operands[0].encodings = AS_PACKED;
    return LLVMConstInt(p->lw->i1, width == 2, false);
}

bool packed_item(Path *p)
{
    Lowering *lw = p->lw;
    const Type *tuple = p->operands[0].type;
    if (!may_have(p, 0, AS_PACKED) || !may_have(p, 1, AS_SMALL) ||
        p->operands[1].type->range.low > 3 ||
        (!tuple->width && !ir_is_constant(ir_operand(p->inst, 1))) ||
        !type_may_be(p->inst->type, TY_SMALL))
        return false;
    LLVMValueRef is_pair = guard_packed(p), word = word_of(p, 0);
    LLVMValueRef bits =
        choose(lw, is_pair, constant(lw, PAIR_ITEM_BITS), constant(lw, TRIPLE_ITEM_BITS));
    LLVMValueRef offset = binary_by(lw, LLVMSub, binary_by(lw, LLVMAShr, guard_small(p, 1), 1), 1);
    guard(p,
          compare(lw, LLVMIntULT, offset, choose(lw, is_pair, constant(lw, 2), constant(lw, 3))));
    LLVMValueRef on_top = binary(lw, LLVMShl, word, binary(lw, LLVMMul, offset, bits));
    LLVMValueRef biased = binary(lw, LLVMLShr, on_top, binary(lw, LLVMSub, constant(lw, 64), bits));
    LLVMValueRef twice_bias = binary(lw, LLVMShl, constant(lw, 1), bits);
    return yield(p, binary(lw, LLVMSub, binary_by(lw, LLVMShl, biased, 1), twice_bias),
                 REPR_INTEGER);
}

static void guard_one_holder(Path *p, LLVMValueRef object, bool is_tuple)
{
    Lowering *lw = p->lw;
    LLVMValueRef is_alone = compare_to(lw, LLVMIntEQ, load(lw, lw->i32, object, SORT_HOLDERS), 1);
    if (is_tuple) {
        LLVMValueRef flags =
            load(lw, lw->i8, field(lw, object, offsetof(Object, flags)), SORT_KIND);
        is_alone = binary(lw, LLVMAnd, is_alone, compare_to(lw, LLVMIntEQ, flags, 0));
    }
    guard(p, is_alone);
}

static bool may_update_array(const Path *p)
{
    return may_have(p, 0, AS_ARRAY) && p->operands[0].is_owned;
}

/* What is stored may be of another sort than the items so far. */
static Array guard_own_array(Path *p)
{
    Array array = guard_array(p);
    guard_one_holder(p, array.object, true);
    array.sort = array.sort == sort_of_items(p->inst->type) ? array.sort : SORT_ITEM;
    return array;
}

bool array_store(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_update_array(p) || !may_index_array(p) || surely_has(p, 2, AS_OM))
        return false;
    Array array = guard_own_array(p);
    LLVMValueRef slot = guard_slot(p, array);
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    /* A detached element leaves `true` behind, which the tuple's type does not show. */
    uint32_t old_encodings = encodings_of(type_item(p->operands[0].type)) | AS_BOOLEAN;
    LLVMValueRef old = old_encodings & AS_COUNTED ? load(lw, lw->i64, slot, array.sort) : NULL;
    if (old && (old_encodings & AS_COUNTED) == AS_BIG) {
        guard(p, negation(lw, has_tag(lw, old, 15, 0)));
        old_encodings = 0;
    }
    store(lw, take_word(p, 2), slot, array.sort);
    release_typed(lw, old, old_encodings, type_item(p->operands[0].type));
    return yield(p, take_word(p, 0), REPR_WORD);
}

static void set_length(Lowering *lw, Array array, int64_t change)
{
    LLVMValueRef length = binary_by(lw, LLVMAdd, array.length, (uint64_t)change);
    store(lw, LLVMBuildTrunc(lw->builder, length, lw->i32, ""),
          field(lw, array.object, offsetof(Tuple, length)), SORT_LENGTH);
}

static LLVMValueRef capacity_of(Lowering *lw, Array array)
{
    return widened(
        lw, load(lw, lw->i32, field(lw, array.object, offsetof(Tuple, capacity)), SORT_LENGTH));
}

bool array_with_room(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_index_array(p) || !may_have(p, 2, AS_SMALL))
        return false;
    Array array = guard_array(p);
    LLVMValueRef first = guard_small(p, 1),
                 twice_span = binary(lw, LLVMSub, guard_small(p, 2), first);
    LLVMValueRef room = binary(lw, LLVMSub, capacity_of(lw, array), array.length);
    guard(p, compare(lw, LLVMIntSLT, twice_span, binary_by(lw, LLVMShl, room, 1)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

static bool append(Path *p, Array array, size_t index)
{
    Lowering *lw = p->lw;
    guard(p, compare(lw, LLVMIntULT, array.length, capacity_of(lw, array)));
    if (p->inst->builtin != BI_PUSH || p->inst->assumes)
        guard_encoding(p, index, ~(uint32_t)AS_OM);
    LLVMValueRef item = take_word(p, index);
    store(lw, item, slot_from_end(lw, array, 0), SORT_ITEM);
    set_length(lw, array, 1);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_append(Path *p)
{
    return may_update_array(p) && !surely_has(p, 1, AS_OM) && append(p, guard_own_array(p), 1);
}

/* `t(#t + 1) := x`, which would otherwise leave its typed loop in every round. */
bool array_store_at_end(Path *p)
{
    if (!may_update_array(p) || !may_index_array(p) || surely_has(p, 2, AS_OM) ||
        p->inst->is_in_range || !p->inst->assumes)
        return false;
    Array array = guard_own_array(p);
    guard(p, compare(p->lw, LLVMIntEQ, binary_by(p->lw, LLVMSub, guard_small(p, 1), 2),
                     binary_by(p->lw, LLVMShl, array.length, 1)));
    return append(p, array, 2);
}

/* The tuple has an item that is not om so far from its end. */
static void guard_filled(Path *p, Array array, uint64_t back)
{
    Lowering *lw = p->lw;
    guard(p, compare_to(lw, LLVMIntUGE, array.length, back));
    if (type_may_be(type_item(p->operands[0].type), TY_OM))
        guard(p,
              compare_to(lw, LLVMIntNE,
                         load(lw, lw->i64, slot_from_end(lw, array, back), array.sort), SETL_OM));
}

bool array_trim(Path *p)
{
    if (!may_have(p, 0, AS_ARRAY))
        return false;
    guard_filled(p, guard_array(p), 1);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_end(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_ARRAY))
        return false;
    Array array = guard_array(p);
    guard(p, compare_to(lw, LLVMIntNE, array.length, 0));
    LLVMValueRef slot = p->inst->builtin == BI_FROME ? slot_from_end(lw, array, 1)
                                                     : slot_at(lw, array, constant(lw, 0));
    return yield_element(p, load(lw, lw->i64, slot, array.sort));
}

bool array_drop_last(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_update_array(p))
        return false;
    Array array = guard_own_array(p);
    if (type_may_be(type_item(p->operands[0].type), TY_OM))
        guard_filled(p, array, 2);
    else
        guard(p, compare_to(lw, LLVMIntNE, array.length, 0));
    LLVMValueRef last = load(lw, lw->i64, slot_from_end(lw, array, 1), array.sort);
    set_length(lw, array, -1);
    release(lw, last, encodings_of(type_item(p->operands[0].type)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_drop_first(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_update_array(p) || may_have(p, 0, AS_SET))
        return false;
    Array array = guard_own_array(p);
    guard(p, negation(lw, has_tag(lw, array.length, STORAGE_CHECK_PERIOD - 1, 0)));
    LLVMValueRef slot = slot_at(lw, array, constant(lw, 0));
    LLVMValueRef first = load(lw, lw->i64, slot, array.sort);
    LLVMValueRef capacity = binary_by(lw, LLVMSub, capacity_of(lw, array), 1);
    store(lw, field(lw, slot, sizeof(Value)), field(lw, array.object, offsetof(Tuple, items)),
          SORT_POINTER);
    store(lw, LLVMBuildTrunc(lw->builder, capacity, lw->i32, ""),
          field(lw, array.object, offsetof(Tuple, capacity)), SORT_LENGTH);
    set_length(lw, array, -1);
    release(lw, first, encodings_of(type_item(p->operands[0].type)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool unique_container(Path *p)
{
    bool is_set = !may_have(p, 0, AS_ARRAY);
    if (!p->operands[0].is_owned || !may_have(p, 0, AS_ARRAY | AS_SET))
        return false;
    guard_encoding(p, 0, is_set ? AS_SET : p->inst->assumes ? AS_ARRAY : AS_ARRAY | AS_SET);
    guard_one_holder(p, object_of(p->lw, word_of(p, 0)), !is_set);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool array_place(Path *p)
{
    if (!may_index_array(p))
        return false;
    p->operands[0].encodings &= ~AS_PACKED; /* it has been unshared */
    return yield(p, guard_slot(p, guard_array(p)), REPR_PLACE);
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
    return type_may_be(container, TY_SET) ? SORT_UNKNOWN : sort_of_items(container);
}

bool take_from_place(Path *p)
{
    return yield(p, load(p->lw, p->lw->i64, guard_place(p), sort_of_place(p)), REPR_WORD);
}

bool put_in_place(Path *p)
{
    if (surely_has(p, 2, AS_OM))
        return false;
    LLVMValueRef place = guard_place(p);
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    store(p->lw, take_word(p, 2), place, sort_of_place(p));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool iterable_as_it_is(Path *p)
{
    uint32_t encodings = AS_ARRAY | AS_STRING | AS_SHORT_STRING |
                         (p->inst->builtin == BI_ITERABLE ? AS_SET | AS_MASK : 0);
    if (!may_have(p, 0, encodings))
        return false;
    guard_encoding(p, 0, p->operands[0].encodings & encodings);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool container_size(Path *p)
{
    static const uint32_t encodings[] = {AS_ARRAY,  AS_SET,          AS_MASK,
                                         AS_STRING, AS_SHORT_STRING, AS_PACKED};
    Lowering *lw = p->lw;
    uint32_t sized = AS_ARRAY | AS_PACKED |
                     (p->inst->assumes ? 0 : AS_SET | AS_MASK | AS_STRING | AS_SHORT_STRING);
    if (may_have(p, 0, AS_ATOM) ||
        (may_have(p, 0, AS_ARRAY) && !p->operands[0].type->width && p->inst->assumes))
        sized = AS_ARRAY;
    if (!may_have(p, 0, sized))
        return false;
    guard_encoding(p, 0, sized);
    LLVMValueRef word = word_of(p, 0);
    uint32_t left = p->operands[0].encodings;
    Join join = {0};
    for (size_t i = 0; left; left &= ~encodings[i++]) {
        if (!(left & encodings[i]))
            continue;
        LLVMBasicBlockRef other = left & ~encodings[i] ? add_block(lw, "") : NULL;
        if (other)
            go_on_if(lw, has_encoding(lw, word, left, encodings[i]), other, false);
        join_add(lw, &join, size_of_object(lw, word, encodings[i]));
        if (other)
            go_on_in(lw, other);
    }
    return yield(p, binary_by(lw, LLVMShl, join_finish(lw, &join), 1), REPR_INTEGER);
}

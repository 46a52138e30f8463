/* Walking a collection. A mask's cursor is the bits that are left; any other counts what is left.
 */
#include "codegen/llvm/lower/alphabet.h"
#include "codegen/llvm/lower/arrays.h"
#include "codegen/llvm/lower/walk_views.h"

enum { MASK_TAG_BITS = 15, LENGTH_SHIFT = 5, TOP_BYTE = 56 };

Sort sort_of_items(const Type *tuple)
{
    const Type *item = type_item(tuple);
    if (!type_may_be(item, TY_CONTAINER))
        return SORT_SCALAR_ITEM;
    return type_is(item, TY_CONTAINER | TY_OM) ? SORT_CONTAINER_ITEM : SORT_ITEM;
}

static LLVMValueRef load_field(Lowering *lw, LLVMTypeRef type, LLVMValueRef word, size_t offset,
                               Sort sort)
{
    return load(lw, type, field(lw, object_of(lw, word), offset), sort);
}

static LLVMValueRef bits_of_mask(Lowering *lw, LLVMValueRef mask)
{
    return binary_by(lw, LLVMAnd, mask, ~(uint64_t)MASK_TAG_BITS);
}

LLVMValueRef size_of_object(Lowering *lw, LLVMValueRef word, uint32_t encoding)
{
    switch (encoding) {
    case AS_ARRAY:
        return widened(lw, load_field(lw, lw->i32, word, offsetof(Tuple, length), SORT_LENGTH));
    case AS_SET:
        return widened(lw, load_field(lw, lw->i32, word, offsetof(SetHead, count), SORT_LENGTH));
    case AS_STRING:
        return load_field(lw, lw->i64, word, offsetof(StringHead, length), SORT_LENGTH);
    case AS_SHORT_STRING:
        return binary_by(lw, LLVMAnd, binary_by(lw, LLVMLShr, word, LENGTH_SHIFT),
                         SHORT_STRING_MAX);
    case AS_PACKED:
        return choose(lw, has_tag(lw, word, UINT8_MAX, TAG_PAIR), constant(lw, 2), constant(lw, 3));
    default:
        return call_intrinsic(lw, "llvm.ctpop", VALUES(bits_of_mask(lw, word)));
    }
}

static LLVMValueRef character_on_top(Lowering *lw, LLVMValueRef on_top)
{
    return binary_by(lw, LLVMOr, on_top, 1 << LENGTH_SHIFT | TAG_SHORT_STRING);
}

LLVMValueRef character_in(Lowering *lw, LLVMValueRef bytes, LLVMValueRef offset)
{
    LLVMValueRef code = widened(lw, load(lw, lw->i8, address(lw, bytes, offset), SORT_BYTE));
    return character_on_top(lw, binary_by(lw, LLVMShl, code, TOP_BYTE));
}

LLVMValueRef character_at(Lowering *lw, LLVMValueRef string, uint32_t encoding, LLVMValueRef offset)
{
    if (encoding == AS_STRING)
        return character_in(
            lw, load_field(lw, lw->ptr, string, offsetof(StringHead, bytes), SORT_POINTER), offset);
    LLVMValueRef on_top = binary(lw, LLVMShl, string, binary_by(lw, LLVMShl, offset, 3));
    return character_on_top(lw, binary_by(lw, LLVMAnd, on_top, (uint64_t)UINT8_MAX << TOP_BYTE));
}

LLVMValueRef mask_bias(Lowering *lw, LLVMValueRef mask, uint32_t encodings)
{
    if (!(encodings & AS_SIGNED_MASK))
        return constant(lw, MASK_BIAS);
    LLVMValueRef extra = binary_by(lw, LLVMMul, binary_by(lw, LLVMAnd, mask, MASK_SIGNED),
                                   (MASK_SIGNED_BIAS - MASK_BIAS) / MASK_SIGNED);
    return binary_by(lw, LLVMAdd, extra, MASK_BIAS);
}

/* In REPR_INTEGER. */
LLVMValueRef first_in_mask(Lowering *lw, LLVMValueRef mask, uint32_t encodings, LLVMValueRef bits)
{
    LLVMValueRef position = lowest_bit(lw, bits);
    return binary_by(lw, LLVMShl, binary(lw, LLVMSub, position, mask_bias(lw, mask, encodings)), 1);
}

typedef struct {
    Lowering *lw;
    const Inst *inst;
    LLVMValueRef iterable;
    uint32_t encodings;
} Walk;

static LLVMValueRef cursor_operand(const Walk *walk, size_t index)
{
    return value_as(walk->lw, ir_operand(walk->inst, index), REPR_WORD);
}

/* Emits `emit` for each encoding that the iterable may have, and gives the result of the one it
 * has. */
static LLVMValueRef by_encoding(const Walk *walk,
                                LLVMValueRef (*emit)(const Walk *walk, uint32_t encoding))
{
    static const uint32_t encodings[] = {AS_ANY_MASK, AS_SHORT_STRING, AS_ARRAY, AS_SET, AS_STRING};
    Lowering *lw = walk->lw;
    Join join = {0};
    uint32_t left = walk->encodings;
    for (size_t i = 0; left; left &= ~encodings[i++]) {
        if (!(left & encodings[i]))
            continue;
        LLVMBasicBlockRef other = left & ~encodings[i] ? add_block(lw, "") : NULL;
        if (other)
            go_on_if(lw, has_encoding(lw, walk->iterable, left, encodings[i]), other, false);
        join_add(lw, &join, emit(walk, encodings[i]));
        if (other)
            go_on_in(lw, other);
    }
    return join_finish(lw, &join);
}

static LLVMValueRef extent_in(const Walk *walk, uint32_t encoding)
{
    return encoding == AS_ANY_MASK ? bits_of_mask(walk->lw, walk->iterable)
                                   : size_of_object(walk->lw, walk->iterable, encoding);
}

static LLVMValueRef offset_now(const Walk *walk)
{
    return binary(walk->lw, LLVMSub, cursor_operand(walk, 1), cursor_operand(walk, 2));
}

/* A walker's `members` may point outside its window. */
static LLVMValueRef load_element(const Walk *walk, LLVMValueRef offset, Sort sort)
{
    Lowering *lw = walk->lw;
    LLVMValueRef items =
        load_field(lw, lw->ptr, walk->iterable, offsetof(Tuple, items), SORT_POINTER);
    return load(lw, lw->i64, LLVMBuildGEP2(lw->builder, lw->i64, items, &offset, 1, ""), sort);
}

/* A count has 32 bits, and comparing just those needs no register for it. */
static LLVMValueRef is_listed(const Walk *walk, LLVMValueRef offset)
{
    Lowering *lw = walk->lw;
    return compare(
        lw, LLVMIntULT, LLVMBuildTrunc(lw->builder, offset, lw->i32, ""),
        load_field(lw, lw->i32, walk->iterable, offsetof(SetHead, ordered), SORT_LENGTH));
}

static LLVMValueRef member_of_set(const Walk *walk, LLVMValueRef offset)
{
    Lowering *lw = walk->lw;
    LLVMValueRef listed = take_from_list(lw, walk->inst);
    if (listed)
        return load(lw, lw->i64, listed, SORT_ITEM);
    Join join = {0};
    LLVMBasicBlockRef unsorted = add_block(lw, "sort");
    go_on_if(lw, is_listed(walk, offset), unsorted, true);
    join_add(lw, &join, load_element(walk, offset, SORT_ITEM));
    go_on_in(lw, unsorted);
    join_add(lw, &join, call_runtime(lw, RT_SET_MEMBER, VALUES(walk->iterable, offset)));
    return join_finish(lw, &join);
}

static LLVMValueRef item_of_array(const Walk *walk, LLVMValueRef offset)
{
    Lowering *lw = walk->lw;
    const Inst *inst = walk->inst;
    return read_item(lw, array_to_read(lw, inst, walk->iterable), doubled(lw, offset), inst,
                     inst->assumes ? way_out_of(lw, inst) : NULL);
}

static LLVMValueRef member_of_mask(const Walk *walk, Repr repr)
{
    Lowering *lw = walk->lw;
    LLVMValueRef bits = cursor_operand(walk, 2);
    LLVMValueRef letter = walk->encodings & AS_LETTERS ? first_letter(lw, bits) : NULL;
    if (!type_may_be(walk->inst->type, TY_SMALL)) /* then the only other mask is the empty set */
        return letter ? letter : LLVMGetPoison(type_of_repr(lw, repr));
    LLVMValueRef integer =
        convert(lw, first_in_mask(lw, walk->iterable, walk->encodings, bits), REPR_INTEGER, repr);
    return letter ? choose(lw, has_tag(lw, walk->iterable, TAG_MASK, 0), letter, integer) : integer;
}

static LLVMValueRef element_in(const Walk *walk, uint32_t encoding)
{
    Lowering *lw = walk->lw;
    Repr repr = working_repr(walk->inst);
    if (encoding == AS_ANY_MASK)
        return member_of_mask(walk, repr);
    LLVMValueRef offset = offset_now(walk);
    if (encoding == AS_ARRAY)
        return item_of_array(walk, offset);
    const View *text = access_here(lw, walk->inst).container;
    LLVMValueRef word = encoding == AS_SET ? member_of_set(walk, offset)
                        : text             ? character_in(lw, opened(lw, text)->items, offset)
                                           : character_at(lw, walk->iterable, encoding, offset);
    return convert(lw, word, REPR_WORD, repr);
}

void define_element(Lowering *lw, const Inst *inst, LLVMValueRef value, Repr repr)
{
    if (!inst->is_borrowed && repr == REPR_WORD)
        retain(lw, value, encodings_of(inst->type));
    define_value(lw, inst, value, repr);
}

/* A set whose members are all listed serves as it is. */
static void try_listed_set(const Walk *walk, LLVMBasicBlockRef otherwise, Join *join)
{
    Lowering *lw = walk->lw;
    LLVMValueRef set = walk->iterable;
    LLVMValueRef ordered = load_field(lw, lw->i32, set, offsetof(SetHead, ordered), SORT_LENGTH);
    go_on_if(lw, compare(lw, LLVMIntEQ, widened(lw, ordered), size_of_object(lw, set, AS_SET)),
             otherwise, true);
    if (!walk->inst->uses.items[0].moves)
        retain(lw, set, AS_SET);
    join_add(lw, join, set);
}

static LLVMValueRef walker_of(const Walk *walk, bool is_inline)
{
    Lowering *lw = walk->lw;
    const Inst *inst = walk->inst;
    LLVMValueRef set = walk->iterable, in_order = LLVMConstInt(lw->i8, inst->index, false);
    Join join = {0};
    if (is_inline) {
        LLVMBasicBlockRef mask = add_block(lw, "mask"), unlisted = add_block(lw, "unlisted");
        go_on_if(lw, has_encoding(lw, set, walk->encodings, AS_OBJECT), mask, false);
        try_listed_set(walk, unlisted, &join);
        go_on_in(lw, mask);
        join_add(lw, &join, set);
        go_on_in(lw, unlisted);
    }
    LLVMValueRef walker = inst->index == WALK_TO_SEARCH
                              ? call_runtime(lw, RT_SET_WALK_TO_SEARCH, VALUES(set))
                              : call_runtime(lw, RT_SET_WALK, VALUES(set, in_order));
    if (inst->uses.items[0].moves)
        release(lw, set, walk->encodings);
    join_add(lw, &join, walker);
    return join_finish(lw, &join);
}

static void lower_entry(const Walk *walk, bool is_inline)
{
    Lowering *lw = walk->lw;
    const Inst *inst = walk->inst;
    if (is_inline && !(walk->encodings & (AS_SET | AS_ANY_MASK))) {
        define_element(lw, inst, by_encoding(walk, element_in), working_repr(inst));
        define_value(lw, inst->next,
                     binary_by(lw, LLVMShl, binary_by(lw, LLVMAdd, offset_now(walk), 1), 1),
                     REPR_INTEGER);
        return;
    }
    bool is_map = !(walk->encodings & ~(AS_SET | AS_ANY_MASK));
    LLVMValueRef entry = call_runtime(lw, is_map ? RT_MAP_ENTRY : RT_WALK_ENTRY,
                                      VALUES(walk->iterable, offset_now(walk)));
    define_element(lw, inst, LLVMBuildExtractValue(lw->builder, entry, 1, ""), REPR_WORD);
    define_element(lw, inst->next, LLVMBuildExtractValue(lw->builder, entry, 0, ""), REPR_WORD);
}

static LLVMValueRef advanced(const Walk *walk)
{
    Lowering *lw = walk->lw;
    LLVMValueRef cursor = cursor_operand(walk, 1), less = binary_by(lw, LLVMSub, cursor, 1);
    if (!(walk->encodings & AS_ANY_MASK))
        return less;
    if (!(walk->encodings & ~AS_ANY_MASK))
        return binary(lw, LLVMAnd, cursor, less);
    if (walk->encodings & (AS_STRING | AS_SHORT_STRING))
        return choose(lw, has_encoding(lw, walk->iterable, walk->encodings, AS_ANY_MASK),
                      binary(lw, LLVMAnd, cursor, less), less);
    /* All the bits of a count for an Object, and none for a mask. A loop works that out once, where
     * it would make a choice again in each round. */
    LLVMValueRef tag = binary_by(lw, LLVMAnd, walk->iterable, MASK_TAG_BITS);
    LLVMValueRef kept = binary_by(lw, LLVMLShr, binary_by(lw, LLVMSub, tag, 1), 32);
    return binary(lw, LLVMAnd, binary(lw, LLVMOr, cursor, kept), less);
}

/* What BI_ITERABLE leaves of the type's encodings; it makes arrays of the others. */
static uint32_t encodings_walked(const Inst *step)
{
    const Type *type = ir_operand_type(step, 0);
    bool is_of_round = step->op == IR_ITEM || step->op == IR_ADVANCE;
    uint32_t encodings = is_of_round ? encodings_of_rounds(type) : encodings_of(type),
             kept = AS_ANY_MASK | AS_SHORT_STRING | AS_ARRAY | AS_SET | AS_STRING;
    return (encodings & kept) | (encodings & ~kept || !encodings ? AS_ARRAY : 0);
}

void lower_iteration(Lowering *lw, const Inst *inst)
{
    Walk walk = {lw, inst, operand_word(lw, inst, 0),
                 encodings_in_version(lw, inst, encodings_walked(inst))};
    bool is_inline = (lw->has_fast_paths && !lw->is_cold) || inst->assumes;
    const View *view = access_here(lw, inst).container;
    if (view && view->is_text)
        walk.encodings = AS_STRING;
    switch (inst->op) {
    case IR_WALKER:
        define_value(lw, inst, walker_of(&walk, is_inline), REPR_WORD);
        break;
    case IR_EXTENT:
        define_value(lw, inst,
                     is_inline ? by_encoding(&walk, extent_in)
                               : call_runtime(lw, RT_WALK_EXTENT, 1, &walk.iterable),
                     REPR_WORD);
        break;
    case IR_ADVANCE:
        define_value(lw, inst, advanced(&walk), REPR_WORD);
        break;
    case IR_ENTRY:
        lower_entry(&walk, is_inline);
        break;
    default:
        if (is_inline) {
            define_element(lw, inst, by_encoding(&walk, element_in), working_repr(inst));
            break;
        }
        LLVMValueRef item =
            call_runtime(lw, RT_WALK_ITEM,
                         VALUES(walk.iterable, cursor_operand(&walk, 1), cursor_operand(&walk, 2)));
        define_element(lw, inst, item, REPR_WORD);
    }
}

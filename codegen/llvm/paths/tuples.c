/* Reading tuples, and the paths that take several kinds of container. */
#include "codegen/llvm/paths/tuples.h"
#include "codegen/analysis/loops.h"
#include "codegen/builtins/speculation.h"
#include "codegen/ir/range.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/lower/alphabet.h"

static bool is_likely_packed(const Type *tuple)
{
    return tuple->width && tuple->width <= 3 && type_may_be(tuple, TY_PACKED);
}

/* Then every literal of it is packed, and only a former or an update leaves an Object. */
static bool always_fits_word(const Type *tuple)
{
    int64_t bias = INT64_C(1) << ((tuple->width == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS) - 1);
    for (size_t i = 0; i < tuple->width; i++)
        if (!type_is(type_part(tuple, i), TY_SMALL) ||
            !range_is_inside(type_part(tuple, i)->range, (Range){-bias, bias - 1}))
            return false;
    return is_likely_packed(tuple);
}

static void guard_unlikely_array(Path *p)
{
    Lowering *lw = p->lw;
    LLVMBasicBlockRef array = add_block(lw, "");
    go_on_if(lw, negation(lw, has_encoding(lw, word_of(p, 0), AS_ARRAY | AS_PACKED, AS_ARRAY)),
             array, true);
    LLVMBuildBr(lw->builder, miss_of(p));
    go_on_in(lw, array);
    p->operands[0].encodings = AS_ARRAY;
}

LLVMValueRef guard_is_array(Path *p)
{
    const Type *type = p->operands[0].type;
    /* A view of anything else has no items. */
    Access access = access_here(p->lw, p->inst);
    if (access.container || access.is_in_matrix)
        p->operands[0].encodings &= AS_ARRAY;
    else if (p->inst->builtin == BI_COMPONENT &&
             p->operands[0].encodings == (AS_ARRAY | AS_PACKED) && always_fits_word(type))
        guard_unlikely_array(p);
    else if (is_likely_packed(type) || p->inst->builtin == BI_COMPONENT ||
             (type_may_be(type, TY_SET) && !p->inst->assumes))
        branch_on_encoding(p, 0, AS_ARRAY);
    else
        guard_encoding(p, 0, AS_ARRAY);
    return word_of(p, 0);
}

Array guard_array(Path *p)
{
    return array_to_read(p->lw, p->inst, guard_is_array(p));
}

const OpenView *guard_row(Path *p)
{
    const OpenView *row = opened(p->lw, access_here(p->lw, p->inst).row);
    if (!p->lw->views->is_raw)
        guard(p, compare_to(p->lw, LLVMIntNE, row->word, SETL_OM));
    return row;
}

static bool is_surely_in_range(const Path *p)
{
    const Type *tuple = p->operands[0].type;
    int64_t least = tuple->width;
    while (least && type_may_be(type_part(tuple, (size_t)least - 1), TY_OM))
        least--;
    return least && range_is_inside(p->operands[1].type->range, (Range){1, least});
}

static bool is_fixed_index(const Inst *access)
{
    const NaturalLoop *loop = access->block->loop;
    return loop && access->uses.count > 1 && loop_is_invariant(loop, ir_operand(access, 1));
}

LLVMValueRef guard_offset(Path *p, Array array)
{
    Lowering *lw = p->lw;
    LLVMValueRef offset = binary_by(lw, LLVMSub, guard_small(p, 1), 2);
    Access access = access_here(lw, p->inst);
    if (!p->inst->is_in_range && !access.is_in_column &&
        !(access.container ? access.is_settled : is_surely_in_range(p)))
        guard(p, halves_freely(offset) || is_fixed_index(p->inst)
                     ? compare(lw, LLVMIntULT, halved(lw, offset), array.length)
                     : compare(lw, LLVMIntULT, offset, doubled(lw, array.length)));
    return offset;
}

LLVMValueRef offset_from_end(Lowering *lw, Array array, uint64_t back)
{
    return doubled(lw, binary_by(lw, LLVMSub, array.length, back));
}

static bool yield_item(Path *p, LLVMValueRef item)
{
    Repr repr = working_repr(p->inst);
    return repr == REPR_WORD ? yield_element(p, item) : yield(p, item, repr);
}

static LLVMValueRef item_at(Path *p, Array array, LLVMValueRef offset)
{
    bool assumes_kind = p->inst->assumes && p->inst->expected;
    return read_item(p->lw, array, offset, p->inst, assumes_kind ? miss_of(p) : NULL);
}

static LLVMValueRef no_item(Path *p)
{
    return convert(p->lw, constant(p->lw, SETL_OM), REPR_WORD, working_repr(p->inst));
}

/* A record that ends in om is shorter than others of its kind, and that is common enough. */
static bool may_be_trimmed_off(const Path *p)
{
    size_t index;
    bool is_of_record = p->operands[0].type->width && p->inst->assumes != ASSUME_TUPLE;
    return ir_record_of(p->inst, &index) && (is_of_record || p->inst->builtin == BI_COMPONENT) &&
           !is_surely_in_range(p) && type_may_be(p->inst->type, TY_OM);
}

static bool yield_item_or_om(Path *p)
{
    Lowering *lw = p->lw;
    Array array = guard_array(p);
    uint64_t offset = (uint64_t)p->operands[1].type->range.low - 1;
    LLVMBasicBlockRef missing = add_block(lw, "");
    Join join = {0};
    go_on_if(lw, compare_to(lw, LLVMIntUGT, array.length, offset), missing, false);
    join_add(lw, &join, item_at(p, array, constant(lw, 2 * offset)));
    go_on_in(lw, missing);
    join_add(lw, &join, no_item(p));
    return yield_item(p, join_finish(lw, &join));
}

/* As in a table of what is known so far, which may well end before the index. */
static bool yield_item_if_any(Path *p)
{
    Lowering *lw = p->lw;
    Array array = guard_array(p);
    LLVMValueRef offset = binary_by(lw, LLVMSub, guard_small(p, 1), 2);
    LLVMBasicBlockRef missing = add_block(lw, "");
    Join join = {0};
    go_on_if(lw, compare(lw, LLVMIntULT, halved(lw, offset), array.length), missing, false);
    join_add(lw, &join, item_at(p, array, offset));
    go_on_in(lw, missing);
    guard(p, compare_to(lw, LLVMIntSGE, offset, 0));
    join_add(lw, &join, no_item(p));
    return yield_item(p, join_finish(lw, &join));
}

/* Then om is no fault, and may well be meant. */
static bool may_be_meant_past_end(const Inst *fetch)
{
    const Inst *next = fetch->next;
    bool is_equality = ir_is_builtin(next, BI_EQUAL) || ir_is_builtin(next, BI_NOT_EQUAL);
    const Type *item = type_item(ir_operand_type(fetch, 0));
    bool adds_to_hole = ir_builtin_has(next, STARTS_FROM_OM) && type_may_be(item, TY_OM);
    return is_tested_for_om(fetch) ||
           ((is_equality || adds_to_hole) && ir_operand(next, 0) == fetch);
}

/* The bias need not be taken off what cannot be negative. */
static bool yield_unpacked(Path *p, LLVMValueRef offset, LLVMValueRef bits)
{
    Lowering *lw = p->lw;
    LLVMValueRef on_top = binary(lw, LLVMShl, word_of(p, 0), binary(lw, LLVMMul, offset, bits));
    LLVMValueRef biased = binary(lw, LLVMLShr, on_top, binary(lw, LLVMSub, constant(lw, 64), bits));
    LLVMValueRef bias = binary(lw, LLVMShl, constant(lw, 1), binary_by(lw, LLVMSub, bits, 1));
    LLVMValueRef item = p->inst->type->range.low >= 0
                            ? binary(lw, LLVMAnd, biased, binary_by(lw, LLVMSub, bias, 1))
                            : binary(lw, LLVMSub, biased, bias);
    return yield(p, item, REPR_PLAIN);
}

static bool item_or_restart(Path *p)
{
    Lowering *lw = p->lw;
    size_t index;
    ir_record_of(p->inst, &index);
    note_rewrite(REWRITE_RESTART, p->inst);
    go_on_if(lw, has_tag(lw, word_of(p, 0), UINT8_MAX, TAG_PAIR), lw->views->restart, true);
    p->operands[0].encodings = AS_PACKED;
    return yield_unpacked(p, constant(lw, index), constant(lw, PAIR_ITEM_BITS));
}

bool array_item(Path *p)
{
    if (access_here(p->lw, p->inst).is_on_packed_pair)
        return item_or_restart(p);
    if (!may_index_array(p))
        return false;
    if (p->inst->op == IR_BUILTIN && access_here(p->lw, p->inst).row)
        return yield_element(p, guard_row(p)->word);
    if (may_be_trimmed_off(p))
        return yield_item_or_om(p);
    if (!p->inst->assumes && type_may_be(p->inst->type, TY_OM) && may_be_meant_past_end(p->inst))
        return yield_item_if_any(p);
    Array array = guard_array(p);
    return yield_item(p, item_at(p, array, guard_offset(p, array)));
}

bool array_component(Path *p)
{
    return array_item(p);
}

bool array_end(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_ARRAY))
        return false;
    Array array = guard_array(p);
    guard(p, compare_to(lw, LLVMIntNE, array.length, 0));
    bool is_last = p->inst->builtin == BI_FROME;
    return yield_item(p,
                      item_at(p, array, is_last ? offset_from_end(lw, array, 1) : constant(lw, 0)));
}

/* The runtime judges what is not plain from the layout of the tuple, or of a matrix's middle row.
 */
bool holds_reals(Path *p)
{
    Lowering *lw = p->lw;
    const Type *tuple = p->operands[0].type, *item = type_item(tuple);
    bool has_rows = type_is(item, TY_TUPLE | TY_OM) && !item->width;
    if (!may_have(p, 0, AS_ARRAY) || tuple->width || (!has_rows && type_may_be(item, TY_TUPLE)))
        return false;
    guard_encoding(p, 0, AS_ARRAY);
    LLVMValueRef object = object_of(lw, word_of(p, 0));
    if (has_rows) {
        LLVMValueRef length = length_of_array(lw, object);
        guard(p, compare_to(lw, LLVMIntEQ, flags_of_array(lw, object), LAYOUT_WORDS));
        guard(p, compare_to(lw, LLVMIntNE, length, 0));
        Array rows = {.items = items_of_array(lw, object)};
        LLVMValueRef middle =
            item_address(lw, rows, LAYOUT_WORDS, binary_by(lw, LLVMAnd, length, ~UINT64_C(1)));
        LLVMValueRef row = load(lw, lw->i64, middle, SORT_ITEM);
        guard(p, has_tag(lw, row, 15, 0));
        object = object_of(lw, row);
    }
    LLVMValueRef flags = flags_of_array(lw, object);
    guard(p, compare_to(lw, LLVMIntULT, binary_by(lw, LLVMSub, flags, 1), LAYOUT_COUNT - 1));
    return yield(p, compare_to(lw, LLVMIntEQ, flags, LAYOUT_REALS), REPR_BOOLEAN);
}

/* Gives whether it is a pair. Its type says which it is likely to be, or else its target does. */
static LLVMValueRef guard_packed(Path *p)
{
    const Type *tuple = p->operands[0].type;
    size_t width = tuple->width ? tuple->width : p->inst->index;
    bool is_sure =
        tuple->width == 2 || (tuple->width == 3 && !type_may_be(type_part(tuple, 2), TY_OM));
    if (is_sure || (width != 2 && width != 3)) {
        /* The very test that the path for an array has made need not be made again. */
        if (p->operands[0].encodings == (AS_ARRAY | AS_PACKED)) {
            guard(p, negation(p->lw,
                              has_encoding(p->lw, word_of(p, 0), AS_ARRAY | AS_PACKED, AS_ARRAY)));
            p->operands[0].encodings = AS_PACKED;
        }
        if (tuple->width == 2 && !surely_has(p, 0, AS_PACKED)) {
            guard(p, has_tag(p->lw, word_of(p, 0), UINT8_MAX, TAG_PAIR));
            p->operands[0].encodings = AS_PACKED;
        }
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
        !type_may_be(p->inst->type, TY_SMALL) || access_here(lw, p->inst).row)
        return false;
    LLVMValueRef is_pair = guard_packed(p);
    LLVMValueRef bits =
        choose(lw, is_pair, constant(lw, PAIR_ITEM_BITS), constant(lw, TRIPLE_ITEM_BITS));
    LLVMValueRef offset = binary_by(lw, LLVMSub, binary_by(lw, LLVMAShr, guard_small(p, 1), 1), 1);
    guard(p,
          compare(lw, LLVMIntULT, offset, choose(lw, is_pair, constant(lw, 2), constant(lw, 3))));
    return yield_unpacked(p, offset, bits);
}

static bool orders_pairs(const Path *p)
{
    for (size_t i = 0; i < 2; i++)
        if (p->operands[i].type->width != 2 || !may_have(p, i, AS_PACKED))
            return false;
    return !p->inst->assumes;
}

static bool yield_order(Path *p, LLVMValueRef a, LLVMValueRef b)
{
    return yield(p, compare(p->lw, predicates_of(p->inst->builtin).on_integers, a, b),
                 REPR_BOOLEAN);
}

/* Packed pairs order as unsigned words do. */
bool packed_order(Path *p)
{
    if (!orders_pairs(p))
        return false;
    LLVMValueRef words[2];
    for (size_t i = 0; i < 2; i++) {
        guard_encoding(p, i, AS_PACKED);
        words[i] = binary_by(p->lw, LLVMXor, word_of(p, i), (uint64_t)INT64_MIN);
    }
    return yield_order(p, words[0], words[1]);
}

/* As a word, once it is known to be a small integer. */
static LLVMValueRef guard_first_of_pair(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    guard_encoding(p, index, AS_ARRAY | AS_PACKED);
    LLVMValueRef word = word_of(p, index), pair = object_of(lw, word);
    LLVMBasicBlockRef packed = add_block(lw, "packed");
    Join join = {0};
    go_on_if(lw, has_encoding(lw, word, AS_ARRAY | AS_PACKED, AS_ARRAY), packed, true);
    LLVMValueRef flags = load(lw, lw->i8, field(lw, pair, offsetof(Object, flags)), SORT_KIND);
    guard(p, compare_to(lw, LLVMIntEQ, flags, LAYOUT_WORDS));
    guard(p, compare_to(lw, LLVMIntNE, length_of_array(lw, pair), 0));
    LLVMValueRef items = load(lw, lw->ptr, field(lw, pair, offsetof(Tuple, items)), SORT_POINTER);
    LLVMValueRef first = load(lw, lw->i64, items, SORT_ITEM);
    guard(p, has_tag(lw, first, 1, 1));
    join_add(lw, &join, first);
    go_on_in(lw, packed);
    LLVMValueRef unbiased = binary_by(lw, LLVMXor, word, (uint64_t)INT64_MIN);
    join_add(lw, &join,
             binary_by(lw, LLVMOr, binary_by(lw, LLVMAShr, unbiased, 63 - PAIR_ITEM_BITS), 1));
    return join_finish(lw, &join);
}

/* For pairs of which one has outgrown its word. */
bool first_item_order(Path *p)
{
    if (!orders_pairs(p))
        return false;
    LLVMValueRef a = guard_first_of_pair(p, 0), b = guard_first_of_pair(p, 1);
    guard(p, compare(p->lw, LLVMIntNE, a, b));
    return yield_order(p, a, b);
}

bool iterable_as_it_is(Path *p)
{
    uint32_t encodings = AS_ARRAY | AS_STRING | AS_SHORT_STRING |
                         (p->inst->builtin == BI_ITERABLE ? AS_SET | AS_ANY_MASK : 0);
    if (!may_have(p, 0, encodings))
        return false;
    guard_encoding(p, 0, p->operands[0].encodings & encodings);
    if (may_have(p, 0, AS_LETTERS)) {
        LLVMValueRef is_other =
            has_encoding(p->lw, word_of(p, 0), p->operands[0].encodings, ~(uint32_t)AS_LETTERS);
        guard(p, binary(p->lw, LLVMOr, is_other, has_no_strays(p->lw, word_of(p, 0))));
    }
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool container_size(Path *p)
{
    static const uint32_t encodings[] = {AS_ARRAY,  AS_SET,          AS_ANY_MASK,
                                         AS_STRING, AS_SHORT_STRING, AS_PACKED};
    Lowering *lw = p->lw;
    uint32_t sized = AS_ARRAY | AS_PACKED |
                     (p->inst->assumes ? 0 : AS_SET | AS_ANY_MASK | AS_STRING | AS_SHORT_STRING);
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

bool large_container(Path *p)
{
    static const uint32_t encodings[] = {AS_ARRAY, AS_SET};
    Lowering *lw = p->lw;
    LLVMValueRef least = guard_small(p, 1), word = word_of(p, 0);
    Join sizes = {0};
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (!may_have(p, 0, encodings[i]))
            continue;
        LLVMBasicBlockRef other = add_block(lw, "");
        go_on_if(lw, has_encoding(lw, word, p->operands[0].encodings, encodings[i]), other, false);
        join_add(lw, &sizes, size_of_object(lw, word, encodings[i]));
        go_on_in(lw, other);
    }
    join_add(lw, &sizes, constant(lw, 0));
    return yield(
        p, compare(lw, LLVMIntUGE, join_finish(lw, &sizes), binary_by(lw, LLVMAShr, least, 1)),
        REPR_BOOLEAN);
}

/* Making a tuple of given items: in a word, in a new cell, or in the frame. */
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/arrays.h"
#include "codegen/llvm/paths/path.h"
#include "runtime/value/layout.h"

/* One that will be taken for a list has a raw layout proposed, as an empty one may. */
static bool starts_raw_list(const Path *p)
{
    Layout layout = (Layout)p->inst->index;
    if (p->inst->op != IR_TUPLE || !p->count || !setl_layout_is_raw(layout))
        return false;
    for (size_t i = 0; i < p->count; i++)
        if (!(layouts_holding(p->operands[i].type) & layout_bit(layout)))
            return false;
    return true;
}

bool packed_literal(Path *p)
{
    Lowering *lw = p->lw;
    unsigned bits = p->count == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
    int64_t bias = INT64_C(1) << (bits - 1);
    if ((p->count != 2 && p->count != 3) || starts_raw_list(p) || p->inst->keeps_cell)
        return false;
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_SMALL))
            return false;

    LLVMValueRef word = constant(lw, p->count == 2 ? TAG_PAIR : TAG_TRIPLE),
                 unsure = constant(lw, 0);
    for (size_t i = 0; i < p->count; i++) {
        branch_on_encoding(p, i, AS_SMALL);
        LLVMValueRef twice_biased = binary_by(lw, LLVMAdd, guard_small(p, i), 2 * (uint64_t)bias);
        if (!range_is_inside(p->operands[i].type->range, (Range){-bias, bias - 1}))
            unsure = binary(lw, LLVMOr, twice_biased, unsure);
        word = binary(lw, LLVMOr, binary_by(lw, LLVMShl, twice_biased, 63 - (i + 1) * bits), word);
    }
    guard(p, compare_to(lw, LLVMIntULT, unsure, 4 * (uint64_t)bias));
    return yield(p, word, REPR_WORD);
}

/* The model gives the header, and how many items there are. */
static void fill_cell(Lowering *lw, LLVMValueRef cell, const Tuple *model, LLVMValueRef *items)
{
    uint64_t words[offsetof(Tuple, items) / sizeof(uint64_t)];
    memcpy(words, model, sizeof words);
    LLVMValueRef own = field(lw, cell, offsetof(Tuple, own));
    for (size_t i = 0; i < COUNT_OF(words); i++)
        store(lw, constant(lw, words[i]), field(lw, cell, i * sizeof(uint64_t)), SORT_UNKNOWN);
    store(lw, own, field(lw, cell, offsetof(Tuple, items)), SORT_POINTER);
    for (size_t i = 0; i < model->length; i++)
        store(lw, items[i], field(lw, own, i * setl_layout_bytes(setl_layout_of(model))),
              setl_layout_of(model) == LAYOUT_WORDS ? SORT_ITEM : SORT_RAW_ITEM);
}

/* A tuple does not end in om. Its cell keeps the room, and so suits the next of its kind. */
static void trim_cell(Lowering *lw, LLVMValueRef cell, const Inst *literal, LLVMValueRef *items)
{
    size_t count = literal->uses.count;
    if (!count || !type_may_be(ir_operand_type(literal, count - 1), TY_OM))
        return;
    LLVMValueRef length = LLVMConstNull(lw->i32);
    FOR_EACH (use, literal->uses) {
        LLVMValueRef so_far = LLVMConstInt(lw->i32, use_at + 1, false);
        length = type_may_be(use.type, TY_OM)
                     ? choose(lw, compare_to(lw, LLVMIntEQ, items[use_at], SETL_OM), length, so_far)
                     : so_far;
    }
    store(lw, length, field(lw, cell, offsetof(Tuple, length)), SORT_LENGTH);
}

static Layout layout_of_literal(const Path *p)
{
    if (starts_raw_list(p))
        return (Layout)p->inst->index;
    for (size_t i = 0; i < p->count; i++)
        if (!type_is(p->operands[i].type, TY_REAL))
            return LAYOUT_WORDS;
    return p->count ? LAYOUT_REALS : (Layout)p->inst->index;
}

/* An empty tuple is about to grow, so it starts with some room. */
static size_t words_if_empty(Layout layout)
{
    enum { RECORDS = 4 };
    return setl_layout_has_records(layout) ? RECORDS * setl_record_width(layout) : ROOM_IF_EMPTY;
}

static LLVMValueRef guard_raw_item(Path *p, size_t index, Layout layout)
{
    Operand *item = &p->operands[index];
    if (layout == LAYOUT_REALS && type_is(item->type, TY_REAL))
        return convert(p->lw, item->value, item->repr, REPR_REAL);
    return raw_item_for(p->lw, layout, item->value, item->repr, item->type, miss_of(p));
}

/* The RESERVE that follows an empty literal at once, if its bounds are small; or NULL. */
static const Inst *reservation_for(const Inst *literal)
{
    const Inst *tuple = literal, *next = literal->next;
    if (ir_is_builtin(next, BI_LAY_OUT) && ir_operand(next, 0) == literal) {
        tuple = next;
        next = next->next;
    }
    return !literal->uses.count && ir_is_builtin(next, BI_RESERVE) &&
                   ir_operand(next, 0) == tuple && type_is(ir_operand(next, 1)->type, TY_SMALL) &&
                   type_is(ir_operand(next, 2)->type, TY_SMALL)
               ? next
               : NULL;
}

/* Makes it with that room at once, if it needs more than the model's and fits a cell. A branch
 * spares the usual cell a wait for its size. */
static void try_reserved_cell(Path *p, const Inst *reserve, const Tuple *model)
{
    Lowering *lw = p->lw;
    Layout layout = setl_layout_of(model);
    int64_t most = (int64_t)setl_items_in(FREE_LIST_MAX * GRANULE_BYTES - sizeof(Tuple), layout);
    LLVMValueRef span = binary(lw, LLVMSub, value_as(lw, ir_operand(reserve, 2), REPR_PLAIN),
                               value_as(lw, ir_operand(reserve, 1), REPR_PLAIN));
    LLVMValueRef room = binary_by(lw, LLVMAdd, span, 1);
    LLVMBasicBlockRef usual = add_block(lw, "");
    go_on_if(lw, is_within(lw, room, (Range){model->capacity + 1, most}), usual, false);
    LLVMValueRef granules =
        granules_for_bytes(lw, binary_by(lw, LLVMMul, room, setl_layout_bytes(layout)));
    LLVMValueRef cell = allocate_cell_of(lw, granules);
    store_tuple_head(lw, cell, layout, granules, constant(lw, 0), room);
    yield(p, LLVMBuildPtrToInt(lw->builder, cell, lw->i64, ""), REPR_WORD);
    go_on_in(lw, usual);
}

bool array_literal(Path *p)
{
    Lowering *lw = p->lw;
    LLVMValueRef items[PATH_OPERANDS];
    Layout layout = layout_of_literal(p);
    for (size_t i = 0; i < p->count; i++)
        items[i] = layout == LAYOUT_WORDS ? take_word(p, i) : guard_raw_item(p, i, layout);

    for (size_t i = 0; i < p->count; i++)
        p->operands[i].is_owned = false; /* what a raw layout holds has no count */
    bool grows = !p->count || starts_raw_list(p);
    size_t words = (p->count * setl_layout_bytes(layout) + sizeof(Value) - 1) / sizeof(Value);
    size_t granules = granules_for_items(
        grows && words < words_if_empty(layout) ? words_if_empty(layout) : words);
    size_t room = granules * GRANULE_BYTES - sizeof(Tuple);
    Tuple model = {{1, KIND_TUPLE, (uint8_t)layout, (uint16_t)granules},
                   (uint32_t)p->count,
                   (uint32_t)setl_items_in(room, layout),
                   NULL};
    const Inst *reserve = reservation_for(p->inst);
    if (reserve)
        try_reserved_cell(p, reserve, &model);
    LLVMValueRef cell = allocate_cell(lw, granules);
    fill_cell(lw, cell, &model, items);
    if (layout == LAYOUT_WORDS)
        trim_cell(lw, cell, p->inst, items);
    return yield(p, LLVMBuildPtrToInt(lw->builder, cell, lw->i64, ""), REPR_WORD);
}

LLVMValueRef tuple_in_frame(Lowering *lw, const Inst *inst)
{
    LLVMValueRef *items = NEW_ARRAY(lw->arena, LLVMValueRef, inst->uses.count);
    for (size_t i = 0; i < inst->uses.count; i++)
        items[i] = operand_word(lw, inst, i);
    Tuple model = {{HOLDERS_UNCOUNTED, KIND_TUPLE, 0, 0}, inst->uses.count, inst->uses.count, NULL};
    fill_cell(lw, lw->probe, &model, items);
    trim_cell(lw, lw->probe, inst, items);
    return LLVMBuildPtrToInt(lw->builder, lw->probe, lw->i64, "");
}

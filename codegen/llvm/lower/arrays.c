#include "codegen/llvm/lower/arrays.h"

#include "codegen/builtins/expected_layout.h"
#include "codegen/ir/range.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/lower/numbers.h"
#include "runtime/value/items.h"

enum { ANY_LAYOUT = (1 << LAYOUT_COUNT) - 1, NO_LAYOUT = 1 << LAYOUT_COUNT };

LLVMValueRef flags_of_array(Lowering *lw, LLVMValueRef object)
{
    return load(lw, lw->i8, field(lw, object, offsetof(Object, flags)), SORT_KIND);
}

LLVMValueRef items_of_array(Lowering *lw, LLVMValueRef object)
{
    return load(lw, lw->ptr, field(lw, object, offsetof(Tuple, items)), SORT_POINTER);
}

LLVMValueRef length_of_array(Lowering *lw, LLVMValueRef object)
{
    return widened(lw, load(lw, lw->i32, field(lw, object, offsetof(Tuple, length)), SORT_LENGTH));
}

LLVMValueRef capacity_of_array(Lowering *lw, LLVMValueRef object)
{
    return widened(lw,
                   load(lw, lw->i32, field(lw, object, offsetof(Tuple, capacity)), SORT_CAPACITY));
}

static Array array_in_view(Lowering *lw, const View *view, bool is_written)
{
    const OpenView *open = opened(lw, view);
    bool may_grow = lw->views->is_raw ? view->may_grow_if_raw : view->may_grow;
    return (Array){.object = open->object,
                   .items = open->items,
                   .length = may_grow ? length_of_array(lw, open->object) : open->length,
                   .layout = is_written ? open->own_layout : open->layout};
}

static Array array_in_memory(Lowering *lw, LLVMValueRef word, bool wants_no_flags)
{
    LLVMValueRef object = object_of(lw, word);
    LLVMValueRef flags = flags_of_array(lw, object);
    return (Array){.object = object,
                   .items = items_of_array(lw, object),
                   .length = length_of_array(lw, object),
                   .layout =
                       wants_no_flags ? flags : binary_by(lw, LLVMAnd, flags, TUPLE_LAYOUT_MASK)};
}

/* Of the `possible` layouts, only `useful` ones can serve. A typed loop inlines them all, since it
 * would be left in every round for one that has no code. */
static Array array_for(Lowering *lw, const Inst *inst, LLVMValueRef word, unsigned possible,
                       unsigned useful)
{
    const View *view = access_here(lw, inst).container;
    bool is_written = possible & NO_LAYOUT;
    bool restarts = access_here(lw, inst).restarts;
    Array array = view ? array_in_view(lw, view, is_written)
                       : array_in_memory(lw, word, is_written || restarts);
    array.first = array.likely = expected_layout(inst);
    array.sort = sort_of_items(ir_operand_type(inst, 0));
    unsigned usual = layout_bit(array.likely) | layout_bit(LAYOUT_WORDS);
    /* These come to the items only where they have no place, and so are raw. */
    if ((inst->op == IR_TAKE || inst->op == IR_PUT) && array.likely == LAYOUT_WORDS)
        usual |= layout_bit(LAYOUT_INT32);
    /* Integers lie among reals only if there are some, or will be. */
    const Type *items = type_item(is_written ? inst->type : ir_operand_type(inst, 0));
    if (type_may_be(items, TY_REAL) && type_is(items, TY_NUMBER | TY_OM))
        usual |= layout_bit(LAYOUT_REALS);
    if (!type_may_be(items, TY_REAL) && array.likely != LAYOUT_REALS)
        useful &= ~layout_bit(LAYOUT_REALS);
    array.possible = possible;
    array.inlined = possible & useful & (inst->assumes ? ANY_LAYOUT : usual);
    /* What keeps a view from the raw version is mostly that its integers have outgrown 32 bits. */
    if (view && !lw->views->is_raw && lw->views->loop->has_raw_version &&
        array.likely == LAYOUT_INT32 &&
        !range_is_inside(items->range, type_held_by(LAYOUT_INT32)->range))
        array.first = LAYOUT_WORDS;
    if (view && lw->views->is_raw && view->layout != LAYOUT_COUNT)
        array.possible = array.inlined = layout_bit(view->layout);
    if (view && lw->views->is_raw && is_in_recurrence(lw->views->loop, inst))
        array.latest = lw->views->latest;
    if (restarts && !access_here(lw, inst).is_in_matrix) {
        note_rewrite(REWRITE_RESTART, inst);
        go_on_if(lw, compare_to(lw, LLVMIntEQ, array.layout, array.likely), lw->views->restart,
                 true);
    }
    if (restarts)
        array.possible = array.inlined = layout_bit(array.likely);
    return array;
}

Array array_to_read(Lowering *lw, const Inst *inst, LLVMValueRef word)
{
    const Type *tuple = ir_operand_type(inst, 0);
    unsigned useful =
        layouts_holding(inst->assumes && inst->expected ? inst->type : type_item(tuple));
    /* Where nothing is known, the rarer layouts are not worth their code. */
    if (useful == ANY_LAYOUT)
        useful = layout_bit(LAYOUT_WORDS) | layout_bit(LAYOUT_INT32);
    return array_for(lw, inst, word, layouts_to_meet(lw->module, tuple), useful);
}

Array array_to_write(Lowering *lw, const Inst *inst, LLVMValueRef word, const Type *item)
{
    const Type *tuple = ir_operand_type(inst, 0);
    unsigned useful = layouts_holding(item) & (tuple->width ? possible_layouts(tuple) : ANY_LAYOUT);
    Array array = array_for(lw, inst, word, ANY_LAYOUT | NO_LAYOUT, useful);
    if (array.sort != sort_of_items(inst->type))
        array.sort = SORT_ITEM;
    return array;
}

LayoutArm first_arm(Array array)
{
    return (LayoutArm){.array = array, .left = array.inlined};
}

bool enter_arm(Lowering *lw, LayoutArm *arm)
{
    if (arm->next)
        go_on_in(lw, arm->next);
    arm->next = NULL;
    if (!arm->left)
        return false;
    Layout next = arm->left & layout_bit(arm->array.first) ? arm->array.first : arm->array.likely;
    bool is_likely = arm->left & layout_bit(next);
    arm->layout = is_likely ? next : (Layout)__builtin_ctz(arm->left);
    arm->left &= ~layout_bit(arm->layout);
    arm->array.possible &= ~layout_bit(arm->layout);
    arm->is_exhaustive = !arm->array.possible;
    if (!arm->is_exhaustive) {
        arm->next = add_block(lw, "");
        bool is_usual = is_likely || arm->layout == LAYOUT_WORDS;
        bool has_usual_rival = arm->left & layout_bit(LAYOUT_WORDS);
        go_on_if(lw, compare_to(lw, LLVMIntEQ, arm->array.layout, arm->layout), arm->next,
                 !arm->left || (is_usual && !has_usual_rival));
    }
    return true;
}

LLVMTypeRef item_type(Lowering *lw, Layout layout)
{
    if (layout == LAYOUT_REALS)
        return lw->f64;
    return LLVMIntTypeInContext(lw->context, 8U << setl_layout_shift(layout));
}

LLVMValueRef item_address(Lowering *lw, Array array, Layout layout, LLVMValueRef offset)
{
    unsigned shift = setl_layout_shift(layout);
    if (!shift || halves_freely(offset))
        return LLVMBuildInBoundsGEP2(lw->builder, LLVMIntTypeInContext(lw->context, 8U << shift),
                                     array.items, (LLVMValueRef[]){halved(lw, offset)}, 1, "");
    LLVMTypeRef half = LLVMIntTypeInContext(lw->context, 4U << shift);
    return LLVMBuildInBoundsGEP2(lw->builder, half, array.items, &offset, 1, "");
}

/* What a speculative fetch expects may be only one of the kinds that reals hold. */
static void guard_kind_of_number(Lowering *lw, LLVMValueRef number, const Inst *fetch,
                                 LLVMBasicBlockRef miss)
{
    uint32_t unwanted = type_item(ir_operand_type(fetch, 0))->kinds & ~fetch->type->kinds;
    if (unwanted & TY_SMALL)
        go_on_if(lw, negation(lw, is_disguised(lw, number)), miss, true);
    if (unwanted & TY_REAL)
        go_on_if(lw, is_disguised(lw, number), miss, true);
}

static LLVMValueRef read_raw(Lowering *lw, Array array, Layout layout, LLVMValueRef offset,
                             const Inst *fetch, LLVMBasicBlockRef miss)
{
    Repr repr = working_repr(fetch);
    if (array.latest && setl_layout_is_integral(layout))
        return convert(lw, load(lw, lw->i64, array.latest, SORT_RAW_ITEM), REPR_PLAIN, repr);
    LLVMValueRef place = array.latest ? array.latest : item_address(lw, array, layout, offset);
    LLVMValueRef raw = load(lw, item_type(lw, layout), place, SORT_RAW_ITEM);
    if (layout == LAYOUT_REALS) {
        if (miss)
            guard_kind_of_number(lw, raw, fetch, miss);
        return convert(lw, raw, type_may_be(fetch->type, TY_SMALL) ? REPR_NUMBER : REPR_REAL, repr);
    }
    if (layout == LAYOUT_BOOLEANS)
        return convert(lw, compare_to(lw, LLVMIntNE, raw, 0), REPR_BOOLEAN, repr);
    return convert(lw, doubled(lw, LLVMBuildSExt(lw->builder, raw, lw->i64, "")), REPR_INTEGER,
                   repr);
}

static LLVMValueRef read_word(Lowering *lw, Array array, LLVMValueRef offset, const Inst *fetch,
                              LLVMBasicBlockRef miss)
{
    LLVMValueRef word =
        load(lw, lw->i64, item_address(lw, array, LAYOUT_WORDS, offset), array.sort);
    const Type *any = type_of_kinds(TY_ANY);
    if (miss && type_is_mixture(fetch->expected)) {
        LLVMValueRef is_held, number = number_of_word(lw, word, any, false, &is_held);
        go_on_if(lw, is_held, miss, true);
        return convert(lw, number, REPR_NUMBER, working_repr(fetch));
    }
    if (miss)
        go_on_if(lw, has_encoding(lw, word, encodings_of(any), encodings_of(fetch->type)), miss,
                 true);
    return convert(lw, word, REPR_WORD, working_repr(fetch));
}

LLVMValueRef read_item(Lowering *lw, Array array, LLVMValueRef offset, const Inst *fetch,
                       LLVMBasicBlockRef miss)
{
    Join join = {0};
    LayoutArm arm = first_arm(array);
    while (enter_arm(lw, &arm))
        join_add(lw, &join,
                 arm.layout == LAYOUT_WORDS ? read_word(lw, array, offset, fetch, miss)
                                            : read_raw(lw, array, arm.layout, offset, fetch, miss));
    if (!arm.is_exhaustive && miss) {
        LLVMBuildBr(lw->builder, miss);
    } else if (!arm.is_exhaustive) {
        bool was_cold = lw->is_cold;
        lw->is_cold = true;
        LLVMValueRef tuple = LLVMBuildPtrToInt(lw->builder, array.object, lw->i64, "");
        LLVMValueRef word = call_runtime(lw, RT_RAW_ITEM, VALUES(tuple, halved(lw, offset)));
        join_add(lw, &join, convert(lw, word, REPR_WORD, working_repr(fetch)));
        lw->is_cold = was_cold;
    }
    return array.first == LAYOUT_WORDS ? join_finish(lw, &join)
                                       : join_as(lw, &join, working_repr(fetch));
}

static LLVMValueRef narrowed_integer(Lowering *lw, Layout layout, LLVMValueRef twice,
                                     const Type *type, LLVMBasicBlockRef miss)
{
    Range given = range_meet(type->range, RANGE_SMALL), held = type_held_by(layout)->range;
    uint64_t low = 2 * (uint64_t)held.low, high = 2 * (uint64_t)held.high;
    if (halves_freely(twice) && !range_is_inside(given, held))
        go_on_if(lw, is_within(lw, halved(lw, twice), held), miss, true);
    else if (given.low < held.low && given.high > held.high)
        go_on_if(lw, compare_to(lw, LLVMIntULE, binary_by(lw, LLVMSub, twice, low), high - low),
                 miss, true);
    else if (given.low < held.low)
        go_on_if(lw, compare_to(lw, LLVMIntSGE, twice, low), miss, true);
    else if (given.high > held.high)
        go_on_if(lw, compare_to(lw, LLVMIntSLE, twice, high), miss, true);
    return LLVMBuildTrunc(lw->builder, halved(lw, twice), item_type(lw, layout), "");
}

static LLVMValueRef held_among_reals(Lowering *lw, LLVMValueRef value, Repr repr, const Type *type,
                                     LLVMBasicBlockRef miss)
{
    if (type_may_be(type, TY_SMALL) &&
        !range_is_inside(type->range, type_held_by(LAYOUT_INT32)->range)) {
        LLVMValueRef is_held, word = convert(lw, value, repr, REPR_WORD);
        LLVMValueRef number = number_of_word(lw, word, type, false, &is_held);
        go_on_if(lw, is_held, miss, true);
        return number;
    }
    return convert(lw, value, repr, type_may_be(type, TY_SMALL) ? REPR_NUMBER : REPR_REAL);
}

LLVMValueRef raw_item_for(Lowering *lw, Layout layout, LLVMValueRef value, Repr repr,
                          const Type *type, LLVMBasicBlockRef miss)
{
    const Type *held = type_held_by(layout);
    if (!type_is(type, held->kinds))
        go_on_if(lw,
                 has_encoding(lw, word_of_like_kind(lw, value, repr), encodings_of(type),
                              encodings_of(held)),
                 miss, true);
    LLVMValueRef raw = layout == LAYOUT_REALS ? held_among_reals(lw, value, repr, type, miss)
                                              : convert(lw, value, repr, repr_of(held));
    if (layout == LAYOUT_BOOLEANS)
        return LLVMBuildZExt(lw->builder, raw, lw->i8, "");
    return layout == LAYOUT_REALS ? raw : narrowed_integer(lw, layout, raw, type, miss);
}

void write_raw_item(Lowering *lw, Array array, Layout layout, LLVMValueRef offset,
                    LLVMValueRef value, Repr repr, const Type *type, LLVMBasicBlockRef miss)
{
    LLVMValueRef raw = raw_item_for(lw, layout, value, repr, type, miss);
    store(lw, raw, item_address(lw, array, layout, offset), SORT_RAW_ITEM);
    if (array.latest)
        store(lw, setl_layout_is_integral(layout) ? convert(lw, value, repr, REPR_PLAIN) : raw,
              array.latest, SORT_RAW_ITEM);
}

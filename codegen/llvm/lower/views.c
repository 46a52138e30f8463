#include "codegen/llvm/lower/views.h"

#include "codegen/analysis/loops.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/lower/arrays.h"
#include "runtime/value/items.h"
#include "runtime/value/matrix.h"

/* An empty tuple, whose first word after the header is om. */
static LLVMValueRef no_array(Lowering *lw)
{
    static const char name[] = "no.array";
    LLVMValueRef global = LLVMGetNamedGlobal(lw->llvm, name);
    if (global)
        return global;
    LLVMValueRef words[] = {constant(lw, 0), constant(lw, 0), constant(lw, 0),
                            constant(lw, SETL_OM)};
    _Static_assert(offsetof(Tuple, own) == 3 * sizeof(Value), "the om stands in `own`");
    LLVMValueRef contents = LLVMConstArray2(lw->i64, words, COUNT_OF(words));
    global = LLVMAddGlobal(lw->llvm, LLVMTypeOf(contents), name);
    LLVMSetInitializer(global, contents);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetAlignment(global, GRANULE_BYTES);
    return global;
}

static LLVMValueRef both(Lowering *lw, LLVMValueRef a, LLVMValueRef b)
{
    return binary(lw, LLVMAnd, a, b);
}

LLVMValueRef invariant_part(Lowering *lw, const LoopViews *loop, const Inst *value)
{
    if (value == loop->pacer)
        return constant(lw, 0);
    if (loop_is_invariant(loop->loop, value))
        return value_as(lw, value, REPR_INTEGER);
    LLVMValueRef a = invariant_part(lw, loop, ir_operand(value, 0)),
                 b = invariant_part(lw, loop, ir_operand(value, 1));
    if (value->builtin == BI_MULTIPLY)
        return binary(lw, LLVMMul, a, binary_by(lw, LLVMAShr, b, 1));
    return binary(lw, value->builtin == BI_ADD ? LLVMAdd : LLVMSub, a, b);
}

/* What is no small integer gives an odd offset, which the rotation takes far out of range. */
LLVMValueRef is_in_view(Lowering *lw, const OpenView *view, LLVMValueRef offset)
{
    LLVMValueRef plain =
        halves_freely(offset)
            ? halved(lw, offset)
            : call_intrinsic(lw, "llvm.fshr", VALUES(offset, offset, constant(lw, 1)));
    return compare(lw, LLVMIntULT, plain, view->length);
}

static void open_row(Lowering *lw, const OpenViews *open, const View *view)
{
    const OpenView *parent = &open->views[view->parent->number];
    OpenView *row = &open->views[view->number];
    LLVMValueRef offset = binary_by(lw, LLVMSub, invariant_part(lw, open->loop, view->source), 2);
    LLVMValueRef is_there = both(lw, is_in_view(lw, parent, offset),
                                 compare_to(lw, LLVMIntEQ, parent->layout, LAYOUT_WORDS));
    row->place = choose(lw, is_there,
                        item_address(lw, (Array){.items = parent->items}, LAYOUT_WORDS, offset),
                        field(lw, no_array(lw), offsetof(Tuple, own)));
    row->word = load(lw, lw->i64, row->place, SORT_ITEM);
}

static LLVMValueRef array_or_none(Lowering *lw, LLVMValueRef word, const Type *type)
{
    uint32_t encodings = encodings_of(type);
    LLVMValueRef object =
        choose(lw, has_encoding(lw, word, encodings, AS_OBJECT), object_of(lw, word), no_array(lw));
    if ((encodings & AS_OBJECT) == AS_ARRAY)
        return object;
    LLVMValueRef kind = load(lw, lw->i8, field(lw, object, offsetof(Object, kind)), SORT_KIND);
    return choose(lw, compare_to(lw, LLVMIntEQ, kind, KIND_TUPLE), object, no_array(lw));
}

static void open_text(Lowering *lw, OpenView *text, uint32_t encodings)
{
    LLVMValueRef word = text->word, copy = add_local(lw, lw->i64);
    store(lw, call_intrinsic(lw, "llvm.bswap", 1, &word), copy, SORT_BYTE);
    LLVMValueRef is_long = has_encoding(lw, word, encodings, AS_STRING);
    LLVMValueRef object = choose(lw, is_long, object_of(lw, word), no_array(lw));
    LLVMValueRef short_length = choose(lw, has_encoding(lw, word, encodings, AS_SHORT_STRING),
                                       size_of_object(lw, word, AS_SHORT_STRING), constant(lw, 0));
    text->length =
        choose(lw, is_long,
               load(lw, lw->i64, field(lw, object, offsetof(StringHead, length)), SORT_LENGTH),
               short_length);
    text->items = choose(
        lw, is_long,
        load(lw, lw->ptr, field(lw, object, offsetof(StringHead, bytes)), SORT_POINTER), copy);
}

static void open_view(Lowering *lw, const OpenViews *open, const View *view)
{
    OpenView *own = &open->views[view->number];
    if (view->parent)
        open_row(lw, open, view);
    else
        own->word = value_as(lw, view->source, REPR_WORD);
    if (view->is_text) {
        note_rewrite(REWRITE_TEXT_VIEW, open->loop->place);
        open_text(lw, own, encodings_of(type_of_view(view)));
        return;
    }
    LLVMValueRef object = own->object = array_or_none(lw, own->word, type_of_view(view));
    LLVMValueRef flags = load(lw, lw->i8, field(lw, object, offsetof(Object, flags)), SORT_KIND);
    own->items = load(lw, lw->ptr, field(lw, object, offsetof(Tuple, items)), SORT_POINTER);
    own->length = length_of_array(lw, object);
    own->layout = binary_by(lw, LLVMAnd, flags, TUPLE_LAYOUT_MASK);
    LLVMValueRef is_alone = compare_to(lw, LLVMIntEQ, load(lw, lw->i32, object, SORT_HOLDERS), 1);
    own->own_layout = choose(lw, is_alone, flags, LLVMConstAllOnes(lw->i8));
}

OpenViews *open_views(Lowering *lw, const LoopViews *loop)
{
    OpenViews *open = NEW(lw->arena, OpenViews);
    *open = (OpenViews){loop, .views = NEW_ARRAY(lw->arena, OpenView, loop->views.count)};
    FOR_EACH (view, loop->views)
        open_view(lw, open, view);
    return open;
}

static LLVMValueRef is_as_expected(Lowering *lw, const View *view, const OpenView *open)
{
    if (view->is_text)
        return compare_to(lw, LLVMIntNE, open->word, SETL_OM);
    LLVMValueRef layout = view->is_written ? open->own_layout : open->layout;
    LLVMValueRef has_layout = view->layout == LAYOUT_COUNT
                                  ? compare_to(lw, LLVMIntULT, layout, LAYOUT_COUNT)
                                  : compare_to(lw, LLVMIntEQ, layout, view->layout);
    if (view->is_written || encodings_of(type_of_view(view)) == AS_ARRAY ||
        (view->layout != LAYOUT_WORDS && view->layout != LAYOUT_COUNT))
        return has_layout;
    return both(lw, has_layout, compare(lw, LLVMIntNE, open->object, no_array(lw)));
}

static void narrow_bound(Lowering *lw, LLVMValueRef *bound, const char *how, LLVMValueRef other)
{
    *bound = *bound ? call_intrinsic(lw, how, VALUES(*bound, other)) : other;
}

/* A tuple that grows as fast as the index does has it in every round, if it has in the first. */
static void keep_up_with(Lowering *lw, const OpenViews *open, Sweep sweep, LLVMValueRef offset,
                         RawRounds *rounds)
{
    const LoopViews *loop = open->loop;
    const OpenView *view = &open->views[sweep.view->number];
    LLVMValueRef first = binary(lw, LLVMAdd, offset, value_as(lw, loop->counter, REPR_INTEGER));
    rounds->is_possible = both(lw, rounds->is_possible, is_in_view(lw, view, first));
    if (loop->recurrence.fetch && sweep.index == ir_operand(loop->recurrence.fetch, 1) &&
        sweep.view == access_of(loop, loop->recurrence.fetch).container)
        rounds->is_possible = both(
            lw, rounds->is_possible,
            compare(lw, LLVMIntEQ, binary_by(lw, LLVMAdd, first, 2), doubled(lw, view->length)));
}

/* The offset is cut to 63 bits, so neither bound wraps. */
static void keep_in_range(Lowering *lw, const OpenViews *open, Sweep sweep, RawRounds *rounds)
{
    const OpenView *view = &open->views[sweep.view->number];
    LLVMValueRef twice = binary_by(lw, LLVMSub, invariant_part(lw, open->loop, sweep.index), 2);
    if (!sweep.sign) {
        rounds->is_possible = both(lw, rounds->is_possible, is_in_view(lw, view, twice));
        return;
    }
    if (sweep.view->appends) {
        keep_up_with(lw, open, sweep, twice, rounds);
        return;
    }
    LLVMValueRef offset = binary_by(lw, LLVMAShr, twice, 1);
    LLVMValueRef span = binary_by(lw, LLVMSub, view->length, 1);
    LLVMValueRef low =
        sweep.sign > 0 ? LLVMBuildNeg(lw->builder, offset, "") : binary(lw, LLVMSub, offset, span);
    narrow_bound(lw, &rounds->low, "llvm.smax", low);
    narrow_bound(lw, &rounds->high, "llvm.smin", binary(lw, LLVMAdd, low, span));
}

/* One less than the rounds that are left, if any are. */
static LLVMValueRef further_rounds(Lowering *lw, const LoopViews *loop)
{
    if (loop->is_cursor)
        return binary_by(lw, LLVMSub, value_as(lw, loop->counter, REPR_WORD), 1);
    LLVMValueRef now = value_as(lw, loop->counter, REPR_PLAIN),
                 last = value_as(lw, loop->last, REPR_PLAIN);
    return loop->step > 0 ? binary(lw, LLVMSub, last, now) : binary(lw, LLVMSub, now, last);
}

static LLVMValueRef has_room_for_all(Lowering *lw, const OpenViews *open, const View *view)
{
    const OpenView *own = &open->views[view->number];
    LLVMValueRef room = binary(lw, LLVMSub, capacity_of_array(lw, own->object), own->length);
    return compare(lw, LLVMIntULT, further_rounds(lw, open->loop),
                   binary_by(lw, LLVMUDiv, room, view->appends));
}

/* A walk is raw to its end, or not at all. */
static LLVMValueRef covers_walk(Lowering *lw, const LoopViews *loop, RawRounds rounds)
{
    LLVMValueRef last = value_as(lw, ir_operand(ir_operand(loop->pacer, 0), 1), REPR_WORD);
    LLVMValueRef first = binary(lw, LLVMSub, last, further_rounds(lw, loop));
    return both(lw, compare(lw, LLVMIntSLE, rounds.low, first),
                compare(lw, LLVMIntSGE, rounds.high, last));
}

/* The block has been lowered already. */
static void clear_survey_in(Lowering *lw, LLVMBasicBlockRef block, LLVMValueRef survey)
{
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    LLVMPositionBuilderBefore(lw->builder, LLVMGetBasicBlockTerminator(block));
    store(lw, constant(lw, 0), field(lw, survey, offsetof(MatrixSurvey, width)), SORT_MAP_VIEW);
    store(lw, constant(lw, 0), field(lw, survey, offsetof(MatrixSurvey, credit)), SORT_MAP_VIEW);
    LLVMPositionBuilderAtEnd(lw->builder, here);
}

/* The JIT's code for a nest may start anywhere in it, and lacks what leads to the outermost loop.
 */
static LLVMValueRef new_survey(Lowering *lw, const NaturalLoop *nest)
{
    LLVMValueRef survey =
        add_local(lw, LLVMArrayType2(lw->i64, sizeof(MatrixSurvey) / sizeof(Value)));
    if (lw->hot_header)
        clear_survey_in(lw, LLVMGetEntryBasicBlock(lw->code), survey);
    LLVMBasicBlockRef entry = lw->starts[loop_entry(nest)->id];
    if (entry && (!lw->hot_header || nest->parent))
        clear_survey_in(lw, entry, survey);
    return survey;
}

static LLVMValueRef width_of_matrix(Lowering *lw, const OpenViews *open, const View *view)
{
    const LoopViews *loop = open->loop;
    LLVMValueRef survey = new_survey(lw, view->surveyed_for);
    LLVMValueRef place = field(lw, survey, offsetof(MatrixSurvey, width));
    LLVMValueRef known = load(lw, lw->i64, place, SORT_MAP_VIEW);
    LLVMBasicBlockRef unknown = add_block(lw, "survey");
    Join join = {0};
    go_on_if(lw, compare_to(lw, LLVMIntNE, known, 0), unknown, true);
    join_add(lw, &join, known);
    go_on_in(lw, unknown);
    call_runtime(
        lw, RT_SURVEY_MATRIX,
        VALUES(survey, open->views[view->number].word, constant(lw, view->row_layout),
               loop->step || loop->is_cursor ? further_rounds(lw, loop) : constant(lw, 0)));
    join_add(lw, &join, load(lw, lw->i64, place, SORT_MAP_VIEW));
    return join_finish(lw, &join);
}

static LLVMValueRef has_columns(Lowering *lw, const OpenViews *open, const View *view)
{
    OpenView row = {.length = width_of_matrix(lw, open, view)};
    LLVMValueRef has_all = NULL;
    note_rewrite(REWRITE_SURVEY_MATRIX, open->loop->place);
    FOR_EACH (column, open->loop->columns) {
        if (column.view != view)
            continue;
        LLVMValueRef offset =
            binary_by(lw, LLVMSub, invariant_part(lw, open->loop, column.index), 2);
        has_all = has_all ? both(lw, has_all, is_in_view(lw, &row, offset))
                          : is_in_view(lw, &row, offset);
    }
    return has_all ? has_all : compare_to(lw, LLVMIntNE, row.length, 0);
}

RawRounds raw_rounds(Lowering *lw, const OpenViews *open)
{
    const LoopViews *loop = open->loop;
    RawRounds rounds = {.is_possible = LLVMConstInt(lw->i1, true, false)};
    FOR_EACH (view, loop->views) {
        rounds.is_possible =
            both(lw, rounds.is_possible, is_as_expected(lw, view, &open->views[view->number]));
        if (view->surveyed_for)
            rounds.is_possible = both(lw, rounds.is_possible, has_columns(lw, open, view));
        if (view->appends)
            rounds.is_possible = both(lw, rounds.is_possible, has_room_for_all(lw, open, view));
    }
    FOR_EACH (sweep, loop->sweeps)
        keep_in_range(lw, open, sweep, &rounds);
    if (loop->is_cursor && rounds.low)
        return (RawRounds){.is_possible =
                               both(lw, rounds.is_possible, covers_walk(lw, loop, rounds))};
    if (loop->last)
        narrow_bound(lw, loop->step > 0 ? &rounds.high : &rounds.low,
                     loop->step > 0 ? "llvm.smin" : "llvm.smax",
                     value_as(lw, loop->last, REPR_PLAIN));
    return rounds;
}

void begin_recurrence(Lowering *lw, OpenViews *open)
{
    const LoopViews *loop = open->loop;
    const Inst *fetch = loop->recurrence.fetch;
    const View *view = access_of(loop, fetch).container;
    LLVMValueRef index = invariant_part(lw, loop, ir_operand(fetch, 1));
    if (loop->recurrence.sign)
        index = binary(lw, loop->recurrence.sign > 0 ? LLVMAdd : LLVMSub, index,
                       value_as(lw, loop->counter, REPR_INTEGER));
    Array array = {.items = open->views[view->number].items};
    LLVMValueRef place = item_address(lw, array, view->layout, binary_by(lw, LLVMSub, index, 2));
    LLVMTypeRef type = item_type(lw, view->layout);
    note_rewrite(REWRITE_RECURRENCE, fetch);
    LLVMValueRef item = load(lw, type, place, SORT_RAW_ITEM);
    if (setl_layout_is_integral(view->layout))
        item = LLVMBuildSExt(lw->builder, item, lw->i64, "");
    open->latest = add_local(lw, LLVMTypeOf(item));
    store(lw, item, open->latest, SORT_RAW_ITEM);
}

const Type *type_here(const Lowering *lw, const Use *use)
{
    return lw->views && lw->views->is_raw ? raw_type_of(lw->views->loop, use) : use->type;
}

Access access_here(const Lowering *lw, const Inst *inst)
{
    if (!lw->views)
        return (Access){0};
    Access access = access_of(lw->views->loop, inst);
    access.is_settled &= lw->views->is_raw;
    access.restarts &= lw->views->is_raw;
    access.is_on_packed_pair &= lw->views->is_raw;
    access.is_in_matrix &= lw->views->is_raw;
    access.is_in_column &= lw->views->is_raw;
    return access;
}

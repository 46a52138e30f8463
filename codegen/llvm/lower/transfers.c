#include "codegen/llvm/lower/transfers.h"

#include "codegen/ir/range.h"
#include "codegen/llvm/lower/arrays.h"

static uint64_t item_bytes(const Transfer *transfer)
{
    return UINT64_C(1) << setl_layout_shift(transfer->view->layout);
}

static Sort sort_of(const Transfer *transfer)
{
    return transfer->view->layout == LAYOUT_WORDS ? SORT_ITEM : SORT_RAW_ITEM;
}

static LLVMValueRef further(const Transfers *t, const Transfer *transfer, LLVMValueRef pointer,
                            LLVMValueRef items)
{
    Lowering *lw = t->v->lw;
    LLVMValueRef bytes = binary_by(lw, LLVMMul, items, item_bytes(transfer));
    return LLVMBuildGEP2(lw->builder, lw->i8, pointer, &bytes, 1, "");
}

LLVMValueRef walked_offset(const Transfers *t, const Inst *item)
{
    return binary(t->v->lw, LLVMSub, value_as(t->v->lw, ir_operand(item, 1), REPR_WORD),
                  t->counter);
}

static LLVMValueRef lowest_pace(const Transfers *t)
{
    const LoopViews *views = t->v->batch->views;
    return views->is_cursor && views->pacer
               ? binary_by(t->v->lw, LLVMAdd, walked_offset(t, ir_operand(views->pacer, 0)), 1)
               : t->counter;
}

/* A sweep is in range in all raw rounds, but an index that stays put may not be. */
static void locate_by_index(const Transfers *t, Transfer *transfer, const OpenView *view)
{
    Lowering *lw = t->v->lw;
    const Inst *index = ir_operand(transfer->inst, 1);
    LLVMValueRef offset = binary_by(lw, LLVMSub, invariant_part(lw, t->v->batch->views, index), 2);
    if (!transfer->sign)
        go_on_if(lw, is_in_view(lw, view, offset), t->give_up, true);
    transfer->origin = further(t, transfer, view->items, binary_by(lw, LLVMAShr, offset, 1));
    LLVMValueRef first = lowest_pace(t), last = binary_by(lw, LLVMAdd, first, t->v->width - 1);
    LLVMValueRef counter = transfer->sign < 0 ? last : first;
    transfer->lowest = further(t, transfer, transfer->origin,
                               binary_by(lw, LLVMMul, counter, (uint64_t)transfer->sign));
}

static bool is_in_every_round(const Transfers *t, const Transfer *append)
{
    return access_of(t->v->batch->views, append->inst).is_settled;
}

static void locate_end(const Transfers *t, Transfer *append, const OpenView *view)
{
    Lowering *lw = t->v->lw;
    LLVMValueRef length = length_of_array(lw, view->object);
    append->lowest = further(t, append, view->items, length);
    if (!is_in_every_round(t, append))
        go_on_if(lw,
                 compare(lw, LLVMIntULE, binary_by(lw, LLVMAdd, length, t->v->width),
                         capacity_of_array(lw, view->object)),
                 t->give_up, true);
}

static void locate(const Transfers *t, Transfer *transfer)
{
    Lowering *lw = t->v->lw;
    const OpenView *view = opened(lw, transfer->view);
    if (transfer->inst->op != IR_BUILTIN)
        transfer->lowest = further(t, transfer, view->items, walked_offset(t, transfer->inst));
    else if (ir_builtin_has(transfer->inst, APPENDS))
        locate_end(t, transfer, view);
    else
        locate_by_index(t, transfer, view);
}

static LLVMValueRef in_lane_order(const Transfers *t, const Transfer *transfer, LLVMValueRef vector)
{
    bool is_backwards =
        ir_builtin_has(transfer->inst, APPENDS) ? t->v->batch->views->step < 0 : transfer->sign < 0;
    return is_backwards ? reversed(t->v, vector) : vector;
}

static LLVMValueRef load_raw(const Transfers *t, const Transfer *transfer)
{
    Lowering *lw = t->v->lw;
    LLVMTypeRef item = item_type(lw, transfer->view->layout);
    if (!transfer->sign)
        return splat(t->v, load(lw, item, transfer->lowest, sort_of(transfer)));
    LLVMValueRef raw =
        load(lw, LLVMVectorType(item, t->v->width), transfer->lowest, sort_of(transfer));
    LLVMSetAlignment(raw, 1);
    return in_lane_order(t, transfer, raw);
}

static LLVMValueRef lanes_from_raw(Vectors *v, const Inst *fetch, Layout layout, LLVMValueRef raw)
{
    if (layout == LAYOUT_WORDS)
        return as_pairs(v, raw);
    if (layout == LAYOUT_BOOLEANS)
        return compare(v->lw, LLVMIntNE, raw, LLVMConstNull(LLVMTypeOf(raw)));
    if (layout != LAYOUT_REALS)
        return LLVMBuildSExt(v->lw->builder, raw, LLVMVectorType(v->lw->i64, v->width), "");
    return type_may_be(type_item(ir_operand_type(fetch, 0)), TY_SMALL)
               ? from_among_reals(v, raw, lanes_of(v->batch, fetch)->kind)
               : raw;
}

static LLVMValueRef raw_to_store(Vectors *v, const Inst *store, Layout layout)
{
    size_t index = store->uses.count - 1;
    if (layout == LAYOUT_REALS)
        return operand_among_reals(v, store, index);
    LLVMValueRef lanes = operand_vector(v, store, index);
    if (layout == LAYOUT_WORDS)
        return lanes;
    Range held = type_held_by(layout)->range;
    if (layout != LAYOUT_BOOLEANS &&
        !range_is_inside(operand_lanes(v->batch, store, index).range, held))
        give_up_outside(v, lanes, held);
    return LLVMBuildIntCast2(v->lw->builder, lanes,
                             LLVMVectorType(item_type(v->lw, layout), v->width), false, "");
}

LLVMValueRef transfer_items(Transfers *t, const Inst *inst)
{
    Vectors *v = t->v;
    Transfer transfer = {inst, access_of(v->batch->views, inst).container,
                         transfer_sign(v->batch, inst), .active = v->active};
    Layout layout = transfer.view->layout;
    locate(t, &transfer);
    if (ir_builtin_has(inst, STORES | APPENDS))
        transfer.items = raw_to_store(v, inst, layout);
    PUSH(v->lw->arena, t->all, transfer);
    return transfer.items ? NULL : lanes_from_raw(v, inst, layout, load_raw(t, &transfer));
}

static LLVMValueRef distance(Lowering *lw, LLVMValueRef from, LLVMValueRef to)
{
    return LLVMBuildPtrDiff2(lw->builder, lw->i8, to, from, "");
}

static LLVMValueRef is_outside(Lowering *lw, LLVMValueRef n, int64_t low, int64_t high)
{
    return negation(lw, is_within(lw, n, (Range){low, high}));
}

/* Two that go the same way keep their distance. A load may be ahead of the store, and on its very
 * item if it comes first. */
static LLVMValueRef keeps_clear(const Transfers *t, const Transfer *store, const Transfer *other)
{
    Lowering *lw = t->v->lw;
    int64_t item = (int64_t)item_bytes(store), span = item * (t->v->width - 1);
    if (other->sign != store->sign || !other->origin)
        return is_outside(lw, distance(lw, store->lowest, other->lowest), other->sign ? -span : 0,
                          span);
    LLVMValueRef lead =
        binary_by(lw, LLVMMul, distance(lw, other->origin, store->origin),
                  (uint64_t)(int64_t)(t->v->batch->views->step < 0 ? -store->sign : store->sign));
    if (!other->items)
        return is_outside(lw, lead, other < store ? item : 0, span);
    return binary(lw, LLVMOr, is_outside(lw, lead, -span, span),
                  compare_to(lw, LLVMIntEQ, lead, 0));
}

/* An append lies past all that is read or replaced. */
void check_overlaps(const Transfers *t)
{
    const Transfer *end = t->all.items + t->all.count;
    for (const Transfer *store = t->all.items; store < end; store++)
        for (const Transfer *other = t->all.items; store->items && store->origin && other < end;
             other++)
            if (other->view->layout == store->view->layout &&
                (!other->items || (other->origin && other < store)))
                give_up_unless(t->v, keeps_clear(t, store, other));
}

static void store_raw(const Transfers *t, const Transfer *transfer, LLVMValueRef items)
{
    Lowering *lw = t->v->lw;
    LLVMValueRef put =
        LLVMBuildStore(lw->builder, in_lane_order(t, transfer, items), transfer->lowest);
    LLVMSetAlignment(put, 1);
    mark_sort(lw, put, sort_of(transfer));
}

/* Each lane's item is stored, and stays if the lane is active. So there is no branch to mispredict.
 * Gives how many stay. */
static LLVMValueRef store_active(const Transfers *t, const Transfer *append)
{
    Lowering *lw = t->v->lw;
    LLVMValueRef items = in_lane_order(t, append, append->items), kept = constant(lw, 0);
    LLVMValueRef active =
        widened(lw, LLVMBuildBitCast(lw->builder, in_lane_order(t, append, append->active),
                                     LLVMIntTypeInContext(lw->context, t->v->width), ""));
    for (unsigned lane = 0; lane < t->v->width; lane++) {
        store(lw, LLVMBuildExtractElement(lw->builder, items, constant(lw, lane), ""),
              further(t, append, append->lowest, kept), sort_of(append));
        kept = binary(lw, LLVMAdd, kept,
                      binary_by(lw, LLVMAnd, binary_by(lw, LLVMLShr, active, lane), 1));
    }
    return kept;
}

static void make_append(const Transfers *t, const Transfer *append)
{
    Lowering *lw = t->v->lw;
    LLVMValueRef object = opened(lw, append->view)->object, added = constant(lw, t->v->width);
    if (is_in_every_round(t, append))
        store_raw(t, append, append->items);
    else
        added = store_active(t, append);
    LLVMValueRef length = binary(lw, LLVMAdd, length_of_array(lw, object), added);
    store(lw, LLVMBuildTrunc(lw->builder, length, lw->i32, ""),
          field(lw, object, offsetof(Tuple, length)), SORT_LENGTH);
}

void make_stores(const Transfers *t)
{
    FOR_EACH (store, t->all)
        if (store.items && store.origin)
            store_raw(t, &store, choose(t->v->lw, store.active, store.items, load_raw(t, &store)));
        else if (store.items)
            make_append(t, &store);
}

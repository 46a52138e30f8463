/* All the blocks of a batch run, one after another. Each has the lanes whose rounds go through it,
 * and a phi chooses by those. */
#include "codegen/llvm/object/batches.h"

#include "codegen/analysis/loops.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/reviews.h"
#include "codegen/llvm/lower/transfers.h"
#include "codegen/llvm/x86_64/target.h"

/* In a shorter loop, a steady value changes in most batches. */
enum { BATCHES_IF_STEADY = 4 };

typedef struct {
    Vectors v;
    Transfers transfers;
    Lowering *lw;
    const Batch *batch;
    const LoopViews *views;
    LLVMValueRef (*edges)[2]; /* by terminator, as for the accesses: the lanes that take each */
} Batcher;

static LLVMValueRef lanes_on_edge(const Batcher *b, const Block *from, const Block *to)
{
    return b->edges[from->last->id - b->views->first_id][from->successors[0] != to];
}

/* A lane that misses such a block has given the batch up. */
static LLVMValueRef lanes_in(const Batcher *b, const Block *block)
{
    if (loop_always_runs(b->views->loop, block))
        return splat_truth(&b->v, true);
    LLVMValueRef all = splat_truth(&b->v, false);
    FOR_EACH (from, block->predecessors)
        if (batch_follows(b->batch, from, block))
            all = binary(b->lw, LLVMOr, all, lanes_on_edge(b, from, block));
    return all;
}

static LLVMValueRef merged(Batcher *b, const Inst *phi)
{
    LLVMValueRef all = NULL;
    FOR_EACH (from, phi->block->predecessors)
        if (batch_follows(b->batch, from, phi->block)) {
            LLVMValueRef one = lanes_of(b->batch, phi)->kind == LANES_NUMBER
                                   ? operand_among_reals(&b->v, phi, from_at)
                                   : operand_vector(&b->v, phi, from_at);
            all = all ? choose(b->lw, lanes_on_edge(b, from, phi->block), one, all) : one;
        }
    return all;
}

static void end_block(Batcher *b, const Block *block)
{
    Vectors *v = &b->v;
    bool is_branch = block->last->op == IR_BRANCH;
    LLVMValueRef taken = is_branch ? operand_vector(v, block->last, 0) : splat_truth(v, true);
    for (size_t i = 0; i <= is_branch; i++) {
        if (!batch_runs(b->batch, block->successors[i]))
            give_up_where(v, taken);
        b->edges[block->last->id - b->views->first_id][i] =
            binary(b->lw, LLVMAnd, v->active, taken);
        taken = LLVMBuildNot(b->lw->builder, taken, "");
    }
}

static LLVMValueRef lower_on_lanes(Batcher *b, const Inst *inst)
{
    Access access = access_of(b->views, inst);
    FOR_EACH (transfer, b->batch->transfers)
        if (transfer == inst)
            return transfer_items(&b->transfers, inst);
    if (lanes_of(b->batch, inst)->kind == LANES_NO_CODE)
        return NULL;
    if (inst->op == IR_PHI)
        return merged(b, inst);
    if (inst->op == IR_RESULT)
        return counting_from(
            &b->v, binary_by(b->lw, LLVMAdd, walked_offset(&b->transfers, ir_operand(inst, 0)), 1));
    return inst->op == IR_MORE || access.is_settled ? splat_truth(&b->v, true)
                                                    : operate_on_lanes(&b->v, inst);
}

static void lower_blocks(Batcher *b)
{
    FOR_EACH (block, b->views->loop->blocks) {
        if (!batch_runs(b->batch, block))
            continue;
        b->v.active = lanes_in(b, block);
        FOR_EACH_INST (inst, block)
            if (!loop_carries(b->views->loop, inst))
                *vector_of(&b->v, inst) = lower_on_lanes(b, inst);
        end_block(b, block);
    }
    b->v.active = splat_truth(&b->v, true);
}

/* Bit by bit, since 0.0 = -0.0. */
static void hold_steady(Batcher *b, const Inst *phi)
{
    Vectors *v = &b->v;
    LaneKind kind = lanes_of(b->batch, phi)->kind;
    LLVMValueRef pair[] = {taken_in(v, phi, kind), merged(b, phi)};
    for (size_t i = 0; i < 2 && (kind == LANES_REAL || kind == LANES_NUMBER); i++)
        pair[i] =
            LLVMBuildBitCast(b->lw->builder, pair[i], LLVMVectorType(b->lw->i64, v->width), "");
    give_up_where(v, compare(b->lw, LLVMIntNE, pair[0], pair[1]));
}

static bool is_of_reals(LaneTotal total)
{
    return total.phi->type->kinds == TY_REAL;
}

/* Which of two zeros is the extreme would depend on their order. */
static void refuse_negative_zero(Vectors *v, LLVMValueRef reals)
{
    LLVMValueRef bits =
        LLVMBuildBitCast(v->lw->builder, reals, LLVMVectorType(v->lw->i64, v->width), "");
    give_up_where(v, compare(v->lw, LLVMIntEQ, bits, splat_of(v, INT64_MIN)));
}

/* A lane stays roomy, so that all of them and a roomy total make a small integer. There are at most
 * 2^32 rounds. */
static LLVMValueRef next_total(Batcher *b, LaneTotal total)
{
    enum { NEVER_OUTGROWS = 1 << 24 };
    const Inst *phi = total.phi;
    LLVMValueRef next = merged(b, phi);
    bool may_outgrow = false;
    FOR_EACH (from, phi->block->predecessors)
        may_outgrow |= batch_follows(b->batch, from, phi->block) &&
                       !range_is_inside(operand_lanes(b->batch, phi, from_at).range,
                                        (Range){-NEVER_OUTGROWS, NEVER_OUTGROWS});
    if (is_of_reals(total))
        refuse_negative_zero(&b->v, next);
    if (may_outgrow && total.step == BI_ADD)
        give_up_outside(&b->v, next, RANGE_ROOMY);
    return next;
}

static LLVMValueRef plain(Lowering *lw, LLVMValueRef twice)
{
    return binary_by(lw, LLVMAShr, twice, 1);
}

/* How many rounds batches may do: none unless the counter is modest and the sums are roomy. */
static LLVMValueRef rounds_allowed(const Batcher *b, LLVMValueRef first, RawRounds rounds)
{
    Lowering *lw = b->lw;
    LLVMValueRef left = first, is_allowed = LLVMConstInt(lw->i1, true, false);
    if (b->views->step) {
        LLVMValueRef last = b->views->step > 0 ? rounds.high : rounds.low;
        LLVMValueRef span =
            binary_by(lw, LLVMMul, binary(lw, LLVMSub, last, first), (uint64_t)b->views->step);
        left = binary_by(lw, LLVMAdd, span, 1);
        is_allowed = binary(lw, LLVMAnd, is_within(lw, first, RANGE_MODEST),
                            is_within(lw, last, RANGE_MODEST));
    }
    FOR_EACH (total, b->batch->totals)
        if (total.step == BI_ADD)
            is_allowed = binary(lw, LLVMAnd, is_allowed,
                                is_within(lw, value_as(lw, total.phi, REPR_PLAIN), RANGE_ROOMY));
    return choose(lw, is_allowed, left, constant(lw, 0));
}

static LLVMValueRef new_phi(Lowering *lw, LLVMValueRef first, LLVMBasicBlockRef from)
{
    LLVMValueRef phi = LLVMBuildPhi(lw->builder, LLVMTypeOf(first), "");
    LLVMAddIncoming(phi, &first, &from, 1);
    return phi;
}

/* The counter after `done` rounds. A cursor runs down. */
static LLVMValueRef counter_after(const Batcher *b, LLVMValueRef first, LLVMValueRef done)
{
    return binary(b->lw, b->views->step > 0 ? LLVMAdd : LLVMSub, first, done);
}

static void lower_batch(Batcher *b, LLVMValueRef counter, LLVMValueRef done)
{
    Lowering *lw = b->lw;
    Vectors *v = &b->v;
    b->transfers.counter =
        b->views->step < 0 ? binary_by(lw, LLVMSub, counter, v->width - 1) : counter;
    *vector_of(v, b->views->counter) = counting_from(v, b->transfers.counter);
    v->failed = splat_truth(v, false);
    v->is_allowed = LLVMConstInt(lw->i1, true, false);
    lower_blocks(b);
    FOR_EACH (steady, b->batch->steadies)
        hold_steady(b, steady);
    LLVMValueRef *totals = NEW_ARRAY(lw->arena, LLVMValueRef, b->batch->totals.count);
    FOR_EACH (total, b->batch->totals)
        totals[total_at] = next_total(b, total);
    check_overlaps(&b->transfers);
    go_on_if(lw, v->is_allowed, b->transfers.give_up, true);
    go_on_if(lw, negation(lw, call_intrinsic(lw, "llvm.vector.reduce.or", 1, &v->failed)),
             b->transfers.give_up, true);
    make_stores(&b->transfers);

    LLVMValueRef more = binary_by(lw, LLVMAdd, done, v->width);
    LLVMBasicBlockRef end = LLVMGetInsertBlock(lw->builder);
    LLVMAddIncoming(done, &more, &end, 1);
    FOR_EACH (total, b->batch->totals)
        LLVMAddIncoming(*vector_of(v, total.phi), &totals[total_at], &end, 1);
    LLVMBuildBr(lw->builder, LLVMGetInstructionParent(done));
}

/* The lanes of a sum start from 0, and those of any other total from what it is so far. */
static LLVMValueRef first_lanes(const Batcher *b, LaneTotal total)
{
    if (total.step == BI_ADD)
        return splat_of(&b->v, 0);
    Repr repr = total.step == BI_OR ? REPR_BOOLEAN : is_of_reals(total) ? REPR_REAL : REPR_PLAIN;
    return splat(&b->v, value_as(b->lw, total.phi, repr));
}

static LLVMValueRef better_of(Lowering *lw, LaneTotal total, LLVMValueRef best, LLVMValueRef rival)
{
    bool is_max = total.step == BI_MAX;
    if (!is_of_reals(total))
        return call_intrinsic(lw, is_max ? "llvm.smax" : "llvm.smin", VALUES(best, rival));
    return choose(lw, compare_reals(lw, is_max ? LLVMRealOGT : LLVMRealOLT, rival, best), rival,
                  best);
}

static LLVMValueRef of_all_lanes(const Batcher *b, LaneTotal total)
{
    Lowering *lw = b->lw;
    LLVMValueRef lanes = *vector_of(&b->v, total.phi);
    if (total.step == BI_ADD)
        return binary(lw, LLVMAdd, value_as(lw, total.phi, REPR_INTEGER),
                      doubled(lw, call_intrinsic(lw, "llvm.vector.reduce.add", 1, &lanes)));
    if (total.step == BI_OR)
        return call_intrinsic(lw, "llvm.vector.reduce.or", 1, &lanes);
    for (unsigned half = b->v.width / 2; half; half /= 2)
        lanes = better_of(lw, total, lanes, exchanged(&b->v, lanes, half));
    LLVMValueRef best = LLVMBuildExtractElement(lw->builder, lanes, constant(lw, 0), "");
    return is_of_reals(total) ? best : doubled(lw, best);
}

static void hand_back(const Batcher *b, LLVMValueRef counter)
{
    Lowering *lw = b->lw;
    FOR_EACH (total, b->batch->totals)
        define_value(lw, total.phi, of_all_lanes(b, total), repr_of(total.phi->type));
    if (b->views->is_cursor)
        define_value(lw, b->views->counter, counter, REPR_WORD);
    else
        define_value(lw, b->views->counter, doubled(lw, counter), REPR_INTEGER);
}

/* It is on these that LLVM gains most, since it narrows their lanes. */
static uint32_t integer_operations(const Batch *batch)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < batch->views->id_count; i++)
        count += batch->lanes[i].kind == LANES_INTEGER;
    return count;
}

LLVMValueRef run_batches(Lowering *lw, const Batch *batch, RawRounds rounds)
{
    const LoopViews *views = batch->views;
    Batcher b = {
        {lw, batch, target_lanes(lw->unit->processor),
         .vectors = NEW_ARRAY(lw->arena, LLVMValueRef, views->id_count),
         .mixtures = NEW_ARRAY(lw->arena, Mixture, views->id_count)},
        {&b.v, .give_up = add_block(lw, "after.batches")},
        lw,
        batch,
        views,
        (LLVMValueRef(*)[2])NEW_ARRAY(lw->arena, LLVMValueRef, 2 * (size_t)views->id_count)};
    LLVMValueRef first = views->is_cursor ? value_as(lw, views->counter, REPR_WORD)
                                          : plain(lw, value_as(lw, views->counter, REPR_INTEGER));
    LLVMValueRef allowed = rounds_allowed(&b, first, rounds);
    if (batch->steadies.count)
        allowed =
            choose(lw, compare_to(lw, LLVMIntSLT, allowed, BATCHES_IF_STEADY * (uint64_t)b.v.width),
                   constant(lw, 0), allowed);
    LLVMValueRef latest = binary_by(lw, LLVMSub, allowed, b.v.width);

    FOR_EACH (total, batch->totals)
        *vector_of(&b.v, total.phi) = first_lanes(&b, total);

    LLVMBasicBlockRef before = LLVMGetInsertBlock(lw->builder), head = add_block(lw, "batch");
    LLVMBuildBr(lw->builder, head);
    go_on_in(lw, head);
    LLVMValueRef done = new_phi(lw, constant(lw, 0), before);
    FOR_EACH (total, batch->totals)
        *vector_of(&b.v, total.phi) = new_phi(lw, *vector_of(&b.v, total.phi), before);
    LLVMValueRef counter = counter_after(&b, first, done);
    go_on_if(lw, compare(lw, LLVMIntSLE, done, latest), b.transfers.give_up, false);
    lower_batch(&b, counter, done);

    go_on_in(lw, b.transfers.give_up);
    hand_back(&b, counter);
    count_batched(lw, done, integer_operations(batch));
    return compare_to(lw, LLVMIntNE, done, 0);
}

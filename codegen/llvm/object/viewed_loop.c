/* The versions do the same, so each can take over at the start of a round.
 *
 *     views -> choice -> batches <-> raw version ---+
 *                ^  \                               | its rounds are over,
 *                |   +-> any layouts <--------------+ or it restarts one
 *                +-----------+ they begin
 */
#include "codegen/llvm/object/viewed_loop.h"

#include "codegen/ir/range.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/lower/walk_views.h"
#include "codegen/llvm/object/batches.h"

static const uint64_t NEVER = INT64_MAX; /* no counter is so great */

/* A place where a round can start, with a phi for each of the header's that has no home. */
typedef struct {
    LLVMBasicBlockRef block;
    LLVMValueRef *phis;
} Head;

typedef struct {
    Lowering *lw;
    const LoopViews *loop;
    const Block *header;
    const BlockLowering *blocks;
    RawRounds rounds;
    LLVMValueRef cursor;  /* of a walk that goes by addresses, as it follows from those */
    bool has_used_blocks; /* a version has been lowered into those that the function made */
    LLVMValueRef start;   /* a local: the counter at which the raw rounds begin, or NEVER */
} Versions;

static Head new_head(const Versions *v)
{
    Lowering *lw = v->lw;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    uint32_t count = ir_first_after_phis(v->header)->id - v->header->first->id;
    Head head = {add_block(lw, ""), NEW_ARRAY(lw->arena, LLVMValueRef, count)};
    LLVMPositionBuilderAtEnd(lw->builder, head.block);
    FOR_EACH_PHI (phi, v->header)
        if (!has_home(lw, phi))
            head.phis[phi->id - v->header->first->id] =
                LLVMBuildPhi(lw->builder, type_of_repr(lw, own_repr(phi)), "");
    LLVMPositionBuilderAtEnd(lw->builder, here);
    return head;
}

static void go_on_at(const Versions *v, Head head)
{
    go_on_in(v->lw, head.block);
    FOR_EACH_PHI (phi, v->header)
        v->lw->values[phi->id] = head.phis[phi->id - v->header->first->id];
}

static void pass_state(const Versions *v, Head to)
{
    LLVMBasicBlockRef here = LLVMGetInsertBlock(v->lw->builder);
    FOR_EACH_PHI (phi, v->header)
        if (!has_home(v->lw, phi))
            LLVMAddIncoming(to.phis[phi->id - v->header->first->id], &v->lw->values[phi->id], &here,
                            1);
}

static void jump_to(const Versions *v, Head head)
{
    pass_state(v, head);
    LLVMBuildBr(v->lw->builder, head.block);
}

static void jump_unless(const Versions *v, LLVMValueRef condition, Head head)
{
    pass_state(v, head);
    go_on_if(v->lw, condition, head.block, false);
}

static bool may_outgrow_layouts(const LoopViews *loop)
{
    FOR_EACH (view, loop->views)
        if (view->layout == LAYOUT_INT32 && !range_is_inside(type_item(type_of_view(view))->range,
                                                             type_held_by(LAYOUT_INT32)->range))
            return true;
    return false;
}

/* Registers go to the raw version first, unless the other may well be needed. */
static void require(const Versions *v, LLVMValueRef condition, Head any)
{
    pass_state(v, any);
    go_on_if(v->lw, condition, any.block, !may_outgrow_layouts(v->loop));
}

static void renew_blocks(const Versions *v)
{
    FOR_EACH (block, v->loop->region)
        if (block != v->header && v->blocks->is_own(v->lw, block)) {
            v->lw->starts[block->id] = add_block(v->lw, "");
            v->blocks->add_phis(v->lw, block);
        }
}

/* The rest of the round, from where code now goes on; later ones start at `head`. */
static void lower_round(Versions *v, Head head)
{
    Lowering *lw = v->lw;
    lw->starts[v->header->id] = LLVMGetInsertBlock(lw->builder);
    if (v->has_used_blocks)
        renew_blocks(v);
    v->has_used_blocks = true;
    FOR_EACH (block, v->loop->region) {
        if (v->blocks->is_own(lw, block))
            v->blocks->lower(lw, block, v->blocks->context);
        lw->starts[v->header->id] = head.block;
    }
}

static LLVMValueRef counter_now(const Versions *v)
{
    return value_as(v->lw, v->loop->counter, REPR_PLAIN);
}

/* One comparison, for bounds that do not cross. */
static LLVMValueRef is_within_bounds(const Versions *v)
{
    Lowering *lw = v->lw;
    LLVMValueRef now = value_as(lw, v->loop->counter, REPR_INTEGER), low = v->rounds.low;
    LLVMValueRef span = binary(lw, LLVMSub, v->rounds.high, low);
    if (halves_freely(now))
        return compare(lw, LLVMIntULE, binary(lw, LLVMSub, halved(lw, now), low), span);
    return compare(lw, LLVMIntULE, binary(lw, LLVMSub, now, binary_by(lw, LLVMShl, low, 1)),
                   binary_by(lw, LLVMShl, span, 1));
}

static void prepare_restart(const Versions *v, Head any)
{
    Lowering *lw = v->lw;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, lw->views->restart = add_block(lw, "restart"));
    if (v->start)
        store(lw, constant(lw, NEVER), v->start, SORT_UNKNOWN);
    jump_to(v, any);
    go_on_in(lw, here);
}

static LLVMValueRef last_raw_round(const Versions *v)
{
    return v->loop->step > 0 ? v->rounds.high : v->rounds.low;
}

static LLVMValueRef first_raw_round(const Versions *v)
{
    return v->loop->step > 0 ? v->rounds.low : v->rounds.high;
}

static LLVMValueRef is_in_order(const Versions *v, LLVMValueRef earlier, LLVMValueRef later)
{
    return compare(v->lw, v->loop->step > 0 ? LLVMIntSLE : LLVMIntSGE, earlier, later);
}

static LLVMValueRef is_not_past(const Versions *v, LLVMValueRef last)
{
    return is_in_order(v, counter_now(v), last);
}

/* Does it look for something, and leave when it is found? That is often among the first items. */
static bool is_search(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        if (block != loop->header && block->last->op == IR_BRANCH &&
            (!cfg_loop_has(loop, block->successors[0]) ||
             !cfg_loop_has(loop, block->successors[1])))
            return true;
    return false;
}

/* The counter after so many further rounds, or else that of the last raw one. */
static LLVMValueRef counter_within(const Versions *v, LLVMValueRef rounds)
{
    bool rises = v->loop->step > 0;
    LLVMValueRef end = call_intrinsic(v->lw, rises ? "llvm.sadd.sat" : "llvm.ssub.sat",
                                      VALUES(counter_now(v), rounds));
    return call_intrinsic(v->lw, rises ? "llvm.smin" : "llvm.smax", VALUES(end, last_raw_round(v)));
}

/* A few rounds do not repay setting batches up. Each attempt that gets nowhere doubles the wait, so
 * failures cost a logarithm of the rounds. Gives the head that follows the rounds up to `last`. */
static Head lower_batches(const Versions *v, const Batch *batch, Head raw, Head any,
                          LLVMValueRef last)
{
    enum { LEAST_WAIT = 7, FEWEST_BATCHED = 15 };
    Lowering *lw = v->lw;
    Head attempt = new_head(v), after = new_head(v);
    LLVMValueRef wait = add_local(lw, lw->i64), least = constant(lw, LEAST_WAIT);
    store(lw, least, wait, SORT_UNKNOWN);
    store(lw, last_raw_round(v), last, SORT_UNKNOWN);
    LLVMValueRef now = counter_now(v), end = last_raw_round(v);
    LLVMValueRef left =
        v->loop->step > 0 ? binary(lw, LLVMSub, end, now) : binary(lw, LLVMSub, now, end);
    jump_unless(v, compare_to(lw, LLVMIntSGE, left, FEWEST_BATCHED), raw);
    if (is_search(v->loop->loop))
        store(lw, counter_within(v, least), last, SORT_UNKNOWN);
    jump_to(v, is_search(v->loop->loop) ? raw : attempt);

    go_on_at(v, after);
    jump_unless(v, is_not_past(v, last_raw_round(v)), any);
    jump_to(v, attempt);

    go_on_at(v, attempt);
    LLVMValueRef has_gained = run_batches(lw, batch, v->rounds);
    jump_unless(v, is_not_past(v, last_raw_round(v)), any);
    LLVMValueRef before = load(lw, lw->i64, wait, SORT_UNKNOWN);
    LLVMValueRef longer =
        choose(lw, has_gained, least, call_intrinsic(lw, "llvm.sadd.sat", VALUES(before, before)));
    store(lw, longer, wait, SORT_UNKNOWN);
    store(lw, counter_within(v, longer), last, SORT_UNKNOWN);
    return after;
}

/* Goes on at the head of a version's rounds. A refill is a loop around that, so that LLVM finds no
 * call in the one within. */
static void begin_rounds(Versions *v, Head head)
{
    Lowering *lw = v->lw;
    if (!lw->end_of_list) {
        jump_to(v, head);
        go_on_at(v, head);
        return;
    }
    Head refilled = new_head(v);
    jump_to(v, refilled);
    go_on_at(v, refilled);
    jump_to(v, head);
    go_on_at(v, head);
    v->cursor = cursor_by_addresses(lw);
    go_on_in(lw, lw->views->refill = add_block(lw, "refill"));
    refill_walk(lw);
    jump_to(v, refilled);
    go_on_in(lw, head.block);
}

/* It is then worked out only on the ways out of the loop. */
static void drop_own_cursor(const Versions *v)
{
    const Inst *cursor = ir_operand(v->loop->set_walk.more, 0);
    if (!has_home(v->lw, cursor))
        LLVMReplaceAllUsesWith(v->lw->values[cursor->id], v->cursor);
}

/* From where code now goes on. The raw version can hand over to `any`. */
typedef void Version(Versions *v, Head any);

static void lower_for_each_encoding(Versions *v, Version *lower_version, Head any)
{
    Lowering *lw = v->lw;
    const Inst *element = v->loop->set_walk.element;
    uint32_t all = element ? encodings_of_rounds(ir_operand_type(element, 0)) : 0;
    if (all & AS_SET && all & AS_ANY_MASK) {
        Head objects = new_head(v);
        LLVMValueRef set = value_as(lw, ir_operand(element, 0), REPR_WORD);
        jump_unless(v, negation(lw, has_tag(lw, set, 15, 0)), objects);
        lw->views->walked = all & AS_ANY_MASK;
        lower_version(v, any);
        go_on_at(v, objects);
    }
    if (all & AS_SET) {
        note_rewrite(REWRITE_WALK_VIEW, element);
        open_walk(lw, !(all & AS_ANY_MASK));
    }
    lw->views->walked = all & AS_SET;
    lower_version(v, any);
    if (lw->end_of_list)
        drop_own_cursor(v);
    lw->end_of_list = NULL;
}

static void lower_raw_version(Versions *v, Head any)
{
    Lowering *lw = v->lw;
    const Batch *batch = plan_batch(v->loop, lw->arena);
    Head raw = new_head(v), after = any;
    LLVMValueRef last = batch && v->loop->step ? add_local(lw, lw->i64) : NULL;
    lw->views->is_raw = true;
    if (batch)
        note_rewrite(REWRITE_BATCHES, v->loop->place);
    if (last)
        after = lower_batches(v, batch, raw, any, last);
    else if (batch)
        run_batches(lw, batch, v->rounds);
    else if (v->loop->recurrence.fetch)
        begin_recurrence(lw, lw->views);
    begin_rounds(v, raw);
    prepare_restart(v, any);
    if (v->loop->step)
        jump_unless(
            v, is_not_past(v, last ? load(lw, lw->i64, last, SORT_UNKNOWN) : last_raw_round(v)),
            after);
    else if (v->rounds.low)
        jump_unless(v, is_within_bounds(v), any);
    lower_round(v, raw);
}

static void note_first_raw_round(Versions *v)
{
    Lowering *lw = v->lw;
    LLVMValueRef first = first_raw_round(v);
    LLVMValueRef has_any =
        binary(lw, LLVMAnd, v->rounds.is_possible, is_in_order(v, first, last_raw_round(v)));
    v->start = add_local(lw, lw->i64);
    store(lw, choose(lw, has_any, first, constant(lw, NEVER)), v->start, SORT_UNKNOWN);
}

/* The raw version tests the far bound itself, but only after it has begun a recurrence. */
static void require_raw_round(const Versions *v, Head any)
{
    require(v, v->rounds.is_possible, any);
    if (!v->loop->step && v->rounds.low)
        require(v, compare(v->lw, LLVMIntSLE, v->rounds.low, v->rounds.high), any);
    if (v->loop->step && first_raw_round(v))
        require(v, is_in_order(v, first_raw_round(v), counter_now(v)), any);
    if (v->loop->step && v->loop->recurrence.fetch)
        require(v, is_not_past(v, last_raw_round(v)), any);
}

static void lower_both_versions(Versions *v)
{
    Lowering *lw = v->lw;
    Head choice = new_head(v), raw = new_head(v), any = new_head(v);
    v->rounds = raw_rounds(lw, lw->views);
    if (v->loop->starts_late)
        note_first_raw_round(v);
    jump_to(v, choice);

    go_on_at(v, choice);
    require_raw_round(v, any);
    jump_to(v, raw);

    go_on_at(v, any);
    if (v->start) {
        LLVMValueRef start = load(lw, lw->i64, v->start, SORT_UNKNOWN);
        jump_unless(v, compare(lw, LLVMIntNE, counter_now(v), start), choice);
    }
    lower_round(v, any);
    go_on_at(v, raw);
    lower_for_each_encoding(v, lower_raw_version, any);
}

static void lower_only_version(Versions *v, Head any)
{
    (void)any;
    Head head = new_head(v);
    begin_rounds(v, head);
    lower_round(v, head);
}

void lower_viewed_loop(Lowering *lw, const LoopViews *loop, const BlockLowering *blocks)
{
    Versions v = {lw, loop, loop->loop->header, .blocks = blocks};
    go_on_in(lw, lw->starts[v.header->id]);
    lw->is_cold = false;
    lw->views = open_views(lw, loop);
    if (loop->has_raw_version) {
        note_rewrite(REWRITE_RAW_LOOP, loop->place);
        lower_both_versions(&v);
    } else {
        lower_for_each_encoding(&v, lower_only_version, (Head){0});
    }
    lw->views = NULL;
}

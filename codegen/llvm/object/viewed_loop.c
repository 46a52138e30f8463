/* The two versions are the same instructions, so either can take over at the start of a round.
 *
 *     views -> choice -> raw version ---+
 *                ^  \                   | its rounds are over
 *                |   +-> any layouts <--+
 *                +-----------+ they begin
 */
#include "codegen/llvm/object/viewed_loop.h"

#include "codegen/ir/rewrites.h"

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
                LLVMBuildPhi(lw->builder, type_of_repr(lw, repr_of(phi->type)), "");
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

/* The rest of the round, from where code now goes on; later ones start at `head`. */
static void lower_round(const Versions *v, Head head)
{
    Lowering *lw = v->lw;
    lw->starts[v->header->id] = LLVMGetInsertBlock(lw->builder);
    FOR_EACH (block, v->loop->region) {
        if (v->blocks->is_own(lw, block))
            v->blocks->lower(lw, block, v->blocks->context);
        lw->starts[v->header->id] = head.block;
    }
}

static void renew_blocks(const Versions *v)
{
    FOR_EACH (block, v->loop->region)
        if (block != v->header && v->blocks->is_own(v->lw, block)) {
            v->lw->starts[block->id] = add_block(v->lw, "");
            v->blocks->add_phis(v->lw, block);
        }
}

static bool counter_has_bounds(const LoopViews *loop)
{
    bool has_bounds = loop->step;
    FOR_EACH (sweep, loop->sweeps)
        has_bounds |= sweep.sign;
    return has_bounds;
}

static LLVMValueRef counter_now(const Versions *v)
{
    return value_as(v->lw, v->loop->counter, REPR_INTEGER);
}

static LLVMValueRef is_within_bounds(const Versions *v)
{
    Lowering *lw = v->lw;
    return compare(lw, LLVMIntULE, binary(lw, LLVMSub, counter_now(v), v->rounds.low),
                   binary(lw, LLVMSub, v->rounds.high, v->rounds.low));
}

static void lower_raw_version(const Versions *v, Head raw, Head any)
{
    Lowering *lw = v->lw;
    lw->views->is_raw = true;
    renew_blocks(v);
    go_on_at(v, raw);
    if (v->loop->step > 0)
        jump_unless(v, compare(lw, LLVMIntSLE, counter_now(v), v->rounds.high), any);
    else if (v->loop->step < 0)
        jump_unless(v, compare(lw, LLVMIntSGE, counter_now(v), v->rounds.low), any);
    else if (counter_has_bounds(v->loop))
        jump_unless(v, is_within_bounds(v), any);
    lower_round(v, raw);
}

/* The counter at which the raw rounds begin; or else 1, which no counter is. */
static LLVMValueRef first_raw_round(const Versions *v)
{
    return choose(v->lw, v->rounds.is_possible, v->loop->step > 0 ? v->rounds.low : v->rounds.high,
                  constant(v->lw, 1));
}

static void lower_both_versions(Versions *v)
{
    Lowering *lw = v->lw;
    Head choice = new_head(v), raw = new_head(v), any = new_head(v);
    v->rounds = raw_rounds(lw, lw->views);
    LLVMValueRef start = v->loop->starts_late ? first_raw_round(v) : NULL;
    jump_to(v, choice);

    go_on_at(v, choice);
    jump_unless(v, v->rounds.is_possible, any);
    if (counter_has_bounds(v->loop))
        jump_unless(v, is_within_bounds(v), any);
    jump_to(v, raw);

    go_on_at(v, any);
    if (start)
        jump_unless(v, compare(lw, LLVMIntNE, counter_now(v), start), choice);
    lower_round(v, any);
    lower_raw_version(v, raw, any);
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
        Head head = new_head(&v);
        jump_to(&v, head);
        go_on_at(&v, head);
        lower_round(&v, head);
    }
    lw->views = NULL;
}

#include "codegen/llvm/lower/reviews.h"

struct Reviews {
    bool *is_general;        /* by the block's id: quick code has it too, unlike a typed loop */
    const InstList *live_in; /* likewise */
};

/* Goes on in a block that asks for a review, and gives the one for when there is none. */
static LLVMBasicBlockRef count_down(Lowering *lw)
{
    LLVMValueRef countdown = tier_field(lw, lw->function, offsetof(TierState, countdown));
    LLVMValueRef left = binary_by(lw, LLVMSub, load(lw, lw->i64, countdown, SORT_FREE_LIST), 1);
    store(lw, left, countdown, SORT_FREE_LIST);
    LLVMBasicBlockRef asking = add_block(lw, ""), after = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntNE, left, 0), asking, true);
    LLVMBuildBr(lw->builder, after);
    go_on_in(lw, asking);
    return after;
}

static LLVMValueRef ask_for_review(Lowering *lw, uint32_t loop)
{
    LLVMValueRef must_leave = call_about_loop(lw, RT_TIER_REVIEW, loop);
    mark_sort(lw, must_leave, SORT_FREE_LIST); /* it touches nothing of the program's */
    return compare_to(lw, LLVMIntNE, must_leave, 0);
}

/* The function calls itself directly, so it is here that a recursion comes to hot code. */
void review_call(Lowering *lw)
{
    if (lw->unit->tier != TIER_WARM)
        return;
    LLVMBasicBlockRef after = count_down(lw);
    go_on_if(lw, ask_for_review(lw, NO_LOOP), after, false);
    unsigned count = LLVMCountParams(lw->code);
    LLVMValueRef *arguments = NEW_ARRAY(lw->arena, LLVMValueRef, count);
    LLVMGetParams(lw->code, arguments);
    LLVMTypeRef result = LLVMGetReturnType(LLVMGlobalGetValueType(lw->code));
    LLVMBuildRet(lw->builder,
                 call_code(lw, code_from_jit(lw, lw->function), result, count, arguments));
    go_on_in(lw, after);
}

static void mark_general(const Lowering *lw, Reviews *reviews, const Block *block)
{
    if (reviews->is_general[block->id] || !in_same_nest(lw->nests, block, lw->hot_header))
        return;
    reviews->is_general[block->id] = true;
    bool has_typed_way = block->last->op == IR_SPECULATE || block->last->op == IR_GUARD;
    for (size_t i = has_typed_way; i < 2 && block->successors[i]; i++)
        mark_general(lw, reviews, block->successors[i]);
}

static bool is_any_value(const Inst *value)
{
    (void)value;
    return true;
}

Reviews *plan_reviews(Lowering *lw)
{
    if (lw->unit->tier != TIER_WARM)
        return NULL;
    Reviews *reviews = NEW(lw->arena, Reviews);
    reviews->is_general = NEW_ARRAY(lw->arena, bool, lw->function->blocks.count);
    reviews->live_in = cfg_live_in(lw->function, lw->arena, is_any_value);
    mark_general(lw, reviews, lw->hot_header);
    return reviews;
}

/* Loops further in have rounds so short that counting them would show. */
static bool is_reviewed(const Lowering *lw, const Block *block)
{
    if (!lw->reviews || !lw->reviews->is_general[block->id])
        return false;
    const NaturalLoop *loop = block->loop;
    return leads_nest(lw->nests, block) ||
           (!lw->function->is_irreducible && loop && loop->header == block && loop->has_inner &&
            loop->parent && !loop->parent->parent);
}

/* Quick code can go on from the head of any loop, given the values that are live there. */
void review_round(Lowering *lw, const Block *block)
{
    if (!is_reviewed(lw, block))
        return;
    LLVMBasicBlockRef after = count_down(lw);
    go_on_if(lw, ask_for_review(lw, block->id), after, false);
    FOR_EACH_PHI (phi, block)
        put_in_frame(lw, phi);
    FOR_EACH (value, lw->reviews->live_in[block->id])
        if (in_same_nest(lw->nests, value->block, block))
            put_in_frame(lw, value);
    LLVMBuildRet(lw->builder, constant(lw, block->id));
    go_on_in(lw, after);
}

void count_batched(Lowering *lw, LLVMValueRef rounds, uint32_t size)
{
    if (lw->unit->tier != TIER_WARM)
        return;
    LLVMValueRef batched = tier_field(lw, lw->function, offsetof(TierState, batched));
    LLVMValueRef before = load(lw, lw->i64, batched, SORT_FREE_LIST);
    store(lw, binary(lw, LLVMAdd, before, binary_by(lw, LLVMMul, rounds, size)), batched,
          SORT_FREE_LIST);
}

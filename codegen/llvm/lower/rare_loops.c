#include "codegen/llvm/lower/rare_loops.h"

/* Quick code has no typed loops, and so says nothing of them. */
typedef enum { UNCOUNTED, RARE, BUSY } Frequency;

struct RareLoops {
    Frequency *frequencies;  /* by the block's id */
    const InstList *live_in; /* likewise */
};

static void mark_counted(const Lowering *lw, RareLoops *rare, const Block *block)
{
    if (rare->frequencies[block->id] || !in_same_nest(lw->nests, block, lw->hot_header))
        return;
    rare->frequencies[block->id] = lw->unit->is_rare[block->loop->header->id] ? RARE : BUSY;
    bool has_typed_way = block->last->op == IR_SPECULATE || block->last->op == IR_GUARD;
    for (size_t i = has_typed_way; i < 2 && block->successors[i]; i++)
        mark_counted(lw, rare, block->successors[i]);
}

static bool is_any_value(const Inst *value)
{
    (void)value;
    return true;
}

RareLoops *find_rare_loops(Lowering *lw)
{
    if (!lw->unit->is_rare || lw->function->is_irreducible)
        return NULL;
    RareLoops *rare = NEW(lw->arena, RareLoops);
    rare->frequencies = NEW_ARRAY(lw->arena, Frequency, lw->function->blocks.count);
    rare->live_in = cfg_live_in(lw->function, lw->arena, is_any_value);
    mark_counted(lw, rare, lw->hot_header);
    return rare;
}

bool is_in_rare_loop(const Lowering *lw, const Block *block)
{
    return lw->rare_loops && lw->rare_loops->frequencies[block->id] == RARE;
}

bool is_rare_throughout(const Lowering *lw, const Block *header)
{
    if (!is_in_rare_loop(lw, header))
        return false;
    FOR_EACH (block, header->loop->blocks)
        if (lw->rare_loops->frequencies[block->id] == BUSY)
            return false;
    return true;
}

/* Quick code can go on from the head of any loop, given the values that are live there. */
void count_rare_round(Lowering *lw, const Block *header)
{
    LLVMValueRef is_busy = call_about_loop(lw, RT_TIER_RARE_LOOP, header);
    LLVMBasicBlockRef leaving = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntEQ, is_busy, 0), leaving, true);
    LLVMBasicBlockRef staying = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, leaving);
    FOR_EACH_PHI (phi, header)
        put_in_frame(lw, phi);
    FOR_EACH (value, lw->rare_loops->live_in[header->id])
        if (in_same_nest(lw->nests, value->block, header))
            put_in_frame(lw, value);
    LLVMBuildRet(lw->builder, constant(lw, header->id));
    go_on_in(lw, staying);
}

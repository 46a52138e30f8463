/* Liveness, found one value at a time by walking back from its uses to its definition. */
#include "codegen/ir/cfg.h"

static void mark_live_in(Arena *arena, InstList *live_in, Inst *value, const Block *block)
{
    InstList *live = &live_in[block->id];
    if (block == value->block || (live->count && live->items[live->count - 1] == value))
        return;
    PUSH(arena, *live, value);
    FOR_EACH (predecessor, block->predecessors)
        mark_live_in(arena, live_in, value, predecessor);
}

InstList *cfg_live_in(const Function *function, Arena *arena, bool (*is_wanted)(const Inst *value))
{
    BlockList *used_in = NEW_ARRAY(arena, BlockList, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses) {
                Block *where = inst->op == IR_PHI ? block->predecessors.items[use_at] : block;
                if (!ir_is_constant(use.value) && where != use.value->block && is_wanted(use.value))
                    PUSH(arena, used_in[use.value->id], where);
            }

    InstList *live_in = NEW_ARRAY(arena, InstList, function->blocks.count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (value, block)
            FOR_EACH (where, used_in[value->id])
                mark_live_in(arena, live_in, value, where);
    return live_in;
}

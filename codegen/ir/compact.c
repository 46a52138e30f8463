/* Moves a function's code together in memory, in its order.
 *
 * Most passes are one walk over the instructions. As built, those lie among reads and writes of
 * variables that are gone, and in a large program each step would wait for memory. */
#include <string.h>

#include "codegen/ir/cfg.h"

enum { RECENT_CONSTANTS = 64 };

typedef struct {
    Arena *arena;
    Block *blocks; /* by id */
    Inst **insts;  /* by id */
    Inst *constants[RECENT_CONSTANTS];
} Mover;

static void *copy_of(Arena *arena, const void *bytes, size_t length)
{
    return length ? memcpy(arena_allocate(arena, length), bytes, length) : NULL;
}

/* Each use of a constant was built with one of its own. */
static Inst *shared_constant(Mover *m, const Inst *constant)
{
    uint64_t hash = (constant->word + constant->index) * UINT64_C(0x9e3779b97f4a7c15) >> 32;
    Inst **recent = &m->constants[hash % RECENT_CONSTANTS], *known = *recent;
    if (!known || known->op != constant->op || known->word != constant->word ||
        known->index != constant->index || known->type != constant->type)
        *recent = copy_of(m->arena, constant, sizeof *constant);
    return *recent;
}

static void move_instruction(Mover *m, Block *block, const Inst *old)
{
    Inst *inst = m->insts[old->id] = ir_append(block, copy_of(m->arena, old, sizeof *old));
    inst->uses.items = copy_of(m->arena, old->uses.items, old->uses.count * sizeof(Use));
    inst->uses.capacity = inst->uses.count;
    for (Use *use = inst->uses.items; use != inst->uses.items + inst->uses.count; use++)
        if (ir_is_constant(use->value))
            use->value = shared_constant(m, use->value);
        else if (m->insts[use->value->id])
            use->value = m->insts[use->value->id];
}

static void move_block(Mover *m, const Block *old)
{
    Block *block = &m->blocks[old->id];
    *block = *old;
    block->first = block->last = NULL;
    for (size_t i = 0; i < 2 && old->successors[i]; i++)
        block->successors[i] = &m->blocks[old->successors[i]->id];
    block->predecessors.items = NEW_ARRAY(m->arena, Block *, old->predecessors.count);
    block->predecessors.capacity = old->predecessors.count;
    FOR_EACH (predecessor, old->predecessors)
        block->predecessors.items[predecessor_at] = &m->blocks[predecessor->id];
    FOR_EACH_INST (inst, old)
        move_instruction(m, block, inst);
}

void ir_compact(Function *function)
{
    IrModule *module = function->module;
    Mover m = {module->arena, NEW_ARRAY(module->arena, Block, function->blocks.count),
               .insts = NEW_ARRAY(module->scratch, Inst *, function->inst_count)};
    FOR_EACH (block, function->blocks) {
        move_block(&m, block);
        function->blocks.items[block_at] = &m.blocks[block_at];
    }
    /* Only a phi can use what comes after it. */
    FOR_EACH (block, function->blocks)
        FOR_EACH_PHI (phi, block)
            FOR_EACH (use, phi->uses)
                if (!ir_is_constant(use.value))
                    phi->uses.items[use_at].value = m.insts[use.value->id];
    cfg_analyse(function);
}

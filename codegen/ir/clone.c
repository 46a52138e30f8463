/* Copying code, for inlining, specialisation and typed versions of loops. */
#include "codegen/ir/ir.h"

static Inst *copy_inst(Function *into, const Inst *inst)
{
    Arena *arena = into->module->arena;
    Inst *copy = NEW(arena, Inst);
    *copy = *inst;
    copy->id = into->inst_count++;
    copy->uses.items = arena_copy(arena, inst->uses.items, inst->uses.count * sizeof(Use));
    copy->uses.capacity = copy->uses.count;
    return copy;
}

static void link_copy(Function *into, const Block *block, Copies copies)
{
    Arena *arena = into->module->arena;
    Block *copy = copies.blocks[block->id];
    FOR_EACH (predecessor, block->predecessors)
        if (copies.blocks[predecessor->id])
            PUSH(arena, copy->predecessors, copies.blocks[predecessor->id]);
    for (size_t i = 0; i < 2 && block->successors[i]; i++) {
        Block *successor = block->successors[i];
        copy->successors[i] =
            copies.blocks[successor->id] ? copies.blocks[successor->id] : successor;
        if (copy->successors[i] == successor)
            PUSH(arena, successor->predecessors, copy);
    }
    FOR_EACH_INST (inst, copy)
        for (Use *use = inst->uses.items; use < inst->uses.items + inst->uses.count; use++)
            if (!ir_is_constant(use->value) && copies.insts[use->value->id])
                use->value = copies.insts[use->value->id];
}

Copies ir_clone_blocks(Function *into, const BlockList *blocks)
{
    Arena *scratch = into->module->scratch;
    BlockList originals = *blocks;
    const Function *from = originals.items[0]->function;
    Copies copies = {NEW_ARRAY(scratch, Block *, from->blocks.count + originals.count),
                     NEW_ARRAY(scratch, Inst *, from->inst_count)};
    FOR_EACH (block, originals) {
        Block *copy = copies.blocks[block->id] = ir_block_new(into);
        FOR_EACH_INST (inst, block)
            copies.insts[inst->id] = ir_append(copy, copy_inst(into, inst));
    }
    FOR_EACH (block, originals)
        link_copy(into, block, copies);
    return copies;
}

/* While it is copied, each instruction has its copy as its replacement. */
Block *ir_clone_block(Block *block)
{
    Block *copy = ir_block_new(block->function);
    for (Inst *inst = block->first; inst != block->last; inst = inst->next)
        inst->replacement = ir_append(copy, copy_inst(block->function, inst));
    ir_end_block(copy, copy_inst(block->function, block->last), block->successors[0],
                 block->successors[1]);
    FOR_EACH_INST (inst, copy)
        ir_resolve_operands(inst);
    FOR_EACH_INST (inst, block)
        inst->replacement = NULL;
    return copy;
}

void ir_send_back_edges_to(Block *header, Block *next)
{
    FOR_EACH (latch, header->predecessors) {
        latch->successors[latch->successors[1] == header] = next;
        PUSH(next->function->module->arena, next->predecessors, latch);
    }
    header->predecessors.count = 0;
}

Function *ir_clone_function(Function *function)
{
    Arena *arena = function->module->arena;
    Function *copy = ir_function_new(function->module, function->routine);
    copy->is_trial = function->is_trial;
    copy->is_watched = function->is_watched;
    copy->is_part = function->is_part;
    copy->whole_types = function->whole_types;
    copy->original = function->original ? function->original : function;
    FOR_EACH (parameter, function->parameters)
        PUSH(arena, copy->parameters, parameter);
    FOR_EACH (result, function->results)
        PUSH(arena, copy->results, result);
    ir_clone_blocks(copy, &function->blocks);
    return copy;
}

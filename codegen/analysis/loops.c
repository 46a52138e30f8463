#include "codegen/analysis/loops.h"

#include "codegen/builtins/effects.h"
#include "codegen/builtins/queries.h"

Block *loop_entry(const NaturalLoop *loop)
{
    Block *entry = NULL;
    FOR_EACH (predecessor, loop->header->predecessors) {
        if (cfg_loop_has(loop, predecessor))
            continue;
        if (entry)
            return NULL;
        entry = predecessor;
    }
    return entry;
}

const Inst *loop_place(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->site)
                return inst;
    return loop->header->last;
}

void loop_set_initial(const LoopFacts *facts, Inst *carried, Inst *value)
{
    ir_set_operand(carried, ir_predecessor_index(carried->block, facts->entry), value);
}

Inst *loop_next(const LoopFacts *facts, const Inst *carried)
{
    Inst *next = NULL;
    FOR_EACH (use, carried->uses) {
        if (carried->block->predecessors.items[use_at] == facts->entry)
            continue;
        if (next && next != use.value)
            return NULL;
        next = use.value;
    }
    return next;
}

bool ir_is_silent(const Inst *inst)
{
    if (inst->op == IR_TAKE || inst->op == IR_PUT)
        return !ir_may_fault(inst);
    return !inst->next || ir_is_removable(inst) || ir_consults_index(inst);
}

static bool reads_state(const Inst *inst)
{
    return inst->op == IR_FETCH_GLOBAL || (inst->op == IR_BUILTIN && !ir_is_repeatable(inst));
}

static void note_effects(LoopFacts *facts, const Block *block)
{
    FOR_EACH_INST (inst, block) {
        facts->is_silent &= ir_is_silent(inst);
        facts->reads_state |= reads_state(inst);
    }
}

static void note_exits(LoopFacts *all, const Block *block)
{
    for (size_t i = 0; i < 2 && block->successors[i]; i++)
        for (const NaturalLoop *left = block->loop;
             left && !cfg_loop_has(left, block->successors[i]); left = left->parent)
            all[left->header->id].runs_to_end &= block == left->header && i == 1;
}

static void note_outside_uses(LoopFacts *all, const Block *block)
{
    FOR_EACH_INST (inst, block)
        FOR_EACH (use, inst->uses)
            for (const NaturalLoop *left = use.value->block ? use.value->block->loop : NULL;
                 left && !cfg_loop_has(left, block); left = left->parent)
                all[left->header->id].outside_uses++;
}

LoopFacts *analyse_loops(const Function *function)
{
    LoopFacts *all = NEW_ARRAY(function->module->scratch, LoopFacts, function->blocks.count);
    FOR_EACH (loop, function->loops) {
        const Block *after = loop->header->successors[1];
        all[loop->header->id] =
            (LoopFacts){loop, loop_entry(loop), .runs_to_end = after && !cfg_loop_has(loop, after),
                        .is_silent = true};
    }
    FOR_EACH (block, function->blocks) {
        if (block->loop)
            note_effects(&all[block->loop->header->id], block);
        note_exits(all, block);
        note_outside_uses(all, block);
    }
    /* A loop is listed before the one around it. */
    FOR_EACH (loop, function->loops) {
        if (!loop->parent)
            continue;
        LoopFacts *inner = &all[loop->header->id], *outer = &all[loop->parent->header->id];
        outer->is_silent &= inner->is_silent;
        outer->reads_state |= inner->reads_state;
    }
    return all;
}

bool loop_is_innermost_but_for_cold(const NaturalLoop *loop)
{
    for (size_t i = 0; loop->has_inner && i < loop->blocks.count; i++) {
        const NaturalLoop *inner = loop->blocks.items[i]->loop;
        if (inner != loop && !ir_first_after_phis(inner->header)->is_cold)
            return false;
    }
    return true;
}

bool loop_always_runs(const NaturalLoop *loop, const Block *block)
{
    FOR_EACH (latch, loop->header->predecessors)
        if (cfg_loop_has(loop, latch) && !cfg_dominates(block, latch))
            return false;
    return true;
}

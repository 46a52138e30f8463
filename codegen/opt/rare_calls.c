/* Takes out of an innermost loop the calls that its subscriptings might be. What another module
 * hands in could be a routine, but hardly ever is, and a call would keep the loop from being typed.
 *
 * A round that does meet a routine is finished in a copy of the body, which then enters the loop
 * anew. Every path runs the same instructions as before, so this is always valid. */
#include "codegen/opt/rare_calls.h"
#include "codegen/analysis/loops.h"
#include "codegen/opt/passes.h"

enum { MAX_LOOP_SIZE = 400 };

/* Does it branch to a call through a value, if that is a routine, or else go on in the loop? */
static bool tests_for_call(const Block *block)
{
    if (block->last->op != IR_BRANCH || !ir_is_builtin(ir_operand(block->last, 0), BI_IS_ROUTINE) ||
        block->successors[0]->loop != block->loop || block->successors[1]->loop != block->loop)
        return false;
    FOR_EACH_INST (inst, block->successors[0])
        if (inst->op == IR_CALL_VALUE)
            return block->successors[0] != block->loop->header;
    return false;
}

static bool is_worth_copying(const NaturalLoop *loop)
{
    uint32_t size = 0, tests = 0, calls = 0;
    FOR_EACH (block, loop->blocks) {
        tests += tests_for_call(block);
        FOR_EACH_INST (inst, block) {
            size++;
            calls += inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL;
        }
    }
    return tests && calls == tests && size <= MAX_LOOP_SIZE && loop_entry(loop);
}

static void redirect(Block *from, size_t successor, Block *to)
{
    ir_end_with_jump(ir_split_edge(from, successor), to);
}

static void move_calls_out(const NaturalLoop *loop, Block *entry)
{
    Block *again = ir_split_edge(entry, entry->successors[1] == loop->header);
    Copies copies = ir_clone_blocks(entry->function, &loop->blocks);
    FOR_EACH (block, loop->blocks) {
        Block *copy = copies.blocks[block->id];
        for (size_t i = 0; i < 2; i++)
            if (copy->successors[i] == copies.blocks[loop->header->id])
                redirect(copy, i, again);
        if (!tests_for_call(block))
            continue;
        note_rewrite(REWRITE_RARE_CALL, block->last);
        redirect(block, 0, copies.blocks[block->successors[0]->id]);
    }
}

void isolate_rare_calls(Function *function)
{
    Arena *scratch = function->module->scratch;
    LIST(const NaturalLoop *) chosen = {0};
    FOR_EACH (loop, function->loops)
        if (!loop->has_inner && is_worth_copying(loop))
            PUSH(scratch, chosen, loop);
    if (!chosen.count)
        return;
    /* The block before a loop sets what it starts with, which must not be done again. */
    BlockList entries = {0};
    FOR_EACH (loop, chosen) {
        Block *entry = loop_entry(loop);
        PUSH(scratch, entries, ir_split_edge(entry, entry->successors[1] == loop->header));
    }
    bool *is_marked = NEW_ARRAY(scratch, bool, function->blocks.count);
    FOR_EACH (loop, chosen)
        FOR_EACH (block, loop->blocks)
            is_marked[block->id] = true;
    demote_to_variables(function, is_marked);
    FOR_EACH (loop, chosen)
        move_calls_out(loop, entries.items[loop_at]);
    build_ssa(function);
}

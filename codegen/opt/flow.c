/* Tidies control flow: decided branches, phis of one value, chains of blocks, and then dead code.
 * All paths run the same instructions as before, so this is always valid. It leaves the function
 * analysed. */
#include "codegen/opt/passes.h"

/* Gives whether it did. */
static bool fold_branch(Block *block)
{
    Inst *branch = block->last;
    if (branch->op != IR_BRANCH || ir_operand(branch, 0)->op != IR_WORD)
        return false;
    note_rewrite(REWRITE_FOLD_BRANCH, branch);
    ir_remove_edge(block, block->successors[ir_is_word(ir_operand(branch, 0), SETL_TRUE)]);
    branch->op = IR_JUMP;
    branch->uses.count = 0;
    return true;
}

/* NULL if it has several. */
static Inst *only_value(Inst *phi)
{
    Inst *only = NULL;
    ir_resolve_operands(phi);
    FOR_EACH (use, phi->uses) {
        if (use.value == phi || use.value == only || (only && ir_same_constant(only, use.value)))
            continue;
        if (only)
            return NULL;
        only = use.value;
    }
    return only;
}

static void remove_trivial_phis(Function *function)
{
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH_BLOCK (block, function)
            FOR_EACH_PHI (phi, block) {
                Inst *only = only_value(phi);
                if (only)
                    ir_replace(phi, only);
                changed |= only != NULL;
            }
    }
    ir_resolve(function);
}

/* Leaves the successor empty, with nothing leading to it. */
static void absorb_successor(Block *block)
{
    Block *next = block->successors[0];
    ir_remove(block->last);
    FOR_EACH_INST (inst, next)
        ir_append(block, inst);
    for (size_t i = 0; i < 2; i++) {
        Block *after = block->successors[i] = next->successors[i];
        if (after)
            ir_replace_predecessor(after, next, block);
    }
    *next = (Block){.function = block->function};
}

/* Gives whether it did. */
static bool bypass_empty_successor(Block *block, size_t index)
{
    Block *empty = block->successors[index], *target = empty->successors[0];
    if (empty->first->op != IR_JUMP || empty->predecessors.count != 1 ||
        target->first->op == IR_PHI)
        return false;
    if (target == block->successors[!index]) {
        ir_end_with_jump(block, target);
        return true;
    }
    block->successors[index] = target;
    ir_replace_predecessor(target, empty, block);
    *empty = (Block){.function = block->function};
    return true;
}

typedef struct {
    bool has_merged, has_dropped_branch;
} Merging;

static Merging merge_blocks(Function *function)
{
    Merging merging = {0};
    FOR_EACH_BLOCK (block, function)
        while (block->last && block->last->op == IR_JUMP && block->successors[0] != block &&
               block->successors[0]->predecessors.count == 1) {
            absorb_successor(block);
            merging.has_merged = true;
        }
    FOR_EACH_BLOCK (block, function)
        for (size_t i = 0; i < 2 && block->last && block->last->op == IR_BRANCH; i++) {
            merging.has_merged |= bypass_empty_successor(block, i);
            merging.has_dropped_branch |= block->last->op != IR_BRANCH;
        }
    return merging;
}

static bool fold_branches(const Function *function)
{
    bool has_folded = false;
    FOR_EACH_BLOCK (block, function)
        has_folded |= fold_branch(block);
    return has_folded;
}

static void tidy_analysed(Function *function, void (*analyse)(Function *))
{
    remove_trivial_phis(function);
    remove_dead_code(function);
    Merging merging = merge_blocks(function);
    if (merging.has_merged)
        analyse(function);
    if (merging.has_dropped_branch)
        remove_dead_code(function);
}

void tidy_flow(Function *function)
{
    fold_branches(function);
    cfg_analyse(function);
    tidy_analysed(function, cfg_analyse);
}

void tidy_and_compact(Function *function)
{
    if (fold_branches(function))
        cfg_analyse_blocks(function);
    tidy_analysed(function, cfg_analyse_blocks);
    ir_compact(function);
}

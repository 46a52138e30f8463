/* Shows a watched number to its handler when an innermost loop ends, and not in every round.
 *
 * That is valid if nothing in the loop can fault or allocate, since no handler can then run before
 * it is left, and if the values are not counted, so that the old one in the slot needs no holder.
 */
#include "codegen/builder/watch.h"
#include "codegen/opt/catching.h"
#include "codegen/opt/passes.h"

/* A speculative instruction leaves the loop instead, but may grow a container. */
static bool may_reach_handler(const Inst *inst)
{
    if (inst->op == IR_PHI || inst->op == IR_KEEP || ir_is_watch(inst) || !inst->next)
        return false;
    if (is_on_numbers(inst->assumes))
        return false;
    if (inst->assumes == ASSUME_TUPLE && ir_builtin_has(inst, SELECTS | STORES))
        return false;
    return !ir_is_removable(inst) || (type_is_counted(inst->type) && !ir_container_of(inst));
}

static bool is_quiet(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (may_reach_handler(inst))
                return false;
    return true;
}

static InstList watches_in(const NaturalLoop *loop, uint32_t slot)
{
    InstList watches = {0};
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_watch(inst) && inst->index == slot)
                PUSH(block->function->module->scratch, watches, inst);
    return watches;
}

typedef struct {
    uint32_t variable, slot;
    const Type *type;
} Late;

typedef LIST(Late) Lates;

/* `keep` has the value that a round starts with. */
static void put_off(const NaturalLoop *loop, Inst *keep, Lates *lates)
{
    Function *function = keep->block->function;
    uint32_t slot = (uint32_t)keep->word - 1;
    InstList watches = watches_in(loop, slot);
    const Type *type = ir_operand(keep, 0)->type;
    FOR_EACH (watch, watches)
        type = type_join(type, ir_operand(watch, 0)->type);
    if (!watches.count || type_is_counted(type))
        return;
    note_rewrite(REWRITE_LATE_WATCH, loop->header->last);
    Late late = {function->variable_count++, slot, type};
    ir_insert_before(keep, ir_new_set(function, late.variable, ir_operand(keep, 0)));
    FOR_EACH (watch, watches) {
        watch->op = IR_SET;
        watch->index = late.variable;
    }
    PUSH(function->module->scratch, *lates, late);
}

static void watch_on_edge(Block *from, size_t successor, Lates lates)
{
    Inst *end = ir_split_edge(from, successor)->last;
    FOR_EACH (late, lates)
        insert_access(end, IR_LEND_GLOBAL, late.slot,
                      ir_insert_before(end, ir_new_get(from->function, late.variable, late.type)));
}

static bool move_watches(const NaturalLoop *loop)
{
    Lates lates = {0};
    FOR_EACH_INST (inst, loop->header)
        if (inst->op == IR_KEEP && inst->word)
            put_off(loop, inst, &lates);
    if (!lates.count)
        return false;
    FOR_EACH (block, loop->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (block->successors[i]->loop != loop)
                watch_on_edge(block, i, lates);
    return true;
}

/* The instruction that a guard is about must stay first in its block. */
static bool can_split_exits(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        if (block->last->op == IR_GUARD && block->successors[0]->loop != loop)
            return false;
    return true;
}

void watch_after_loops(Function *function)
{
    if (!function->is_watched)
        return;
    bool has_moved = false;
    FOR_EACH (loop, function->loops)
        if (!loop->has_inner && is_quiet(loop) && can_split_exits(loop))
            has_moved |= move_watches(loop);
    if (has_moved)
        build_ssa(function);
}

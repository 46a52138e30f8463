#include "codegen/analysis/filters.h"

enum { LONGEST_WAY = 8 };

/* Blocks that lead from a branch to where it joins others, with both ends. */
typedef struct {
    const Block *blocks[LONGEST_WAY];
    size_t count;
} Way;

static bool only_steps(Stepping stepping, const Block *block, const Inst *update)
{
    FOR_EACH_INST (inst, block)
        if (inst->op != IR_PHI && inst->op != IR_JUMP && inst != stepping.step && inst != update)
            return false;
    return true;
}

static const Inst *value_along(const Way *way, const Inst *phi)
{
    const Inst *value = phi;
    for (size_t i = way->count - 1; i > 0; i--)
        if (value->op == IR_PHI && value->block == way->blocks[i])
            value = ir_operand(value, ir_predecessor_index(way->blocks[i], way->blocks[i - 1]));
    return value;
}

/* Does the edge lead to the next round, with no change but the step and `update`, which may be
 * NULL? */
static bool goes_round(Stepping stepping, const Block *from, const Block *to, const Inst *update)
{
    const NaturalLoop *loop = stepping.facts->loop;
    Way way = {{from, to}, 2};
    for (; to != loop->header; way.blocks[way.count++] = to = to->successors[0])
        if (way.count == LONGEST_WAY || !cfg_loop_has(loop, to) ||
            !only_steps(stepping, to, update))
            return false;
    FOR_EACH_PHI (phi, loop->header)
        if (phi != stepping.driver &&
            value_along(&way, phi) != (update && ir_operand(update, 0) == phi ? update : phi))
            return false;
    return true;
}

/* Goes on by a block that only joins values. */
static bool extend(Way *way)
{
    const Block *last = way->blocks[way->count - 1];
    if (way->count == LONGEST_WAY || ir_first_after_phis(last)->op != IR_JUMP)
        return false;
    way->blocks[way->count++] = last->successors[0];
    return true;
}

bool edges_agree(const Block *first, size_t first_edge, const Block *second, size_t second_edge)
{
    Way one = {{first, first->successors[first_edge]}, 2};
    Way other = {{second, second->successors[second_edge]}, 2};
    while (one.blocks[one.count - 1]->predecessors.count == 1)
        if (!extend(&one))
            return false;
    const Block *meeting = one.blocks[one.count - 1];
    while (other.blocks[other.count - 1] != meeting)
        if (!extend(&other))
            return false;
    FOR_EACH_PHI (phi, meeting)
        if (!ir_same_value(value_along(&one, phi), value_along(&other, phi)))
            return false;
    return true;
}

Block *first_block_of_round(const LoopFacts *facts)
{
    const Block *header = facts->loop->header;
    return ir_first_after_phis(header)->next == header->last ? header->successors[0] : NULL;
}

bool find_filter(Stepping stepping, const Block *block, RoundFilter *filter)
{
    if (!block || block->predecessors.count != 1 || block->last->op != IR_BRANCH ||
        block->loop != stepping.facts->loop)
        return false;
    bool passes_if = goes_round(stepping, block, block->successors[1], NULL);
    if (!passes_if && !goes_round(stepping, block, block->successors[0], NULL))
        return false;
    *filter =
        (RoundFilter){block, ir_operand(block->last, 0), passes_if, block->successors[!passes_if]};
    while (ir_is_builtin(filter->condition, BI_NOT)) {
        filter->condition = ir_operand(filter->condition, 0);
        filter->passes_if = !filter->passes_if;
    }
    return filter->condition->block == block;
}

Inst *only_update_after(Stepping stepping, const RoundFilter *filter)
{
    Inst *update = filter->passed->first;
    bool updates = update->op == IR_BUILTIN && update->uses.count &&
                   loop_carries(stepping.facts->loop, ir_operand(update, 0));
    return updates && goes_round(stepping, filter->block, filter->passed, update) ? update : NULL;
}

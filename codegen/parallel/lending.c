/* The globals that a loop's calls read, and that it lends them. */
#include "codegen/parallel/slices.h"

static bool hands_over_global(const Inst *inst)
{
    return inst->op == IR_LEND_GLOBAL || inst->op == IR_PUT_GLOBAL;
}

const Inst *borrower_of(const Survey *survey, const Inst *lend)
{
    const Inst *call = lend->next;
    for (; call && !touches_of_call(survey, call); call = call->next)
        if (hands_over_global(call) && call->index == lend->index)
            return NULL;
    return call && has_global(touches_of_call(survey, call)->reads, lend->index) ? call : NULL;
}

static const Inst *lend_for(const Survey *survey, const Inst *call, uint32_t global)
{
    for (const Inst *lend = call->previous; lend && !touches_of_call(survey, lend);
         lend = lend->previous)
        if (hands_over_global(lend) && lend->index == global)
            return lend->op == IR_LEND_GLOBAL ? lend : NULL;
    return NULL;
}

void add_globals_read(const Slices *s, const Inst *inst, uint64_t *globals)
{
    const Touches *callee = touches_of_call(s->survey, inst);
    if (inst->op == IR_PEEK_GLOBAL || inst->op == IR_FETCH_GLOBAL)
        add_global(globals, inst->index);
    if (callee)
        FOR_EACH_GLOBAL(global, s->survey, callee->reads)
    if (!lend_for(s->survey, inst, global))
        add_global(globals, global);
}

static bool may_change(const Slices *s, uint32_t global)
{
    return s->touches.is_unknown || has_global(s->touches.writes, global);
}

bool reads_what_changes(const Slices *s, const Inst *inst)
{
    const Touches *callee = touches_of_call(s->survey, inst);
    if (!callee)
        return (inst->op == IR_PEEK_GLOBAL || inst->op == IR_FETCH_GLOBAL) &&
               may_change(s, inst->index);
    FOR_EACH_GLOBAL(global, s->survey, callee->reads)
    if (may_change(s, global) && !lend_for(s->survey, inst, global))
        return true;
    return false;
}

/* Where a handler may look at the slot, a task in the program's own process must not change it. */
bool is_ordered_lend(const Slices *s, const Inst *lend)
{
    return !borrower_of(s->survey, lend) ||
           (lend->block->function->is_watched && is_inside(s, ir_operand(lend, 0)));
}

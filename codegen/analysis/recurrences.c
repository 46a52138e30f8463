/* In `t(i) := f(t(i - 1))`, or `t(k) +:= x` for a fixed k, each round would wait for memory to hand
 * back what the last one stored. It can have that from a register instead, if nothing else may
 * store into the same tuple. In `t with:= f(t(i - 1))` it is a guess that the fetch is of the last
 * item, which is tested before the loop. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/view_finder.h"

/* A tuple that is updated has one holder, so only rows can be the same without our knowing. */
static bool may_disturb(const LoopViews *views, const Inst *inst, const View *view)
{
    Access access = *access_entry(views, inst);
    if (!ir_builtin_has(inst, STORES) && (inst->op != IR_PUT || access.row))
        return false;
    return !access.container || access.container == view ||
           (access.container->parent && view->parent);
}

static bool fetches_last_store(const LoopViews *views, const Inst *fetch, const Inst *store,
                               int lag)
{
    Access access = *access_entry(views, fetch);
    if (!ir_builtin_has(fetch, SELECTS) || !access.is_settled || fetch->id > store->id ||
        access.container != access_entry(views, store)->container)
        return false;
    int64_t fetched = 0, stored = 0;
    const Inst *base = without_offset(ir_operand(fetch, 1), &fetched);
    return base == without_offset(ir_operand(store, 1), &stored) && stored - fetched == lag;
}

static void consider_store(LoopViews *views, const Inst *store)
{
    const View *view = access_entry(views, store)->container;
    const Inst *fetch = NULL;
    int sign;
    if (!is_affine(views->loop, views->pacer, ir_operand(store, 1), &sign) ||
        (sign && !views->step))
        return;
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst != store && may_disturb(views, inst, view))
                return;
            if (fetches_last_store(views, inst, store, sign * views->step))
                fetch = inst;
        }
    if (!fetch)
        return;
    views->recurrence.fetch = fetch;
    views->recurrence.store = store;
    views->recurrence.sign = sign;
}

static void consider_append(LoopViews *views, const Inst *append)
{
    const View *view = access_entry(views, append)->container;
    const Inst *fetch = NULL;
    int64_t greatest = INT64_MIN;
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block) {
            Access access = *access_entry(views, inst);
            int64_t offset = 0;
            if (may_disturb(views, inst, view))
                return;
            if (access.container != view || !access.is_settled || !ir_builtin_has(inst, SELECTS))
                continue;
            without_offset(ir_operand(inst, 1), &offset);
            fetch = offset > greatest ? inst : fetch;
            greatest = offset > greatest ? offset : greatest;
        }
    if (!fetch || view->appends != 1)
        return;
    views->recurrence.fetch = fetch;
    views->recurrence.store = append;
    views->recurrence.sign = 1;
}

void find_recurrence(LoopViews *views)
{
    FOR_EACH (block, views->loop->blocks) {
        const Inst *first = block->first;
        Access access = *access_entry(views, first);
        if (!ir_builtin_has(first, STORES | APPENDS) || !access.is_settled ||
            !setl_layout_is_raw(access.container->layout) || !loop_always_runs(views->loop, block))
            continue;
        (ir_builtin_has(first, STORES) ? consider_store : consider_append)(views, first);
    }
}

/* In a loop's raw version an item is as narrow as its layout, and so is much that is computed from
 * items. That spares checks for overflow, and for the fit of what is stored. */
#include "codegen/analysis/view_finder.h"
#include "codegen/builtins/expected_layout.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"

const Type *raw_type_of(const LoopViews *views, const Use *use)
{
    const Type *raw = ir_is_constant(use->value) ? NULL : access_of(views, use->value).raw_type;
    const Type *both = raw ? type_within(use->type, raw->range) : use->type;
    return both->kinds ? both : use->type;
}

static Range raw_range_of(const LoopViews *views, const Inst *inst)
{
    const View *view = access_entry(views, inst)->container;
    if (view)
        return view->layout == LAYOUT_COUNT ? RANGE_ALL : type_held_by(view->layout)->range;
    if (access_entry(views, inst)->is_on_packed_pair)
        return RANGE_IN_PAIR;
    /* The items of a packed tuple are narrower still. */
    if (access_entry(views, inst)->restarts && expected_layout(inst) == LAYOUT_INT32)
        return type_held_by(LAYOUT_INT32)->range;
    if (inst->op == IR_PHI && inst->block != views->loop->header) {
        Range all = RANGE_EMPTY;
        FOR_EACH (use, inst->uses)
            all = range_join(all, raw_type_of(views, &use)->range);
        return all;
    }
    if (inst->op != IR_BUILTIN || !inst->uses.count || inst->uses.count > 2)
        return RANGE_ALL;
    const Use *first = &inst->uses.items[0], *last = &inst->uses.items[inst->uses.count - 1];
    if (!type_is(first->type, TY_INTEGER) || !type_is(last->type, TY_INTEGER))
        return RANGE_ALL;
    return range_of_operation(inst->builtin, raw_type_of(views, first)->range,
                              raw_type_of(views, last)->range);
}

void find_raw_types(const LoopViews *views)
{
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (!type_is(inst->type, TY_SMALL))
                continue;
            const Type *raw = type_within(inst->type, raw_range_of(views, inst));
            if (raw->kinds && raw != inst->type)
                access_entry(views, inst)->raw_type = raw;
        }
}

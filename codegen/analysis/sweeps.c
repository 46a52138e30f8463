/* The counter of a typed loop, and the indices that follow it. Each such index is in range while
 * the counter is within bounds that are known before the loop, since a view never gets shorter. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/loops.h"
#include "codegen/analysis/view_finder.h"

enum { MAX_DEPTH = 6 };

static bool is_on_small_integers(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || inst->uses.count != 2 || !type_is(inst->type, TY_SMALL))
        return false;
    return inst->assumes == ASSUME_SMALL || (type_is(ir_operand_type(inst, 0), TY_SMALL) &&
                                             type_is(ir_operand_type(inst, 1), TY_SMALL));
}

static bool is_affine_within(const NaturalLoop *loop, const Inst *counter, const Inst *value,
                             int *times, int depth)
{
    *times = value == counter;
    if (value == counter || loop_is_invariant(loop, value))
        return true;
    int left, right;
    if (!depth || !is_on_small_integers(value) ||
        !is_affine_within(loop, counter, ir_operand(value, 0), &left, depth - 1) ||
        !is_affine_within(loop, counter, ir_operand(value, 1), &right, depth - 1))
        return false;
    *times = value->builtin == BI_ADD ? left + right : left - right;
    return value->builtin == BI_ADD || value->builtin == BI_SUBTRACT ||
           (value->builtin == BI_MULTIPLY && !left && !right);
}

bool is_affine(const NaturalLoop *loop, const Inst *counter, const Inst *value, int *times)
{
    return is_affine_within(loop, counter, value, times, MAX_DEPTH);
}

/* What the phi is in the next round; NULL if that depends on how this one ends. */
static const Inst *next_of(const NaturalLoop *loop, const Inst *phi)
{
    const Inst *next = NULL;
    FOR_EACH (use, phi->uses) {
        if (!cfg_loop_has(loop, phi->block->predecessors.items[use_at]))
            continue;
        if (next && next != use.value)
            return NULL;
        next = use.value;
    }
    return next;
}

/* The condition of the first branch of a round, if that ends the loop when it is false. */
static const Inst *first_test(const NaturalLoop *loop)
{
    const Block *block = loop->header;
    while (block->last->op == IR_GUARD && cfg_loop_has(loop, block->successors[0]))
        block = block->successors[0];
    if (block->last->op != IR_BRANCH || cfg_loop_has(loop, block->successors[1]))
        return NULL;
    const Inst *test = ir_operand(block->last, 0);
    return loop_is_invariant(loop, test) ? NULL : test;
}

static void find_limit(LoopViews *views, const Inst *next, const Inst *test)
{
    int step = ir_is_builtin(test, BI_AT_MOST) ? 1 : ir_is_builtin(test, BI_AT_LEAST) ? -1 : 0;
    if (!step || ir_operand(test, 0) != views->counter || next->builtin != BI_ADD ||
        ir_operand(next, 0) != views->counter ||
        !ir_is_word(ir_operand(next, 1), setl_small(step)) ||
        !loop_is_invariant(views->loop, ir_operand(test, 1)) ||
        !type_is(ir_operand_type(test, 1), TY_SMALL))
        return;
    views->step = step;
    views->last = ir_operand(test, 1);
    access_entry(views, test)->is_settled = true;
}

static bool is_tested_by(const Inst *phi, const Inst *test)
{
    return test && test->uses.count && ir_operand(test, 0) == phi;
}

static void find_counter_of(LoopViews *views)
{
    const NaturalLoop *loop = views->loop;
    const Inst *test = first_test(loop), *chosen_next = NULL;
    FOR_EACH_PHI (phi, loop->header) {
        const Inst *next = next_of(loop, phi);
        int times;
        if (!next || next == phi || (views->counter && !is_tested_by(phi, test)))
            continue;
        bool is_cursor = next->op == IR_ADVANCE && is_tested_by(phi, test) &&
                         !next->has_flat_entries && type_is(ir_operand_type(next, 0), TY_TUPLE);
        if (is_cursor ||
            (type_is(phi->type, TY_SMALL) && is_affine(loop, phi, next, &times) && times == 1)) {
            views->counter = phi;
            views->is_cursor = is_cursor;
            chosen_next = next;
        }
    }
    if (chosen_next && test && !views->is_cursor)
        find_limit(views, chosen_next, test);
}

/* Nothing may come between the two steps that could call the runtime. */
void find_set_walk(LoopViews *views)
{
    enum { MOST_INSTRUCTIONS = 120 };
    const NaturalLoop *loop = views->loop;
    const Inst *more = ir_first_after_phis(loop->header);
    if (more->op != IR_MORE || more != first_test(loop) || more->next->op != IR_BRANCH ||
        views->id_count > MOST_INSTRUCTIONS)
        return;
    const Inst *element = loop->header->successors[0]->first;
    bool is_listed =
        element->op == IR_ITEM || (element->op == IR_ENTRY && element->has_flat_entries);
    if (is_listed && !element->is_cold && type_is(ir_operand_type(element, 0), TY_SET) &&
        loop_is_invariant(loop, ir_operand(element, 0)) &&
        loop_is_invariant(loop, ir_operand(element, 1)) &&
        ir_operand(element, 2) == ir_operand(more, 0) && loop_carries(loop, ir_operand(more, 0))) {
        views->set_walk.more = more;
        views->set_walk.element = element;
    }
}

static const Inst *index_of_walk(const LoopViews *views)
{
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_ENTRY && is_walked(inst) && ir_operand(inst, 2) == views->counter &&
                loop_is_invariant(views->loop, ir_operand(inst, 1)))
                return inst->next;
    return NULL;
}

/* A set of a few small integers mostly picks among the items of a tuple that has all of them. Gives
 * the greatest, or NULL. */
static const Inst *bound_of_member(const LoopViews *views, const Inst *inst)
{
    const Inst *index = ir_operand(inst, 1);
    const Type *type = ir_operand_type(inst, 1);
    bool is_bounded = index->op == IR_ITEM && type_is(ir_operand_type(index, 0), TY_SET) &&
                      type_is(type, TY_SMALL) && type->range.low >= 1 &&
                      type->range.high <= TYPE_MAX_WIDTH;
    return is_bounded && !views->step && !views->is_cursor && ir_builtin_has(inst, SELECTS)
               ? ir_small(inst->block->function->module, type->range.high)
               : NULL;
}

static void add_sweep(LoopViews *views, const Inst *inst, Arena *arena)
{
    Access *access = access_entry(views, inst);
    const Inst *counter = views->pacer, *index = ir_operand(inst, 1);
    bool is_certain = loop_always_runs(views->loop, inst->block);
    int times;
    if (!is_affine(views->loop, counter, index, &times) && bound_of_member(views, inst))
        index = bound_of_member(views, inst);
    if (!is_affine(views->loop, counter, index, &times) || times < -1 || times > 1 ||
        (!is_certain && (!times || !views->step)))
        return;
    access->is_settled = true;
    views->starts_late |= !is_certain;
    FOR_EACH (sweep, views->sweeps)
        if (sweep.view == access->container && sweep.index == index)
            return;
    PUSH(arena, views->sweeps, (Sweep){access->container, index, times});
}

/* No other row can then be the same tuple, and use up the room. */
static void count_append(LoopViews *views, const Inst *append)
{
    Access *access = access_entry(views, append);
    View *view = (View *)access->container;
    if (view->parent || (!views->step && !views->is_cursor))
        return;
    access->is_settled = true;
    view->appends++;
}

/* Is the tuple lengthened in some rounds but not in all? Its room cannot then be foreseen. */
static bool grows_unevenly(const LoopViews *views, const View *view)
{
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (access_entry(views, inst)->container == view &&
                (ir_builtin_has(inst, APPENDS) ? !loop_always_runs(views->loop, block)
                                               : ir_builtin_has(inst, STORES)))
                return true;
    return false;
}

/* The first in a round, or NULL. */
static const Inst *append_to(const LoopViews *views, const View *view)
{
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (access_entry(views, inst)->container == view && ir_builtin_has(inst, APPENDS))
                return inst;
    return NULL;
}

/* As in `t with:= t(i - 1) + t(i - 2)`. Such an index is in range, unless the program faults. */
static bool follows_growth(const LoopViews *views, const Inst *fetch)
{
    int64_t offset = 0;
    const View *view = access_entry(views, fetch)->container;
    return views->step > 0 && !view->parent && !grows_unevenly(views, view) &&
           ir_builtin_has(fetch, SELECTS) && fetch->expected &&
           fetch->id < append_to(views, view)->id && loop_always_runs(views->loop, fetch->block) &&
           without_offset(ir_operand(fetch, 1), &offset) == views->counter;
}

void find_sweeps(LoopViews *views, Arena *arena)
{
    find_counter_of(views);
    views->pacer = views->is_cursor ? index_of_walk(views) : views->counter;
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block) {
            Access access = *access_entry(views, inst);
            if (!access.container || access.row)
                continue;
            if (ir_builtin_has(inst, APPENDS) && !grows_unevenly(views, access.container))
                count_append(views, inst);
            else if ((ir_builtin_has(inst, SELECTS | STORES) || inst->op == IR_PLACE) &&
                     (!append_to(views, access.container) || follows_growth(views, inst)))
                add_sweep(views, inst, arena);
        }
}

/* A loop that goes down a column, as `m(k)(j)` does while k runs, meets another row in each round.
 * If the loop around it only reads the matrix too, all the rows are looked at once for the nest
 * (runtime/value/matrix.h). The raw version then takes their layout and length for granted.
 *
 * That is valid since a live value cannot change, at any depth. */
#include "codegen/analysis/loops.h"
#include "codegen/analysis/view_finder.h"
#include "codegen/builtins/expected_layout.h"

/* A loop that can be split has one around it, which only leads back in after an offer. */
static bool only_makes_offers(const NaturalLoop *loop)
{
    Op first = ir_first_after_phis(loop->header)->op;
    FOR_EACH_PHI (phi, loop->header)
        FOR_EACH (use, phi->uses)
            if (use.value->op == IR_DEADLINE)
                return first == IR_IS_DUE || first == IR_JUMP;
    return false;
}

/* The outermost loop that does not change the matrix, if a loop of the source lies between. */
static const NaturalLoop *nest_that_reads(const NaturalLoop *typed, const Inst *matrix)
{
    const NaturalLoop *general = typed->parent, *nest = general;
    if (!general || general->header->last->op != IR_SPECULATE)
        return NULL;
    while (nest->parent && loop_is_invariant(nest->parent, matrix))
        nest = nest->parent;
    bool repeats = nest != general && (nest != general->parent || !only_makes_offers(nest));
    return repeats && loop_entry(nest) ? nest : NULL;
}

/* Of which the first operand is a row; or NULL. */
static View *matrix_under(const LoopViews *views, const Inst *fetch)
{
    const Inst *row = ir_operand(fetch, 0);
    if (!is_speculative_on_tuple(fetch, SELECTS) || !access_entry(views, fetch)->restarts ||
        ir_operand_type(fetch, 0)->width || loop_is_invariant(views->loop, row) ||
        !is_speculative_on_tuple(row, SELECTS) || row->records)
        return NULL;
    const View *view = access_entry(views, row)->container;
    return view && !view->parent && loop_is_invariant(views->loop, view->source) ? (View *)view
                                                                                 : NULL;
}

static void consider(LoopViews *views, const Inst *fetch, Arena *arena)
{
    View *view = fetch->uses.count == 2 ? matrix_under(views, fetch) : NULL;
    if (view && !view->surveyed_for) {
        view->surveyed_for = nest_that_reads(views->loop, view->source);
        view->row_layout = expected_layout(fetch);
    }
    if (!view || !view->surveyed_for || view->row_layout != expected_layout(fetch))
        return;
    Access *access = access_entry(views, fetch);
    int times;
    access->is_in_matrix = true;
    access->is_in_column = is_affine(views->loop, NULL, ir_operand(fetch, 1), &times) &&
                           loop_always_runs(views->loop, fetch->block);
    if (access->is_in_column)
        PUSH(arena, views->columns, (Sweep){view, ir_operand(fetch, 1), 0});
}

void find_matrices(LoopViews *views, Arena *arena)
{
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block)
            consider(views, inst, arena);
}

/* Lets a loop over a set skip the sorting, where nobody could tell.
 *
 * That is valid if the loop runs to its end, has no effect and cannot fault, and all that it
 * carries from round to round are totals whose updates commute. No round looks at a total, so which
 * updates it makes and keeps depends on its own element alone. Sums of reals do not commute, nor do
 * `max` and `min` where 1 may meet 1.0. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/totals.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

/* Updates of one sort commute with each other: a class of built-ins, or one of these. */
typedef unsigned UpdateSort;
enum {
    SORT_OWN_KEY = COMMUTING_CLASSES, /* each round touches only the key that is its own element */
    SORT_TALLY,                       /* f(k) +:= n */
    SORT_STORE,                       /* at any other key, which does not commute */
};

/* Not counting keys. */
static UpdateSort sort_of(const Inst *update)
{
    if (update->op != IR_BUILTIN && update->op != IR_PUT)
        return COMMUTES_NEVER;
    if (update->builtin == BI_STORE)
        return SORT_STORE;
    const Descriptor *descriptor = descriptor_of(update->builtin);
    if (type_is(update->type, TY_INTEGER))
        return descriptor->on_integers;
    return type_is(update->type, TY_SET) ? descriptor->on_sets : COMMUTES_NEVER;
}

static bool is_update(const Inst *inst)
{
    return ir_is_builtin(inst, BI_UNSHARE) || sort_of(inst);
}

static bool is_tally(const InstList *users, const Inst *put)
{
    const Inst *sum = ir_operand(put, 2);
    return ir_is_builtin(sum, BI_ACCUMULATE) && type_is(sum->type, TY_INTEGER) &&
           is_only_user(users, sum, put) && ir_operand(sum, 0)->op == IR_TAKE &&
           is_only_user(users, ir_operand(sum, 0), sum) &&
           ir_operand(ir_operand(sum, 0), 2) == ir_operand(put, 3);
}

static UpdateSort sort_of_store(const Walk *walk, const InstList *users, const Inst *store)
{
    const Inst *own_key = walk->element->op == IR_ENTRY ? walk->element->next : walk->element;
    if (ir_operand(store, 1) == own_key)
        return SORT_OWN_KEY;
    return store->op == IR_PUT && is_tally(users, store) ? SORT_TALLY : SORT_STORE;
}

static bool updates_commute(const Walk *walk, const InstList *users, const Total *total)
{
    UpdateSort common = COMMUTES_NEVER;
    FOR_EACH (update, total->updates) {
        UpdateSort sort = sort_of(update);
        if (sort == SORT_STORE)
            sort = sort_of_store(walk, users, update);
        if (sort == SORT_STORE || (sort && common && sort != common))
            return false;
        common = sort ? sort : common;
    }
    return true;
}

static bool is_blind_to_order(const TotalFinder *finder, const Walk *walk)
{
    Total total;
    if (!walk->facts->runs_to_end || !walk->facts->is_silent)
        return false;
    FOR_EACH_PHI (phi, walk->facts->loop->header)
        if (phi != walk->cursor && (!find_total(finder, walk->facts, phi, &total) ||
                                    !updates_commute(walk, finder->users, &total)))
            return false;
    return true;
}

static bool needs_sorting(const Walk *walk)
{
    const Type *type = ir_operand_type(walk->extent, 0);
    return walk->element && type_is(type, TY_SET) && type_is_counted(type);
}

static void walk_unordered(Function *function, const Walk *walk)
{
    bool has_entries = walk->element->op == IR_ENTRY;
    Inst *unordered = ir_inst_new(function, IR_UNORDERED, walk->extent->site, 1, &walk->iterable);
    unordered->has_flat_entries = has_entries;
    unordered->type = walk->iterable->type;
    function->has_stale_types = true;
    ir_insert_before(walk->extent, unordered);
    note_rewrite(REWRITE_UNORDERED, unordered);
    Inst *steps[] = {walk->extent, walk->advance, walk->element};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        steps[i]->uses.items[0].value = unordered;
        steps[i]->has_flat_entries = has_entries;
    }
    ir_remark(function->module, ir_site_span(function->module, unordered->site),
              "the order of this loop makes no difference, so its set is not sorted");
}

void skip_sorting(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    const LoopFacts *facts = analyse_loops(function);
    TotalFinder finder = total_finder(function, list_users(function), is_update);
    LIST(Walk) chosen = {0};
    Walk walk;
    FOR_EACH (loop, function->loops)
        if (find_walk(&facts[loop->header->id], finder.users, &walk) && needs_sorting(&walk) &&
            is_blind_to_order(&finder, &walk))
            PUSH(function->module->scratch, chosen, walk);
    FOR_EACH (blind, chosen)
        walk_unordered(function, &blind);
    if (chosen.count)
        cfg_analyse(function);
}

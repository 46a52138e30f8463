/* Lets a loop over a set skip the sorting, where nobody could tell.
 *
 * The loop must run to its end, have no effect and be unable to fault, and all that it carries from
 * round to round must be totals to which the order makes no difference. */
#include "codegen/analysis/shapes.h"
#include "codegen/opt/passes.h"

/* Updates of one sort commute with each other. */
typedef enum {
    SORT_NONE,
    SORT_SUM,
    SORT_GREATEST,
    SORT_LEAST,
    SORT_UNION,
    SORT_REMOVAL,
    SORT_OWN_KEY, /* each round touches only the key that is its own element */
    SORT_TALLY,   /* f(k) +:= n */
} UpdateSort;

typedef struct {
    const CollectionLoop *shape;
    const InstList *users;
    const Inst **total_of; /* by id: the header's phi whose running value it is */
    UpdateSort sort;
} Totals;

static bool is_own_key(const Totals *totals, const Inst *key)
{
    const Inst *element = totals->shape->element;
    return element && key == (element->op == IR_ENTRY ? element->next : element);
}

static bool is_only_user(const Totals *totals, const Inst *value, const Inst *user)
{
    return !ir_is_constant(value) && totals->users[value->id].count == 1 &&
           totals->users[value->id].items[0] == user;
}

static bool is_tally(const Totals *totals, const Inst *put)
{
    const Inst *sum = ir_operand(put, 2);
    return ir_is_builtin(sum, BI_ACCUMULATE) && type_is(sum->type, TY_INTEGER) &&
           is_only_user(totals, sum, put) && ir_operand(sum, 0)->op == IR_TAKE &&
           is_only_user(totals, ir_operand(sum, 0), sum) &&
           ir_operand(ir_operand(sum, 0), 2) == ir_operand(put, 3);
}

static UpdateSort sort_of(const Totals *totals, const Inst *update)
{
    bool on_integers = type_is(update->type, TY_INTEGER), on_sets = type_is(update->type, TY_SET);
    if (update->op != IR_BUILTIN && update->op != IR_PUT)
        return SORT_NONE;
    switch (update->builtin) {
    case BI_ADD:
    case BI_ACCUMULATE:
        return on_integers ? SORT_SUM : on_sets ? SORT_UNION : SORT_NONE;
    case BI_MAX:
    case BI_MIN:
        return !on_integers ? SORT_NONE : update->builtin == BI_MAX ? SORT_GREATEST : SORT_LEAST;
    case BI_WITH:
        return on_sets ? SORT_UNION : SORT_NONE;
    case BI_IMAGE_WITH:
        return SORT_UNION;
    case BI_LESS:
        return SORT_REMOVAL;
    case BI_STORE:
        if (is_own_key(totals, ir_operand(update, 1)))
            return SORT_OWN_KEY;
        return update->op == IR_PUT && is_tally(totals, update) ? SORT_TALLY : SORT_NONE;
    default:
        return SORT_NONE;
    }
}

/* The PUT that ends the update answers for these. */
static bool prepares_a_put(const Inst *inst)
{
    return inst->op == IR_PLACE || inst->op == IR_TAKE;
}

static bool follow(Totals *totals, const Inst *value, const Inst *total);

static bool is_blind_use(Totals *totals, const Inst *user, const Inst *value, const Inst *total)
{
    if (user->op == IR_PHI)
        return follow(totals, user, total);
    FOR_EACH (use, user->uses)
        if ((use.value == value) != (use_at == 0))
            return false;
    if (prepares_a_put(user))
        return true;
    if (!ir_is_builtin(user, BI_UNSHARE)) {
        UpdateSort sort = sort_of(totals, user);
        if (!sort || (totals->sort && totals->sort != sort))
            return false;
        totals->sort = sort;
    }
    return follow(totals, user, total);
}

/* Is `value`, a running value of `total`, used in the loop only to make the next one? */
static bool follow(Totals *totals, const Inst *value, const Inst *total)
{
    if (totals->total_of[value->id])
        return totals->total_of[value->id] == total;
    totals->total_of[value->id] = total;
    FOR_EACH (user, totals->users[value->id])
        if (cfg_loop_has(totals->shape->loop, user->block) &&
            !is_blind_use(totals, user, value, total))
            return false;
    return true;
}

/* A total must never be replaced by something else. */
static bool joins_only_itself(const Totals *totals, const Inst *phi)
{
    const NaturalLoop *loop = totals->shape->loop;
    const Inst *total = totals->total_of[phi->id];
    FOR_EACH (use, phi->uses)
        if (total && cfg_loop_has(loop, phi->block->predecessors.items[use_at]) &&
            (ir_is_constant(use.value) || totals->total_of[use.value->id] != total))
            return false;
    return true;
}

static bool carries_only_totals(Totals *totals)
{
    const NaturalLoop *loop = totals->shape->loop;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            totals->total_of[inst->id] = NULL;
    FOR_EACH_PHI (phi, loop->header) {
        totals->sort = SORT_NONE;
        if (phi != totals->shape->cursor &&
            (totals->total_of[phi->id] || !follow(totals, phi, phi)))
            return false;
    }
    FOR_EACH (block, loop->blocks)
        FOR_EACH_PHI (phi, block)
            if (!joins_only_itself(totals, phi))
                return false;
    return true;
}

static void walk_unordered(Function *function, const CollectionLoop *shape)
{
    bool has_entries = shape->element && shape->element->op == IR_ENTRY;
    Inst *unordered = ir_inst_new(function, IR_UNORDERED, shape->extent->site, 1, &shape->iterable);
    unordered->has_flat_entries = has_entries;
    unordered->type = shape->iterable->type;
    function->has_stale_types = true;
    ir_insert_before(shape->extent, unordered);
    note_rewrite(REWRITE_UNORDERED, unordered);
    Inst *steps[] = {shape->extent, shape->advance, shape->element};
    for (size_t i = 0; i < COUNT_OF(steps) && steps[i]; i++) {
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
    CollectionLoop shape;
    LIST(CollectionLoop) chosen = {0};
    Totals totals = {&shape, list_users(function),
                     NEW_ARRAY(function->module->scratch, const Inst *, function->inst_count),
                     SORT_NONE};
    FOR_EACH (loop, function->loops) {
        if (!as_collection_loop(loop, totals.users, &shape) ||
            totals.users[shape.extent->id].count > 2)
            continue;
        const Type *type = ir_operand_type(shape.extent, 0);
        if (type_is(type, TY_SET) && type_is_counted(type) && loop_runs_to_end(loop) &&
            loop_is_silent(loop) && carries_only_totals(&totals))
            PUSH(function->module->scratch, chosen, shape);
    }
    FOR_EACH (loop, chosen)
        walk_unordered(function, &loop);
    if (chosen.count)
        cfg_analyse(function);
}

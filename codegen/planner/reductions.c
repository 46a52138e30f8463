/* Plans that spare a fold, a contest or a count its walk. They need an index that decides the whole
 * condition, and has seen every element. */
#include "codegen/planner/planning.h"
#include "frontend/core/ast_build.h"

static const Reduction *reduction_of(const Planning *p)
{
    return &p->plan.nest->reduction;
}

static bool is_contest(const Planning *p)
{
    return !p->plan.nest->query->fold;
}

/* Only a sum of integers is the same in any order. The ties of a range come in another. */
static bool can_reduce(const Planning *p)
{
    const Nest *nest = p->plan.nest;
    const Reduction *reduction = reduction_of(p);
    if (!reduction->op || nest->level_count != 1 || !has_only_iterators(nest->query->loop) ||
        (p->plan.view == VIEW_RANGE && (reduction->op == BI_ADD || is_contest(p))))
        return false;
    Side side = side_of(p, reduction->element);
    bool counts = reduction->op == BI_ADD && reduction->element->kind == EXPR_INTEGER &&
                  nest->conjuncts.count;
    if (!is_steady(nest, &side.facts) || !(side.has_member || counts) || has_varying(p, side))
        return false;
    if (!reduction->initial || is_contest(p))
        return true;
    side = side_of(p, reduction->initial);
    return reduction->op == BI_ADD ? reduction->initial->kind == EXPR_INTEGER
                                   : is_steady(nest, &side.facts) && is_fixed(side);
}

/* It must be sure to compare with every element, or to add to them exactly. */
static void add_initial(Planning *p)
{
    const Reduction *reduction = reduction_of(p);
    bool is_sum = reduction->op == BI_ADD;
    if (reduction->initial && (!is_sum || is_contest(p)))
        PUSH(p->arena, p->plan.checks,
             (Check){reduction->initial, NO_LEVEL,
                     .demand = is_sum ? DEMAND_INTEGER : p->reduced_group,
                     .unless = reduction->vacancy});
}

void add_contest(Planning *p)
{
    const Conjunct *last = &p->plan.nest->conjuncts.items[p->plan.nest->conjuncts.count - 1];
    add_initial(p);
    if (last->expr != reduction_of(p)->test)
        PUSH(p->arena, p->plan.checks,
             (Check){reduction_of(p)->element, p->plan.level, .demand = p->reduced_group});
}

static bool take_all(Planning *p, unsigned aims)
{
    const Reduction *reduction = reduction_of(p);
    p->is_reducing = true;
    *p = take_conjuncts(p, aims | AIM_SCREENS);
    if (!reduction->test)
        add_initial(p);
    FOR_EACH (conjunct, reduction->evaluated)
        if (!take_evaluated(p, conjunct))
            return false;
    p->plan.winner = reduction->winner;
    return p->plan.is_exact;
}

bool take_extreme(const Planning *p, unsigned aims, Planning *taken)
{
    const Reduction *reduction = reduction_of(p);
    if (!can_reduce(p) || reduction->op == BI_ADD)
        return false;
    *taken = *p;
    taken->ordered = reduction->element;
    if (!take_all(taken, aims | AIM_BOUNDS))
        return false;
    add_ordered_key(taken, reduction->element);
    taken->plan.seek = reduction->op == BI_MIN ? SEEK_LEAST : SEEK_GREATEST;
    return true;
}

/* A routine's range mostly spans its arguments, unless the elements are read from globals. */
static bool has_moving_ends(const Planning *p)
{
    if (p->plan.view != VIEW_INTEGERS)
        return p->plan.slice;
    Side ends = side_of(p, iterator_of(&p->plan)->collection);
    if (p->around || !reduction_of(p)->op)
        return has_varying(p, ends);
    FOR_EACH (variable, side_of(p, reduction_of(p)->element).facts.reads)
        if (variable->owner && level_of(p->plan.nest, variable) == NO_LEVEL)
            return false;
    return is_changing(p, ends);
}

bool goes_by_place(const Planning *p)
{
    const Expr *source = p->plan.source;
    if (has_moving_ends(p))
        return true;
    if (reduction_of(p)->op != BI_ADD || !source || source->kind != EXPR_VARIABLE)
        return false;
    /* A fold that nothing changes is remembered instead. */
    return p->around ? writes_within(p->around, source->variable) || is_contest(p)
                     : !source->variable->owner;
}

/* A group's plan must not be lost for what its measure reads, nor for a total that is real. */
bool take_measure(const Planning *p, unsigned aims, Planning *taken)
{
    const Reduction *reduction = reduction_of(p);
    bool only_counts = p->plan.nest->query->counting && !aims;
    if (!only_counts && !can_reduce(p))
        return false;
    *taken = *p;
    taken->reduced_group = MEASURE_GROUP;
    Plan *plan = &taken->plan;
    if (!take_all(taken, aims) || (only_counts && (!plan->has_screen || !counting_of(plan))))
        return false;
    plan->is_by_place = !plan->is_ordered;
    if ((aims && plan->is_by_place && !has_moving_ends(p)) ||
        (plan->part_count && is_contest(p) && reduction->op == BI_ADD) ||
        (plan->part_count && changes(p, side_of(p, reduction->element)) &&
         side_of(p, reduction->element).has_others))
        return false;
    add_ordered_key(taken, ast_integer(p->arena, iterator_of(plan)->span, 0));
    plan->seek = SEEK_BETWEEN;
    if (only_counts)
        return true;
    plan->measure = reduction->op == BI_ADD   ? MEASURE_SUM
                    : reduction->op == BI_MIN ? MEASURE_LEAST
                                              : MEASURE_GREATEST;
    PUSH(p->arena, plan->checks,
         (Check){reduction->element, plan->level, CHECK_MEASURE, .part = 1});
    return true;
}

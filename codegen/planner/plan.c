#include <assert.h>

#include "codegen/planner/planning.h"
#include "frontend/core/ast_build.h"

Side side_of(const Planning *p, const Expr *expr)
{
    const Nest *nest = p->plan.nest;
    Side side = {.facts = facts_of(nest->planner, expr)};
    assert(p->plan.level >= 0 && p->plan.level < LEVELS_MAX);
    unsigned levels = levels_read(nest, &side.facts), own = 1U << p->plan.level;
    side.has_member = levels & own;
    side.deeper = levels & ~(2 * own - 1);
    FOR_EACH (variable, side.facts.reads)
        side.has_others |= level_of(nest, variable) < p->plan.level;
    return side;
}

static bool refuse(Planning *p, const Expr *expr, const char *reason)
{
    if (!p->plan.refusal) {
        p->plan.refusal = reason;
        p->plan.refused = expr ? expr->span : (Span){0};
    }
    return false;
}

static bool varies(const Planning *p, const Variable *variable)
{
    const Scope *around = p->around;
    return around && writes_within(around, variable) &&
           is_replaced_in(&around->nest->changes, variable);
}

bool has_varying(const Planning *p, Side side)
{
    FOR_EACH (variable, side.facts.reads)
        if (level_of(p->plan.nest, variable) < p->plan.level && varies(p, variable))
            return true;
    return false;
}

typedef enum { TAKEN_NOT, TAKEN_AS_HARMLESS, TAKEN_AS_TEST, TAKEN_AS_KEY } Taken;

static Taken add_test(Planning *p, Conjunct conjunct, int level)
{
    PUSH(p->arena, p->plan.checks,
         (Check){conjunct.expr, level, conjunct.is_only_evaluated ? CHECK_LEAF : CHECK_TEST,
                 conjunct.wanted, .demand = conjunct.demand});
    if (conjunct.is_only_evaluated)
        return TAKEN_AS_HARMLESS;
    *(level == NO_LEVEL ? &p->plan.has_fixed_test : &p->plan.has_screen) = true;
    return TAKEN_AS_TEST;
}

/* With a key to look up, a conjunct that would add captures is better left to the loop. */
static Taken take(Planning *p, Conjunct conjunct, uint32_t number)
{
    if (p->is_reducing && conjunct.expr == p->plan.nest->reduction.test) {
        add_contest(p);
        return TAKEN_AS_TEST;
    }
    Side side = side_of(p, conjunct.expr);
    if (!is_steady(p->plan.nest, &side.facts)) {
        refuse(p, conjunct.expr,
               side.facts.is_pure ? "reads what the loop changes, or binds what is read elsewhere"
                                  : "may have effects");
        return TAKEN_NOT;
    }
    if (!conjunct.is_only_evaluated && add_key(p, conjunct, number))
        return TAKEN_AS_KEY;
    if (is_fixed(side))
        return add_test(p, conjunct, NO_LEVEL);
    bool can_screen = !side.deeper && !has_varying(p, side);
    if (can_screen && (!side.has_others || p->aims & AIM_SCREENS))
        return add_test(p, conjunct, p->plan.level);
    if (try_harmless(p, conjunct))
        return TAKEN_AS_HARMLESS;
    if (can_screen)
        return add_test(p, conjunct, p->plan.level);
    refuse(p, conjunct.expr, "might fault for a member that would be passed over");
    return TAKEN_NOT;
}

bool take_evaluated(Planning *p, Conjunct conjunct)
{
    Side side = side_of(p, conjunct.expr);
    return is_steady(p->plan.nest, &side.facts) &&
           (try_harmless(p, conjunct) || take(p, conjunct, 0) != TAKEN_NOT);
}

/* After a key, a screen would be evaluated for members that never get to it. A search of a stretch
 * gains from harmless conjuncts too: if all are, it may go in any order. */
static bool is_of_use(const Planning *p, Taken taken)
{
    return taken == TAKEN_AS_KEY ||
           (p->aims & AIM_SCREENS &&
            (taken == TAKEN_AS_TEST || (p->plan.is_ordered && p->plan.nest->query->condition)));
}

Planning take_conjuncts(const Planning *p, unsigned aims)
{
    const Nest *nest = p->plan.nest;
    Planning trying = *p;
    trying.aims = aims;
    Planning best = trying;
    FOR_EACH (conjunct, nest->conjuncts) {
        Taken taken = take(&trying, conjunct, conjunct_at);
        if (taken == TAKEN_NOT)
            break;
        trying.has_left |= taken == TAKEN_AS_HARMLESS && !conjunct.is_only_evaluated;
        trying.plan.used = conjunct_at + 1;
        if (is_of_use(&trying, taken))
            best = trying;
    }
    Plan *plan = &best.plan;
    plan->has_constant_key = trying.plan.has_constant_key;
    plan->refusal = trying.plan.refusal;
    plan->refused = trying.plan.refused;
    plan->is_whole = plan->used == nest->conjuncts.count && nest->has_all_conjuncts &&
                     plan->level == nest->level_count - 1 &&
                     iterator_of(plan)->kind != ITERATE_IMAGES;
    plan->is_exact = plan->is_whole && !best.has_left;
    plan->seek = aims & AIM_ALTERNATIVES ? SEEK_ANY : plan->is_ordered ? SEEK_BETWEEN : SEEK_EQUAL;
    return best;
}

/* The first key that has bounds on both sides, or else the first that has any. */
static Planning take_bounds(const Planning *p, unsigned aims)
{
    Planning first = take_conjuncts(p, aims | AIM_BOUNDS), later = first, from = *p;
    while (later.plan.bound_count) {
        unsigned all = (1U << later.plan.bound_count) - 1;
        if (later.plan.upper_bounds && later.plan.upper_bounds != all)
            return later;
        from.first_bound++;
        later = take_conjuncts(&from, aims | AIM_BOUNDS);
    }
    return first;
}

/* Deeper levels */

static bool plan_deeper_level(Planning *p, int level)
{
    const Iterator *iterator = p->plan.nest->levels[level].iterator;
    Side side = side_of(p, iterator->collection);
    DeeperLevel *deeper = p->plan.deeper, *own = &deeper[level];
    if (!is_steady(p->plan.nest, &side.facts) || side.deeper >> level ||
        side.deeper & (side.deeper - 1))
        return false;
    own->parent = side.deeper ? __builtin_ctz(side.deeper) : NO_LEVEL;
    own->is_walked = !is_plain_target(iterator->target) || !is_plain_target(iterator->key);
    FOR_EACH (check, p->plan.checks)
        own->is_walked |= check.level == level;
    own->when = side.has_member ? TRY_EACH_MEMBER : own->is_walked ? TRY_ONCE : TRY_AT_LOOKUP;
    if (own->parent == NO_LEVEL)
        return true;
    DeeperLevel *parent = &deeper[own->parent];
    parent->is_walked = true;
    parent->when = parent->when == TRY_AT_LOOKUP ? TRY_ONCE : parent->when;
    own->when = parent->when;
    return !side.has_member || parent->when == TRY_EACH_MEMBER;
}

/* An iterator that runs out clears its variables, and the next level always starts. Whether those
 * beyond it would have is not known, so nothing may look at theirs. */
static bool plan_deeper_levels(Planning *p)
{
    const Nest *nest = p->plan.nest;
    for (int level = p->plan.level + 1; level < nest->level_count; level++) {
        const Expr *collection = nest->levels[level].iterator->collection;
        if (!p->plan.runs_deeper && !plan_deeper_level(p, level))
            return refuse(p, collection, "might fault for a member that would be passed over");
        FOR_EACH (target, nest->levels[level].targets)
            if (level > p->plan.level + 1 && usage_of(nest->planner, target)->escapes)
                return refuse(p, collection, "is walked by a variable that is read elsewhere");
    }
    for (int level = p->plan.level + 1; level < nest->level_count; level++) {
        const Expr *collection = nest->levels[level].iterator->collection;
        if (p->plan.deeper[level].is_walked && collection->kind == EXPR_RANGE &&
            nest->changes.may_leave_early)
            return refuse(p, collection, "may be far longer than the search");
    }
    return true;
}

/* Sources */

static const Variable *lasting_root(const Expr *source)
{
    while (is_selection_expr(source))
        source = operand_of(source, 0);
    return source->kind == EXPR_VARIABLE ? source->variable : NULL;
}

static bool choose_source(Planning *p)
{
    Plan *plan = &p->plan;
    const Iterator *iterator = iterator_of(plan);
    Expr *source = iterator->collection;
    if (plan->nest->query->is_selection) {
        plan->view = VIEW_MEMBERS;
    } else if (iterator->kind != ITERATE_MEMBERS) {
        plan->view = iterator->kind == ITERATE_ENTRIES ? VIEW_ENTRIES : VIEW_DOMAIN;
    } else if (source->kind == EXPR_RANGE) {
        plan->view = VIEW_INTEGERS;
        if (is_short_range(source))
            return refuse(p, source, "is short");
        return (!source->range.second && !source->range.descends) ||
               refuse(p, source, "does not rise by one");
    } else if (is_unary(source, BI_DOMAIN) || is_unary(source, BI_RANGE)) {
        plan->view = is_unary(source, BI_DOMAIN) ? VIEW_DOMAIN : VIEW_RANGE;
        source = operand_of(source, 0);
    } else if (is_plain_slice(source)) {
        plan->slice = source;
        source = operand_of(source, 0);
    }
    plan->source = source;
    if (is_always_short(plan->nest->planner, source))
        return refuse(p, source, "is short");
    if (p->around ? is_made_each_round(p->around, source)
                  : is_made_each_call(plan->nest->planner, source))
        return refuse(p, source, "is made afresh each time");
    if (iterator->kind == ITERATE_IMAGES && source->kind != EXPR_VARIABLE)
        return refuse(p, source, "is not a variable");
    return lasting_root(source) ||
           is_lasting_algebra(plan->nest->planner, p->around, source,
                              plan->nest->query->condition) ||
           (p->around && is_costly(plan->nest->planner, source, true) &&
            scope_of_invariance(p->around, source)) ||
           refuse(p, source, "is made afresh each time");
}

/* An index without a key serves only a query that is asked again of the same container. */
static bool is_asked_again(const Planning *p)
{
    const Expr *source = p->plan.source;
    if (!source || !lasting_root(source))
        return true;
    if (p->around)
        return !has_varying(p, side_of(p, source));
    const Variable *root = lasting_root(source);
    return !root->owner || is_parameter(root);
}

static Planning refused(const Planning *p)
{
    return (Planning){.plan = {p->plan.nest, p->plan.level, .refusal = p->plan.refusal,
                               .refused = p->plan.refused}};
}

/* The plan that asks the least of the members, so that it is the likeliest to hold. */
static Planning take_plainest(const Planning *p)
{
    Planning equal = take_conjuncts(p, AIM_EQUALITIES);
    if (equal.plan.part_count)
        return equal;
    Planning taken = take_conjuncts(p, AIM_ALTERNATIVES);
    if (taken.plan.part_count)
        return taken;
    Planning reduced;
    if (p->plan.slice) {
        if (is_asked_again(p) && take_measure(p, 0, &reduced))
            return reduced;
        refuse(&equal, p->plan.slice, "is a slice, in which no bound is looked up");
        return refused(&equal);
    }
    taken = *p;
    if (take_join_by_deeper(&taken))
        return taken;
    taken = take_bounds(p, 0);
    if (!taken.plan.bound_count && goes_by_place(p) && is_asked_again(p) &&
        take_measure(p, 0, &reduced))
        return reduced;
    if (take_extreme(p, 0, &reduced) &&
        (reduced.plan.bound_count || (!taken.plan.bound_count && is_asked_again(p))))
        return reduced;
    if (taken.plan.bound_count)
        return taken;
    taken = *p;
    if (is_asked_again(p) && take_deeper_as_screen(&taken))
        return taken;
    taken = take_conjuncts(p, AIM_SCREENS);
    taken.plan.has_constant_key = equal.plan.has_constant_key;
    if (is_asked_again(p) && taken.plan.has_screen)
        return taken;
    refuse(&equal, NULL, "no condition fixes or bounds a function of the member");
    return refused(&equal);
}

/* The plan that decides the most. */
static Planning take_finest(const Planning *p)
{
    Planning reduced;
    if (take_extreme(p, AIM_EQUALITIES, &reduced) ||
        take_measure(p, AIM_EQUALITIES | AIM_BOUNDS, &reduced))
        return reduced;
    return take_bounds(p, AIM_EQUALITIES | AIM_SCREENS);
}

static Plan finish(Planning p)
{
    p.plan.refusal = NULL;
    FOR_EACH (cells, p.plan.nest->cells)
        PUSH(p.arena, p.plan.checks,
             (Check){ast_read(p.arena, cells->span, (Variable *)cells), NO_LEVEL,
                     .demand = DEMAND_CONTAINER});
    if (plan_deeper_levels(&p))
        describe_plan(&p.plan);
    return p.plan;
}

Plan plan_level(const Nest *nest, int level, const Scope *around)
{
    Planning p = {{nest, .level = level}, around, .arena = nest->planner->arena};
    if (!choose_source(&p))
        return p.plan;
    p = take_plainest(&p);
    return p.aims ? finish(p) : p.plan;
}

/* Scans pay for both indexes, and must buy the plain one first. */
enum { FINER_WEIGHT = 3 };

bool refine_plan(const Plan *plain, const Scope *around, Plan *finer)
{
    if (plain->seek == SEEK_ANY || plain->seek >= SEEK_LEAST || !probe_count_of(plain) ||
        plain->slice)
        return false;
    Planning p = {
        {plain->nest, .level = plain->level}, around, .arena = plain->nest->planner->arena};
    choose_source(&p);
    *finer = finish(take_finest(&p));
    finer->weight *= FINER_WEIGHT;
    return !finer->refusal &&
           (finer->used > plain->used || finer->seek != plain->seek || finer->measure);
}

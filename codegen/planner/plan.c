#include "codegen/planner/plan.h"

#include <string.h>

/* So that a product of small integers stays within the reals. */
enum { ARITHMETIC_DEPTH_MAX = 4 };

typedef struct {
    Plan plan;
    const Scope *around;
    Arena *arena;
    int groups;    /* of values that are compared */
    bool has_left; /* some conjunct is left to the loop */
    const Expr *bounded;
    bool has_bound[2];
} Planning;

/* Whose elements an expression depends on. */
typedef struct {
    Facts facts;
    bool has_member;
    unsigned deeper; /* a bit for each level */
    bool has_others; /* variables that are fixed while the iterator runs */
} Side;

static Side side_of(const Planning *p, const Expr *expr)
{
    const Nest *nest = p->plan.nest;
    Side side = {.facts = facts_of(nest->planner, expr)};
    unsigned levels = levels_read(nest, &side.facts), own = 1U << p->plan.level;
    side.has_member = levels & own;
    side.deeper = levels & ~(2 * own - 1);
    FOR_EACH (variable, side.facts.reads)
        side.has_others |= level_of(nest, variable) < p->plan.level;
    return side;
}

static bool is_fixed(Side side)
{
    return !side.has_member && !side.deeper;
}

static bool refuse(Planning *p, const Expr *expr, const char *reason)
{
    if (!p->plan.refusal) {
        p->plan.refusal = reason;
        p->plan.refused = expr ? expr->span : (Span){0};
    }
    return false;
}

/* Will it be another value each time that the iterator starts? */
static bool varies(const Planning *p, const Variable *variable)
{
    const Scope *around = p->around;
    return around && writes_within(around, variable) &&
           is_replaced_in(&around->nest->changes, variable);
}

static bool has_varying(const Planning *p, Side side)
{
    FOR_EACH (variable, side.facts.reads)
        if (level_of(p->plan.nest, variable) < p->plan.level && varies(p, variable))
            return true;
    return false;
}

/* Harmless conjuncts */

/* Can it be evaluated for each element of one level, with captures that are likely to last? */
static bool add_leaf(Planning *p, Expr *expr, Side side, int demand)
{
    bool is_of_one_level = !side.deeper || (!side.has_member && !(side.deeper & (side.deeper - 1)));
    bool has_captures = !is_fixed(side) && side.has_others;
    if (!is_of_one_level || (has_captures && (!is_selection_expr(expr) || has_varying(p, side))))
        return false;
    int level = side.deeper       ? __builtin_ctz(side.deeper)
                : side.has_member ? p->plan.level
                                  : NO_LEVEL;
    if (expr->kind != EXPR_VARIABLE || demand != DEMAND_NOTHING)
        PUSH(p->arena, p->plan.checks, (Check){expr, level, .demand = demand});
    return true;
}

static bool is_harmless(Planning *p, Expr *expr, int demand, int depth);

static bool are_harmless(Planning *p, const Expr *call, int demand, int depth)
{
    FOR_EACH (operand, call->call.arguments)
        if (!is_harmless(p, operand, demand, depth))
            return false;
    return true;
}

static bool is_harmless_comparison(Planning *p, const Expr *expr)
{
    uint32_t mark = p->plan.checks.count;
    if (p->groups + 1 < SHAPES_MAX && are_harmless(p, expr, p->groups + 1, 0)) {
        p->groups++;
        return true;
    }
    p->plan.checks.count = mark;
    return are_harmless(p, expr, DEMAND_NUMBER, 0);
}

static bool is_harmless_test(Planning *p, const Expr *expr)
{
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return is_harmless(p, expr->pair.left, DEMAND_BOOLEAN, 0) &&
               is_harmless(p, expr->pair.right, DEMAND_BOOLEAN, 0);
    if (is_unary(expr, BI_NOT) || is_unary(expr, BI_CLASSIC_NOT) || is_unary(expr, BI_CONDITION))
        return are_harmless(p, expr, DEMAND_BOOLEAN, 0);
    switch (binary_of(expr)) {
    case BI_EQUAL:
    case BI_NOT_EQUAL:
        return are_harmless(p, expr, DEMAND_NOTHING, 0);
    case BI_LESS_THAN:
    case BI_AT_MOST:
    case BI_GREATER_THAN:
    case BI_AT_LEAST:
        return is_harmless_comparison(p, expr);
    case BI_MEMBER:
    case BI_NOT_MEMBER:
        return is_harmless(p, operand_of(expr, 0), DEMAND_NOTHING, 0) &&
               is_harmless(p, operand_of(expr, 1), DEMAND_CONTAINER, 0);
    default:
        return false;
    }
}

static bool is_harmless_arithmetic(Planning *p, const Expr *expr, int demand, int depth)
{
    BuiltinId op = binary_of(expr);
    if (depth == ARITHMETIC_DEPTH_MAX)
        return false;
    if (op == BI_ADD || op == BI_SUBTRACT || op == BI_MULTIPLY || is_unary(expr, BI_ABS) ||
        is_unary(expr, BI_NEGATE) || is_unary(expr, BI_CLASSIC_NEGATE))
        return are_harmless(p, expr, demand, depth + 1);
    return (op == BI_MOD || op == BI_DIV) && is_positive_literal(operand_of(expr, 1)) &&
           is_harmless(p, operand_of(expr, 0), DEMAND_INTEGER, depth + 1);
}

/* Does it meet the demand without a fault, if the leaves that this adds meet theirs? */
static bool is_harmless(Planning *p, Expr *expr, int demand, int depth)
{
    if (add_leaf(p, expr, side_of(p, expr), demand))
        return true;
    uint32_t mark = p->plan.checks.count;
    bool is_free = demand == DEMAND_NOTHING;
    if ((is_free || demand == DEMAND_BOOLEAN) && is_harmless_test(p, expr))
        return true;
    p->plan.checks.count = mark;
    if (is_free && expr->kind == EXPR_TUPLE) {
        FOR_EACH (item, expr->list.items)
            if (!is_harmless(p, item, demand, 0))
                return false;
        return true;
    }
    return (is_free || demand == DEMAND_NUMBER || demand == DEMAND_INTEGER) &&
           is_harmless_arithmetic(p, expr, is_free ? DEMAND_NUMBER : demand, depth);
}

/* Keys */

static bool are_alike(const Expr *a, const Expr *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == EXPR_VARIABLE)
        return a->variable == b->variable;
    if (a->kind == EXPR_INTEGER || a->kind == EXPR_STRING)
        return a->text.length == b->text.length &&
               (!a->text.length || !memcmp(a->text.bytes, b->text.bytes, a->text.length));
    if ((a->kind != EXPR_BUILTIN && a->kind != EXPR_CALL) || a->call.builtin != b->call.builtin ||
        a->call.routine != b->call.routine || a->call.spreads != b->call.spreads ||
        a->call.arguments.count != b->call.arguments.count)
        return false;
    FOR_EACH (argument, a->call.arguments)
        if (!are_alike(argument, operand_of(b, argument_at)))
            return false;
    return true;
}

/* Which operand of a comparison can be the key, or -1. */
static int key_operand(const Planning *p, const Expr *comparison)
{
    for (int i = 0; i < 2; i++) {
        Side key = side_of(p, operand_of(comparison, i));
        Side probe = side_of(p, operand_of(comparison, !i));
        if (key.has_member && !key.deeper && is_fixed(probe) && !has_varying(p, key))
            return i;
    }
    return -1;
}

static void add_key(Planning *p, Expr *key)
{
    PUSH(p->arena, p->plan.checks,
         (Check){key, p->plan.level, CHECK_KEY, .part = p->plan.key_count++});
}

static bool is_equality(Conjunct conjunct)
{
    return binary_of(conjunct.expr) == (conjunct.wanted ? BI_EQUAL : BI_NOT_EQUAL);
}

static bool add_equality(Planning *p, Conjunct conjunct)
{
    int side = is_equality(conjunct) ? key_operand(p, conjunct.expr) : -1;
    if (side < 0)
        return false;
    Expr *probe = operand_of(conjunct.expr, !side);
    if (!side_of(p, probe).has_others) {
        p->plan.has_constant_key = true;
        return false;
    }
    PUSH(p->arena, p->plan.checks, (Check){probe, NO_LEVEL, CHECK_KEY, .part = p->plan.key_count});
    add_key(p, operand_of(conjunct.expr, side));
    return true;
}

static bool add_bound(Planning *p, Conjunct conjunct)
{
    BuiltinId op = binary_of(conjunct.expr);
    bool is_less = op == BI_LESS_THAN || op == BI_AT_MOST;
    int side =
        is_less || op == BI_GREATER_THAN || op == BI_AT_LEAST ? key_operand(p, conjunct.expr) : -1;
    if (side < 0 || !side_of(p, operand_of(conjunct.expr, !side)).has_others)
        return false;
    Expr *key = operand_of(conjunct.expr, side);
    bool is_upper = (is_less == (side == 0)) == conjunct.wanted;
    if (p->bounded && (p->has_bound[is_upper] || !are_alike(key, p->bounded)))
        return false;
    if (!p->bounded)
        add_key(p, key);
    p->bounded = key;
    p->has_bound[is_upper] = true;
    p->plan.is_strict[is_upper] = (op == BI_LESS_THAN || op == BI_GREATER_THAN) == conjunct.wanted;
    PUSH(p->arena, p->plan.checks,
         (Check){operand_of(conjunct.expr, !side), NO_LEVEL, CHECK_KEY, .part = is_upper});
    return true;
}

/* Conjuncts */

typedef enum { TAKEN_NOT, TAKEN_AS_HARMLESS, TAKEN_AS_TEST, TAKEN_AS_KEY } Taken;

static Taken add_test(Planning *p, Conjunct conjunct, int level)
{
    PUSH(p->arena, p->plan.checks,
         (Check){conjunct.expr, level, conjunct.is_only_evaluated ? CHECK_LEAF : CHECK_TEST,
                 conjunct.wanted, .demand = DEMAND_BOOLEAN});
    if (conjunct.is_only_evaluated)
        return TAKEN_AS_HARMLESS;
    *(level == NO_LEVEL ? &p->plan.has_fixed_test : &p->plan.has_guard) = true;
    return TAKEN_AS_TEST;
}

static bool try_harmless(Planning *p, Expr *expr)
{
    Planning before = *p;
    if (is_harmless(p, expr, DEMAND_BOOLEAN, 0))
        return true;
    p->plan.checks.count = before.plan.checks.count;
    p->groups = before.groups;
    return false;
}

/* With a key to look up, a conjunct that would add captures is better left to the loop. */
static Taken take(Planning *p, Conjunct conjunct, bool seeks_key)
{
    Side side = side_of(p, conjunct.expr);
    if (!is_steady(p->plan.nest, &side.facts)) {
        refuse(p, conjunct.expr,
               side.facts.is_pure ? "reads what the loop changes, or binds what is read elsewhere"
                                  : "may have effects");
        return TAKEN_NOT;
    }
    if (seeks_key && !conjunct.is_only_evaluated &&
        (p->plan.seek == SEEK_EQUAL ? add_equality : add_bound)(p, conjunct))
        return TAKEN_AS_KEY;
    if (is_fixed(side))
        return add_test(p, conjunct, NO_LEVEL);
    bool can_guard = !side.deeper && !has_varying(p, side);
    if (can_guard && (!side.has_others || !seeks_key))
        return add_test(p, conjunct, p->plan.level);
    if (try_harmless(p, conjunct.expr))
        return TAKEN_AS_HARMLESS;
    if (can_guard)
        return add_test(p, conjunct, p->plan.level);
    refuse(p, conjunct.expr, "might fault for a member that would be passed over");
    return TAKEN_NOT;
}

/* The first value in a range is not that of the map's first pair. */
static Needs needs_of(const Plan *plan)
{
    const Nest *nest = plan->nest;
    if (!plan->is_exact || !nest->query->condition)
        return nest->changes.may_leave_early ? NEEDS_SOME : NEEDS_ALL;
    FOR_EACH (target, nest->levels[plan->level].targets)
        if (usage_of(nest->planner, target)->escapes)
            return plan->view == VIEW_RANGE ? NEEDS_SOME : NEEDS_FIRST;
    return NEEDS_ANY;
}

/* Takes as many conjuncts as are of use. False if none is. */
static bool take_conjuncts(Planning *p, Seek seek, bool seeks_key)
{
    const Nest *nest = p->plan.nest;
    Planning trying = *p, best = *p;
    trying.plan.seek = seek;
    trying.plan.checks.items = NULL;
    trying.plan.checks.capacity = 0;
    uint32_t used = 0;
    FOR_EACH (conjunct, nest->conjuncts) {
        Taken taken = take(&trying, conjunct, seeks_key);
        if (taken == TAKEN_NOT)
            break;
        trying.has_left |= taken == TAKEN_AS_HARMLESS && !conjunct.is_only_evaluated;
        /* After a key, a guard would be evaluated for members that never get to it. */
        if (taken == TAKEN_AS_KEY || (taken == TAKEN_AS_TEST && !seeks_key)) {
            best = trying;
            used = conjunct_at + 1;
        }
    }
    bool is_exact = used == nest->conjuncts.count && nest->has_all_conjuncts && !best.has_left &&
                    p->plan.level == nest->level_count - 1 &&
                    nest->levels[p->plan.level].iterator->kind != ITERATE_IMAGES;
    if (seek == SEEK_LEAST || seek == SEEK_GREATEST ? !is_exact : !used) {
        p->plan.refusal = trying.plan.refusal;
        p->plan.refused = trying.plan.refused;
        return false;
    }
    *p = best;
    p->plan.seek = seek;
    p->plan.refusal = NULL;
    p->plan.is_exact = is_exact;
    p->plan.needs = needs_of(&p->plan);
    return true;
}

/* `min/ [e : x in s | guards]` needs only the members where e is least. */
static bool take_extreme(Planning *p)
{
    const Query *query = p->plan.nest->query;
    const Loop *loop = query->loop;
    if (!query->extreme || p->plan.nest->level_count != 1 || loop->doing.count ||
        loop->while_test || loop->step.count || loop->until_test)
        return false;
    Side side = side_of(p, query->element);
    if (!is_steady(p->plan.nest, &side.facts) || !side.has_member || has_varying(p, side) ||
        !take_conjuncts(p, query->extreme == BI_MIN ? SEEK_LEAST : SEEK_GREATEST, false))
        return false;
    add_key(p, query->element);
    return true;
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
        if (!plan_deeper_level(p, level))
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

/* Is it a literal or a constant of at most two digits? */
static bool is_tiny(const Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE && expr->variable->literal)
        expr = expr->variable->literal;
    return expr->kind == EXPR_INTEGER && expr->text.length <= 2;
}

static bool choose_source(Planning *p)
{
    Plan *plan = &p->plan;
    const Iterator *iterator = iterator_of(plan);
    Expr *source = iterator->collection;
    if (iterator->kind != ITERATE_MEMBERS) {
        plan->view = iterator->kind == ITERATE_ENTRIES ? VIEW_ENTRIES : VIEW_DOMAIN;
    } else if (source->kind == EXPR_RANGE) {
        plan->view = VIEW_INTEGERS;
        if (is_tiny(source->range.first) && is_tiny(source->range.last))
            return refuse(p, source, "is short");
        return (!source->range.second && !source->range.descends) ||
               refuse(p, source, "does not rise by one");
    } else if (is_unary(source, BI_DOMAIN) || is_unary(source, BI_RANGE)) {
        plan->view = is_unary(source, BI_DOMAIN) ? VIEW_DOMAIN : VIEW_RANGE;
        source = operand_of(source, 0);
    }
    plan->source = source;
    if (iterator->kind == ITERATE_IMAGES && source->kind != EXPR_VARIABLE)
        return refuse(p, source, "is not a variable");
    return lasting_root(source) ||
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
    if (root->owner)
        FOR_EACH (parameter, root->owner->parameters)
            if (parameter.variable == root)
                return true;
    return !root->owner;
}

static bool take_best(Planning *p)
{
    if (take_conjuncts(p, SEEK_EQUAL, true))
        return true;
    Planning first = *p;
    if (take_conjuncts(p, SEEK_BETWEEN, true))
        return true;
    if (is_asked_again(p) && take_extreme(p))
        return true;
    *p = first;
    if (is_asked_again(p) && take_conjuncts(p, SEEK_EQUAL, false) && p->plan.has_guard)
        return true;
    *p = first;
    return refuse(p, NULL, "no condition fixes or bounds a function of the member");
}

/* What the runtime is told */

static bool is_variable(const Expr *expr, const Expr *target)
{
    return target && expr->kind == EXPR_VARIABLE && target->kind == EXPR_VARIABLE &&
           expr->variable == target->variable;
}

/* A pair must be sure to fit the target. */
static bool is_first_of(const Expr *key, const Expr *target)
{
    if (target->kind == EXPR_TUPLE)
        return target->list.items.count == 2 && is_variable(key, target->list.items.items[0]) &&
               is_plain_target(target->list.items.items[1]);
    return (binary_of(key) == BI_APPLY || binary_of(key) == BI_CLASSIC_APPLY) &&
           is_variable(operand_of(key, 0), target) && is_positive_literal(operand_of(key, 1)) &&
           operand_of(key, 1)->text.length == 1 && operand_of(key, 1)->text.bytes[0] == '1';
}

/* The key must be all that there is to evaluate for a member. */
static OwnKey own_key_of(const Plan *plan)
{
    const Iterator *iterator = iterator_of(plan);
    const Expr *key = NULL;
    FOR_EACH (check, plan->checks) {
        if (check.level != NO_LEVEL && (key || check.kind != CHECK_KEY))
            return OWN_NONE;
        key = check.level == NO_LEVEL ? key : check.expr;
    }
    if (!key || plan->level != plan->nest->level_count - 1 || plan->seek > SEEK_BETWEEN ||
        plan->view == VIEW_RANGE || plan->view == VIEW_INTEGERS)
        return OWN_NONE;
    if (plan->view == VIEW_MEMBERS && is_variable(key, iterator->target))
        return OWN_MEMBER;
    bool is_first = plan->view == VIEW_MEMBERS
                        ? is_first_of(key, iterator->target)
                        : is_variable(key, iterator->key ? iterator->key : iterator->target) &&
                              is_plain_target(iterator->target);
    return is_first && plan->seek == SEEK_EQUAL ? OWN_FIRST : OWN_NONE;
}

/* A guess: it takes a few instructions, and no call. */
static bool is_light(const Expr *expr)
{
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return is_light(expr->pair.left) && is_light(expr->pair.right);
    if (expr->kind != EXPR_BUILTIN)
        return expr->kind != EXPR_CALL && expr->kind != EXPR_FORMER && expr->kind != EXPR_FOLD &&
               expr->kind != EXPR_QUANTIFIER && expr->kind != EXPR_SET;
    FOR_EACH (operand, expr->call.arguments)
        if (!is_light(operand))
            return false;
    BuiltinId op = expr->call.builtin;
    return op != BI_RANGE && op != BI_SLICE && op != BI_CLASSIC_SLICE &&
           builtins[op].result != TY_STRING;
}

/* Filing a member costs its key and a constant, and a scan costs just the key. */
static unsigned weight_of(const Plan *plan)
{
    enum { OF_LIGHT_KEY = 8, OF_HEAVY_KEY = 2 };
    FOR_EACH (check, plan->checks)
        if (check.level == plan->level && !is_light(check.expr))
            return OF_HEAVY_KEY;
    return OF_LIGHT_KEY;
}

/* The rounds of such a search leave no trace, so it can be tried on the first few candidates, and
 * begun again on more. */
static bool can_repeat_search(const Plan *plan)
{
    const Nest *nest = plan->nest;
    const Loop *loop = nest->query->loop;
    if (plan->needs != NEEDS_SOME || !nest->query->condition || !nest->has_all_conjuncts ||
        loop->doing.count || loop->step.count || loop->while_test || loop->until_test ||
        plan->view == VIEW_RANGE || plan->view == VIEW_INTEGERS ||
        nest->levels[plan->level].iterator->kind == ITERATE_IMAGES)
        return false;
    FOR_EACH (conjunct, nest->conjuncts) {
        Facts facts = facts_of(nest->planner, conjunct.expr);
        if (!is_steady(nest, &facts))
            return false;
    }
    return true;
}

/* Every member that is picked must give one element, which is not om, and do nothing else. In a
 * set, those of different members must differ. */
static Counting counting_of(const Plan *plan)
{
    const Query *query = plan->nest->query;
    const Loop *loop = query->loop;
    if (!query->counting || !plan->is_exact || plan->nest->level_count != 1 || loop->doing.count ||
        loop->step.count || loop->while_test || loop->until_test ||
        (plan->view != VIEW_MEMBERS && plan->view != VIEW_INTEGERS))
        return COUNTS_NOT;
    const Expr *element = query->element;
    bool is_sure = element->kind == EXPR_INTEGER || element->kind == EXPR_TUPLE;
    if (element->kind == EXPR_TUPLE)
        FOR_EACH (item, element->list.items)
            is_sure &= item->kind == EXPR_VARIABLE;
    return is_variable(element, plan->nest->levels[0].iterator->target) ||
                   (is_sure && query->counting == COUNTS_MEMBERS)
               ? query->counting
               : COUNTS_NOT;
}

Plan plan_level(const Nest *nest, int level, const Scope *around)
{
    Planning p = {{nest, .level = level}, around, .arena = nest->planner->arena};
    if (choose_source(&p) && take_best(&p) && plan_deeper_levels(&p)) {
        p.plan.own_key = own_key_of(&p.plan);
        p.plan.weight = weight_of(&p.plan);
        p.plan.counting = counting_of(&p.plan);
        p.plan.has_instalments = can_repeat_search(&p.plan);
    }
    return p.plan;
}

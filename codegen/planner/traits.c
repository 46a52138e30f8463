/* What the runtime is told of a plan beyond its keys: how much of an answer the loop needs, and
 * what filing costs. */
#include "codegen/planner/planning.h"

enum { OF_LIGHT_KEY = 8, OF_HEAVY_KEY = 2 }; /* weights */

static bool has_escaping_target(const Plan *plan)
{
    FOR_EACH (target, plan->nest->levels[plan->level].targets)
        if (usage_of(plan->nest->planner, target)->escapes)
            return true;
    return false;
}

/* The first value in a range is not that of the map's first pair. */
static Needs needs_of(const Plan *plan)
{
    if (plan->is_exact && plan->nest->query->wants == WANTS_ANY)
        return NEEDS_ANY;
    if (!plan->is_exact || !plan->nest->query->condition)
        return plan->nest->changes.may_leave_early ? NEEDS_SOME : NEEDS_ALL;
    if (!has_escaping_target(plan))
        return NEEDS_ANY;
    return plan->view == VIEW_RANGE ? NEEDS_SOME : NEEDS_FIRST;
}

static bool is_variable(const Expr *expr, const Expr *target)
{
    return target && expr->kind == EXPR_VARIABLE && target->kind == EXPR_VARIABLE &&
           expr->variable == target->variable;
}

/* Which item of the member the key is, from 1; or 0. Any tuple must fit the target. */
static unsigned item_of(const Expr *key, const Expr *target)
{
    if (target->kind != EXPR_TUPLE)
        return target->kind == EXPR_VARIABLE ? item_selected(key, target->variable) : 0;
    unsigned number = 0;
    FOR_EACH (item, target->list.items) {
        if (!is_plain_target(item))
            return 0;
        number = is_variable(key, item) ? item_at + 1 : number;
    }
    return number;
}

/* The key, if that is all that there is to evaluate for a member. */
static const Expr *sole_key(const Plan *plan)
{
    const Expr *key = NULL;
    FOR_EACH (check, plan->checks) {
        if (check.level != NO_LEVEL && (key || check.kind < CHECK_KEY))
            return NULL;
        key = check.level == NO_LEVEL ? key : check.expr;
    }
    return key;
}

static unsigned key_item_of(const Plan *plan)
{
    for (int level = plan->level + 1; level < plan->nest->level_count; level++)
        if (plan->deeper[level].when == TRY_EACH_MEMBER)
            return 0;
    const Expr *key = sole_key(plan);
    bool is_plain = key && plan->seek == SEEK_EQUAL && plan->view == VIEW_MEMBERS;
    unsigned number = is_plain ? item_of(key, iterator_of(plan)->target) : 0;
    return number <= UINT8_MAX ? number : 0;
}

static OwnKey own_key_of(const Plan *plan)
{
    const Iterator *iterator = iterator_of(plan);
    const Expr *key = sole_key(plan);
    if (!key || plan->slice || plan->is_by_place || plan->level != plan->nest->level_count - 1 ||
        (plan->seek != SEEK_EQUAL && plan->seek != SEEK_BETWEEN) || plan->view == VIEW_RANGE ||
        plan->view == VIEW_INTEGERS)
        return OWN_NONE;
    if (plan->view == VIEW_MEMBERS && is_variable(key, iterator->target))
        return OWN_MEMBER;
    bool is_first =
        plan->view == VIEW_MEMBERS
            ? item_of(key, iterator->target) == 1 &&
                  (is_plain_target(iterator->target) || iterator->target->list.items.count == 2)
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
    bool may_copy_many =
        plan->needs == NEEDS_SOME || (plan->seek == SEEK_EQUAL && plan->part_count);
    if (!may_copy_many || !nest->query->condition || !nest->has_all_conjuncts ||
        !has_only_iterators(loop) || plan->view == VIEW_RANGE || plan->view == VIEW_INTEGERS ||
        nest->levels[plan->level].iterator->kind == ITERATE_IMAGES)
        return false;
    FOR_EACH (conjunct, nest->conjuncts) {
        Facts facts = facts_of(nest->planner, conjunct.expr);
        if (!is_steady(nest, &facts))
            return false;
    }
    return true;
}

/* The variable that a map's key is stored in, or NULL. */
static const Expr *key_target(const Plan *plan)
{
    const Iterator *iterator = iterator_of(plan);
    const Expr *target = iterator->target;
    if (plan->view != VIEW_MEMBERS)
        return plan->view == VIEW_RANGE ? NULL : iterator->key ? iterator->key : target;
    return target->kind == EXPR_TUPLE && target->list.items.count ? target->list.items.items[0]
                                                                  : NULL;
}

/* Every member that is picked must give one element, which is not om, and do nothing else. In a
 * set, those of different members must differ. */
Counting counting_of(const Plan *plan)
{
    const Query *query = plan->nest->query;
    if (!query->counting || !plan->is_exact || plan->nest->level_count != 1 ||
        !has_only_iterators(query->loop))
        return COUNTS_NOT;
    const Expr *element = query->element;
    bool is_sure = element->kind == EXPR_INTEGER || element->kind == EXPR_TUPLE;
    bool has_key = is_variable(element, key_target(plan));
    is_sure |= has_key;
    if (element->kind == EXPR_TUPLE)
        FOR_EACH (item, element->list.items) {
            is_sure &= item->kind == EXPR_VARIABLE;
            has_key |= is_variable(item, key_target(plan));
        }
    if ((plan->view == VIEW_MEMBERS || plan->view == VIEW_INTEGERS) &&
        (is_variable(element, iterator_of(plan)->target) ||
         (is_sure && query->counting == COUNTS_MEMBERS && !is_variable(element, key_target(plan)))))
        return query->counting;
    return is_sure && has_key && plan->view != VIEW_INTEGERS ? COUNTS_KEYS : COUNTS_NOT;
}

static Pace pace_of(const Plan *plan)
{
    if (plan->nest->query->is_algebra)
        return PACE_OF_ALGEBRA;
    bool has_items = plan->slice || plan->view == VIEW_INTEGERS;
    return plan->is_by_place && has_items && plan->weight == OF_LIGHT_KEY ? PACE_OF_ITEMS
                                                                          : PACE_USUAL;
}

void describe_plan(Plan *plan)
{
    plan->needs = needs_of(plan);
    plan->own_key = own_key_of(plan);
    plan->key_item = key_item_of(plan);
    plan->weight = weight_of(plan);
    plan->pace = pace_of(plan);
    plan->counting = counting_of(plan);
    plan->has_instalments = can_repeat_search(plan);
    plan->may_reorder = plan->has_instalments && plan->is_whole && !has_escaping_target(plan);
}

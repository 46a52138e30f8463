/* Plans whose feeder runs a query that the planner has made up: of the deeper iterators, or of a
 * relation that the condition searches. Loops keep their order, so this is how a later relation
 * narrows an earlier iterator. */
#include "codegen/planner/planning.h"
#include "frontend/core/ast_build.h"

static Expr *conjoined(const Planning *p, Expr *tests, Expr *test, bool wanted)
{
    test = wanted ? test : ast_unary(p->arena, test->span, BI_NOT, test);
    return tests ? ast_pair(p->arena, EXPR_AND, test->span, tests, test) : test;
}

/* Their iterators, or NULL if one is not steady. */
static Loop *deeper_loop(const Planning *p)
{
    const Nest *nest = p->plan.nest;
    Loop *loop = NEW(p->arena, Loop);
    for (int level = p->plan.level + 1; level < nest->level_count; level++) {
        Side side = side_of(p, nest->levels[level].iterator->collection);
        if (!is_steady(nest, &side.facts))
            return NULL;
        PUSH(p->arena, loop->iterators, *nest->levels[level].iterator);
    }
    return loop->iterators.count ? loop : NULL;
}

bool take_deeper_as_screen(Planning *p)
{
    const Nest *nest = p->plan.nest;
    bool restarts = p->around && !p->around->nest->query->loop->iterators.count;
    Loop *loop = restarts && !p->plan.level && !nest->query->body.count ? deeper_loop(p) : NULL;
    if (!loop || !nest->conjuncts.count)
        return false;
    Expr *search = ast_expr(p->arena, EXPR_QUANTIFIER, loop->iterators.items[0].span);
    search->quantifier.which = QUANTIFY_EXISTS;
    search->quantifier.loop = loop;
    FOR_EACH (conjunct, nest->conjuncts) {
        Side side = side_of(p, conjunct.expr);
        if (conjunct.is_only_evaluated || !is_steady(nest, &side.facts))
            return false;
        search->quantifier.condition =
            conjoined(p, search->quantifier.condition, conjunct.expr, conjunct.wanted);
    }
    Side side = side_of(p, search);
    if (!side.facts.is_pure || has_varying(p, side))
        return false;
    PUSH(p->arena, p->plan.checks, (Check){search, 0, CHECK_TEST, .wanted = true});
    p->aims = AIM_SCREENS;
    return p->plan.runs_deeper = p->plan.has_screen = true;
}

/* A tuple would lose the oms at its end, and it does no harm to find a 0 as well. */
static Expr *without_om(const Planning *p, Expr *expr)
{
    return ast_pair(p->arena, EXPR_DEFAULT, expr->span, expr, ast_integer(p->arena, expr->span, 0));
}

static Expr *list_of(const Planning *p, Expr *element, Loop *loop)
{
    Expr *former = ast_expr(p->arena, EXPR_FORMER, element->span);
    former->former.element = without_om(p, element);
    former->former.loop = loop;
    return former;
}

static void add_listed_part(Planning *p, Expr *key, Expr *list)
{
    p->plan.spread_probes |= 1U << p->plan.part_count;
    p->plan.has_listed_probes = true;
    add_part(p, without_om(p, key), list);
}

/* The part of the condition that has been taken. */
typedef struct {
    Expr *key, *partner; /* of the equality between the member and the deeper elements */
    Expr *filter;        /* of those */
    bool is_narrowed;    /* by an equality with something that changes */
} Link;

/* The partner must be evaluated wherever the loop would have, not only for what passes. */
static bool take_link(const Planning *p, Link *link, Conjunct conjunct)
{
    for (int i = 0; i < 2 && !link->key && is_equality(conjunct); i++) {
        Expr *key = operand_of(conjunct.expr, i), *partner = operand_of(conjunct.expr, !i);
        Side side = side_of(p, partner);
        if (!can_be_key(p, key) || side.has_member || !side.deeper)
            continue;
        link->key = key;
        link->partner = partner;
        Expr *evaluated = ast_unary(p->arena, partner->span, BI_IS_OM, without_om(p, partner));
        if (partner->kind != EXPR_VARIABLE)
            link->filter = conjoined(p, link->filter, evaluated, false);
        return true;
    }
    return false;
}

static bool narrows_deeper(const Planning *p, Conjunct conjunct)
{
    for (int i = 0; i < 2 && is_equality(conjunct); i++) {
        Side side = side_of(p, operand_of(conjunct.expr, i));
        if (is_fixed(side) && is_changing(p, side) &&
            side_of(p, operand_of(conjunct.expr, !i)).deeper)
            return true;
    }
    return false;
}

static bool take_for_join(Planning *p, Link *link, Conjunct conjunct)
{
    Side side = side_of(p, conjunct.expr);
    if (conjunct.is_only_evaluated || !is_steady(p->plan.nest, &side.facts))
        return false;
    if (!side.has_member) {
        link->filter = conjoined(p, link->filter, conjunct.expr, conjunct.wanted);
        link->is_narrowed |= narrows_deeper(p, conjunct);
        return true;
    }
    if (!can_be_key(p, conjunct.expr))
        return take_link(p, link, conjunct);
    PUSH(p->arena, p->plan.checks,
         (Check){conjunct.expr, p->plan.level, CHECK_TEST, .wanted = conjunct.wanted});
    return p->plan.has_screen = true;
}

bool take_join_by_deeper(Planning *p)
{
    Loop *loop = deeper_loop(p);
    Link link = {0};
    FOR_EACH (conjunct, p->plan.nest->conjuncts)
        if (!loop || (link.key && link.is_narrowed) || !take_for_join(p, &link, conjunct))
            break;
    if (!link.key || !link.is_narrowed)
        return false;
    loop->filter = link.filter;
    Expr *partners = list_of(p, link.partner, loop);
    Side side = side_of(p, partners);
    if (!side.facts.is_pure || !is_fixed(side))
        return false;
    add_listed_part(p, link.key, partners);
    p->aims = AIM_ALTERNATIVES;
    p->plan.seek = SEEK_ANY;
    return p->plan.runs_deeper = true;
}

/* Which item of a tuple is a key, if the others are fixed and one of them changes; else -1. */
static int key_item(const Planning *p, const Expr *tuple)
{
    int key = -1;
    bool has_changing = false;
    FOR_EACH (item, tuple->list.items) {
        Side side = side_of(p, item);
        if (is_fixed(side))
            has_changing |= is_changing(p, side);
        else if (key < 0 && can_be_key(p, item))
            key = (int)item_at;
        else
            return -1;
    }
    return has_changing ? key : -1;
}

static Expr *item_of(const Planning *p, Expr *tuple, uint32_t offset)
{
    return ast_binary(p->arena, tuple->span, BI_APPLY, tuple,
                      ast_integer(p->arena, tuple->span, offset + 1));
}

/* Adds the test for the members that have the tuple's other items, and gives their key. */
static Expr *match_tuple(Planning *p, const Expr *tuple, int key, Expr *member, Loop *loop)
{
    Span span = tuple->span;
    FOR_EACH (item, tuple->list.items) {
        if ((int)item_at == key)
            continue;
        Expr *test = ast_binary(p->arena, span, BI_EQUAL, item_of(p, member, item_at), item);
        loop->filter = conjoined(p, loop->filter, test, true);
        /* A set finds a NaN, and `=` does not. */
        PUSH(p->arena, p->plan.checks,
             (Check){ast_binary(p->arena, span, BI_EQUAL, item, item), NO_LEVEL,
                     .demand = DEMAND_TRUE});
    }
    return item_of(p, member, (uint32_t)key);
}

/* Likewise for `{x, y}`, whose two may be the same. Neither may be om. */
static Expr *match_pair_set(Planning *p, const Expr *set, int key, Expr *member, Loop *loop)
{
    Span span = set->span;
    Expr *other = set->list.items.items[!key];
    FOR_EACH (item, set->list.items)
        PUSH(p->arena, p->plan.checks,
             (Check){ast_unary(p->arena, span, BI_NOT, ast_unary(p->arena, span, BI_IS_OM, item)),
                     item == other ? NO_LEVEL : p->plan.level, .demand = DEMAND_TRUE});
    loop->filter = ast_binary(p->arena, span, BI_MEMBER, other, member);
    Expr *rest = ast_binary(p->arena, span, BI_LESS, member, other);
    return ast_pair(p->arena, EXPR_DEFAULT, span, ast_unary(p->arena, span, BI_ARB, rest), other);
}

bool add_related(Planning *p, Expr *tuple, Expr *relation)
{
    Side side = side_of(p, relation);
    bool is_set = tuple->kind == EXPR_SET && tuple->list.items.count == 2;
    int key = is_set || tuple->kind == EXPR_TUPLE ? key_item(p, tuple) : -1;
    if (key < 0 || relation->kind != EXPR_VARIABLE || !is_fixed(side) || has_varying(p, side) ||
        is_always_short(p->plan.nest->planner, relation) || p->plan.part_count == ALTERNATIVES_MAX)
        return false;
    Span span = tuple->span;
    Expr *member = ast_read(p->arena, span, p->plan.nest->planner->own_variable);
    Loop *loop = NEW(p->arena, Loop);
    PUSH(p->arena, loop->iterators, (Iterator){ITERATE_MEMBERS, member, NULL, relation, span});
    Expr *partner = (is_set ? match_pair_set : match_tuple)(p, tuple, key, member, loop);
    PUSH(p->arena, p->plan.checks, (Check){relation, NO_LEVEL, .demand = DEMAND_AFFORDABLE});
    add_listed_part(p, tuple->list.items.items[key], list_of(p, partner, loop));
    return true;
}

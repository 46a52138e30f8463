/* Conjuncts that an index decides: equalities, alternatives of them, and bounds. */
#include "codegen/planner/planning.h"
#include "frontend/core/ast_build.h"

bool can_be_key(const Planning *p, const Expr *expr)
{
    Side side = side_of(p, expr);
    return side.has_member && !side.deeper && !has_varying(p, side);
}

/* Which operand of a comparison can be the key, or -1. */
static int key_operand(const Planning *p, const Expr *comparison)
{
    for (int i = 0; i < 2; i++)
        if (can_be_key(p, operand_of(comparison, i)) &&
            is_fixed(side_of(p, operand_of(comparison, !i))))
            return i;
    return -1;
}

/* Where no loop is in sight, a routine's own variables are taken to differ from call to call. */
static bool reads_locals(const Planning *p, Side side)
{
    FOR_EACH (variable, side.facts.reads)
        if (!p->around && variable->owner)
            return true;
    return false;
}

bool is_changing(const Planning *p, Side side)
{
    return has_varying(p, side) || reads_locals(p, side);
}

/* Sums */

/* A comparison, with all its terms on one side. */
typedef struct {
    Expr *key;
    bool is_key_negative;
    TermList terms; /* the others, which are fixed */
    bool has_changing;
} Sum;

bool changes(const Planning *p, Side side)
{
    FOR_EACH (variable, side.facts.reads)
        if (p->around && writes_within(p->around, variable))
            return true;
    return reads_locals(p, side);
}

static bool add_terms(const Planning *p, Sum *sum, Expr *expr, bool is_negative, bool is_by_key)
{
    if (is_likely_set(p->plan.nest->planner, expr))
        return false;
    Side side = side_of(p, expr);
    if (is_fixed(side)) {
        sum->has_changing |= is_by_key && changes(p, side);
        PUSH(p->arena, sum->terms, (Term){expr, is_negative});
        return sum->terms.count <= TERMS_MAX;
    }
    BuiltinId op = binary_of(expr);
    if ((op == BI_ADD || op == BI_SUBTRACT) &&
        (is_fixed(side_of(p, operand_of(expr, 0))) || is_fixed(side_of(p, operand_of(expr, 1)))))
        return add_terms(p, sum, operand_of(expr, 0), is_negative, true) &&
               add_terms(p, sum, operand_of(expr, 1), is_negative != (op == BI_SUBTRACT), true);
    if (sum->key || !can_be_key(p, expr))
        return false;
    sum->key = expr;
    sum->is_key_negative = is_negative;
    return true;
}

/* For `left - right`, where the key has a term beside it that an index could not depend on. */
static bool solve(const Planning *p, Sum *sum, Expr *left, bool is_left_negative, Expr *right)
{
    *sum = (Sum){0};
    return add_terms(p, sum, left, is_left_negative, false) &&
           add_terms(p, sum, right, true, false) && sum->key && sum->has_changing;
}

/* Equalities */

void add_part(Planning *p, Expr *key, Expr *probe)
{
    uint32_t part = p->plan.part_count++;
    PUSH(p->arena, p->plan.checks, (Check){probe, NO_LEVEL, CHECK_KEY, .part = part});
    PUSH(p->arena, p->plan.checks, (Check){key, p->plan.level, CHECK_KEY, .part = part});
}

static bool add_equality(Planning *p, Conjunct conjunct)
{
    int side = is_equality(conjunct) ? key_operand(p, conjunct.expr) : -1;
    if (side < 0)
        return false;
    Expr *key = operand_of(conjunct.expr, side), *probe = operand_of(conjunct.expr, !side);
    Sum sum;
    if (solve(p, &sum, key, false, probe))
        return false;
    if (!side_of(p, probe).has_others) {
        p->plan.has_constant_key = true;
        return false;
    }
    add_part(p, key, probe);
    return true;
}

/* Alternatives */

static bool is_membership(Conjunct conjunct)
{
    return binary_of(conjunct.expr) == (conjunct.wanted ? BI_MEMBER : BI_NOT_MEMBER);
}

/* The classic `x in f{y}` is one step. */
static Expr *with_image_spelled_out(const Planning *p, Expr *test)
{
    if (test->kind != EXPR_BUILTIN || test->call.builtin != BI_CLASSIC_IN_IMAGE ||
        test->call.arguments.count != 3)
        return test;
    return ast_binary(p->arena, test->span, BI_MEMBER, operand_of(test, 0),
                      ast_binary(p->arena, test->span, BI_CLASSIC_IMAGE, operand_of(test, 1),
                                 operand_of(test, 2)));
}

/* A search of a container that lasts is better as a screen, whose index follows its changes. */
static bool add_alternative(Planning *p, Conjunct test, bool *has_changing)
{
    test.expr = with_image_spelled_out(p, test.expr);
    bool is_search = is_membership(test);
    if (is_search && add_related(p, operand_of(test.expr, 0), operand_of(test.expr, 1)))
        return *has_changing = true;
    int side = is_search || is_equality(test) ? key_operand(p, test.expr) : -1;
    if (side < 0 || p->plan.part_count == ALTERNATIVES_MAX ||
        (is_search && operand_of(test.expr, 1)->kind == EXPR_RANGE))
        return false;
    Expr *probe = operand_of(test.expr, !side);
    Side fixed = side_of(p, probe);
    if (is_search)
        *(side ? &p->plan.spread_keys : &p->plan.spread_probes) |= 1U << p->plan.part_count;
    *has_changing |= is_search && !side ? is_changing(p, fixed) : fixed.has_others;
    add_part(p, operand_of(test.expr, side), probe);
    return true;
}

/* `key * c /= {}`, of two sets. */
static bool add_overlap(Planning *p, const Expr *product, bool *has_changing)
{
    int side = key_operand(p, product);
    if (side < 0 || p->plan.part_count == ALTERNATIVES_MAX)
        return false;
    Expr *key = operand_of(product, side), *probe = operand_of(product, !side);
    Side fixed = side_of(p, probe);
    *has_changing |= is_changing(p, fixed);
    p->plan.spread_keys |= 1U << p->plan.part_count;
    p->plan.spread_probes |= 1U << p->plan.part_count;
    PUSH(p->arena, p->plan.checks, (Check){key, p->plan.level, .demand = DEMAND_SET});
    PUSH(p->arena, p->plan.checks, (Check){probe, NO_LEVEL, .demand = DEMAND_SET});
    add_part(p, key, probe);
    return true;
}

/* `c subset key` needs a key that has the rarest member of c, if there is one. */
static bool add_superset(Planning *p, const Expr *inclusion, bool *has_changing)
{
    int side = binary_of(inclusion) == BI_SUBSET;
    Expr *key = operand_of(inclusion, side), *part = operand_of(inclusion, !side);
    if (key_operand(p, inclusion) != side || p->plan.part_count == ALTERNATIVES_MAX)
        return false;
    *has_changing |= is_changing(p, side_of(p, part));
    Expr *member = ast_unary(p->arena, part->span, BI_ARB, part);
    Expr *is_empty = ast_unary(p->arena, part->span, BI_IS_OM, member);
    p->plan.spread_keys |= 1U << p->plan.part_count;
    PUSH(p->arena, p->plan.checks, (Check){key, p->plan.level, .demand = DEMAND_SET});
    PUSH(p->arena, p->plan.checks, (Check){part, NO_LEVEL, .demand = DEMAND_SET});
    PUSH(p->arena, p->plan.checks,
         (Check){ast_unary(p->arena, part->span, BI_NOT, is_empty), NO_LEVEL,
                 .demand = DEMAND_TRUE});
    p->plan.rarest_probes |= 1U << p->plan.part_count;
    add_part(p, key, part);
    return true;
}

static bool is_overlap(Conjunct test)
{
    return binary_of(test.expr) == (test.wanted ? BI_NOT_EQUAL : BI_EQUAL) &&
           binary_of(operand_of(test.expr, 0)) == BI_MULTIPLY &&
           operand_of(test.expr, 1)->kind == EXPR_SET &&
           !operand_of(test.expr, 1)->list.items.count;
}

/* An alternative fails, and evaluates nothing more, if its first conjunct does. */
static bool add_alternatives(Planning *p, Conjunct test, bool *has_changing)
{
    Expr *expr = test.expr;
    if (is_unary(expr, BI_NOT) || is_unary(expr, BI_CLASSIC_NOT) || is_unary(expr, BI_CONDITION))
        return add_alternatives(
            p,
            (Conjunct){operand_of(expr, 0), .wanted = test.wanted == is_unary(expr, BI_CONDITION)},
            has_changing);
    if (test.wanted && (binary_of(expr) == BI_SUBSET || binary_of(expr) == BI_INCS))
        return add_superset(p, expr, has_changing);
    if (is_overlap(test))
        return add_overlap(p, operand_of(expr, 0), has_changing);
    if (expr->kind != EXPR_AND && expr->kind != EXPR_OR)
        return add_alternative(p, test, has_changing);
    return add_alternatives(p, (Conjunct){expr->pair.left, .wanted = test.wanted}, has_changing) &&
           ((expr->kind == EXPR_AND) == test.wanted ||
            add_alternatives(p, (Conjunct){expr->pair.right, .wanted = test.wanted}, has_changing));
}

static bool add_choice(Planning *p, Conjunct conjunct)
{
    bool has_changing = false;
    p->has_left = true;
    return !p->plan.part_count && !is_equality(conjunct) &&
           add_alternatives(p, conjunct, &has_changing) && has_changing;
}

/* Bounds */

void add_ordered_key(Planning *p, Expr *key)
{
    if (!p->plan.is_ordered)
        PUSH(p->arena, p->plan.checks, (Check){key, p->plan.level, .kind = CHECK_ORDER});
    p->plan.is_ordered = true;
    p->ordered = key;
}

static bool add_bound(Planning *p, Expr *key, Check bound, bool is_upper, bool is_strict)
{
    if (p->plan.bound_count == BOUNDS_MAX || (p->ordered && !are_alike(key, p->ordered)))
        return false;
    add_ordered_key(p, key);
    bound.level = NO_LEVEL;
    bound.kind = CHECK_ORDER;
    bound.part = p->plan.bound_count++;
    p->plan.upper_bounds |= (unsigned)is_upper << bound.part;
    p->plan.strict_bounds |= (unsigned)is_strict << bound.part;
    PUSH(p->arena, p->plan.checks, bound);
    return true;
}

/* For `left - right` at most 0, or else at least 0. The bound leaves room for rounding, so the loop
 * has the last word. A number that fits a word or is real cannot make the sum fault. */
static bool add_solved_bound(Planning *p, Expr *left, bool is_left_negative, Expr *right,
                             bool is_at_most)
{
    Sum sum;
    if (!solve(p, &sum, left, is_left_negative, right))
        return false;
    for (uint32_t i = 0; i < sum.terms.count; i++)
        sum.terms.items[i].is_negative ^= !sum.is_key_negative;
    if (!p->plan.is_solved)
        PUSH(p->arena, p->plan.checks, (Check){sum.key, p->plan.level, .demand = DEMAND_NUMBER});
    p->has_left = p->plan.is_solved = true;
    return add_bound(p, sum.key, (Check){.terms = sum.terms}, is_at_most != sum.is_key_negative,
                     false);
}

static bool add_solved_at_most(Planning *p, Expr *lesser, Expr *greater)
{
    if (!is_unary(lesser, BI_ABS) || !is_fixed(side_of(p, greater)))
        return add_solved_bound(p, lesser, false, greater, true);
    return add_solved_bound(p, operand_of(lesser, 0), false, greater, true) &&
           add_solved_bound(p, operand_of(lesser, 0), true, greater, true);
}

static bool add_solved_equality(Planning *p, const Expr *equality)
{
    Expr *left = operand_of(equality, 0), *right = operand_of(equality, 1);
    if (is_unary(left, BI_ABS))
        return add_solved_at_most(p, left, right);
    p->plan.has_solved_equality = true;
    return add_solved_bound(p, left, false, right, true) &&
           add_solved_bound(p, left, false, right, false);
}

/* A real may lie between the ends and not be in the range. */
static bool add_range(Planning *p, Expr *key, const Expr *range)
{
    Side side = side_of(p, range);
    if (range->kind != EXPR_RANGE || range->range.second || range->range.descends ||
        !is_fixed(side) || !side.has_others || !can_be_key(p, key))
        return false;
    Expr *first = range->range.first, *last = range->range.last;
    PUSH(p->arena, p->plan.checks, (Check){first, NO_LEVEL, .demand = DEMAND_INTEGER});
    PUSH(p->arena, p->plan.checks, (Check){last, NO_LEVEL, .demand = DEMAND_INTEGER});
    p->has_left = true;
    return add_bound(p, key, (Check){.expr = first}, false, false) &&
           add_bound(p, key, (Check){.expr = last}, true, false);
}

static Expr *extreme_over(const Planning *p, Loop *loop, Expr *element, BuiltinId op)
{
    Expr *former = NEW(p->arena, Expr), *fold = NEW(p->arena, Expr);
    *former = (Expr){EXPR_FORMER, .span = element->span, .former = {element, .loop = loop}};
    *fold =
        (Expr){EXPR_FOLD, .span = element->span, .fold = {.op.builtin = op, .collection = former}};
    return fold;
}

/* `forall y in s | key <= e` needs a key of at most `min/ [e : y in s]`. If that is a number, so
 * is every e before it, and the search of s for a greater key cannot fault. */
static bool add_unbeaten(Planning *p, Conjunct conjunct)
{
    const Expr *all = conjunct.expr;
    Quantifier which = all->quantifier.which;
    Conjunct test = {all->quantifier.condition, .wanted = which == QUANTIFY_FORALL};
    while (is_unary(test.expr, BI_CONDITION))
        test.expr = operand_of(test.expr, 0);
    int lesser = lesser_operand(test);
    if (lesser < 0 || conjunct.wanted == (which == QUANTIFY_EXISTS))
        return false;
    int side = can_be_key(p, operand_of(test.expr, 1));
    Expr *key = operand_of(test.expr, side);
    Expr *bound = extreme_over(p, all->quantifier.loop, operand_of(test.expr, !side),
                               side == lesser ? BI_MIN : BI_MAX);
    Side fixed = side_of(p, bound);
    if (!can_be_key(p, key) || !fixed.facts.is_pure || !is_fixed(fixed))
        return false;
    VariableList reads = side_of(p, key).facts.reads;
    FOR_EACH (variable, fixed.facts.binds)
        if (variables_have(reads, variable))
            return false;
    PUSH(p->arena, p->plan.checks, (Check){key, p->plan.level, .demand = DEMAND_NUMBER});
    p->has_left = true;
    return add_bound(p, key, (Check){.expr = bound}, side == lesser, false);
}

/* In `low <= k and k <= high`, low is at least k less the greatest `high - low` of any member. That
 * takes a second index, so only the finer plan does it. */
static bool add_bound_by_width(Planning *p, Expr *other, Expr *bound, bool is_upper)
{
    const Plan *plan = &p->plan;
    unsigned all = (1U << plan->bound_count) - 1;
    if (!(p->aims & AIM_SCREENS) || p->is_reducing || !plan->bound_count ||
        plan->upper_bounds != (is_upper ? 0 : all))
        return false;
    Expr *key = (Expr *)p->ordered;
    Expr *width = ast_binary(p->arena, other->span, BI_SUBTRACT, is_upper ? key : other,
                             is_upper ? other : key);
    Loop *loop = NEW(p->arena, Loop);
    PUSH(p->arena, loop->iterators, *iterator_of(plan));
    Check widened = {0};
    PUSH(p->arena, widened.terms, (Term){bound, false});
    PUSH(p->arena, widened.terms, (Term){extreme_over(p, loop, width, BI_MAX), !is_upper});
    Side side = side_of(p, widened.terms.items[1].expr);
    if (!side.facts.is_pure || !is_fixed(side))
        return false;
    PUSH(p->arena, p->plan.checks, (Check){key, plan->level, .demand = DEMAND_NUMBER});
    PUSH(p->arena, p->plan.checks, (Check){other, plan->level, .demand = DEMAND_NUMBER});
    PUSH(p->arena, p->plan.checks, /* which a NaN is not */
         (Check){ast_binary(p->arena, other->span, BI_EQUAL, width, width), plan->level,
                 .demand = DEMAND_TRUE});
    p->has_left = p->plan.is_solved = true;
    return add_bound(p, key, widened, is_upper, false);
}

static bool add_comparison(Planning *p, Conjunct conjunct)
{
    if (conjunct.expr->kind == EXPR_QUANTIFIER)
        return add_unbeaten(p, conjunct);
    if (is_membership(conjunct))
        return add_range(p, operand_of(conjunct.expr, 0), operand_of(conjunct.expr, 1));
    if (is_equality(conjunct))
        return add_solved_equality(p, conjunct.expr);
    int lesser = lesser_operand(conjunct);
    if (lesser < 0)
        return false;
    Planning solving = *p;
    if (add_solved_at_most(&solving, operand_of(conjunct.expr, lesser),
                           operand_of(conjunct.expr, !lesser))) {
        *p = solving;
        return true;
    }
    int side = key_operand(p, conjunct.expr);
    if (side < 0 || !side_of(p, operand_of(conjunct.expr, !side)).has_others)
        return false;
    Expr *key = operand_of(conjunct.expr, side), *bound = operand_of(conjunct.expr, !side);
    return add_bound(p, key, (Check){.expr = bound}, side == lesser, is_strict(conjunct)) ||
           add_bound_by_width(p, key, bound, side == lesser);
}

static bool attempt(Planning *p, bool (*add)(Planning *p, Conjunct conjunct), Conjunct conjunct)
{
    Planning trying = *p;
    if (!add(&trying, conjunct))
        return false;
    *p = trying;
    return true;
}

bool add_key(Planning *p, Conjunct conjunct, uint32_t number)
{
    return (p->aims & AIM_EQUALITIES && add_equality(p, conjunct)) ||
           (p->aims & AIM_ALTERNATIVES && attempt(p, add_choice, conjunct)) ||
           (p->aims & AIM_BOUNDS && number >= p->first_bound &&
            attempt(p, add_comparison, conjunct));
}

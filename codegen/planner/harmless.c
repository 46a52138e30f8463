/* Conjuncts that are left to the loop, since they cannot fault if their leaves meet some demands.
 */
#include "codegen/planner/planning.h"

/* So that a product of small integers stays within the reals. */
enum { ARITHMETIC_DEPTH_MAX = 4 };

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
    if (p->groups + 1 < MEASURE_GROUP && are_harmless(p, expr, p->groups + 1, 0)) {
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

bool try_harmless(Planning *p, Conjunct conjunct)
{
    Planning before = *p;
    int demand = conjunct.is_only_evaluated ? conjunct.demand : DEMAND_BOOLEAN;
    if (is_harmless(p, conjunct.expr, demand, 0))
        return true;
    p->plan.checks.count = before.plan.checks.count;
    p->groups = before.groups;
    return false;
}

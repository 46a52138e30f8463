/* A contest is a loop that keeps the best member so far:
 *
 *   for v in s loop if best = om or d(v) < d(best) then best := v; end if; end loop;
 *
 * Only its last winning round leaves a trace, so it can be run on the members whose key is extreme.
 * That is valid if a winning round does nothing but store functions of its member in variables,
 * after which the incumbent is that member's key and the post is not vacant; and if nothing else
 * that a round works out reads those variables. `m min:= d(v)` is the simplest case, and `m +:=
 * d(v)` is found with it. */
#include "codegen/planner/speller.h"
#include "frontend/core/ast_build.h"

enum { STORES_MAX = 6 };

static bool is_steady_expr(const Speller *s, const Expr *expr)
{
    Facts facts = facts_of(s->nest->planner, expr);
    return is_steady(s->nest, &facts);
}

static bool is_stored_once(const Speller *s, const Expr *target)
{
    return target->kind == EXPR_VARIABLE && writes_to(&s->nest->changes, target->variable) == 1;
}

/* Then it has one value before the loop, which a feeder can work out. */
static bool reads_no_member(const Speller *s, const Expr *expr)
{
    Facts facts = facts_of(s->nest->planner, expr);
    return facts.is_pure && !facts.binds.count && !levels_read(s->nest, &facts);
}

static void add_evaluated(const Speller *s, Reduction *contest, Expr *expr, int demand)
{
    PUSH(s->arena, contest->evaluated,
         (Conjunct){expr, .is_only_evaluated = true, .demand = demand});
}

/* The variables become aliases of what a winning round stores in them. */
static bool take_store(Speller *s, Reduction *contest, const Stmt *stmt)
{
    if (!is_binding(stmt))
        return false;
    Expr *target = stmt->expr->assign.target, *value = spell_if_pure(s, stmt->expr->assign.value);
    bool is_pattern = target->kind == EXPR_TUPLE;
    if (is_pattern &&
        (value->kind != EXPR_TUPLE || value->list.items.count != target->list.items.count))
        return false;
    ExprList targets = is_pattern ? target->list.items : EXPRS(s->arena, target);
    FOR_EACH (variable, targets) {
        Expr *stored = is_pattern ? value->list.items.items[variable_at] : value;
        if (!is_stored_once(s, variable) || !is_steady_expr(s, stored))
            return false;
        PUSH(s->arena, s->aliases, (Alias){variable->variable, stored});
        add_evaluated(s, contest, stored, DEMAND_NOTHING);
    }
    return contest->evaluated.count <= STORES_MAX;
}

static Expr *without_condition(Expr *test)
{
    return is_unary(test, BI_CONDITION) ? without_condition(operand_of(test, 0)) : test;
}

static bool take_test(const Speller *s, Reduction *contest, Conjunct test)
{
    contest->test = test.expr;
    if (test.expr->kind == EXPR_OR && test.wanted) {
        contest->vacancy = test.expr->pair.left;
        test.expr = without_condition(test.expr->pair.right);
        Expr *after = spell_if_pure(s, contest->vacancy);
        if (!reads_no_member(s, contest->vacancy) || !is_steady_expr(s, after))
            return false;
        add_evaluated(s, contest, ast_unary(s->arena, after->span, BI_NOT, after), DEMAND_TRUE);
    }
    int lesser = lesser_operand(test);
    if (lesser < 0)
        return false;
    int side = !is_steady_expr(s, operand_of(test.expr, 0));
    contest->op = side == lesser ? BI_MIN : BI_MAX;
    contest->element = operand_of(test.expr, side);
    contest->initial = operand_of(test.expr, !side);
    contest->winner = is_strict(test) ? WINS_FIRST : WINS_LAST;
    return are_alike(contest->element, spell_if_pure(s, contest->initial));
}

static bool take_stores(Speller *s, Reduction *contest)
{
    FOR_EACH (stmt, s->rest)
        if (!take_store(s, contest, stmt))
            return false;
    FOR_EACH (conjunct, s->nest->conjuncts)
        if (!conjunct.is_only_evaluated && !is_steady_expr(s, conjunct.expr))
            return take_test(s, contest, conjunct);
    return false;
}

/* `m op:= e`, `m := m op e` or `m := e op m`. */
static bool take_update(const Speller *s, Reduction *contest)
{
    const Stmt *stmt = s->rest.items[0];
    if (s->rest.count > 1 || stmt->kind != STMT_EXPR || stmt->expr->kind != EXPR_ASSIGN)
        return false;
    Expr *target = stmt->expr->assign.target, *value = stmt->expr->assign.value;
    BuiltinId op = stmt->expr->assign.op.builtin;
    if (is_binding(stmt) && binary_of(value)) {
        int side = are_alike(operand_of(value, 1), target);
        op = are_alike(operand_of(value, side), target) ? binary_of(value) : BI_NONE;
        value = operand_of(value, !side);
    }
    *contest = (Reduction){op, spell_if_pure(s, value), .initial = target};
    return (op == BI_MIN || op == BI_MAX || (op == BI_ADD && !s->nest->query->loop->term.count)) &&
           is_stored_once(s, target);
}

void find_contest(Speller *s)
{
    Nest *nest = s->nest;
    Reduction contest = {0};
    if (!take_update(s, &contest)) {
        contest = (Reduction){0};
        if (!take_stores(s, &contest))
            return;
    }
    for (uint32_t i = nest->conjuncts.count; i && nest->conjuncts.items[i - 1].is_only_evaluated;
         i--)
        PUSH(s->arena, contest.evaluated, nest->conjuncts.items[i - 1]);
    if (reads_no_member(s, contest.initial))
        nest->reduction = contest;
}

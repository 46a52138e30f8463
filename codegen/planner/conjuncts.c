/* The tests that a round must pass before it does anything, however they are spelled: in a filter
 * or a quantifier, in the `if`s that begin a body, through variables of the round's own, or in a
 * routine that only returns an expression.
 *
 * The loop still runs as written. So a conjunct need only be true, false or faulty just when the
 * code that it stands for is. */
#include "codegen/planner/speller.h"
#include "frontend/core/ast_build.h"

enum { CALL_DEPTH_MAX = 2 };

/* Spelling out. Within a call, these give NULL for what the caller could not say. */

static Expr *spell_out(const Speller *s, Expr *expr);

static Expr *spell_variable(const Speller *s, Expr *expr)
{
    FOR_EACH (alias, s->aliases)
        if (alias.variable == expr->variable)
            return alias.value;
    return s->calls && expr->variable->owner && !expr->variable->literal ? NULL : expr;
}

static Expr *returned_by(Planner *planner, const Routine *routine)
{
    StmtList body = without_blocks(routine->body);
    if (body.count != 1 || body.items[0]->kind != STMT_RETURN || routine->is_variadic)
        return NULL;
    FOR_EACH (parameter, routine->parameters)
        if (parameter.mode != MODE_RD)
            return NULL;
    Expr *result = body.items[0]->expr;
    return result && facts_of(planner, result).is_pure ? result : NULL;
}

/* The arguments must be such that leaving one out hides no fault. A call that is not given a member
 * may be invariant, and must stay the very node that is remembered. */
static Expr *spell_call(const Speller *s, const Expr *call)
{
    const Routine *routine = call->call.routine;
    Expr *result = s->calls < CALL_DEPTH_MAX ? returned_by(s->nest->planner, routine) : NULL;
    if (!result || call->call.spreads)
        return NULL;
    Speller inside = {s->nest, s->arena, .calls = s->calls + 1};
    bool has_member = false;
    FOR_EACH (argument, call->call.arguments) {
        bool is_variable = argument->kind == EXPR_VARIABLE;
        if (!is_variable && argument->kind != EXPR_INTEGER && argument->kind != EXPR_STRING)
            return NULL;
        has_member |= is_variable && level_of(s->nest, argument->variable) != NO_LEVEL;
        PUSH(s->arena, inside.aliases,
             (Alias){routine->parameters.items[argument_at].variable, argument});
    }
    return has_member ? spell_out(&inside, result) : NULL;
}

typedef struct {
    bool has_changed, has_failed;
} Outcome;

static void spell_part(const Speller *s, Expr **part, Outcome *outcome)
{
    Expr *spelled = *part ? spell_out(s, *part) : NULL;
    outcome->has_changed |= spelled != *part;
    outcome->has_failed |= *part && !spelled;
    *part = spelled;
}

static void spell_parts(const Speller *s, ExprList *parts, Outcome *outcome)
{
    *parts = parts->count ? ast_exprs(s->arena, parts->items, parts->count) : *parts;
    for (uint32_t i = 0; i < parts->count; i++)
        spell_part(s, &parts->items[i], outcome);
}

static void note_failure(void *outcome, Expr *target)
{
    (void)target;
    ((Outcome *)outcome)->has_failed = true;
}

/* Other kinds keep their variables, and so make a conjunct that reads what the loop changes. */
static Outcome spell_children(const Speller *s, Expr *copy)
{
    Outcome outcome = {0};
    each_copied_back(copy, note_failure, &outcome);
    if (copy->kind == EXPR_BUILTIN || copy->kind == EXPR_CALL) {
        spell_parts(s, &copy->call.arguments, &outcome);
    } else if (copy->kind == EXPR_TUPLE || copy->kind == EXPR_SET) {
        spell_parts(s, &copy->list.items, &outcome);
    } else if (copy->kind == EXPR_AND || copy->kind == EXPR_OR || copy->kind == EXPR_DEFAULT) {
        spell_part(s, &copy->pair.left, &outcome);
        spell_part(s, &copy->pair.right, &outcome);
    } else if (copy->kind == EXPR_RANGE) {
        spell_part(s, &copy->range.first, &outcome);
        spell_part(s, &copy->range.second, &outcome);
        spell_part(s, &copy->range.last, &outcome);
    } else {
        outcome.has_failed = copy->kind < EXPR_OM || copy->kind > EXPR_STRING;
    }
    return outcome;
}

static Expr *spell_out(const Speller *s, Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE)
        return spell_variable(s, expr);
    Expr copy = *expr;
    Outcome outcome = spell_children(s, &copy);
    if (outcome.has_failed)
        return s->calls ? NULL : expr;
    Expr *result = copy.kind == EXPR_CALL ? spell_call(s, &copy) : NULL;
    if (!result && !outcome.has_changed)
        return expr;
    result = arena_copy(s->arena, result ? result : &copy, sizeof copy);
    result->span = expr->span;
    return result;
}

Expr *spell_if_pure(const Speller *s, Expr *expr)
{
    return s->nest->level_count && facts_of(s->nest->planner, expr).is_pure ? spell_out(s, expr)
                                                                            : expr;
}

/* Splitting */

static void add_conjunct(Nest *nest, Conjunct conjunct)
{
    if (nest->conjuncts.count < CONJUNCTS_MAX)
        PUSH(nest->planner->arena, nest->conjuncts, conjunct);
    else
        nest->has_all_conjuncts = false;
}

typedef enum { AS_BRANCH, AS_VALUE, AS_SPELLED } Standing;

static void split(Speller *s, Expr *expr, bool wanted, Standing standing);

/* A branch fails if any of its parts does, so the last stands for it. */
static void add_leaf(Speller *s, Expr *expr, bool wanted, Standing standing)
{
    Nest *nest = s->nest;
    Expr *spelled = standing == AS_SPELLED ? expr : spell_if_pure(s, expr);
    if (spelled == expr)
        add_conjunct(nest, (Conjunct){expr, .wanted = wanted});
    else
        split(s, spelled, wanted, AS_SPELLED);
    if (standing != AS_BRANCH || !nest->has_all_conjuncts)
        return;
    Conjunct *last = &nest->conjuncts.items[nest->conjuncts.count - 1];
    last->branch = expr;
    last->branch_goes_on_if = wanted;
}

/* `impl` evaluates both its sides. */
static void split(Speller *s, Expr *expr, bool wanted, Standing standing)
{
    Standing of_operand = standing == AS_BRANCH ? AS_VALUE : standing;
    if (expr->kind == (wanted ? EXPR_AND : EXPR_OR)) {
        split(s, expr->pair.left, wanted, standing);
        split(s, expr->pair.right, wanted, standing);
    } else if (is_unary(expr, BI_NOT) || is_unary(expr, BI_CLASSIC_NOT)) {
        split(s, operand_of(expr, 0), !wanted, of_operand);
    } else if (is_unary(expr, BI_CONDITION)) {
        split(s, operand_of(expr, 0), wanted, of_operand);
    } else if (binary_of(expr) == BI_IMPL && !wanted) {
        add_conjunct(s->nest, (Conjunct){spell_if_pure(s, operand_of(expr, 1)),
                                         .is_only_evaluated = true, .demand = DEMAND_BOOLEAN});
        split(s, operand_of(expr, 0), true, of_operand);
        split(s, operand_of(expr, 1), false, of_operand);
    } else {
        add_leaf(s, expr, wanted, standing);
    }
}

/* Bodies */

static bool add_alias(Speller *s, const Expr *target, Expr *value)
{
    if (target->kind == EXPR_SKIP)
        return true;
    PUSH(s->arena, s->aliases, (Alias){target->variable, value});
    return !usage_of(s->nest->planner, target->variable)->escapes &&
           writes_to(&s->nest->changes, target->variable) == 1;
}

static Expr *component(const Speller *s, Expr *tuple, uint32_t offset)
{
    return ast_binary(s->arena, tuple->span, BI_COMPONENT, tuple,
                      ast_integer(s->arena, tuple->span, offset + 1));
}

/* Nothing can tell that it was left out, unless it would have faulted. */
static bool see_through(Speller *s, const Expr *assignment)
{
    const Expr *target = assignment->assign.target;
    Expr *value = spell_if_pure(s, assignment->assign.value);
    bool is_pattern = target->kind == EXPR_TUPLE;
    add_conjunct(s->nest, (Conjunct){is_pattern ? component(s, value, 0) : value,
                                     .is_only_evaluated = true, .demand = DEMAND_NOTHING});
    if (!is_pattern)
        return add_alias(s, target, value);
    FOR_EACH (item, target->list.items)
        if (!add_alias(s, item, component(s, value, item_at)))
            return false;
    return true;
}

static bool only_ends_round(const Speller *s, StmtList statements, bool is_last)
{
    statements = without_blocks(statements);
    if (!statements.count)
        return is_last;
    return statements.items[0]->kind == STMT_CONTINUE &&
           statements.items[0]->target_loop == s->nest->query->loop;
}

static void add_body(Speller *s, StmtList body, bool ends_round);

/* Gives whether a round that passes goes on to the next statement, having done nothing. */
static bool add_choice(Speller *s, const Stmt *stmt, bool is_last)
{
    Arm arm = stmt->choice.arms.items[0];
    bool wanted = only_ends_round(s, stmt->choice.otherwise, is_last);
    if (!wanted && !only_ends_round(s, arm.body, is_last))
        return false;
    split(s, arm.condition, wanted, AS_BRANCH);
    StmtList taken = wanted ? arm.body : stmt->choice.otherwise;
    add_body(s, taken, is_last);
    return !taken.count;
}

static void add_body(Speller *s, StmtList body, bool ends_round)
{
    body = without_blocks(body);
    FOR_EACH (stmt, body) {
        bool is_choice = stmt->kind == STMT_IF && stmt->choice.arms.count == 1;
        uint32_t aliases = s->aliases.count, conjuncts = s->nest->conjuncts.count;
        if (s->nest->has_all_conjuncts &&
            (is_choice ? add_choice(s, stmt, ends_round && stmt_at + 1 == body.count)
                       : is_binding(stmt) && see_through(s, stmt->expr)))
            continue;
        if (ends_round && !is_choice) {
            s->aliases.count = aliases;
            s->nest->conjuncts.count = conjuncts;
            s->rest = (StmtList){.items = body.items + stmt_at, .count = body.count - stmt_at};
        }
        return;
    }
}

void find_conjuncts(Nest *nest)
{
    const Query *query = nest->query;
    Speller speller = {nest, .arena = nest->planner->arena};
    nest->has_all_conjuncts = true;
    if (query->loop->filter)
        split(&speller, query->loop->filter, true, AS_BRANCH);
    if (query->condition)
        split(&speller, query->condition, query->stops_at, AS_BRANCH);
    if (nest->level_count && has_only_iterators(query->loop) && !query->fold)
        add_body(&speller, query->body, true);
    if (speller.rest.count && nest->level_count == 1 && nest->has_all_conjuncts)
        find_contest(&speller);
    while (nest->conjuncts.count &&
           nest->conjuncts.items[nest->conjuncts.count - 1].is_only_evaluated)
        nest->conjuncts.count--;
}

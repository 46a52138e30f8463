/* Remembers a fold or count over a large group, such as `+/[pay : [d, pay] in staff | d = dept]`,
 * for each value of what is looked up.
 *
 * That is valid if it is pure, and the loop changes nothing that it reads other than in those
 * probes. Only numbers are kept, and only after a long walk, so the memo stays far smaller than the
 * work done. A map tells 1 from 1.0, as the fold may. */
#include "codegen/builder/query.h"

static const Loop *loop_of_classic_fold(StmtList statements)
{
    const Stmt *last = statements.count ? statements.items[statements.count - 1] : NULL;
    return last && last->kind == STMT_LOOP && last->loop.fold && last->loop.header->filter
               ? last->loop.header
               : NULL;
}

static const Loop *loop_of_aggregate(const Expr *expr)
{
    if (expr->kind == EXPR_BLOCK)
        return loop_of_classic_fold(expr->block.statements);
    const Expr *former = expr->kind == EXPR_FOLD   ? expr->fold.collection
                         : is_unary(expr, BI_SIZE) ? operand_of(expr, 0)
                                                   : NULL;
    return former && former->kind == EXPR_FORMER && former->former.loop->filter
               ? former->former.loop
               : NULL;
}

static bool is_probe(const Builder *b, const Expr *expr, VariableList bound)
{
    if (!can_guard(expr))
        return false;
    VariableList reads = facts_of(b->planner, expr).reads;
    FOR_EACH (variable, reads)
        if (variables_have(bound, variable))
            return false;
    return reads.count > 0;
}

static void list_probes(const Builder *b, Expr *test, VariableList bound, ExprList *probes)
{
    if (test->kind == EXPR_AND) {
        list_probes(b, test->pair.left, bound, probes);
        list_probes(b, test->pair.right, bound, probes);
    } else if (is_unary(test, BI_CONDITION)) {
        list_probes(b, operand_of(test, 0), bound, probes);
    } else if (binary_of(test) == BI_EQUAL) {
        FOR_EACH (operand, test->call.arguments)
            if (is_probe(b, operand, bound))
                PUSH(b->module->scratch, *probes, operand);
    }
}

static Inst *build_key(Builder *b, ExprList probes, Block *otherwise)
{
    Inst *key = build_guarded(
        b, probes.count > 1 ? &(Expr){EXPR_TUPLE, .list.items = probes} : probes.items[0],
        otherwise);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &key), false, otherwise);
    return key;
}

static Inst *read_memo(Builder *b, uint32_t memo)
{
    Inst *results = emit_get(b, memo);
    results->is_cache = true;
    return results;
}

static void recall(Builder *b, uint32_t memo, ExprList probes, uint32_t result, Block *known)
{
    Block *unknown = new_block(b);
    Inst *results = read_memo(b, memo);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &results), false, unknown);
    Inst *found = emit_builtin(b, BI_APPLY, 0, OPERANDS(results, build_key(b, probes, unknown)));
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &found), false, unknown);
    emit_set(b, result, found);
    ir_jump(b->block, known);
    b->block = unknown;
}

static void remember(Builder *b, uint32_t memo, ExprList probes, Inst *value, Block *after)
{
    Block *ready = new_block(b);
    b->is_cold = true;
    emit_require(b, emit_builtin(b, BI_IS_NUMERIC, 0, 1, &value), true, after);
    Inst *key = build_key(b, probes, after);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, OPERANDS(read_memo(b, memo))), true, ready);
    emit_set(b, memo, emit_word(b, SETL_EMPTY_SET));
    emit_enter(b, ready);
    emit_set(b, memo, emit_builtin(b, BI_STORE, 0, OPERANDS(read_memo(b, memo), key, value)));
    b->is_cold = false;
}

static Inst *build_remembered(Builder *b, const Expr *expr, const Scope *scope, ExprList probes)
{
    uint32_t memo = new_memo((const ScopeCode *)scope), result = add_variable(b, NULL);
    Block *after = new_block(b);
    recall(b, memo, probes, result, after);
    const Loop *outer = b->aggregated;
    uint32_t outer_flag = b->is_long, is_long = add_variable(b, emit_word(b, SETL_FALSE));
    b->aggregated = loop_of_aggregate(expr);
    b->is_long = is_long;
    Inst *value = build_expr(b, expr);
    b->aggregated = outer;
    b->is_long = outer_flag;
    emit_set(b, result, value);
    emit_require(b, emit_get(b, is_long), true, after);
    remember(b, memo, probes, value, after);
    emit_enter(b, after);
    return emit_get(b, result);
}

Inst *build_aggregate(Builder *b, const Expr *expr)
{
    const Loop *loop = b->scope && !b->is_metered ? loop_of_aggregate(expr) : NULL;
    if (!loop || loop == b->aggregated || !has_plans_to_spare(b))
        return NULL;
    Facts facts = facts_of(b->planner, expr);
    ExprList probes = {0};
    if (facts.is_pure)
        list_probes(b, loop->filter, facts.binds, &probes);
    const Scope *scope = probes.count ? scope_without(b->scope, expr, probes) : NULL;
    if (!scope)
        return NULL;
    note_rewrite_at(b->module, REWRITE_REMEMBER_GROUPS, expr->span);
    ir_remark(b->module, expr->span,
              "where this goes through many members, it is remembered for each value looked up");
    return build_remembered(b, expr, scope, probes);
}

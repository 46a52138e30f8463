/* Works out once what a loop would work out again and again.
 *
 * The expression stays where it is written, behind a test of a variable that is cleared before the
 * loop. So it is evaluated at first need, and faults when it would have. That is valid if it is
 * pure and the loop changes nothing that it reads. A result of om is simply not remembered. */
#include "codegen/builder/query.h"

const Scope *begin_scope(Builder *b, const Nest *nest, int level)
{
    ScopeCode *code = NEW(b->module->scratch, ScopeCode);
    *code = (ScopeCode){{nest, level, b->scope}, b, .preheader = b->block};
    emit_enter(b, new_block(b));
    return &code->scope;
}

uint32_t new_memo(const ScopeCode *code)
{
    Builder *b = code->builder;
    Inst *clear = ir_new_set(b->function, add_variable(b, NULL), emit_word(b, SETL_OM));
    return ir_insert_before(code->preheader->last, clear)->index;
}

uint32_t new_lasting_memo(const Builder *b)
{
    const Scope *scope = b->scope;
    while (scope->outer)
        scope = scope->outer;
    return new_memo((const ScopeCode *)scope);
}

/* A feeder starts from what the loop around it has worked out so far. */
static uint32_t memo_for(Builder *b, ScopeCode *code, const Expr *expr, bool is_shared)
{
    if (code->builder != b) {
        feeder_capture(b, expr, true);
        return feeder_memo(b, memo_for(b->feeder->outer, code, expr, true));
    }
    FOR_EACH (memo, code->shared)
        if (memo.expr == expr)
            return memo.variable;
    uint32_t variable = new_memo(code);
    if (is_shared)
        PUSH(b->module->scratch, code->shared, (Memo){expr, variable});
    return variable;
}

static const Scope *scope_for(const Builder *b, const Expr *expr, bool is_collection)
{
    if (!b->scope || expr == b->memoised || !is_costly(b->planner, expr, is_collection))
        return NULL;
    return scope_of_invariance(b->scope, expr);
}

static Inst *build_in_scope(Builder *b, const Expr *expr, const Scope *scope)
{
    if (!b->feeder) {
        note_rewrite_at(b->module, REWRITE_INVARIANT, expr->span);
        ir_remark(b->module, expr->span,
                  "this is the same in every round, so it is worked out once, when first needed");
    }
    uint32_t memo = memo_for(b, (ScopeCode *)scope, expr, false);
    Block *after = new_block(b);
    Inst *remembered = emit_get(b, memo);
    remembered->is_cache = true;
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &remembered), true, after);
    const Scope *innermost = b->scope;
    const Expr *memoised = b->memoised;
    b->scope = scope->outer;
    b->memoised = expr;
    emit_set(b, memo, build_expr(b, expr));
    b->scope = innermost;
    b->memoised = memoised;
    emit_enter(b, after);
    return emit_get(b, memo);
}

Inst *build_invariant(Builder *b, const Expr *expr)
{
    const Scope *scope = scope_for(b, expr, false);
    return scope ? build_in_scope(b, expr, scope) : build_aggregate(b, expr);
}

bool is_invariant_collection(const Builder *b, const Expr *expr)
{
    return scope_for(b, expr, true) != NULL;
}

bool is_worked_out_once(const Builder *b, const Expr *expr)
{
    const Scope *scope = scope_for(b, expr, true);
    return scope && !scope->outer && b->routine == b->module->program->main;
}

Inst *build_collection(Builder *b, const Expr *expr)
{
    const Scope *scope = scope_for(b, expr, true);
    if (scope)
        return build_in_scope(b, expr, scope);
    Inst *kept = build_kept_algebra(b, expr, b->loops && b->loops->is_search);
    return kept ? kept : build_expr(b, expr);
}

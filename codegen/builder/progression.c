/* The bounds and step of a range. */
#include "codegen/builder/builder.h"

enum { MAX_OFFSET_DIGITS = 9 };

/* An expression as `base + offset`, for a literal offset. The base may be NULL. */
typedef struct {
    const Expr *base;
    int64_t offset;
} Affine;

static bool is_small_literal(const Expr *expr, int64_t *n)
{
    if (expr->kind != EXPR_INTEGER || expr->text.length > MAX_OFFSET_DIGITS)
        return false;
    *n = 0;
    for (size_t i = 0; i < expr->text.length; i++)
        *n = *n * 10 + (expr->text.bytes[i] - '0');
    return true;
}

static Affine as_affine(const Expr *expr)
{
    int64_t n;
    if (is_small_literal(expr, &n))
        return (Affine){NULL, n};
    BuiltinId op = expr->kind == EXPR_BUILTIN ? expr->call.builtin : BI_NONE;
    if ((op != BI_ADD && op != BI_SUBTRACT) || !is_small_literal(expr->call.arguments.items[1], &n))
        return (Affine){expr, 0};
    Affine affine = as_affine(expr->call.arguments.items[0]);
    affine.offset += op == BI_ADD ? n : -n;
    return affine;
}

/* Are they the same computation, and one without effects? */
static bool have_same_value(const Expr *a, const Expr *b)
{
    int64_t m, n;
    if (!a || !b || a->kind != b->kind)
        return a == b;
    if (a->kind == EXPR_VARIABLE)
        return a->variable == b->variable;
    if (a->kind != EXPR_BUILTIN)
        return is_small_literal(a, &m) && is_small_literal(b, &n) && m == n;
    if (a->call.builtin != b->call.builtin || builtins[a->call.builtin].effects & FX_WRITES ||
        builtins[a->call.builtin].syntax == SYNTAX_PROC ||
        a->call.arguments.count != b->call.arguments.count)
        return false;
    FOR_EACH (argument, a->call.arguments)
        if (!have_same_value(argument, b->call.arguments.items[argument_at]))
            return false;
    return true;
}

/* In `[n, n - 1 .. 1]` the step is a constant, whatever n is. */
static Inst *build_step(Builder *b, const Expr *range, Inst *first, Inst *second)
{
    if (!second)
        return ir_small(b->module, range->range.descends ? -1 : 1);
    Affine from = as_affine(range->range.first), to = as_affine(range->range.second);
    if (!have_same_value(from.base, to.base))
        return emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(second, first));
    note_rewrite_at(b->module, REWRITE_CONSTANT_STEP, range->span);
    return ir_small(b->module, to.offset - from.offset);
}

static Inst *checked_bound(Builder *b, const Expr *range, const Expr *bound, Inst *value)
{
    if (type_is(value->type, TY_SMALL))
        return value;
    return emit_builtin(b, BI_BOUND, SITE(b, range->span, bound), 1, &value);
}

Progression build_progression(Builder *b, const Expr *range)
{
    Inst *first = build_expr(b, range->range.first);
    Inst *second = range->range.second ? build_expr(b, range->range.second) : NULL;
    Inst *last = build_expr(b, range->range.last);
    first = checked_bound(b, range, range->range.first, first);
    second = second ? checked_bound(b, range, range->range.second, second) : NULL;
    last = checked_bound(b, range, range->range.last, last);
    return (Progression){first, build_step(b, range, first, second), last, site_at(b, range->span)};
}

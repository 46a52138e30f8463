/* Built-ins that can do without the value of an operand: `#domain f` builds no set, and
 * `a ** b mod m` no power. Those that change a program's complexity apply at every level.
 *
 * Each is valid if the operands are evaluated in the usual order, bare variables last, and the
 * fused built-in faults as the first operation to fault would have. */
#include "codegen/builder/builder.h"

static Expr *argument(const Expr *call, size_t index)
{
    return call->call.arguments.items[index];
}

static Inst *build_fused(Builder *b, BuiltinId builtin, Span span, size_t count,
                         Expr *const *operands)
{
    Inst **values = build_operands(b, count, operands);
    return emit_builtin(b, builtin, site_of(b, span, count, operands), count, values);
}

static Inst *build_negative_literal(Builder *b, const Expr *literal)
{
    if (literal->kind != EXPR_REAL && literal->kind != EXPR_INTEGER)
        return NULL;
    note_rewrite_at(b->module, REWRITE_NEGATIVE_LITERAL, literal->span);
    if (literal->kind == EXPR_REAL)
        return ir_real(b->module, -literal->real);
    return ir_integer(b->module, literal->text.bytes, literal->text.length, true);
}

/* Gives NULL for an element that is a bare variable, which is read after the collection. */
static Inst *build_if_early(Builder *b, const Expr *element)
{
    return is_read_late(element) ? NULL : build_expr(b, element);
}

static Inst *build_in_map(Builder *b, const Expr *element, const Expr *selection)
{
    ExprList arguments = selection->call.arguments;
    Inst *operands[3], *early = build_if_early(b, element);
    Inst **values = build_operands(b, arguments.count, arguments.items);
    for (size_t i = 0; i < arguments.count; i++)
        operands[i] = values[i];
    operands[arguments.count] = early ? early : build_expr(b, element);
    bool is_domain = expr_applies(selection, BI_DOMAIN);
    note_rewrite_at(b->module, is_domain ? REWRITE_IN_DOMAIN : REWRITE_IN_IMAGE, selection->span);
    return emit_builtin(b, is_domain ? BI_IN_DOMAIN : BI_IN_IMAGE,
                        site_of(b, selection->span, arguments.count, arguments.items),
                        arguments.count + 1, operands);
}

/* Only a real can be in a tuple of integers without being an integer. */
static Inst *build_in_range(Builder *b, const Expr *element, const Expr *expr)
{
    note_rewrite_at(b->module, REWRITE_IN_RANGE, expr->span);
    Inst *value = build_if_early(b, element);
    Progression range = build_progression(b, expr);
    value = value ? value : build_expr(b, element);
    uint32_t found = add_variable(b, emit_word(b, SETL_FALSE));
    Block *other = new_block(b), *after = new_block(b);

    emit_require(b, emit_builtin(b, BI_IS_INTEGER, 0, 1, &value), true, other);
    emit_require(b, emit_builtin(b, BI_AT_LEAST, 0, OPERANDS(value, range.first)), true, after);
    emit_set(b, found, emit_builtin(b, BI_AT_MOST, 0, OPERANDS(value, range.last)));
    emit_jump(b, after);

    b->block = other;
    if (!expr->range.is_set) {
        emit_require(b, emit_builtin(b, BI_IS_REAL, 0, 1, &value), true, after);
        Inst *tuple = emit_builtin(b, BI_TUPLE_RANGE, range.site,
                                   OPERANDS(range.first, range.step, range.last));
        emit_set(b, found, emit_builtin(b, BI_MEMBER, range.site, OPERANDS(value, tuple)));
    }
    emit_enter(b, after);
    return emit_get(b, found);
}

static Inst *build_in_map_range(Builder *b, const Expr *element, const Expr *range)
{
    note_rewrite_at(b->module, REWRITE_INDEX_RANGE, range->span);
    ir_remark(b->module, range->span, "once scans have paid for an index, this asks that");
    const Expr *operand = argument(range, 0);
    Inst *early = build_if_early(b, element), *map = build_expr(b, operand);
    if (operand->kind == EXPR_VARIABLE)
        emit_followed(b, operand->variable);
    return emit_builtin(b, BI_IN_MAP_RANGE, SITE(b, range->span, operand),
                        OPERANDS(map, early ? early : build_expr(b, element)));
}

static Inst *build_in_invariant(Builder *b, const Expr *call)
{
    Inst *early = build_if_early(b, argument(call, 0));
    Inst *collection = build_collection(b, argument(call, 1));
    return emit_builtin(b, call->call.builtin,
                        site_of(b, call->span, 2, call->call.arguments.items),
                        OPERANDS(early ? early : build_expr(b, argument(call, 0)), collection));
}

/* A later pass searches both sides, which is quicker than to keep the set. */
static Inst *build_in_algebra(Builder *b, const Expr *call)
{
    if (b->keeps_algebra || !expr_applies(argument(call, 1), BI_SUBTRACT))
        return NULL;
    b->keeps_algebra = true;
    Inst *found = build_call(b, call);
    b->keeps_algebra = false;
    return found;
}

static Inst *build_membership(Builder *b, const Expr *call)
{
    const Expr *element = argument(call, 0), *collection = argument(call, 1);
    if (is_unary(collection, BI_RANGE) && may_repeat(b) && !is_worked_out_once(b, collection))
        return build_in_map_range(b, element, collection);
    if (expr_applies(collection, BI_DOMAIN) || expr_applies(collection, BI_IMAGE))
        return build_in_map(b, element, collection);
    if (collection->kind == EXPR_RANGE && !collection->range.second && !collection->range.descends)
        return build_in_range(b, element, collection);
    return (collection->kind == EXPR_FORMER ? build_in_former : build_in_slice)(b, call);
}

/* `s * domain f` and its like, where only the keys that are in s matter. `side` is the domain's. */
static Inst *build_against_domain(Builder *b, const Expr *call, size_t side)
{
    const Expr *domain = argument(call, side), *other = argument(call, 1 - side);
    if (!expr_applies(domain, BI_DOMAIN) || (side == 0 && !is_read_late(other)))
        return NULL;
    note_rewrite_at(b->module, REWRITE_AGAINST_DOMAIN, call->span);
    Inst *operands[2], *early = build_if_early(b, other);
    Inst *map = build_expr(b, argument(domain, 0));
    operands[1 - side] = early ? early : build_expr(b, other);
    operands[side] = emit_builtin(b, BI_DOMAIN_FOR, SITE(b, domain->span, argument(domain, 0)),
                                  OPERANDS(map, operands[1 - side]));
    return emit_builtin(b, call->call.builtin,
                        site_of(b, call->span, 2, call->call.arguments.items), 2, operands);
}

static Inst *build_algebra(Builder *b, const Expr *call)
{
    Inst *found = build_kept_algebra(b, call, false);
    found = found ? found : build_against_domain(b, call, 1);
    return found || expr_applies(call, BI_SUBTRACT) ? found : build_against_domain(b, call, 0);
}

static Inst *build_size(Builder *b, const Expr *operand)
{
    if (expr_applies(operand, BI_DOMAIN)) {
        note_rewrite_at(b->module, REWRITE_DOMAIN_SIZE, operand->span);
        return build_fused(b, BI_DOMAIN_SIZE, operand->span, 1, operand->call.arguments.items);
    }
    bool is_fused = b->module->options.optimise && operand->kind == EXPR_FORMER;
    return is_fused ? build_size_of_former(b, operand) : NULL;
}

/* `domain f = {}` or `{x in s | c} = {}`, and their opposites. */
static Inst *build_emptiness_test(Builder *b, const Expr *call)
{
    const Expr *set = argument(call, 0), *other = argument(call, 1);
    if (other->kind != EXPR_SET || other->list.items.count)
        return NULL;
    if (expr_applies(set, BI_SUBTRACT))
        return build_kept_measure(b, call);
    if (set->kind == EXPR_FORMER)
        return emit_builtin(b, call->call.builtin, SITE(b, call->span, set, other),
                            OPERANDS(build_enough_of(b, set, WANTS_ANY), build_expr(b, other)));
    if (!expr_applies(set, BI_DOMAIN))
        return NULL;
    note_rewrite_at(b->module, REWRITE_DOMAIN_TEST, call->span);
    return emit_builtin(b, call->call.builtin, site_at(b, call->span),
                        OPERANDS(build_size(b, set), ir_small(b->module, 0)));
}

Inst *build_shortcut(Builder *b, const Expr *call)
{
    Expr *first = call->call.arguments.count ? argument(call, 0) : NULL;
    Inst *found;
    switch (first ? call->call.builtin : BI_NONE) {
    case BI_NEGATE:
    case BI_CLASSIC_NEGATE:
        return build_negative_literal(b, first);
    case BI_MOD:
        if (!expr_applies(first, BI_POWER) || expr_may_change(argument(call, 1), NULL))
            return NULL;
        note_rewrite_at(b->module, REWRITE_POWER_MOD, call->span);
        return build_fused(b, BI_POWER_MOD, call->span, 3,
                           (Expr *[]){argument(first, 0), argument(first, 1), argument(call, 1)});
    case BI_MEMBER:
    case BI_NOT_MEMBER:
        found = build_membership(b, call);
        if (found)
            return expr_applies(call, BI_MEMBER) ? found : emit_builtin(b, BI_NOT, 0, 1, &found);
        return is_invariant_collection(b, argument(call, 1)) ? build_in_invariant(b, call)
                                                             : build_in_algebra(b, call);
    case BI_MULTIPLY:
    case BI_SUBTRACT:
        return build_algebra(b, call);
    case BI_SUBSET:
        return build_against_domain(b, call, 1);
    case BI_INCS:
        return build_against_domain(b, call, 0);
    case BI_EQUAL:
    case BI_NOT_EQUAL:
        return build_emptiness_test(b, call);
    case BI_SIZE:
        return expr_applies(first, BI_SUBTRACT) ? build_kept_measure(b, call)
                                                : build_size(b, first);
    case BI_ARB:
        if (expr_applies(first, BI_SUBTRACT) || expr_applies(first, BI_MULTIPLY))
            return build_kept_measure(b, call);
        if (first->kind == EXPR_FORMER)
            return emit_builtin(b, BI_ARB, SITE(b, call->span, first),
                                OPERANDS(build_enough_of(b, first, WANTS_LEAST)));
        if (!expr_applies(first, BI_DOMAIN))
            return NULL;
        note_rewrite_at(b->module, REWRITE_ARB_DOMAIN, call->span);
        return build_fused(b, BI_ARB_DOMAIN, first->span, 1, first->call.arguments.items);
    default:
        return NULL;
    }
}

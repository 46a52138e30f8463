/* Updates, which take a value out of its containers to change it in place: `T op:= e`, and
 * `T := T op e` where that means the same. */
#include "codegen/builder/reference.h"

/* A smaller set under several keys is simply copied. */
enum { LARGE_SET = 32 };

/* `and:=`, `or:=` and `?:=` leave the target alone when it decides the result. */
static Inst *build_lazy_update(Builder *b, const Expr *expr, Reference *reference)
{
    BuiltinId op = expr->assign.op.builtin;
    Block *after = new_block(b);
    Inst *old = reference_read(b, reference);
    uint32_t result = add_variable(b, old);
    Inst *test = emit_builtin(b, op == BI_DEFAULT ? BI_IS_OM : BI_CONDITION,
                              SITE(b, expr->span, expr->assign.target), 1, &old);
    emit_require(b, test, op != BI_OR, after);
    Inst *value = build_expr(b, expr->assign.value);
    emit_set(b, result, value);
    reference_write(b, reference, value, expr->assign.value);
    emit_enter(b, after);
    return emit_get(b, result);
}

static bool moves_at_path(const Reference *reference, BuiltinId op)
{
    size_t count = reference->steps.count;
    return count &&
           reference->steps.items[count - 1].selection->call.builtin == BI_CLASSIC_APPLY_PATH &&
           (op == BI_CLASSIC_INSERT || op == BI_CLASSIC_WITH || op == BI_LESS);
}

/* `x in g(a, b)` and its kin. The set is part of a member of `g`, so it has no place to lend. */
static Inst *build_move_at_path(Builder *b, Reference *reference, BuiltinId op, uint32_t site,
                                Inst *member)
{
    note_rewrite_at(b->module, REWRITE_MOVE_AT_PATH, ir_site_span(b->module, site));
    Block *plain = new_block(b), *after = new_block(b);
    Inst *old = reference_read(b, reference);
    emit_require(b, emit_builtin(b, BI_IS_SET, site, 1, &old), true, plain);
    emit_require(b, emit_builtin(b, BI_IS_OM, site, 1, &member), false, plain);
    Inst *size = emit_builtin(b, BI_SIZE, site, 1, &old), *large = ir_small(b->module, LARGE_SET);
    emit_require(b, emit_builtin(b, BI_AT_LEAST, site, OPERANDS(size, large)), true, plain);

    Reference owner = *reference;
    Inst *path = owner.steps.items[--owner.steps.count].subscripts[0];
    Inst *is_in = emit_word(b, setl_boolean(op != BI_LESS)), *set = reference_open(b, &owner);
    reference_close(
        b, &owner,
        emit_builtin(b, BI_CLASSIC_MOVE_AT_PATH, site, OPERANDS(set, path, member, is_in)));
    uint32_t result = add_variable(b, reference_read(b, reference));
    emit_jump(b, after);

    b->block = plain;
    Inst *value = emit_builtin(b, op, site, OPERANDS(old, member));
    emit_set(b, result, value);
    reference_write(b, reference, value, NULL);
    emit_enter(b, after);
    return emit_get(b, result);
}

Inst *build_update(Builder *b, const Expr *expr)
{
    Operator op = expr->assign.op;
    Reference reference = reference_to(b, expr->assign.target);
    if (op.builtin == BI_AND || op.builtin == BI_OR || op.builtin == BI_DEFAULT)
        return build_lazy_update(b, expr, &reference);

    Inst *right = build_expr(b, expr->assign.value);
    uint32_t site = SITE(b, expr->span, expr->assign.target, expr->assign.value);
    if (moves_at_path(&reference, op.builtin))
        return build_move_at_path(b, &reference, op.builtin, site, right);
    const Variable *root = reference_variable(&reference);
    bool may_see_root = op.routine && (!root || !root->owner || b->try);
    Inst *old = may_see_root ? reference_read(b, &reference) : reference_open(b, &reference);
    Inst *value = build_operator(b, op, site, old, right);
    if (may_see_root)
        reference_write(b, &reference, value, NULL);
    else
        reference_close(b, &reference, value);
    return value;
}

static bool are_twins(const Expr *a, const Expr *b, Expr *between);

static bool are_all_twins(ExprList a, ExprList b, Expr *between)
{
    if (a.count != b.count)
        return false;
    FOR_EACH (item, a)
        if (!are_twins(item, b.items[item_at], between))
            return false;
    return true;
}

/* Are they written alike, without effects, and sure to have one value though `between` runs between
 * them? That may be NULL. */
static bool are_twins(const Expr *a, const Expr *b, Expr *between)
{
    if (a->kind != b->kind)
        return false;
    switch (a->kind) {
    case EXPR_ABSENT:
        return true;
    case EXPR_BOOLEAN:
        return a->truth == b->truth;
    case EXPR_INTEGER:
    case EXPR_STRING:
        return a->text.length == b->text.length &&
               (!a->text.length || memcmp(a->text.bytes, b->text.bytes, a->text.length) == 0);
    case EXPR_VARIABLE:
        return a->variable == b->variable && !expr_may_change(between, a->variable);
    case EXPR_TUPLE:
        return are_all_twins(a->list.items, b->list.items, between);
    case EXPR_BUILTIN:
        return a->call.builtin == b->call.builtin && !a->call.spreads && !b->call.spreads &&
               !expr_may_change((Expr *)a, NULL) &&
               !(builtins[a->call.builtin].effects & FX_READS && expr_may_change(between, NULL)) &&
               are_all_twins(a->call.arguments, b->call.arguments, between);
    default:
        return false;
    }
}

/* A single selection from a variable is left to the optimiser, which sees more of its forms. */
static bool is_nested(const Expr *target)
{
    size_t depth = 0;
    for (; target->kind == EXPR_BUILTIN && target->call.arguments.count;
         target = target->call.arguments.items[0])
        depth += target->call.builtin == BI_CLASSIC_APPLY_PATH ? 2 : 1;
    return depth > 1 && target->kind == EXPR_VARIABLE;
}

static bool can_work_in_place(const Expr *operation)
{
    if (operation->kind != EXPR_BUILTIN || operation->call.arguments.count != 2 ||
        operation->call.spreads)
        return false;
    return builtin_has(operation->call.builtin, WORKS_IN_PLACE);
}

static bool is_inert(const Expr *expr)
{
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_INTEGER || expr->kind == EXPR_REAL ||
           expr->kind == EXPR_STRING;
}

Inst *build_spelled_out_update(Builder *b, const Expr *assignment)
{
    const Expr *target = assignment->assign.target, *operation = assignment->assign.value;
    if (!is_nested(target) || !can_work_in_place(operation))
        return NULL;
    BuiltinId op = operation->call.builtin;
    Expr *const *operands = operation->call.arguments.items;
    bool is_left = are_twins(target, operands[0], operands[1]);
    if (!is_left && (op != BI_ADD || !are_twins(target, operands[1], NULL)))
        return NULL;

    note_rewrite_at(b->module, REWRITE_SPELLED_OUT_UPDATE, assignment->span);
    /* The operands keep their order, in case both fault or the other has effects. */
    Inst *other = is_left ? NULL : build_expr(b, operands[0]);
    Reference reference = reference_to(b, operands[!is_left]);
    if (is_left && !is_inert(operands[1]))
        reference_read(b, &reference);
    if (is_left)
        other = build_expr(b, operands[1]);
    uint32_t site = site_of(b, operation->span, 2, operands);
    if (moves_at_path(&reference, op))
        return build_move_at_path(b, &reference, op, site, other);

    Inst *old = reference_open(b, &reference);
    Inst *value = emit_builtin(b, op, site, OPERANDS(is_left ? old : other, is_left ? other : old));
    reference_close(b, &reference, value);
    return value;
}

/* Simple expressions built behind tests of their operands' kinds, so that they cannot fault. Such
 * code may run where the program might not have evaluated them. */
#include "codegen/builder/query.h"

/* The test that an operand must pass. */
static const struct {
    BuiltinId builtin, left, right;
    bool needs_positive_literal; /* on the right */
} operations[] = {
    {BI_EQUAL, .left = BI_NONE},
    {BI_NOT_EQUAL, .left = BI_NONE},
    {BI_ADD, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_SUBTRACT, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_MULTIPLY, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_LESS_THAN, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_AT_MOST, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_GREATER_THAN, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_AT_LEAST, BI_IS_INTEGER, BI_IS_INTEGER, false},
    {BI_DIV, BI_IS_INTEGER, BI_NONE, true},
    {BI_MOD, BI_IS_INTEGER, BI_NONE, true},
    {BI_APPLY, BI_IS_TUPLE, BI_NONE, true},
    {BI_CLASSIC_APPLY, BI_IS_TUPLE, BI_NONE, true},
};

static size_t row_of(const Expr *expr)
{
    size_t row = 0;
    while (row < COUNT_OF(operations) && operations[row].builtin != binary_of(expr))
        row++;
    return row;
}

bool can_guard(const Expr *expr)
{
    enum { ITEMS_MAX = 4 };
    if (expr->kind == EXPR_TUPLE) {
        FOR_EACH (item, expr->list.items)
            if (item_at == ITEMS_MAX || !can_guard(item))
                return false;
        return true;
    }
    if (is_unary(expr, BI_SIZE))
        return operand_of(expr, 0)->kind == EXPR_VARIABLE;
    size_t row = row_of(expr);
    if (row == COUNT_OF(operations))
        return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_INTEGER ||
               expr->kind == EXPR_STRING || expr->kind == EXPR_REAL;
    return can_guard(operand_of(expr, 0)) &&
           (operations[row].needs_positive_literal ? is_positive_literal
                                                   : can_guard)(operand_of(expr, 1));
}

static Inst *build_operand(Builder *b, const Expr *expr, BuiltinId test, Block *otherwise)
{
    Inst *value = build_guarded(b, expr, otherwise);
    if (test)
        emit_require(b, emit_builtin(b, test, 0, 1, &value), true, otherwise);
    return value;
}

Inst *build_guarded(Builder *b, const Expr *expr, Block *otherwise)
{
    if (expr->kind == EXPR_TUPLE) {
        Inst **items = NEW_ARRAY(b->module->scratch, Inst *, expr->list.items.count);
        FOR_EACH (item, expr->list.items)
            items[item_at] = build_guarded(b, item, otherwise);
        return emit(b, IR_TUPLE, site_at(b, expr->span), expr->list.items.count, items);
    }
    if (is_unary(expr, BI_SIZE))
        return emit_builtin(
            b, BI_SIZE, site_at(b, expr->span),
            OPERANDS(build_operand(b, operand_of(expr, 0), BI_IS_TUPLE, otherwise)));
    size_t row = row_of(expr);
    if (row == COUNT_OF(operations))
        return build_expr(b, expr);
    Inst *left = build_operand(b, operand_of(expr, 0), operations[row].left, otherwise);
    Inst *right = build_operand(b, operand_of(expr, 1), operations[row].right, otherwise);
    return emit_builtin(b, operations[row].builtin, site_at(b, expr->span), OPERANDS(left, right));
}

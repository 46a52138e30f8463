/* Expressions as values, and as conditions that branch. */
#include <stdlib.h>

#include "codegen/builder/closure.h"

bool is_read_late(const Expr *expr)
{
    return expr->kind == EXPR_VARIABLE && !expr->parenthesised;
}

Inst **build_operands(Builder *b, size_t count, Expr *const *operands)
{
    Inst **values = NEW_ARRAY(b->module->scratch, Inst *, count);
    for (size_t i = 0; i < count; i++)
        if (!is_read_late(operands[i]))
            values[i] = build_expr(b, operands[i]);
    for (size_t i = 0; i < count; i++)
        if (!values[i])
            values[i] = build_expr(b, operands[i]);
    return values;
}

/* The constants that were made for the elements are part of this one now. */
static Inst *absorb_elements(IrModule *module, Inst *constant, uint32_t first)
{
    module->constants.count = first;
    if (constant->op == IR_CONSTANT) {
        module->constants.items[module->constants.count++] =
            module->constants.items[constant->index];
        constant->index = first;
    }
    return constant;
}

/* Each element goes in as soon as it is made, so that a long list does not keep them all waiting.
 * The first `ready` have been built. */
static Inst *build_one_by_one(Builder *b, const Expr *expr, Inst *const *values, uint32_t ready)
{
    bool is_set = expr->kind == EXPR_SET;
    uint32_t site = site_at(b, expr->span);
    Inst *list = is_set ? emit_word(b, SETL_EMPTY_SET) : emit(b, IR_TUPLE, site, 0, NULL);
    FOR_EACH (item, expr->list.items) {
        Inst *value = item_at < ready ? values[item_at] : build_expr(b, item);
        list = emit_builtin(b, is_set ? BI_WITH : BI_PUSH, site, OPERANDS(list, value));
    }
    return is_set ? list : emit_builtin(b, BI_TRIM, site, 1, &list);
}

static Inst *build_enumeration(Builder *b, const Expr *expr)
{
    enum { LONG_LIST = 256 };
    bool is_set = expr->kind == EXPR_SET;
    ExprList items = expr->list.items;
    Inst **values = NEW_ARRAY(b->module->scratch, Inst *, items.count);
    uint32_t first_constant = b->module->constants.count, code = b->function->inst_count;
    FOR_EACH (item, items) {
        values[item_at] = build_expr(b, item);
        bool is_constant = ir_is_constant(values[item_at]) && !ir_is_word(values[item_at], SETL_OM);
        if (items.count > LONG_LIST && !is_constant && !expr->list.refuses_om)
            return build_one_by_one(b, expr, values, item_at + 1);
    }

    Inst *constant = ir_constant_collection(b->module, is_set, items.count, values);
    if (constant && code == b->function->inst_count)
        return absorb_elements(b->module, constant, first_constant);
    if (!is_set || !expr->list.refuses_om)
        return emit(b, is_set ? IR_NEW_SET : IR_TUPLE, site_at(b, expr->span), items.count, values);
    Inst *set = emit_word(b, SETL_EMPTY_SET);
    FOR_EACH (item, items)
        set = emit_builtin(b, BI_CLASSIC_WITH, SITE(b, expr->span, NULL, item),
                           OPERANDS(set, values[item_at]));
    return set;
}

static Inst *build_range(Builder *b, const Expr *expr)
{
    Progression range = build_progression(b, expr);
    return emit_builtin(b, expr->range.is_set ? BI_SET_RANGE : BI_TUPLE_RANGE, range.site,
                        OPERANDS(range.first, range.step, range.last));
}

/* Ends `first` and `second` with the values of two expressions, and gives the one that ran. A NULL
 * expression stands for the value beside it. */
typedef struct {
    Block *block;
    const Expr *expr;
    Inst *value;
} Alternative;

static Inst *build_either(Builder *b, Alternative first, Alternative second)
{
    uint32_t result = add_variable(b, NULL);
    Block *after = new_block(b);
    const Alternative both[] = {first, second};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        b->block = both[i].block;
        emit_set(b, result, both[i].expr ? build_expr(b, both[i].expr) : both[i].value);
        emit_enter(b, after);
    }
    return emit_get(b, result);
}

static Inst *build_choice(Builder *b, const Expr *condition, Alternative then,
                          Alternative otherwise)
{
    then.block = new_block(b);
    otherwise.block = new_block(b);
    build_condition(b, condition, then.block, otherwise.block);
    return build_either(b, then, otherwise);
}

/* All the alternatives of a nest of them share one join. */
static Inst *build_conditional(Builder *b, const Expr *expr)
{
    uint32_t result = add_variable(b, NULL);
    Block *after = new_block(b);
    for (; expr->kind == EXPR_IF; expr = expr->choice.otherwise) {
        Block *then = new_block(b), *otherwise = new_block(b);
        build_condition(b, expr->choice.condition, then, otherwise);
        b->block = then;
        emit_set(b, result, build_expr(b, expr->choice.then));
        ir_jump(b->block, after);
        b->block = otherwise;
    }
    emit_set(b, result, build_expr(b, expr));
    emit_enter(b, after);
    return emit_get(b, result);
}

static Inst *build_default(Builder *b, const Expr *expr)
{
    Alternative missing = {.block = new_block(b), .expr = expr->pair.right};
    Alternative present = {.block = new_block(b), .value = build_expr(b, expr->pair.left)};
    emit_branch(b, emit_builtin(b, BI_IS_OM, 0, 1, &present.value), missing.block, present.block);
    return build_either(b, missing, present);
}

static Inst *build_nargs(Builder *b)
{
    if (b->routine->captures)
        return emit_builtin(
            b, BI_SUBTRACT, 0,
            OPERANDS(emit_get(b, b->nargs), ir_small(b->module, b->routine->captures)));
    if (b->routine != b->module->program->main)
        return emit_get(b, b->nargs);
    return emit_builtin(b, BI_SIZE, 0, OPERANDS(emit_builtin(b, BI_COMMAND_LINE, 0, 0, NULL)));
}

static Alternative truth(Builder *b, bool value)
{
    return (Alternative){.value = emit_word(b, setl_boolean(value))};
}

static Alternative value_of(const Expr *expr)
{
    return (Alternative){.expr = expr};
}

Inst *build_expr(Builder *b, const Expr *expr)
{
    Inst *known = build_constant_steps(b, expr);
    if (known || (known = build_invariant(b, expr)))
        return known;
    switch (expr->kind) {
    case EXPR_OM:
    case EXPR_SKIP:
        return emit_word(b, SETL_OM);
    case EXPR_ABSENT:
        return emit_word(b, SETL_ABSENT);
    case EXPR_BOOLEAN:
        return emit_word(b, setl_boolean(expr->truth));
    case EXPR_INTEGER:
        return ir_integer(b->module, expr->text.bytes, expr->text.length, false);
    case EXPR_REAL:
        return ir_real(b->module, expr->real);
    case EXPR_STRING:
        return ir_string(b->module, expr->text.bytes, expr->text.length);
    case EXPR_VARIABLE:
        return emit_mention(b, expr->variable, emit_read(b, expr->variable), expr->span);
    case EXPR_ROUTINE:
        return build_routine_value(b, expr->routine);
    case EXPR_CLOSURE:
        return build_closure(b, expr);
    case EXPR_NARGS:
        return build_nargs(b);
    case EXPR_BUILTIN:
    case EXPR_CALL:
    case EXPR_CALL_VALUE:
        return build_call(b, expr);
    case EXPR_TUPLE:
    case EXPR_SET:
        return build_enumeration(b, expr);
    case EXPR_RANGE:
        return build_range(b, expr);
    case EXPR_FORMER:
        return build_former(b, expr, NULL);
    case EXPR_QUANTIFIER:
        return build_choice(b, expr, truth(b, true), truth(b, false));
    case EXPR_FOLD:
        return build_fold(b, expr);
    case EXPR_AND:
        return build_choice(b, expr->pair.left, value_of(expr->pair.right), truth(b, false));
    case EXPR_OR:
        return build_choice(b, expr->pair.left, truth(b, true), value_of(expr->pair.right));
    case EXPR_DEFAULT:
        return build_default(b, expr);
    case EXPR_IF:
        return build_conditional(b, expr);
    case EXPR_ASSIGN:
        return build_assignment(b, expr);
    case EXPR_BLOCK:
        build_statements(b, expr->block.statements);
        return build_expr(b, expr->block.result);
    case EXPR_TRIAL:
        return build_trial(b, expr);
    case EXPR_ERROR:
    case EXPR_NAME:
        break;
    }
    abort(); /* a resolved tree has no other nodes */
}

static bool is_surely_boolean(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_BUILTIN:
        return builtins[expr->call.builtin].result == TY_BOOLEAN;
    case EXPR_AND:
    case EXPR_OR:
        return is_surely_boolean(expr->pair.right);
    default:
        return expr->kind == EXPR_BOOLEAN || expr->kind == EXPR_QUANTIFIER ||
               expr->kind == EXPR_TRIAL;
    }
}

static bool negates_a_boolean(const Expr *expr)
{
    return expr->kind == EXPR_BUILTIN &&
           (expr->call.builtin == BI_NOT || expr->call.builtin == BI_CLASSIC_NOT) &&
           is_surely_boolean(expr->call.arguments.items[0]);
}

void build_condition(Builder *b, const Expr *expr, Block *then, Block *otherwise)
{
    move_condition(b, expr, &then, &otherwise);
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR) {
        Block *right = new_block(b);
        bool is_and = expr->kind == EXPR_AND;
        build_condition(b, expr->pair.left, is_and ? right : then, is_and ? otherwise : right);
        b->block = right;
        build_condition(b, expr->pair.right, then, otherwise);
    } else if (negates_a_boolean(expr)) {
        build_condition(b, expr->call.arguments.items[0], otherwise, then);
    } else if (expr->kind == EXPR_QUANTIFIER) {
        build_quantifier(b, expr, then, otherwise);
    } else {
        Inst *value = build_expr(b, expr);
        if (!is_surely_boolean(expr))
            value = emit_builtin(b, BI_CONDITION, SITE(b, expr->span, expr), 1, &value);
        emit_branch(b, value, then, otherwise);
    }
}

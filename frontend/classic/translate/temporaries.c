/* Temporaries, for the constructs that use an operand more than once but evaluate it only once. */
#include "frontend/classic/translate/translator.h"

Variable *new_temporary(Translator *t, Span span)
{
    return ast_temporary(t->program, t->unit->routine, span);
}

Expr *into_temporary(Translator *t, Expr *value, StmtList *before)
{
    Variable *temporary = new_temporary(t, value->span);
    PUSH(t->arena, *before, ast_store(t->arena, value->span, temporary, value));
    return ast_read(t->arena, value->span, temporary);
}

Expr *after_statements(Translator *t, StmtList before, Expr *result)
{
    return before.count ? ast_block(t->arena, result->span, before, result) : result;
}

void add_assignment(Translator *t, StmtList *out, Span span, Expr *target, Expr *value)
{
    PUSH(t->arena, *out, ast_evaluate(t->arena, ast_assign(t->arena, span, target, value)));
}

Expr *settle(Translator *t, Expr *value, StmtList *before)
{
    switch (value->kind) {
    case EXPR_OM:
    case EXPR_ABSENT:
    case EXPR_SKIP:
    case EXPR_BOOLEAN:
    case EXPR_INTEGER:
    case EXPR_REAL:
    case EXPR_STRING:
    case EXPR_ROUTINE:
        return value;
    case EXPR_VARIABLE:
        return value->parenthesised ? into_temporary(t, value, before) : value;
    default:
        return into_temporary(t, value, before);
    }
}

ExprList settle_all(Translator *t, ExprList values, StmtList *before)
{
    ExprList settled = {0};
    FOR_EACH (value, values)
        PUSH(t->arena, settled, settle(t, value, before));
    return settled;
}

static Expr *settle_choice(Translator *t, Expr *choice, StmtList *before)
{
    Expr *condition = into_temporary(t, choice->choice.condition, before);
    StmtList then = {0}, otherwise = {0};
    choice->choice.condition = condition;
    choice->choice.then = settle_target(t, choice->choice.then, &then);
    choice->choice.otherwise = settle_target(t, choice->choice.otherwise, &otherwise);
    PUSH(t->arena, *before, ast_branch(t->arena, choice->span, condition, then, otherwise));
    return choice;
}

Expr *settle_target(Translator *t, Expr *target, StmtList *before)
{
    if (target->kind == EXPR_IF)
        return settle_choice(t, target, before);
    if (target->kind == EXPR_BLOCK) {
        PUSH(t->arena, *before, ast_sequence(t->arena, target->span, target->block.statements));
        return settle_target(t, target->block.result, before);
    }
    if (target->kind == EXPR_TUPLE) {
        FOR_EACH (item, target->list.items)
            target->list.items.items[item_at] = settle_target(t, item, before);
        return target;
    }
    if (target->kind != EXPR_BUILTIN || !builtin_store_of(target->call.builtin))
        return settle(t, target, before);
    FOR_EACH (operand, target->call.arguments)
        target->call.arguments.items[operand_at] =
            (operand_at ? settle : settle_target)(t, operand, before);
    return target;
}

Expr *as_mere_value(Translator *t, Expr *value)
{
    if (!ast_is_target(value))
        return value;
    StmtList before = {0};
    Expr *copy = into_temporary(t, value, &before);
    return after_statements(t, before, copy);
}

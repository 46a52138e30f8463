/* The statements that change a target: `=`, `in`, `out`, `from`, `read`, and `print` on a string.
 */
#include "frontend/classic/translate/translator.h"

static void add_update(Translator *t, StmtList *out, Span span, Expr *target, BuiltinId op,
                       Expr *operand)
{
    Expr *update = ast_assign(t->arena, span, target, operand);
    update->assign.op.builtin = op;
    PUSH(t->arena, *out, ast_evaluate(t->arena, update));
}

void translate_assignment(Translator *t, const Statement *statement, StmtList *out)
{
    Expr *value = translate_node(t, statement->assign.value);
    add_assignment(t, out, statement->span, translate_target(t, statement->assign.target), value);
}

/* A change to f{keys} is one to f, which need not rebuild the image. */
static void move_in_image(Translator *t, const Statement *statement, StmtList *out)
{
    Span span = statement->span;
    const Node *image = statement->move.set, *element = statement->move.element;
    bool takes = statement->kind == STATEMENT_FROM;
    Expr *member = takes ? NULL : settle(t, translate_node(t, element), out);
    Expr *set = settle_target(t, translate_target(t, image->apply.base), out);
    ExprList keys = settle_all(t, translate_all(t, image->apply.arguments), out);
    if (takes) {
        Expr *members = select_by_keys(t, image->span, WORD_LEFT_BRACE, set, keys);
        member = into_temporary(t, ast_unary(t->arena, span, BI_ARB, members), out);
    }
    BuiltinId change =
        statement->kind == STATEMENT_IN ? BI_CLASSIC_IMAGE_INSERT : BI_CLASSIC_IMAGE_REMOVE;
    add_assignment(t, out, span, set, on_image(t, span, change, member, set, keys));
    if (takes)
        add_assignment(t, out, span, translate_target(t, element), member);
}

void translate_move(Translator *t, const Statement *statement, StmtList *out)
{
    const Node *set = statement->move.set;
    note_old_value_used(t, set);
    if (is_direct_image(t, set)) {
        move_in_image(t, statement, out);
    } else if (statement->kind == STATEMENT_FROM) {
        Stmt *extract = ast_stmt(t->arena, STMT_EXTRACT, statement->span);
        extract->extract.how = BI_FROM;
        extract->extract.target = translate_target(t, statement->move.element);
        extract->extract.source = settle_target(t, translate_target(t, set), out);
        PUSH(t->arena, *out, extract);
    } else {
        Expr *element = settle(t, translate_node(t, statement->move.element), out);
        add_update(t, out, statement->span, settle_target(t, translate_target(t, set), out),
                   statement->kind == STATEMENT_IN ? BI_CLASSIC_INSERT : BI_LESS, element);
    }
}

static void read_from_string(Translator *t, Expr *buffer, const Node *item, StmtList *out)
{
    Span span = span_join(buffer->span, item->span);
    Expr *pointer = ast_binary(t->arena, buffer->span, BI_CLASSIC_APPLY, buffer,
                               ast_integer(t->arena, span, 1));
    Expr *targets =
        ast_list(t->arena, EXPR_TUPLE, span, EXPRS(t->arena, pointer, translate_target(t, item)));
    add_assignment(t, out, span, targets, ast_unary(t->arena, span, BI_CLASSIC_READ_FROM, buffer));
}

static void transfer_item(Translator *t, const Statement *statement, Expr *buffer, const Node *item,
                          StmtList *out)
{
    Span span = statement->span;
    if (statement->kind == STATEMENT_PRINT && buffer) {
        add_update(t, out, span, buffer, BI_CLASSIC_PRINT_TO, translate_node(t, item));
    } else if (statement->kind == STATEMENT_PRINT) {
        Expr *print = ast_unary(t->arena, span, BI_CLASSIC_PRINT, translate_node(t, item));
        PUSH(t->arena, *out, ast_evaluate(t->arena, print));
    } else if (buffer) {
        read_from_string(t, buffer, item, out);
    } else {
        Expr *value = ast_builtin(t->arena, item->span, BI_CLASSIC_READ, (ExprList){0});
        add_assignment(t, out, item->span, translate_target(t, item), value);
    }
}

void translate_transfer(Translator *t, const Statement *statement, StmtList *out)
{
    const Node *buffer = statement->transfer.buffer;
    if (buffer && buffer->kind == NODE_APPLY && syntax_callee(buffer)) {
        misuse(t, buffer->span, "expected ';' after this call");
        return;
    }
    Expr *place = buffer ? settle_target(t, translate_target(t, buffer), out) : NULL;
    if (!buffer)
        note_effect(t, statement->span,
                    statement->kind == STATEMENT_PRINT ? "prints" : "reads input");
    FOR_EACH (item, statement->transfer.items)
        transfer_item(t, statement, place, item, out);
}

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

/* Only the running program knows whether `buffer` holds a stream or a pair. */
static void print_to(Translator *t, Span span, Expr *buffer, const Node *item, StmtList *out)
{
    Expr *value = settle(t, translate_node(t, item), out);
    StmtList to_stream = STMTS(
        t->arena,
        ast_evaluate(t->arena, ast_binary(t->arena, span, BI_CLASSIC_PRINT_ON, buffer, value)));
    StmtList to_string = {0};
    add_update(t, &to_string, span, buffer, BI_CLASSIC_PRINT_TO, value);
    Expr *is_stream = ast_unary(t->arena, span, BI_IS_INTEGER, buffer);
    PUSH(t->arena, *out, ast_branch(t->arena, span, is_stream, to_stream, to_string));
}

static void read_from(Translator *t, Expr *buffer, const Node *item, StmtList *out)
{
    Span span = span_join(buffer->span, item->span);
    Expr *value = ast_read(t->arena, span, new_temporary(t, span));
    StmtList from_stream = {0}, from_string = {0};
    add_assignment(t, &from_stream, span, value,
                   ast_unary(t->arena, span, BI_CLASSIC_READ_ON, buffer));
    Expr *pointer = ast_binary(t->arena, buffer->span, BI_CLASSIC_APPLY, buffer,
                               ast_integer(t->arena, span, 1));
    add_assignment(t, &from_string, span,
                   ast_list(t->arena, EXPR_TUPLE, span, EXPRS(t->arena, pointer, value)),
                   ast_unary(t->arena, span, BI_CLASSIC_READ_FROM, buffer));
    Expr *is_stream = ast_unary(t->arena, span, BI_IS_INTEGER, buffer);
    PUSH(t->arena, *out, ast_branch(t->arena, span, is_stream, from_stream, from_string));
    add_assignment(t, out, span, translate_target(t, item), value);
}

static void transfer_item(Translator *t, const Statement *statement, Expr *buffer, const Node *item,
                          StmtList *out)
{
    Span span = statement->span;
    if (statement->kind == STATEMENT_PRINT && buffer) {
        print_to(t, span, buffer, item, out);
    } else if (statement->kind == STATEMENT_PRINT) {
        Expr *print = ast_unary(t->arena, span, BI_CLASSIC_PRINT, translate_node(t, item));
        PUSH(t->arena, *out, ast_evaluate(t->arena, print));
    } else if (buffer) {
        read_from(t, buffer, item, out);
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

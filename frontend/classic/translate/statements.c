/* Control flow: blocks, labels, jumps, `if` and loops. */
#include "frontend/classic/translate/translator.h"
#include "frontend/support/spelling.h"

Label *new_label(Translator *t, const char *name, Span span)
{
    return arena_copy(t->arena, &(Label){name, span}, sizeof(Label));
}

/* `kind` is STMT_GOTO, or STMT_LABEL for the place itself. */
void add_jump(Translator *t, StmtList *out, StmtKind kind, Label *label, Span span)
{
    Stmt *stmt = ast_stmt(t->arena, kind, span);
    stmt->label = label;
    PUSH(t->arena, *out, stmt);
}

void enter_body(Translator *t, Region *region, const Body *body)
{
    *region = (Region){.outer = t->region};
    t->region = region;
    FOR_EACH (word, body->labels) {
        const char *name = word->symbol->name;
        const Label *other = NULL;
        for (const Region *outer = region; outer && !other; outer = outer->outer)
            other = table_get(&outer->labels, name);
        if (other) {
            syntax_error(t->syntax, word->span, "there is already a label '%s'", name);
            diagnose(t->syntax->diagnostics, SEVERITY_NOTE, other->span, "the other one");
        }
        Label *label = new_label(t, name, word->span);
        table_put(t->arena, &region->labels, name, label);
        index_label(t, label, word);
    }
}

StmtList translate_body(Translator *t, const Body *body)
{
    Region region;
    StmtList out = {0};
    enter_body(t, &region, body);
    translate_statements(t, body->statements, &out);
    t->region = region.outer;
    return out;
}

static const char *nearest_label(Translator *t, const char *typed)
{
    Spelling spelling = {.typed = typed};
    if (t->suggestions_left-- > 0)
        spelling_offer_keys(&spelling, &t->unit->labels);
    return spelling_hint(t->arena, &spelling);
}

static void reject_jump(Translator *t, const Word *word, bool is_from_iff)
{
    const char *name = word->symbol->name;
    const Word *label = table_get(&t->unit->labels, name), *node = table_get(&t->unit->nodes, name);
    if (label) {
        syntax_error(t->syntax, word->span,
                     "a jump cannot enter a loop or a node's definition from outside; move the "
                     "label '%s' out of it",
                     name);
        diagnose(t->syntax->diagnostics, SEVERITY_NOTE, label->span, "the label is here");
    } else if (is_from_iff) {
        misuse(t, word->span,
               "'%s' has no definition in this 'iff', and is no label of the routine%s", name,
               nearest_label(t, name));
    } else if (node) {
        syntax_error(t->syntax, word->span,
                     "'%s' is a node, which is known only inside its 'iff'; label the 'iff' and go "
                     "to that",
                     name);
        diagnose(t->syntax->diagnostics, SEVERITY_NOTE, node->span, "the node is here");
    } else {
        misuse(t, word->span, "there is no label '%s' in this routine%s", name,
               nearest_label(t, name));
    }
}

static void reject_leaving_check(Translator *t, Span span)
{
    misuse(t, span, "control cannot leave a check; let the pattern give its verdict first");
}

void translate_jump(Translator *t, const Word *name, StmtList *out)
{
    bool is_from_iff = false;
    for (Region *region = t->region; region; region = region->outer) {
        if (region->is_check) {
            reject_leaving_check(t, name->span);
            return;
        }
        Label *label = region->flow ? node_label(t, region->flow, name)
                                    : table_get(&region->labels, name->symbol->name);
        if (label && !region->flow)
            index_label(t, label, name);
        if (label) {
            add_jump(t, out, STMT_GOTO, label, name->span);
            return;
        }
        is_from_iff |= region->flow != NULL;
    }
    reject_jump(t, name, is_from_iff);
}

static void translate_loop_exit(Translator *t, const Statement *statement, StmtList *out)
{
    const Region *region = t->region;
    while (region && !region->is_check && region->header != statement->left_loop)
        region = region->outer;
    if (!region || region->is_check) {
        reject_leaving_check(t, statement->span);
        return;
    }
    bool quits = statement->kind == STATEMENT_QUIT;
    Stmt *stmt = ast_stmt(t->arena, quits ? STMT_QUIT : STMT_CONTINUE, statement->span);
    stmt->target_loop = region->loop;
    PUSH(t->arena, *out, stmt);
}

static Stmt *translate_return(Translator *t, const Statement *statement)
{
    Stmt *stmt = ast_stmt(t->arena, STMT_RETURN, statement->span);
    if (t->subject)
        reject_leaving_check(t, statement->span);
    else if (statement->result && t->unit == t->syntax->main)
        misuse(t, statement->span, "the main program has no caller to return a value to");
    else if (statement->result)
        stmt->expr = translate_node(t, statement->result);
    return stmt;
}

static Stmt *translate_exit(Translator *t, Span span)
{
    note_effect(t, span, "ends the program with 'exit'");
    return ast_evaluate(t->arena, ast_builtin(t->arena, span, BI_STOP, (ExprList){0}));
}

static Stmt *translate_if(Translator *t, const Statement *statement)
{
    Stmt *stmt = ast_stmt(t->arena, STMT_IF, statement->span);
    FOR_EACH (branch, statement->choice.branches) {
        Arm arm = {.condition = translate_node(t, branch.condition)};
        translate_statements(t, branch.block, &arm.body);
        PUSH(t->arena, stmt->choice.arms, arm);
    }
    translate_statements(t, statement->choice.otherwise, &stmt->choice.otherwise);
    return stmt;
}

static Stmt *translate_loop(Translator *t, const Statement *statement)
{
    Region region;
    Loop *header = translate_header(t, statement->loop.header, &region);
    StmtList body = translate_body(t, &statement->loop.body);
    t->region = region.outer;
    return ast_loop(t->arena, statement->span, header, body);
}

static void translate_statement(Translator *t, const Statement *statement, StmtList *out)
{
    switch (statement->kind) {
    case STATEMENT_ASSIGN:
        translate_assignment(t, statement, out);
        break;
    case STATEMENT_CALL:
        PUSH(t->arena, *out, ast_evaluate(t->arena, translate_call(t, statement->call, true)));
        break;
    case STATEMENT_IN:
    case STATEMENT_OUT:
    case STATEMENT_FROM:
        translate_move(t, statement, out);
        break;
    case STATEMENT_PRINT:
    case STATEMENT_READ:
        translate_transfer(t, statement, out);
        break;
    case STATEMENT_LABEL:
        add_jump(t, out, STMT_LABEL, table_get(&t->region->labels, statement->label->symbol->name),
                 statement->span);
        break;
    case STATEMENT_GOTO:
    case STATEMENT_TO:
        translate_jump(t, statement->label, out);
        break;
    case STATEMENT_QUIT:
    case STATEMENT_CONTINUE:
        translate_loop_exit(t, statement, out);
        break;
    case STATEMENT_RETURN:
        PUSH(t->arena, *out, translate_return(t, statement));
        break;
    case STATEMENT_VALUE:
        PUSH(t->arena, *out, ast_evaluate(t->arena, translate_node(t, statement->result)));
        break;
    case STATEMENT_EXIT:
        PUSH(t->arena, *out, translate_exit(t, statement->span));
        break;
    case STATEMENT_IF:
        PUSH(t->arena, *out, translate_if(t, statement));
        break;
    case STATEMENT_LOOP:
        PUSH(t->arena, *out, translate_loop(t, statement));
        break;
    case STATEMENT_IFF:
        translate_iff(t, statement->iff, out);
        break;
    }
}

void translate_statements(Translator *t, StatementList statements, StmtList *out)
{
    FOR_EACH (statement, statements) {
        if (!go_deeper(t, statement->span))
            return;
        translate_statement(t, statement, out);
        t->depth--;
    }
}

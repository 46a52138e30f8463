/* Inputs and outputs become ordinary statements, so their names mean what they do in the text. */
#include "frontend/standard/hosted.h"

#include <ctype.h>
#include <string.h>

#include "frontend/core/hosting.h"

static bool is_spelled_as_name(const char *text)
{
    bool is_name = isalpha((unsigned char)*text);
    for (; *text; text++)
        is_name &= isalnum((unsigned char)*text) || *text == '_';
    return is_name;
}

/* NULL, after an error, if no variable can be called that. */
static Word *word_for(Parser *p, const char *text)
{
    Word *word =
        is_spelled_as_name(text) ? vocabulary_word(p->vocabulary, text, strlen(text)) : NULL;
    if (word && word->kind == TOKEN_NAME)
        return word;
    if (word)
        diagnose(p->diagnostics, SEVERITY_ERROR, (Span){0}, RESERVED_MESSAGE, text, "", text);
    else
        diagnose(p->diagnostics, SEVERITY_ERROR, (Span){0}, "'%s' is not a name in SETL", text);
    return NULL;
}

static Expr *refer_to(Parser *p, Word *word)
{
    Token *token = NEW(p->arena, Token);
    *token = (Token){word->text, word, .length = strlen(word->text), .kind = TOKEN_NAME};
    return &new_reference(p, REFER_NAME, (Span){0}, token)->expr;
}

static StmtList take_inputs(Parser *p)
{
    StmtList statements = {0};
    Table taken = {0};
    FOR_EACH (name, p->hosting->inputs) {
        Word *word = word_for(p, name);
        if (!word)
            continue;
        if (table_get(&taken, word->text))
            complain(p, (Span){0}, "'%s' is given twice, since letter case means nothing", name);
        table_put(p->arena, &taken, word->text, word);
        Variable *parameter = ast_parameter(p->program, p->program->main, name, (Span){0}, MODE_RD);
        Expr *value = ast_read(p->arena, (Span){0}, parameter);
        PUSH(p->arena, statements,
             ast_evaluate(p->arena, ast_assign(p->arena, (Span){0}, refer_to(p, word), value)));
    }
    return statements;
}

static bool is_mentioned(const Parser *p, TokenList tokens, const Word *word)
{
    FOR_EACH (token, tokens)
        if (token.word == word)
            return true;
    FOR_EACH (input, p->hosting->inputs)
        if (strcasecmp(input, word->text) == 0)
            return true;
    return false;
}

static Expr *output(Parser *p, const Part *part, Word *word)
{
    FOR_EACH (definition, part->definitions) {
        if (definition->name->word != word)
            continue;
        Expr *value = ast_expr(p->arena, EXPR_ROUTINE, definition->name->span);
        value->routine = definition->routine;
        return value;
    }
    return refer_to(p, word);
}

static Stmt *give_outputs(Parser *p, const Part *part, TokenList tokens)
{
    Variable *result = p->hosting->result;
    ExprList items = EXPRS(p->arena, result ? ast_read(p->arena, (Span){0}, result)
                                            : ast_expr(p->arena, EXPR_OM, (Span){0}));
    FOR_EACH (name, p->hosting->outputs) {
        Word *word = word_for(p, name);
        if (word && !is_mentioned(p, tokens, word))
            complain(p, (Span){0}, "there is no variable or routine '%s' to give back", name);
        else if (word)
            PUSH(p->arena, items, output(p, part, word));
    }
    Stmt *stmt = ast_stmt(p->arena, STMT_RETURN, (Span){0});
    stmt->expr = ast_list(p->arena, EXPR_TUPLE, (Span){0}, items);
    return stmt;
}

static void bind_snippet(Parser *p, Part *part, TokenList tokens)
{
    StmtList statements = take_inputs(p);
    FOR_EACH (statement, part->body.statements)
        PUSH(p->arena, statements, statement);
    PUSH(p->arena, statements, give_outputs(p, part, tokens));
    part->body.statements = statements;
    p->hosting->has_inputs_and_outputs = true;
}

static void note_program(Parser *p, const Part *part)
{
    FOR_EACH (definition, part->definitions)
        PUSH(p->arena, p->hosting->routines, definition->routine);
    FOR_EACH (declaration, part->body.declarations)
        if (declaration.kind != DECLARE_SEL)
            PUSH(p->arena, p->hosting->declarations, declaration.name->span);
}

void host_parts(Parser *p, PartList parts, TokenList tokens)
{
    if (p->mistakes) {
        /* An input with a reserved name may be what caused them. */
        FOR_EACH (name, p->hosting->inputs)
            word_for(p, name);
        return;
    }
    FOR_EACH (part, parts) {
        if (part->kind == PART_PROGRAM && p->hosting->is_snippet)
            bind_snippet(p, part, tokens);
        else if (part->kind == PART_PROGRAM)
            note_program(p, part);
        else if (part->kind == PART_INTERFACE && !part->is_foreign)
            FOR_EACH (header, part->definitions)
                PUSH(p->arena, p->hosting->headers,
                     (Header){header->name->word->text, header->name->span});
    }
}

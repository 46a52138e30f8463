/* Joins an entry at the prompt to the definitions of the entries before it. */
#include "frontend/standard/entries.h"

void forget_redefined_operators(TokenList tokens)
{
    for (uint32_t i = 0; i + 1 < tokens.count; i++) {
        const Token *token = &tokens.items[i];
        bool starts_statement = i == 0 || token[-1].kind == TOKEN_SEMICOLON;
        if (starts_statement && token->kind == TOKEN_PROC && token[1].kind == TOKEN_NAME)
            token[1].word->calling = CALLED_PROC;
    }
}

bool runs_to_the_end(const Token *token)
{
    return token->kind == TOKEN_EOF ||
           (token->kind == TOKEN_INVALID && token->text[0] == '/' && token->text[1] == '*');
}

/* Some things that would parse are not meant so: `proc f;` begins a definition, `try` a statement
 * unless there is such a variable, and `x = 1;` is a mistyped assignment. */
Part *parse_shown_expression(Parser *p, const Token *first, const Session *session)
{
    p->at = first;
    Part *part = new_part(p, PART_PROGRAM, p->program->main);
    if (at(p, TOKEN_PROC) ||
        (at_try(p) && !session_has_variable(p->arena, session, first->word->text)))
        fail_expecting(p, "an expression");
    Expr *expr = parse_expr(p);
    bool compares = expr->kind == EXPR_BUILTIN && expr->call.builtin == BI_EQUAL;
    if (!compares)
        take(p, TOKEN_SEMICOLON);
    if (!at(p, TOKEN_EOF))
        fail_expecting(p, "the end of the expression");
    bind_jumps(p);
    part->body.statements = STMTS(p->arena, ast_evaluate(p->arena, expr));
    return part;
}

void drop_what_has_run(Part *part)
{
    part->has_run = true;
    part->body.statements.count = part->body.refinements.count = 0;
    for (uint32_t i = 0; i < part->body.declarations.count; i++)
        part->body.declarations.items[i].value = NULL;
}

/* Parts are taken newest first, so a name that is taken has been defined again since. */
static bool is_latest(Arena *arena, Table *taken, const Token *name, Part *part)
{
    const Part *taker = table_get(taken, name->word->text);
    if (!taker)
        table_put(arena, taken, name->word->text, part);
    return !taker || taker == part;
}

static void add_to_program(Arena *arena, Part *merged, Part *part, Table *taken)
{
    FOR_EACH (name, part->uses)
        PUSH(arena, merged->uses, name);
    FOR_EACH (declaration, part->body.declarations)
        if (is_latest(arena, taken, declaration.name, part))
            PUSH(arena, merged->body.declarations, declaration);
    FOR_EACH (definition, part->definitions)
        if (is_latest(arena, taken, definition->name, part))
            PUSH(arena, merged->definitions, definition);
    if (part->body.statements.count) {
        merged->body.statements = part->body.statements;
        merged->body.refinements = part->body.refinements;
    }
}

static bool defines_anything(const Part *part)
{
    return part->kind != PART_PROGRAM || part->uses.count || part->body.declarations.count ||
           part->definitions.count;
}

PartList merge_entries(Parser *p, Session *session, PartList parts, uint32_t first_new)
{
    PartList merged = {0};
    for (uint32_t i = 0; i < parts.count; i++) {
        if (i < first_new)
            drop_what_has_run(parts.items[i]);
        else
            session->defines |= defines_anything(parts.items[i]);
        if (parts.items[i]->kind != PART_PROGRAM)
            PUSH(p->arena, merged, parts.items[i]);
    }
    Part *program = new_part(p, PART_PROGRAM, p->program->main);
    Table taken = {0};
    for (uint32_t i = parts.count; i-- > 0;) {
        if (parts.items[i]->kind != PART_PROGRAM)
            continue;
        add_to_program(p->arena, program, parts.items[i], &taken);
        if (!program->name)
            program->name = parts.items[i]->name;
    }
    PUSH(p->arena, merged, program);
    return merged;
}

static bool declares(const Part *part, const Variable *variable)
{
    FOR_EACH (declaration, part->body.declarations)
        if (declaration.name->span.source == variable->span.source &&
            declaration.name->span.begin == variable->span.begin)
            return true;
    return false;
}

static void name_what_lasts(Program *program, const Part *part)
{
    const char *package = part->kind == PART_PROGRAM ? NULL : part->name->word->text;
    FOR_EACH (global, program->globals)
        if (global->name && declares(part, global))
            session_name_variable(program->arena, global, package);
    FOR_EACH (definition, part->definitions)
        if (definition->routine && definition->routine->linkage == LINK_PRIVATE)
            session_name_routine(program->arena, definition->routine, package);
}

/* A classic file declares nothing, so all the globals in its text are its own. */
void name_lasting(Program *program, PartList parts)
{
    FOR_EACH (part, parts) {
        name_what_lasts(program, part);
        if (!part->guest || part->kind == PART_PROGRAM)
            continue;
        FOR_EACH (global, program->globals)
            if (global->name && !global->symbol && global->span.source == part->guest->source)
                session_name_variable(program->arena, global, part->name->word->text);
    }
}

void finish_entry(Session *session, Program *program, PartList parts, Diagnostics *diagnostics)
{
    session_defer_errors(session, program, diagnostics);
    if (diagnostics->error_count)
        return;
    name_lasting(program, parts);
    FOR_EACH (local, program->main->locals)
        if (local->name)
            session_name_variable(program->arena, local, NULL);
    if (session->is_expression)
        session_show_value(program);
}

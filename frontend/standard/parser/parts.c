/* Declarations, routines, programs and packages. */
#include <ctype.h>
#include <string.h>

#include "frontend/standard/parser/parser.h"

bool at_declaration(const Parser *p)
{
    TokenKind kind = p->at->kind;
    bool is_keyword = kind == TOKEN_VAR || kind == TOKEN_CONST || kind == TOKEN_INIT ||
                      kind == TOKEN_SEL || kind == TOKEN_REPR;
    return is_keyword && p->at[1].kind != TOKEN_ASSIGN;
}

static Expr *name_in_capitals(Parser *p, const Token *name)
{
    char *text = arena_copy(p->arena, name->text, name->length);
    for (char *letter = text; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    return ast_string(p->arena, name->span, text);
}

static Expr *parse_declared_value(Parser *p, DeclarationKind kind, const Token *name)
{
    const Token *sign = p->at;
    if (kind == DECLARE_SEL) {
        mark_token(p, MARK_FOLLOWING, sign);
        expect(p, TOKEN_OPEN_ROUND);
        Expr *key = parse_expr(p);
        expect_closer(p, TOKEN_CLOSE_ROUND, sign);
        return key;
    }
    if (at(p, TOKEN_EQUAL) && kind != DECLARE_CONST)
        diagnose(p->diagnostics, SEVERITY_ERROR, sign->span,
                 "'=' compares; an initial value follows ':='");
    if (take(p, TOKEN_ASSIGN) || take(p, TOKEN_EQUAL))
        return parse_expr(p);
    if (kind == DECLARE_INIT)
        expect(p, TOKEN_ASSIGN);
    return kind == DECLARE_CONST ? name_in_capitals(p, name) : NULL;
}

/* 'repr' ... 'end' [ 'repr' ], which means nothing. Inside it, a `plex` has an `end` of its own. */
static void skip_repr(Parser *p)
{
    const Token *opener = advance(p);
    for (unsigned open = 1; open && !at(p, TOKEN_EOF);) {
        const Token *token = advance(p);
        if (token->kind == TOKEN_END)
            open--;
        else if (token->kind == TOKEN_UNUSED && token[-1].kind != TOKEN_END)
            open += !strcmp(token->word->text, "plex");
        if (open && at(p, TOKEN_EOF))
            expect_closer(p, TOKEN_END, opener);
    }
    take(p, TOKEN_REPR);
    mark_since(p, MARK_AS_WRITTEN, opener);
}

/*   'var' name [ ':=' e ] , ... [ ':' 'back' ]  |  'const' name [ ( '=' | ':=' ) e ] , ...
 * | 'init' name ':=' e , ...  |  'sel' name '(' e ')' , ... */
static void parse_declared_names(Parser *p, Body *body)
{
    TokenKind keyword = advance(p)->kind;
    DeclarationKind kind = keyword == TOKEN_VAR     ? DECLARE_VAR
                           : keyword == TOKEN_CONST ? DECLARE_CONST
                           : keyword == TOKEN_INIT  ? DECLARE_INIT
                                                    : DECLARE_SEL;
    do {
        const Token *name = expect_name(p, "a name to declare");
        if (name)
            PUSH(p->arena, body->declarations,
                 (Declaration){kind, name, parse_declared_value(p, kind, name)});
    } while (take(p, TOKEN_COMMA));
    if (kind == DECLARE_VAR && take(p, TOKEN_COLON))
        expect(p, TOKEN_BACK);
}

void parse_declaration(Parser *p, Body *body)
{
    const Token *first = p->statement = p->at;
    if (at(p, TOKEN_REPR))
        skip_repr(p);
    else
        parse_declared_names(p, body);
    expect_semicolon(p);
    mark_since(p, MARK_STATEMENT, first);
    recover(p, TOKEN_SEMICOLON);
}

static bool at_refinement(const Parser *p)
{
    return at(p, TOKEN_NAME) && peek(p, 1)->kind == TOKEN_DOUBLE_COLON;
}

/* name '::' S. No `quit` or `yield` inside can see out, since no statement is open here. */
static void parse_refinement(Parser *p, Body *body)
{
    p->refinement = advance(p);
    advance(p);
    StmtList statements = parse_statements(p);
    PUSH(p->arena, body->refinements,
         (Refinement){p->refinement, statements, extent_since(p, p->refinement)});
    mark_since(p, MARK_STATEMENT, p->refinement);
    p->refinement = NULL;
}

/* { declaration } { statement } { refinement } */
void add_to_body(Parser *p, Body *body)
{
    while (!body->statements.count && at_declaration(p))
        parse_declaration(p, body);
    add_statements(p, &body->statements);
    while (at_refinement(p))
        parse_refinement(p, body);
}

static bool at_routine(const Parser *p)
{
    return (at(p, TOKEN_PROC) || at(p, TOKEN_OP) || at(p, TOKEN_COMMAND)) && !at_statement(p);
}

static void require_statement(Parser *p, const Body *body)
{
    if (!body->statements.count && (at(p, TOKEN_END) || at_routine(p)))
        parse_statements(p);
}

/* [ 'rd' | 'rw' | 'wr' ] name [ '(*)' ] */
static void parse_formal(Parser *p, Definition *definition)
{
    const Token *first = p->at;
    if (definition->is_variadic)
        mistake(p, first->span, "only the last parameter can gather arguments with '(*)'");
    ParameterMode mode = MODE_RD;
    if (token_is_word(peek(p, 1)) && !take(p, TOKEN_RD))
        mode = take(p, TOKEN_RW) ? MODE_RW : take(p, TOKEN_WR) ? MODE_WR : MODE_RD;
    const Token *name = expect_name(p, "a parameter");
    if (name)
        PUSH(p->arena, definition->formals, (Formal){name, mode});
    definition->is_variadic = at_spread(p);
    if (definition->is_variadic)
        p->at += 3;
}

static void check_operator(Parser *p, Definition *definition, Span header)
{
    uint32_t count = definition->formals.count;
    definition->calling = count == 1 ? CALLED_PREFIX : CALLED_INFIX;
    if (count < 1 || count > 2 || definition->is_variadic)
        complain(p, header, "an operator takes one or two operands");
    FOR_EACH (formal, definition->formals) {
        if (formal.mode != MODE_RD)
            complain(p, formal.name->span, "an operator's operands cannot be 'rw' or 'wr'");
    }
}

/* [ '(' [ formal { ',' formal } ] ')' ] */
void parse_formals(Parser *p, Definition *definition)
{
    const Token *open = p->at;
    if (!take(p, TOKEN_OPEN_ROUND))
        return;
    mark_token(p, MARK_FOLLOWING, open);
    if (!at(p, TOKEN_CLOSE_ROUND)) {
        do
            parse_formal(p, definition);
        while (take(p, TOKEN_COMMA));
    }
    expect_closer(p, TOKEN_CLOSE_ROUND, open);
}

/* ( 'proc' | 'op' | 'command' ) name formals ';' */
static Definition *parse_header(Parser *p)
{
    const Token *keyword = p->statement = advance(p);
    Definition *definition = NEW(p->arena, Definition);
    definition->calling = keyword->kind == TOKEN_COMMAND ? CALLED_COMMAND : CALLED_PROC;
    const Token *name = expect_name(p, "the routine's name");
    definition->name = name ? name : keyword;
    parse_formals(p, definition);
    definition->header = definition->extent = extent_since(p, keyword);
    if (keyword->kind == TOKEN_OP)
        check_operator(p, definition, span_since(p, keyword));
    expect_semicolon(p);
    recover(p, TOKEN_SEMICOLON);
    return definition;
}

/* header body 'end' */
static Definition *parse_routine(Parser *p)
{
    Parser outer = *p;
    Construct construct;
    open_construct(p, &construct, p->at);
    Definition *definition = parse_header(p);
    construct.name = definition->name;
    definition->routine = ast_routine(p->program, construct.name->word->text, construct.name->span);
    p->routine = definition->routine;
    p->may_return = true;
    p->is_shaken = p->mistakes != outer.mistakes;
    p->jumps = NEW(p->arena, Jumps);

    add_to_body(p, &definition->body);
    if (!at_routine(p))
        require_statement(p, &definition->body);
    bind_jumps(p);
    close_construct(p);
    definition->extent = extent_since(p, construct.opener);
    p->routine = outer.routine;
    p->may_return = false;
    p->is_shaken |= outer.is_shaken;
    p->jumps = outer.jumps;
    return definition;
}

/* Goes on at a token that fits nowhere among a part's routines, and after any error there. */
static void skip_stray(Parser *p, const char *expected)
{
    p->statement = p->at;
    if (p->is_shaken)
        lose(p);
    else if (at(p, TOKEN_END))
        fail(p, p->at->span, "this 'end' has nothing to close");
    else
        fail_expecting(p, expected);
    recover(p, TOKEN_SEMICOLON);
}

static void add_routine(Parser *p, Part *part)
{
    const Token *first = p->at;
    PUSH(p->arena, part->definitions,
         part->kind == PART_INTERFACE ? parse_header(p) : parse_routine(p));
    mark_since(p, MARK_STATEMENT, first);
    recover(p, TOKEN_SEMICOLON);
    p->statement = p->at;
}

Part *new_part(Parser *p, PartKind kind, Routine *routine)
{
    Part *part = NEW(p->arena, Part);
    *part = (Part){.kind = kind, .first = p->at, .routine = routine};
    p->routine = routine;
    p->statement = p->at;
    p->jumps = NEW(p->arena, Jumps);
    return part;
}

/* { 'use' name { ',' name } ';' } */
static void parse_uses(Parser *p, Part *part)
{
    while (at(p, TOKEN_USE)) {
        p->statement = advance(p);
        if (part->kind == PART_INTERFACE)
            mistake(p, p->statement->span, "'use' belongs in the package's body");
        do {
            const Token *name = expect_name(p, "the name of a package");
            if (name)
                PUSH(p->arena, part->uses, name);
        } while (take(p, TOKEN_COMMA));
        expect_semicolon(p);
        mark_since(p, MARK_STATEMENT, p->statement);
        recover(p, TOKEN_SEMICOLON);
    }
}

/* A program with no `program` line, whose statements and routines may come in any order. */
static Part *parse_bare_program(Parser *p)
{
    Part *part = new_part(p, PART_PROGRAM, p->program->main);
    if (p->is_at_prompt || (at(p, TOKEN_USE) && peek(p, 1)->kind == TOKEN_NAME))
        parse_uses(p, part);
    while (!at(p, TOKEN_EOF)) {
        if (at_routine(p))
            add_routine(p, part);
        else if (at_statement(p) || at_refinement(p))
            add_to_body(p, &part->body);
        else
            skip_stray(p, "a statement or a routine");
    }
    uint32_t source = part->first->span.source;
    part->extent = (Span){source, 0, p->program->sources->all.items[source]->length};
    bind_jumps(p);
    return part;
}

/* After an error, an `end` that is not the last of a part may be a routine's, left over. */
static bool at_end_of_part(const Parser *p)
{
    if (at(p, TOKEN_EOF) || at(p, TOKEN_PACKAGE) || at(p, TOKEN_PROGRAM))
        return true;
    if (!at(p, TOKEN_END) || !p->is_shaken)
        return at(p, TOKEN_END);
    const Token *token = p->at + 1;
    while (token->kind != TOKEN_SEMICOLON && token->kind != TOKEN_END && token->kind != TOKEN_EOF)
        token++;
    token += token->kind == TOKEN_SEMICOLON;
    return token->kind == TOKEN_EOF || token->kind == TOKEN_PACKAGE || token->kind == TOKEN_PROGRAM;
}

static void parse_misplaced_statements(Parser *p, const Part *part)
{
    if (!p->is_shaken && at_declaration(p))
        mistake(p, p->at->span, "'%s' must come before the routines", p->at->word->text);
    else if (!p->is_shaken)
        mistake(p, p->at->span, "%s",
                part->kind == PART_PROGRAM
                    ? "the statements of a 'program' must come before its routines"
                    : "a package holds only declarations, followed by routines");
    p->is_shaken = true;
    add_to_body(p, NEW(p->arena, Body));
}

/* name ';' uses body routines 'end', entered after the keywords */
static void parse_part(Parser *p, Part *part)
{
    Construct construct;
    open_construct(p, &construct, part->first);
    const Token *name = expect_name(p, "a name");
    construct.name = part->name = name ? name : part->first;
    part->routine->name = part->name->word->text;
    part->routine->span = part->name->span;
    expect_semicolon(p);
    recover(p, TOKEN_SEMICOLON);
    parse_uses(p, part);

    while (at_declaration(p))
        parse_declaration(p, &part->body);
    if (part->kind == PART_PROGRAM)
        add_to_body(p, &part->body);
    bind_jumps(p);
    const Token *after_body = p->at;
    while (!at_end_of_part(p)) {
        if (at_routine(p))
            add_routine(p, part);
        else if (at_statement(p) || at_refinement(p))
            parse_misplaced_statements(p, part);
        else
            skip_stray(p, "a routine or 'end'");
    }
    if (part->kind == PART_PROGRAM && !part->body.statements.count && !p->is_shaken &&
        (after_body != p->at || at(p, TOKEN_END)))
        mistake(p, after_body->span,
                "expected a statement, found '%s'; one that does nothing is 'pass;'",
                after_body->word->text);
    part->last = p->lost_at ? p->lost_at : p->at;
    close_construct(p);
    part->extent = extent_since(p, part->first);
    mark_since(p, MARK_STATEMENT, part->first);
}

Part *parse_package_part(Parser *p, const Token *first)
{
    if (!p->lost_at)
        p->at = first;
    Part *part = new_part(p, PART_INTERFACE, ast_routine(p->program, "", first->span));
    part->first = first;
    advance(p);
    if (take(p, TOKEN_BODY))
        part->kind = PART_PACKAGE_BODY;
    parse_part(p, part);
    return part;
}

static bool at_part(const Parser *p)
{
    return (at(p, TOKEN_PACKAGE) || at(p, TOKEN_PROGRAM)) && !at_statement(p);
}

void parse_file(Parser *p, const Token *first, PartList *parts)
{
    if (p->lost_at)
        return;
    p->at = first;
    if (!at_part(p)) {
        PUSH(p->arena, *parts, parse_bare_program(p));
        return;
    }
    for (bool has_program = false; !at(p, TOKEN_EOF);) {
        if (!at_part(p)) {
            skip_stray(p, "'package', 'program' or the end of the file");
        } else if (at(p, TOKEN_PACKAGE)) {
            PUSH(p->arena, *parts, parse_package_part(p, p->at));
        } else {
            if (has_program)
                mistake(p, p->at->span, "a file can hold only one program");
            has_program = true;
            Part *part = new_part(p, PART_PROGRAM, p->program->main);
            advance(p);
            parse_part(p, part);
            PUSH(p->arena, *parts, part);
        }
    }
}

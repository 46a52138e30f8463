/* Pairs each `end`, `quit` and `continue` with its construct, and each `goto` with its label. */
#include <string.h>

#include "frontend/standard/parser/parser.h"
#include "frontend/support/spelling.h"

typedef struct {
    Label label;
    const Reach *reach;
    const Token *refinement;
    Entity *entity;
} LabelSite;

void open_construct(Parser *p, Construct *construct, const Token *opener)
{
    *construct = (Construct){.outer = p->construct, .opener = opener};
    p->construct = construct;
}

/* The count of tokens from `first` up to the ';', or up to where one seems to be missing. */
static size_t count_closing_tokens(const Token *first)
{
    size_t count = 0, in_line = 0;
    for (; first[count].kind != TOKEN_SEMICOLON; count++) {
        if (first[count].kind == TOKEN_EOF || first[count].kind == TOKEN_END)
            return in_line;
        if (in_line == count && !first[count].starts_line)
            in_line++;
    }
    return count;
}

static bool repeats(const Token *opener, const Token *tokens, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!token_matches(&opener[i], &tokens[i]))
            return false;
    }
    return true;
}

static bool fits(const Construct *construct, const Token *tokens, size_t count)
{
    const Token *opener = construct->opener;
    if (repeats(opener, tokens, count))
        return true;
    if (opener->kind == TOKEN_OPEN_ROUND)
        return repeats(opener + 1, tokens, count);
    if (opener->kind == TOKEN_FOR || opener->kind == TOKEN_WHILE || opener->kind == TOKEN_UNTIL)
        return tokens[count - 1].kind == TOKEN_LOOP && repeats(opener, tokens, count - 1);
    return count == 1 && construct->name && token_matches(construct->name, tokens);
}

/* The word that names a construct in messages. */
static const char *title(const Token *opener)
{
    bool is_bracketed = opener->kind == TOKEN_OPEN_ROUND && token_is_word(opener + 1);
    return opener[is_bracketed].word->text;
}

static uint32_t indentation(const Parser *p, const Token *token)
{
    const Sources *sources = p->program->sources;
    const char *text = sources->all.items[token->span.source]->text;
    return (uint32_t)strspn(text + source_line_span(sources, token->span).begin, " \t");
}

static bool is_else_if(const Token *opener)
{
    return opener->kind == TOKEN_IF && !opener->starts_line && opener[-1].kind == TOKEN_ELSE;
}

/* What other languages close a construct with, and passes here for a call. */
static bool is_foreign_end(const Token *token)
{
    static const char *const words[] = {"endif",   "endloop", "endfor", "endwhile",
                                        "endproc", "endcase", "fi",     "od"};
    if (token->kind != TOKEN_NAME || token[-1].kind != TOKEN_SEMICOLON)
        return false;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (!strcmp(token->word->text, words[i]))
            return token[1].kind == TOKEN_SEMICOLON;
    }
    return false;
}

/* A missing `end` shows late, since each construct takes the next one's. This looks for the cause
 * between the opener and the token `last`. */
static void note_likely_cause(Parser *p, const Token *opener, const Token *last)
{
    for (const Token *token = opener + 1; token < last; token++) {
        if (is_foreign_end(token)) {
            diagnose(p->diagnostics, SEVERITY_NOTE, token->span,
                     "'%s' closes nothing; write 'end', or 'end if' and the like",
                     token->word->text);
            return;
        }
    }
    const Token *suspect = is_else_if(opener) ? opener : NULL;
    FOR_EACH (closing, p->closings) {
        if (suspect || closing.opener < opener)
            continue;
        bool is_outdented = closing.end->starts_line &&
                            indentation(p, closing.end) < indentation(p, closing.opener);
        if (is_outdented || is_else_if(closing.opener))
            suspect = closing.opener;
    }
    if (suspect && is_else_if(suspect))
        diagnose(p->diagnostics, SEVERITY_NOTE, span_join(suspect[-1].span, suspect->span),
                 "'else if' needs an 'end' of its own; did you mean 'elseif'?");
    else if (suspect)
        diagnose(p->diagnostics, SEVERITY_NOTE, suspect->span,
                 "by its indentation, this '%s' is the one that lacks an 'end'", title(suspect));
}

/* Once tokens have been skipped, an `end` may be among them, so nothing is said. */
static void fail_unclosed(Parser *p, const Token *opener)
{
    if (p->is_shaken) {
        lose(p);
        return;
    }
    const Token *found = p->at;
    bool is_routine = at(p, TOKEN_PROC) || at(p, TOKEN_OP);
    fail_expecting(p, "'end'");
    diagnose(p->diagnostics, SEVERITY_NOTE, opener->span, "to close this '%s'%s", title(opener),
             is_routine ? "; a routine cannot be defined inside it" : "");
    note_likely_cause(p, opener, found);
}

static const Construct *outer_that_fits(const Construct *construct, const Token *tokens,
                                        size_t count)
{
    do
        construct = construct->outer;
    while (construct && !fits(construct, tokens, count));
    return construct;
}

static void report_mismatch(Parser *p, const Construct *construct, size_t count, bool fits_outer)
{
    const Token *opener = construct->opener, *end = p->at;
    Span span = span_join(end->span, end[count].span);
    const char *own_name =
        construct->name && construct->name == opener + 1 ? construct->name->word->text : "";
    if (fits_outer && end[1].word)
        mistake(p, span, "expected 'end %s', found 'end %s'", title(opener), end[1].word->text);
    else
        mistake(p, span,
                "this 'end' does not repeat the words that opened; write 'end %s%s%s;' or 'end;'",
                title(opener), *own_name ? " " : "", own_name);
    diagnose(p->diagnostics, SEVERITY_NOTE, opener->span, "this '%s' is still open", title(opener));
    if (fits_outer)
        note_likely_cause(p, opener, end);
}

/* Tells the index of names which of the opening tokens each repeated name stands for. */
static void index_echoes(Parser *p, const Construct *construct, const Token *tokens, size_t count)
{
    Sources *sources = p->program->sources;
    if (!sources->names || !count || !fits(construct, tokens, count))
        return;
    const Token *first = construct->opener;
    if (!token_matches(first, tokens))
        first = construct->name ? construct->name : first + 1;
    for (size_t i = 0; i < count; i++)
        if (tokens[i].kind == TOKEN_NAME)
            names_echo(sources, token_written(sources, tokens + i),
                       token_written(sources, first + i));
}

/* An `end` that fits an outer construct is left for that one, and the parser stays at it. */
static void parse_end(Parser *p, const Construct *construct)
{
    const Token *end = p->at, *tokens = end + 1;
    size_t count = count_closing_tokens(tokens);
    if (count && !fits(construct, tokens, count)) {
        size_t in_line = 0;
        while (in_line < count && !tokens[in_line].starts_line)
            in_line++;
        count = in_line;
    }
    if (count && !fits(construct, tokens, count)) {
        bool fits_outer = outer_that_fits(construct, tokens, count);
        if (!p->is_shaken)
            report_mismatch(p, construct, count, fits_outer);
        p->is_shaken = true;
        if (fits_outer)
            return;
    }
    PUSH(p->arena, p->closings, (Closing){construct->opener, end});
    index_echoes(p, construct, tokens, count);
    p->at = tokens + count;
    mark_since(p, MARK_AS_WRITTEN, tokens);
    expect_semicolon(p);
}

void close_construct(Parser *p)
{
    if (at(p, TOKEN_END))
        parse_end(p, p->construct);
    else
        fail_unclosed(p, p->construct->opener);
    p->construct = p->construct->outer;
}

void close_expression(Parser *p, const Token *opener)
{
    expect_closer(p, TOKEN_END, opener);
    take(p, opener->kind);
    mark_since(p, opener->kind == TOKEN_IF ? MARK_CHOICE : MARK_HANGING, opener);
}

static const Construct *loop_that_fits(const Parser *p, const Token *tokens, size_t count)
{
    bool is_bare = !count || (count == 1 && tokens->kind == TOKEN_LOOP);
    const Construct *construct = p->construct;
    while (construct && !(construct->loop && (is_bare || fits(construct, tokens, count))))
        construct = construct->outer;
    return construct;
}

/* ( 'quit' | 'exit' | 'continue' ) [ the opening tokens of a loop ] */
Stmt *parse_loop_jump(Parser *p)
{
    const Token *keyword = advance(p), *tokens = p->at;
    const char *name = keyword->word->text;
    Stmt *stmt =
        ast_stmt(p->arena, keyword->kind == TOKEN_QUIT ? STMT_QUIT : STMT_CONTINUE, keyword->span);
    if (at(p, TOKEN_WHEN))
        return stmt;
    size_t count = count_closing_tokens(tokens);
    const Construct *construct = loop_that_fits(p, tokens, count);
    if (!construct && count && tokens->starts_line) {
        count = 0;
        construct = loop_that_fits(p, tokens, count);
    }
    p->at += count;
    mark_since(p, MARK_AS_WRITTEN, tokens);
    stmt->span = span_since(p, keyword);
    if (construct)
        index_echoes(p, construct, tokens, count);

    if (!loop_that_fits(p, tokens, 0))
        complain(p, stmt->span, "'%s' is not inside a loop%s%s", name,
                 p->refinement ? " of this refinement" : "",
                 stmt->kind == STMT_QUIT ? "; 'stop' ends the program" : "");
    else if (!construct)
        complain(p, stmt->span, "no loop around this '%s' opens with these words", name);
    else if (construct->clause == TOKEN_TERM ||
             (construct->clause == TOKEN_INIT && stmt->kind == STMT_CONTINUE))
        complain(p, stmt->span, "'%s' cannot stand in the '%s' clause of its own loop", name,
                 token_kind_text(construct->clause));
    else
        stmt->target_loop = construct->loop;
    return stmt;
}

Reach *open_reach(Parser *p)
{
    Reach *outer = p->reach;
    p->reach = NEW(p->arena, Reach);
    p->reach->first = p->at;
    return outer;
}

void close_reach(Parser *p, Reach *outer)
{
    p->reach->last = p->at;
    p->reach = outer;
}

/* name ':' */
Stmt *parse_label(Parser *p)
{
    const Token *name = advance(p);
    mark_token(p, MARK_FOLLOWING, advance(p));
    LabelSite *site = NEW(p->arena, LabelSite);
    Sources *sources = p->program->sources;
    *site = (LabelSite){{name->word->text, name->span},
                        p->reach,
                        p->refinement,
                        names_declare(sources, NULL, ENTITY_LABEL, name->word->text, name->span,
                                      token_written(sources, name))};
    const LabelSite *earlier = table_get(&p->jumps->labels, site->label.name);
    if (earlier && !p->is_shaken) {
        complain(p, name->span, "the label '%s' is defined twice", site->label.name);
        diagnose(p->diagnostics, SEVERITY_NOTE, earlier->label.span, "it was first defined here");
    }
    table_put(p->arena, &p->jumps->labels, site->label.name, site);
    Stmt *stmt = ast_stmt(p->arena, STMT_LABEL, name->span);
    stmt->label = &site->label;
    return stmt;
}

/* ( 'goto' | 'go' 'to' ) name */
Stmt *parse_goto(Parser *p)
{
    const Token *keyword = advance(p);
    if (keyword->kind == TOKEN_GO)
        expect(p, TOKEN_TO);
    const Token *name = expect_name(p, "a label");
    Stmt *stmt = ast_stmt(p->arena, STMT_GOTO, span_since(p, keyword));
    if (name)
        PUSH(p->arena, p->jumps->jumps, (Jump){name, p->refinement, stmt});
    return stmt;
}

static void report_missing_label(Parser *p, const Token *name)
{
    const Table *labels = &p->jumps->labels;
    Spelling spelling = {.typed = name->word->text};
    spelling_offer_keys(&spelling, labels);
    complain(p, name->span, "there is no label '%s' here%s", spelling.typed,
             spelling_hint(p->arena, &spelling));
}

void bind_jumps(Parser *p)
{
    FOR_EACH (jump, p->jumps->jumps) {
        LabelSite *site = table_get(&p->jumps->labels, jump.name->word->text);
        Sources *sources = p->program->sources;
        names_mention(sources, site ? site->entity : NULL, token_written(sources, jump.name));
        if (p->is_shaken || p->diagnostics->error_count >= MOST_ERRORS)
            continue;
        if (!site)
            report_missing_label(p, jump.name);
        else if (site->refinement != jump.refinement)
            complain(p, jump.stmt->span, "'goto' cannot enter or leave a refinement");
        else if (site->reach && (jump.name < site->reach->first || jump.name > site->reach->last))
            complain(p, jump.stmt->span, "'goto' cannot enter the statement that holds '%s'",
                     site->label.name);
        else
            jump.stmt->label = &site->label;
    }
}

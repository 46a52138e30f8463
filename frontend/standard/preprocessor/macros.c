/* Macro expansion by C's rules. What a macro gives is pushed back in front of the input and read
 * again, and the macro is switched off until all of that has been read. */
#include "frontend/standard/preprocessor/macros.h"

#include <string.h>
#include <time.h>

#include "frontend/standard/syntax/lexer.h"

enum { MOST_TOKENS_MADE = 4 * 1000 * 1000, DEEPEST_ARGUMENT = 200, LONGEST_DATE = 32 };

/* The release of GNU SETL whose language this is. */
static const char VERSION[] = "8.13";

typedef const char *Computation(const Macros *macros, Span use);

typedef struct {
    Table parameters; /* to their indexes */
    uint32_t parameter_count;
    bool takes_arguments;
    bool is_variadic;
    bool is_active;
    TokenRun body;
    Computation *compute; /* of a predefined macro: the text of its body */
    Entity *entity;       /* in the index of names, or NULL */
} Macro;

typedef struct {
    TokenRun rest;
    Macro *macro; /* NULL for the input itself */
} Layer;

typedef LIST(Layer) Input;

typedef struct {
    TokenList written, expanded;
    bool is_expanded;
} Argument;

typedef LIST(Argument) Arguments;

static Macro *macro_named(const Macros *macros, const Token *name)
{
    return token_is_word(name) ? table_find(&macros->defined, name->text, name->length) : NULL;
}

static void index_use(const Macros *macros, const Macro *macro, const Token *name)
{
    Sources *sources = macros->diagnostics->sources;
    if (macro && macro->entity)
        names_mention(sources, macro->entity, token_written(sources, name));
}

static Entity *index_definition(const Macros *macros, const Token *name, const Token *last)
{
    Sources *sources = macros->diagnostics->sources;
    Span written = token_written(sources, name);
    if (!written.end)
        return NULL;
    if (!sources->names->macros)
        sources->names->macros = names_sight(sources, NULL);
    Entity *entity =
        names_declare(sources, sources->names->macros, ENTITY_MACRO,
                      arena_copy(macros->arena, name->text, name->length), written, written);
    entity->header = span_join(written, token_written(sources, last));
    names_section(sources, entity, written, entity->header);
    return entity;
}

bool macro_is_defined(const Macros *macros, const Token *name)
{
    index_use(macros, macro_named(macros, name), name);
    return macro_named(macros, name);
}

void macro_undefine(Macros *macros, const Token *name)
{
    index_use(macros, macro_named(macros, name), name);
    table_store(macros->arena, &macros->defined, name->text, name->length, NULL);
}

bool macros_afford(Macros *macros, size_t tokens, Span span)
{
    macros->tokens_made += tokens;
    if (macros->tokens_made > MOST_TOKENS_MADE && !macros->gave_up) {
        diagnose(macros->diagnostics, SEVERITY_ERROR, span,
                 "macros and included files make more than %d tokens", MOST_TOKENS_MADE);
        macros->gave_up = true;
    }
    return !macros->gave_up;
}

/* Predefined macros */

typedef LIST(char) Text;

static void add_escaped(Arena *arena, Text *text, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == '"' || bytes[i] == '\\' || bytes[i] == '\n')
            PUSH(arena, *text, '\\');
        PUSH(arena, *text, bytes[i]);
    }
}

static const char *quoted(Arena *arena, Text text)
{
    return arena_format(arena, "\"%.*s\"", (int)text.count, text.count ? text.items : "");
}

static const char *source_name(const Macros *macros, uint32_t source)
{
    const char *name = macros->diagnostics->sources->all.items[source]->name;
    Text text = {0};
    add_escaped(macros->arena, &text, name, strlen(name));
    return quoted(macros->arena, text);
}

static const char *compute_file(const Macros *macros, Span use)
{
    return source_name(macros, use.source);
}

static const char *compute_line(const Macros *macros, Span use)
{
    return arena_format(macros->arena, "%u", source_line(macros->diagnostics->sources, use));
}

static const char *compute_version(const Macros *macros, Span use)
{
    (void)use;
    return arena_format(macros->arena, "\"%s\"", VERSION);
}

static struct tm local_time(const Macros *macros)
{
    macros->diagnostics->sources->uses_clock = true;
    time_t now = time(NULL);
    struct tm parts = {0};
    localtime_r(&now, &parts);
    return parts;
}

static const char *compute_date(const Macros *macros, Span use)
{
    (void)use;
    struct tm now = local_time(macros);
    char *text = arena_allocate(macros->arena, LONGEST_DATE);
    strftime(text, LONGEST_DATE, "\"%b %e %Y\"", &now);
    return text;
}

static const char *compute_time(const Macros *macros, Span use)
{
    (void)use;
    struct tm now = local_time(macros);
    return arena_format(macros->arena, "\"%02d:%02d:%02d\"", now.tm_hour, now.tm_min, now.tm_sec);
}

void macros_predefine(Macros *macros)
{
    static const struct {
        const char *name;
        Computation *compute;
    } predefined[] = {
        {"__FILE__", compute_file}, {"__LINE__", compute_line},       {"__DATE__", compute_date},
        {"__TIME__", compute_time}, {"__VERSION__", compute_version},
    };
    for (size_t i = 0; i < COUNT_OF(predefined); i++) {
        Macro *macro = NEW(macros->arena, Macro);
        macro->compute = predefined[i].compute;
        table_put(macros->arena, &macros->defined, predefined[i].name, macro);
    }
}

/* Definitions */

static bool take(TokenRun *run, const char *text)
{
    bool is_next = run->at < run->end && token_spells(run->at, text);
    run->at += is_next;
    return is_next;
}

static void add_parameter(Macros *macros, Macro *macro, const char *name, size_t length)
{
    uint32_t *index = NEW(macros->arena, uint32_t);
    *index = macro->parameter_count++;
    table_store(macros->arena, &macro->parameters, name, length, index);
}

/* parameters = [ name { ',' name } ] [ '...' | ',' '...' ] ')' */
static bool read_parameters(Macros *macros, Macro *macro, TokenRun *line)
{
    macro->takes_arguments = true;
    if (take(line, ")"))
        return true;
    do {
        if (line->at < line->end && token_is_word(line->at)) {
            add_parameter(macros, macro, line->at->text, line->at->length);
            line->at++;
        } else if (line->at < line->end && token_spells(line->at, "...")) {
            add_parameter(macros, macro, "__VA_ARGS__", strlen("__VA_ARGS__"));
        } else {
            return false;
        }
        macro->is_variadic = take(line, "...");
    } while (!macro->is_variadic && take(line, ","));
    return take(line, ")");
}

static bool is_paste(TokenRun body, const Token *at)
{
    return body.end - at >= 2 && at[0].kind == TOKEN_HASH && at[1].kind == TOKEN_HASH &&
           !at[1].after_blank;
}

void macro_define(Macros *macros, TokenRun line)
{
    const Token *name = line.at++;
    Macro *macro = NEW(macros->arena, Macro);
    bool has_parameters = line.at < line.end && !line.at->after_blank && take(&line, "(");
    if (has_parameters && !read_parameters(macros, macro, &line)) {
        diagnose(macros->diagnostics, SEVERITY_ERROR, span_join(name->span, line.at[-1].span),
                 "a macro's parameters are names with commas between them, closed by ')'");
        return;
    }
    if (is_paste(line, line.at) || (line.end - line.at >= 2 && is_paste(line, line.end - 2))) {
        diagnose(macros->diagnostics, SEVERITY_ERROR, name->span,
                 "'##' needs a token on each side, so it cannot start or end a macro");
        return;
    }
    macro->body = line;
    macro->entity = index_definition(macros, name, line.end - 1);
    table_store(macros->arena, &macros->defined, name->text, name->length, macro);
}

/* Expansion */

/* The next token, or NULL. Layers that are used up switch their macros on again. */
static const Token *peek(Input *input)
{
    for (; input->count; input->count--) {
        Layer *layer = &input->items[input->count - 1];
        if (layer->rest.at != layer->rest.end)
            return layer->rest.at;
        if (layer->macro)
            layer->macro->is_active = false;
    }
    return NULL;
}

static Token next(const Macros *macros, Input *input)
{
    Token token = *input->items[input->count - 1].rest.at++;
    const Macro *macro = macro_named(macros, &token);
    token.stays_unexpanded |= macro && macro->is_active;
    return token;
}

static int round_bracket_change(const Token *token)
{
    if (token_spells(token, "(") || token_spells(token, "(/"))
        return 1;
    return token_spells(token, ")") || token_spells(token, "/)") ? -1 : 0;
}

/* Entered at the '('. Extends `use` over the arguments, and is false if they are never closed. */
static bool read_arguments(Macros *macros, Input *input, const Macro *macro, Arguments *arguments,
                           Span *use)
{
    next(macros, input);
    PUSH(macros->arena, *arguments, (Argument){0});
    for (int depth = 1; peek(input) && macros_afford(macros, 1, *use);) {
        Token token = next(macros, input);
        depth += round_bracket_change(&token);
        if (!depth) {
            *use = span_join(*use, token.span);
            return true;
        }
        bool is_in_rest = macro->is_variadic && arguments->count == macro->parameter_count;
        if (token.kind == TOKEN_COMMA && depth == 1 && !is_in_rest)
            PUSH(macros->arena, *arguments, (Argument){0});
        else
            PUSH(macros->arena, arguments->items[arguments->count - 1].written, token);
    }
    return false;
}

static bool take_arguments(Macros *macros, Input *input, const Macro *macro, Arguments *arguments,
                           Token *name)
{
    int length = (int)name->length;
    if (!read_arguments(macros, input, macro, arguments, &name->span)) {
        if (!macros->gave_up)
            diagnose(macros->diagnostics, SEVERITY_ERROR, name->span,
                     "the arguments of the macro '%.*s' are never closed by ')'", length,
                     name->text);
        return false;
    }
    if (!macro->parameter_count && arguments->count == 1 && !arguments->items[0].written.count)
        arguments->count = 0;
    if (macro->is_variadic && arguments->count + 1 == macro->parameter_count)
        PUSH(macros->arena, *arguments, (Argument){0});
    if (arguments->count != macro->parameter_count)
        diagnose(macros->diagnostics, SEVERITY_ERROR, name->span,
                 "the macro '%.*s' takes %u argument%s, but is given %u", length, name->text,
                 macro->parameter_count, macro->parameter_count == 1 ? "" : "s", arguments->count);
    return arguments->count == macro->parameter_count;
}

/* A use of a macro, and what it has given so far. */
typedef struct {
    Macros *macros;
    const Macro *macro;
    Arguments arguments;
    Span use;
    TokenList result;
} Expansion;

static Argument *argument_named(const Expansion *expansion, const Token *token)
{
    const uint32_t *index = table_find(&expansion->macro->parameters, token->text, token->length);
    return index ? &expansion->arguments.items[*index] : NULL;
}

static TokenRun expanded(Expansion *expansion, Argument *argument)
{
    Macros *macros = expansion->macros;
    if (++macros->depth > DEEPEST_ARGUMENT && !macros->gave_up) {
        diagnose(macros->diagnostics, SEVERITY_ERROR, expansion->use,
                 "macro arguments are nested more than %d deep", DEEPEST_ARGUMENT);
        macros->gave_up = true;
    }
    if (!argument->is_expanded)
        macros_expand(macros, token_run(argument->written), &argument->expanded);
    argument->is_expanded = true;
    macros->depth--;
    return token_run(argument->expanded);
}

/* Making text counts by its bytes, since `#` and `##` can double them at each step. */
static TokenRun relexed(Expansion *expansion, const char *text)
{
    if (!macros_afford(expansion->macros, strlen(text), expansion->use))
        return (TokenRun){0};
    return token_run(lex_text(expansion->macros->vocabulary, text, expansion->use));
}

static TokenRun stringified(Expansion *expansion, const Argument *argument)
{
    Arena *arena = expansion->macros->arena;
    Text text = {0};
    FOR_EACH (token, argument->written) {
        if (text.count && token.after_blank)
            PUSH(arena, text, ' ');
        add_escaped(arena, &text, token.text, token.length);
    }
    return relexed(expansion, quoted(arena, text));
}

/* Tokens to be put out, and whether they come from an argument. */
typedef struct {
    TokenRun run;
    bool is_argument;
} Piece;

/* What the next item of the body stands for. A '#' before anything but a parameter is SETL's. */
static Piece next_piece(Expansion *expansion, TokenRun *body, bool after_paste)
{
    const Token *token = body->at++;
    bool has_operand = token->kind == TOKEN_HASH && body->at < body->end;
    Argument *argument = has_operand ? argument_named(expansion, body->at) : NULL;
    if (argument) {
        body->at++;
        return (Piece){stringified(expansion, argument), false};
    }
    argument = argument_named(expansion, token);
    if (!argument)
        return (Piece){{token, token + 1}, false};
    bool is_pasted = after_paste || is_paste(*body, body->at);
    return (Piece){is_pasted ? token_run(argument->written) : expanded(expansion, argument), true};
}

static void emit(Expansion *expansion, Piece piece, bool after_blank)
{
    Macros *macros = expansion->macros;
    Span use = expansion->use;
    for (const Token *at = piece.run.at; at != piece.run.end && macros_afford(macros, 1, use);
         at++) {
        Token token = *at;
        bool is_first = at == piece.run.at;
        if (!piece.is_argument) {
            token.span = (Span){use.source, use.begin, use.begin};
            token.stretch = STRETCH_MACRO_BODY;
        } else if (token.stretch != STRETCH_MACRO_BODY) {
            macros->stretches += is_first || at->stretch != at[-1].stretch;
            token.stretch = STRETCH_MACRO_BODY + macros->stretches;
        }
        token.starts_line = false;
        token.after_blank = is_first ? after_blank : token.after_blank;
        PUSH(macros->arena, expansion->result, token);
    }
}

/* Joins the last token of the result with the first of `right`. */
static void paste(Expansion *expansion, Piece right)
{
    Token left = expansion->result.items[--expansion->result.count];
    const char *text = arena_format(expansion->macros->arena, "%.*s%.*s", (int)left.length,
                                    left.text, (int)right.run.at->length, right.run.at->text);
    emit(expansion, (Piece){relexed(expansion, text), false}, left.after_blank);
    right.run.at++;
    emit(expansion, right, true);
}

static void substitute(Expansion *expansion)
{
    const Macro *macro = expansion->macro;
    if (macro->compute)
        emit(expansion,
             (Piece){relexed(expansion, macro->compute(expansion->macros, expansion->use)), false},
             true);
    uint32_t chain_start = 0; /* where the pieces that are being pasted together begin */
    for (TokenRun body = macro->body; body.at != body.end;) {
        bool pastes = is_paste(body, body.at) && body.end - body.at > 2;
        if (pastes)
            body.at += 2;
        else
            chain_start = expansion->result.count;
        bool after_blank = body.at->after_blank;
        Piece piece = next_piece(expansion, &body, pastes);
        if (pastes && expansion->result.count > chain_start && piece.run.at != piece.run.end)
            paste(expansion, piece);
        else
            emit(expansion, piece, after_blank);
    }
}

static void push_expansion(Macros *macros, Input *input, Macro *macro, Token name)
{
    Expansion expansion = {.macros = macros, .macro = macro};
    index_use(macros, macro, &name);
    if (macro->takes_arguments &&
        !take_arguments(macros, input, macro, &expansion.arguments, &name))
        return;
    expansion.use = name.span;
    substitute(&expansion);
    if (expansion.result.count) {
        Token *last = &expansion.result.items[expansion.result.count - 1];
        if (last->stretch == STRETCH_MACRO_BODY)
            last->span = name.span;
        expansion.result.items[0].starts_line = name.starts_line;
        expansion.result.items[0].after_blank = name.after_blank;
    }
    macro->is_active = true;
    PUSH(macros->arena, *input, (Layer){token_run(expansion.result), macro});
}

void macros_expand(Macros *macros, TokenRun tokens, TokenList *out)
{
    Input input = {0};
    PUSH(macros->arena, input, (Layer){tokens, NULL});
    while (!macros->gave_up && peek(&input)) {
        Token token = next(macros, &input);
        Macro *macro = token.stays_unexpanded ? NULL : macro_named(macros, &token);
        if (macro && macro->takes_arguments) {
            const Token *following = peek(&input);
            if (!following || following->kind != TOKEN_OPEN_ROUND)
                macro = NULL;
        }
        if (macro)
            push_expansion(macros, &input, macro, token);
        else
            PUSH(macros->arena, *out, token);
    }
}

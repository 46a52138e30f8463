/* Directives. A line that starts with '#' but is no directive, such as `#t;`, is program text. */
#include "frontend/standard/preprocessor/preprocessor.h"

#include <stdlib.h>
#include <string.h>

#include "frontend/core/session.h"
#include "frontend/standard/preprocessor/macros.h"
#include "frontend/standard/preprocessor/search.h"
#include "frontend/standard/syntax/lexer.h"

enum { DEEPEST_INCLUDE = 200, COST_OF_INCLUDE = 100, LARGEST_LINE = 1 << 30 };

typedef struct {
    Macros macros;
    const FrontendOptions *options;
    Sources *sources;
    TokenList out;
    unsigned include_depth;
} Preprocessor;

/* An `#if` whose `#endif` is still to come. */
typedef struct {
    Span span;
    bool is_live;    /* the lines of the present branch count */
    bool is_settled; /* no later branch can be live */
    bool has_else;
} Conditional;

/* One file as it is being read. */
typedef struct {
    Preprocessor *preprocessor;
    uint32_t source;
    uint32_t shown_as; /* the source that spans name, which `#line` changes */
    LIST(Conditional) conditionals;
} Reader;

/* A directive's name, or its number, and the rest of its line. */
typedef struct {
    const Token *name;
    TokenRun rest;
    Span span;
} Line;

static void read_tokens(Preprocessor *preprocessor, uint32_t source, TokenList tokens);

static void refuse(const Reader *reader, Line line, const char *problem)
{
    diagnose(reader->preprocessor->macros.diagnostics, SEVERITY_ERROR, line.span, "'#%.*s' %s",
             (int)line.name->length, line.name->text, problem);
}

static bool is_live(const Reader *reader)
{
    uint32_t count = reader->conditionals.count;
    return !count || reader->conditionals.items[count - 1].is_live;
}

static bool names_macro(const Reader *reader, Line line)
{
    bool has_name = line.rest.at < line.rest.end && token_is_word(line.rest.at);
    if (!has_name)
        refuse(reader, line, "needs the name of a macro");
    return has_name;
}

static const char *text_of(const Reader *reader, TokenRun run)
{
    Arena *arena = reader->preprocessor->macros.arena;
    if (run.at == run.end)
        return "";
    return arena_copy(arena, run.at->text,
                      (size_t)(run.end[-1].text - run.at->text) + run.end[-1].length);
}

static TokenList expanded(const Reader *reader, TokenRun run)
{
    TokenList tokens = {0};
    macros_expand(&reader->preprocessor->macros, run, &tokens);
    return tokens;
}

static const char *unquoted(const Reader *reader, const Token *string)
{
    return arena_copy(reader->preprocessor->macros.arena, string->text + 1, string->length - 2);
}

static void obey_define(Reader *reader, Line line)
{
    if (names_macro(reader, line))
        macro_define(&reader->preprocessor->macros, line.rest);
}

static void obey_undef(Reader *reader, Line line)
{
    if (names_macro(reader, line))
        macro_undefine(&reader->preprocessor->macros, line.rest.at);
}

static void include(Reader *reader, Line line, const char *name, bool looks_beside)
{
    Preprocessor *preprocessor = reader->preprocessor;
    Macros *macros = &preprocessor->macros;
    if (preprocessor->include_depth >= DEEPEST_INCLUDE) {
        refuse(reader, line, "is nested more than 200 deep; does a file include itself?");
        macros->gave_up = true;
        return;
    }
    const Source *beside = looks_beside ? preprocessor->sources->all.items[reader->source] : NULL;
    Search search = search_source(preprocessor->sources, preprocessor->options, beside, name);
    if (search.outcome != SEARCH_FOUND) {
        diagnose(macros->diagnostics, SEVERITY_ERROR, line.span, "%s", search.problem);
        return;
    }
    Sources *sources = preprocessor->sources;
    Span start = {.source = search.source};
    names_mention(sources, names_declare(sources, NULL, ENTITY_FILE, name, start, start),
                  span_join(line.rest.at->span, line.span));
    TokenList tokens = lex_source(macros->vocabulary, sources, search.source);
    macros_afford(macros, COST_OF_INCLUDE + tokens.capacity, line.span);
    preprocessor->include_depth++;
    read_tokens(preprocessor, search.source, tokens);
    preprocessor->include_depth--;
}

static void obey_include(Reader *reader, Line line)
{
    const char *text = text_of(reader, line.rest), *close = strchr(text, '>');
    if (*text == '<' && close) {
        Arena *arena = reader->preprocessor->macros.arena;
        include(reader, line, arena_copy(arena, text + 1, (size_t)(close - text - 1)), false);
        return;
    }
    TokenList tokens = expanded(reader, line.rest);
    if (tokens.count && tokens.items->kind == TOKEN_STRING)
        include(reader, line, unquoted(reader, tokens.items), true);
    else
        refuse(reader, line, "needs a file name, as \"file\" or <file>");
}

static void obey_line(Reader *reader, Line line)
{
    Sources *sources = reader->preprocessor->sources;
    line.rest.at -= line.name->kind == TOKEN_NUMBER;
    TokenList tokens = expanded(reader, line.rest);
    bool has_number = tokens.count && tokens.items->kind == TOKEN_NUMBER;
    long number = has_number ? strtol(tokens.items->text, NULL, 10) : -1;
    if (number < 0 || number > LARGEST_LINE) {
        refuse(reader, line, "needs a line number");
        return;
    }
    bool has_name = tokens.count > 1 && tokens.items[1].kind == TOKEN_STRING;
    const char *name =
        has_name ? unquoted(reader, &tokens.items[1]) : sources->all.items[reader->shown_as]->name;
    reader->shown_as = source_renumber(sources, reader->source, name, line.rest.end[-1].span.begin,
                                       (int32_t)number - 1);
}

static void obey_message(Reader *reader, Line line)
{
    Severity severity = token_spells(line.name, "error") ? SEVERITY_ERROR : SEVERITY_WARNING;
    diagnose(reader->preprocessor->macros.diagnostics, severity, line.span, "#%s",
             text_of(reader, (TokenRun){line.name, line.rest.end}));
}

static bool holds(const Reader *reader, Line line)
{
    Macros *macros = &reader->preprocessor->macros;
    bool wants_defined = token_spells(line.name, "ifdef");
    if (!wants_defined && !token_spells(line.name, "ifndef"))
        return condition_holds(macros, line.name, line.rest);
    return names_macro(reader, line) && macro_is_defined(macros, line.rest.at) == wants_defined;
}

static void obey_if(Reader *reader, Line line)
{
    bool is_skipped = !is_live(reader), is_chosen = !is_skipped && holds(reader, line);
    PUSH(reader->preprocessor->macros.arena, reader->conditionals,
         (Conditional){line.span, is_chosen, is_chosen || is_skipped, false});
}

static Conditional *open_conditional(const Reader *reader, Line line)
{
    if (reader->conditionals.count)
        return &reader->conditionals.items[reader->conditionals.count - 1];
    refuse(reader, line, "has no '#if'");
    return NULL;
}

static void obey_branch(Reader *reader, Line line)
{
    Conditional *conditional = open_conditional(reader, line);
    if (!conditional)
        return;
    if (conditional->has_else)
        refuse(reader, line, "cannot come after '#else'");
    conditional->has_else = token_spells(line.name, "else");
    conditional->is_live =
        !conditional->is_settled && (conditional->has_else || holds(reader, line));
    conditional->is_settled |= conditional->is_live;
}

static void obey_endif(Reader *reader, Line line)
{
    if (open_conditional(reader, line))
        reader->conditionals.count--;
}

typedef struct {
    const char *name;
    void (*obey)(Reader *reader, Line line);
    bool is_conditional; /* it is obeyed in a branch that is skipped, too */
} Directive;

static const Directive directives[] = {
    {"line", obey_line, false},     {"define", obey_define, false},
    {"undef", obey_undef, false},   {"include", obey_include, false},
    {"error", obey_message, false}, {"warning", obey_message, false},
    {"if", obey_if, true},          {"ifdef", obey_if, true},
    {"ifndef", obey_if, true},      {"elif", obey_branch, true},
    {"else", obey_branch, true},    {"endif", obey_endif, true},
};

/* After a name, these go on with an expression, as in `#line + 1` or `#warning;`. */
static bool continues_expression(const Token *token)
{
    if (token->starts_line || !token->word || token->kind == TOKEN_NAME)
        return false;
    return !token_is_word(token) && !token_spells(token, "<");
}

static const Directive *directive_at(const Token *token)
{
    if (!token->starts_line || token->kind != TOKEN_HASH || token[1].starts_line)
        return NULL;
    if (token[1].kind == TOKEN_NUMBER)
        return &directives[0];
    for (const Directive *known = directives; known < directives + COUNT_OF(directives); known++) {
        if (!token_spells(token + 1, known->name))
            continue;
        bool may_be_variable = token[1].kind == TOKEN_NAME && !known->is_conditional;
        return may_be_variable && continues_expression(token + 2) ? NULL : known;
    }
    return NULL;
}

bool starts_directive(const Token *token)
{
    return directive_at(token);
}

/* Gives the end of the directive's line, or of the text up to the next directive. */
static Token *take_stretch(const Reader *reader, Token *token)
{
    bool is_directive = directive_at(token);
    do
        token++->span.source = reader->shown_as;
    while (is_directive ? !token->starts_line : token->kind != TOKEN_EOF && !directive_at(token));
    return token;
}

static void read_tokens(Preprocessor *preprocessor, uint32_t source, TokenList tokens)
{
    Macros *macros = &preprocessor->macros;
    Reader reader = {preprocessor, source, source, {0}};
    Token *token = tokens.items;
    for (Token *end; token->kind != TOKEN_EOF && !macros->gave_up; token = end) {
        const Directive *directive = directive_at(token);
        end = take_stretch(&reader, token);
        if (directive && (directive->is_conditional || is_live(&reader)))
            directive->obey(
                &reader, (Line){token + 1, {token + 2, end}, span_join(token->span, end[-1].span)});
        else if (is_live(&reader))
            macros_expand(macros, (TokenRun){token, end}, &preprocessor->out);
    }
    tokens.items[tokens.count - 1].span.source = reader.shown_as;
    if (reader.conditionals.count && !macros->gave_up)
        diagnose(macros->diagnostics, SEVERITY_ERROR,
                 reader.conditionals.items[reader.conditionals.count - 1].span,
                 "this '#if' has no '#endif'");
}

static void obey_option(Macros *macros, MacroOption option)
{
    const char *text =
        arena_format(macros->arena, "%s %s", option.name, option.text ? option.text : "");
    TokenRun line = token_run(lex_text(macros->vocabulary, text, (Span){0}));
    if (line.at == line.end || !token_is_word(line.at))
        diagnose(macros->diagnostics, SEVERITY_ERROR, (Span){0},
                 "-%c needs the name of a macro, not '%s'", option.text ? 'D' : 'U', option.name);
    else if (option.text)
        macro_define(macros, line);
    else
        macro_undefine(macros, line.at);
}

static bool needs_preprocessing(const FrontendOptions *options, TokenList tokens)
{
    if (options->preprocessing != PREPROCESS_IF_NEEDED)
        return options->preprocessing == PREPROCESS_ALWAYS;
    for (const Token *token = tokens.items; token->kind != TOKEN_EOF; token++) {
        if (directive_at(token) || *token->text == '_')
            return true;
    }
    return options->macros.count || (options->session && options->session->with_directives.count);
}

/* An entry at the prompt sees the macros of those before it. */
static void continue_session(Preprocessor *preprocessor, uint32_t entry, TokenList tokens)
{
    Session *session = preprocessor->options->session;
    Vocabulary *vocabulary = preprocessor->macros.vocabulary;
    FOR_EACH (earlier, session->with_directives)
        read_tokens(preprocessor, earlier, lex_source(vocabulary, preprocessor->sources, earlier));
    preprocessor->out.count = 0;
    const Token *token = tokens.items;
    while (token->kind != TOKEN_EOF && !directive_at(token))
        token++;
    if (token->kind != TOKEN_EOF) {
        PUSH(vocabulary->arena, session->with_directives, entry);
        session->defines |= entry == session->entry;
    }
}

TokenList preprocess(Vocabulary *vocabulary, uint32_t source, const FrontendOptions *options,
                     Diagnostics *diagnostics)
{
    Arena *arena = vocabulary->arena;
    TokenList tokens = lex_source(vocabulary, diagnostics->sources, source);
    if (!needs_preprocessing(options, tokens))
        return tokens;

    Preprocessor preprocessor = {
        .macros = {.arena = arena, .vocabulary = vocabulary, .diagnostics = diagnostics},
        .options = options,
        .sources = diagnostics->sources,
        .out = {NEW_ARRAY(arena, Token, tokens.count), 0, tokens.count},
    };
    macros_predefine(&preprocessor.macros);
    FOR_EACH (option, options->macros)
        obey_option(&preprocessor.macros, option);
    if (options->session && source <= options->session->entry)
        continue_session(&preprocessor, source, tokens);
    read_tokens(&preprocessor, source, tokens);
    PUSH(arena, preprocessor.out, tokens.items[tokens.count - 1]);
    preprocessor.out.items[0].starts_line = true;
    return preprocessor.out;
}

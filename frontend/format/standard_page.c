/* The page of a standard source.
 *
 * Whether it parses is decided after preprocessing, as in a run. But most files also parse as they
 * are written, with every branch of each `#if` and no macro expanded, and then that gives the
 * shape. What the preprocessor took away keeps its blanks in either case, since `#` can make a
 * string of them. */
#include <string.h>
#include <strings.h>

#include "frontend/format/page.h"
#include "frontend/standard/files.h"
#include "frontend/standard/preprocessor/preprocessor.h"
#include "frontend/standard/syntax/lexer.h"

typedef struct {
    Page *page;
    Sources *sources;
    const FrontendOptions *options;
    Marks marks;
    bool *is_plain;      /* by offset: a token starts here that the preprocessor lets through */
    bool has_parsed_all; /* the marks are of the text as it is written */
} Reading;

static size_t token_length(const Page *page, const char *text)
{
    TokenList tokens = lex_text(page->vocabulary, text, (Span){0});
    return tokens.count && !tokens.items->after_blank ? tokens.items->length : 0;
}

/* Takes the marks, if the tokens parse. */
static bool parse(Reading *reading, TokenList tokens, bool *is_meant)
{
    Diagnostics unheard = {.sources = reading->sources};
    Marks marks = {0};
    Parser parser = {
        .arena = reading->page->arena,
        .program = ast_program(reading->sources, "main program", (Span){0}),
        .vocabulary = reading->page->vocabulary,
        .diagnostics = &unheard,
        .marks = &marks,
    };
    parse_alone(&parser, tokens, reading->options);
    *is_meant = !parser.mistakes;
    if (parser.mistakes || unheard.error_count)
        return false;
    reading->marks = marks;
    return true;
}

static const Token *after_directive(const Token *token)
{
    do
        token++;
    while (!token->starts_line);
    return token;
}

static TokenList without_directives(Arena *arena, TokenList written)
{
    TokenList tokens = {0};
    for (const Token *token = written.items; token < written.items + written.count;) {
        if (starts_directive(token))
            token = after_directive(token);
        else
            PUSH(arena, tokens, *token++);
    }
    return tokens;
}

static Duty duty_of(const Token *token)
{
    switch (token->kind) {
    case TOKEN_DO:
    case TOKEN_LOOP:
    case TOKEN_OF:
    case TOKEN_THEN:
        return DUTY_OPENS_BODY;
    case TOKEN_ELSE:
    case TOKEN_ELSEIF:
        return DUTY_DIVIDES;
    case TOKEN_END:
        return DUTY_ENDS;
    case TOKEN_SEMICOLON:
        return DUTY_SEMICOLON;
    case TOKEN_NAME:
        return strcasecmp(token->word->text, "catch") ? DUTY_PLAIN : DUTY_DIVIDES;
    default:
        return DUTY_PLAIN;
    }
}

static bool is_opener(const Token *token)
{
    return token->kind == TOKEN_OPEN_ROUND || token->kind == TOKEN_OPEN_SQUARE ||
           token->kind == TOKEN_OPEN_CURLY;
}

static bool is_closer(const Token *token)
{
    return token->kind == TOKEN_CLOSE_ROUND || token->kind == TOKEN_CLOSE_SQUARE ||
           token->kind == TOKEN_CLOSE_CURLY;
}

static Piece piece_of(const Token *token)
{
    TokenKind kind = token->kind;
    bool is_dots = kind == TOKEN_DOT || kind == TOKEN_DOTS;
    bool is_spread = kind == TOKEN_OPEN_ROUND && token[1].kind == TOKEN_STAR &&
                     token[2].kind == TOKEN_CLOSE_ROUND;
    return (Piece){
        .duty = duty_of(token),
        .begin = token->span.begin,
        .end = token->span.end,
        .leads = is_dots,
        .follows = is_dots || is_spread || kind == TOKEN_COMMA || kind == TOKEN_SEMICOLON ||
                   kind == TOKEN_DOUBLE_COLON,
    };
}

static void add_pieces(Reading *reading, const Token *token)
{
    uint32_t depth = 0; /* of the brackets that may hold a macro's arguments */
    for (bool was_plain = true; token->kind != TOKEN_EOF;) {
        bool is_directive = starts_directive(token);
        bool is_plain = is_directive || reading->is_plain[token->span.begin];
        const Token *next = is_directive ? after_directive(token) : token + 1;
        Piece piece = {PIECE_DIRECTIVE, .begin = token->span.begin, .end = next[-1].span.end};
        if (!is_directive)
            piece = piece_of(token);
        piece.is_fixed = !is_plain && !was_plain && (depth || !reading->has_parsed_all);
        if (!is_plain)
            depth += is_opener(token) - (depth && is_closer(token));
        piece.is_unparsed = !is_plain && !reading->has_parsed_all;
        page_add(reading->page, piece);
        was_plain = is_plain;
        token = next;
    }
}

/* Each bracket is one whatever the parser makes of it. */
static void mark_brackets(Reading *reading, TokenList tokens)
{
    Arena *arena = reading->page->arena;
    LIST(Token) open = {0};
    FOR_EACH (token, tokens) {
        if (is_opener(&token))
            PUSH(arena, open, token);
        if (!is_closer(&token) || !open.count)
            continue;
        Token opener = open.items[--open.count];
        if (opener.stretch == STRETCH_PLAIN && token.stretch == STRETCH_PLAIN)
            PUSH(arena, reading->marks, (Mark){MARK_BRACKETS, opener.span, token.span});
    }
}

static void find_plain(Reading *reading, TokenList expanded)
{
    const Source *source = reading->page->source;
    reading->is_plain = NEW_ARRAY(reading->page->arena, bool, source->length);
    FOR_EACH (token, expanded) {
        if (token.stretch == STRETCH_PLAIN && token.kind != TOKEN_EOF &&
            reading->sources->all.items[token.span.source]->text == source->text)
            reading->is_plain[token.span.begin] = true;
    }
}

/* It may also be in an included file, whose macro this one uses. */
static bool mentions_line(const Sources *sources, uint32_t index)
{
    static const char name[] = "__LINE__";
    for (; index < sources->all.count; index++) {
        const Source *source = sources->all.items[index];
        if (memmem(source->text, source->length, name, strlen(name)))
            return true;
    }
    return false;
}

/* A classic package has no operators that a standard file could use. */
static Guest *no_guest(Sources *sources, uint32_t index, Diagnostics *diagnostics)
{
    (void)sources, (void)index, (void)diagnostics;
    return NULL;
}

bool read_standard_page(Page *page, Sources *sources, uint32_t index,
                        const FrontendOptions *options, bool *is_meant)
{
    FrontendOptions alone = *options;
    alone.read_guest = no_guest;
    page->vocabulary = vocabulary_new(page->arena, options);
    page->token_length = token_length;
    Reading reading = {.page = page, .sources = sources, .options = &alone};
    Diagnostics unheard = {.sources = sources};
    TokenList expanded = preprocess(page->vocabulary, index, options, &unheard);
    bool counts_lines = mentions_line(sources, index);
    *is_meant = true;
    if (unheard.error_count || !parse(&reading, expanded, is_meant))
        return false;

    page->counts_lines = counts_lines;
    TokenList written = lex_source(page->vocabulary, sources, index);
    TokenList text = without_directives(page->arena, written);
    reading.has_parsed_all = text.count < written.count && parse(&reading, text, &(bool){0});
    mark_brackets(&reading, reading.has_parsed_all ? text : expanded);
    find_plain(&reading, expanded);
    add_pieces(&reading, written.items);
    page_finish(page, sources, reading.marks);
    return true;
}

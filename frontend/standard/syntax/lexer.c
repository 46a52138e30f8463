/* Finds where tokens begin and end. Every text ends in an LF and a zero, so looking ahead as far as
 * the end of a line needs no test of the length. */
#include "frontend/standard/syntax/lexer.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    Vocabulary *vocabulary;
    const char *start, *at, *end;
    uint32_t source;
} Lexer;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_word_character(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) || c == '_';
}

static const char *after_word(const char *at)
{
    while (is_word_character(*at))
        at++;
    return at;
}

static const char *after_digits(const char *at)
{
    while (is_digit(*at))
        at++;
    return at;
}

static const char *line_end(const Lexer *lexer)
{
    return memchr(lexer->at, '\n', (size_t)(lexer->end - lexer->at));
}

/* The end of the blank or comment at the cursor, or NULL. A comment that is never closed is none.
 */
static const char *after_layout(const Lexer *lexer)
{
    const char *at = lexer->at;
    if (at[0] == '$' || (at[0] == '-' && at[1] == '-') || (at[0] == '#' && at[1] == '!'))
        return line_end(lexer);
    if (at[0] == '\\' && at[1] == '\n')
        return at + 2;
    if (at[0] == '/' && at[1] == '*') {
        const char *close = memmem(at + 2, (size_t)(lexer->end - at - 2), "*/", 2);
        return close ? close + 2 : NULL;
    }
    size_t blank = source_blank_length(at);
    return blank ? at + blank : NULL;
}

/* Letters that follow are taken in, so that `3max` is one faulty number. */
static const char *after_number(const char *at)
{
    at = after_digits(at);
    if (*at == '#') {
        at = after_word(at + 1);
        return at + (*at == '#');
    }
    if (at[0] == '.' && at[1] != '.')
        at = after_digits(at + 1);
    if ((at[0] == 'e' || at[0] == 'E') && (at[1] == '+' || at[1] == '-') && is_digit(at[2]))
        at += 2;
    return after_word(at);
}

static TokenKind scan_string(Lexer *lexer)
{
    char quote = *lexer->at++;
    while (lexer->at < lexer->end && *lexer->at != '\n') {
        char c = *lexer->at++;
        if (c == quote && *lexer->at != quote)
            return TOKEN_STRING;
        lexer->at += c == quote || c == '\\';
    }
    return TOKEN_INVALID;
}

static TokenKind scan(Lexer *lexer, Word **word)
{
    const char *at = lexer->at;
    if (at == lexer->end)
        return TOKEN_EOF;
    if (is_digit(at[0]) || (at[0] == '.' && is_digit(at[1]))) {
        lexer->at = after_number(at);
        return TOKEN_NUMBER;
    }
    if (*at == '\'' || *at == '"')
        return scan_string(lexer);
    if (at[0] == '/' && at[1] == '*') {
        lexer->at = lexer->end;
        return TOKEN_INVALID;
    }
    if (is_word_character(*at)) {
        lexer->at = after_word(at);
        if (*at != '_')
            *word = vocabulary_word(lexer->vocabulary, at, (size_t)(lexer->at - at));
    } else {
        *word = vocabulary_sign(lexer->vocabulary, at);
        lexer->at += *word ? strlen((*word)->text) : source_character_length(at);
    }
    return *word ? (*word)->kind : TOKEN_INVALID;
}

static Token next_token(Lexer *lexer)
{
    Token token = {.starts_line = lexer->at == lexer->start};
    for (const char *after; lexer->at < lexer->end && (after = after_layout(lexer));) {
        token.starts_line |= *lexer->at == '\n';
        token.after_blank = true;
        lexer->at = after;
    }
    token.text = lexer->at;
    token.kind = scan(lexer, &token.word);
    token.length = (uint32_t)(lexer->at - token.text);
    uint32_t begin = (uint32_t)(token.text - lexer->start);
    token.span = (Span){lexer->source, begin, begin + token.length};
    return token;
}

TokenList lex_source(Vocabulary *vocabulary, const Sources *sources, uint32_t index)
{
    const Source *source = sources->all.items[index];
    Lexer lexer = {vocabulary, source->text, source->text, source->text + source->length, index};

    /* Room for as many tokens as programs usually have saves copying them as the list grows. */
    TokenList tokens = {.capacity = source->length / 2 + 1};
    tokens.items = NEW_ARRAY(vocabulary->arena, Token, tokens.capacity);
    Token token = next_token(&lexer);
    for (; token.kind != TOKEN_EOF; token = next_token(&lexer))
        PUSH(vocabulary->arena, tokens, token);

    /* The end of the file is shown just after the last token. */
    uint32_t end = tokens.count ? tokens.items[tokens.count - 1].span.end : 0;
    end = end < source->length ? end : source->length - 1;
    token.span = (Span){index, end, end + 1};
    token.starts_line = true;
    PUSH(vocabulary->arena, tokens, token);
    return tokens;
}

TokenList lex_text(Vocabulary *vocabulary, const char *text, Span span)
{
    const char *line = arena_format(vocabulary->arena, "%s\n", text);
    Lexer lexer = {vocabulary, line, line, line + strlen(line), span.source};
    TokenList tokens = {0};
    for (Token token = next_token(&lexer); token.kind != TOKEN_EOF; token = next_token(&lexer)) {
        token.span = span;
        token.starts_line = false;
        PUSH(vocabulary->arena, tokens, token);
    }
    return tokens;
}

/* What word processors and web pages put in place of ASCII, in UTF-8 and in Windows-1252. */
static const char *cure_for_character(const Token *token)
{
    static const struct {
        const char *characters;
        const char *cure;
    } cures[] = {
        {"‘ ’ “ ” „ ´ ` \x91 \x92 \x93 \x94 ",
         "this is a curly or slanted quote; strings take ' or \""},
        {"– — − \x96 \x97 ", "this is a typographic dash; write '-', or '--' for a comment"},
        {"… \x85 ", "this is an ellipsis character; write '..'"},
        {"≤ ≥ ≠ ", "comparisons are written '<=', '>=' and '/='"},
        {"∈ ∉ ∀ ∃ ", "in standard SETL, write the words 'in', 'notin', 'forall' and 'exists'"},
        {"∪ ∩ ", "union is written '+', and intersection '*'"},
    };
    for (size_t i = 0; i < COUNT_OF(cures); i++) {
        for (const char *at = cures[i].characters; *at; at = strchr(at, ' ') + 1) {
            if (strcspn(at, " ") == token->length && !memcmp(at, token->text, token->length))
                return cures[i].cure;
        }
    }
    return NULL;
}

const char *lex_problem(const Vocabulary *vocabulary, const Token *token)
{
    Arena *arena = vocabulary->arena;
    unsigned char first = (unsigned char)*token->text;
    if (first == '\'' || first == '"')
        return arena_format(arena, "this string has no closing %c on its line", first);
    if (first == '/')
        return "this comment is never closed by '*/'";
    if (first == '_')
        return "a name must start with a letter";
    if (token_is_word(token))
        return arena_format(arena, "'%.*s' must be in %s case, as --identifier-case asks",
                            (int)token->length, token->text,
                            vocabulary->identifier_case == CASE_UPPER ? "upper" : "lower");
    const char *cure = cure_for_character(token);
    if (cure)
        return cure;
    if (token->length == 1 && !isgraph(first))
        return arena_format(arena, "the byte 0x%02X can stand only in a string or a comment",
                            first);
    return arena_format(arena, "'%.*s' can stand only in a string or a comment", (int)token->length,
                        token->text);
}

/* Cuts classic source text into words and signs, and pairs those that the parser looks ahead by. */
#include "frontend/classic/syntax/lexer.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    Arena *arena;
    Symbols *symbols;
    const char *at, *end;
} Scanner;

/* The length of the letter, digit or underscore at `text`, or 0. */
static size_t name_character_length(const char *text)
{
    return isalnum((unsigned char)*text) || *text == '_' ? 1 : classic_ell_length(text);
}

static Word bad(const char *message)
{
    return (Word){.kind = WORD_BAD, .text = message};
}

/* Stops at a comment that is never closed. */
static void skip_layout(Scanner *s)
{
    while (s->at < s->end) {
        size_t blank = source_blank_length(s->at);
        const char *close = NULL;
        if (s->at[0] == '/' && s->at[1] == '*')
            close = memmem(s->at + 2, s->end - s->at - 2, "*/", 2);
        if (!blank && !close)
            return;
        s->at = close ? close + 2 : s->at + blank;
    }
}

static bool take_period(Scanner *s)
{
    bool found = *s->at == '.';
    s->at += found;
    return found;
}

static Word scan_name(Scanner *s)
{
    const char *start = s->at;
    while (name_character_length(s->at))
        s->at += name_character_length(s->at);
    Symbol *symbol = classic_symbol(s->symbols, start, s->at - start);
    /* In `m..n` the periods belong together. */
    bool is_range = symbol->kind == WORD_NAME && !symbol->predefined && s->at[0] == '.' &&
                    s->at[1] == '.' && s->at[2] != ' ' && !symbol->library[SYNTAX_PREFIX];
    return (Word){.kind = symbol->kind, .symbol = symbol, .is_dotted = !is_range && take_period(s)};
}

static bool take_digits_after(Scanner *s, size_t lead)
{
    if (!isdigit((unsigned char)s->at[lead]))
        return false;
    s->at += lead;
    s->at += strspn(s->at, "0123456789");
    return true;
}

static bool take_exponent(Scanner *s)
{
    return tolower((unsigned char)*s->at) == 'e' &&
           take_digits_after(s, 1 + (s->at[1] == '+' || s->at[1] == '-'));
}

static Word scan_number(Scanner *s)
{
    const char *start = s->at;
    take_digits_after(s, 0);
    bool has_fraction = *s->at == '.' && take_digits_after(s, 1);
    bool is_real = take_exponent(s) || has_fraction;
    Word word = {.kind = is_real ? WORD_REAL : WORD_INTEGER, .length = s->at - start};
    word.text = arena_copy(s->arena, start, word.length);
    if (is_real || tolower((unsigned char)*s->at) != 'b' || name_character_length(s->at + 1))
        return word;
    s->at++;
    word.kind = WORD_BITS;
    return strspn(word.text, "01") == word.length ? word : bad("a bit string has only 0s and 1s");
}

static Word scan_string(Scanner *s)
{
    const char *start = ++s->at;
    while (s->at < s->end && *s->at != '\n' && (s->at[0] != '\'' || s->at[1] == '\''))
        s->at += 1 + (*s->at == '\'');
    if (*s->at != '\'') {
        /* The statement probably ends where the line does. */
        s->at -= s->at[-1] == ';';
        return bad("this string is not closed on its line; a quote inside one is written ''");
    }
    char *text = arena_allocate(s->arena, s->at - start + 1);
    uint32_t length = 0;
    for (const char *c = start; c < s->at; c += 1 + (*c == '\''))
        text[length++] = *c;
    s->at++;
    return (Word){.kind = length ? WORD_STRING : WORD_NULC, .text = text, .length = length};
}

static Word scan_stray(Scanner *s)
{
    const char *start = s->at;
    unsigned char first = *start;
    int length = (int)source_character_length(start);
    s->at += length;
    if (length == 1 && !isgraph(first))
        return bad(arena_format(s->arena, "the byte 0x%02x has no meaning here", first));
    return bad(arena_format(s->arena, "'%.*s' has no meaning in classic SETL", length, start));
}

static Word scan_sign(Scanner *s, const Sign *sign)
{
    s->at += strlen(sign->text);
    if (sign->kind == WORD_BAD)
        return bad(arena_format(s->arena, "'%s' is not classic SETL; %s", sign->text, sign->cure));
    bool is_wide = (unsigned char)s->at[-1] >= 0x80;
    bool takes_period = is_wide && classic_words[sign->kind].role == ROLE_CONSTANT;
    return (Word){.kind = sign->kind, .is_dotted = takes_period && take_period(s)};
}

static Word scan_word(Scanner *s)
{
    if (s->at == s->end)
        return (Word){.kind = WORD_EOF};
    if (s->at[0] == '/' && s->at[1] == '*') {
        s->at = s->end;
        return bad("this comment is never closed with '*/'");
    }
    const Sign *sign = classic_sign_at(s->symbols, s->at);
    if (sign)
        return scan_sign(s, sign);
    if (isalpha((unsigned char)*s->at) || classic_ell_length(s->at))
        return scan_name(s);
    if (isdigit((unsigned char)*s->at))
        return scan_number(s);
    return *s->at == '\'' ? scan_string(s) : scan_stray(s);
}

static bool belongs_to_statements(WordKind kind)
{
    return kind == WORD_SEMICOLON || kind == WORD_ASSIGN || kind == WORD_PRINT ||
           kind == WORD_READ || kind == WORD_RETURN || kind == WORD_GO || kind == WORD_GOTO ||
           kind == WORD_QUIT || kind == WORD_CONTINUE || kind == WORD_EXIT;
}

/* An `if` is an expression when its `else` comes before anything that only statements have. */
static void pair_words(Arena *arena, Word *words)
{
    LIST(Word *) open = {0};
    for (Word *word = words; word->kind != WORD_EOF; word++) {
        bool ends_ifs = word->kind == WORD_RIGHT_PAREN || belongs_to_statements(word->kind) ||
                        (word->kind == WORD_ELSE && word[-1].kind == WORD_THEN);
        while (ends_ifs && open.count && open.items[open.count - 1]->kind == WORD_IF)
            open.count--;

        WordKind top = open.count ? open.items[open.count - 1]->kind : WORD_EOF;
        if (word->kind == WORD_IF || word->kind == WORD_LEFT_PAREN)
            PUSH(arena, open, word);
        else if ((word->kind == WORD_ELSE && top == WORD_IF) ||
                 (word->kind == WORD_RIGHT_PAREN && top == WORD_LEFT_PAREN))
            open.items[--open.count]->partner = word;
    }
}

Word *classic_scan(Sources *sources, uint32_t index, Symbols *symbols)
{
    const Source *source = sources->all.items[index];
    Scanner s = {sources->arena, symbols, source->text, source->text + source->length};
    if (strncmp(s.at, "#!", 2) == 0)
        s.at += strcspn(s.at, "\n");

    LIST(Word) words = {0};
    PUSH(s.arena, words, (Word){.kind = WORD_EOF, .span.source = index});
    do {
        skip_layout(&s);
        uint32_t begin = s.at - source->text;
        Word word = scan_word(&s);
        word.span = (Span){index, begin, s.at - source->text};
        PUSH(s.arena, words, word);
    } while (words.items[words.count - 1].kind != WORD_EOF);

    pair_words(s.arena, words.items + 1);
    return words.items + 1;
}

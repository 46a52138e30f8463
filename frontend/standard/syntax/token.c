/* Builds the vocabulary from tokens.def and the table of built-ins, and looks words up in it. */
#include "frontend/standard/syntax/token.h"

#include <ctype.h>
#include <string.h>

static const struct {
    TokenKind kind;
    const char *text;
} fixed_words[] = {
#define KEYWORD(id, text) {TOKEN_##id, text},
#define SIGN(id, text) {TOKEN_##id, text},
#define SYNONYM(id, text) {TOKEN_##id, text},
#define UNUSED(text) {TOKEN_UNUSED, text},
#define FOREIGN(text) {TOKEN_FOREIGN, text},
#include "frontend/standard/syntax/tokens.def"
};

static Word *intern(Arena *arena, Table *table, const char *text, TokenKind kind)
{
    Word *word = table_get(table, text);
    if (!word) {
        word = NEW(arena, Word);
        *word = (Word){.text = text, .kind = kind};
        table_put(arena, table, text, word);
    }
    return word;
}

static Word *reserve(Vocabulary *vocabulary, const char *text, TokenKind kind)
{
    Word *word = intern(vocabulary->arena, &vocabulary->reserved, text, kind);
    if (!text[1])
        vocabulary->single_signs[(unsigned char)*text] = word;
    return word;
}

Vocabulary *vocabulary_new(Arena *arena, const FrontendOptions *options)
{
    Vocabulary *vocabulary = NEW(arena, Vocabulary);
    vocabulary->arena = arena;
    vocabulary->keyword_case = options->keyword_case;
    vocabulary->identifier_case = options->identifier_case;
    for (size_t i = 0; i < COUNT_OF(fixed_words); i++)
        reserve(vocabulary, fixed_words[i].text, fixed_words[i].kind);
    for (BuiltinId id = BI_NONE + 1; id < BI_COUNT; id++) {
        if (builtins[id].syntax == SYNTAX_HIDDEN)
            continue;
        Word *word = reserve(vocabulary, builtins[id].name, TOKEN_BUILTIN);
        if (builtins[id].syntax == SYNTAX_PREFIX)
            word->prefix = id;
        else if (builtins[id].syntax == SYNTAX_INFIX)
            word->infix = id;
        else
            word->named = id;
    }
    return vocabulary;
}

static bool has_case(const char *text, LetterCase wanted)
{
    for (; *text; text++) {
        unsigned char letter = (unsigned char)*text;
        if ((wanted == CASE_UPPER && islower(letter)) || (wanted == CASE_LOWER && isupper(letter)))
            return false;
    }
    return true;
}

static Word *classify(Vocabulary *vocabulary, const char *written, size_t length)
{
    char *lower = arena_copy(vocabulary->arena, written, length);
    for (char *letter = lower; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    Word *reserved = table_get(&vocabulary->reserved, lower);
    if (reserved && has_case(written, vocabulary->keyword_case))
        return reserved;
    if (!has_case(written, vocabulary->identifier_case))
        return NULL;
    const char *text = vocabulary->identifier_case == CASE_MIXED ? written : lower;
    return intern(vocabulary->arena, &vocabulary->names, text, TOKEN_NAME);
}

Word *vocabulary_word(Vocabulary *vocabulary, const char *text, size_t length)
{
    Word *word = table_find(&vocabulary->spellings, text, length);
    if (!word) {
        const char *written = arena_copy(vocabulary->arena, text, length);
        word = classify(vocabulary, written, length);
        table_put(vocabulary->arena, &vocabulary->spellings, written, word);
    }
    return word;
}

/* In `(/ *` a comment starts, and in `(// s)` a fold. */
static bool is_round_bracket(const char *text)
{
    return text[0] == '(' && text[1] == '/' &&
           (text[2] == '*' || (text[2] == '/' && text[3] != ')'));
}

Word *vocabulary_sign(const Vocabulary *vocabulary, const char *text)
{
    if ((unsigned char)text[0] >= ASCII_CODES || !text[0])
        return NULL;
    if (ispunct((unsigned char)text[1]) && !is_round_bracket(text)) {
        for (size_t length = 3; length > 1; length--) {
            Word *sign = table_find(&vocabulary->reserved, text, length);
            if (sign)
                return sign;
        }
    }
    return vocabulary->single_signs[(unsigned char)text[0]];
}

const char *token_kind_text(TokenKind kind)
{
    size_t i = 0;
    while (fixed_words[i].kind != kind)
        i++;
    return fixed_words[i].text;
}

bool token_is_word(const Token *token)
{
    return token->length && (isalpha((unsigned char)*token->text) || *token->text == '_');
}

bool token_spells(const Token *token, const char *text)
{
    return token->length == strlen(text) && !memcmp(token->text, text, token->length);
}

bool token_matches(const Token *a, const Token *b)
{
    if (a->word || b->word)
        return a->word == b->word;
    return a->length == b->length && !memcmp(a->text, b->text, a->length);
}

#include <string.h>

#include "driver/setl/lsp/dialects.h"
#include "frontend/standard/preprocessor/preprocessor.h"
#include "frontend/standard/syntax/lexer.h"

static LexemeKind kind_of(const Token *token)
{
    switch (token->kind) {
    case TOKEN_NAME:
        return LEXEME_NAME;
    case TOKEN_NUMBER:
        return LEXEME_NUMBER;
    case TOKEN_STRING:
        return LEXEME_STRING;
    case TOKEN_INVALID:
        return *token->text && strchr("'\"/", *token->text) ? LEXEME_UNCLOSED : LEXEME_SIGN;
    default:
        return token_is_word(token) ? LEXEME_RESERVED : LEXEME_SIGN;
    }
}

Lexemes standard_lexemes(Sources *sources, uint32_t source, const FrontendOptions *options)
{
    Lexemes lexemes = {0};
    TokenList tokens = lex_source(vocabulary_new(sources->arena, options), sources, source);
    bool is_in_directive = false;
    for (const Token *token = tokens.items; token->kind != TOKEN_EOF; token++) {
        if (token->starts_line)
            is_in_directive = starts_directive(token);
        PUSH(sources->arena, lexemes,
             (Lexeme){kind_of(token), token->span, token->word ? token->word->text : "",
                      .is_in_directive = is_in_directive});
    }
    return lexemes;
}

KnownWords standard_words(Arena *arena)
{
    KnownWords words = {0};
    const Table *reserved = &vocabulary_new(arena, &(FrontendOptions){0})->reserved;
    for (uint32_t i = 0; i < reserved->capacity; i++) {
        const Word *word = reserved->entries[i].value;
        if (word && word->kind != TOKEN_UNUSED && word->kind != TOKEN_FOREIGN)
            PUSH(arena, words, (KnownWord){word->text, .is_builtin = word->kind == TOKEN_BUILTIN});
    }
    PUSH(arena, words, (KnownWord){.word = "try"});
    PUSH(arena, words, (KnownWord){.word = "catch"});
    return words;
}

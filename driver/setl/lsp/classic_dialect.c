#include <string.h>

#include "driver/setl/lsp/dialects.h"
#include "frontend/classic/syntax/lexer.h"

static LexemeKind kind_of(const Word *word, const char *text)
{
    switch (word->kind) {
    case WORD_NAME:
        return LEXEME_NAME;
    case WORD_INTEGER:
    case WORD_REAL:
    case WORD_BITS:
        return LEXEME_NUMBER;
    case WORD_STRING:
        return LEXEME_STRING;
    case WORD_BAD:
        return *text && strchr("'\"/", *text) ? LEXEME_UNCLOSED : LEXEME_SIGN;
    default:
        return word->symbol ? LEXEME_RESERVED : LEXEME_SIGN;
    }
}

Lexemes classic_lexemes(Sources *sources, uint32_t source)
{
    Lexemes lexemes = {0};
    Symbols symbols = {0};
    classic_symbols_start(&symbols, sources->arena);
    const char *text = sources->all.items[source]->text;
    for (const Word *word = classic_scan(sources, source, &symbols); word->kind != WORD_EOF;
         word++) {
        const char *spelling =
            word->symbol ? word->symbol->name : classic_words[word->kind].spelling;
        PUSH(sources->arena, lexemes,
             (Lexeme){kind_of(word, text + word->span.begin), word_without_period(word),
                      spelling ? spelling : "", .is_dotted = word->is_dotted});
    }
    return lexemes;
}

KnownWords classic_known_words(Arena *arena)
{
    KnownWords words = {0};
    Symbols symbols = {0};
    classic_symbols_start(&symbols, arena);
    FOR_EACH (symbol, symbols.all) {
        bool is_builtin = symbol->kind == WORD_NAME && !symbol->predefined;
        PUSH(arena, words,
             (KnownWord){symbol->name, is_builtin, is_builtin && symbol->library[SYNTAX_INFIX]});
    }
    PUSH(arena, words, (KnownWord){.word = "use"});
    return words;
}

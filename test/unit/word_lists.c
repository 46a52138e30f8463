/* Prints the words of both dialects from the compiler's tables, a line `dialect class word` each.
 * The editors' syntax files are made from them. */
#include <ctype.h>
#include <stdio.h>

#include "frontend/classic/syntax/words.h"
#include "frontend/standard/syntax/token.h"

static void print_word(const char *dialect, const char *class, const char *word)
{
    if (class && isalpha((unsigned char)*word))
        printf("%s %s %s\n", dialect, class, word);
}

static const char *standard_class(const Word *word)
{
    bool is_value = word->named && builtins[word->named].syntax == SYNTAX_VALUE;
    if (is_value || word->kind == TOKEN_OM || word->kind == TOKEN_TRUE || word->kind == TOKEN_FALSE)
        return "constant";
    if (word->infix || word->prefix == BI_NOT)
        return "operator";
    if (word->kind == TOKEN_UNUSED)
        return "reserved";
    return word->kind == TOKEN_BUILTIN ? "builtin" : "keyword";
}

static const char *classic_class(const Symbol *symbol)
{
    Role role = classic_words[symbol->kind].role;
    if (role == ROLE_CONSTANT)
        return "constant";
    if (symbol->kind != WORD_NAME)
        return role == ROLE_NONE ? "keyword" : "operator";
    /* `t` and `f` are far more often a program's own variables. */
    if (symbol->predefined)
        return symbol->name[1] ? "constant" : NULL;
    return "builtin";
}

int main(void)
{
    Arena *arena = arena_new();
    const Table *reserved = &vocabulary_new(arena, &(FrontendOptions){0})->reserved;
    for (uint32_t i = 0; i < reserved->capacity; i++) {
        const Word *word = reserved->entries[i].value;
        if (word)
            print_word("standard", standard_class(word), word->text);
    }
    Symbols symbols = {0};
    classic_symbols_start(&symbols, arena);
    FOR_EACH (symbol, symbols.all)
        print_word("classic", classic_class(symbol), symbol->name);
    arena_free(arena);
    return 0;
}

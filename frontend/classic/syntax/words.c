/* The tables that words.def expands to, and look-ups in them. */
#include "frontend/classic/syntax/words.h"

#include <ctype.h>
#include <string.h>

#include "runtime/classic/kind_codes.h"

const WordInfo classic_words[WORD_COUNT] = {
#define KEYWORD(id, word) [WORD_##id] = {.spelling = (word)},
#define SIGN(id, sign) KEYWORD(id, sign)
#define CONSTANT(id, word) [WORD_##id] = {.spelling = (word), .role = ROLE_CONSTANT},
#define OPERATOR(id, spelling, role, binary, binary_alias, monadic, monadic_alias) \
    [WORD_##id] = {spelling, ROLE_##role, BI_##binary, BI_##monadic, binary_alias, monadic_alias},
#include "frontend/classic/syntax/words.def"
};

static const Sign spellings[] = {
#define SPELLING(id, text) {text, WORD_##id, NULL},
#define KEYWORD(id, word) SPELLING(id, word)
#define CONSTANT(id, word) SPELLING(id, word)
#define SIGN(id, sign) SPELLING(id, sign)
#define OPERATOR(id, spelling, ...) SPELLING(id, spelling)
#define MISTAKE(text, cure) {text, WORD_BAD, cure},
#include "frontend/classic/syntax/words.def"
};

static const struct {
    const char *word;
    Predefined meaning;
    int value;
} predefined[] = {
#define PREDEFINED(word, meaning, value) {word, PREDEFINED_##meaning, value},
#include "frontend/classic/syntax/words.def"
};

static bool is_word(const char *spelling)
{
    return isalpha((unsigned char)spelling[0]) && isalpha((unsigned char)spelling[1]);
}

size_t classic_ell_length(const char *text)
{
    static const char ell[] = "ℓ";
    return strncmp(text, ell, strlen(ell)) == 0 ? strlen(ell) : 0;
}

/* In lower case, and with `l` for `ℓ`. */
static char *plain_spelling(Arena *arena, const char *text, size_t length)
{
    char *name = arena_allocate(arena, length + 1), *end = name;
    for (size_t i = 0; i < length;) {
        size_t ell = classic_ell_length(text + i);
        *end++ = (char)(ell ? 'l' : tolower((unsigned char)text[i]));
        i += ell ? ell : 1;
    }
    return name;
}

Symbol *classic_symbol(Symbols *symbols, const char *text, size_t length)
{
    Symbol *symbol = table_find(&symbols->by_name, text, length);
    if (symbol)
        return symbol;
    char *name = plain_spelling(symbols->arena, text, length);
    symbol = table_get(&symbols->by_name, name);
    if (symbol)
        return symbol;

    symbol = NEW(symbols->arena, Symbol);
    *symbol = (Symbol){.name = name, .kind = WORD_NAME};
    table_put(symbols->arena, &symbols->by_name, name, symbol);
    PUSH(symbols->arena, symbols->all, symbol);
    return symbol;
}

static Symbol *enter(Symbols *symbols, const char *word)
{
    return classic_symbol(symbols, word, strlen(word));
}

void classic_symbols_start(Symbols *symbols, Arena *arena)
{
    *symbols = (Symbols){arena, .initials = arena_allocate(arena, COUNT_OF(spellings) + 1)};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        symbols->initials[i] = spellings[i].text[0];
        if (is_word(spellings[i].text))
            enter(symbols, spellings[i].text)->kind = spellings[i].kind;
    }
    for (size_t i = 0; i < COUNT_OF(predefined); i++) {
        Symbol *symbol = enter(symbols, predefined[i].word);
        symbol->predefined = predefined[i].meaning;
        symbol->predefined_value = predefined[i].value;
    }
    for (BuiltinId id = BI_NONE + 1; id < BI_COUNT; id++) {
        const Builtin *row = &builtins[id];
        bool only_reserves = row->effects == (FX_FAULTS | FX_STOPS);
        if (row->syntax != SYNTAX_HIDDEN && is_word(row->name) && !only_reserves)
            enter(symbols, row->name)->library[row->syntax] = id;
    }
}

const Sign *classic_sign_at(const Symbols *symbols, const char *text)
{
    const Sign *longest = NULL;
    for (const char *at = symbols->initials; *text && (at = strchr(at, *text)); at++) {
        const Sign *sign = &spellings[at - symbols->initials];
        if (!is_word(sign->text) && strncmp(sign->text, text, strlen(sign->text)) == 0 &&
            (!longest || strlen(sign->text) > strlen(longest->text)))
            longest = sign;
    }
    return longest;
}

const char *classic_alias_names(Arena *arena, WordKind kind, const char *own_name)
{
    const char *names = own_name;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const char *text = spellings[i].text;
        if (spellings[i].kind != kind)
            continue;
        names = arena_format(arena, "%s%s%s", names, *names ? " " : "", text);
        if (is_word(text))
            names = arena_format(arena, "%s %s.", names, text);
    }
    return names;
}

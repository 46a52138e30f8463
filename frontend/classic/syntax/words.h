/* The classic dialect's vocabulary: kinds of token, operators, and a Symbol for each word. */
#ifndef SETL_CLASSIC_WORDS_H
#define SETL_CLASSIC_WORDS_H

#include "frontend/core/builtins.h"
#include "frontend/support/table.h"

typedef enum {
    WORD_EOF,
    WORD_BAD, /* its text says what is wrong */
    WORD_NAME,
    WORD_INTEGER,
    WORD_REAL,
    WORD_STRING,
    WORD_BITS,
#define KEYWORD(id, word) WORD_##id,
#define CONSTANT(id, word) WORD_##id,
#define SIGN(id, sign) WORD_##id,
#define OPERATOR(id, ...) WORD_##id,
#include "frontend/classic/syntax/words.def"
    WORD_COUNT
} WordKind;

typedef enum {
    ROLE_NONE,
    ROLE_CONSTANT,
    ROLE_MONADIC,
    ROLE_ARITHMETIC, /* this and the rest are binary */
    ROLE_BINARY,
    ROLE_LOGIC,
    ROLE_COMPARISON,
} Role;

typedef struct {
    const char *spelling;
    Role role;
    BuiltinId binary, monadic;
    /* The name in alias2 or alias1 besides the spellings; NULL if the operation cannot be varied.
     */
    const char *binary_alias, *monadic_alias;
} WordInfo;

extern const WordInfo classic_words[WORD_COUNT];

typedef enum {
    PREDEFINED_NONE,
    PREDEFINED_TRUTH,
    PREDEFINED_NEWLINE,
    PREDEFINED_VARDEF,
    PREDEFINED_CODE,
    PREDEFINED_TYPE, /* a code that is also a test */
} Predefined;

/* How a routine is written: p(a, b), op. a, or a op. b. Each has its own names. */
typedef enum { NOTATION_CALL, NOTATION_MONADIC, NOTATION_BINARY, NOTATION_COUNT } Notation;

typedef struct Symbol {
    const char *name; /* in lower case */
    WordKind kind;
    Predefined predefined;
    int predefined_value;
    BuiltinId library[SYNTAX_PROC + 1];

    /* What the program makes of it. */
    bool is_monadic; /* known before its definition is parsed */
    uint32_t value_uses;
    struct Unit *routines[NOTATION_COUNT];
    struct Binding *binding;
} Symbol;

typedef struct {
    Arena *arena;
    Table by_name;
    LIST(Symbol *) all;
    char *initials; /* the first byte of each of the dialect's own spellings, in their order */
} Symbols;

/* Enters the dialect's own words and the library's. */
void classic_symbols_start(Symbols *symbols, Arena *arena);

/* Letter case is ignored. */
Symbol *classic_symbol(Symbols *symbols, const char *text, size_t length);

/* The newsletters type `ℓ` for `l`. Gives its length in bytes if `text` starts with one, or 0. */
size_t classic_ell_length(const char *text);

typedef struct {
    const char *text;
    WordKind kind;
    const char *cure; /* of a WORD_BAD */
} Sign;

/* The longest sign that `text` begins with, or NULL. */
const Sign *classic_sign_at(const Symbols *symbols, const char *text);

/* All that designates an operator in an alias set, between blanks. */
const char *classic_alias_names(Arena *arena, WordKind kind, const char *own_name);

#endif

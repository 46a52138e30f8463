/* The table of built-ins as the compiler reads it. runtime/builtins.def explains the columns. */
#ifndef SETL_FRONTEND_BUILTINS_H
#define SETL_FRONTEND_BUILTINS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    BI_NONE,
#define BUILTIN(id, name, syntax, parameters, result, effects, access, symbol) BI_##id,
#include "runtime/builtins.def"
#undef BUILTIN
    BI_COUNT
} BuiltinId;

typedef enum {
    SYNTAX_HIDDEN,
    SYNTAX_PREFIX,
    SYNTAX_INFIX,
    SYNTAX_VALUE,
    SYNTAX_PROC
} BuiltinSyntax;
typedef enum { ACCESS_DENIED, ACCESS_CHECKED, ACCESS_ALLOWED } BuiltinAccess;

typedef enum {
    PASS_NONE,
    PASS_IN,
    PASS_TAKE,
    PASS_OPT,
    PASS_RW,
    PASS_WR,
    PASS_REST,
    PASS_TAKE_REST,
    PASS_WR_REST,
} Passing;

/* Unions of kinds. Values that are stored differently have different bits. */
enum {
    TY_OM = 1 << 0,
    TY_BOOLEAN = 1 << 1,
    TY_SMALL = 1 << 2,
    TY_BIG = 1 << 3,
    TY_REAL = 1 << 4,
    TY_STRING = 1 << 5,
    TY_PACKED = 1 << 6, /* a tuple held in a word */
    TY_ARRAY = 1 << 7,  /* a tuple that is an Object */
    TY_SET = 1 << 8,
    TY_ATOM = 1 << 9,
    TY_ROUTINE = 1 << 10,
    TY_BITS = 1 << 11,
    TY_USER = 1 << 12,
    TY_ANY = (1 << 13) - 1,
    TY_INTEGER = TY_SMALL | TY_BIG,
    TY_NUMBER = TY_INTEGER | TY_REAL,
    TY_TUPLE = TY_PACKED | TY_ARRAY,
    TY_ELEMENT_SHIFT = 16,
};
#define TY_OF(kinds) ((kinds) << TY_ELEMENT_SHIFT)

enum { FX_FAULTS = 1, FX_READS = 2, FX_WRITES = 4, FX_STOPS = 8 };
enum { BUILTIN_MAX_PARAMETERS = 5 };

typedef struct {
    const char *name;
    const char *symbol;
    BuiltinSyntax syntax;
    uint8_t parameters[BUILTIN_MAX_PARAMETERS + 1]; /* Passings, ending in PASS_NONE */
    uint32_t result;
    unsigned effects;
    BuiltinAccess access;
} Builtin;

extern const Builtin builtins[BI_COUNT];

/* How the argument at `index` is passed; PASS_NONE if there can be none. */
Passing builtin_passing(BuiltinId id, size_t index);
size_t builtin_least_arguments(BuiltinId id);

/* The store that makes `selection` a target, or BI_NONE. That of a VALUE takes just the value. */
BuiltinId builtin_store_of(BuiltinId selection);

#endif

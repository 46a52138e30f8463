/* All that the compiler knows of a built-in beyond its row.
 *
 * Every field may be left out, and so may the whole descriptor: the row then gives the result's
 * type and the effects, and the operation is a call. Each field is a promise about the built-in's C
 * function, which alone defines it. rules.h, effects.h and speculation.h draw the conclusions. */
#ifndef SETL_DESCRIPTOR_H
#define SETL_DESCRIPTOR_H

#include "codegen/builtins/signatures.h"
#include "codegen/ir/ir.h"
#include "runtime/set/uses.h"

typedef enum {
    UPDATES_FIRST = 1 << 0,   /* changes its first operand, so copies one that is shared */
    REUSES_EITHER = 1 << 1,   /* arithmetic that on containers may update either operand */
    WORKS_IN_PLACE = 1 << 2,  /* `x := x op y` is best made as `x op:= y` */
    APPENDS = 1 << 3,         /* if its first operand is a tuple */
    SELECTS = 1 << 4,         /* container, key: the item, image or character there */
    STORES = 1 << 5,          /* container, key, value: replaces that */
    STORES_IMAGE = 1 << 6,    /* map, key, set: replaces all the key's images */
    PREPARES_WALK = 1 << 7,   /* gives its operand in the shape that a loop walks */
    STARTS_FROM_OM = 1 << 8,  /* a first operand of om stands for zero, or for what is empty */
    TAKES_MODULUS = 1 << 9,   /* which may well be close to the largest small integer */
    AFFIRMS = 1 << 10,        /* as a condition, it holds just when its operand does */
    NEGATES = 1 << 11,        /* or just when that does not */
    SEES_RELATIONS = 1 << 12, /* classic: a map's members may be longer than pairs */
    IS_TRIVIAL = 1 << 13,     /* its fast path is shorter than a call, even in quick code */
    DIVIDES = 1 << 14,        /* or takes a root: one machine instruction, but a slow one */
} Trait;

enum { FIRST_OPERAND = 1, SECOND_OPERAND = 2, THIRD_OPERAND = 4, BOTH_OPERANDS = 3 };

/* How the first operand of a comparison may stand to the second. Unequal ones may be unordered. */
enum { IF_LESS = 1, IF_EQUAL = 2, IF_GREATER = 4, IF_UNEQUAL = IF_LESS | IF_GREATER };

/* Updates `x := x op y` of one class give the same x in any order. */
typedef enum {
    COMMUTES_NEVER,
    COMMUTES_AS_SUM,
    COMMUTES_AS_GREATEST,
    COMMUTES_AS_LEAST,
    COMMUTES_AS_UNION,
    COMMUTES_AS_REMOVAL,
    COMMUTING_CLASSES,
} Commuting;

enum { MAX_PATHS = 16, MAX_FAMILIES = 4 };

typedef enum {
    PATH_NONE,
#define PATH(id, emitter, serves) PATH_##id,
#include "codegen/builtins/paths.def"
#undef PATH
} PathId;

typedef bool InstTest(const Inst *inst);

typedef struct {
    PathId id;
    InstTest *only_if; /* of constant operands, since types may widen after a loop relied on it */

    /* What a ..._FUNCTION path applies to the raw int64_ts or doubles: one of these, or else
     * nothing. A function must have no effect. On integers, a result that is not small is a miss.
     */
    const char *intrinsic;
    SupportId call;
    bool scales;        /* on integers: f(2a, 2b) = 2f(a, b), and that is always small */
    bool needs_no_sign; /* on reals: a first operand that is negative or NaN is a miss */

    uint8_t sets; /* the operands that must be sets for SET_CALL's `call` */
} FastPath;

/* The instruction and its operands' types, none of them empty; TY_ABSENT where there is none. */
typedef struct {
    const Inst *inst;
    const Type *a, *b, *c, *d;
} Given;

/* Kinds for the first two operands; 0 for any. */
typedef struct {
    uint32_t first, second;
} Kinds;

typedef struct {
    unsigned traits;
    uint8_t looks_at; /* operands that it only looks up or compares, and keeps no hold on */
    uint8_t keyed;    /* of its first two operands, the one that is a key or member of the other */
    Commuting on_integers, on_sets; /* by the kind of its result */

    /* The result's type: of no kinds if it is sure to fault, or NULL for that of the row. */
    const Type *(*type)(const Given *given);
    Range (*unary_range)(Range a); /* on integers */
    Range (*binary_range)(Range a, Range b);

    /* What it tells about its operands. */
    Kinds needs;      /* once it has succeeded; if the two are equal, both were of one family */
    uint32_t tests;   /* it is true of just these kinds */
    uint8_t holds_if; /* it is a comparison */

    /* It cannot fault on operands of any of these kinds, nor where the test holds. If either is
     * given, it may fault on all others. */
    Kinds sure[MAX_FAMILIES];
    InstTest *is_sure;
    BuiltinId fold_tests[MAX_FAMILIES + 1]; /* nor in a fold, if both operands pass one of these */
    InstTest *reads_state;                  /* in place of FX_READS */
    InstTest *gives_element;                /* which its first operand keeps alive */

    /* Simplifying. */
    uint32_t keeps;            /* it gives back a first operand of these kinds */
    InstTest *changes_nothing; /* or where this holds */
    Inst *(*fold)(IrModule *module, const Inst *inst); /* a value to stand for it, or NULL */
    BuiltinId (*standard)(const Inst *inst);           /* what a classic one acts as here */

    FastPath paths[MAX_PATHS + 1]; /* in the order that they are tried */
    InstTest *hardly_misses; /* they miss only on the way to a fault, or past the end of a record */
} Descriptor;

const Descriptor *descriptor_of(BuiltinId builtin);

static inline bool builtin_has(BuiltinId builtin, unsigned any_of_traits)
{
    return descriptor_of(builtin)->traits & any_of_traits;
}

static inline bool ir_builtin_has(const Inst *inst, unsigned any_of_traits)
{
    return inst->op == IR_BUILTIN && builtin_has(inst->builtin, any_of_traits);
}

static inline bool ir_only_looks_at(const Inst *inst, size_t index)
{
    if (inst->op == IR_PLACE || inst->op == IR_TAKE)
        return index == 1;
    return inst->op == IR_BUILTIN && descriptor_of(inst->builtin)->looks_at >> index & 1;
}

/* The index of a slice. A long tuple that is searched may get an index, which would hold it. */
enum { SLICE_ON_HEAP, SLICE_IN_FRAME, SLICE_IN_FRAME_IF_SHORT };

/* The index of a WALKER. The last is in order too, and only for one of entries. */
typedef enum { WALK_IN_ANY_ORDER, WALK_IN_ORDER, WALK_PARTLY, WALK_TO_SEARCH } WalkOrder;

/* The index of an ENTRY. Its second operand is then a NEXT_SLOT's further result. */
enum { ENTRY_IN_SLOT = 2, ENTRY_IN_SHAPE };

/* The index of a POWER whose one user is the next instruction, a sum. */
enum { POWER_ONLY_ADDED = 1 };

/* The index of a PROBE. opt/probes.c explains. */
enum { PROBE_IN_FRAME, PROBE_UNBUILT };

static inline bool ir_is_unbuilt(const Inst *inst)
{
    return inst->op == IR_PROBE && inst->index == PROBE_UNBUILT;
}

static inline bool path_applies(const FastPath *path, const Inst *inst)
{
    return !path->only_if || path->only_if(inst);
}

#endif

/* The one syntax tree of both dialects.
 *
 * It is a small core. What only one dialect has (case, refinements, selectors, iff, patterns,
 * kinds) its parser or resolver spells out in these nodes, with temporary variables where it needs
 * them. Code generation takes a resolved tree: no EXPR_NAME or EXPR_ERROR is left, argument counts
 * are right, and every jump has its target. An expression that holds no label may be shared. */
#ifndef SETL_AST_H
#define SETL_AST_H

#include <stdio.h>

#include "frontend/core/builtins.h"
#include "frontend/core/diagnostics.h"

typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Routine Routine;
typedef LIST(Expr *) ExprList;
typedef LIST(Stmt *) StmtList;
typedef LIST(Routine *) Targets; /* all that a call through a value can reach */

/* How a global or a routine is seen from other modules, under its `symbol`. A global's symbol names
 * a Value, and a routine's names a SetlRoutine. */
typedef enum { LINK_PRIVATE, LINK_EXPORTED, LINK_IMPORTED } Linkage;

/* Starts as om: a local at each call, a global once. */
typedef struct {
    const char *name; /* NULL for a temporary */
    Span span;
    Routine *owner; /* NULL for a global */
    uint32_t index; /* in the owner's `locals`, or the program's `globals` */
    Linkage linkage;
    const char *symbol;
    Expr *literal;      /* for a constant that is sure to hold this literal whenever it is read */
    bool is_undeclared; /* in the standard dialect: it is local for want of a `var` */
} Variable;

typedef enum { MODE_RD, MODE_RW, MODE_WR } ParameterMode;

typedef struct {
    Variable *variable;
    ParameterMode mode;
} Parameter;

typedef struct {
    const char *name;
    Span span;
} Label;

struct Routine {
    const char *name;
    Span span;
    uint32_t index; /* in the program's `routines`, which are in order of definition */
    LIST(Parameter) parameters;
    bool is_variadic;  /* the last parameter gathers the remaining arguments */
    bool has_effects;  /* a check may not call it through a value */
    bool is_classic;   /* its calls copy back in turn; codegen/builder/call.c has the orders */
    uint32_t captures; /* its first parameters, which a closure supplies */
    const char *title; /* of a lambda, which tells it from all others; else NULL */
    LIST(Variable *) locals; /* with the parameters */
    StmtList body;           /* empty if it is imported */
    /* If it has an opener, a loop over a call of it gives the arguments to that instead. The result
     * is given to `stepper` for each item, until that answers om. */
    Routine *opener, *stepper;
    Linkage linkage;
    const char *symbol;
};

typedef enum {
    ITERATE_MEMBERS, /* target in collection; an EXPR_RANGE is walked as written */
    ITERATE_ENTRIES, /* target = collection(key) */
    ITERATE_IMAGES,  /* target = collection{key} */
} IteratorKind;

/* Several keys are one EXPR_TUPLE. An iterator that runs out stores om in its targets. */
typedef struct {
    IteratorKind kind;
    Expr *target;
    Expr *key;
    Expr *collection;
    Span span;
} Iterator;

/* Runs `init`, and repeats: next element that passes `filter`, `doing`, `while_test`, the body,
 * `step`, `until_test`. Then runs `term`, also after a quit. Any part may be missing. */
typedef struct {
    LIST(Iterator) iterators;
    Expr *filter;
    StmtList init, doing, step, term;
    Expr *while_test;
    Expr *until_test;
    bool continue_steps; /* `continue` goes to `step`, as in the classic dialect, not past it */
} Loop;

/* A binary operator: one of the two is set. */
typedef struct {
    BuiltinId builtin;
    Routine *routine;
} Operator;

typedef enum { QUANTIFY_EXISTS, QUANTIFY_NOT_EXISTS, QUANTIFY_FORALL } Quantifier;

/* Each kind is shown with the member of Expr that it uses. Operands run left to right, but an
 * EXPR_VARIABLE operand of a built-in or call is read last, unless it is parenthesised.
 *
 * Targets are: a variable; a built-in that has a builtin_store_of, over a target; an EXPR_TUPLE of
 * targets and EXPR_SKIP; an EXPR_IF whose branches are targets; an EXPR_BLOCK whose result is. */
#define EXPR_KINDS(X)                                                                              \
    X(ERROR, "error")                                                                              \
    X(NAME, "name") /* name: only before resolution */                                             \
    X(OM, "om")                                                                                    \
    X(ABSENT, "absent") /* an OPT argument left out; trailing ones need no node */                 \
    X(SKIP, "skip")                                                                                \
    X(BOOLEAN, "boolean")   /* truth */                                                            \
    X(INTEGER, "integer")   /* text: decimal digits without a sign */                              \
    X(REAL, "real")         /* real */                                                             \
    X(STRING, "string")     /* text */                                                             \
    X(VARIABLE, "variable") /* variable */                                                         \
    X(ROUTINE, "routine")   /* routine, as a value */                                              \
    X(CLOSURE, "closure")   /* call: routine, and as arguments the values that it captures */      \
    X(NARGS, "nargs")                                                                              \
    X(BUILTIN, "builtin")       /* call: builtin, arguments; RW and WR ones are targets */         \
    X(CALL, "call")             /* call: routine, arguments; copied back where they are targets */ \
    X(CALL_VALUE, "call-value") /* call: callee, arguments; targets, if they are known    */       \
    X(TUPLE, "tuple")           /* list */                                                         \
    X(SET, "set")               /* list */                                                         \
    X(RANGE, "range")           /* range */                                                        \
    X(FORMER, "former")         /* former */                                                       \
    X(QUANTIFIER, "quantifier") /* quantifier */                                                   \
    X(FOLD, "fold")             /* fold */                                                         \
    X(AND, "and")               /* pair: these three skip the right side when they can */          \
    X(OR, "or")                                                                                    \
    X(DEFAULT, "default")                                                                          \
    X(IF, "if")         /* choice */                                                               \
    X(ASSIGN, "assign") /* assign */                                                               \
    X(BLOCK, "block")   /* block */                                                                \
    X(TRIAL, "trial")   /* trial: true if that is true without a fault; it holds no jump out */

typedef enum {
#define X(id, name) EXPR_##id,
    EXPR_KINDS(X)
#undef X
} ExprKind;

struct Expr {
    ExprKind kind;
    bool parenthesised;
    Span span;
    union {
        bool truth;
        double real;
        Variable *variable;
        Routine *routine;
        Expr *trial;
        struct {
            const char *spelling;
            const char *qualifier; /* may be NULL */
        } name;
        struct {
            const char *bytes;
            size_t length;
        } text;
        struct {
            BuiltinId builtin;
            union {
                Routine *routine;
                const Targets *targets;
            };
            Expr *callee;
            ExprList arguments;
            bool spreads;     /* the last argument is a tuple of further ones: `xs(*)` */
            bool copies_back; /* through a value, to the arguments that are targets */
            bool may_select;  /* a callee that is no routine is subscripted, as by BI_APPLY */
        } call;
        struct {
            ExprList items;
            bool refuses_om;    /* a set of the classic dialect */
            bool is_subscripts; /* the tuple that stands for those of `f(a, b)` */
        } list;
        struct {
            Expr *first, *second, *last; /* `second` may be NULL */
            bool is_set;
            bool descends; /* without `second`: the step is -1, not 1 */
        } range;
        struct {
            Expr *element;
            Loop *loop;
            bool is_set;
            bool refuses_om;
        } former;
        struct {
            Quantifier which;
            Loop *loop; /* iterators only */
            Expr *condition;
        } quantifier;
        struct {
            Operator op;   /* each step acts as `op:=`, so BI_ADD acts as BI_ACCUMULATE */
            Expr *initial; /* may be NULL */
            Expr *collection;
        } fold;
        struct {
            Expr *left, *right;
        } pair;
        struct {
            Expr *condition, *then, *otherwise;
        } choice;
        struct {
            Expr *target, *value;
            Operator op; /* unset for `:=`. BI_ADD acts as BI_ACCUMULATE; BI_AND, BI_OR and
                            BI_DEFAULT skip `value` when they can */
        } assign;
        struct {
            StmtList statements;
            Expr *result;
        } block;
    };
};

#define STMT_KINDS(X)                                                            \
    X(EXPR, "expr")         /* expr: evaluated for its effects */                \
    X(BLOCK, "block")       /* block */                                          \
    X(IF, "if")             /* choice */                                         \
    X(LOOP, "loop")         /* loop */                                           \
    X(QUIT, "quit")         /* target_loop */                                    \
    X(CONTINUE, "continue") /* target_loop */                                    \
    X(LABEL, "label")       /* label */                                          \
    X(GOTO, "goto")         /* label: anywhere in the routine but into a loop */ \
    X(RETURN, "return")     /* expr, which may be NULL */                        \
    X(EXTRACT, "extract")   /* extract */                                        \
    X(TRY, "try")           /* attempt: no jump enters it */

typedef enum {
#define X(id, name) STMT_##id,
    STMT_KINDS(X)
#undef X
} StmtKind;

typedef struct {
    Expr *condition;
    StmtList body;
} Arm;

struct Stmt {
    StmtKind kind;
    Span span;
    union {
        Expr *expr;
        StmtList block;
        Loop *target_loop;
        Label *label;
        struct {
            LIST(Arm) arms;
            StmtList otherwise;
        } choice;
        struct {
            Loop *header;
            StmtList body;
            BuiltinId fold; /* if set, the body only combines `element` into `total` by this */
            Expr *element, *total;
        } loop;
        struct {
            BuiltinId how; /* BI_FROM, BI_FROMB or BI_FROME */
            Expr *target, *source;
        } extract;
        struct {
            StmtList body;
            StmtList handler; /* which starts by evaluating BI_CAUGHT */
        } attempt;
    };
};

/* A package's public names have the symbols `setl_<package>__<name>`. Its routines that no body
 * defines are LINK_IMPORTED even if it is not, and are supplied by C. */
typedef struct {
    const char *name;
    Span span;
    Linkage linkage; /* private: compiled into the module that uses it */
    bool has_body;
    /* Named `setl_<package>__0init_<hash of the interface>`, so that a stale object has another
     * symbol. Calling it again does nothing. NULL if all of the package is compiled in. */
    Routine *initialiser;
    LIST(Routine *) routines; /* the public ones, in the order of the interface */
    LIST(Variable *) globals; /* likewise */
} Package;

/* One module: a program with the packages in its file, a package alone, or an entry at the prompt.
 */
typedef struct {
    Arena *arena;
    Sources *sources;
    Routine *main;            /* exported; that of a package initialises it */
    LIST(Routine *) routines; /* with `main` */
    LIST(Variable *) globals;
    LIST(Package *) packages; /* those that it defines or uses */
    const char *package;      /* if it has packages and no program, the name of the first */
    bool has_checks;          /* some EXPR_TRIAL */
    bool has_tries, has_labels;
    LIST(Diagnostic) warnings; /* the frontend's, for the reports of faults */
} Program;

#endif

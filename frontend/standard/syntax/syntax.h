/* What the parser hands to the resolver: the tree of ast.h, in which every use of a name is still a
 * Reference, and the declarations that give the names their meanings. */
#ifndef SETL_STANDARD_SYNTAX_H
#define SETL_STANDARD_SYNTAX_H

#include "frontend/core/ast_build.h"
#include "frontend/core/guest.h"
#include "frontend/standard/syntax/token.h"

/* Brackets and statements inside one another; and the depth of the tree, which a long chain of
 * operators or of `elseif`s in an expression adds to. */
enum { DEEPEST_NESTING = 5000, DEEPEST_TREE = 50000 };

/* Takes the word, " for a built-in" or nothing, and the word again. */
#define RESERVED_MESSAGE "'%s' is reserved%s, so it cannot be used as a name; try 'my_%s'"

typedef enum {
    REFER_NAME,     /* word */
    REFER_FIELD,    /* base.word: a qualified name or a selection */
    REFER_APPLY,    /* base(arguments): a call or a selection */
    REFER_ROUTINE,  /* routine base */
    REFER_OPERATOR, /* a user's operator or command, word, with its arguments */
    REFER_COMBINE,  /* base is a fold or an `OP:=` whose operator is the user's word */
    REFER_LAMBDA,   /* definition */
} ReferenceKind;

typedef struct Definition Definition;

/* The real type of each EXPR_NAME. The resolver overwrites `expr` with what it means. */
typedef struct {
    Expr expr;
    ReferenceKind kind;
    Word *word;
    Span word_span;
    const Token *token; /* of the word */
    Calling calling;    /* as the parser took the word */
    Expr *base;
    Definition *definition;
    ExprList arguments;
    bool spreads;
    bool is_statement;
} Reference;

typedef enum { DECLARE_VAR, DECLARE_CONST, DECLARE_INIT, DECLARE_SEL } DeclarationKind;

typedef struct {
    DeclarationKind kind;
    const Token *name;
    Expr *value; /* may be NULL */
} Declaration;

typedef struct {
    const Token *name;
    StmtList statements;
    Span extent;
} Refinement;

typedef struct {
    LIST(Declaration) declarations;
    StmtList statements;
    LIST(Refinement) refinements;
} Body;

typedef struct {
    const Token *name;
    ParameterMode mode;
} Formal;

/* A routine, or in a package's interface its header alone. */
struct Definition {
    const Token *name;
    Calling calling;
    LIST(Formal) formals;
    bool is_variadic;
    bool is_used;
    Routine *routine; /* NULL for a header */
    Span header, extent;
    Body body;
};

typedef enum { PART_PROGRAM, PART_INTERFACE, PART_PACKAGE_BODY } PartKind;

typedef struct {
    PartKind kind;
    const Token *name;         /* NULL for a program with no `program` line */
    const Token *first, *last; /* its tokens up to its `end` */
    Span extent;
    LIST(const Token *) uses;
    Body body;
    LIST(Definition *) definitions;
    Routine *routine; /* runs its initialisers and statements */
    bool is_foreign;  /* it comes from a file that `use` found */
    bool is_imported; /* an interface whose package is in another module */
    bool has_body;    /* of an interface */
    bool has_run;     /* in an earlier entry at the prompt */
    Guest *guest;     /* the classic file that this program, or whole package, stands for */
} Part;

/* In the order in which they are initialised, but for the program. */
typedef LIST(Part *) PartList;

static inline Reference *as_reference(Expr *expr, ReferenceKind kind)
{
    Reference *reference = (Reference *)expr;
    return expr->kind == EXPR_NAME && reference->kind == kind ? reference : NULL;
}

/* Several subscripts are one tuple: `f(a, b)` is `f([a, b])`. */
static inline Expr *key_of(Arena *arena, ExprList subscripts)
{
    Expr *first = subscripts.items[0], *last = subscripts.items[subscripts.count - 1];
    if (subscripts.count == 1)
        return first;
    Expr *key = ast_list(arena, EXPR_TUPLE, span_join(first->span, last->span), subscripts);
    key->list.is_subscripts = true;
    return key;
}

#endif

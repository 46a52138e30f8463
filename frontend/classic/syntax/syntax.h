/* A classic program as it is written. What a name means depends on assignments anywhere in its
 * routine, so the parser builds this tree first, and translate.h then turns it into the AST. */
#ifndef SETL_CLASSIC_SYNTAX_H
#define SETL_CLASSIC_SYNTAX_H

#include "frontend/classic/syntax/lexer.h"
#include "frontend/core/guest.h"
#include "frontend/core/marks.h"
#include "frontend/core/name_index.h"

enum { CLASSIC_MAX_NESTING = 1000 };

typedef struct Node Node;
typedef struct Statement Statement;
typedef struct Iff Iff;
typedef LIST(Node *) NodeList;
typedef LIST(Statement *) StatementList;

/* `variable ∈ collection`, or `first ≤ variable ≤ last`. */
typedef struct {
    Span span;
    const Word *sign;   /* the ∀ or ∃ written on this range, if any */
    const Word *braces; /* the `{` of a variable that collects */
    Node *variable;     /* a name or a tuple of them */
    Node *index;        /* of `x(i) ∈ t` */
    Node *collection;
    Node *first, *last;
    bool omits_first, omits_last, descends;
} Range;

typedef struct {
    LIST(Range) ranges;
    Node *condition; /* may be NULL */
} Ranges;

/* `name(index) | pattern`, where the names may be missing. */
typedef struct {
    Node *name, *index, *pattern;
} Subpattern;

typedef enum {
    NODE_ERROR,
    NODE_LITERAL, /* word */
    NODE_NAME,    /* word */
    NODE_SUBJECT, /* the `.` of a pattern */
    NODE_SKIP,    /* the `-` of a tuple target */
    NODE_MONADIC,
    NODE_BINARY,
    NODE_IS,
    NODE_CONDITIONAL,
    NODE_APPLY,
    NODE_OVER, /* over: an argument written `[s]` */
    NODE_SLICE,
    NODE_TUPLE, /* items */
    NODE_SET,   /* items */
    NODE_FORMER,
    NODE_FOLD,
    NODE_QUANTIFIER,
    NODE_CHECK,
    NODE_PATTERN, /* one in brackets */
    NODE_IFX,
} NodeKind;

struct Node {
    NodeKind kind;
    bool parenthesised;
    Span span;
    union {
        const Word *word;
        Node *over;
        NodeList items;
        Ranges quantifier;
        Iff *ifx;
        struct {
            const Word *op;
            Node *operand;
        } monadic;
        struct {
            const Word *op;
            Node *left, *right;
        } binary;
        struct {
            Node *value, *target;
        } is;
        struct {
            Node *condition, *then, *otherwise;
        } conditional;
        struct {
            WordKind bracket;
            Node *base;
            NodeList arguments;
        } apply;
        struct {
            Node *base, *index, *count; /* `count` may be NULL */
        } slice;
        struct {
            Node *element;
            Ranges over;
            bool is_set;
        } former;
        struct {
            const Word *op;
            Node *element;
            Ranges over;
        } fold;
        struct {
            Node *subject, *pattern;
        } check;
        struct {
            bool is_set;
            LIST(Subpattern) leading; /* one for each of a tuple's first components */
            Subpattern *rest;         /* for all others; NULL if there may be none */
        } pattern;
    };
};

/* Statements that no jump may enter from outside, with the labels that stand among them. */
typedef struct {
    StatementList statements;
    LIST(const Word *) labels;
} Body;

typedef struct {
    Span span;
    Ranges over;     /* of a ∀ loop */
    Node *condition; /* of a while loop */
    Body doing;
} Header;

typedef struct {
    Node *condition;
    StatementList block;
} Branch;

typedef enum {
    STATEMENT_ASSIGN,
    STATEMENT_CALL, /* call: a NODE_APPLY or a user's operator */
    STATEMENT_IN,   /* move, as are the next two */
    STATEMENT_OUT,
    STATEMENT_FROM,
    STATEMENT_PRINT, /* transfer, as is the next */
    STATEMENT_READ,
    STATEMENT_LABEL, /* label, as are the next two */
    STATEMENT_GOTO,
    STATEMENT_TO,
    STATEMENT_QUIT, /* left_loop, as is the next */
    STATEMENT_CONTINUE,
    STATEMENT_RETURN, /* result, which may be NULL */
    STATEMENT_VALUE,  /* result: an expression typed at the prompt */
    STATEMENT_EXIT,
    STATEMENT_IF,
    STATEMENT_LOOP,
    STATEMENT_IFF,
} StatementKind;

struct Statement {
    StatementKind kind;
    Span span;
    union {
        Node *call;
        Node *result;
        const Word *label;
        const Header *left_loop;
        Iff *iff;
        struct {
            Node *target, *value;
        } assign;
        struct {
            Node *element, *set;
        } move;
        struct {
            Node *buffer; /* may be NULL */
            NodeList items;
        } transfer;
        struct {
            LIST(Branch) branches;
            StatementList otherwise;
        } choice;
        struct {
            Header *header;
            Body body;
        } loop;
    };
};

/* What one routine, or the main program, does with a name. */
typedef struct Name {
    Symbol *symbol;
    Span span; /* of its first use */
    bool is_assigned, is_external, is_parameter;

    bool is_copied_back;
    LIST(struct Name *) also_copied; /* those that are copied back if this one is */

    /* Filled in by translation. */
    Variable *variable;
    bool is_offered;         /* the variable is a package's */
    bool is_stored, is_used; /* so far */
    const Node *first_applied, *first_called;
} Name;

typedef struct {
    Node *node; /* an application, or an operator with a period */
    bool is_statement;
} CallSite;

/* A routine, or the main program. */
typedef struct Unit {
    const Word *name; /* NULL for the main program */
    Notation notation;
    bool is_function;
    LIST(Name *) parameters;
    Body body;
    Table names;
    LIST(CallSite) calls;
    Table labels; /* every one, however deep, to its Word */
    Table nodes;  /* likewise, the names in every `iff` */
    LIST(const Word *) externals;
    Span header, extent;

    /* Filled in by translation. */
    Routine *routine;
    Sight *sight; /* in the index of names, or NULL */
    LIST(struct Unit *) callers;
    const struct Effect *effect;
    const char *package, *rival; /* that offers it, if one does, and another that does too */
} Unit;

typedef struct {
    Guest guest;
    Sources *sources;
    Diagnostics *diagnostics;
    struct Session *session; /* NULL except at the prompt */
    Marks *marks;            /* NULL unless the formatter is listening */
    const Word *words;       /* of the source that was parsed last */
    Symbols symbols;
    uint32_t word_count;
    Unit *main;
    LIST(Unit *) routines;
    LIST(Iff *) iffs;
    bool makes_bits; /* there is a bit string literal, or a `read` */
    bool mentions_vardef;
    bool lacks_last_semicolon;
    uint32_t parsed_up_to; /* as in classic.h */
} Syntax;

/* Each adds the source at `index` to the syntax. */
void classic_parse_program(Syntax *syntax, uint32_t index);
void classic_parse_expression(Syntax *syntax, uint32_t index);

/* The unit's record of a name, which is made if there is none. */
Name *unit_name(Arena *arena, Unit *unit, Symbol *symbol, Span span);

/* Calls `visit` with each name that is stored into if `target` is. Anything may be passed. */
void syntax_visit_bases(const Node *target, void (*visit)(void *context, const Word *name),
                        void *context);

/* The routine of the program that a call names outright, or NULL; and the call's operands. */
Unit *syntax_callee(const Node *call);
NodeList syntax_operands(Arena *arena, const Node *call);

/* Source text for a message: on one line, and shortened if it is long. */
const char *syntax_quote(const Syntax *syntax, Span span);

void syntax_error(Syntax *syntax, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif

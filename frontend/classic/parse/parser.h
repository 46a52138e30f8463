/* The classic parser's state, and what its files share. It never backtracks.
 *
 * After a syntax error the parser is `stuck`: it sees only the end of the file, so every rule
 * returns at once, until a statement or a header finds a place to go on from. What was read while
 * stuck may lack parts, and must not stay in the tree, since an editor has that translated. */
#ifndef SETL_CLASSIC_PARSER_H
#define SETL_CLASSIC_PARSER_H

#include "frontend/classic/syntax/iff.h"

/* A construct whose statements are being read. */
typedef struct Scope {
    struct Scope *outer;
    const Word *opener;  /* `end`, `quit` and `continue` repeat the words from here */
    const Word *name;    /* of a routine: or those from here */
    const Word *til;     /* the label that it reaches up to, or NULL */
    const Header *loop;  /* NULL unless it is one */
    bool is_definition;  /* of a node of an `iff` */
    bool ends_at_labels; /* as a definition without `til` does */
} Scope;

/* What ends the expression being read. Brackets start afresh. */
typedef struct {
    bool at_angle; /* `>` closes a tuple */
    bool at_bar;   /* `|` means "such that" */
} Ending;

typedef struct {
    Syntax *syntax;
    Arena *arena;
    Word *next;
    Unit *unit;
    Body *body;
    Scope *scope;
    Ending ending;
    const Word *statement_start;
    const Word *block_end; /* the `)` before which a last `;` may be left out */
    uint32_t depth, pattern_depth, iff_depth;
    bool is_stuck;
    bool is_muted; /* it has lost track of the scopes, so more errors would only mislead */
} ClassicParser;

/* cursor.c: looking at words, and saying what is wrong with them. */
const Word *look(const ClassicParser *p, int distance);
bool looks_at(const ClassicParser *p, WordKind kind);
const Word *pass_word(ClassicParser *p);
const Word *pass_if(ClassicParser *p, WordKind kind);
bool is_plain_name(const Word *word);
bool is_spelt(const ClassicParser *p, const Word *word, char first);
bool words_touch(const Word *first, const Word *second);
Span span_from(const ClassicParser *p, Span start);
const char *word_text(const ClassicParser *p, const Word *word);

/* Tells the formatter of the words from `first` to the last that was passed. */
void mark_words(ClassicParser *p, MarkKind kind, const Word *first);

/* `object` reports a syntax error and goes on; `get_stuck` also does that. Both give whether the
 * error was shown, and so whether a note may follow. */
bool object(ClassicParser *p, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool get_stuck(ClassicParser *p, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool want(ClassicParser *p, const char *expected);
bool require(ClassicParser *p, WordKind kind);
const Word *require_name(ClassicParser *p, const char *what);
void require_closer(ClassicParser *p, const Word *opener);
void require_semicolon(ClassicParser *p);

/* Counts one more level of nesting, which the caller takes off again. False if it is too many. */
bool descend(ClassicParser *p);

/* If stuck, skips to just past `kind`, or failing that to the end of the statement. */
void recover_past(ClassicParser *p, WordKind kind);

/* operands.c */
Node *new_node(ClassicParser *p, NodeKind kind, Span span);
Node *name_node(ClassicParser *p, const Word *word);
bool is_bare_name(const Node *node);
bool closes_tuple(const ClassicParser *p, const Word *word);
Node *read_monadic(ClassicParser *p);
Node *read_postfix(ClassicParser *p);
Node *monadic_node(ClassicParser *p, const Word *op, Node *operand);
void note_call(ClassicParser *p, Node *call);
void note_assigned(ClassicParser *p, const Node *target);

/* operators.c */
typedef enum {
    REACH_ALL,
    REACH_BOUND,      /* short of comparisons, `and`, `or` and `implies` */
    REACH_COMPARISON, /* short of operators below level 1 */
} Reach;

Node *read_reaching(ClassicParser *p, Reach reach);
Node *read_expression(ClassicParser *p); /* a whole one, whatever ends those around it */
bool is_binary_word(const Word *word);
bool is_order_sign(const Word *word);

/* The operator, if the next words are `[op:`; else NULL. */
const Word *fold_operator(const ClassicParser *p);

/* An item between braces. `range->variable` is set if it can be read as that range. NULL if it can
 * be read only so. */
Node *read_item_or_range(ClassicParser *p, Range *range);

/* ranges.c */
bool is_quantifier_sign(const Word *word);
bool is_range_variable(const Node *node);
bool set_directions(Range *range, const Word *first_sign, const Word *second_sign);
Ranges read_former_ranges(ClassicParser *p);
Node *read_quantifier(ClassicParser *p, Node *first_bound); /* up to and with the bar */
bool starts_loop_header(const ClassicParser *p);
Ranges read_loop_ranges(ClassicParser *p);

/* brackets.c */
Node *read_set(ClassicParser *p);
Node *read_tuple(ClassicParser *p);
Node *read_fold(ClassicParser *p);
Node *read_check(ClassicParser *p, Node *subject);

/* statements.c */
void read_statements(ClassicParser *p, StatementList *statements);
bool is_label(const ClassicParser *p);

/* scopes.c */
void open_scope(ClassicParser *p, Scope *scope, const Word *opener);
void read_til(ClassicParser *p, Scope *scope);
bool reaches_til_label(const ClassicParser *p);
void read_end_words(ClassicParser *p, const Scope *scope);
void close_scope(ClassicParser *p, Scope *scope);
const Header *read_loop_name(ClassicParser *p, const Word *keyword);
void reject_stray_closer(ClassicParser *p);
void read_enclosed(ClassicParser *p, const Word *opener, Body *body, Node **value);
Header *read_loop_header(ClassicParser *p, Scope *scope);
void read_if(ClassicParser *p, Statement *statement);
void read_loop(ClassicParser *p, Statement *statement);

/* trees.c */
Iff *read_iff(ClassicParser *p);

#endif

/* The recursive-descent parser of the standard dialect.
 *
 * After a syntax error the parser is lost: it sees only the end of the file, so every rule returns
 * at once and reports nothing, until one that knows a safe place calls `recover`. No rule gives
 * NULL for an expression or a statement. */
#ifndef SETL_STANDARD_PARSER_H
#define SETL_STANDARD_PARSER_H

#include "frontend/core/ast_build.h"
#include "frontend/core/marks.h"
#include "frontend/standard/syntax/syntax.h"

/* One more than are shown. */
enum { MOST_ERRORS = 21 };

/* A statement or part that an `end` closes, while it is open. */
typedef struct Construct {
    struct Construct *outer;
    const Token *opener;
    const Token *name; /* of a program, package or routine */
    Loop *loop;        /* if `quit` and `continue` can mean it here */
    TokenKind clause;  /* the keyword of the loop's clause that is being parsed, or TOKEN_EOF */
    Variable *yielded; /* of an `expr` block */
    bool is_case;      /* its statements end at the next `(label):` */
    bool awaits_catch;
} Construct;

/* The tokens within which a `goto` can reach a label. `last` is NULL while that is not known. */
typedef struct {
    const Token *first, *last;
} Reach;

typedef struct {
    const Token *name;
    const Token *refinement;
    Stmt *stmt;
} Jump;

/* The labels and jumps of one routine, or of the main program. */
typedef struct {
    Table labels;
    LIST(Jump) jumps;
} Jumps;

typedef struct {
    const Token *opener, *end;
} Closing;

typedef struct {
    Arena *arena;
    Program *program;
    Vocabulary *vocabulary;
    Diagnostics *diagnostics;
    bool is_at_prompt;
    Marks *marks;     /* NULL unless the formatter is listening */
    Hosting *hosting; /* may be NULL */

    const Token *at;
    const Token *lost_at;   /* where the error was; NULL unless lost */
    const Token *statement; /* the first token of the innermost statement */
    unsigned depth;
    bool is_shaken; /* tokens of this routine were skipped, so its `end`s may not pair up */
    bool lacks_last_semicolon;
    bool has_halted; /* it stays lost */

    Routine *routine; /* owns the temporaries */
    bool may_return;
    Construct *construct;
    Reach *reach;
    const Token *refinement; /* the name of the one being parsed */
    Jumps *jumps;
    LIST(Closing) closings;

    /* What telling the dialects apart needs. */
    const Token *first_lost;
    uint32_t mistakes; /* syntax errors of any kind, but for `=` in place of `:=` */
} Parser;

/* cursor.c */

static inline bool at(const Parser *p, TokenKind kind)
{
    return p->at->kind == kind;
}

const Token *peek(const Parser *p, unsigned ahead);
const Token *advance(Parser *p);
bool take(Parser *p, TokenKind kind);
Span span_since(const Parser *p, const Token *first);
/* The same; but if the parser is lost, up to where that happened. */
Span extent_since(const Parser *p, const Token *first);
bool at_spread(const Parser *p); /* at `(*)` */

/* Tell the formatter of the tokens from `first` up to the cursor, or of one token. */
void mark_since(Parser *p, MarkKind kind, const Token *first);
void mark_token(Parser *p, MarkKind kind, const Token *token);

/* Three grades of error: of syntax, after which the parser is lost; of syntax, but with a meaning
 * so plain that it goes on; and one that is not of syntax. */
#define PRINTF_LIKE __attribute__((format(printf, 3, 4)))
PRINTF_LIKE void fail(Parser *p, Span span, const char *format, ...);
PRINTF_LIKE void mistake(Parser *p, Span span, const char *format, ...);
PRINTF_LIKE void complain(Parser *p, Span span, const char *format, ...);

/* Becomes lost without a message. */
void lose(Parser *p);

/* "expected `what`, found ...", with the cure if it looks like a known habit. */
void fail_expecting(Parser *p, const char *what);
bool expect(Parser *p, TokenKind kind);
void expect_closer(Parser *p, TokenKind closer, const Token *opener);
void expect_semicolon(Parser *p);
const Token *expect_name(Parser *p, const char *what); /* NULL if it failed */

/* Reports, once for each word, that a reserved one is being used as a name. */
void refuse_reserved(Parser *p, const Token *token);

/* If lost, skips past `wanted` or a ';', or up to a line that starts a statement. */
void recover(Parser *p, TokenKind wanted);

/* Count the depth of nesting. `enter` fails for good past the limit. */
void enter(Parser *p);
void leave(Parser *p);

/* habits.c: the cure, if the error at the cursor looks like the syntax of another language. */
const char *cure_for_habit(const Parser *p);

/* constructs.c */

void open_construct(Parser *p, Construct *construct, const Token *opener);

/* Parses `end`, what may follow it, and for a statement the ';'. */
void close_construct(Parser *p);
void close_expression(Parser *p, const Token *opener);

/* Starts a reach for labels, and gives the one to go back to. */
Reach *open_reach(Parser *p);
void close_reach(Parser *p, Reach *outer);

Stmt *parse_loop_jump(Parser *p);
Stmt *parse_label(Parser *p);
Stmt *parse_goto(Parser *p);
void bind_jumps(Parser *p);

/* operators.c */

Expr *parse_expr(Parser *p);
ExprList parse_expr_list(Parser *p);

/* An expression that stops before a comparison or `in`, and the rest of one that began so. */
Expr *parse_comparand(Parser *p);
Expr *finish_expr(Parser *p, const Token *first, Expr *left);

bool is_infix(const Token *token);
bool at_assignment(const Parser *p); /* at `:=` or `OP:=` */
Expr *parse_assignment(Parser *p, const Token *first, Expr *target);

/* operands.c */

Reference *new_reference(Parser *p, ReferenceKind kind, Span span, const Token *word);
bool starts_operand(const Token *token);
Expr *parse_primary(Parser *p);
Expr *parse_selections(Parser *p);
Expr *parse_error(Parser *p, const char *expected);

/* collections.c */

Expr *parse_collection(Parser *p);
Expr *parse_quantifier(Parser *p);

/* loops.c */

void parse_iterator_parts(Parser *p, Loop *loop);
void parse_iterator(Parser *p, Loop *loop);
bool starts_clause(const Token *token);
void parse_clauses(Parser *p, Construct *construct, Loop *loop);
bool at_bracketed_loop(const Parser *p);
Stmt *parse_loop(Parser *p);

/* choices.c */

Expr *parse_if_expr(Parser *p);
Expr *parse_case_expr(Parser *p);
Stmt *parse_if(Parser *p);
Stmt *parse_case(Parser *p);

/* statements.c */

bool at_statement(const Parser *p);
void add_statements(Parser *p, StmtList *statements); /* any number */
StmtList parse_statements(Parser *p);                 /* at least one */
Expr *parse_expr_block(Parser *p);

/* tries.c */
bool at_try(const Parser *p);
bool at_catch(const Parser *p);
bool ends_at_catch(const Parser *p); /* at the `catch` of a `try` that is open */
Stmt *parse_try(Parser *p);
Stmt *parse_stray_catch(Parser *p);

/* lambdas.c */
Expr *parse_lambda(Parser *p);

/* parts.c */
void parse_formals(Parser *p, Definition *definition);
void add_to_body(Parser *p, Body *body);

Part *new_part(Parser *p, PartKind kind, Routine *routine);
bool at_declaration(const Parser *p);
void parse_declaration(Parser *p, Body *body);

/* A whole file, and one package's interface or body out of a file. */
void parse_file(Parser *p, const Token *first, PartList *parts);
Part *parse_package_part(Parser *p, const Token *first);

#endif

/* Resolves the names of a classic program and spells it out in the AST's core nodes.
 * Translation goes on after an error, with an EXPR_ERROR in the place of what was wrong. */
#ifndef SETL_CLASSIC_TRANSLATOR_H
#define SETL_CLASSIC_TRANSLATOR_H

#include "frontend/classic/syntax/iff.h"
#include "frontend/core/ast_build.h"

/* A meaning that a name has for part of a routine. Each symbol points to its innermost. */
typedef struct Binding {
    struct Binding *hidden;  /* the symbol's next one out */
    struct Binding *earlier; /* of any symbol */
    Symbol *symbol;
    /* One of these is set. */
    Variable *variable;
    Definition *subnode;
    const Node *ended_quantifier; /* no meaning: only a reason to warn, as its scope is over */
} Binding;

/* Where a jump can go: a body's labels, or the nodes of an `iff`. */
typedef struct Region {
    struct Region *outer;
    Table labels;
    const Header *header; /* with `loop`, if `quit` and `continue` see it */
    Loop *loop;
    struct Flow *flow;
    bool is_check; /* no jump leaves it */
} Region;

/* Why a routine cannot be called in a check. */
typedef struct Effect {
    Span span;
    const char *deed; /* "prints" */
    const Unit *unit;
} Effect;

typedef struct {
    Span span;
    const Unit *callee;
} CheckedCall;

typedef struct {
    Syntax *syntax;
    Arena *arena;
    Program *program;
    Unit *unit;
    Binding *bindings;
    Region *region;
    Variable *subject; /* the `.` of a pattern, and NULL outside a check */
    LIST(CheckedCall) checked_calls;
    LIST(Unit *) stand_ins; /* for the routines of packages */
    bool has_routine_values;
    bool values_copy_back; /* some routine that is used as a value copies back */
    uint32_t depth;
    int suggestions_left; /* each looks at every name */
    int64_t budget; /* of expressions and statements, since definitions are repeated at each use */
} Translator;

/* program.c */
Offers classic_translate(Syntax *syntax, Program *program, Routine *start, Offers given);

/* Counts one level and one node. If that is too many, reports it and gives false; else the caller
 * takes the level off again. */
bool go_deeper(Translator *t, Span span);
Expr *misuse(Translator *t, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* indexing.c: these do nothing unless there is an index of names. */
void index_units(Translator *t);
void index_externals(Translator *t); /* once all is translated */
void index_variable(Translator *t, const Variable *variable, const Word *word);
void index_bound_variable(Translator *t, const Word *word);
void index_callee(Translator *t, const Unit *routine, const Word *word);
void index_label(Translator *t, const Label *label, const Word *word);
void index_iff(Translator *t, const Iff *iff);
void index_node(Translator *t, const Iff *iff, const Word *word);
void index_subnode(Translator *t, const Definition *subnode, const Word *word);

/* offers.c */
void accept_offers(Translator *t, Offers offers);
void check_offered(Translator *t, Span span, const Unit *routine); /* where it is used */
Offers own_offers(const Translator *t);

/* temporaries.c */
Variable *new_temporary(Translator *t, Span span);
Expr *into_temporary(Translator *t, Expr *value, StmtList *before);
Expr *after_statements(Translator *t, StmtList before, Expr *result);
void add_assignment(Translator *t, StmtList *out, Span span, Expr *target, Expr *value);

/* These move the work of an expression to `before`, and give one that may be used many times.
 * That of a target is still a target. */
Expr *settle(Translator *t, Expr *value, StmtList *before);
ExprList settle_all(Translator *t, ExprList values, StmtList *before);
Expr *settle_target(Translator *t, Expr *target, StmtList *before);

/* The same value, in a form that nothing can be copied back into. */
Expr *as_mere_value(Translator *t, Expr *value);

/* names.c */
typedef enum {
    MEANS_VARIABLE,
    MEANS_SUBNODE,
    MEANS_ROUTINE,
    MEANS_PREDEFINED,
    MEANS_LIBRARY,
    MEANS_NOTHING, /* a period on a name that is not predefined */
} Meaning;

Meaning name_meaning(const Translator *t, const Word *word);
Unit *routine_named(const Symbol *symbol);
Name *variable_record(Translator *t, const Word *word);
Expr *translate_name(Translator *t, const Node *node);
Expr *translate_name_as_target(Translator *t, const Node *node);
Expr *alias_set(Translator *t, uint32_t operand_count, Span span);
void bind_name(Translator *t, Symbol *symbol, Binding meaning);
Variable *bind_own_variable(Translator *t, const Node *name);
void unbind_down_to(Translator *t, const Binding *mark);
void reject_routine_name(Translator *t, const Symbol *symbol, Span span);
void reject_operator(Translator *t, const Word *op, Notation notation);
void note_old_value_used(Translator *t, const Node *node); /* if it is a variable's name */
void check_callees(Translator *t);

/* effects.c */
void find_copied_parameters(Translator *t);
void note_effect(Translator *t, Span span, const char *deed);
void note_callee(Translator *t, Span span, Unit *callee);
void check_effects(Translator *t);

/* expressions.c */
Expr *translate_node(Translator *t, const Node *node);
ExprList translate_all(Translator *t, NodeList nodes);
Expr *combine(Translator *t, Span span, const Word *op, Expr *left, Expr *right);
Expr *has_type(Translator *t, Span span, Expr *operand, int code);

/* calls.c */
/* What to do with some operands: one of the first three is set. */
typedef struct {
    BuiltinId builtin;
    Unit *routine;
    Expr *callee;
    const char *alias_names; /* of a built-in that the alias sets can vary */
    bool is_statement;
} Operation;

bool is_written(Passing passing);
Expr *operate(Translator *t, Span span, Operation operation, ExprList operands);
Operation named_operator(Translator *t, const Word *op, Notation notation);
Expr *translate_call(Translator *t, const Node *call, bool is_statement);
Expr *apply_value(Translator *t, Span span, Expr *base, ExprList keys);

/* selections.c */
bool has_plain_keys(const Node *application);
Expr *select_by_keys(Translator *t, Span span, WordKind bracket, Expr *base, ExprList keys);
Expr *image_by_steps(Translator *t, const Node *application, Expr *base, ExprList keys);
Expr *translate_slice(Translator *t, const Node *slice, Expr *base);
Expr *translate_target(Translator *t, const Node *node);
Expr *translate_copied_argument(Translator *t, const Node *node);

/* Whether `node` is an image f{keys} whose members can be reached without building it. */
bool is_direct_image(const Translator *t, const Node *node);
Expr *on_image(Translator *t, Span span, BuiltinId builtin, Expr *element, Expr *set,
               ExprList keys);

/* iteration.c */
Expr *translate_former(Translator *t, const Node *node);
Expr *translate_fold(Translator *t, const Node *node);
Expr *translate_quantifier(Translator *t, const Node *node);

/* Until they are unbound, a use of the quantifier's variables is warned of. */
void watch_ended_variables(Translator *t, const Node *quantifier);
Loop *translate_header(Translator *t, const Header *header, Region *region);

/* patterns.c */
Expr *translate_check(Translator *t, const Node *node);
Expr *translate_pattern(Translator *t, const Node *node);

/* updates.c */
void translate_assignment(Translator *t, const Statement *statement, StmtList *out);
void translate_move(Translator *t, const Statement *statement, StmtList *out);
void translate_transfer(Translator *t, const Statement *statement, StmtList *out);

/* statements.c */
void enter_body(Translator *t, Region *region, const Body *body);
void translate_statements(Translator *t, StatementList statements, StmtList *out);
StmtList translate_body(Translator *t, const Body *body);
Label *new_label(Translator *t, const char *name, Span span);
void add_jump(Translator *t, StmtList *out, StmtKind kind, Label *label, Span span);
void translate_jump(Translator *t, const Word *name, StmtList *out);

/* trees.c */
void translate_iff(Translator *t, const Iff *iff, StmtList *out);
Expr *translate_ifx(Translator *t, const Iff *ifx, bool is_target);
Expr *translate_subnode(Translator *t, const Word *name, Definition *subnode);

/* Where `to name;` leads within this `iff`, or NULL if that is not one of its nodes. */
Label *node_label(Translator *t, struct Flow *flow, const Word *name);

#endif

/* A loop as the planner sees it: a level for each iterator, and the conjuncts of its condition. */
#ifndef SETL_PLANNER_NEST_H
#define SETL_PLANNER_NEST_H

#include "codegen/planner/facts.h"

enum { LEVELS_MAX = 8, CONJUNCTS_MAX = 12, NO_LEVEL = -1, DEMAND_NOTHING = -16 };

/* A round does nothing unless each is as `wanted`. They are tested in turn. */
typedef struct {
    Expr *expr;
    bool wanted;
    bool is_only_evaluated; /* any value will do that meets the demand */
    int demand;
    const Expr *branch; /* NULL, or a condition that the builder branches on, and this ends */
    bool branch_goes_on_if;
} Conjunct;

typedef struct {
    const Iterator *iterator;
    VariableList targets;
} Level;

/* All that a loop leaves depends on the sum of an element, or on the members where that is extreme.
 * It is a fold, or else a contest; see contests.c. */
typedef struct {
    BuiltinId op; /* as for a Query */
    Expr *element;
    Expr *initial; /* may be NULL */
    Expr *vacancy; /* NULL, or a test that holds if there is no initial value after all */
    Expr *test;    /* NULL, or the conjunct that compares the two */
    Winner winner;
    LIST(Conjunct) evaluated; /* what else a round may work out */
} Reduction;

typedef struct Nest Nest;
struct Nest {
    Planner *planner;
    const Query *query;
    Changes changes;
    uint32_t depth;
    Level levels[LEVELS_MAX];
    int level_count; /* 0 if it has none, too many, or a variable in two */
    LIST(Conjunct) conjuncts;
    bool has_all_conjuncts;
    Reduction reduction;
    VariableList cells; /* see find_cells */
};

/* One run of a level, or of a whole loop that has none: what is repeated, seen from within. */
typedef struct Scope Scope;
struct Scope {
    const Nest *nest;
    int level;
    const Scope *outer;
};

Nest *nest_new(Planner *planner, const Query *query, uint32_t depth);

/* conjuncts.c: for a nest that has its levels. */
void find_conjuncts(Nest *nest);

/* The level that binds it, or NO_LEVEL. */
int level_of(const Nest *nest, const Variable *variable);

/* A bit for each level that it reads from. */
unsigned levels_read(const Nest *nest, const Facts *facts);

/* Is it pure, and a function of the iterators' current elements alone while the loop runs? Then
 * an evaluation can be left out, unless that would have faulted. */
bool is_steady(const Nest *nest, const Facts *facts);

/* How many places may store into it during one run of the scope. */
uint32_t writes_within(const Scope *scope, const Variable *variable);

/* The outermost scope through which the expression keeps its value, or NULL. */
const Scope *scope_of_invariance(const Scope *innermost, const Expr *expr);

/* Likewise, but for some of its parts. */
const Scope *scope_without(const Scope *innermost, const Expr *expr, ExprList parts);

/* Is it a variable to which each round of the scope, which may be NULL, gives a new container? */
bool is_made_each_round(const Scope *scope, const Expr *source);

/* Or each call of its routine? */
bool is_made_each_call(const Planner *planner, const Expr *source);

/* Is it `a - b` or `a * b`, where the operands are likely to be sets that change little from one
 * evaluation to the next? `scope` may be NULL. It `is_searched` if few of its members are wanted.
 */
bool is_lasting_algebra(Planner *planner, const Scope *scope, const Expr *expr, bool is_searched);

bool is_likely_set(const Planner *planner, const Expr *expr);
bool are_alike(const Expr *a, const Expr *b);

/* Which operand of a comparison that is as wanted is not the greater, or -1. */
int lesser_operand(Conjunct conjunct);

static inline bool is_strict(Conjunct comparison)
{
    BuiltinId op = comparison.expr->call.builtin;
    return (op == BI_LESS_THAN || op == BI_GREATER_THAN) == comparison.wanted;
}

/* Is it worth a variable and a test to work it out only once? If it `is_collection`, then it is
 * walked or searched, and not kept. */
bool is_costly(Planner *planner, const Expr *expr, bool is_collection);

/* Once a conjunct fails, it would fail in every round until this level moves on, and those rounds
 * can be left out. That holds for a level in `*untried` only after it has once run to its end. */
int level_deciding(const Nest *nest, uint32_t conjunct, unsigned *untried);

/* And perhaps a filter: it has no clause that runs in each round. */
static inline bool has_only_iterators(const Loop *loop)
{
    return !loop->doing.count && !loop->step.count && !loop->while_test && !loop->until_test;
}

static inline bool is_plain_target(const Expr *target)
{
    return !target || target->kind != EXPR_TUPLE;
}

/* Then no index could pay. */
static inline bool is_always_short(const Planner *planner, const Expr *source)
{
    return source->kind == EXPR_VARIABLE && !source->variable->literal &&
           !usage_of(planner, source->variable)->may_be_many;
}

static inline bool is_positive_literal(const Expr *expr)
{
    return expr->kind == EXPR_INTEGER && expr->text.bytes[0] != '0';
}

static inline bool is_unary(const Expr *expr, BuiltinId builtin)
{
    return expr->kind == EXPR_BUILTIN && expr->call.builtin == builtin &&
           expr->call.arguments.count == 1 && !expr->call.spreads;
}

/* The built-in that it applies to two operands, or BI_NONE. */
static inline BuiltinId binary_of(const Expr *expr)
{
    bool is_binary =
        expr->kind == EXPR_BUILTIN && expr->call.arguments.count == 2 && !expr->call.spreads;
    return is_binary ? expr->call.builtin : BI_NONE;
}

static inline bool is_selection_expr(const Expr *expr)
{
    BuiltinId op = binary_of(expr);
    return op == BI_APPLY || op == BI_CLASSIC_APPLY || op == BI_IMAGE || op == BI_CLASSIC_IMAGE;
}

/* The j of `x(j)`, if that is one digit, or 1 for `hd x`; else 0. */
unsigned item_selected(const Expr *expr, const Variable *tuple);

/* Of a variable, between ends that have no effect, and are cheap to work out twice. */
bool is_plain_slice(const Expr *expr);

static inline Expr *operand_of(const Expr *expr, size_t index)
{
    return expr->call.arguments.items[index];
}

#endif

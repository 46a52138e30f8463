/* What the planner knows of the tree: which variables an expression reads and binds, which ones a
 * loop changes, and whose last values anybody looks at. Every walk here is bounded or made once, so
 * planning takes linear time. */
#ifndef SETL_PLANNER_FACTS_H
#define SETL_PLANNER_FACTS_H

#include "frontend/core/ast.h"
#include "runtime/index/plan.h"

/* Loops that nest deeper are built as written. */
enum { PLANNED_DEPTH_MAX = 10 };

enum { SPARES_MAX = 128 };

typedef LIST(const Variable *) VariableList;

typedef struct {
    /* It has no effect but perhaps a fault and storing in `binds`, and depends only on `reads`.
     * Where this is false, the rest is incomplete. */
    bool is_pure;
    bool has_loop; /* or calls a routine that has one, or recurs */
    VariableList reads;
    VariableList called_reads; /* those of them that routines read as globals */
    VariableList binds;        /* once for each place that stores one */
} Facts;

typedef struct {
    uint32_t stamp;
    uint32_t writes;
    uint32_t own_writes; /* those that are to `c(x)`, where the loop's one iterator binds just x */
    bool is_replaced;    /* as a whole, not only updated */
} Changed;

typedef struct {
    uint32_t reads;
    uint32_t binders; /* during the survey: the iterators and bindings around that store into it */
    bool escapes;     /* it is read other than as what one of those has just stored */
    bool is_written_by_routine;
    bool may_be_many;   /* it may hold a container of more than a handful */
    bool is_collection; /* it is walked, or given a set that is written out */
    bool is_divided;    /* a parameter that its own routine passes a part of */
    bool is_passed_on;  /* or anything else */
    uint32_t stores;
    const Expr *former;  /* the last that it is assigned, or NULL */
    const Variable *kin; /* NULL, or leads to the one that stands for all that calls join it with */
    const Routine *queried_in; /* of that one: whose loop may have given it an index */
    bool is_queried_afar;      /* likewise: in several routines, or outside any loop */
} Usage;

/* A variable of the builder's own, for a query that it has made up. */
typedef struct {
    Variable variable;
    uint32_t number;
    uint32_t stamp; /* loops up to this one were looked at without it */
} Spare;

typedef struct {
    Arena *arena;
    const Program *program;
    bool is_open;          /* code that we do not see may run */
    bool may_switch_modes; /* `magic` or `intslash` */
    uint32_t *first_local; /* by routine: variables are numbered with the globals first */
    uint32_t variable_count, stamp, serial;
    LIST(Spare *) spares;   /* they are numbered last */
    Variable *own_variable; /* a spare, for iterators that only feeders run */
    Usage *usage;
    Facts **of_routine;
    Changed *changed[PLANNED_DEPTH_MAX];
} Planner;

/* How much of a set former's result is looked at. */
typedef enum { WANTS_ALL, WANTS_LEAST, WANTS_ANY } Wants;

/* The parts of a loop that a former, quantifier or statement adds to its header. */
typedef struct {
    const Loop *loop;
    Expr *element;
    Expr *condition; /* of a quantifier */
    bool stops_at;   /* the truth of it that ends the search */
    StmtList body;
    BuiltinId fold;    /* BI_MIN, BI_MAX or BI_ADD, if that is all that is wanted of the elements */
    Expr *initial;     /* of that fold, or NULL */
    bool is_collected; /* its elements make a collection */
    Counting counting; /* unless that is COUNTS_NOT, only the number of the elements is wanted */
    Wants wants;
    bool is_selection; /* a set of some members of its source, which an index may have ready */
    bool is_algebra;   /* it stands for a difference or intersection */
} Query;

/* What one run of a loop may change. It holds until the next is made at the same depth. */
typedef struct {
    const Planner *planner;
    const Changed *changed;
    uint32_t stamp;
    bool calls_any, calls_impure, switches_modes, may_leave_early;
} Changes;

Planner *planner_new(const Program *program, bool is_open, Arena *arena);

/* `index` is among the variables of the function that is being built. */
Variable *spare_variable(Planner *planner, const Routine *owner, uint32_t index);

static inline const Spare *as_spare(const Variable *variable)
{
    bool is_spare = variable->owner && variable->index >= variable->owner->locals.count;
    return is_spare ? (const Spare *)variable : NULL;
}

static inline uint32_t variable_number(const Planner *planner, const Variable *variable)
{
    if (as_spare(variable))
        return as_spare(variable)->number;
    return variable->index + (variable->owner ? planner->first_local[variable->owner->index] : 0);
}

static inline const Usage *usage_of(const Planner *planner, const Variable *variable)
{
    return &planner->usage[variable_number(planner, variable)];
}

/* An argument and its parameter may hold one container, and are given the same usage by this. */
Usage *usage_of_kin(const Planner *planner, const Variable *variable);

bool is_parameter(const Variable *variable);

bool variables_have(VariableList list, const Variable *variable);
void variables_add(Arena *arena, VariableList *list, const Variable *variable);

/* Adds the variables of an iterator's targets. False if those are not variables and brackets. */
bool list_targets(Arena *arena, const Iterator *iterator, VariableList *list);

Facts facts_of(Planner *planner, const Expr *expr);
Facts facts_without(Planner *planner, const Expr *expr, ExprList parts);
const Facts *facts_of_routine(Planner *planner, const Routine *routine);

/* changes.c */
Changes changes_in(Planner *planner, const Query *query, uint32_t depth);

/* How many places in the loop may store into it. */
uint32_t writes_to(const Changes *changes, const Variable *variable);

/* Does the loop change it, but only at the member in hand? */
bool is_written_at_member(const Changes *changes, const Variable *variable);

/* The container, if the expression is `c(x)` and the loop's one iterator binds just x; else NULL.
 */
const Variable *subscripted_by_member(const Loop *loop, const Expr *expr);
bool is_replaced_in(const Changes *changes, const Variable *variable);

/* Is it `s := {x in s | c}`, perhaps with a pattern for x? */
bool thins_its_target(const Expr *assignment);

/* Is it `{x in s | c}`, likewise? */
bool is_selection_former(const Expr *former);

static inline StmtList without_blocks(StmtList statements)
{
    while (statements.count == 1 && statements.items[0]->kind == STMT_BLOCK)
        statements = statements.items[0]->block;
    return statements;
}

/* The variable of which a target changes all or part, or NULL. */
const Variable *root_of(const Expr *target);

/* Visits what an expression itself stores into, other than through an iterator. */
typedef void TargetVisit(void *context, Expr *target);
void each_copied_back(const Expr *call, TargetVisit *visit, void *context);

/* Calls `visit` for each variable that a store into the target may change. NULL stands for a mode.
 */
typedef void WriteVisit(void *context, const Variable *variable, bool is_whole);
void each_written(const Expr *target, bool is_whole, WriteVisit *visit, void *context);

bool switches_mode(const Expr *expr);

/* survey.c */

/* Is it an assignment to a variable, or to some in brackets? */
bool is_binding(const Stmt *stmt);

/* Is it a range whose ends are literals or constants of at most two digits? */
bool is_short_range(const Expr *expr);

#endif

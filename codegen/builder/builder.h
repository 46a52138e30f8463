/* From the tree to IR. Variables are GET and SET here; SSA form is built afterwards. */
#ifndef SETL_BUILDER_H
#define SETL_BUILDER_H

#include "codegen/builtins/descriptor.h"
#include "codegen/ir/rewrites.h"
#include "codegen/planner/nest.h"
#include "frontend/support/table.h"

typedef struct Try Try;
typedef struct Feeder Feeder;
typedef struct Run Run;
typedef struct Twins Twins;

typedef struct LoopExits LoopExits;
struct LoopExits {
    const Loop *loop;
    Block *quit, *next;
    LoopExits *outer;
    bool is_search;
    bool reports_finds; /* to the feeder that it is in */
    Run *run;           /* may be NULL */
};

/* For followed.c: a variable that says whether an index may depend on another, and the instructions
 * that begin and end an update of one. */
enum { FOLLOWED_MAX = 8 };

typedef struct {
    const Variable *variable;
    uint32_t flag;
    uint32_t stamp; /* the planner's, at its latest query */
} Followed;

typedef struct {
    const Variable *variable;
    Inst *first, *last;
    const Nest *bulk; /* NULL, or its loop: one that sweeps the container, and has no query of it */
} PlaceUpdate;

typedef LIST(PlaceUpdate) PlaceUpdates;

typedef struct {
    uint32_t others; /* a variable: om, or what the members that an index has left out come to */
    bool has_plan;
    const Expr *total; /* the variable, if a loop adds to one */
} Sum;

/* A loop that is run only on candidates, and where control goes if there is no index to give any.
 */
typedef struct {
    const Loop *loop;
    Block *unanswered;
} Narrowing;

typedef struct {
    IrModule *module;
    Function *function;
    const Routine *routine;
    uint32_t name; /* of the routine, for sites */
    Block *block;  /* open; after a jump it is a fresh one that nothing reaches */
    Block *exit;
    Span statement;         /* the latest to begin */
    uint32_t result, nargs; /* variables */
    bool is_cold;           /* what is being built will hardly ever run */
    LoopExits *loops;
    const Try *try;    /* the innermost whose body is being built */
    LIST(Try *) tries; /* of the routine, in the order that their bodies end */
    Table labels;      /* from the bytes of a label's address to its block */

    Planner *planner;       /* NULL if loops are built as written */
    const Scope *scope;     /* the innermost, or NULL */
    uint32_t depth;         /* of planned loops */
    const Expr *memoised;   /* what is being built to be remembered */
    const Loop *aggregated; /* the loop of a fold whose results may be remembered by key */
    uint32_t is_long;       /* a variable: whether that has had many members to go through */
    Feeder *feeder;         /* if the function is one */
    uint32_t counted; /* a variable: what an index has counted for the innermost `#` of a former */
    Sum sum;          /* the innermost */
    bool keeps_algebra;      /* as it is written */
    const Expr *assigned;    /* the target of the innermost assignment */
    uint32_t first_suffices; /* a variable: whether the innermost former may stop at an element */
    Narrowing narrowing;
    const Loop *selection; /* of a former that may go to `selected`, with `kept` for its value */
    Block *selected;
    uint32_t kept;
    Twins *twins;
    bool is_metered; /* it runs only under a feeder, and pays for steps that might never end */
    bool uses_fuel;
    LIST(Followed) followed;
    PlaceUpdates updates;     /* of the nest in hand */
    PlaceUpdates *unfollowed; /* of the whole program */
} Builder;

static inline bool expr_applies(const Expr *expr, BuiltinId builtin)
{
    return expr->kind == EXPR_BUILTIN && expr->call.builtin == builtin;
}

/* routine.c */
void build_module(IrModule *module);
Inst *build_trial(Builder *outer, const Expr *expr);

/* What a call of the routine runs: in metered code, a metered twin. NULL if it is imported. */
Function *callee_for(Builder *b, const Routine *routine);

/* To be built in every cycle that no container's size bounds. */
void emit_metered_step(Builder *b);

/* try.c */
void build_try(Builder *b, const Stmt *stmt);
void finish_tries(Builder *b); /* when the routine is complete */

/* emit.c */
Inst *emit(Builder *b, Op op, uint32_t site, size_t count, Inst *const *operands);
Inst *emit_builtin(Builder *b, BuiltinId builtin, uint32_t site, size_t count,
                   Inst *const *operands);
Inst *emit_result(Builder *b, Inst *producer, uint32_t index);
Inst *emit_word(Builder *b, Value word);
void emit_jump(Builder *b, Block *to);
void emit_branch(Builder *b, Inst *condition, Block *then, Block *otherwise);

/* Goes on in a new block if `condition` is as `wanted`, else jumps to `otherwise`. */
void emit_require(Builder *b, Inst *condition, bool wanted, Block *otherwise);

/* Lets control fall into `block`, and goes on there. */
void emit_enter(Builder *b, Block *block);
Block *new_block(Builder *b);

/* A variable of the builder's own, which starts with `initial` unless that is NULL. */
uint32_t add_variable(Builder *b, Inst *initial);
Inst *emit_get(Builder *b, uint32_t variable);
void emit_set(Builder *b, uint32_t variable, Inst *value);
Inst *emit_read(Builder *b, const Variable *variable);
Inst *emit_mention(Builder *b, const Variable *variable, Inst *value,
                   Span span); /* gives `value` */
void emit_write(Builder *b, const Variable *variable, Inst *value, Span span);

uint32_t site_at(Builder *b, Span span);

/* Operands may be NULL. */
uint32_t site_of(Builder *b, Span span, size_t count, Expr *const *operands);
#define SITE(b, span, ...)                                      \
    site_of(b, span, COUNT_OF(((const Expr *[]){__VA_ARGS__})), \
            (Expr *const *)(const Expr *[]){__VA_ARGS__})

/* expression.c */
Inst *build_expr(Builder *b, const Expr *expr);
void build_condition(Builder *b, const Expr *expr, Block *then, Block *otherwise);

/* Left to right, but bare variables last. */
Inst **build_operands(Builder *b, size_t count, Expr *const *operands);
bool is_read_late(const Expr *expr);

/* changes.c: may `expr`, which can be NULL, change this variable, or without one anything at all?
 */
bool expr_may_change(Expr *expr, const Variable *variable);
bool expr_is_routine_call(const Expr *expr);

/* statement.c */
void build_statements(Builder *b, StmtList statements);

/* call.c */
Inst *build_call(Builder *b, const Expr *expr);
Inst *build_operator(Builder *b, Operator op, uint32_t site, Inst *left, Inst *right);

/* shortcut.c: a built-in that needs no value for one of its operands, or NULL if this is none. */
Inst *build_shortcut(Builder *b, const Expr *call);

/* target.c */
void build_store(Builder *b, const Expr *target, Inst *value);
Inst *build_assignment(Builder *b, const Expr *expr);
void build_extraction(Builder *b, const Stmt *stmt);

/* update.c. The second gives NULL, and builds nothing, unless the assignment is `T := T op e` or
 * `T := e + T` for a nested T. */
Inst *build_update(Builder *b, const Expr *expr);
Inst *build_spelled_out_update(Builder *b, const Expr *assignment);

/* loop.c */
typedef void BodyBuilder(Builder *b, void *context);
void build_loop(Builder *b, const Query *query, BodyBuilder *body, void *context);

/* Runs `body` on each element of a collection that is already a value. */
typedef void ElementBuilder(Builder *b, Inst *element, void *context);
void build_each(Builder *b, Inst *collection, uint32_t site, ElementBuilder *body, void *context);

typedef struct {
    Inst *first, *step, *last;
    uint32_t site;
} Progression;

/* Runs `body` on each integer of the progression. */
void build_each_integer(Builder *b, Progression range, ElementBuilder *body, void *context);

/* progression.c */
Progression build_progression(Builder *b, const Expr *range);

/* steps.c: the constant for a short former of pairs or triples that reads nothing; or else NULL. */
Inst *build_constant_steps(Builder *b, const Expr *expr);

/* former.c */
Inst *build_former(Builder *b, const Expr *former, const Expr *fold); /* as for build_each_formed */
Inst *build_size_of_former(Builder *b, const Expr *former);

/* As build_expr, but a set former may give only a part that has what is wanted. */
Inst *build_enough_of(Builder *b, const Expr *expr, Wants wants);
void build_quantifier(Builder *b, const Expr *quantifier, Block *then, Block *otherwise);

/* Are the former's elements, but for trailing oms, just those that it yields, in that order? */
bool former_is_a_stream(const Expr *former);

/* Runs `body` on each element that the former yields, and builds nothing. `fold` is NULL, or their
 * `min/`, `max/` or `+/`, and then an index may leave some out. */
void build_each_formed(Builder *b, const Expr *former, const Expr *fold, ElementBuilder *body,
                       void *context);

/* invariant.c. The first gives NULL, and builds nothing, unless the expression is worth remembering
 * through some loop. The second is build_expr for what is only walked or searched. */
Inst *build_invariant(Builder *b, const Expr *expr);
Inst *build_collection(Builder *b, const Expr *expr);
bool is_invariant_collection(const Builder *b, const Expr *expr);
bool is_worked_out_once(const Builder *b, const Expr *expr); /* in all the program's run */

/* moves.c: a conjunct of the innermost loop may go further than to the next round when it fails. */
void move_condition(Builder *b, const Expr *expr, Block **then, Block **otherwise);

/* asking.c: to be built where a run's levels from `first` on end early. It may be NULL. */
void emit_leaving_levels(Builder *b, const Run *run, int first);
bool minds_leaving(const Run *run);

/* Could what is being built run more than once, and so gain from an index? */
static inline bool may_repeat(const Builder *b)
{
    return b->planner && (b->scope || b->feeder || b->routine != b->module->program->main);
}

/* Goes on only with a set or tuple that an index may serve, or that has `least` members. */
void emit_require_large(Builder *b, Inst *container, Block *otherwise);
void emit_require_size(Builder *b, Inst *container, int64_t least, Block *otherwise);

/* feeder.c: a feeder has variables of its own for those of the program. */
Inst *feeder_read(Builder *b, const Variable *variable);
void feeder_write(Builder *b, const Variable *variable, Inst *value);

/* followed.c. After the first, an index may depend on the container in the variable. */
void emit_followed(Builder *b, const Variable *variable);
void note_update_in_place(Builder *b, const Variable *variable, Inst *first, Inst *last);
void follow_updates(Builder *b);
void follow_far_updates(IrModule *module, const Planner *planner, PlaceUpdates unfollowed);

/* restate.c. Each gives NULL, and builds nothing, unless it applies. The first two are for `in` or
 * `notin`, and give the truth of `in`. The third gives what an assignment is to store. */
Inst *build_in_slice(Builder *b, const Expr *call);
Inst *build_in_former(Builder *b, const Expr *call);
Inst *build_thinned(Builder *b, const Expr *assignment);

/* These have an index keep the result. They are for `a - b` or `a * b`, and for an assignment
 * of
 * `{x in s | c}`. */
Inst *build_kept_algebra(Builder *b, const Expr *call, bool is_searched);
Inst *build_kept_measure(Builder *b, const Expr *call); /* its size, `arb`, `= {}` or `/= {}` */
Inst *build_kept_selection(Builder *b, const Expr *assignment);

/* For `min/`, `max/` or `+/` of a slice. Goes on with the items that are left to fold, or else goes
 * to `scan`. */
Inst *ask_for_slice(Builder *b, const Expr *fold, Block *scan);

/* fold.c. The first gives the outer sum, which the caller restores. The second is for the total of
 * one that has a plan. */
Sum begin_sum(Builder *b);
Inst *with_others(Builder *b, Inst *total);
Inst *build_fold(Builder *b, const Expr *expr);

#endif

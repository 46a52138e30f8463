/* The plan for one iterator: how an index can pick the members whose rounds may do something.
 *
 * A member may be passed over if its round would fail a conjunct, and would not fault before that.
 * So up to the last conjunct that the index decides, each must be one of these:
 *
 *   a key      an equality or bound between a function of the member and something fixed, or a
 *              choice of equalities
 *   a screen   a function of the member and of captures, which the index evaluates
 *   fixed      the same for all members, and evaluated before the look-up
 *   harmless   left to the loop, since it cannot fault if its leaves meet some demands
 *
 * Deeper iterators are tried out for faults too. All that happens on trial, and is metered, since
 * it may be work that the loop would never have come to. */
#ifndef SETL_PLANNER_PLAN_H
#define SETL_PLANNER_PLAN_H

#include "codegen/planner/nest.h"
#include "runtime/index/plan.h"

enum { PROBES_MAX = CONJUNCTS_MAX + BOUNDS_MAX };

/* A key is a part that must be equal to its probe. What is in order is a key, or a bound on that.
 */
typedef enum { CHECK_LEAF, CHECK_TEST, CHECK_KEY, CHECK_ORDER, CHECK_MEASURE } CheckKind;

typedef struct {
    Expr *expr;
    bool is_negative;
} Term;

typedef LIST(Term) TermList;

/* To be evaluated for each element of a level, or else once before the look-up, in the order of the
 * conjuncts. Probes and bounds are of no level. */
typedef struct {
    Expr *expr; /* NULL for a bound that is the sum of `terms` */
    int level;
    CheckKind kind;
    bool wanted;   /* of a test */
    int demand;    /* of a leaf */
    uint32_t part; /* which of the keys, or of the bounds */
    TermList terms;
    Expr *unless; /* NULL, or a test under which a leaf is left out */
} Check;

typedef enum {
    TRY_IN_CHECK,   /* a check runs it */
    TRY_AT_LOOKUP,  /* its collection is fixed, and only has to be one */
    TRY_ONCE,       /* it is fixed, and its elements are looked at */
    TRY_EACH_MEMBER /* it depends on the member */
} Trying;

typedef struct {
    Trying when;
    int parent; /* the level that it depends on, or NO_LEVEL */
    bool is_walked;
} DeeperLevel;

typedef struct {
    const Nest *nest;
    int level;
    View view;
    Seek seek;
    Needs needs;
    OwnKey own_key;
    Counting counting;
    Measure measure;
    Winner winner;
    Pace pace;
    unsigned weight, key_item;
    Expr *source; /* NULL for a range */
    Expr *slice;  /* NULL, or the part of the source that is walked */
    LIST(Check) checks;
    uint32_t part_count, bound_count;
    unsigned spread_keys, spread_probes, rarest_probes, upper_bounds,
        strict_bounds; /* as in QueryPlan */
    bool is_ordered, is_by_place;
    bool is_solved, has_solved_equality; /* some bound is a sum */
    uint32_t used;                       /* the conjuncts that it has taken */
    bool is_whole;                       /* those are all, and it is of the innermost level */
    bool is_exact;                       /* and the index decides each */
    bool has_instalments, may_reorder;
    DeeperLevel deeper[LEVELS_MAX];
    bool runs_deeper;       /* one of its checks runs the deeper levels */
    bool has_listed_probes; /* another query finds them */
    bool has_fixed_test, has_screen, has_constant_key;
    const char *refusal; /* why it must scan, or NULL */
    Span refused;        /* what that is about, if anything */
} Plan;

static inline const Iterator *iterator_of(const Plan *plan)
{
    return plan->nest->levels[plan->level].iterator;
}

static inline uint32_t key_count_of(const Plan *plan)
{
    return plan->part_count + plan->is_ordered + (plan->measure != MEASURE_NONE);
}

static inline uint32_t probe_count_of(const Plan *plan)
{
    return plan->part_count + plan->bound_count;
}

/* Among the keys, or the probes. */
static inline uint32_t position_of(const Plan *plan, const Check *check)
{
    return check->part + (check->kind >= CHECK_ORDER ? plan->part_count : 0);
}

/* Is its answer from a set just the members that pass, as a set that is fit to keep? */
static inline bool is_sieve(const Plan *plan)
{
    return plan->is_exact && plan->view == VIEW_MEMBERS && !key_count_of(plan);
}

/* `around` is what repeats the iterator in its own routine, if anything does. */
Plan plan_level(const Nest *nest, int level, const Scope *around);

/* A plan that decides more of the condition, for where the first leaves too many candidates. */
bool refine_plan(const Plan *plain, const Scope *around, Plan *finer);

#endif

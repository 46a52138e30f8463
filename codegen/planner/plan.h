/* The plan for one iterator: how an index can pick the members whose rounds may do something.
 *
 * A member may be passed over if its round would fail a conjunct, and would not fault before that.
 * So up to the last conjunct that the index decides, each must be one of these:
 *
 *   a key      an equality or bound between a function of the member and something fixed
 *   a guard    a function of the member and of captures, which the index evaluates
 *   fixed      the same for all members, and evaluated before the look-up
 *   harmless   left to the loop, since it cannot fault if its leaves meet some demands
 *
 * Deeper iterators are tried out for faults too. All that happens on trial, and is metered, since
 * it may be work that the loop would never have come to. */
#ifndef SETL_PLANNER_PLAN_H
#define SETL_PLANNER_PLAN_H

#include "codegen/planner/nest.h"
#include "runtime/index/plan.h"

enum { DEMAND_NOTHING = -16 };

typedef enum { CHECK_LEAF, CHECK_TEST, CHECK_KEY } CheckKind;

/* To be evaluated for each element of a level, or else once before the look-up, in the order of the
 * conjuncts. A part of the key has a twin of no level, which is what is sought. */
typedef struct {
    Expr *expr;
    int level;
    CheckKind kind;
    bool wanted;   /* of a test */
    int demand;    /* of a leaf */
    uint32_t part; /* of a key; for bounds, 0 is the lower and 1 the upper */
} Check;

typedef enum {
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
    unsigned weight;
    Counting counting;
    bool is_exact;     /* the index decides the whole condition */
    bool is_strict[2]; /* of the bounds */
    bool has_instalments;
    Expr *source; /* NULL for a range */
    LIST(Check) checks;
    uint32_t key_count;
    DeeperLevel deeper[LEVELS_MAX];
    bool has_fixed_test, has_guard, has_constant_key;
    const char *refusal; /* why it must scan, or NULL */
    Span refused;        /* what that is about, if anything */
} Plan;

static inline const Iterator *iterator_of(const Plan *plan)
{
    return plan->nest->levels[plan->level].iterator;
}

static inline uint8_t probe_count_of(const Plan *plan)
{
    return plan->seek == SEEK_EQUAL ? (uint8_t)plan->key_count : plan->seek == SEEK_BETWEEN ? 2 : 0;
}

/* `around` is what repeats the iterator in its own routine, if anything does. */
Plan plan_level(const Nest *nest, int level, const Scope *around);

#endif

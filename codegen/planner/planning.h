/* What the files that make a plan share. */
#ifndef SETL_PLANNER_PLANNING_H
#define SETL_PLANNER_PLANNING_H

#include "codegen/planner/plan.h"

/* The conjuncts that an attempt at a plan is after. */
typedef enum {
    AIM_EQUALITIES = 1 << 0,
    AIM_ALTERNATIVES = 1 << 1,
    AIM_BOUNDS = 1 << 2,
    AIM_SCREENS = 1 << 3, /* even those that come after the keys, or add captures */
} Aim;

typedef struct {
    Plan plan;
    const Scope *around;
    Arena *arena;
    unsigned aims;
    uint32_t first_bound; /* earlier conjuncts are not taken as bounds */
    const Expr *ordered;  /* what bounds must be on, once that is settled */
    int groups;           /* of values that are compared */
    bool is_reducing;     /* it is after the nest's reduction */
    int reduced_group;    /* of the values that that compares */
    bool has_left;        /* some conjunct is left to the loop, wholly or in part */
} Planning;

/* Whose elements an expression depends on. */
typedef struct {
    Facts facts;
    bool has_member;
    unsigned deeper; /* a bit for each level */
    bool has_others; /* variables that are fixed while the iterator runs */
} Side;

static inline bool is_fixed(Side side)
{
    return !side.has_member && !side.deeper;
}

/* plan.c */
Side side_of(const Planning *p, const Expr *expr);

/* Will some variable that it reads be another value each time that the iterator starts? */
bool has_varying(const Planning *p, Side side);

/* Takes as many conjuncts as are of use. */
Planning take_conjuncts(const Planning *p, unsigned aims);

/* Takes one that is only evaluated. */
bool take_evaluated(Planning *p, Conjunct conjunct);

/* reductions.c. These give whether `taken` is a plan. */

/* `min/ [e : x in s | c]` needs only the members where e is least, if the index decides all of c.
 */
bool take_extreme(const Planning *p, unsigned aims, Planning *taken);

/* Where c bounds another key, or none, e is the measure of a stretch of the order. */
bool take_measure(const Planning *p, unsigned aims, Planning *taken);

/* Is it better to go by the places of the source than by the order of the elements? */
bool goes_by_place(const Planning *p);

/* In place of the conjunct that compares an element with the incumbent. */
void add_contest(Planning *p);

/* harmless.c: adds the checks under which the test cannot fault, if there are such. */
bool try_harmless(Planning *p, Conjunct conjunct);

/* keys.c: takes the conjunct as a key that is aimed at, or else changes nothing. */
bool add_key(Planning *p, Conjunct conjunct, uint32_t number);
void add_ordered_key(Planning *p, Expr *key);
void add_part(Planning *p, Expr *key, Expr *probe);
bool can_be_key(const Planning *p, const Expr *expr);

/* Is something that is fixed likely to differ from one query to the next? */
bool is_changing(const Planning *p, Side side);

/* Or at least to be updated? */
bool changes(const Planning *p, Side side);

static inline bool is_equality(Conjunct conjunct)
{
    return binary_of(conjunct.expr) == (conjunct.wanted ? BI_EQUAL : BI_NOT_EQUAL);
}

/* joins.c. Where these give false, the planning is spoilt. */

/* In `while exists x in s, y in f{x} | c`, only an x that has such a y is worth a round. */
bool take_deeper_as_screen(Planning *p);

/* In `y in b, [u, v] in r | u = x and v = y`, y must be among `[v : [u, v] in r | u = x]`. */
bool take_join_by_deeper(Planning *p);

/* Likewise for `[x, y] in r`, as an alternative. */
bool add_related(Planning *p, Expr *tuple, Expr *relation);

/* traits.c: works out the rest of a plan from its checks. */
void describe_plan(Plan *plan);
Counting counting_of(const Plan *plan);

#endif

/* What the files that build planned loops share. docs/queries.md has the overview. */
#ifndef SETL_BUILDER_QUERY_H
#define SETL_BUILDER_QUERY_H

#include "codegen/builder/builder.h"
#include "codegen/planner/plan.h"

typedef struct {
    const Expr *expr;
    uint32_t variable;
} Memo;

/* Every Scope that a builder has begins one of these. */
typedef struct {
    Scope scope;
    Builder *builder;
    Block *preheader;
    LIST(Memo) shared; /* the memos that a feeder has asked for */
} ScopeCode;

/* Where the variables that a feeder reads are needed. */
typedef enum {
    PART_LOOKUP, /* once for each query, so the index does not depend on them */
    PART_MEMBER, /* for one member, so a change may matter to only some members */
    PART_WHOLE,  /* for all at once */
} FeederPart;

typedef struct {
    const Variable *variable; /* NULL for a memo */
    uint32_t own;             /* the feeder's variable */
    uint32_t memo;            /* the outer builder's */
    uint32_t parameter;
    bool is_parameter, is_captured;
    bool is_read_whole;
    uint16_t reads;
} Import;

/* The function that works out an index's keys, and looks one up. */
struct Feeder {
    Builder *outer;
    const Plan *plan;
    Function *function;
    Inst *index;
    FeederPart part;
    LIST(Import) imports;
    InstList member_reads; /* the GETs of PART_MEMBER */
};

/* A level that has a plan. */
typedef struct Lookup {
    Plan plan;
    const struct Lookup *finer; /* is asked first, and may be NULL */
    Feeder feeder;
    bool has_own_rounds;    /* they are built twice: for candidates, and for a scan */
    const Variable *anchor; /* of a range: NULL, or the container that keeps its index */
    uint32_t account;       /* a variable: an integer while a scan is being charged */
    uint32_t most;          /* a variable: the size of the instalment */
    uint32_t positions;  /* a variable: om, or where the entries that are walked stood in a tuple */
    uint32_t keeps_keys; /* a variable: whether that is om, so that the loop need test no set */
} Lookup;

/* A walk that is under way. Jumping to `next` moves on to the next element. */
typedef struct {
    Inst *element, *key;
    Block *next;
    Inst *counter, *end; /* how far it has got; a cursor has no end */
} Walk;

typedef struct {
    Walk walk;
    const Lookup *lookup;
    uint32_t site;
    uint32_t rounds;  /* a variable, where scans are counted */
    uint32_t has_run; /* a variable, where a move needs it */
} LevelCode;

/* A loop that is being built. */
struct Run {
    const Query *query;
    const Nest *nest; /* NULL if it is built as written */
    LevelCode levels[LEVELS_MAX];
    Block *term;
    unsigned untried; /* the levels that have `has_run` */
    uint32_t moved;   /* the conjuncts that have been built */
    bool counts_scans;
};

/* loop.c */
Walk walk_progression(Builder *b, Progression range, Block *spent);
Walk walk_collection(Builder *b, Inst *collection, BuiltinId preparation, uint32_t site,
                     Block *spent);
Walk walk_keys(Builder *b, Inst *map, uint32_t site, Block *spent);
Walk walk_images(Builder *b, Inst *map, uint32_t site, Block *spent);
void clear_targets(Builder *b, const Iterator *iterator);

/* Runs `body` for each element of one iterator, or only begins it if that is NULL. */
void build_bare_loop(Builder *b, const Iterator *iterator, BodyBuilder *body, void *context);

/* invariant.c. The scope's preheader is the block that this ends. */
const Scope *begin_scope(Builder *b, const Nest *nest, int level);

/* A variable that is om whenever the scope begins; or the outermost scope, outside a feeder. */
uint32_t new_memo(const ScopeCode *code);
uint32_t new_lasting_memo(const Builder *b);

/* aggregates.c: as build_invariant, for what is the same whenever some keys are. */
Inst *build_aggregate(Builder *b, const Expr *expr);

/* moves.c */
void prepare_moves(Builder *b, Run *run);

/* feeder.c */
void build_feeder(Builder *outer, const Scope *scope, const Plan *plan, Feeder *feeder);
uint32_t feeder_memo(Builder *b, uint32_t outer_variable);

/* Makes the index depend on all of what the expression reads. */
void feeder_capture(Builder *b, const Expr *expr, bool is_whole);

/* If a loop within a feeder finds only the members of a capture that have some component, then only
 * those matter to the feeder. `source` is the capture. */
void feeder_note_lookup(Builder *b, const Plan *plan, const Inst *source);

/* Or else the removal of a member matters only if such a loop has found it. To be built where the
 * innermost loop has. */
void feeder_note_find(Builder *b);

/* restate.c: as build_collection, for the source of an iterator that has a plan. */
Inst *build_planned_source(Builder *b, const Plan *plan);

/* guarded.c. The second goes to `otherwise` where the expression might fault. */
bool can_guard(const Expr *expr);
Inst *build_guarded(Builder *b, const Expr *expr, Block *otherwise);

/* What a query has found. */
typedef struct {
    Inst *source; /* NULL for a range */
    Progression range;
    Inst *found;
    Block *scan;  /* where it goes if it is not answered */
    Block *few;   /* NULL, or where it goes instead if the source has too few members to ask */
    Block *spent; /* for a walk that has run out of what was found */
} Answer;

/* Each plan adds code, so a program that has had many gets only the likeliest to pay. */
static inline bool has_plans_to_spare(const Builder *b)
{
    enum { FREE_PLANS = 200 };
    return b->planner->serial < FREE_PLANS;
}

/* lookup.c. It gives NULL for a level that scans; `scope` is that level's. */
const Lookup *prepare_lookup(Builder *b, const Scope *scope);

/* Can all that the feeder does for a look-up be done without a trial? */
bool can_ask(const Plan *plan);

/* asking.c. It goes on where there is an answer. */
Answer emit_answer(Builder *b, const Lookup *lookup, Block *spent);

/* narrowed.c. Either the first two are built, in this order, or else the last. */
Walk walk_candidates(Builder *b, const Lookup *lookup, Answer answer);
Walk walk_whole(Builder *b, const Lookup *lookup, Answer answer, Block *spent);
Walk walk_either(Builder *b, const Lookup *lookup, Answer answer);

#endif

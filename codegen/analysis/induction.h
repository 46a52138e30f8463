/* What drives a loop: a value that takes one step in every round, and that its header tests. */
#ifndef SETL_INDUCTION_H
#define SETL_INDUCTION_H

#include "codegen/analysis/loops.h"

/* Each round has the next element of `iterable`, from the first. The extent and the cursor serve
 * this walk alone, so a pass may change them together. */
typedef struct {
    const LoopFacts *facts;
    Inst *iterable, *extent, *cursor, *advance;
    Inst *element; /* an ITEM or ENTRY; NULL if nothing looks at it */
    bool is_charged;
} Walk;

/* The second also finds the walk of a constant. */
bool find_walk(const LoopFacts *facts, const InstList *users, Walk *walk);
bool find_any_walk(const LoopFacts *facts, const InstList *users, Walk *walk);

/* Also the scan of a query, which is charged by the cursor that it stops at. That decides no more
 * than when a large container gets an index. */
bool find_charged_walk(const LoopFacts *facts, const InstList *users, Walk *walk);

/* Each round has the next integer, up or down, from `first` towards the invariant `last`. */
typedef struct {
    Inst *value, *first, *last;
    Inst *test;
    int64_t step;
} Counter;

/* The second also finds one with any constant step. */
bool find_counter(const LoopFacts *facts, Counter *counter);
bool find_any_counter(const LoopFacts *facts, Counter *counter);

/* By the types. The first is 0 unless they show how many rounds its header allows. The second is
 * whether that test holds when it is first made. */
int64_t known_rounds(const LoopFacts *facts, const InstList *users);
bool has_first_round(const NaturalLoop *loop);

/* Of a sum or difference with a small constant, the other operand; else the value itself. Adds to
 * `*offset` what the value has beyond that. */
const Inst *without_offset(const Inst *value, int64_t *offset);

/* A bound on `high - low` that follows from their being made from one integer; or INT64_MAX. */
int64_t greatest_difference(const Inst *high, const Inst *low);

#endif

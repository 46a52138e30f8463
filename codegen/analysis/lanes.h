/* Which raw loops can do several rounds at once, one in each lane of a vector.
 *
 * Such a *batch* works out what its rounds would, exactly, before it changes anything. It is given
 * up if any round would leave the loop, run a block that has no code for lanes, change a steady
 * value, store what does not fit, or read what an earlier round of the batch writes. The raw
 * version then does those rounds one by one. So a batch needs no guard of the typed loop, and is
 * valid wherever it is not given up.
 *
 * What the loop carries is its counter, a view, a sum of integers, an extreme, a flag that it only
 * raises, or else *steady*: taken to stay as it is, like the place of the least item so far. */
#ifndef SETL_LANES_H
#define SETL_LANES_H

#include "codegen/analysis/views.h"

/* What a batch requires of its counter, and of integers from outside. Most sums and products of
 * these need no check. */
#define RANGE_MODEST ((Range){INT32_MIN, INT32_MAX})

/* The operands that a built-in takes. Integers are made reals in a mixture, and always for
 * OF_NUMBERS. */
enum {
    OF_INTEGERS = 1,
    OF_REALS = 2,
    OF_MIXED = OF_REALS | 4,
    OF_NUMBERS = OF_MIXED | 8,
    OF_TRUTHS = 16,
    BY_CONSTANT = 32, /* the second is a positive constant */
    BY_TWO = 64,
    OF_PAIRS = 128,
};

typedef enum {
    LANES_NONE,    /* a batch cannot work it out */
    LANES_NO_CODE, /* it needs not: a jump, a cursor, a view */
    LANES_INTEGER,
    LANES_REAL,
    LANES_NUMBER, /* either, as the layout of reals holds them */
    LANES_TRUTH,
    LANES_PAIR, /* as a word; a batch that meets any other pair is given up */
} LaneKind;

typedef struct {
    LaneKind kind;
    Range range;       /* if that is beyond the small integers, it must be roomy */
    const Inst *phi;   /* of the header: the total that this is part of, or the value that it is */
    bool is_on_reals;  /* its operands are made reals */
    bool needs_a_real; /* among them, since integers would give no real */
    bool limits_operands; /* since it could overflow; see limit_of_operands */
    bool ends_in_batch;   /* of a terminator: a batch runs its block */
} Lanes;

/* Each lane has one of its own. */
typedef struct {
    const Inst *phi;
    BuiltinId step; /* BI_ADD, BI_MAX, BI_MIN, or BI_OR for a flag */
} LaneTotal;

typedef struct {
    const LoopViews *views;
    Lanes *lanes;                 /* as for the accesses */
    LIST(const Inst *) transfers; /* the loads, stores and appends of items, in order */
    LIST(LaneTotal) totals;
    LIST(const Inst *) steadies;
} Batch;

/* NULL unless batches are possible, and likely to gain. */
const Batch *plan_batch(const LoopViews *views, Arena *arena);

/* Is it the same in all lanes, and from before the batch? It is then required to be of its kind. */
bool batch_takes_in(const Batch *batch, const Inst *value);
Lanes operand_lanes(const Batch *batch, const Inst *user, size_t index);

Range limit_of_operands(const Inst *inst);

static inline Lanes *lanes_of(const Batch *batch, const Inst *inst)
{
    return &batch->lanes[inst->id - batch->views->first_id];
}

static inline bool batch_runs(const Batch *batch, const Block *block)
{
    return cfg_loop_has(batch->views->loop, block) && lanes_of(batch, block->last)->ends_in_batch;
}

/* Does a batch go this way? It never takes the way out of a guard. */
static inline bool batch_follows(const Batch *batch, const Block *from, const Block *to)
{
    return batch_runs(batch, from) && (from->last->op != IR_GUARD || from->successors[0] == to);
}

/* How a transfer's offset goes with the counter: 1, -1, or 0 if it is the same in all rounds. */
int transfer_sign(const Batch *batch, const Inst *transfer);

#endif

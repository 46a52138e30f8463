/* Which tuples a typed loop can look at once, before its first round.
 *
 * A view is a tuple whose address, layout and owner stay the same in all rounds: one that the loop
 * only reads; one that it carries round and updates in place; or a row of either at a fixed index.
 * A string that the loop only reads, or that is a row of such a tuple, is a view of its bytes.
 * Where all views have the layouts that are expected, the loop has a raw version that makes no test
 * of them, nor of the indices that follow its counter.
 *
 * This reads code whose ownership has been placed, in which a value is just its address. A tuple
 * that the loop only reads cannot change, at any depth, since it is live throughout. One that it
 * updates keeps its address if only speculative instructions update it, which fail rather than
 * copy, grow or widen it; and keeps its one holder if nothing else that could hold it is given it.
 * Its rows stay too if each store into it puts back the row that was taken. */
#ifndef SETL_VIEWS_H
#define SETL_VIEWS_H

#include "codegen/ir/cfg.h"
#include "codegen/ir/layouts.h"

typedef struct View View;
struct View {
    uint32_t number;
    const View *parent;
    const Inst *source; /* the tuple, or else the index of this row in the parent */
    Layout layout;      /* in the raw version; LAYOUT_COUNT where accesses expect several */
    bool is_text, is_written;
    bool may_grow, may_grow_if_raw; /* in the typed loop, and in its raw version */
    uint32_t appends;               /* that every round makes */
    /* Of a matrix: the nest for which its rows are surveyed, or NULL; see matrices.c. */
    const NaturalLoop *surveyed_for;
    Layout row_layout;
};

/* What the loop knows about an instruction. */
typedef struct {
    const View *container; /* its first operand */
    const View *row;       /* the element that it fetches, finds a place for, or puts back */
    bool is_settled;       /* in the raw version: its index is in range, it has room, or it holds */
    bool restarts;         /* there, unless its tuple has the expected layout; see restarts.c */
    bool is_on_packed_pair; /* or else unless it is that */
    bool is_in_matrix;      /* there, the survey has shown that it has */
    bool is_in_column;      /* and that the index is in range */
    const Type *raw_type;   /* of its result there, if that is narrower for the layouts; or NULL */
} Access;

/* An index of the view that is an invariant plus or minus the pacer. */
typedef struct {
    const View *view;
    const Inst *index;
    int sign;
} Sweep;

typedef struct {
    const NaturalLoop *loop;
    const Inst *place;        /* stands for it in the source */
    LIST(const View *) views; /* a parent before its rows */
    Access *accesses;         /* see access_of */
    uint32_t first_id, id_count;
    BlockList region; /* what the header dominates: the loop, and the ways out of it */
    bool has_raw_version;

    const Inst *counter; /* a phi that takes the same step in each round; or NULL */
    const Inst *last;    /* if it steps by one, and the loop ends when it passes this */
    int step;            /* then 1 or -1 */
    bool is_cursor;      /* it is a walk's, and counts the rounds that are left */
    const Inst
        *pacer; /* what sweeps follow: the counter, or the index that a walk gives; or NULL */
    LIST(Sweep) sweeps;
    LIST(Sweep) columns; /* fixed indices of the rows of matrices */
    bool starts_late;    /* a sweep is conditional, and may be out of range in the first rounds */
    /* Where each round fetches what the last one stored, the raw version keeps that at hand. */
    struct {
        const Inst *fetch, *store;
        int sign;
    } recurrence;
    /* Where the walk of a set drives the loop, its first two steps; see llvm/lower/walk_views.h. */
    struct {
        const Inst *more, *element;
    } set_walk;
} LoopViews;

static inline bool is_in_recurrence(const LoopViews *views, const Inst *inst)
{
    return inst == views->recurrence.fetch || inst == views->recurrence.store;
}

/* NULL unless `header` heads a typed innermost loop that has a view, a raw version or a set's walk.
 */
const LoopViews *find_views(const Block *header, Arena *arena);

const Type *type_of_view(const View *view);
Access access_of(const LoopViews *views, const Inst *inst);

/* The type of an operand in the raw version. */
const Type *raw_type_of(const LoopViews *views, const Use *use);

#endif

/* A *series* is a few long calls that follow one another with no loop around them: those of a loop
 * that was unrolled, or the two of `f(n - 1) + f(n - 2)`. It is split as a loop would be, with a
 * round for each call, but its serial code stays straight.
 *
 * The rounds lie between *cuts*, each of which dominates the next. A *model* is a loop that runs
 * round k when its counter is k, and carries what one round hands to a later one. It is never
 * compiled: it is only sliced, and the task and the merger are copied from it. The serial code
 * makes its offers at the cuts, and after a split goes on at the cut of the first round that is not
 * merged. That is valid since the model, entered at any cut, does what the serial code does.
 *
 * A round may take an *exit*, as a search does on finding its witness. In the model it then ends
 * like any other, and notes its *way* out. Task and merger stop there, and the serial code goes on
 * from that exit. Running the round again, as a loop does, would repeat it at each level. */
#ifndef SETL_PARALLEL_SERIES_H
#define SETL_PARALLEL_SERIES_H

#include "codegen/parallel/outline.h"

typedef struct {
    Inst *first;    /* of the round, or of what follows the last; it begins its block */
    Block *block;   /* which has one predecessor */
    InstList live;  /* there */
    InstList held;  /* by slot, or NULL: what is live there, and is the series' to hand on */
    uint32_t round; /* that an exit leaves; it has no `first` */
} Cut;

/* The model's phis. The way is one more than the number of the exit that was taken, or 0. */
enum { SERIES_COUNTER, SERIES_WAY, SERIES_FIRST_SLOT };

/* A value from before the series, and what stands for it in the model. */
typedef struct {
    Inst *value, *stand_in;
    uint32_t last_round; /* that reads it */
} Import;

typedef struct {
    Function *function;
    uint32_t site;
    bool was_loop;
    LIST(Cut) cuts; /* one more than its rounds */
    LIST(Cut) exits;
    InstList vouched; /* the KNOWN that each argument of its calls has been given */
    NaturalLoop *model;
    LIST(Import) imports;
    const Outline *outline; /* NULL unless it has a task */
} Series;

typedef LIST(Series *) SeriesList;

static inline uint32_t rounds_of_series(const Series *series)
{
    return series->cuts.count - 1;
}

static inline Inst *held_in(const Cut *cut, uint32_t slot)
{
    return slot < cut->held.count ? cut->held.items[slot] : NULL;
}

/* Else om is, in its place. */
static inline bool is_given_at(const Import *import, uint32_t cut)
{
    return import->last_round >= cut || ir_builtin_has(import->value, PREPARES_WALK);
}

/* series.c: splits blocks at the cuts, and analyses the function again. */
SeriesList find_series(const Survey *survey, Function *function);
bool may_be_round(const Survey *survey, const Inst *inst);

/* twins.c: the function that is to have the series of this one. A twin is adopted if one of them
 * gets a task, and is otherwise forgotten. */
Function *twin_or_self(const Survey *survey, Function *function);
void adopt_twin(Function *twin, uint32_t task);

/* By block: one more than its round; 0 if it is in none. */
uint32_t *rounds_of_blocks(const Series *series);

/* series_model.c: leaves the model NULL if a cut is in the middle of something. The values that
 * are live are by block, as cfg_live_in gives them. */
void make_model(const Survey *survey, Series *series, const InstList *live_in);

/* series_offers.c: for all those of one function, after its loops have their own offers. */
void add_series_offers(SeriesList all);

#endif

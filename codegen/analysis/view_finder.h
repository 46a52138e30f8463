/* What the two halves of find_views share. */
#ifndef SETL_VIEW_FINDER_H
#define SETL_VIEW_FINDER_H

#include "codegen/analysis/views.h"
#include "codegen/builtins/descriptor.h"

static inline Access *access_entry(const LoopViews *views, const Inst *inst)
{
    return &views->accesses[inst->id - views->first_id];
}

static inline bool is_speculative_on_tuple(const Inst *inst, unsigned traits)
{
    return inst->assumes == ASSUME_TUPLE && ir_builtin_has(inst, traits);
}

static inline bool is_walked(const Inst *inst)
{
    return (inst->op == IR_ITEM || inst->op == IR_ENTRY) && !inst->has_flat_entries;
}

/* Is `value` an invariant plus `*times` the counter, which may be NULL? It can then be worked out
 * before the loop, in arithmetic that wraps: where that differs, a guard fails before it is used.
 */
bool is_affine(const NaturalLoop *loop, const Inst *counter, const Inst *value, int *times);

/* Finds the counter, and the checks that its range settles. */
void find_sweeps(LoopViews *views, Arena *arena);

void find_set_walk(LoopViews *views);
void find_recurrence(LoopViews *views);

/* Finds the accesses that restart their round. False if there is none. */
bool find_restarts(const LoopViews *views, Arena *arena);

/* Finds those among them that need no test at all. */
void find_matrices(LoopViews *views, Arena *arena);

/* Finds the ranges of the integers that come from narrow items. */
void find_raw_types(const LoopViews *views);

#endif

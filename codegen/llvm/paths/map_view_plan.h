/* Which maps a loop sees through a view (runtime/set/map_view.h), and where each view is opened.
 *
 * A view is either closed, or true of the map that it stands for. So any access may try it first.
 *
 * This reads code whose ownership has been placed. A value cannot change while it is live, and nor
 * does its direct table move, whatever else the loop does. So the view of a map that a loop only
 * reads is opened before the loop. One that the loop carries goes along with the map's count: to
 * the result of an update, which opens it again unless a fast path did the work, and to a phi,
 * whose other edges open it for their own operands. No two live values therefore have one view.
 * (A hashed table may become direct as it is read, but all views of it were closed.)
 * Walking a map may take away a layout with masks among its leaves. The old slots then stay true
 * until the next update, which sees that the layout is gone, or else closes the view.
 *
 * A view is marked as writable by an update that finds the map ready. Any use of the map that could
 * give it a holder, an alias, a hash or a list of pairs takes the mark away. No alias is live at
 * an update, so none can do so unseen.
 *
 * Where just one leaf of an access's key changes in a typed loop, the slots that it can reach are a
 * row. That is found before the loop, from the view as it then is. It stays true if the view is of
 * a map that is only read, or if nothing in the loop can open the view again. */
#ifndef SETL_MAP_VIEW_PLAN_H
#define SETL_MAP_VIEW_PLAN_H

#include "codegen/llvm/paths/keys.h"

typedef struct {
    const NaturalLoop *loop; /* in which it is kept true */
    bool is_carried, is_written, has_mask_leaves;
    unsigned forms; /* VIEWS_VALUES and VIEWS_IMAGES; none until an access has said */
    uint64_t signature;
    size_t leaf_count;
    unsigned integer_leaves, symbol_leaves;
    float gain;          /* in instructions, by the heat of their blocks */
    LLVMValueRef memory; /* NULL if it gains nothing */
} PlannedView;

/* Its parts are locals. */
typedef struct {
    const PlannedView *view;
    const Use *key;
    size_t leaf; /* that changes */
    LLVMValueRef is_open, slots, low, limit, shift, weight;
} PlannedRow;

/* Opens the view for `map`, or finds the row in it; or else takes away its mark as writable. */
typedef struct {
    const PlannedView *view;
    const Inst *map;
    bool enters_loop;
    PlannedRow *row;
} ViewStep;

typedef struct {
    const PlannedView *view; /* of the first operand, and of the result of an update; or NULL */
    bool is_update;
    bool expects_key;  /* the typed loop is left anyway if it gives om */
    bool goes_through; /* the instruction's key and form are those that the view expects */
    LIST(ViewStep) before;
    PlannedRow *row; /* or NULL */
} ViewedInst;

struct MapViews {
    LIST(PlannedView *) all;
    LIST(PlannedRow *) rows;
    ViewedInst *insts; /* by id */
};

/* NULL if the function can have none. */
MapViews *plan_map_views(Lowering *lw);

#endif

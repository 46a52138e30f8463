/* The fields of a layout whose keys are rows of integers, set out so that generated code can code a
 * list of any length by vectors.
 *
 * Each round takes four more items from the front of the row and four from its back, so no load
 * goes beyond the items. One that is taken twice has a weight only the first time. */
#ifndef SETL_SET_ROW_LANES_H
#define SETL_SET_ROW_LANES_H

#include "runtime/set/key_layout.h"

enum { ROW_LANES = 4 };

typedef struct {
    int64_t least[ROW_LANES], most[ROW_LANES];
    uint64_t weight[ROW_LANES];
} RowLanes;

/* These stand after the layout's digits. */
typedef struct {
    RowLanes front, back;
} RowRound;

/* How many a layout of this shape has room for. */
static inline size_t row_round_count(const KeyShape *shape)
{
    bool has_lanes = shape_is_row(shape) && shape->leaf_count >= ROW_LANES;
    return has_lanes ? (shape->leaf_count + 2 * ROW_LANES - 1) / (2 * ROW_LANES) : 0;
}

static inline size_t key_layout_bytes(const KeyShape *shape)
{
    return sizeof(KeyLayout) + shape->leaf_count * sizeof(KeyDigit) +
           row_round_count(shape) * sizeof(RowRound);
}

/* For a new layout whose fields and region are final. It does nothing unless all have integers. */
void setl_row_lanes_fill(KeyLayout *layout);

#endif

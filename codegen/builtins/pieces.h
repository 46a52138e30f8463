/* The pieces of a JOIN_TUPLES or a JOIN_STRINGS, as runtime/value/pieces.h has them. */
#ifndef SETL_CODEGEN_PIECES_H
#define SETL_CODEGEN_PIECES_H

#include "codegen/ir/ir.h"
#include "runtime/value/pieces.h"

/* By the indices of operands. A bound that is left out has 0. */
typedef struct {
    size_t source, first, last;
    size_t item_count; /* unless it is 0, so many items stand from `source` on */
    bool is_reversed;
} PlannedPiece;

/* Gives how many there are. */
size_t read_plan(const Inst *join, PlannedPiece *pieces);

static inline bool plan_accumulates(const Inst *join)
{
    return setl_small_value(ir_operand(join, join->uses.count - 1)->word) >> PLAN_FLAGS_SHIFT &
           PLAN_ACCUMULATES;
}

#endif

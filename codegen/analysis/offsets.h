/* Values that lie at constant distances from each other, as the neighbours of a point do. */
#ifndef SETL_OFFSETS_H
#define SETL_OFFSETS_H

#include "codegen/ir/ir.h"

/* Gives each value its place in canonical order. False unless all are integers `x + c`, or all are
 * tuples of those, with one `x` for each position, and no two have the same constants.
 *
 * An `x` in a tuple may be om. Then only the values that add nothing to it are ever made, and those
 * keep their order. */
bool rank_by_offsets(Inst *const *values, size_t count, uint32_t *ranks);

#endif

/* What an index answers: the members that a loop must still look at. */
#ifndef SETL_INDEX_CANDIDATES_H
#define SETL_INDEX_CANDIDATES_H

#include "runtime/index/index.h"

static inline bool is_by_position(const Index *index)
{
    return index->is_of_tuple || index->question.plan.view == VIEW_INTEGERS;
}

/* On trial, for the operands of the plan's Seek. They come in the source's order: as a set for a
 * set or a range, and as a tuple for a tuple, whose entries also leave their `positions`. */
Value setl_candidates(Index *index, Value source, size_t count, const Value *operands);

#endif

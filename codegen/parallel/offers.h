/* The code by which a serial loop offers its remaining rounds. */
#ifndef SETL_PARALLEL_OFFERS_H
#define SETL_PARALLEL_OFFERS_H

#include "codegen/parallel/outline.h"

/* The outline has no merger if the loop only shows its progress. These leave the function's
 * analysis stale. All calls of the first come before any of the second. */
void tell_of_ending(const Rounds *rounds, uint32_t task);
void add_offers(const Rounds *rounds, const Outline *outline, uint32_t strip);

/* A loop looks at the clock before each round, or else before each `strip` of so many. */
bool can_run_in_strips(const Rounds *rounds, const InstList *users);

#endif

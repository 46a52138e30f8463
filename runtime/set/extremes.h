/* The ends of a set, for `min/` and `max/`. */
#ifndef SETL_SET_EXTREMES_H
#define SETL_SET_EXTREMES_H

#include "runtime/set/form.h"

/* `<` cannot fault on values that have one ranking, and finds no two of them level. If they are
 * ranked wholly, a set has them in its order. If by their fronts, they are tuples such as
 * [cost, path], and that holds of the numbers and strings that they begin with.
 * This gives the ranking that one more value shares with those so far, or else RANKING_NONE. */
uint64_t setl_ranking_with(uint64_t so_far, Value v, RankingSort sort);

/* The least or the greatest member, owned, if `v` is a set that has it at hand; else om. */
Value setl_extreme_at_hand(Value v, bool is_greatest);

/* The table that was last asked for an extreme that it did not have at hand, inverted so as not to
 * keep it alive. If it loses a member next, it is likely to be a queue by priority. */
extern Value setl_asked_for_extreme;

#endif

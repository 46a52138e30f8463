/* Rankings: words that say how far the order of a set is that of `<`, for values that share one.
 *
 * Ranked wholly, values stand in a set as `<` orders them.
 * Ranked by their fronts, they are tuples such as [cost, path]. `<` cannot fault on them, and the
 * two orders agree where the numbers and strings that they begin with differ.
 * Ranked by their first items, they are tuples of one length, and nothing is known of two that tie
 * on those. */
#ifndef SETL_SET_RANKINGS_H
#define SETL_SET_RANKINGS_H

#include "runtime/set/form.h"

/* The ranking that one more value shares with those so far, or else RANKING_NONE. */
uint64_t setl_ranking_with(uint64_t so_far, Value v, RankingSort sort);

enum { ORDER_UNSURE = INT32_MAX };

/* The sign that `<` gives, unless that might fault or find different values level. */
int setl_sure_order(Value a, Value b);

#endif

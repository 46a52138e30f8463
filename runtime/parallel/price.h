/* Whether a split is worth its price.
 *
 * A fork itself is cheap. But afterwards the program and each worker take a fault on every page
 * that they write, and to count a value's holders is to write. So until a loop has shown how many
 * pages that is, it is taken to be all of them. */
#ifndef SETL_PARALLEL_PRICE_H
#define SETL_PARALLEL_PRICE_H

#include "runtime/parallel/history.h"

/* The time that must be spent before the first chunk: on forks, and by the JIT. */
double setl_starting_cost(const History *history);

/* And that which new workers may cost afterwards, in pages. */
double setl_copying_cost(const History *history);

/* Are those so small a part of the work so far that they may be spent on a guess? */
bool setl_can_afford(double starting, double copying);

enum { LONGEST_OWN_ROUND = 4 * MILLISECOND };

/* Should the program run chunks of it too, as crew.h explains? */
bool setl_may_take_part(const History *history);

/* For the latest offer. It fills in what the history expects of the split. */
bool setl_promises_gain(History *history, unsigned hands);

#endif

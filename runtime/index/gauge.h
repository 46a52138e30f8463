/* Order ranks that are fitted to an index's strings or tuples. The usual rank has room for seven
 * bytes or one item, which dates, names with a prefix and records often share. A gauge gives each
 * place, a byte or a number, just the range that the first keys have there. A later key that
 * leaves a range ties with its neighbours, so a lower rank still means a lower key. */
#ifndef SETL_INDEX_GAUGE_H
#define SETL_INDEX_GAUGE_H

#include "runtime/index/ladder.h"

typedef struct Gauge Gauge;

/* For a ladder that is not settled, and has owned keys of one shape in place of its ranks. NULL if
 * the usual ranks suit them. */
Gauge *setl_gauge_new(const Ladder *ladder);

/* The gauge may be NULL. Clears `is_own` unless keys of this rank for which it stays are equal. */
uint64_t setl_gauge_rank(const Gauge *gauge, Value key, bool *is_own);

#endif

/* Making a map at once from pairs whose keys are dense integers, as the nodes of most graphs are.
 */
#ifndef SETL_SET_ADJACENCY_H
#define SETL_SET_ADJACENCY_H

#include "runtime/set/set.h"

/* As setl_relation_of, but it leaves the pairs as they are. It gives 0 and consumes nothing unless
 * the keys suit it, and either each comes once or the values are small integers too. */
Value setl_adjacency_of(const MapEntry *entries, size_t count, unsigned uses);

#endif
